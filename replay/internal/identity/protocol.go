package identity

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
)

func sourceOf(run *evidence.Run) sourceOnLink {
	return sourceOnLink{run.Stream.Sender.Link, run.Stream.Sender.Source}
}

func (n *Network) noteMSTSource(run *evidence.Run) {
	if sender := run.Stream.Sender; run.Kind == stp.KindMST && !run.IsCut && run.Stream.Tree == stp.CIST {
		if bridge := n.bridge(sender.Named()); bridge != nil {
			n.mstSources[sourceOf(run)] = bridge
		}
	}
}

// bridgeOf returns the bridge that sent a run, or nil if the BPDUs do not say, or it is past the limit. Towards
// other protocols an MSTP bridge may give its regional root's identifier for its own, as may a BPDU that was cut.
func (n *Network) bridgeOf(run *evidence.Run) *Bridge {
	sender := run.Stream.Sender
	if sender.PVST || run.Kind == stp.KindMST && !run.IsCut {
		return n.bridge(sender.Named())
	}
	if bridge := n.mstSources[sourceOf(run)]; bridge != nil {
		return bridge
	}
	var listed []*Bridge
	named := n.byAddress[sender.Named()]
	for _, port := range n.linkOf(sender.Link).known {
		bridge := port.Bridge
		inRegion := named != nil && sameRegion(named.Region, bridge.Region)
		if bridge.Config != nil && port.mayHaveNumber(run.Vector.Port.Number()) && (isZero(port.Source) || port.Source == sender.Source) && inRegion {
			listed = append(listed, bridge)
		}
	}
	switch {
	case len(listed) == 1:
		return listed[0]
	case run.IsCut && sender.Named() == run.Vector.Bridge.Address():
		return nil
	}
	return n.bridge(sender.Named())
}

// noteProtocol takes what a run shows of its bridge's protocol and region.
func (n *Network) noteProtocol(run *evidence.Run) {
	if n.settledStream(run) != nil {
		return
	}
	sender, bridge := run.Stream.Sender, n.bridgeOf(run)
	if !sender.PVST {
		n.ieeeSources[sourceOf(run)], n.linkOf(sender.Link).hasIEEEBPDUs = true, true
	}
	if bridge == nil {
		return
	}
	if bridge.shown == stp.ProtocolUnknown {
		bridge.priority = run.Vector.Bridge.Priority()
		n.checkListed(bridge, run)
	}
	if bridge.Region == nil {
		bridge.Region = run.Region
	}
	_, isOfVLAN := run.Stream.Tree.VLAN()
	isOfVLAN = isOfVLAN || bridge.plainVLAN.note(run) || len(n.Links) > 1 && n.isFromAccessPort(run)
	before := bridge.Protocol
	if bridge.shown = widest(bridge.shown, protocolOf(run.Kind, isOfVLAN)); bridge.simulatesPVST {
		bridge.shown = stp.ProtocolMSTP
	}
	if bridge.Protocol = bridge.shown; bridge.Config != nil && widest(bridge.Config.Protocol, bridge.shown) == bridge.Config.Protocol {
		bridge.Protocol = bridge.Config.Protocol
	}
	if n.pvst.note(bridge); bridge.Protocol != before {
		n.Version++
		n.checkProtocol(bridge, run)
		n.rebind(bridge)
	}
}

// settledStream returns a run's stream if that is put down to a port, and has had this kind of BPDU and this bridge identifier. Else it is nil.
func (n *Network) settledStream(run *evidence.Run) *Stream {
	if index := run.Stream.Index; index < len(n.streams) {
		s := n.streams[index]
		if s != nil && s.Port != nil && s.latest.Kind == run.Kind && s.latest.Region == run.Region && s.latest.Vector.Bridge == run.Vector.Bridge {
			return s
		}
	}
	return nil
}

func protocolOf(kind stp.Kind, isOfVLAN bool) stp.Protocol {
	switch {
	case kind == stp.KindMST:
		return stp.ProtocolMSTP
	case kind == stp.KindRST && isOfVLAN:
		return stp.ProtocolRapidPVST
	case kind == stp.KindRST:
		return stp.ProtocolRSTP
	case isOfVLAN:
		return stp.ProtocolPVST
	}
	return stp.ProtocolSTP
}

// widest returns the least protocol that sends the BPDUs of both: a rapid bridge also
// speaks to classic neighbours, and a PVST+ or MSTP bridge also sends IEEE BPDUs.
func widest(a, b stp.Protocol) stp.Protocol {
	kind := stp.KindConfig
	switch {
	case a == stp.ProtocolMSTP || b == stp.ProtocolMSTP:
		kind = stp.KindMST
	case a.Rapid() || b.Rapid():
		kind = stp.KindRST
	}
	return protocolOf(kind, isPerVLAN(a) || isPerVLAN(b))
}

func isPerVLAN(protocol stp.Protocol) bool {
	return protocol == stp.ProtocolPVST || protocol == stp.ProtocolRapidPVST
}

// RunsTreePerVLAN reports whether the bridge runs PVST+ or Rapid-PVST+.
func (b *Bridge) RunsTreePerVLAN() bool { return isPerVLAN(b.Protocol) }

// SeemsClassic reports whether the topology says that the bridge runs classic STP, or it speaks that on a link with
// no other bridge known. A rapid one would do so only for a neighbour that has been silent.
func (b *TreeBridge) SeemsClassic() bool {
	if b.Bridge.Protocol.Rapid() || b.Bridge.Config != nil {
		return !b.Bridge.Protocol.Rapid()
	}
	for _, p := range b.Ports {
		if p.Stream != nil && len(p.Port.Link.known) == 1 && !p.Link.LastTCN.IsSet() {
			return true
		}
	}
	return false
}

// vlanOf returns the extended system identifier, which for a PVST+ bridge is the VLAN.
func vlanOf(id decode.BridgeID) decode.VLAN { return decode.VLAN(id.Priority() & evidence.VLANMask) }
