package trees

import "bridgescope/replay/report"

// Files may be on clocks that differ. If two differ by more than a bridge's delay, frames show in
// the same one first whichever way they go. Conversations that show in both orders rule that out.

// linkOrder is two links in different files, in the order in which a frame showed on them.
type linkOrder struct{ earlier, later report.LinkName }

// lopsided is the ratio of the two orders past which the rarer may be only a few slow frames.
const lopsided = 4

func (h *Hindsight) noteOrder(earlier, later *Link) {
	if h != nil && earlier.clock != later.clock {
		h.orders[linkOrder{earlier.Name, later.Name}]++
	}
}

// inStep reports whether the order in which a frame shows on two links is the order in which it crossed them.
func (n *Network) inStep(a, b *Link) bool {
	if a.clock == b.clock {
		return true
	}
	one, other := n.known.orders[linkOrder{a.Name, b.Name}], n.known.orders[linkOrder{b.Name, a.Name}]
	return min(one, other) > 1 && lopsided*min(one, other) >= max(one, other)
}
