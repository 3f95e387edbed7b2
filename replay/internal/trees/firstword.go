package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// firstWord takes the first BPDU of a port for what it says of the time before.
func (n *Network) firstWord(p *Place) {
	v, m, s := p.Voice, p.Member, p.Segment
	former := s.Claim
	switch {
	case former == nil:
		if n.Now.Sub(s.Link.from) > m.timers().MaxAge+m.beat() {
			p.opening.closedAt, p.opening.mayHaveStayedUp = n.Now, true
		}
	case v.Role != stp.RoleDesignated || n.Now.Sub(max(s.worsenedAt, former.Heard)) > m.beat() || s.worsenedAt > n.Now.Add(-m.beat()) ||
		m.saidAt > max(m.FirstHeard, n.Now.Add(-m.beat())):
		// A port that has just come up claims its link before it hears anything. This one had been listening.
		if !s.wasDown && n.Now.Sub(s.claimedAt) <= m.timers().MaxAge+2*slack {
			n.survey.notePresence(p, v.Vector.Port)
			n.noteWasBlocked(p)
			n.noteWasRoot(p)
		}
	}
}

// noteWasBlocked marks a port whose first claim is no dearer than one that it had put up
// with. Its way to the root did not lie through that one, so it was an alternate port.
func (n *Network) noteWasBlocked(p *Place) {
	claim, former := p.Voice.Vector, p.held.vector
	if p.Role == stp.RoleUnknown && p.opening.activeAt == never {
		if p.opening.relieved < n.Now.Add(-p.Member.beat()) {
			// It has been in doubt for too long to count as blocked.
			p.opening.blockedAt = never
		}
		p.opening.relieved = n.Now
		if p.Voice.Role == stp.RoleDesignated && claim.Root == former.Root && claim.ExternalCost == former.ExternalCost && former.Better(claim) {
			p.opening.closedAt = n.Now
		}
		p.opening.wasSpare = !p.sharesLinkWithOwnBridge() && (p.opening.closedAt == n.Now || n.wasNoRootPort(p))
	}
}

// wasNoRootPort takes a port's first word. The bridge's standing and the claim on its root port change together,
// so one that has changed without the other shows that the root port was another.
func (n *Network) wasNoRootPort(p *Place) bool {
	m, s, v, lately := p.Member, p.Segment, p.Voice, n.Now.Add(-p.Member.beat())
	if v.Role != stp.RoleDesignated {
		hasNewStanding := m.saidAt > lately && m.FirstHeard < lately && m.heardBefore > lately && m.hasNewPath()
		return v.Role == stp.RoleRoot && hasNewStanding && s.Claim.Changed < lately && v.Flags.Has(decode.FlagTopologyChange)
	}
	// A classic port keeps the former claim until that is max age old.
	former, lostAt := s.Claim.Vector, s.claimedAt
	if n.Now.Sub(s.worsenedAt) <= m.timers().MaxAge+m.beat() {
		former, lostAt = s.bestClaim, s.worsenedAt
	} else if lostAt > lately {
		return false
	}
	isNoDearer := v.Vector.Root == former.Root && v.Vector.ExternalCost == former.ExternalCost && v.Vector.InternalCost == former.InternalCost
	hasKeptStanding := m.saidAt < lostAt.Add(-m.beat()) || m.saidAt == m.FirstHeard && m.FirstHeard < lostAt
	return isNoDearer || hasKeptStanding && !m.PausedSince(lostAt)
}

// hasNewPath reports whether the bridge's last news was of its root or its cost, and not of its own priority alone.
func (m *Member) hasNewPath() bool {
	return m.rootIn(m.said) != m.rootIn(m.before) || m.said.ExternalCost != m.before.ExternalCost || m.said.InternalCost != m.before.InternalCost
}

// noteWasRoot marks a port whose first word shows that it has been the root port: it passes on a
// topology change that came to its bridge, or its bridge has lost its standing along with this link's claim.
func (n *Network) noteWasRoot(p *Place) {
	v, m, s := p.Voice, p.Member, p.Segment
	lost := s.worsenedAt > n.Now.Add(-crossing) || n.Now.Sub(s.claimedAt) > 2*m.beat()
	switch {
	case v.Role == stp.RoleRoot && n.Now.Sub(m.debts.toldAt) < crossing && n.Now.Sub(m.saidAt) > m.beat() && !m.mayHangElsewhere():
		n.survey.noteEarlierRoot(p, m.saidAt, n.Now, v.Frame, byHindsight)
	case v.Role != stp.RoleDesignated || n.Now.Sub(m.saidAt) >= crossing || !m.claimsRoot(m.said) || n.rootHasGone(m) || n.hasGone(s.Claim.Member):
	case lost:
		n.survey.noteEarlierRoot(p, m.formerly, n.Now, v.Frame, byHindsight)
	case !m.rapid() && n.Now.Sub(s.worsenedAt) <= m.timers().MaxAge:
		// It may have kept the better claim until now. That proves nothing, but it is a rival to any port that seems to.
		n.survey.noteEarlierRoot(p, m.formerly, n.Now, v.Frame, notHeard)
	}
}

// rootHasGone reports whether the bridge's former root has gone, or has a new priority.
// Then every way to it has been lost at once.
func (n *Network) rootHasGone(m *Member) bool {
	id := m.rootIn(m.before)
	bridge := n.byAddress[id.Address()]
	if bridge == nil {
		return false
	}
	root := bridge.byTree[m.Tree.ID]
	return root != nil && root != m && (n.hasGone(root) || len(root.Places) > 1 && root.ID != id)
}

// hasGone reports whether a bridge was heard on several links, and is on none any more. m may be nil.
func (n *Network) hasGone(m *Member) bool {
	return m != nil && len(m.Places) > 1 && n.Now.Sub(m.Heard) > 2*m.beat()
}
