package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// touch asks for a member to be solved again.
func (n *Network) touch(member *Member) {
	if !member.queued {
		member.queued = true
		n.queue = append(n.queue, member)
	}
}

func (n *Network) touchBridge(bridge *Bridge) {
	for _, member := range bridge.Members {
		n.touch(member)
	}
}

func (n *Network) touchSegment(segment *Segment) {
	for _, place := range segment.Places {
		n.touch(place.Member)
	}
	if segment.peer != nil {
		for _, place := range segment.peer.Places {
			n.touch(place.Member)
		}
	}
}

// One BPDU can concern every port of every bridge on its link. So that a flood of such BPDUs
// costs no more than a fixed amount each, they earn the work, counted in ports looked at.
// When that runs out, members wait their turn, and then take several changes as one.
const (
	workPerBPDU = 24
	mostWork    = 2_000_000
)

// settle solves the members that were touched, and those that this touches in turn.
func (n *Network) settle() {
	for len(n.queue) > n.solved {
		if n.spent >= mostWork {
			n.lagged = true
			break
		}
		member := n.queue[n.solved]
		member.queued, n.solved, n.spent = false, n.solved+1, n.spent+1+len(member.Places)
		n.solve(member)
	}
	if 2*n.solved >= len(n.queue) {
		n.queue, n.solved = n.queue[:copy(n.queue, n.queue[n.solved:])], 0
	}
}

// Overwhelmed reports whether the network has met a limit on its size or its work.
func (n *Network) Overwhelmed() bool { return n.lagged || n.passedOver > 0 }

// CatchUp solves the members that are still waiting their turn, and announces the changes that were withheld.
func (n *Network) CatchUp() {
	n.spent, n.cause = 0, 0
	n.settle()
	n.announceWithheld(true)
}

// solve brings all that is known of a member up to date, and sets its alarm for the
// first moment at which time alone would change that.
func (n *Network) solve(m *Member) {
	m.wake, m.watchful, m.stalled = journal.Forever, false, false
	for _, place := range m.Places {
		n.sense(place)
	}
	sensed := m.wake
	m.wake = journal.Forever
	chosen := n.choose(m)
	if leader := m.leader(); leader != nil && !m.Tree.isInstance() {
		chosen.standing = leader.Standing
	}
	n.setStanding(m, chosen.standing)
	m.RootPort = nil
	for _, place := range m.Places {
		verdict := n.verdict(place, &chosen)
		if n.setVerdict(place, verdict); verdict.Role == stp.RoleRoot {
			m.RootPort = place
		}
		n.flushForDoubt(place)
	}
	n.flushForStopping(m, &chosen)
	n.trackIncumbent(m)
	n.collectDebts(m)
	n.setAgeing(m)
	if m.altered {
		m.altered = false
		n.remember(m)
		n.touchFollowers(m)
	}
	m.firmWake = m.wake
	n.set(&m.alarm, min(sensed, m.wake))
}

// passed reports whether a moment has come. If not, the member is solved again when it does.
func (n *Network) passed(m *Member, moment journal.Time) bool {
	if n.Now >= moment {
		return true
	}
	m.wake = min(m.wake, moment)
	return false
}

// passedOn is passed by the clock of a place's link, which stops when its capture ends.
func (n *Network) passedOn(p *Place, moment journal.Time) bool {
	if p.sight == frozen {
		return p.Port.Link.until >= moment
	}
	return n.passed(p.Member, moment)
}
