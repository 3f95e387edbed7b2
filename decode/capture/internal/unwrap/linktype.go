package unwrap

import (
	"bytes"
	"strconv"

	"bridgescope/decode"
)

// LinkEthernet is the link type of Ethernet.
const LinkEthernet = 1

type reader func(*Unwrapper, []byte) bool

type linkType struct {
	name string
	// read is nil if the link type is only named.
	read reader
}

// linkTypes are by their number in the registry of LINKTYPE_ values.
var linkTypes = [...]linkType{
	0:   {"BSD loopback", (*Unwrapper).loopback},
	1:   {"Ethernet", (*Unwrapper).ethernet},
	6:   {"Token Ring", (*Unwrapper).tokenRing},
	9:   {"PPP", (*Unwrapper).ppp},
	10:  {"FDDI", (*Unwrapper).fddi},
	11:  {"ATM RFC 1483", (*Unwrapper).atm},
	12:  {"raw IP", (*Unwrapper).ip},
	50:  {"PPP in HDLC", (*Unwrapper).ppp},
	100: {"ATM RFC 1483", (*Unwrapper).atm},
	101: {"raw IP", (*Unwrapper).ip},
	104: {"Cisco HDLC", (*Unwrapper).ciscoHDLC},
	105: {"802.11", (*Unwrapper).wlan},
	106: {"Linux ATM", (*Unwrapper).atm},
	107: {"Frame Relay", (*Unwrapper).frameRelay},
	108: {"OpenBSD loopback", (*Unwrapper).loopback},
	112: {"Cisco HDLC", (*Unwrapper).ciscoHDLC},
	113: {"Linux cooked v1", (*Unwrapper).cooked},
	119: {"802.11 with Prism header", (*Unwrapper).prism},
	123: {"SunATM", (*Unwrapper).sunATM},
	127: {"802.11 with radiotap header", (*Unwrapper).radiotap},
	128: {"TZSP", (*Unwrapper).tzsp},
	163: {"802.11 with AVS header", (*Unwrapper).prism},
	178: {"Juniper Ethernet", (*Unwrapper).juniper},
	187: {name: "Bluetooth HCI"},
	189: {name: "USB"},
	192: {"PPI", (*Unwrapper).ppi},
	195: {name: "802.15.4"},
	197: {"ERF", (*Unwrapper).erf},
	201: {name: "Bluetooth HCI"},
	204: {"PPP with direction", (*Unwrapper).directedPPP},
	220: {name: "USB"},
	227: {name: "CAN"},
	228: {"raw IPv4", (*Unwrapper).ip},
	229: {"raw IPv6", (*Unwrapper).ip},
	239: {name: "NFLOG"},
	240: {"netANALYZER", (*Unwrapper).netAnalyzer},
	249: {name: "USB"},
	252: {name: "Wireshark exported PDU"},
	253: {name: "netlink"},
	274: {"Ethernet with preamble", (*Unwrapper).preamble},
	276: {"Linux cooked v2", (*Unwrapper).cookedV2},
	281: {"Ethernet with a Broadcom tag", switchTag("brcm-tag", 4)},
	282: {"Ethernet after a Broadcom tag", (*Unwrapper).leadingSwitchTag},
	284: {"Ethernet with a Marvell DSA tag", switchTag(marvell, 4)},
	285: {"Ethernet with a Marvell EDSA tag", switchTag(marvell, 8)},
}

func linkReader(number uint16) reader {
	if int(number) >= len(linkTypes) {
		return nil
	}
	return linkTypes[number].read
}

// Supports reports whether packets of a link type are searched for a frame.
func Supports(number uint16) bool { return linkReader(number) != nil }

// LinkTypeName returns a link type's number, and its name if it is a common one.
func LinkTypeName(number uint16) string {
	text := strconv.Itoa(int(number))
	if int(number) < len(linkTypes) && linkTypes[number].name != "" {
		return text + " (" + linkTypes[number].name + ")"
	}
	return text
}

func (u *Unwrapper) loopback(data []byte) bool { return u.enter("null", data, 4) && u.ip(data[4:]) }

func (u *Unwrapper) netAnalyzer(data []byte) bool {
	return u.enter("netanalyzer", data, 4) && u.ethernet(u.checkFCS(data[4:]))
}

// preamble reads an 802.3br packet that holds a whole frame.
func (u *Unwrapper) preamble(data []byte) bool {
	const startOfFrame = "\xd5"
	frame, whole := bytes.CutPrefix(bytes.TrimLeft(data, "\x55"), []byte(startOfFrame))
	return whole && u.enter("fpp", data, 0) && u.ethernet(u.checkFCS(frame))
}

func (u *Unwrapper) juniper(data []byte) bool {
	const magic, hasExtensions, noLayer2 = "MGC", 0x80, 0x02
	if !u.enter("juniper", data, 6) || string(data[:3]) != magic || data[3]&noLayer2 != 0 {
		return false
	}
	u.Direction = outbound - data[3]&1
	length := 4
	if data[3]&hasExtensions != 0 {
		length = 6 + int(be.Uint16(data[4:]))
	}
	return len(data) > length && u.ethernet(data[length:])
}

// lan reads the LLC of a LAN other than Ethernet. Only a BPDU, or a frame in a tunnel, is
// taken from it: its own stations are not those of an Ethernet link.
func (u *Unwrapper) lan(ends addresses, llc []byte) bool {
	if _, isBPDU := usualDestination(llc); isBPDU {
		return u.makeLLC(ends, llc)
	}
	if len(llc) > snapLength+4 && string(llc[:snapLength]) == "\xaa\xaa\x03\x00\x00\x00\x81\x00" {
		u.makeFrame(ends, decode.EtherTypeVLAN, llc[snapLength:])
		return decode.Header(u.Frame).MayBeBPDU()
	}
	return u.llc(llc)
}

func (u *Unwrapper) fddi(data []byte) bool {
	const formatMask, asynchronousLLC = 0xf0, 0x50
	return u.enter("fddi", data, 13) && data[0]&formatMask == asynchronousLLC && u.lan(addresses{data[1:7], data[7:13]}, data[13:])
}

func (u *Unwrapper) tokenRing(data []byte) bool {
	const typeLLC, sourceRouted = 1, 0x80
	if !u.enter("tr", data, 15) || data[1]>>6 != typeLLC {
		return false
	}
	length := 14
	if data[8]&sourceRouted != 0 {
		length += int(data[14] & 0x1f)
	}
	return len(data) > length && u.lan(addresses{data[2:8], data[8:14]}, data[length:])
}
