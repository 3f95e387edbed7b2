package trees

import "bridgescope/decode"

// Software bridges number their ports without a break, so a hole is a port that the capture
// lacks. On a switch with few of its sockets in use, holes are many and say nothing.

// lowestNumber returns the lowest port number that any bridge has shown, or 0.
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

// hasHole reports whether the bridge's numbers, counted from first, leave a few ports unaccounted for.
func (b *Bridge) hasHole(first decode.PortNumber) bool {
	highest, known := first, 0
	for _, port := range b.Ports {
		if !port.moved {
			highest, known = max(highest, port.Number), known+1
		}
	}
	missing := int(highest-first) + 1 - known
	return 0 < missing && missing <= known
}
