package trees

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// tick is how far off a timer that counts whole seconds may be.
const tick = time.Second

// withState adds the state to a verdict.
func (n *Network) withState(p *Place, verdict Verdict) Verdict {
	n.trackOpening(p, verdict.Role)
	m, v := p.Member, p.Voice
	flagged := v != nil && !p.classic && v.Role == verdict.Role && !v.beaten
	switch {
	case verdict.Role == stp.RoleUnknown:
		return verdict
	case verdict.Role == stp.RoleDisabled:
		verdict.State = stp.StateDisabled
		return verdict
	case blocked(verdict.Role) && m.rapid():
		verdict.State = stp.StateDiscarding
		return verdict
	case blocked(verdict.Role):
		verdict.State = stp.StateBlocking
		return verdict
	case flagged && v.Role == stp.RoleDesignated && n.isDisputed(p):
		// Most bridges now discard, and need not say so before their next hello. Those of 802.1w carry on.
		m.watchful, verdict.why = true, disputed
		return verdict
	case flagged && v.Role == stp.RoleDesignated && p.mayHaveSyncedUnheard():
		m.watchful = true
		return verdict
	case flagged && (v.Role == stp.RoleDesignated || v.Flags.Has(decode.FlagForwarding) || !n.passedOn(p, v.Heard.Add(slack))):
		hadOpened := p.State == stp.StateForwarding || p.opening.done
		mayHaveOpened := hadOpened || p.State == stp.StateUnknown && p.opening.latest < n.Now
		if verdict.State = stp.StateOf(v.Flags); verdict.State == stp.StateDiscarding && mayHaveOpened {
			// It starts afresh, and may go on in classic BPDUs, which give no state.
			p.opening.latest, p.opening.done, p.opening.seen = n.Now, false, p.opening.seen && !hadOpened
		}
		return verdict
	case m.rapid() && verdict.Role == stp.RoleRoot && !n.passedOn(p, max(p.opening.backupAt, p.ownBridgesClaim().heard).Add(2*m.timers().Hello+tick)):
		// One that was lately a backup port, if only for an instant, opens by its timers.
		return verdict
	case m.rapid() && verdict.Role != stp.RoleDesignated, verdict.why == filtersBPDUs:
		verdict.State = stp.StateForwarding
	default:
		verdict.State = n.timedState(p)
	}
	if verdict.State != stp.StateUnknown {
		verdict.Evidence = report.Inferred
	}
	return verdict
}

// isDisputed reports whether a worse claim may have closed the port since it said that it learns. In a lasting
// dispute it goes to and fro between its hellos.
func (n *Network) isDisputed(p *Place) bool {
	v := p.Voice
	lasting := !v.Flags.Has(decode.FlagForwarding) && p.disputedAt > v.Heard.Add(-p.Member.beat())
	return v.Flags.Has(decode.FlagLearning) && (p.disputedAt > v.Heard.Add(-crossing) || lasting && n.passedOn(p, v.Heard.Add(crossing)))
}

// mayHaveSyncedUnheard reports whether a port that learns has had cause to close since it said so. It is proposing already, and so has no news.
func (p *Place) mayHaveSyncedUnheard() bool {
	hasHadCause := func(m *Member) bool { return m != nil && max(m.inputAt, m.proposedAt) > p.Voice.Heard }
	return stp.StateOf(p.Voice.Flags) == stp.StateLearning && (hasHadCause(p.Member) || hasHadCause(p.Member.leader()))
}

