package unwrap

import "bridgescope/decode"

// The EtherTypes, and GRE protocol types, that can lead to another frame.
const (
	typeIPv4          = 0x0800
	typeIPv6          = 0x86dd
	typeBridged       = 0x6558
	typeMPLS          = 0x8847
	typeMPLSMulticast = 0x8848
	typePBB           = 0x88e7
	typeTRILL         = 0x22f3
	typePPPoE         = 0x8864
	typeMACsec        = 0x88e5
	typeVNTag         = 0x8926
	typeETag          = 0x893f
	typeCiscoMetadata = 0x8909
	typeFabricPath    = 0x8903
	typeHSR           = 0x892f
	typeRedundancy    = 0xf1c1
	typeNSH           = 0x894f
)

const (
	snapLength = 8
	islLength  = 26
)

// IsPlain is a quick test for most of the Ethernet frames that Unwrap would return as they are.
func IsPlain(frame []byte) bool {
	plain, _ := Glance(frame)
	return plain
}

// Glance is IsPlain that also says whether a plain frame is in 802.3 form, as BPDUs are.
func Glance(frame []byte) (plain, hasLength bool) {
	const typeARP = 0x0806
	if len(frame) < decode.HeaderLength {
		return false, false
	}
	kind, payload := decode.EtherType(be.Uint16(frame[12:])), frame[decode.HeaderLength:]
	if kind == decode.EtherTypeVLAN && len(payload) >= 4 {
		kind, payload = decode.EtherType(be.Uint16(payload[2:])), payload[4:]
	}
	switch {
	case kind == typeIPv4:
		return len(payload) >= 24 && payload[0] == 0x45 && !mayTunnel(payload[9], payload[20:24]), false
	case kind == typeIPv6:
		return len(payload) >= 44 && !isIPv6Extension(payload[6]) && !mayTunnel(payload[6], payload[40:44]), false
	case kind.IsLength():
		return !isISL(frame) && !isBridgedSNAP(payload), true
	}
	return kind == typeARP, false
}

func isISL(frame []byte) bool {
	return len(frame) >= decode.HeaderLength && (frame[0] == 0x01 || frame[0] == 0x03 || frame[0] == 0x0c) &&
		string(frame[1:5]) == "\x00\x0c\x00\x00" && decode.Header(frame).EtherType().IsLength()
}

func (u *Unwrapper) ethernet(frame []byte) bool {
	if len(frame) < decode.HeaderLength {
		// A runt is still the frame, unless it is only the end of another.
		u.Frame = frame
		return len(u.Layers) == 0
	}
	if IsPlain(frame) || !u.attempt(func() bool { return u.lookInside(frame) }) {
		u.Frame = frame
	}
	return true
}

func (u *Unwrapper) lookInside(frame []byte) bool {
	if isISL(frame) {
		return u.isl(frame)
	}
	kind, payload := decode.Header(frame).Payload()
	if !u.enter(Ethernet, frame, decode.HeaderLength) {
		return false
	}
	if kind.IsLength() {
		return isBridgedSNAP(payload) && u.llc(u.limit(payload, int(kind)))
	}
	return u.shim(addresses{frame[:6], frame[6:12]}, kind, payload) || u.etherType(kind, payload)
}

// etherType looks for a frame within the payload of another.
func (u *Unwrapper) etherType(kind decode.EtherType, payload []byte) bool {
	switch kind {
	case typeIPv4, typeIPv6:
		return u.ip(payload)
	case typeBridged:
		return u.ethernet(payload)
	case typeMPLS, typeMPLSMulticast:
		return u.mpls(payload)
	case typePBB:
		if !u.enter("ieee8021ah", payload, 4) {
			return false
		}
		u.identify(be.Uint32(payload) & 0xffffff)
		return u.ethernet(payload[4:])
	case typeTRILL:
		if len(payload) < 2 {
			return false
		}
		length := 6 + 4*int(be.Uint16(payload)>>6&0x1f)
		return u.enter("trill", payload, length) && u.ethernet(payload[length:])
	case typeNSH:
		const nextEthernet = 3
		if len(payload) < 8 || payload[3] != nextEthernet {
			return false
		}
		length := max(8, 4*int(payload[1]&0x3f))
		return u.enter("nsh", payload, length) && u.ethernet(payload[length:])
	case typeFabricPath:
		return u.enter("cfp", payload, 2) && u.ethernet(u.findFCS(payload[2:]))
	case typePPPoE:
		return u.enter("pppoes", payload, 6) && u.ppp(u.limit(payload[6:], int(be.Uint16(payload[4:]))))
	}
	return false
}

