package trees

import (
	"cmp"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// A rapid bridge flushes a port that leaves the tree, and all its other ports when one joins
// the tree or hears of a change. A port has joined once it has forwarded in an active role.

// flushForLeaving takes a port whose verdict has changed.
func (n *Network) flushForLeaving(p *Place, was Verdict) {
	switch m := p.Member; {
	case p.Role == stp.RoleDisabled:
		n.tables.Flush(n.Now, p.Port, m.Tree.ID, !p.mayBeUp() && p.Port.Link.lastFrame <= p.Port.Link.lostCarrierAt, n.cause)
	case blocked(p.Role) && m.rapid() && !blocked(was.Role):
		// A role that is only inferred may be that of an instant, and come of the order of the capture.
		n.tables.Flush(n.Now, p.Port, m.Tree.ID, p.Evidence == report.Observed, n.cause)
	case p.Role == stp.RoleUnknown && m.rapid() && active(was.Role) && (p.held.from != nil || was.why == atBoundary || p.why == atBoundary):
		// It may have been blocked in favour of a port out of sight.
		if p.use.mayHaveLeft = !n.open(m); !p.use.mayHaveLeft {
			n.tables.Flush(n.Now, p.Port, m.Tree.ID, false, n.cause)
		}
	}
}

// flushForDisplacing takes a port that says it is the root port. One that was until then, and holds a better claim
// than the bridge now makes, is an alternate port, though further news may end that before it can say so.
func (n *Network) flushForDisplacing(root *Place) {
	m := root.Member
	for _, p := range m.Places {
		if p != root && p.told.Role == stp.RoleRoot && p.held.from != nil && p.held.vector.Better(p.OfferAgainst(p.held.from, m.said)) {
			n.tables.Flush(n.Now, p.Port, m.Tree.ID, false, n.cause)
		}
	}
}

// flushForSilence takes a port that has fallen silent. The others on its link may have lost their carrier,
// unless it is a hub that goes on working.
func (n *Network) flushForSilence(p *Place) {
	link := p.Port.Link
	isHub := !link.cable && (p.Port.Config != nil || link.isHub())
	if isHub && !n.known.deadLinks[claimName{p.Voice.Frame, p.Voice.tree}] {
		return
	}
	for other := range p.Voice.hearers {
		if other.held.from == p.Voice {
			n.tables.Flush(n.Now, other.Port, other.Member.Tree.ID, false, p.Voice.Frame)
		}
	}
}

// flushForDoubt takes a port that may have left the tree, once the doubt has outlasted the BPDUs that would settle it.
func (n *Network) flushForDoubt(p *Place) {
	m := p.Member
	if p.use.mayHaveLeft = p.use.mayHaveLeft && p.Role == stp.RoleUnknown; p.use.mayHaveLeft && n.passed(m, p.doubtedAt.Add(3*m.beat())) {
		p.use.mayHaveLeft = false
		n.tables.Flush(n.Now, p.Port, m.Tree.ID, false, n.cause)
	}
}

// flushForStopping takes a bridge that may be off, once it has had a hello in which to show that it is not.
// Its ports on hubs go on hearing claims, and so never fall silent.
func (n *Network) flushForStopping(m *Member, chosen *choice) {
	if chosen.why != mayBeOff {
		m.offAt = never
		return
	}
	if m.offAt == never {
		m.offAt = n.Now.Add(m.beat())
	}
	if m.offAt != journal.Forever && n.passed(m, m.offAt) {
		m.offAt = journal.Forever
		n.flushAll(m)
	}
}

// flushAll takes a bridge that may have lost its whole table.
func (n *Network) flushAll(m *Member) {
	for _, p := range m.Places {
		n.tables.Flush(n.Now, p.Port, m.Tree.ID, false, n.cause)
	}
}

// flushForSignal takes a port that starts to signal a change. A rapid bridge has flushed it
// if the change came from another of its ports.
func (n *Network) flushForSignal(p *Place, frame journal.Ref) {
	m := p.Member
	if !m.rapid() {
		return
	}
	otherJoined := n.otherMayHaveJoined(p)
	if p.use.passedOver = m.listed() && !otherJoined && n.hasOtherCauseToNotify(p); !p.use.passedOver {
		n.mayFlush(p, frame)
	}
	// Towards classic STP, the first flag since it was blocked is the one sign that a designated port has.
	opens := p.classic && p.claims() && p.opening.relieved != never && p.use.since == never && p.use.signalledAt == never
	wasRootPort := p.IsProved() || p.classic && !p.claims()
	// A closed port that signals has joined the tree, if only for an instant. So has one that alone can be the cause.
	joined := blocked(p.told.Role) || wasRootPort && p.use.idle || opens
	ownChange := joined || n.mayHaveLostEdge(p) || n.Now.Sub(m.debts.toldAt) > m.beat()
	onlyCause := ownChange && !otherJoined && !p.classic && p.Role == stp.RoleDesignated && n.Now.Sub(m.debts.causeAt) > m.beat()
	if slices.ContainsFunc(m.Places, n.mayHaveOpenedUnheard) {
		// The signal may be for a port on a silent link.
		n.flushForOpening(p)
	}
	if p.use.signalledAt = n.Now; !joined && !onlyCause && !n.mayHaveJoined(p) {
		return
	}
	for _, other := range m.Places {
		// Other ports may have signalled this same change first.
		signalled := n.Now.Sub(other.use.signalledAt) <= slack || other.IsProved() && n.Now.Sub(m.debts.noticeAt) <= slack
		if other != p && (signalled || ownChange && !other.isSpared() && !n.willShowFlush(other)) {
			n.mayFlush(other, frame)
		}
	}
}

// hasOtherCauseToNotify reports whether a port's TCN may stand for no new change: it comes with news, or goes on
// with a change that the port had taken or flagged as the designated port.
func (n *Network) hasOtherCauseToNotify(p *Place) bool {
	m, v := p.Member, p.Voice
	goesOn := v != nil && n.Now.Sub(v.Heard) <= m.beat() && v.Flags&(decode.FlagTopologyChange|decode.FlagTopologyChangeAck) != 0
	return p.classic && !p.claims() && (goesOn || n.Now.Sub(max(m.inputAt, m.proposedAt)) <= crossing)
}

// mayFlush takes a port that its bridge may have flushed. Classic BPDUs say nothing of an MSTI, so the
// sign of a change in the CIST must do for those too.
func (n *Network) mayFlush(p *Place, frame journal.Ref) {
	m := p.Member
	n.flushForChange(p, false, frame)
	if m.Tree.ID != stp.CIST || m.Bridge.Protocol != stp.ProtocolMSTP || !p.speaksClassic() {
		return
	}
	for _, other := range m.Bridge.Members {
		if other.Tree.isInstance() {
			n.tables.Flush(n.Now, p.Port, other.Tree.ID, false, frame)
		}
	}
}

// mayHaveJoined reports whether a port can have joined the tree within the last hello.
func (n *Network) mayHaveJoined(p *Place) bool {
	if p.sight != watched || n.mayHaveOpenedUnheard(p) {
		return true
	}
	if n.willShowFlush(p) {
		return false
	}
	recent := n.Now.Add(-p.Member.beat())
	return p.Port.heard > recent && !n.isIdle(p) && (p.use.since == never || p.use.since > recent || n.mayHaveLostEdge(p))
}

func (n *Network) otherMayHaveJoined(p *Place) bool {
	return slices.ContainsFunc(p.Member.Places, func(other *Place) bool { return other != p && n.mayHaveJoined(other) })
}

// flushForOpening has a rapid bridge flush its other ports when one that was blocked comes to
// forward. Its TCN or its TC flag says so too, but a TCN on a shared link may be anyone's.
func (n *Network) flushForOpening(p *Place) {
	for _, other := range p.Member.Places {
		if p.Member.rapid() && other != p && !other.isSpared() && !n.willShowFlush(other) {
			n.mayFlush(other, n.cause)
		}
	}
}

// willShowFlush reports whether a port's TC flag is down, and would rise at once with a change at its bridge.
func (n *Network) willShowFlush(p *Place) bool {
	v := p.Voice
	return p.sight == watched && v != nil && !p.speaksClassic() && p.Role != stp.RoleMaster && !n.flaggedLately(&lastWord{flags: v.Flags, heard: v.Heard}, p.Member)
}

// takeChange takes a topology change that a rapid bridge hears. One from outside its region is for all its trees.
func (n *Network) takeChange(in *Place, internal bool) {
	if taken := n.passOnChange(in, n.surelyHeeds(in)); !taken || in.Member.Tree.ID != stp.CIST || internal {
		return
	}
	for _, other := range in.Member.Bridge.Members {
		if place := in.Port.places[other.Tree]; place != nil && other.Tree.isInstance() {
			n.passOnChange(place, false)
		}
	}
}

// passOnChange has a rapid bridge flush its other ports for a topology change that it hears on one.
// It reports whether it may have: a port that has not joined the tree ignores the change.
func (n *Network) passOnChange(in *Place, heeded bool) (taken bool) {
	m := in.Member
	if blocked(in.Role) && !m.queued || n.spent >= mostWork && n.Now.Sub(m.debts.toldAt) < time.Second {
		return false
	}
	n.spent += len(m.Places) / 8
	m.debts.causeAt, m.debts.toldAt, m.Tree.change.flushedAt = n.Now, n.Now, n.Now
	if n.isIdle(in) && !m.queued {
		return false
	}
	sure := active(in.Role) && in.use.since != never && (!in.claims() || n.Now.Sub(m.inputAt) > crossing)
	for _, out := range m.Places {
		if out != in && !out.isSpared() && (sure || !n.willShowFlush(out)) {
			n.flushForChange(out, sure && heeded && out.hasSurelyJoined(), n.cause)
		}
	}
	return true
}

// surelyHeeds reports whether a change on the link of a port in the tree is sure to have been taken. Roles that are
// only an instant old may come of the order of the capture, and on a shared link the change may be meant for another.
func (n *Network) surelyHeeds(p *Place) bool {
	m := p.Member
	changedAt := max(p.use.since, m.inputAt, cmp.Or(m.leader(), m).inputAt)
	return n.Now.Sub(changedAt) > crossing && !p.Port.Link.isHub() && !n.isTunnelled(m.Tree)
}

// mayMissOpeningOf reports whether another port was already on its way to forwarding as it became known, and may
// arrive at a moment that nothing shows.
func (p *Place) mayMissOpeningOf(other *Place) bool {
	return other != p && other.classic && other.Role == stp.RoleDesignated && other.State == stp.StateUnknown &&
		!other.use.idle && !other.use.waited && other.knownAt >= other.opening.latest.Add(-other.Member.timers().MaxAge)
}