// timedState returns the state that the timers give a port with an active role.
func (n *Network) timedState(p *Place) stp.State {
	o, m := &p.opening, p.Member
	timers := m.timers()
	o.shortest, o.longest = min(o.shortest, timers.ForwardDelay), max(o.longest, timers.ForwardDelay)
	if p.Port.Config != nil && p.Port.edge() && len(p.Segment.Places) == 1 && m.rapid() {
		return stp.StateForwarding
	}
	wait := 2 * o.longest
	if m.rapid() {
		wait = max(wait, o.maxAge+o.longest) + tick
		if p.disputedAt != never || n.isTunnelled(m.Tree) {
			// A dispute from before it set out is only acted on as it starts to learn, and costs another wait.
			wait = max(wait, 3*o.longest+tick)
		}
	}
	switch {
	case o.done:
	case !o.seen && (p.Segment.crossedAt > o.latest || p.IsProved() && m.proof.kind == byData && !m.proof.early):
		o.done = true
	case !o.seen && m.Tree.stirredAt == never && n.known.calm(m.Tree.ID, o.latest, max(wait, 2*n.known.longestDelay)+m.beat()):
		// A port that is first heard as the tree changes may be blocked again before it has anything to signal.
		o.done = true
	case n.passedOn(p, o.latest.Add(wait+tick)):
		if o.done = true; o.mayHaveStayedUp {
			o.seen, o.mayHaveStayedUp = false, false
		} else if o.seen {
			n.opened(p, o.latest.Add(wait))
		} else if o.underWay && m.debts.noticeAt < o.earliest.Add(2*o.shortest-tick) {
			n.oweForOpening(p)
		}
	case m.rapid() || !o.seen || o.mayHaveStayedUp || p.maySkipListening():
		return stp.StateUnknown
	case !n.passedOn(p, o.earliest.Add(o.shortest-tick)):
		return stp.StateListening
	case n.passedOn(p, o.latest.Add(o.longest+tick)) && !n.passedOn(p, o.earliest.Add(2*o.shortest-tick)):
		return stp.StateLearning
	default:
		return stp.StateUnknown
	}
	return stp.StateForwarding
}

// maySkipListening reports whether the port may be an edge port, as one that is alone on its link may.
func (p *Place) maySkipListening() bool { return len(p.Segment.Places) == 1 && p.Port.mayBeEdge() }

// opened takes a classic port's arrival at forwarding, which its bridge must report if it has a designated port.
func (n *Network) opened(p *Place, at journal.Time) {
	p.opening.forwardedAt = at
	n.oweForOpening(p)
}

func (n *Network) oweForOpening(p *Place) {
	if n.speaking(p.Member) && !p.maySkipListening() {
		n.oweNotice(p.Member)
	}
}

// confirmOpenings takes a topology change that a classic bridge signals for the arrival
// at forwarding of each port that was due about now. mayRepeat says that the signal may be for an earlier change.
func (n *Network) confirmOpenings(m *Member, mayRepeat bool) {
	for _, p := range m.Places {
		o := &p.opening
		due := o.latest.Add(2 * o.longest)
		if m.rapid() || o.done || o.latest == never || n.Now > due.Add(tick) {
			continue
		}
		mayBeDue := func(other *Place) bool {
			return other != p && (other.Role == stp.RoleUnknown && other.held.from != nil || active(other.Role) && other.State != stp.StateForwarding)
		}
		hasNews := n.Now.Sub(max(m.saidAt, m.inputAt)) <= crossing
		onlyCause := !mayRepeat && !hasNews && n.Now.Sub(m.debts.causeAt) > m.beat() && !slices.ContainsFunc(m.Places, mayBeDue)
		// It may have set out a hello before it was seen to, but news explains an early signal better.
		early := max(tick, m.timers().Hello)
		if hasNews {
			early = tick
		}
		if n.Now >= due.Add(-early) || o.seen && n.Now >= o.earliest.Add(2*o.shortest-tick) && onlyCause {
			// For a port that was not seen to set out, any other cause of the change will do as well.
			o.signalled = onlyCause && o.seen
			o.done, o.seen, o.forwardedAt = true, o.seen || o.underWay || o.relieved != never && o.relieved >= o.activeAt || onlyCause, n.Now
			if o.mayHaveStayedUp && onlyCause {
				n.survey.noteRestart(p)
			} else if o.mayHaveStayedUp {
				o.seen = false
			}
			o.mayHaveStayedUp = false
			n.touch(m)
		}
	}
}