// shim takes out a header that sits between the addresses and the frame's own type field.
func (u *Unwrapper) shim(ends addresses, kind decode.EtherType, payload []byte) bool {
	var name string
	var length, trailer int
	switch {
	case kind == typeVNTag:
		name, length = "vntag", 4
	case kind == typeHSR:
		name, length = "hsr", 4
	case kind == typeRedundancy:
		name, length = "ieee8021cb", 4
	case kind == typeETag:
		name, length = "etag", 6
	case kind == typeCiscoMetadata:
		name, length = "cmd", 6
	case kind == typeMACsec && len(payload) > 0 && payload[0]&0x0c == 0: // Signed, and not encrypted.
		name, length, trailer = "macsec", 6+int(payload[0]&0x20)/4, 16
	default:
		return false
	}
	return u.enter(name, payload, length+2+trailer) &&
		u.makeFrame(ends, decode.EtherType(be.Uint16(payload[length:])), u.dropEnd(payload[length+2:], trailer))
}

// isl reads Cisco's trunk header, which takes the place of an Ethernet header.
func (u *Unwrapper) isl(frame []byte) bool {
	const carriesEthernet = 0
	if frame[5]>>4 != carriesEthernet || !u.enter(ISL, frame, islLength+decode.HeaderLength) {
		return false
	}
	u.identify(uint32(be.Uint16(frame[20:]) >> 1))
	inner := frame[islLength:]
	// The length counts from octet 14 and leaves out ISL's own FCS. Some switches send 0.
	if length := int(be.Uint16(frame[12:])) - (islLength - decode.HeaderLength); length >= decode.HeaderLength {
		inner = u.limit(inner, length)
	}
	// The inner FCS is there by the specification, but captures often lack it.
	return u.ethernet(u.findFCS(inner))
}

// isBridgedSNAP reports whether llc starts the IEEE's encapsulation of a frame of another LAN.
func isBridgedSNAP(llc []byte) bool {
	return len(llc) >= snapLength && llc[5] == 0xc2 && string(llc[:5]) == "\xaa\xaa\x03\x00\x80"
}

// llc looks for a frame or a BPDU behind an LLC header on a link that is no LAN.
func (u *Unwrapper) llc(data []byte) bool {
	if _, isBPDU := usualDestination(data); isBPDU {
		return u.makeLLC(addresses{}, data)
	}
	return len(data) >= 3 && string(data[:3]) == "\xaa\xaa\x03" && u.enter("llc", data, snapLength) && u.snap(data[3:])
}

// snap reads an OUI and a protocol, as RFC 2684 and RFC 2427 use them.
func (u *Unwrapper) snap(data []byte) bool {
	const withFCS, withoutFCS, bpdu = 0x01, 0x07, 0x0e
	if len(data) < 7 {
		return false
	}
	oui, protocol := be.Uint32(data)>>8, be.Uint16(data[3:])
	switch {
	case oui == 0:
		return u.etherType(decode.EtherType(protocol), data[5:])
	case oui == uint32(decode.OUICisco) && protocol == decode.PIDPVST:
		u.madeLLC = append(append(u.madeLLC[:0], "\xaa\xaa\x03"...), data...)
		return u.makeLLC(addresses{}, u.madeLLC)
	case oui != 0x0080c2:
		return false
	case protocol == bpdu:
		return u.bareBPDU(data[5:])
	}
	// ATM pads by two octets here, and Frame Relay does not.
	frame := data[7:]
	if u.Layers[len(u.Layers)-1].Name == frameRelay {
		frame = data[5:]
	}
	if protocol == withFCS {
		frame = u.checkFCS(frame)
	}
	return (protocol == withFCS || protocol == withoutFCS) && u.ethernet(frame)
}

func (u *Unwrapper) mpls(data []byte) bool {
	for bottom := false; !bottom; data = data[4:] {
		if !u.enter("mpls", data, 4) {
			return false
		}
		u.identify(be.Uint32(data) >> 12)
		bottom = data[2]&1 != 0
	}
	if len(data) < 4+decode.HeaderLength {
		return false
	}
	// Nothing says what follows the labels. A pseudowire's control word starts with
	// four zero bits, but so do the addresses of BPDUs in a pseudowire that has none.
	switch first := decode.MAC(data); {
	case first == decode.BridgeGroupAddress(), first == decode.PVSTAddress():
		return u.ethernet(data)
	case data[0]>>4 == 4, data[0]>>4 == 6:
		return u.ip(data)
	case data[0] == 0 && data[1]&0xc0 == 0 && isLikelyFrame(data[4:]):
		return u.ethernet(data[4:])
	}
	return data[0]>>4 != 1 && isLikelyFrame(data) && u.ethernet(data)
}

// isLikelyFrame guesses whether data, which nothing labels, are an Ethernet frame.
func isLikelyFrame(data []byte) bool {
	kind, payload := decode.Header(data).Payload()
	if decode.Header(data).Source().IsGroup() || len(payload) < 3 {
		return false
	}
	if kind.IsLength() {
		return payload[0] == payload[1] && payload[0] != 0 && payload[2] == decode.ControlUI
	}
	return kind == typeIPv4 || kind == typeIPv6 || kind == 0x0806 || kind>>8 == 0x88
}
