package unwrap

import "bridgescope/decode"

const marvell = "dsa"

// switchTag returns the reader of frames between a switch chip and its processor,
// which have a tag of length octets after their addresses.
func switchTag(name string, length int) reader {
	const addressesEnd, wasTagged, marvellLength = 12, 0x20, 4
	return func(u *Unwrapper, frame []byte) bool {
		if !u.enter(name, frame, decode.HeaderLength+length) {
			return false
		}
		ends, rest := addresses{frame[:6], frame[6:addressesEnd]}, frame[addressesEnd+length:]
		if tag := frame[addressesEnd+length-marvellLength:]; name == marvell && tag[0]&wasTagged != 0 {
			// The chip has put its own tag in place of the frame's, and moved the DEI bit.
			u.makeFrame(ends, decode.EtherTypeVLAN, tag[2:])
			u.made[decode.HeaderLength] = tag[2]&^0x10 | tag[1]&1<<4
			return true
		}
		return u.makeFrame(ends, decode.EtherType(be.Uint16(rest)), rest[2:])
	}
}

func (u *Unwrapper) leadingSwitchTag(data []byte) bool {
	return u.enter("brcm-tag", data, 4) && u.ethernet(data[4:])
}

// erf reads a record of an Endace capture card.
func (u *Unwrapper) erf(data []byte) bool {
	const headerLength, extensionLength, more = 16, 8, 0x80
	if !u.enter("erf", data, headerLength) {
		return false
	}
	if kind := data[8] &^ more; kind != 2 && kind != 11 && kind != 16 && kind != 20 { // The kinds of Ethernet.
		return false
	}
	length := headerLength
	for announcer := 8; data[announcer]&more != 0 && length+extensionLength <= len(data); length += extensionLength {
		announcer = length
	}
	// Two octets align the frame, and the record is padded beyond its length on the wire.
	return len(data) > length+2 && u.ethernet(u.findFCS(u.limit(data[length+2:], int(be.Uint16(data[14:])))))
}
