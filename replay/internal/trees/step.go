package trees

import (
	"bridgescope/decode"
	"bridgescope/replay/report"
)

// Files may be on clocks that differ. If two differ by more than a bridge's delay, frames show in
// the same one first whichever way they go. If by about that delay, the frames of one station to
// another show now in one order, and now in the other. Conversations that do neither rule both out.

// linkOrder is two links in different files, in the order in which a frame showed on them.
type linkOrder struct{ earlier, later report.LinkName }

func (o linkOrder) reversed() linkOrder { return linkOrder{o.later, o.earlier} }

// flowOrder is the order of a frame with some addresses.
type flowOrder struct {
	linkOrder
	source, destination decode.MAC
}

// steps is how the frames of conversations have been ordered.
type steps struct {
	counts   map[linkOrder]int
	flows    map[flowOrder]bool
	wavering map[linkOrder]bool
}

func newSteps() steps {
	return steps{map[linkOrder]int{}, map[flowOrder]bool{}, map[linkOrder]bool{}}
}

// lopsided is the ratio of the two orders past which the rarer may be only a few slow frames.
const lopsided = 2

func (h *Hindsight) noteOrder(earlier, later *Link, frame decode.Header) {
	if h == nil || earlier.clock == later.clock {
		return
	}
	s, order := &h.steps, linkOrder{earlier.Name, later.Name}
	s.counts[order]++
	source, destination := frame.Source(), frame.Destination()
	if s.flows[flowOrder{order, source, destination}] = true; s.flows[flowOrder{order.reversed(), source, destination}] {
		s.wavering[order], s.wavering[order.reversed()] = true, true
	}
}

// inStep reports whether the order in which a frame shows on two links is the order in which it crossed them.
func (n *Network) inStep(a, b *Link) bool {
	if a.clock == b.clock {
		return true
	}
	s, order := &n.known.steps, linkOrder{a.Name, b.Name}
	one, other := s.counts[order], s.counts[order.reversed()]
	return min(one, other) > 1 && lopsided*min(one, other) >= max(one, other) && !s.wavering[order]
}
