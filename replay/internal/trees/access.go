package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

// The access port of a PVST+ bridge runs the tree of its VLAN in untagged IEEE BPDUs. An IEEE bridge
// that is plugged in there takes them for the CIST. Each end keeps its own name for the tree, and
// the link's two segments are peers: a claim on one is heard on the other.

// plainTreeOf returns the tree of an untagged IEEE BPDU. That is the CIST, except on the
// access port of a bridge that is seen to run a tree for each VLAN.
func (n *Network) plainTreeOf(link *Link, sender decode.BridgeID) stp.TreeID {
	vlan := vlanOf(sender)
	if vlan == 0 {
		return stp.CIST
	}
	bridge := n.byAddress[sender.Address()]
	if bridge == nil {
		if vlan > 1 && perVLAN(n.known.protocols[sender.Address()]) && n.covered+n.awaited > 1 {
			return stp.VLANTree(vlan)
		}
		return stp.CIST
	}
	// A new priority would show on a port that has been heard before.
	common, onLink := bridge.byTree[stp.CIST], func(p *Place) bool { return p.Port.Link == link }
	another := common != nil && common.Heard != never && vlanOf(common.ID) != vlan && vlanOf(common.ID) != 0 && !slices.ContainsFunc(common.Places, onLink)
	switch {
	case vlan == 1 && another:
		n.takeAccessPortsOut(bridge)
	case vlan == 1:
	case another, perVLAN(bridge.Protocol) && (bridge.byTree[stp.VLANTree(vlan)] != nil || n.covered+n.awaited > 1 || bridge.Config != nil):
		return stp.VLANTree(vlan)
	}
	return stp.CIST
}

func vlanOf(id decode.BridgeID) decode.VLAN { return decode.VLAN(id.Priority() & maxVLAN) }

// takeAccessPortsOut takes a bridge that has shown a tree for each VLAN. If it has an identifier of
// another VLAN than 1 in the CIST, it was put there by its access ports.
func (n *Network) takeAccessPortsOut(bridge *Bridge) {
	common := bridge.byTree[stp.CIST]
	if common == nil || vlanOf(common.ID) <= 1 || n.covered+n.awaited < 2 || bridge.Config != nil {
		return
	}
	for _, p := range common.Places {
		if p.Voice != nil {
			p.Port.Link.plainTree = stp.VLANTree(vlanOf(common.ID))
			n.noteAccess(p.Port.Link, p.Port.Link.plainTree)
		}
	}
	n.disown(common)
}

// AccessVLAN returns the VLAN of a PVST+ access port on the link, or 0.
func (l *Link) AccessVLAN() decode.VLAN {
	vlan, _ := l.accessTree.VLAN()
	return vlan
}

// noteAccess takes the VLAN in which a PVST+ bridge has an access port on a link.
func (n *Network) noteAccess(link *Link, tree stp.TreeID) {
	if link.accessTree == stp.CIST {
		link.accessTree = tree
		n.pairSegments(link)
	}
}

// noteListedAccess takes the access ports that the topology gives its PVST+ bridges.
func (n *Network) noteListedAccess() {
	for _, bridge := range n.listed {
		for _, port := range bridge.Ports {
			if vlan := port.Config.NativeVLAN(); perVLAN(bridge.Protocol) && port.Config.Mode == reference.ModeAccess && vlan > 1 {
				n.noteAccess(port.Link, stp.VLANTree(vlan))
			}
		}
	}
}

// pairSegments makes peers of a link's segments in the CIST and in its access VLAN, once it has both.
func (n *Network) pairSegments(link *Link) {
	if link.accessTree == stp.CIST {
		return
	}
	in := func(tree stp.TreeID) int {
		return slices.IndexFunc(link.segments, func(s *Segment) bool { return s.Tree.ID == tree })
	}
	common, access := in(stp.CIST), in(link.accessTree)
	if common < 0 || access < 0 || link.segments[common].peer != nil {
		return
	}
	older, newer := link.segments[min(common, access)], link.segments[max(common, access)]
	if claim := older.Claim; claim != nil && (claim.Member == nil || !claim.Member.speaksAcross()) {
		older.wire = newer.wire
	}
	older.peer, newer.peer, newer.wire = newer, older, older.wire
	link.segments[access].Tree.guests = []*Tree{link.segments[common].Tree}
}

// speaksAcross is false for the CIST of a PVST+ bridge, where its access port is put until it is known for one.
func (m *Member) speaksAcross() bool { return m.Tree.ID != stp.CIST || !perVLAN(m.Bridge.Protocol) }

// isOfOtherVLAN reports whether an identifier of a PVST+ bridge has come into this tree from another, by an access port.
func (m *Member) isOfOtherVLAN(id decode.BridgeID) bool {
	return perVLAN(m.Bridge.Protocol) && m.ID != 0 && vlanOf(m.ID) != vlanOf(id)
}

// hearers yields the places of a voice's segment and of its peer.
func (v *Voice) hearers(yield func(*Place) bool) {
	for _, p := range v.Segment.Places {
		if !yield(p) {
			return
		}
	}
	if peer := v.Segment.peer; peer != nil && v.Member != nil && v.Member.speaksAcross() {
		for _, p := range peer.Places {
			if p.Member.speaksAcross() && !yield(p) {
				return
			}
		}
	}
}

// noticeTreeOf returns the tree of an untagged TCN, which names none.
func (n *Network) noticeTreeOf(l *Link, source decode.MAC) stp.TreeID {
	if l.accessTree == stp.CIST {
		return l.plainTree
	}
	sender := n.portWithSource(l, source)
	if unheard := slices.IndexFunc(l.Ports, func(p *Port) bool { return isZero(p.Source) }); sender == nil && unheard >= 0 {
		sender = l.Ports[unheard]
	}
	switch {
	case sender == nil:
		return l.plainTree
	case perVLAN(sender.Bridge.Protocol):
		return l.accessTree
	}
	return stp.CIST
}
