package decode

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
)

// RegionName is an MST configuration name, padded with zeros. Bridges compare all 32 octets.
type RegionName [32]byte

// NewRegionName pads name, or cuts it after 32 octets.
func NewRegionName(name string) (padded RegionName) {
	copy(padded[:], name)
	return padded
}

// String returns the name without its padding. A stranger chose these octets:
// they may be control characters, and need not be UTF-8.
func (n RegionName) String() string { return string(bytes.TrimRight(n[:], "\x00")) }

// Digest is the HMAC-MD5 of a region's table from VLANs to instances.
type Digest [16]byte

// String returns the digest in lower-case hex.
func (d Digest) String() string { return hex.EncodeToString(d[:]) }

// Region is an MST Configuration Identifier. Bridges are in one region when theirs are ==.
type Region struct {
	// Selector is the format selector, 0 in every edition of the standard.
	Selector uint8
	Name     RegionName
	Revision uint16
	Digest   Digest
}

// MSTI is what an MST BPDU says of one instance: an MSTI Configuration Message.
type MSTI struct {
	Flags Flags
	// RegionalRoot holds the instance's number in the low 12 bits of its priority.
	RegionalRoot BridgeID
	InternalCost Cost
	// BridgePriority and PortPriority are the octets as sent. Only their high four
	// bits count; [BPDU.MSTIBridge] and [BPDU.MSTIPort] give whole identifiers.
	BridgePriority uint8
	PortPriority   uint8
	RemainingHops  uint8
}

// ID returns the number of the instance.
func (m MSTI) ID() MSTID { return MSTID(m.RegionalRoot.Priority() & 0x0fff) }

// MSTIBridge returns the identifier that the sender of b has in the record's instance.
func (b *BPDU) MSTIBridge(record MSTI) BridgeID {
	return NewBridgeID(Priority(record.BridgePriority&0xf0)<<8|Priority(record.ID()), b.CISTBridge.Address())
}

// MSTIPort returns the identifier that the sending port has in the record's instance.
func (b *BPDU) MSTIPort(record MSTI) PortID {
	return PortID(record.PortPriority&0xf0)<<8 | PortID(b.Port.Number())
}

func decodeMSTI(data []byte) MSTI {
	return MSTI{
		Flags:          Flags(data[0]),
		RegionalRoot:   BridgeID(binary.BigEndian.Uint64(data[1:])),
		InternalCost:   Cost(binary.BigEndian.Uint32(data[9:])),
		BridgePriority: data[13],
		PortPriority:   data[14],
		RemainingHops:  data[15],
	}
}

func (m MSTI) appendTo(data []byte) []byte {
	data = append(data, byte(m.Flags))
	data = binary.BigEndian.AppendUint64(data, uint64(m.RegionalRoot))
	data = binary.BigEndian.AppendUint32(data, uint32(m.InternalCost))
	return append(data, m.BridgePriority, m.PortPriority, m.RemainingHops)
}
