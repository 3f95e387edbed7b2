package decode_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"bridgescope/decode"
)

func randomOctets(random *rand.Rand, count int) (data []byte) {
	for range count {
		data = append(data, byte(random.Uint32()))
	}
	return data
}

// randomBPDU fills in every field that the kind of b has.
func randomBPDU(random *rand.Rand, b decode.BPDU) decode.BPDU {
	if b.Type == decode.TypeTCN {
		return b
	}
	b.Flags, b.Port, b.RootPathCost = decode.Flags(random.Uint32()), decode.PortID(random.Uint32()), decode.Cost(random.Uint32())
	b.Root, b.Bridge = decode.BridgeID(random.Uint64()), decode.BridgeID(random.Uint64())
	for _, timer := range []*decode.Timer{&b.MessageAge, &b.MaxAge, &b.HelloTime, &b.ForwardDelay} {
		*timer = decode.Timer(random.Uint32())
	}
	if b.PVST {
		b.OriginVLAN = decode.VLAN(1 + random.IntN(4094))
	}
	if b.Version < decode.VersionMSTP {
		return b
	}
	b.Region = decode.Region{
		Name:     decode.NewRegionName(string(randomOctets(random, random.IntN(33)))),
		Revision: uint16(random.Uint32()), Digest: decode.Digest(randomOctets(random, 16)),
	}
	b.InternalCost, b.CISTBridge, b.RemainingHops = decode.Cost(random.Uint32()), decode.BridgeID(random.Uint64()), uint8(random.Uint32())
	for range random.IntN(65) {
		b.MSTIs = append(b.MSTIs, decode.MSTI{
			Flags: decode.Flags(random.Uint32()), RegionalRoot: decode.BridgeID(random.Uint64()), InternalCost: decode.Cost(random.Uint32()),
			BridgePriority: uint8(random.Uint32()), PortPriority: uint8(random.Uint32()), RemainingHops: uint8(random.Uint32()),
		})
	}
	if b.Version == decode.VersionSPB {
		b.Rest = randomOctets(random, 87)
	}
	return b
}

func TestEveryKindRoundTrips(t *testing.T) {
	for name, kind := range map[string]decode.BPDU{
		"TCN":         {Type: decode.TypeTCN},
		"Config":      {},
		"RST":         {Version: decode.VersionRSTP, Type: decode.TypeRST},
		"MST":         {Version: decode.VersionMSTP, Type: decode.TypeRST},
		"SPT":         {Version: decode.VersionSPB, Type: decode.TypeRST},
		"PVST TCN":    {PVST: true, Type: decode.TypeTCN},
		"PVST":        {PVST: true},
		"Rapid-PVST+": {PVST: true, Version: decode.VersionRSTP, Type: decode.TypeRST},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			var got decode.Frame
			for range 500 {
				sent := decode.NewBPDUFrame(decode.MACFromUint64(random.Uint64()&^(1<<40)), randomBPDU(random, kind))
				for range random.IntN(3) {
					sent.Tags = append(sent.Tags, decode.Tag{
						TPID: decode.EtherTypeVLAN, PCP: uint8(random.IntN(8)), DEI: random.IntN(2) == 0, VLAN: decode.VLAN(random.IntN(4096)),
					})
				}
				sent.Unpadded = random.IntN(2) == 0
				got.Decode(sent.Encode())
				sent.BPDU.FixLengths()
				if !reflect.DeepEqual(got.BPDU.Clone(), sent.BPDU) || !slices.Equal(got.Tags, sent.Tags) || got.Source != sent.Source || got.Problems != 0 {
					t.Fatalf("sent %+v\ngot  %+v", sent, got)
				}
			}
		})
	}
}
