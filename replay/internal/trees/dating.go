package trees

import (
	"cmp"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// A change has its time if the port is known to have been otherwise just before, or if timers give the moment.
// Any other time is a bound: the port had the role or the state by then, and may have had it for long.

// dateRole sets the time of a new role. The port has not been taken to have another since a moment.
func (n *Network) dateRole(c *Change, since journal.Time) {
	p := c.Place.source()
	m, otherUntil := p.Member, c.otherUntil
	switch {
	case c.Was.Role == c.Is.Role:
		c.bound = true
	case c.Was.Role == stp.RoleUnknown && p.why == byOwnWord:
		c.bound = n.mayHaveSpokenInOldRole(c.Place)
	case blocked(c.Was.Role) && blocked(p.Role):
		// Nothing shows when it took one claim for another.
		c.bound = true
	case c.Was.Role == stp.RoleDisabled && !m.rapid() && n.Now.Sub(m.resumedAt) <= m.timers().MaxAge:
		// A classic bridge that was silent on every port may only have been waiting to hear the root.
		c.bound = true
	case p.why == byOwnWord:
		if p.Role == stp.RoleDesignated {
			// It was none while its link was silent, nor while it held a better claim, if it did take that.
			// A classic port waits for the root's hello to speak, so a link may be silent for that alone.
			if otherUntil = max(otherUntil, p.heldAt); m.rapid() || c.Was.Role == stp.RoleDisabled {
				otherUntil = max(otherUntil, p.cameUpAt())
			}
			c.bound = c.Was.Role != stp.RoleDisabled && n.Now.Sub(p.defiedAt) <= m.beat()
		}
		c.bound = c.bound || n.Now.Sub(otherUntil) > m.timers().Hello
	case p.Role == stp.RoleDisabled:
		n.dateSilence(c, since)
	case n.Now.Sub(otherUntil) <= min(slack, m.timers().Hello):
		// With no cause in sight it is the former role that was out of date.
		cause := max(m.inputAt, m.saidAt)
		if !m.rapid() && (p.why == byNotice || p.why == byData) {
			cause = max(m.newsAt, m.lostAt)
		}
		// A claim that is found to be beaten only because it is not made again gave way before.
		c.bound = n.Now.Sub(cause) > m.beat() || c.Was.Role == stp.RoleDesignated && blocked(p.Role) && n.cause == 0
	default:
		_, agedOutAt := m.lastSilence()
		if cause := max(since, m.inputAt, m.saidAt, agedOutAt); n.Now.Sub(cause) > m.beat() && n.hasKeptRoleSince(p, cause) {
			c.Time = cause
			if active(c.Is.Role) {
				c.Is.State = stp.StateUnknown
			}
		}
		c.bound = c.Time.Sub(otherUntil) > stp.HoldTime
	}
}

// mayHaveSpokenInOldRole takes a port's first word. A silent port also speaks to agree, or to pass a change on.
func (n *Network) mayHaveSpokenInOldRole(p *Place) bool {
	link := p.Port.Link
	if p.Role == stp.RoleDesignated {
		// Its earlier BPDUs may have been taken for another tree's, or for ones from afar.
		// A classic bridge that has stopped hearing the root is silent, on its designated ports too.
		m := p.Member
		mayHaveStalled := !m.rapid() && (m.FirstHeard == n.Now || m.PausedSince(n.Now.Add(-crossing)))
		return link.accessTree != stp.CIST || n.tunnels || mayHaveStalled || n.Now.Sub(link.from) <= 2*m.beat()
	}
	o := &p.source().opening
	tookOver := active(p.Role) && o.wasSpare && o.relieved == n.Now
	return !tookOver && n.Now.Sub(p.cameUpAt()) > p.Member.timers().Hello
}

// cameUpAt returns when the port's link was last heard to come back from silence, or Never.
func (p *Place) cameUpAt() journal.Time {
	if at := cmp.Or(p.common(), p).Segment.aliveSince; at.Sub(p.Port.Link.from) > p.Member.beat() {
		return at
	}
	return never
}

// hasKeptRoleSince reports whether a role that has only just shown goes back to the last thing that its bridge heard or
// said. A port out of sight, or a cost set unseen, can change it at any time, and so can only be ruled out for a while.
func (n *Network) hasKeptRoleSince(p *Place, cause journal.Time) bool {
	m, timers := p.Member, p.Member.timers()
	return !n.wasOpen(m, cause) && n.Now.Sub(cause) <= 2*timers.ForwardDelay+m.beat()
}

// dateSilence dates a port that is down to within a hold time of the first hello that its link has missed.
func (n *Network) dateSilence(c *Change, since journal.Time) {
	claim := cmp.Or(c.Place.common(), c.Place).Segment.Claim
	if c.bound = claim == nil || !claim.Silent; c.bound {
		return
	}
	// On a hub, its bridge may have stopped long before.
	c.bound = c.otherUntil < claim.Heard
	missed := claim.Heard.Add(usable(claim.Times.Timers).Hello)
	if latest := missed.Add(stp.HoldTime); n.Now > latest {
		if c.Time = max(missed, since); c.Time > latest {
			c.Time = missed
		}
	}
}

// dateState sets the time of a new state.
func (n *Network) dateState(c *Change) {
	p := c.Place.source()
	o := &p.opening
	switch {
	case c.Place.why == atBoundary:
		// An MSTI syncs on its own, and only ends in the state of the CIST.
		c.bound = true
		return
	case c.Is.State == stp.StateForwarding && p.Member.rapid() && p.hasSignalledOpening() && p.Voice.openedAt >= c.Place.stateKnownAt:
		c.Time = p.Voice.openedAt
		return
	case !p.opensByTimers() || o.latest == never:
		c.bound = n.Now.Sub(min(c.Place.stateKnownAt, c.otherUntil)) > p.Member.timers().Hello || c.Evidence == report.Inferred && active(p.Role)
		return
	case c.Is.State == stp.StateLearning:
		c.Time = o.latest.Add(o.longest)
	case c.Is.State == stp.StateForwarding && o.forwardedAt >= o.latest:
		c.Time, c.Frames[2] = min(o.forwardedAt, n.Now), n.cause
	}
	c.bound = c.Is.State == stp.StateForwarding && !o.seen || p.isTimedRoughly()
}

// opensByTimers reports whether the port's state is known only from how long it has had its role.
func (p *Place) opensByTimers() bool {
	return p.Evidence == report.Inferred && (!p.Member.rapid() || p.Role == stp.RoleDesignated)
}

// isTimedRoughly reports whether the port's state comes of the longest wait that its bridge can have had, or of
// the latest moment at which it can have set out.
func (p *Place) isTimedRoughly() bool {
	p = p.source()
	m, o := p.Member, &p.opening
	switch {
	case p.Evidence == report.Observed:
		return false
	case m.rapid():
		return p.Role == stp.RoleDesignated
	case p.maySkipListening(), o.earliest < p.Port.Link.from && !o.signalled:
		return true
	}
	return !o.signalled && (o.shortest < o.longest || o.latest.Sub(o.earliest) > m.beat())
}
