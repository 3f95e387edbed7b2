package engine

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// Config is the whole of an engine's settings. The caller validates them. A zero
// is a real value, except where a field's comment says otherwise. An engine keeps
// no reference to the slices.
type Config struct {
	// Protocol is STP or PVST for a classic engine, and RSTP, RapidPVST or MSTP for a
	// rapid one. A rapid engine given STP runs with Force Protocol Version 0.
	Protocol stp.Protocol
	// Tree is stp.CIST, or the VLAN's tree for PVST+. It labels the outputs, and
	// gives the extended system identifier as stp.TreeBridgeID does.
	Tree     stp.TreeID
	Address  decode.MAC
	Priority decode.Priority
	Timers   stp.Timers // zeros take the defaults
	Options  stp.Options
	Ports    []Port

	// TickPhase, up to a second, is the time from the start to a rapid engine's
	// first tick; 0 means a whole second. Classic timers are exact and have no tick.
	TickPhase         time.Duration
	TransmitHoldCount int // 0 takes the default

	// The rest is for MSTP only.
	Region    decode.Region
	MaxHops   uint8 // 0 takes the default
	Instances []Instance
}

// Instance is a bridge's settings for one MSTI.
type Instance struct {
	ID       decode.MSTID
	Priority decode.Priority
}

// Port is the settings of one port.
type Port struct {
	Number   decode.PortNumber
	Priority stp.PortPriority
	Cost     decode.Cost

	// Edge ports forward as soon as the link is up, and cause no topology change,
	// until a BPDU arrives. A classic engine honours this too, as PortFast does.
	Edge bool
	// RestrictedRole keeps the port from being a root port.
	RestrictedRole bool
	// RestrictedTCN keeps the port from passing on topology changes.
	RestrictedTCN bool

	// The rest is for a rapid engine only.

	// AutoEdge makes the port an edge port when nothing answers its proposals.
	AutoEdge bool
	// AutoIsolate makes it discard instead, if it is neither Edge nor AutoEdge nor Shared.
	AutoIsolate bool
	// Shared says that the link is not point-to-point, so agreements do not count.
	Shared bool
	// Instances lists the trees in which Priority and Cost do not apply. An entry
	// for instance 0 sets only the CIST's internal cost.
	Instances []PortInstance
}

// PortInstance is a port's settings in one MSTI.
type PortInstance struct {
	ID       decode.MSTID
	Priority stp.PortPriority
	Cost     decode.Cost // 0 takes the port's
}
