package dissect

import (
	"encoding/binary"

	"bridgescope/decode"
)

func bridgeID(name, label string) *Field {
	return define(name, label, KindBridgeID, 8).of(
		decimal(name+".prio", "Priority", 2).bits(0xf000).unshifted(),
		decimal(name+".ext", "System ID extension", 2).bits(0x0fff),
		mac(name+".hw", "Address").from(2))
}

func timer(name, label string) *Field { return define(name, label, KindTimer, 2) }

func bpduFlag(name, label string, bit decode.Flags) *Field {
	return flag("stp.flags."+name, label, uint64(bit))
}

// rapidFlags defines the flags of an RST BPDU or of an MSTI record, which differ in two meanings.
func rapidFlags(name, topBit, roleZero string) *Field {
	return hex(name, "Flags", 1).of(
		bpduFlag("tcack", topBit, decode.FlagTopologyChangeAck),
		bpduFlag("agreement", "Agreement", decode.FlagAgreement),
		bpduFlag("forwarding", "Forwarding", decode.FlagForwarding),
		bpduFlag("learning", "Learning", decode.FlagLearning),
		decimal("stp.flags.port_role", "Port role", 1).bits(0x0c).means(func(role uint64) string {
			if decode.Role(role) == decode.RoleUnknown {
				return roleZero
			}
			return decode.Role(role).String()
		}),
		bpduFlag("proposal", "Proposal", decode.FlagProposal),
		bpduFlag("tc", "Topology change", decode.FlagTopologyChange))
}

var (
	bpduGroup    = group("stp", "Spanning tree BPDU")
	bpduProtocol = hex("stp.protocol", "Protocol identifier", 2)
	bpduVersion  = decimal("stp.version", "Version", 1).named(map[uint64]string{0: "STP", 2: "RSTP", 3: "MSTP", 4: "SPB"})
	bpduType     = hex("stp.type", "Type", 1).named(map[uint64]string{0: "configuration", 2: "RST or MST", 0x80: "topology change notification"})
	configFlags  = hex("stp.flags", "Flags", 1).of(
		bpduFlag("tcack", "Topology change acknowledgement", decode.FlagTopologyChangeAck),
		bpduFlag("tc", "Topology change", decode.FlagTopologyChange))
	rstFlags       = rapidFlags("stp.flags", "Topology change acknowledgement", "unknown")
	rootID         = bridgeID("stp.root", "Root")
	rootCost       = decimal("stp.root.cost", "Root path cost", 4)
	senderID       = bridgeID("stp.bridge", "Bridge")
	portID         = hex("stp.port", "Port", 2)
	messageAge     = timer("stp.msg_age", "Message age")
	maxAge         = timer("stp.max_age", "Max age")
	helloTime      = timer("stp.hello", "Hello time")
	forwardDelay   = timer("stp.forward", "Forward delay")
	version1Length = decimal("stp.version_1_length", "Version 1 length", 1)
	bpduRest       = octets("bridgescope.bpdu_rest", "Further octets", 0)

	pvstPadding = octets("bridgescope.pvst_padding", "Padding", 1)
	pvstGroup   = group("stp.pvst", "PVST+ field")
	pvstType    = hex("stp.pvst.tlvtype", "Type", 2)
	pvstLength  = decimal("stp.pvst.tlvlen", "Length", 2)
	pvstVLAN    = decimal("stp.pvst.origvlan", "Originating VLAN", 2)
	pvstValue   = octets("stp.pvst.tlvval", "Value", 0)
)

// dissectBPDU divides a BPDU as Wireshark does, which for a malformed one may be
// further than [decode.BPDU] goes.
func (t *Tree) dissectBPDU(c *cursor) {
	b, length := &t.BPDU, t.BPDU.Length
	if length += t.lost(); t.EtherType.IsLength() {
		length = min(length, b.Length+b.Missing)
	}
	isMST := b.Type == decode.TypeRST && b.Version >= decode.VersionMSTP && b.Version1Length == 0 && length >= decode.MSTLength
	flags, cost, bridge := configFlags, rootCost, senderID
	if b.Type == decode.TypeRST {
		flags = rstFlags
	}
	if isMST {
		cost, bridge = externalCost, regionalRootID
	}
	whole := c.open(bpduGroup)
	defer c.close(whole)
	defer c.takeRest(bpduRest)
	if c.takeAll(bpduProtocol, bpduVersion, bpduType); !hasVector(b.Type) {
		return
	}
	c.takeAll(flags, rootID, cost, bridge, portID, messageAge, maxAge, helloTime, forwardDelay)
	if b.Type == decode.TypeRST {
		c.take(version1Length)
	} else if b.PVST {
		c.take(pvstPadding)
	}
	if isMST {
		c.mstPart(b.Version)
	} else if b.PVST {
		c.pvstFields()
	}
}

func (c *cursor) pvstFields() {
	const headerLength, typeVLAN = 4, 0
	for !c.ended && c.left() >= headerLength {
		length := int(binary.BigEndian.Uint16(c.data[c.at+2:]))
		if headerLength+length > c.left() {
			return
		}
		whole := c.open(pvstGroup)
		kind := c.take(pvstType)
		if c.take(pvstLength); kind == typeVLAN && length == pvstVLAN.size {
			c.take(pvstVLAN)
		} else if length > 0 {
			c.takeSized(pvstValue, length)
		}
		c.close(whole)
	}
}
