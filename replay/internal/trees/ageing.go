package trees

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
)

// A classic bridge flushes nothing. It ages its entries fast while the root's TC flag is up.

func ageingOf(fast bool, timers stp.Timers) time.Duration {
	if !fast {
		return 0
	}
	return max(timers.FastAgeingTime(), time.Second)
}

// setAgeing tells the tables when a classic bridge starts or stops ageing fast, or turns out to be rapid.
func (n *Network) setAgeing(m *Member) {
	fast, sure := n.agesFast(m)
	doubtful := fast && (!sure || m.ageingInDoubt || n.open(m) || m.mayBeRapid())
	// A new root may bring another forward delay while the flag stays up.
	if ageing := ageingOf(fast, m.timers()); ageing != m.fastAgeing || doubtful != m.ageingInDoubt {
		m.fastAgeing, m.ageingInDoubt = ageing, doubtful
		n.tables.FastAgeing(n.Now, m.Bridge, m.Tree.ID, ageing, !doubtful, n.cause)
	}
}

func (n *Network) agesFast(m *Member) (fast, sure bool) {
	switch {
	case m.rapid():
		return false, true
	case n.speaking(m):
		// News may have changed the flag before the bridge can say so.
		return m.flagged, !m.stalled && m.inputAt <= m.Heard
	}
	hearsFlag := func(p *Place) bool { return p.held.from != nil && !blocked(p.Role) && p.Segment.fastAgeing }
	return slices.ContainsFunc(m.Places, hearsFlag), m.RootPort != nil && m.RootPort.HoldsLastWord() && n.Now.Sub(m.inputAt) > crossing
}

// mayBeRapid reports whether a bridge that is only heard to speak classic STP may have fallen back on each such port.
func (m *Member) mayBeRapid() bool {
	hasNoNeighbour := func(p *Place) bool {
		return p.claims() && len(p.Port.Link.Ports) == 1 && p.Segment.notices.latest.at == never
	}
	return !m.listed() && !slices.ContainsFunc(m.Places, hasNoNeighbour)
}
