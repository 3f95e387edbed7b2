package trees

import (
	"slices"

	"bridgescope/reference/stp"
)

// A bridge may have its root port on a captured link where it has never been heard.

// hasRival reports whether another of the bridge's ports accounts for its standing as well as this one.
func (p *Place) hasRival() bool {
	m := p.Member
	return slices.ContainsFunc(m.Places, func(other *Place) bool { return other != p && m.mayHaveHeard(other.Segment) })
}

// mayHangElsewhere reports whether a captured link on which the bridge has never been heard
// accounts for its standing too. One that was seen to start has been heard on all its links.
func (m *Member) mayHangElsewhere() bool {
	if m.bootedAt != never {
		return false
	}
	for _, s := range m.Tree.segments {
		if m.mayHangOnAlso(s) {
			return true
		}
	}
	return false
}

func (m *Member) mayHangOnAlso(s *Segment) bool {
	isTaken := func(p *Place) bool { return p.Member == m || p.Role == stp.RoleRoot }
	return !slices.ContainsFunc(s.Places, isTaken) && m.mayHaveHeard(s)
}

// doubtAbsentees takes a TCN whose sender is not known. It may be from the new root port of a bridge that has never
// been heard on the segment, if the claim there accounts for that bridge's standing.
func (n *Network) doubtAbsentees(s *Segment) {
	if n.spent += len(s.Tree.Members) / 8; n.spent >= mostWork {
		return
	}
	for _, m := range s.Tree.Members {
		if m.proof.place != nil && m.proof.at < n.Now.Add(-m.beat()) && !m.listed() && m.bootedAt == never && m.mayHangOnAlso(s) {
			m.proof = proof{}
			n.touch(m)
		}
	}
}

// mayHaveLostLink reports whether a link that would account for the bridge's standing has fallen silent
// since that last changed. Another may have taken over at the same cost.
func (m *Member) mayHaveLostLink() bool {
	for _, s := range m.Tree.segments {
		if claim := s.Claim; claim != nil && claim.Silent && claim.Heard > m.saidAt.Add(-m.beat()) && m.mayStemFrom(claim) && s.Link.mayHave(m.Bridge) {
			return true
		}
	}
	return false
}

// mayHaveHeard reports whether the claim on a segment can be the source of what the bridge says.
func (m *Member) mayHaveHeard(s *Segment) bool {
	return s.Claim != nil && !s.Claim.Silent && m.mayStemFrom(s.Claim)
}

func (m *Member) mayStemFrom(claim *Voice) bool {
	if claim.Member == m || m.Heard == never || !m.follows(claim) {
		return false
	}
	vector, internal, understood := (&Place{Port: &Port{Bridge: m.Bridge}, Member: m}).read(claim)
	_, possible := m.impliedCost(vector, internal)
	return understood && possible
}

// mayHangOn reports whether a bridge with no known way to the root can have it on a segment.
func (m *Member) mayHangOn(s *Segment) bool {
	if m.RootPort != nil || m.listed() || !m.mayHaveHeard(s) {
		return false
	}
	return !slices.ContainsFunc(m.Places, func(p *Place) bool {
		return p.Segment == s || p.held.from != nil && p.fits() && m.follows(p.held.from)
	})
}

// attach gives a bridge the silent root port that it has been shown to have on a segment.
// It returns nil if the frames may be those of another bridge: one on the same link, or one that stands
// between the two and is joined to it by a link out of sight.
func (n *Network) attach(m *Member, s *Segment) *Place {
	if s.Link.isHub() || len(s.Link.Ports) == 2 && !s.Link.has(m.Bridge) {
		return nil
	}
	n.spent += len(m.Tree.Members) / 8
	between := func(other *Member) bool {
		onIt := other.RootPort == nil || other.RootPort.Segment == s
		return other != m && onIt && m.mayBeBehind(other) && other.mayHaveHeard(s)
	}
	if n.spent >= mostWork || n.isTunnelled(m.Tree) || m.Bridge.gaps.hiddenPort || slices.ContainsFunc(m.Tree.Members, between) {
		return nil
	}
	var port *Port
	for _, other := range s.Link.Ports {
		if other.Bridge == m.Bridge {
			port = other
		}
	}
	if port == nil {
		if port = n.addPort(m.Bridge, s.Link, 0); port == nil {
			return nil
		}
		port.attached = true
	}
	place := n.place(port, m.Tree)
	if place != nil {
		n.survey.notePresence(place, 0)
	}
	return place
}
