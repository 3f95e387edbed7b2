package unwrap

import "encoding/binary"

var le = binary.LittleEndian

func (u *Unwrapper) radiotap(data []byte) bool {
	const hasTimer, hasFlags, morePresent, flagFCS, flagPadded = 1, 2, 1 << 31, 0x10, 0x20
	if !u.enter("radiotap", data, 8) || int(le.Uint16(data[2:])) > len(data) {
		return false
	}
	length, present := int(le.Uint16(data[2:])), le.Uint32(data[4:])
	at := 8
	for at+4 <= length && le.Uint32(data[at-4:])&morePresent != 0 {
		at += 4
	}
	if present&hasTimer != 0 {
		at = (at+7)&^7 + 8
	}
	var flags byte
	if present&hasFlags != 0 && at < length {
		flags = data[at]
	}
	frame := data[length:]
	if flags&flagFCS != 0 {
		frame = u.dropEnd(frame, fcsLength)
	}
	return u.wlanFrame(frame, flags&flagPadded != 0)
}

// prism reads a Prism or an AVS header; drivers write either under both link types.
func (u *Unwrapper) prism(data []byte) bool {
	const avsMagic = 0x8021100
	if !u.enter("prism", data, 8) {
		return false
	}
	length := uint32(144)
	if be.Uint32(data)>>4 == avsMagic {
		length = be.Uint32(data[4:])
	}
	return uint64(length) < uint64(len(data)) && u.wlan(data[length:])
}

func (u *Unwrapper) ppi(data []byte) bool {
	const linkWLAN = 105
	if !u.enter("ppi", data, 8) || int(le.Uint16(data[2:])) > len(data) {
		return false
	}
	packet := u.findFCS(data[le.Uint16(data[2:]):])
	switch le.Uint32(data[4:]) {
	case LinkEthernet:
		return u.ethernet(packet)
	case linkWLAN:
		return u.wlan(packet)
	}
	return false
}

func (u *Unwrapper) wlan(data []byte) bool { return u.wlanFrame(data, false) }

// wlanFrame reads an 802.11 data frame that is not encrypted. padded says that its body starts at a multiple of four.
func (u *Unwrapper) wlanFrame(data []byte, padded bool) bool {
	const (
		kindMask, kindData, hasQoS     = 0x4f, 0x08, 0x80
		toDS, fromDS, protected, order = 0x01, 0x02, 0x40, 0x80
	)
	if !u.enter("wlan", data, 30) || data[0]&kindMask != kindData || data[1]&protected != 0 {
		return false
	}
	length, ends := 24, addresses{data[4:10], data[10:16]}
	switch data[1] & (toDS | fromDS) {
	case toDS:
		ends.destination = data[16:22]
	case fromDS:
		ends.source = data[16:22]
	case toDS | fromDS:
		length, ends = 30, addresses{data[16:22], data[24:30]}
	}
	if data[0]&hasQoS != 0 {
		if length += 2; data[1]&order != 0 {
			length += 4
		}
	}
	if padded {
		length = (length + 3) &^ 3
	}
	return len(data) > length && u.lan(ends, data[length:])
}
