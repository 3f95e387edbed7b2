package unwrap

import "bridgescope/decode"

const (
	protocolIPv4     = 4
	protocolUDP      = 17
	protocolIPv6     = 41
	protocolGRE      = 47
	protocolEtherIP  = 97
	protocolMPLS     = 137
	protocolEthernet = 143

	portVXLAN    = 4789
	portVXLANGPE = 4790
	// portLinuxVXLAN is what Linux uses unless it is told otherwise.
	portLinuxVXLAN = 8472
	portGRE        = 4754
	portGENEVE     = 6081
	portMPLS       = 6635
	portTZSP       = 37008
)

// mayTunnel reports whether an IP payload of at least four octets is worth a closer look.
func mayTunnel(protocol uint8, payload []byte) bool {
	switch protocol {
	case protocolUDP:
		return isTunnelPort(be.Uint16(payload[2:])) || isTunnelPort(be.Uint16(payload))
	case protocolIPv4, protocolIPv6, protocolGRE, protocolEtherIP, protocolMPLS, protocolEthernet:
		return true
	}
	return false
}

func isTunnelPort(port uint16) bool {
	switch port {
	case portVXLAN, portVXLANGPE, portLinuxVXLAN, portGRE, portGENEVE, portMPLS, portTZSP:
		return true
	}
	return false
}

// isIPv6Extension is true of the hop-by-hop, routing and destination headers.
func isIPv6Extension(protocol uint8) bool { return protocol == 0 || protocol == 43 || protocol == 60 }

func (u *Unwrapper) ip(packet []byte) bool {
	if len(packet) < 20 {
		return false
	}
	if packet[0]>>4 == 6 {
		return u.ipv6(packet)
	}
	const moreFragments, fragmentOffset = 0x2000, 0x1fff
	header, total, fragment := 4*int(packet[0]&0xf), int(be.Uint16(packet[2:])), be.Uint16(packet[6:])
	if packet[0]>>4 != 4 || header < 20 || fragment&fragmentOffset != 0 || !u.enter("ip", packet, header) {
		return false
	}
	// Cards that segment leave the length 0.
	if total >= header {
		packet = u.limit(packet, total)
	}
	if fragment&moreFragments != 0 {
		// The first fragment has the headers, which is enough to learn from; the end of the frame is lost.
		u.Lost = max(u.Lost, 2*fcsLength)
	}
	return u.ipPayload(packet[9], packet[header:])
}

func (u *Unwrapper) ipv6(packet []byte) bool {
	if !u.enter("ipv6", packet, 40) {
		return false
	}
	protocol, payload := packet[6], packet[40:]
	if length := int(be.Uint16(packet[4:])); length > 0 {
		payload = u.limit(payload, length)
	}
	for isIPv6Extension(protocol) {
		if len(payload) < 2 || len(payload) < 8+8*int(payload[1]) {
			return false
		}
		protocol, payload = payload[0], payload[8+8*int(payload[1]):]
	}
	return u.ipPayload(protocol, payload)
}

func (u *Unwrapper) ipPayload(protocol uint8, payload []byte) bool {
	switch protocol {
	case protocolIPv4, protocolIPv6:
		return u.ip(payload)
	case protocolUDP:
		return u.udp(payload)
	case protocolGRE:
		return u.gre(payload)
	case protocolEtherIP:
		return u.enter("etherip", payload, 2) && u.ethernet(payload[2:])
	case protocolMPLS:
		return u.mpls(payload)
	case protocolEthernet:
		return u.ethernet(payload)
	}
	return false
}

func (u *Unwrapper) udp(datagram []byte) bool {
	if !u.enter("udp", datagram, 8) {
		return false
	}
	port, payload := be.Uint16(datagram[2:]), datagram[8:]
	if source := be.Uint16(datagram); !isTunnelPort(port) && (source == portVXLAN || source == portTZSP) && port >= 1024 {
		port = source
	}
	switch port {
	case portVXLAN, portLinuxVXLAN, portVXLANGPE:
		return u.vxlan(payload, port == portVXLANGPE)
	case portGENEVE:
		return u.geneve(payload)
	case portGRE:
		return u.gre(payload)
	case portMPLS:
		return u.mpls(payload)
	case portTZSP:
		return u.tzsp(payload)
	}
	return false
}

func (u *Unwrapper) vxlan(data []byte, namesPayload bool) bool {
	const validVNI, nextEthernet = 0x08, 3
	if !u.enter("vxlan", data, 8) || data[0]&validVNI == 0 || namesPayload && data[3] != nextEthernet {
		return false
	}
	u.identify(be.Uint32(data[4:]) >> 8)
	return u.ethernet(data[8:])
}

func (u *Unwrapper) geneve(data []byte) bool {
	if len(data) < 8 || data[0]>>6 != 0 {
		return false
	}
	length := 8 + 4*int(data[0])
	if !u.enter("geneve", data, length) {
		return false
	}
	u.identify(be.Uint32(data[4:]) >> 8)
	return u.etherType(decode.EtherType(be.Uint16(data[2:])), data[length:])
}

func (u *Unwrapper) tzsp(data []byte) bool {
	const version, lastPacketType, carriesEthernet, tagPadding, tagEnd = 1, 1, 1, 0, 1
	if !u.enter(TZSP, data, 5) || data[0] != version || data[1] > lastPacketType || be.Uint16(data[2:]) != carriesEthernet {
		return false
	}
	for at := 4; at+1 < len(data); at++ {
		switch data[at] {
		case tagEnd:
			return u.ethernet(data[at+1:])
		case tagPadding:
		default:
			at += 1 + int(data[at+1])
		}
	}
	return false
}
