package dissect

import (
	"bytes"
	hexadecimal "encoding/hex"
	"net/netip"
	"strings"
	"time"
	"unicode/utf8"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/internal/dissect/spell"
)

// Node is one field of one frame.
type Node struct {
	Field *Field
	// Bytes are the octets that hold the field, or the text of a [KindNote]. They are
	// empty for what the capture says about the frame, such as its number.
	Bytes []byte
	// Value is set for a field of up to eight octets, and holds only the bits under its mask.
	Value uint64
	// Offset is where Bytes start in the record's Data, or in its envelope's Packet if Outer is set.
	Offset int32
	// Depth is 0 for a protocol. The nodes within a node follow it directly, one deeper.
	Depth uint8
	Outer bool
}

// InFrame reports whether Bytes and Offset name a range of captured octets.
func (n *Node) InFrame() bool { return len(n.Bytes) > 0 && n.Field.Kind != KindNote }

// Meaning returns a word for the value, such as "designated", or nothing.
func (n *Node) Meaning() string {
	if n.Field.meaning == nil {
		return ""
	}
	return n.Field.meaning(n.Value)
}

// AppendValue appends the value as 'tshark -T fields' prints it, but for the control
// characters that tshark lets through, which are escaped.
func (n *Node) AppendValue(text []byte) []byte {
	switch n.Field.Kind {
	case KindDecimal, KindFlag:
		return spell.Decimal(text, n.Value)
	case KindHex:
		return spell.Hex(append(text, "0x"...), n.Value, max(n.Field.digits, 2*n.Field.size))
	case KindMAC:
		return spell.MAC(text, decode.MAC(n.Bytes))
	case KindIP:
		address, _ := netip.AddrFromSlice(n.Bytes)
		return address.AppendTo(text)
	case KindOctets:
		return hexadecimal.AppendEncode(text, n.Bytes)
	case KindText:
		return appendASCII(text, n.Bytes)
	case KindNote:
		return spell.Line(text, n.Bytes)
	case KindTimer:
		return spell.Timer(text, decode.Timer(n.Value))
	case KindSeconds:
		return spell.Seconds(text, time.Duration(n.Value))
	case KindDate:
		return capture.Time(n.Value).UTC().AppendFormat(text, "Jan _2, 2006 15:04:05.000000000 UTC")
	case KindBridgeID:
		return spell.BridgeID(text, decode.BridgeID(n.Value))
	}
	return text
}

// AppendShown appends the value as people are shown it.
func (n *Node) AppendShown(text []byte) []byte {
	const longestValue = 32
	switch kind := n.Field.Kind; {
	case kind == KindOctets && len(n.Bytes) > longestValue:
		return append(spell.Decimal(text, uint64(len(n.Bytes))), " octets"...)
	case kind == KindFlag:
		return append(text, [...]string{"no", "yes"}[n.Value]...)
	case kind == KindText:
		return append(spell.Line(append(text, '"'), bytes.TrimRight(n.Bytes, "\x00")), '"')
	case kind == KindTimer:
		return append(n.AppendValue(text), " s"...)
	}
	return n.AppendValue(text)
}

// HasBits reports whether the field is only some bits of one or two octets.
func (n *Node) HasBits() bool { return n.Field.Mask != 0 && len(n.Bytes) <= 2 }

// AppendBits appends the field's bits, with a dot for each other bit of its octets.
func (n *Node) AppendBits(text []byte) []byte {
	for at := range 8 * len(n.Bytes) {
		digit := byte('.')
		if n.Field.Mask>>(8*len(n.Bytes)-1-at)&1 != 0 {
			digit = '0' + n.Bytes[at/8]>>(7-at%8)&1
		}
		text = append(text, digit)
	}
	return text
}

func appendASCII(text, padded []byte) []byte {
	const controls, letters = "\b\t\n\f\r", "btnfr"
	name, _, _ := bytes.Cut(padded, []byte{0})
	for i, octet := range name {
		switch at := strings.IndexByte(controls, octet); {
		case at >= 0:
			text = append(text, '\\', letters[at])
		case octet >= utf8.RuneSelf:
			text = utf8.AppendRune(text, utf8.RuneError)
		default:
			text = spell.Line(text, name[i:i+1])
		}
	}
	return text
}
