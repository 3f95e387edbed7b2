package dissect

import (
	"bytes"

	"bridgescope/decode"
	"bridgescope/decode/capture"
)

func ipAddresses(name string, at, size int) (source, destination *Field) {
	return define(name+".src", "Source", KindIP, size).from(at).also(name + ".addr"),
		define(name+".dst", "Destination", KindIP, size).from(at + size).also(name + ".addr")
}

var (
	ipSource, ipDestination     = ipAddresses("ip", 12, 4)
	ipv6Source, ipv6Destination = ipAddresses("ipv6", 8, 16)

	cookedTypes = map[uint64]string{0: "to this host", 1: "broadcast", 2: "multicast", 3: "to another host", 4: "sent by this host"}

	cookedV2 = header("sll", "Linux cooked capture v2", 20,
		decimal("sll.ifindex", "Interface index", 4).from(4),
		decimal("sll.hatype", "Hardware type", 2).from(8),
		decimal("sll.pkttype", "Packet type", 1).from(10).named(cookedTypes))
	cookedSource = mac("sll.src.eth", "Source")

	otherWrapper = define("bridgescope.wrapper", "Other header", KindNote, 0)
)

// wrapperFields has the headers whose fields are shown. Any other is only named.
var wrapperFields = map[capture.Wrapper]*Field{
	capture.WrapperCooked: header("sll", "Linux cooked capture v1", 16,
		decimal("sll.pkttype", "Packet type", 2).named(cookedTypes),
		decimal("sll.hatype", "Hardware type", 2).from(2)),
	capture.WrapperISL: header("isl", "Cisco ISL", 26,
		mac("isl.dst", "Destination"), mac("isl.src", "Source").from(6), decimal("isl.len", "Length", 2).from(12),
		decimal("isl.vlan_id", "VLAN", 2).from(20).bits(0xfffe),
		define("isl.bpdu", "BPDU, CDP or VTP", KindFlag, 2).from(20).bits(1),
		decimal("isl.index", "Index", 2).from(22)),
	capture.WrapperERSPAN: header("erspan", "ERSPAN", 8,
		decimal("erspan.version", "Version", 2).bits(0xf000).named(map[uint64]string{1: "type II", 2: "type III"}),
		decimal("erspan.vlan", "VLAN", 2).bits(0x0fff),
		decimal("erspan.spanid", "Session", 2).from(2).bits(0x03ff)),
	capture.WrapperTZSP: header("tzsp", "TZSP", 4, decimal("tzsp.version", "Version", 1), decimal("tzsp.type", "Type", 1).from(1)),

	"ip":    header("ip", "IPv4", 20, decimal("ip.proto", "Protocol", 1).from(9), ipSource, ipDestination),
	"ipv6":  header("ipv6", "IPv6", 40, decimal("ipv6.nxt", "Next header", 1).from(6), ipv6Source, ipv6Destination),
	"udp":   header("udp", "UDP", 8, decimal("udp.srcport", "Source port", 2), decimal("udp.dstport", "Destination port", 2).from(2)),
	"gre":   header("gre", "GRE", 4, hex("gre.flags_and_version", "Flags and version", 2), hex("gre.proto", "Protocol", 2).from(2)),
	"vxlan": header("vxlan", "VXLAN", 8, decimal("vxlan.vni", "Network identifier", 3).from(4)),
	"mpls":  header("mpls", "MPLS", 4, decimal("mpls.label", "Label", 4).bits(0xfffff000)),
}

func (t *Tree) dissectWrappers() {
	envelope := t.Record.Envelope
	if envelope == nil || len(envelope.Layers) == 0 {
		return
	}
	// Each header ends where the next starts, and ERSPAN type I has no octet at all.
	innermost, found := t.frameOffset()
	if !found {
		innermost = len(envelope.Packet)
	}
	for i, layer := range envelope.Layers {
		end := innermost
		if i+1 < len(envelope.Layers) {
			end = envelope.Layers[i+1].Offset
		}
		start := min(max(layer.Offset, 0), len(envelope.Packet))
		c := cursor{tree: t, data: envelope.Packet[:min(max(start, end), len(envelope.Packet))], at: start, outer: true}
		t.dissectWrapper(&c, layer.Wrapper)
	}
}

func (t *Tree) dissectWrapper(c *cursor, wrapper capture.Wrapper) {
	const linkCookedV2 = 276
	field, sourceAt := wrapperFields[wrapper], 6
	if wrapper == capture.WrapperCooked && t.Record.Interface.LinkType == linkCookedV2 {
		field, sourceAt = cookedV2, 12
	}
	switch {
	case wrapper == capture.WrapperEthernet:
		c.ethernetHeader(false)
	case field == nil || field.size > c.left():
		t.note(otherWrapper, string(wrapper), 0)
	default:
		start := c.at
		c.take(field)
		// The octet before a cooked header's address is its length.
		if wrapper == capture.WrapperCooked && int(c.data[start+sourceAt-1]) == len(decode.MAC{}) {
			c.place(cookedSource, start+sourceAt, cookedSource.size, 1)
		}
	}
}

// frameOffset returns where the record's frame starts within its envelope, if it is there as it is.
func (t *Tree) frameOffset() (offset int, found bool) {
	envelope := t.Record.Envelope
	if envelope.MadeHeader {
		return 0, false
	}
	if len(envelope.Layers) > 0 {
		offset = min(max(envelope.Layers[len(envelope.Layers)-1].Offset, 0), len(envelope.Packet))
	}
	within := bytes.Index(envelope.Packet[offset:], t.Record.Data)
	return offset + within, within >= 0
}
