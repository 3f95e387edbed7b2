package decode

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
)

// MAC is a 48-bit IEEE 802 address, in transmission order.
type MAC [6]byte

// ParseMAC reads an address written with colons, hyphens, Cisco dots or no
// separator, in either letter case.
func ParseMAC(text string) (MAC, error) {
	var address MAC
	digits, ok := macDigits(strings.TrimSpace(text))
	if ok {
		_, err := hex.Decode(address[:], []byte(digits))
		ok = err == nil
	}
	if !ok {
		return MAC{}, fmt.Errorf("%q is not a MAC address such as 02:4a:58:b7:91:d8", text)
	}
	return address, nil
}

// macDigits strips the separator, provided that it cuts text into equal groups.
func macDigits(text string) (digits string, ok bool) {
	groups := []string{text}
	if at := strings.IndexAny(text, ":-."); at >= 0 {
		groups = strings.Split(text, text[at:at+1])
	}
	for _, group := range groups {
		if len(group)%2 != 0 || len(group)*len(groups) != 2*len(MAC{}) {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// MACFromUint64 returns the address in the low 48 bits of bits.
func MACFromUint64(bits uint64) MAC {
	var address MAC
	// The compiler copies six octets as four and two. Any other split, here or in Uint64, stalls the processor.
	binary.BigEndian.PutUint32(address[:], uint32(bits>>16))
	binary.BigEndian.PutUint16(address[4:], uint16(bits))
	return address
}

// Uint64 returns the address as a number, which orders addresses as the standard does.
func (m MAC) Uint64() uint64 {
	return uint64(binary.BigEndian.Uint32(m[:]))<<16 | uint64(binary.BigEndian.Uint16(m[4:]))
}

// IsGroup reports whether the address is a multicast or the broadcast address.
func (m MAC) IsGroup() bool { return m[0]&1 != 0 }

// IsGARP reports whether the address belongs to GVRP, GMRP or their kin. They share
// spanning tree's LLC header, so only this tells their frames from BPDUs.
func (m MAC) IsGARP() bool {
	bits := m.Uint64()
	return bits == 0x0180c200000d || bits&^0xf == 0x0180c2000020
}

// AppendText appends the address as 02:4a:58:b7:91:d8. It never fails.
func (m MAC) AppendText(text []byte) ([]byte, error) {
	const digits = "0123456789abcdef"
	for i, octet := range m {
		if i > 0 {
			text = append(text, ':')
		}
		text = append(text, digits[octet>>4], digits[octet&0xf])
	}
	return text, nil
}

// MarshalText spells the address as String does.
func (m MAC) MarshalText() ([]byte, error) { return m.AppendText(make([]byte, 0, 17)) }

// UnmarshalText reads what ParseMAC reads.
func (m *MAC) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMAC(string(text))
	return err
}

// String returns the address as 02:4a:58:b7:91:d8.
func (m MAC) String() string {
	text, _ := m.MarshalText()
	return string(text)
}
