package unwrap

import "bridgescope/decode"

// cookedHeader is what both versions of Linux's header say.
type cookedHeader struct {
	packetType, hardware, protocol uint16
	addressLength                  int
	address                        []byte
}

func (u *Unwrapper) cooked(data []byte) bool {
	return u.enter(Cooked, data, 16) && u.cookedPayload(cookedHeader{
		packetType: be.Uint16(data), hardware: be.Uint16(data[2:]), protocol: be.Uint16(data[14:]),
		addressLength: int(be.Uint16(data[4:])), address: data[6:12],
	}, data[16:])
}

func (u *Unwrapper) cookedV2(data []byte) bool {
	if !u.enter(Cooked, data, 20) {
		return false
	}
	u.CookedIndex = be.Uint32(data[4:])
	u.identify(u.CookedIndex)
	return u.cookedPayload(cookedHeader{
		packetType: uint16(data[10]), hardware: be.Uint16(data[8:]), protocol: be.Uint16(data),
		addressLength: int(data[11]), address: data[12:18],
	}, data[20:])
}

func (u *Unwrapper) cookedPayload(header cookedHeader, payload []byte) bool {
	const (
		broadcast, sent                                = 1, 4
		hardwareLoopback, hardwareGRE, hardwareNetlink = 772, 778, 824
		protocolEthernet, protocolLLC                  = 3, 4
	)
	if header.hardware == hardwareNetlink {
		return false
	}
	if u.Direction = inbound; header.packetType == sent {
		u.Direction = outbound
	}
	var ends addresses
	if header.addressLength == len(decode.MAC{}) && header.hardware != hardwareLoopback {
		ends.source = header.address
	}
	if header.packetType == broadcast {
		ends.destination = []byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}
	}
	kind := decode.EtherType(header.protocol)
	switch {
	case kind == protocolEthernet:
		return u.ethernet(payload)
	case kind == protocolLLC:
		return u.makeLLC(ends, payload)
	case header.hardware == hardwareGRE && kind == typeERSPAN:
		return u.erspan(payload)
	case kind == decode.EtherTypeVLAN && len(payload) > 4 && be.Uint16(payload[2:]) == protocolLLC:
		// libpcap puts back the tag that the kernel took off, before Linux's number for LLC.
		u.makeFrame(ends, kind, payload)
		be.PutUint16(u.made[decode.HeaderLength+2:], uint16(llcType(len(payload)-4+u.Lost)))
		return true
	case kind.IsLength():
		// A program that sends an 802.3 frame through a raw socket leaves its length here.
		_, isBPDU := usualDestination(payload)
		return isBPDU && u.makeFrame(ends, kind, payload)
	case u.attempt(func() bool { return u.tagged(kind, payload) }):
		return true
	}
	return ends.source != nil && u.makeFrame(ends, kind, payload)
}

// tagged is etherType for a payload that may start with VLAN tags.
func (u *Unwrapper) tagged(kind decode.EtherType, payload []byte) bool {
	for kind.IsTag() && len(payload) >= 4 {
		kind, payload = decode.EtherType(be.Uint16(payload[2:])), payload[4:]
	}
	return u.etherType(kind, payload)
}
