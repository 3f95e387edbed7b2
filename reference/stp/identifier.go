package stp

import "bridgescope/decode"

// PortPriority is the first octet of a port identifier: 0 to 240, in steps of 16.
type PortPriority uint8

// Defaults, steps and limits of identifiers since 802.1t.
const (
	DefaultPriority     decode.Priority   = 0x8000
	PriorityStep        decode.Priority   = 0x1000
	DefaultPortPriority PortPriority      = 0x80
	PortPriorityStep    PortPriority      = 0x10
	MaxPortNumber       decode.PortNumber = 0x0fff
)

const systemIDMask = PriorityStep - 1

// NewPortID joins the top four bits of a priority and a port number.
func NewPortID(priority PortPriority, number decode.PortNumber) decode.PortID {
	return decode.PortID(priority&^(PortPriorityStep-1))<<8 | decode.PortID(number&MaxPortNumber)
}

// TreeBridgeID returns a bridge's identifier in a tree. In an MSTI or a PVST+
// tree the low 12 priority bits are the instance or the VLAN: the extended system
// identifier. In the CIST all 16 bits are kept.
func TreeBridgeID(tree TreeID, priority decode.Priority, address decode.MAC) decode.BridgeID {
	if tree != CIST {
		priority = priority&^systemIDMask | decode.Priority(tree)&systemIDMask
	}
	return decode.NewBridgeID(priority, address)
}
