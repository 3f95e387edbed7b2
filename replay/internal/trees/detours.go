package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// Data between a bridge's own links and those nearer to the root must cross its root port.
// Where it does not, the bridge has a port out of sight.

// checkBypass takes a unicast frame that shows first on a link, from a station whose last
// frame did on another. If that was a bridge's root port and this is one of its other
// links, the bridge has a port out of sight, and the first frame may only have been a flooded copy.
func (n *Network) checkBypass(station *spread, link *Link, vlan decode.VLAN) {
	way := station.origin
	if !way.Captured || way.clock != link.clock {
		return
	}
	for _, port := range way.Ports {
		b := port.Bridge
		place, known := port.placeFor(vlan)
		if common := b.byTree[stp.CIST]; !known && common != nil {
			place = port.places[common.Tree]
		}
		if b.gaps.hiddenPort || place == nil || place.Role != stp.RoleRoot || station.last <= place.Member.Tree.stirredAt {
			continue
		}
		if link.has(b) {
			n.noteHiddenPort(b)
		}
	}
}

// checkDetour takes two segments that one frame crossed. Between a bridge's own link and one
// nearer to the root lies its root port. If that link has carried nothing, the frame went by one out of sight.
func (n *Network) checkDetour(below, above *Segment) {
	if below.Claim == nil || below.Claim.Member == nil || above.Claim == nil || above.Claim.Member == nil {
		return
	}
	m, nearer := below.Claim.Member, above.Claim.Member
	if m.RootPort == nil || m.listed() || !nearer.said.Better(m.said) || m.innerUnsaid || nearer.innerUnsaid || m.listensOn(above) {
		return
	}
	if way := m.RootPort.Port.Link; way.Captured && way.clock == below.Link.clock && n.Now.Sub(way.lastData) > 2*crossing {
		if m.proof.kind == byData && len(way.Ports) > 1 {
			// The data that seemed to prove it was another bridge's.
			n.noteSharing(way)
		}
		m.proof = proof{}
		n.noteHiddenPort(m.Bridge)
		n.noteGap()
	}
}

// oweRelay takes a frame that shows first on a bridge's own link, for a station whose frames
// come by the link of its root port. The bridge must send it there.
func (n *Network) oweRelay(s *Segment, destination *spread) {
	if s.Claim == nil || s.Claim.Member == nil {
		return
	}
	m := s.Claim.Member
	if m.RootPort == nil || m.listed() || m.Bridge.gaps.hiddenPort || m.RootPort.IsProved() || m.debts.relayDue != never {
		return
	}
	if way := m.RootPort.Port.Link; way == destination.origin && way.clock == s.Link.clock && destination.last > m.Tree.stirredAt {
		m.debts.relayDue = n.Now
		n.touch(m)
	}
}

func (n *Network) collectRelay(m *Member) {
	due, root := m.debts.relayDue, m.RootPort
	if due == never || !n.passed(m, due.Add(crossing)) {
		return
	}
	if m.debts.relayDue = never; root != nil && root.sight == watched && root.Port.Link.lastData < due {
		n.noteHiddenPort(m.Bridge)
	}
}

// checkHome takes a station in a conversation. If its frames have only ever begun between two
// bridges, its own link is not captured, and so others may not be.
func (n *Network) checkHome(station *spread, m *Member) {
	if !station.homed && !m.listed() && n.OneClock() {
		n.noteGap()
	}
}

// doubtBlocking takes a link in use whose far end was thought blocked, for a TCN of an instant or a cost that has been set unseen.
func (n *Network) doubtBlocking(s *Segment) {
	if len(s.Link.Ports) != 2 || s.Link.shared {
		return
	}
	for _, p := range s.Places {
		m := p.Member
		if blocked(p.Role) && p.Evidence == report.Inferred && m.debts.blocked == nil && (s.Link.cable || !m.listed()) {
			m.debts.blocked, m.debts.blockedFrame = p, n.cause
			n.touch(m)
		}
	}
}

// collectBlocked takes such a port for the root port, unless the link of that is in use too, as when a neighbour floods everything.
func (n *Network) collectBlocked(m *Member) {
	p, root := m.debts.blocked, m.RootPort
	if p == nil || !n.passed(m, p.Segment.crossedAt.Add(crossing)) {
		return
	}
	m.debts.blocked = nil
	_, possible := p.impliedCost()
	if !possible && m.Heard > m.inputAt || root == nil || p.Port.moved || !blocked(p.Role) || root.Evidence == report.Observed ||
		n.Now.Sub(root.Segment.crossedAt) < remembered || p.Segment.crossedAt <= m.Tree.stirredAt {
		return
	}
	n.forgetCosts(m)
	if m.proof = (proof{}); p.Port.Link.cable {
		n.survey.noteProof(p, m.debts.blockedFrame)
		n.prove(p, byData, m.debts.blockedFrame)
	}
	n.touch(m)
}
