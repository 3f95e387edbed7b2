package trees

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// opening is when a port last set out towards forwarding, for ports whose BPDUs do not give their state.
type opening struct {
	// It set out between earliest and latest. latest is Never while it is not known to have an active role.
	earliest, latest journal.Time
	// closedAt is when it was last known to be blocked or down, and activeAt when it last lost a known active role.
	closedAt, activeAt journal.Time
	// before is latest as it was at activeAt.
	before journal.Time
	// The forward delays in force since then, of which a bridge may use any.
	shortest, longest time.Duration
	// maxAge is the longest that has been in force since then, which a rapid port may wait before it learns.
	maxAge time.Duration
	// done says that it has reached forwarding, and seen that the moment of that is known.
	done, seen bool
	// signalled says that a TCN with no other cause has given that moment.
	signalled bool
	// underWay says that it was seen to set out, though its role has since been in doubt.
	underWay bool
	// mayHaveStayedUp says that its link has been silent since it was last blocked, and that it may have opened meanwhile.
	mayHaveStayedUp bool
	// relieved is when it last stopped being an alternate or backup port, and forwardedAt
	// when it then came to forward.
	relieved, forwardedAt journal.Time
	blockedAt             journal.Time // when it last became one
	spareSince            journal.Time // and when it did after it last carried traffic
	backupAt              journal.Time // when it last was a backup port
	foundLate             bool         // forwardedAt may be well after it did
	// wasSpare says that its first word has shown it to have been one until then.
	wasSpare bool
	frame    journal.Ref // the frame that showed it to forward, if one did
}

func newOpening() opening {
	return opening{earliest: never, latest: never, closedAt: never, activeAt: never, before: never, relieved: never, forwardedAt: never, blockedAt: never, spareSince: never, backupAt: never}
}

// trackOpening follows a port from its last role to its new one.
func (n *Network) trackOpening(p *Place, role stp.Role) {
	o, m := &p.opening, p.Member
	timers := m.timers()
	if o.done && o.latest != never {
		o.maxAge = 0
	}
	o.maxAge = max(o.maxAge, timers.MaxAge)
	if p.Role != stp.RoleUnknown && !active(p.Role) {
		o.closedAt = n.Now
	}
	if p.Role == stp.RoleBackup {
		o.backupAt = n.Now
	}
	switch {
	case blocked(role):
		o.mayHaveStayedUp = false
	case role == stp.RoleDisabled:
		o.mayHaveStayedUp = p.mayBeUp()
	case active(role) && o.latest == never && o.mayHaveStayedUp:
		o.mayHaveStayedUp = !n.hasRestarted(p)
	}
	if blocked(role) && !blocked(p.Role) && !blocked(p.told.Role) {
		if n.mayHaveServed(p) {
			o.spareSince = n.Now
		}
		o.blockedAt = n.Now
	}
	if blocked(p.Role) && !blocked(role) {
		o.relieved, o.forwardedAt, o.frame = n.Now, never, 0
	}
	switch {
	case !active(role):
		if o.latest != never {
			o.before, o.latest, o.activeAt = o.latest, never, n.Now
		}
	case o.latest != never && !m.rapid() && p.heldAt > o.latest && (p.mayYieldToTwin() || !o.done && p.mayYieldToRace()):
		o.resume(n.Now, timers.ForwardDelay)
	case o.latest != never:
		n.trackSync(p, role)
	case !m.rapid() && o.before != never && n.Now.Sub(o.activeAt) <= m.beat() && n.mayHaveClosedBriefly(p):
		o.underWay = false
		o.resume(n.Now, timers.ForwardDelay)
	case o.closedAt > o.activeAt:
		// It may have set out a hello before it could be heard to, and longer if a link had first to be missed.
		o.earliest, o.latest, o.done, o.seen = o.closedAt.Add(-timers.Hello), n.Now, false, true
		if o.closedAt < n.Now {
			o.earliest = o.closedAt.Add(-3 * timers.Hello)
		}
		// A port that sets out as its bridge takes a new root may start its timer by the former one's.
		former := n.recentForwardDelay(m)
		o.shortest, o.longest, o.signalled = min(timers.ForwardDelay, former), max(timers.ForwardDelay, former), false
		if role == stp.RoleRoot && !m.rapid() {
			n.reviewNewRootPort(p)
		}
	case n.Now.Sub(o.activeAt) < crossing:
		o.latest = o.before
		n.trackSync(p, role)
	default:
		o.underWay = (o.seen || o.underWay) && !o.done
		o.resume(n.Now, timers.ForwardDelay)
	}
}

// reviewNewRootPort takes a classic port that was closed and is found to be the root port, which it may have been for long.
func (n *Network) reviewNewRootPort(p *Place) {
	o, m := &p.opening, p.Member
	cause := max(m.saidAt, m.inputAt)
	missedAt, _ := m.lastSilence()
	switch {
	case n.Now.Sub(max(o.closedAt, cause)) > 2*m.beat():
		n.backdate(p)
	case n.Now.Sub(max(cause, missedAt)) > 2*m.beat() || p.mayNeverHaveClosed(max(cause, missedAt)):
		// Nothing has happened to open it, so it may have been taken for blocked in error.
		o.seen = false
	}
}

