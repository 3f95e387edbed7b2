package dissect

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"

	"bridgescope/decode"
	"bridgescope/decode/capture"
)

const fcsLength = 4

func address(name, label string) *Field {
	return mac(name, label).also("eth.addr").of(
		flag(name+".lg", "Locally administered", 0x02).also("eth.lg"),
		flag(name+".ig", "Group", 0x01).also("eth.ig"))
}

// carrier is a header that ends in a type or a length.
type carrier struct{ group, control, kind, length *Field }

func newCarrier(name, label string, control *Field, kind, length string) carrier {
	return carrier{group(name, label), control, hex(kind, "Type", 2).named(etherTypeNames), decimal(length, "Length", 2)}
}

func tagControl(name string) *Field {
	return header(name+".tci", "Tag control", 2,
		decimal(name+".priority", "Priority", 2).bits(0xe000),
		define(name+".dei", "Drop eligible", KindFlag, 2).bits(0x1000),
		decimal(name+".id", "VLAN", 2).bits(0x0fff).named(map[uint64]string{0: "priority tag"}))
}

var (
	ethernet    = newCarrier("eth", "Ethernet", nil, "eth.type", "eth.len")
	customerTag = newCarrier("vlan", "802.1Q tag", tagControl("vlan"), "vlan.etype", "vlan.len")
	serviceTag  = newCarrier("ieee8021ad", "802.1ad service tag", tagControl("ieee8021ad"), "ieee8021ah.etype", "ieee8021ah.len")

	ethDestination = address("eth.dst", "Destination")
	ethSource      = address("eth.src", "Source")
	ethPadding     = octets("eth.padding", "Padding", 0)
	ethTrailer     = octets("eth.trailer", "Trailer", 0)
	tagTrailer     = octets("vlan.trailer", "Trailer", 0)
	ethFCS         = hex("eth.fcs", "Frame check sequence", fcsLength)
	ethFCSStatus   = decimal("eth.fcs.status", "Status", 0).named(map[uint64]string{0: "bad", 1: "good"})
	payload        = octets("data.data", "Data", 0)

	llcGroup       = group("llc", "Logical link control")
	llcDSAP        = hex("llc.dsap", "DSAP", 1).named(sapNames)
	llcSSAP        = hex("llc.ssap", "SSAP", 1).named(sapNames)
	llcControl     = hex("llc.control", "Control", 1).wide(4).named(map[uint64]string{decode.ControlUI: "unnumbered information"})
	llcLongControl = hex("llc.control", "Control", 2)
	snapOUI        = decimal("llc.oui", "Organisation", 3).named(map[uint64]string{uint64(decode.OUICisco): "Cisco"})
	snapType       = hex("llc.type", "Type", 2).named(etherTypeNames)
	snapProtocol   = hex("llc.pid", "Protocol", 2)
)

// snapProtocols are by organisation, for those to whose protocols Wireshark gives a field of their own.
var snapProtocols = map[decode.OUI]*Field{
	0: snapType, 0x0000f8: snapType,
	decode.OUICisco: hex("llc.cisco_pid", "Protocol", 2).named(ciscoNames),
	0x000081:        hex("llc.nortel_pid", "Protocol", 2),
	0x00e02b:        hex("llc.extreme_pid", "Protocol", 2),
	0x00e052:        hex("llc.foundry_pid", "Protocol", 2),
	0x080007:        hex("llc.apple_atalk_pid", "Protocol", 2),
}

func (t *Tree) dissectEthernet() {
	data, envelope := t.Record.Data, t.Record.Envelope
	c := cursor{tree: t, data: data}
	if t.endsInUndeclaredFCS() {
		c.data = data[:len(data)-fcsLength]
	}
	frame := c.data
	c.ethernetHeader(envelope != nil && envelope.MadeHeader)
	c.data = frame[:min(len(frame), len(data)-len(t.Trailer))]
	if t.HasLLC && !t.isRawIPX() {
		t.dissectLLC(&c)
	}
	if t.IsBPDU() {
		t.dissectBPDU(&c)
	}
	c.takeRest(payload)
	c.data = frame
	c.takeRest(t.trailerField(frame[c.at:]))
	if c.data = data; c.left() > 0 {
		c.take(ethFCS)
		t.fact(ethFCSStatus, 1)
	} else if t.Record.FCS != capture.FCSAbsent && envelope != nil {
		t.dissectDeclaredFCS()
	}
}

// endsInUndeclaredFCS goes by the checksum, which four octets match by chance once in four billion frames.
func (t *Tree) endsInUndeclaredFCS() bool {
	data := t.Record.Data
	end := len(data) - fcsLength
	hasRoom := len(t.Trailer) >= fcsLength || !t.HasLLC && len(t.Payload) >= fcsLength
	return hasRoom && t.IsEthernet() && t.lost() == 0 && crc32.ChecksumIEEE(data[:end]) == binary.LittleEndian.Uint32(data[end:])
}

func (t *Tree) dissectDeclaredFCS() {
	start, found := t.frameOffset()
	c := cursor{tree: t, data: t.Record.Envelope.Packet, at: start + len(t.Record.Data), outer: true}
	if found && c.left() >= fcsLength {
		c.take(ethFCS)
		if t.Record.FCS == capture.FCSGood {
			t.fact(ethFCSStatus, 1)
		} else {
			t.fact(ethFCSStatus, 0)
		}
	}
}

// trailerField tells padding, which is zeros up to the least length of a frame, from anything else.
func (t *Tree) trailerField(trailer []byte) *Field {
	const leastFrame = 60
	if len(t.Tags) > 0 {
		return tagTrailer
	}
	for _, octet := range trailer {
		if octet != 0 {
			return ethTrailer
		}
	}
	if len(t.Record.Data)-len(t.Trailer)+len(trailer) != leastFrame {
		return ethTrailer
	}
	return ethPadding
}

// ethernetHeader reads the addresses, the tags and the type. Of a header that was made, it shows only the tags.
func (c *cursor) ethernetHeader(made bool) {
	var kind decode.EtherType
	if made {
		kind, c.at = decode.Header(c.data).EtherType(), decode.HeaderLength
	} else {
		whole := c.open(ethernet.group)
		c.takeAll(ethDestination, ethSource)
		kind = c.typeOrLength(ethernet)
		c.close(whole)
	}
	for tags := 0; kind.IsTag() && tags < decode.MaxTags && c.left() >= 4; tags++ {
		tag := customerTag
		if kind == decode.EtherTypeServiceVLAN {
			tag = serviceTag
		}
		whole := c.open(tag.group)
		c.take(tag.control)
		kind = c.typeOrLength(tag)
		c.close(whole)
	}
}

func (c *cursor) typeOrLength(in carrier) decode.EtherType {
	field := in.kind
	if c.left() >= 2 {
		if kind := decode.EtherType(binary.BigEndian.Uint16(c.data[c.at:])); kind.IsLength() && kind != 0 {
			field = in.length
		}
	}
	return decode.EtherType(c.take(field))
}

func (t *Tree) dissectLLC(c *cursor) {
	whole := c.open(llcGroup)
	defer c.close(whole)
	c.takeAll(llcDSAP, llcSSAP)
	if t.LLC.Length() == 3 {
		c.take(llcControl)
	} else {
		c.take(llcLongControl)
		t.Nodes[len(t.Nodes)-1].Value = uint64(t.LLC.Control) // Its low octet comes first.
	}
	if t.HasSNAP {
		c.takeAll(snapOUI, cmp.Or(snapProtocols[t.SNAP.OUI], snapProtocol))
	}
}
