package trees

import (
	"slices"

	"bridgescope/decode"
)

// Software bridges number their ports from 1 without a break, so a hole is a port that the capture
// lacks. On a switch with few of its sockets in use, holes are many and say nothing.

// holes returns how many ports the bridge's numbers leave unaccounted for, if they are few.
func (b *Bridge) holes() int {
	highest, known := decode.PortNumber(0), 0
	for _, port := range b.Ports {
		if !port.moved {
			highest, known = max(highest, port.Number), known+1
		}
	}
	if missing := int(highest) - known; 0 < missing && missing <= known && b.Config == nil {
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