// mayNeverHaveClosed takes a root port that was open, and then found to be blocked. That may have been in error if
// it came with the last thing that its bridge heard, or just before a TCN from the port.
func (p *Place) mayNeverHaveClosed(cause journal.Time) bool {
	m, o := p.Member, &p.opening
	isBelied := p.IsProved() && m.proof.since.Sub(o.blockedAt) <= m.beat()
	return o.activeAt != never && (isBelied || o.blockedAt.Sub(cause).Abs() <= crossing)
}

// resume takes a port that may or may not have set out again. If not, it may still be waiting by a former forward delay.
func (o *opening) resume(now journal.Time, delay time.Duration) {
	if o.done {
		o.longest = 0
	}
	o.latest, o.done, o.seen, o.signalled, o.shortest, o.longest = now, false, false, false, delay, max(o.longest, delay)
}

// recentForwardDelay returns the forward delay that the bridge had a hello ago.
func (n *Network) recentForwardDelay(m *Member) time.Duration {
	if n.Now.Sub(m.retimedAt) <= m.beat() {
		return m.formerDelay
	}
	return m.timers().ForwardDelay
}

// noteTimers takes those that a bridge is about to work by.
func (m *Member) noteTimers(timers stp.Timers, now journal.Time) {
	if former := m.Times.ForwardDelay; former != timers.ForwardDelay && former != 0 {
		m.formerDelay, m.retimedAt = former, now
	}
}

// trackSync follows a rapid bridge that syncs, which takes a designated port with no agreement back to discarding.
func (n *Network) trackSync(p *Place, role stp.Role) {
	o, m := &p.opening, p.Member
	rerooted := p.told.Role == stp.RoleRoot || m.saidAt > o.latest && (m.inputAt > o.latest || n.open(m))
	if m.rapid() && role == stp.RoleDesignated && (rerooted || max(m.proposedAt, p.disputedAt) > o.latest) {
		o.latest, o.done, o.seen = n.Now, false, o.seen && !o.done
	}
}

// mayHaveClosedBriefly reports whether a port that has just regained an active role may or may not have been
// blocked meanwhile. That depends on the order in which its bridge took the news on several ports.
func (n *Network) mayHaveClosedBriefly(p *Place) bool {
	o := &p.opening
	// One that claims its link again was outbid meanwhile, and so blocked unless it was the root port.
	wasOutbid := p.held.from == nil && p.heldAt >= o.activeAt
	return o.closedAt > o.activeAt || wasOutbid && n.open(p.Member) || slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		return other != p && (wasOutbid && (other.held.from != nil || other.mayLeadToRoot()) || p.racesWith(other))
	})
}

// racesWith reports whether two ports of a bridge have had news so close together that it may have read either first.
func (p *Place) racesWith(other *Place) bool {
	return p.held.from != nil && other.held.from != nil && other.heldAt.Sub(p.heldAt).Abs() <= crossing
}

// mayYieldToRace reports whether another port has been sent a claim that beats the one which this port had until that same moment.
func (p *Place) mayYieldToRace() bool {
	if p.replaced.heard == never {
		return false
	}
	former := p.candidate(p.cost().most)
	former.Vector = p.replaced.vector
	return slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		return other != p && p.racesWith(other) && other.path(other.cost().least).Better(former.RootPath(p.Member.ID))
	})
}

// backdate takes a classic root port that is found long after anything that can have made
// it one. It set out when its bridge announced the cost that it gives, if it is now seen
// to forward, or signals that it does on time. Otherwise the moment is not known.
func (n *Network) backdate(p *Place) {
	o, m := &p.opening, p.Member
	due := m.saidAt.Add(2 * o.longest)
	onTime := n.Now.Sub(due).Abs() <= m.beat()
	forwards := m.proof.place == p && (m.proof.kind == byData && n.Now > due.Add(-m.beat()) || m.proof.kind == byNotice && onTime)
	if o.seen = forwards && m.saidAt >= o.closedAt.Add(-m.beat()); !o.seen {
		return
	}
	if o.latest = m.saidAt; m.proof.kind == byNotice && n.hasOtherOpening(p) {
		// The TCN shows the role, but may be for the other port.
		o.seen = false
		return
	}
	o.done, o.signalled, o.forwardedAt = true, m.proof.kind == byNotice, min(due, n.Now)
}

// hasOtherOpening reports whether another port of the bridge has just come to forward, or is due to.
func (n *Network) hasOtherOpening(p *Place) bool {
	return slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		o := &other.opening
		return other != p && o.latest != never && n.Now.Sub(o.latest.Add(2*o.longest)).Abs() <= p.Member.beat()
	})
}

// noteBoot takes a bridge that began by claiming to be root, and gave way at once, to have just started.
func (n *Network) noteBoot(m *Member) {
	if m.mayBeNew = false; n.Now.Sub(m.FirstHeard) > 2*m.beat() || m.Tree.formerRoot == m.ID || n.widenedAt > m.FirstHeard.Add(m.beat()) {
		return
	}
	n.survey.noteUnrest(m.Tree, n.Now)
	m.bootedAt = m.FirstHeard
	for _, p := range m.Places {
		if o := &p.opening; o.closedAt == never && !o.done {
			o.earliest, o.seen = m.FirstHeard.Add(-m.timers().Hello), true
		}
	}
}
