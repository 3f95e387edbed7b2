package trees

import (
	"slices"

	"bridgescope/decode"
)

// Software bridges number their ports without a break, so a hole is a port that the capture
// lacks. On a switch with few of its sockets in use, holes are many and say nothing.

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

// holes returns how many ports the bridge's numbers, counted from first, leave unaccounted for, if they are few.
func (b *Bridge) holes(first decode.PortNumber) int {
	highest, known := first, 0
	for _, port := range b.Ports {
		if !port.moved {
			highest, known = max(highest, port.Number), known+1
		}
	}
	if missing := int(highest-first) + 1 - known; 0 < missing && missing <= known && b.Config == nil {
		return missing
	}
	return 0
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
