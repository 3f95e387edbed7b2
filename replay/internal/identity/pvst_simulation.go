package identity

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
)

// Towards a PVST+ neighbour, the boundary port of an MST region simulates PVST+: it repeats its CIST priority
// vector in a Configuration BPDU for every VLAN. A true PVST+ bridge has another identifier in each VLAN.

// SimulatesPVST reports whether the bridge runs MSTP, and sends PVST+ BPDUs at the boundary of its region.
func (b *Bridge) SimulatesPVST() bool {
	return b.simulatesPVST || b.Config != nil && b.Config.PVSTSimulation && b.Protocol == stp.ProtocolMSTP
}

// IsSimulated reports whether the tree is that of a VLAN, in which the bridge only repeats its CIST priority vector.
func (b *TreeBridge) IsSimulated() bool {
	_, isOfVLAN := b.Tree.ID.VLAN()
	return isOfVLAN && b.Bridge.SimulatesPVST()
}

// notePVSTSimulation takes each run before its protocol is judged.
func (n *Network) notePVSTSimulation(run *evidence.Run) {
	var b *Bridge
	if s := n.settledStream(run); s != nil {
		b = s.Bridge.Bridge
	} else {
		b = n.bridgeOf(run)
	}
	switch {
	case b == nil || b.simulatesPVST || vlanOf(run.Vector.Bridge) != 0:
		return
	case !run.Stream.Sender.PVST:
		b.cistRun = run
	case run.Stream.Tree != stp.VLANTree(1):
		b.vlanRun = run
	}
	if cist, vlan := b.cistRun, b.vlanRun; cist != nil && vlan != nil {
		repeatsCIST := vlan.Kind == stp.KindConfig && vlan.Vector == cist.Vector
		b.simulatesPVST = repeatsCIST || cist.Kind == stp.KindMST
	}
}

// DesignatedIn returns the link's designated stream in the tree that BPDUs there name, or nil.
func (l *Link) DesignatedIn(tree stp.TreeID) *Stream {
	if part := l.byTree[tree]; part != nil {
		return part.Designated
	}
	return nil
}
