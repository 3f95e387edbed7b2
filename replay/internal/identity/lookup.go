package identity

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
)

// Bridge returns the bridge with an address, or nil.
func (n *Network) Bridge(address decode.MAC) *Bridge { return n.byAddress[address] }

// Stream returns whose a stream is.
func (n *Network) Stream(s *evidence.Stream) *Stream { return n.streams[s.Index] }

// StreamAt returns the stream with an index.
func (n *Network) StreamAt(index int) *Stream { return n.streams[index] }

// NameOf returns the name of the bridge with an identifier, or else its address.
func (n *Network) NameOf(id decode.BridgeID) string {
	return cmp.Or(n.ListedName(id.Address()), id.Address().String())
}

// String returns the bridge's name, or its address if it has none.
func (b *Bridge) String() string { return cmp.Or(b.Name, b.Address.String()) }

// In returns the bridge's part in a tree, or nil.
func (b *Bridge) In(tree stp.TreeID) *TreeBridge {
	if part := b.byTree[tree]; part != nil && part.isPresent {
		return part
	}
	return nil
}

// IsPresent reports whether the bridge is known to be in the tree by now.
func (b *TreeBridge) IsPresent() bool { return b.isPresent }

// In returns the port's part in a tree, or nil.
func (p *Port) In(tree *Tree) *TreePort {
	if part := p.byTree[tree]; part != nil && part.isPresent {
		return part
	}
	return nil
}

// TreeOf returns the tree that carries a VLAN through the bridge, if that is known.
func (b *Bridge) TreeOf(vlan decode.VLAN) (stp.TreeID, bool) {
	switch {
	case b.RunsTreePerVLAN():
		// VLAN 1 runs its tree in IEEE BPDUs.
		if vlan <= 1 && b.byTree[stp.CIST] != nil {
			return stp.CIST, true
		}
		return stp.VLANTree(max(vlan, 1)), true
	case b.Protocol != stp.ProtocolMSTP:
	case b.Config == nil || b.Region == nil || b.Region.Digest != b.listedRegion.Digest:
		return stp.CIST, len(b.byTree) <= 1
	default:
		for id, instance := range b.Config.Instances {
			if instance.VLANs.Contains(max(vlan, 1)) {
				return stp.InstanceTree(id), true
			}
		}
	}
	return stp.CIST, true
}

// partFor returns the port's part in the tree of a VLAN, or nil, and whether that tree is known.
func (p *Port) partFor(vlan decode.VLAN) (*TreePort, bool) {
	tree, known := p.Bridge.TreeOf(cmp.Or(vlan, p.nativeVLAN()))
	if bridge := p.Bridge.byTree[tree]; known && bridge != nil {
		return p.byTree[bridge.Tree], true
	}
	return nil, known
}

// nativeVLAN returns the VLAN of untagged frames, or 0 if nothing says.
func (p *Port) nativeVLAN() decode.VLAN {
	if p.Link.NativeVLAN == 0 && p.Config != nil {
		return p.Config.NativeVLAN()
	}
	return cmp.Or(p.Link.NativeVLAN, p.Link.AccessVLAN)
}

// IsFoundByTraffic reports whether only frames that other bridges may have relayed put the port on its link.
func (p *Port) IsFoundByTraffic() bool { return p.Config == nil && !p.sendsIEEE }

// HasLeft reports whether the port has turned out not to be on its link, or to be there no longer.
func (p *Port) HasLeft() bool { return p.hasMoved && !p.isPresent }

// IsInstance reports whether the tree is an MSTI.
func (t *Tree) IsInstance() bool {
	_, is := t.ID.Instance()
	return is
}

// RootOf returns the root bridge that a priority vector names in the tree.
func (t *Tree) RootOf(vector stp.Vector) decode.BridgeID {
	root, _ := vector.RootAndCost(t.ID)
	return root
}

// IsRootIn reports whether a vector has the bridge for root bridge. It is false for stale information
// that names the bridge by a former priority.
func (b *TreeBridge) IsRootIn(vector stp.Vector) bool {
	root, cost := vector.RootAndCost(b.Tree.ID)
	return root.Address() == b.Bridge.Address && cost == 0 && vector.InternalCost == 0
}

// CIST returns the bridge's part in the CIST if this part depends on it, or nil. An MSTI follows the
// CIST at the boundary of its region, and VLAN 1 of PVST+ everywhere.
func (b *TreeBridge) CIST() *TreeBridge {
	if !b.Tree.IsInstance() && b.Tree.ID != stp.VLANTree(1) {
		return nil
	}
	cist := b.Bridge.In(stp.CIST)
	if cist == nil || !b.Tree.IsInstance() && !cist.isOfVLAN1(b) {
		return nil
	}
	return cist
}

// CIST returns the port's part in the tree of its bridge's [TreeBridge.CIST], or nil.
func (p *TreePort) CIST() *TreePort {
	if cist := p.Bridge.CIST(); cist != nil {
		return p.Port.In(cist.Tree)
	}
	return nil
}

// SharesLinkWithOwnBridge reports whether another port of the bridge is on the link, so that one may be a backup port.
func (p *TreePort) SharesLinkWithOwnBridge() bool {
	return slices.ContainsFunc(p.Link.Ports, func(other *TreePort) bool { return other != p && other.Bridge == p.Bridge })
}

// IsCable reports whether the topology says that the link joins two bridge ports and nothing else.
func (l *Link) IsCable() bool { return l.isCable }

// IsShared reports whether the link is known to join more than two ports.
func (l *Link) IsShared() bool { return l.isShared || len(l.known) > 2 }

// Has reports whether the bridge has a port on the link at any time.
func (l *Link) Has(b *Bridge) bool {
	return slices.ContainsFunc(l.known, func(p *Port) bool { return p.Bridge == b })
}

// MayHave is Has, or that the link has room for the bridge.
func (l *Link) MayHave(b *Bridge) bool { return l.Has(b) || len(l.known) != 2 || l.isShared }

// Read returns the priority vector of a run as the bridge reads it, and whether it comes from the bridge's own
// MST region. ok is false if the bridge discards such BPDUs.
func (b *TreeBridge) Read(run *evidence.Run) (vector stp.Vector, internal, ok bool) {
	bridge := b.Bridge
	switch {
	case run.Kind == stp.KindConfig:
		return run.Vector, false, true
	case run.Kind == stp.KindMST && bridge.Protocol == stp.ProtocolMSTP:
		internal = sameRegion(bridge.Region, run.Region)
		return run.Vector, internal, internal || !b.Tree.IsInstance()
	}
	return run.Vector.External(), false, bridge.Protocol.Rapid() && !b.Tree.IsInstance()
}

func sameRegion(a, b *decode.Region) bool { return a != nil && b != nil && *a == *b }

func isZero(address decode.MAC) bool { return address == decode.MAC{} }

// DesignatedVector returns what the port would send if its bridge's last announcement holds. Towards
// classic STP a bridge speaks for itself, and not for its MST region.
func (p *TreePort) DesignatedVector(isClassic bool) stp.Vector {
	root := p.Bridge.Announced.Vector
	if isClassic {
		return stp.NewVector(root.Root, root.ExternalCost, p.Bridge.ID, p.ID)
	}
	return stp.Election{Bridge: p.Bridge.ID, Root: root}.Designated(p.ID)
}
