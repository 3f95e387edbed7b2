package unwrap

import "bridgescope/decode"

const (
	frameRelay = "fr"
	// typeCiscoBPDU stands where an EtherType would in Cisco's HDLC and Frame Relay.
	typeCiscoBPDU = 0x4242
)

func (u *Unwrapper) directedPPP(data []byte) bool {
	if len(data) == 0 {
		return false
	}
	u.Direction = inbound + min(data[0], 1)
	return u.ppp(data[1:])
}

func (u *Unwrapper) ppp(data []byte) bool {
	const ipv4, bridged, llc, ipv6, bpdu, mpls = 0x21, 0x31, 0x4b, 0x57, 0x201, 0x281
	if len(data) > 0 && (data[0] == 0x0f || data[0] == 0x8f) {
		return u.ciscoHDLC(data)
	}
	if !u.enter("ppp", data, 4) {
		return false
	}
	if data[0] == 0xff {
		data = data[2:]
	}
	protocol, payload := be.Uint16(data), data[2:]
	if data[0]&1 != 0 { // The protocol field is compressed.
		protocol, payload = uint16(data[0]), data[1:]
	}
	switch protocol {
	case ipv4, ipv6:
		return u.ip(payload)
	case bridged:
		return u.bcp(payload)
	case llc:
		return u.llc(payload)
	case bpdu:
		return u.bareBPDU(payload)
	case mpls:
		return u.mpls(payload)
	}
	return false
}

// bcp reads a bridged frame of RFC 3518.
func (u *Unwrapper) bcp(data []byte) bool {
	const hasFCS, padding, macEthernet = 0x80, 0x0f, 1
	if !u.enter("bcp_bpdu", data, 2) || data[1] != macEthernet {
		return false
	}
	frame := u.dropEnd(data[2:], int(data[0]&padding))
	if data[0]&hasFCS != 0 {
		frame = u.checkFCS(frame)
	}
	return u.ethernet(frame)
}

func (u *Unwrapper) ciscoHDLC(data []byte) bool {
	return u.enter("chdlc", data, 4) && u.ciscoPayload(data[2:])
}

func (u *Unwrapper) ciscoPayload(data []byte) bool {
	kind := decode.EtherType(be.Uint16(data))
	if kind == typeCiscoBPDU {
		return u.bareBPDU(data[2:])
	}
	return u.etherType(kind, data[2:])
}

// frameRelay reads both RFC 2427 and Cisco's own encapsulation.
func (u *Unwrapper) frameRelay(data []byte) bool {
	const nlpidSNAP, nlpidIPv4, nlpidIPv6, nlpidPPP = 0x80, 0xcc, 0x8e, 0xcf
	length := 2
	for length < 4 && length < len(data) && data[length-1]&1 == 0 {
		length++
	}
	if !u.enter(frameRelay, data, length+3) {
		return false
	}
	u.identify(uint32(data[0]>>2)<<4 | uint32(data[1]>>4))
	if data[length] != decode.ControlUI {
		return u.ciscoPayload(data[length:])
	}
	if data = data[length+1:]; data[0] == 0 {
		data = data[1:]
	}
	switch data[0] {
	case nlpidSNAP:
		return u.snap(data[1:])
	case nlpidIPv4, nlpidIPv6:
		return u.ip(data[1:])
	case nlpidPPP:
		return u.ppp(data[1:])
	}
	return false
}

func (u *Unwrapper) atm(data []byte) bool { return u.enter("atm", data, 0) && u.llc(data) }

func (u *Unwrapper) sunATM(data []byte) bool {
	const trafficType, lane, llc, laneControl = 0x0f, 1, 2, 0xff00
	if !u.enter("atm", data, 6) {
		return false
	}
	if data[0]&trafficType == lane {
		return be.Uint16(data[4:]) != laneControl && u.ethernet(data[6:])
	}
	return data[0]&trafficType == llc && u.llc(data[4:])
}
