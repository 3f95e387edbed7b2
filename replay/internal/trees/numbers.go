package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// Software bridges number their ports without a break, so a hole is a port that the capture
// lacks. On a switch with few of its sockets in use, holes are many: they show no such port, and rule none out.

// lowestNumber returns the lowest port number that any bridge has shown, or 0. Some switches begin at 2.
func (n *Network) lowestNumber() (lowest decode.PortNumber) {
	for _, bridge := range n.Bridges {
		for _, port := range bridge.Ports {
			if port.Number != 0 && (lowest == 0 || port.Number < lowest) {
				lowest = port.Number
			}
		}
	}
	return lowest
}

// mayHideLowerNumbers reports whether the ports below the lowest number may be on a cable that nobody captured.
// That accounts for two bridges that begin there. Three more likely number their ports that way.
func (n *Network) mayHideLowerNumbers(lowest decode.PortNumber) bool {
	if lowest <= 1 {
		return false
	}
	beginners := 0
	for _, bridge := range n.Bridges {
		if slices.ContainsFunc(bridge.Ports, func(p *Port) bool { return p.Number == lowest }) {
			beginners++
		}
	}
	return beginners <= 2
}

// holes returns how many ports the bridge's numbers, counted from first, leave unaccounted for, or that they are many.
func (b *Bridge) holes(first decode.PortNumber) (few int, many bool) {
	highest, known := first, 0
	for _, port := range b.Ports {
		if !port.moved {
			highest, known = max(highest, port.Number), known+1
		}
	}
	switch missing := int(highest-first) + 1 - known; {
	case missing <= 0 || known == 0 || b.Config != nil:
		return 0, false
	case missing > known:
		return 0, true
	default:
		return missing, false
	}
}

// roomFor returns how many captured links may have a port of the bridge that has never been heard.
func (n *Network) roomFor(b *Bridge) (links int) {
	if slices.ContainsFunc(b.Members, func(m *Member) bool { return m.bootedAt != never }) {
		return 0
	}
	for _, link := range n.Links {
		if len(link.Ports) > 0 && !link.has(b) {
			links++
		}
	}
	return links
}

// passesRootOn reports whether the last word of the bridge's first port was a claim for another root, which came by a second.
func (m *Member) passesRootOn() bool {
	return len(m.Places) > 0 && m.Places[0].claimedWithStanding() && !m.claimsRoot(m.said)
}

// countHoles judges every bridge by the ports that are known now. A hole may yet be filled, so the verdict does not last.
func (n *Network) countHoles() {
	first, holed := n.lowestNumber(), false
	roomBelow := n.mayHideLowerNumbers(first)
	for _, bridge := range n.Bridges {
		holes, sparse := bridge.holes(first)
		holed = holed || holes > 0 && holes > n.roomFor(bridge)
		hole := holes > 0 || len(bridge.Ports) == 1 && (bridge.Ports[0].Number > first || slices.ContainsFunc(bridge.Members, (*Member).passesRootOn))
		if gaps := (gapSigns{bridge.gaps.hiddenPort, hole, sparse || roomBelow && bridge.Config == nil}); gaps != bridge.gaps {
			bridge.gaps = gaps
			n.touchBridge(bridge)
		}
	}
	n.spent += n.places / 8
	n.setGaps(networkGaps{n.gaps.traced, holed})
}

// recountHoles takes a port that no survey has met. Its neighbours get a hello to be heard too.
func (n *Network) recountHoles() {
	if n.lacksHindsight() && n.holeCount.index == off && n.spent < mostWork {
		n.set(&n.holeCount, n.Now.Add(stp.DefaultHello+slack))
	}
}
