package trees

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/replay/report"
)

// A bridge that does not speak PVST+ floods its BPDUs as ordinary multicast. To the trees of the
// VLANs, all such bridges are one shared LAN, and a BPDU on a link may come from a port anywhere
// around it. Only IEEE BPDUs, which no bridge passes on, and the topology then say where a port is.

// FloodsLastBPDU reports whether some bridge may have taken the BPDU just heard for a data frame.
func (n *Network) FloodsLastBPDU() bool {
	return n.tunnels && n.covered > 1 && n.heard.Frame.BPDU.PVST
}

// FloodsPVST reports whether the bridge is known to speak only the IEEE protocols. A PVST+
// bridge speaks those on an access port, but has the VLAN in its priority.
func (b *Bridge) FloodsPVST() bool {
	return !perVLAN(b.Protocol) && (b.Config != nil || b.FirstHeard != never && b.firstPriority&maxVLAN == 0)
}

// HasTunnels reports whether some bridge is known to flood the PVST+ BPDUs of another.
func (n *Network) HasTunnels() bool { return n.tunnels }

// hasBothSorts is what HasTunnels turns out to be once every bridge has been heard.
func (n *Network) hasBothSorts() bool {
	return n.tunnels || slices.ContainsFunc(n.Bridges, (*Bridge).RunsTreePerVLAN) && slices.ContainsFunc(n.Bridges, (*Bridge).FloodsPVST)
}

// mayBeTunnelled reports whether a PVST+ BPDU from a port that is not known on its link may have come from
// another. former is where that port is known to be, or nil.
func (n *Network) mayBeTunnelled(heard *Heard, former *Port) bool {
	link, source := heard.Link, heard.Frame.Source
	if n.known.plainSources[portSource{link.Name, source}] || slices.ContainsFunc(link.Ports, func(p *Port) bool { return p.Source == source }) {
		return false
	}
	n.tunnels = n.tunnels || former != nil && n.isStillHeard(former, heard) || slices.ContainsFunc(link.Ports, func(p *Port) bool { return p.Bridge.FloodsPVST() })
	return n.tunnels
}

// noteUnpaired takes a port that claims a link for VLAN 1 in PVST+ BPDUs. If it is there, it sends IEEE BPDUs too.
func (h *Hindsight) noteUnpaired(heard *Heard) {
	if bpdu := &heard.Frame.BPDU; bpdu.OriginVLAN&maxVLAN == 1 && len(h.ofVLAN1) < maxVoices {
		h.ofVLAN1[portSource{heard.Link.Name, heard.Frame.Source}] = true
	}
}

// hasUnpaired reports whether such a port sent none, on a link whose capture has IEEE BPDUs.
func (h *Hindsight) hasUnpaired() bool {
	plainLinks := map[report.LinkName]bool{}
	for port := range h.plainSources {
		plainLinks[port.link] = true
	}
	for port := range h.ofVLAN1 {
		if !h.plainSources[port] && plainLinks[port.link] {
			return true
		}
	}
	return false
}

// isTunnelled reports whether the tree's links may be joined by bridges that take no part in it.
func (n *Network) isTunnelled(tree *Tree) bool {
	_, ofVLAN := tree.ID.VLAN()
	return n.tunnels && ofVLAN
}

// senseAfar runs the timer of a claim from afar that a port holds, which has no port of its own here to fall silent.
func (n *Network) senseAfar(p *Place) {
	from := p.held.from
	if from == nil || from.Place != nil || !n.passedOn(p, from.Heard.Add(p.Member.beat())) {
		return
	}
	if !from.Silent {
		from.Silent = true
		n.touchSegment(p.Segment)
	}
	last := p.Port.Link.lastFrame
	if last.Sub(from.Heard) < p.Member.timers().Hello && n.passedOn(p, last.Add(p.Member.beat())) {
		// The link carries nothing else either, so it may be down.
		n.tables.Flush(n.Now, p.Port, p.Member.Tree.ID, false, from.Frame)
	}
}

// crossBetweenTrees takes a link that the frames of a VLAN cross both ways. Each of its ends follows a tree
// of its own for that VLAN, and the way that the frames took says nothing of either tree's shape.
func (n *Network) crossBetweenTrees(link *Link, vlan decode.VLAN) {
	if link.isHub() || !link.cable && (len(link.Ports) < 2 || link.Ports[0].Bridge == link.Ports[1].Bridge) {
		return
	}
	for _, port := range link.Ports {
		p, _ := port.placeFor(vlan)
		if p == nil || p.held.from == nil || !p.rival && p.Member.RootPort != p || !link.cable && p.Member.bootedAt == never {
			continue
		}
		if m := p.Member; m.RootPort != p || m.proof.place != p || m.proof.kind == byData && n.Now.Sub(m.proof.at) > time.Second {
			n.prove(p, byData, n.cause)
		}
	}
}
