package trees

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// A bridge that does not speak PVST+ floods its BPDUs as ordinary multicast. To the trees of the
// VLANs, all such bridges are one shared LAN, and a BPDU on a link may come from a port anywhere
// around it. Only IEEE BPDUs, which no bridge passes on, and the topology then say where a port is.

// FloodsLastBPDU reports whether some bridge may have taken the BPDU just heard for a data frame.
func (n *Network) FloodsLastBPDU() bool {
	return n.tunnels && n.covered > 1 && n.heard.Frame.BPDU.PVST
}

// LastBPDUWasHello reports whether the BPDU just heard repeats the one before it on its link, in its turn.
func (n *Network) LastBPDUWasHello() bool {
	heard := &n.heard
	return !heard.Changed && n.Now.Sub(heard.PreviousTime) <= heard.Frame.BPDU.HelloTime.Duration()+slack
}

// FloodsPVST reports whether the bridge is known to speak only the IEEE protocols. A PVST+
// bridge speaks those on an access port, but has the VLAN in its priority.
func (b *Bridge) FloodsPVST() bool {
	return !perVLAN(b.Protocol) && (b.Config != nil || b.FirstHeard != never && b.firstPriority&maxVLAN == 0)
}

// HasTunnels reports whether some bridge is known to flood the PVST+ BPDUs of another.
func (n *Network) HasTunnels() bool { return n.tunnels }

// checkSorts takes a bridge whose protocol has just become known.
func (n *Network) checkSorts(bridge *Bridge) {
	n.hasPVST, n.hasFlooder = n.hasPVST || bridge.RunsTreePerVLAN(), n.hasFlooder || bridge.FloodsPVST()
	if n.hasPVST && n.hasFlooder {
		n.noteTunnels()
	}
}

// noteTunnels takes the first sign that PVST+ BPDUs are flooded. The ports that only those have shown may be anywhere.
func (n *Network) noteTunnels() {
	if n.tunnels {
		return
	}
	n.tunnels = true
	for _, bridge := range n.Bridges {
		for _, port := range bridge.Ports {
			if bridge.RunsTreePerVLAN() && !port.plain && !port.moved && port.Config == nil {
				n.retire(port)
			}
		}
		for _, m := range bridge.Members {
			if n.touch(m); n.isTunnelled(m.Tree) && !m.listed() {
				n.forgetCosts(m)
			}
		}
	}
}

// mayBeTunnelled reports whether a PVST+ BPDU from a port that is not known on its link may have come from
// another. former is where that port is known to be, or nil.
func (n *Network) mayBeTunnelled(heard *Heard, former *Port) bool {
	link, source := heard.Link, heard.Frame.Source
	if n.known.plainSources[portSource{link.Name, source}] || slices.ContainsFunc(link.Ports, func(p *Port) bool { return p.Source == source }) {
		return false
	}
	if former != nil && n.isStillHeard(former, heard) {
		n.noteTunnels()
	}
	return n.tunnels
}

// checkPaired takes a PVST+ BPDU for VLAN 1 from a port that has sent no IEEE BPDU. If it is on that link,
// it has done so by its next hello.
func (n *Network) checkPaired(heard *Heard, port *Port) {
	if heard.Frame.BPDU.PVST && port.Link.plain && port.Config == nil && heard.PreviousRef != 0 && n.Now.Sub(heard.PreviousTime) > crossing {
		n.noteTunnels()
		n.identify(heard, stp.VLANTree(1))
	}
}

// isTunnelled reports whether the tree's links may be joined by bridges that take no part in it.
func (n *Network) isTunnelled(tree *Tree) bool {
	_, ofVLAN := tree.ID.VLAN()
	return n.tunnels && ofVLAN
}

// senseAfar runs the timer of a claim from afar that a port holds, which has no port of its own here to fall silent.
func (n *Network) senseAfar(p *Place) {
	from := p.held.from
	if from == nil || from.Place != nil || !n.passedOn(p, from.Heard.Add(from.beat())) {
		return
	}
	if !from.Silent {
		from.Silent = true
		n.touchSegment(p.Segment)
	}
	last := p.Port.Link.lastFrame
	if last.Sub(from.Heard) < usable(from.Times.Timers).Hello && n.passedOn(p, last.Add(from.beat())) {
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
