package trees

import (
	"slices"

	"bridgescope/reference/stp"
)

// When a cost is set, several ports may account for the bridge's new standing. But a bridge
// signals a new root port: a rapid one as it comes to forward, a classic one by the TCN for
// the port that it blocks. With every port in sight, no signal means no change.

// trackIncumbent follows a member that has just been solved.
func (n *Network) trackIncumbent(m *Member) {
	if p := m.incumbent; p != nil && (p.held.from == nil || p.held.from.Silent || !m.listed() || n.open(m)) {
		m.incumbent = nil
	}
	if p := m.RootPort; p != nil && m.listed() && p.State.Learns() && (p.IsProved() || !m.watchful) {
		m.incumbent = p
	}
}

// doubtIncumbents takes a TCN whose sender is not known, which may be that of a new root port.
func (s *Segment) doubtIncumbents() {
	for _, p := range s.Places {
		if p.Member.incumbent != p && isZero(p.Port.Source) {
			p.Member.incumbent = nil
		}
	}
}

// narrow drops from the ports that fit those that cannot have become the root port unheard.
func (n *Network) narrow(m *Member) {
	switch {
	case slices.Contains(n.fitting, m.incumbent):
		n.fitting = append(n.fitting[:0], m.incumbent)
	case slices.ContainsFunc(n.fitting, (*Place).mayBeRootUnheard):
		n.fitting = slices.DeleteFunc(n.fitting, func(p *Place) bool { return !p.mayBeRootUnheard() })
	}
}

// mayBeRootUnheard is false for a port that speaks RSTP, and has not done so since it was blocked.
func (p *Place) mayBeRootUnheard() bool {
	v, proof := p.Voice, &p.Member.proof
	if v == nil || p.classic || v.Role == stp.RoleDesignated {
		return true
	}
	return v.Role == stp.RoleRoot && (proof.place == nil || proof.place == p || proof.at <= v.Heard)
}
