package stp

import (
	"crypto/hmac"
	"crypto/md5"
	"encoding/binary"

	"bridgescope/decode"
)

// Limits of an MST region.
const (
	MaxInstances               = 64
	MaxMSTID      decode.MSTID = 4094
	MaxRegionName              = 32 // octets
)

const vlanCount = 4096

var digestKey = []byte{0x13, 0xac, 0x06, 0xa6, 0x2e, 0x47, 0xfd, 0x51, 0xf9, 0x5d, 0x2b, 0xa2, 0x43, 0xcd, 0x03, 0x46}

// Digest returns the MST configuration digest of a VLAN-to-instance table
// (802.1Q-2018 13.8). VLANs that are left out belong to the CIST.
func Digest(instances map[decode.VLAN]decode.MSTID) decode.Digest {
	var table [2 * vlanCount]byte
	for vlan, instance := range instances {
		if vlan > 0 && vlan < vlanCount-1 {
			binary.BigEndian.PutUint16(table[2*vlan:], uint16(instance))
		}
	}
	mac := hmac.New(md5.New, digestKey)
	mac.Write(table[:])
	return decode.Digest(mac.Sum(nil))
}

// NewRegion returns the MST Configuration Identifier of a region.
func NewRegion(name string, revision uint16, instances map[decode.VLAN]decode.MSTID) decode.Region {
	return decode.Region{Name: decode.NewRegionName(name), Revision: revision, Digest: Digest(instances)}
}
