package stp_test

import (
	"cmp"
	"slices"
	"testing"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// bridge returns an identifier of the default priority whose address ends in n.
func bridge(n uint8) decode.BridgeID {
	return decode.NewBridgeID(stp.DefaultPriority, decode.MAC{2, 0, 0, 0, 0, n})
}

func expect[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func components(v stp.Vector) []uint64 {
	return []uint64{
		uint64(v.Root), uint64(v.ExternalCost), uint64(v.RegionalRoot), uint64(v.InternalCost),
		uint64(v.Bridge), uint64(v.Port), uint64(v.Receiver),
	}
}

func TestVectorsAreOrderedByTheirComponents(t *testing.T) {
	var vectors []stp.Vector
	for bits := range uint8(1 << 7) {
		bit := func(place int) uint8 { return bits >> place & 1 }
		vectors = append(vectors, stp.Vector{
			Root: bridge(bit(0)), ExternalCost: decode.Cost(bit(1)), RegionalRoot: bridge(bit(2)), InternalCost: decode.Cost(bit(3)),
			Bridge: bridge(bit(4)), Port: decode.PortID(bit(5)), Receiver: decode.PortID(bit(6)),
		})
	}
	for _, a := range vectors {
		for _, b := range vectors {
			if got, want := a.Compare(b).Order(), slices.Compare(components(a), components(b)); got != want {
				t.Fatalf("%v against %v: order %d, want %d", a, b, got, want)
			}
		}
	}
}

func TestComparisonNamesTheDecidingField(t *testing.T) {
	plain := stp.NewVector(bridge(1), 4, bridge(2), 0x8001)
	regional := stp.Vector{Root: bridge(1), RegionalRoot: bridge(2), InternalCost: 4, Bridge: bridge(3)}
	for _, test := range []struct {
		better stp.Vector
		worsen func(*stp.Vector)
		want   string
	}{
		{plain, func(v *stp.Vector) { v.Root, v.ExternalCost = bridge(3), 0 }, "root identifier 8000.020000000001 beats 8000.020000000003"},
		{plain, func(v *stp.Vector) { v.ExternalCost, v.Port = 19, 0 }, "root path cost 4 beats 19"},
		{plain, func(v *stp.Vector) { v.RegionalRoot, v.Bridge = bridge(3), bridge(3) }, "designated bridge identifier 8000.020000000002 beats 8000.020000000003"},
		{plain, func(v *stp.Vector) { v.Port = 0x8002 }, "designated port identifier 8001 beats 8002"},
		{plain, func(v *stp.Vector) { v.Receiver = 0x8002 }, "receiving port identifier 0000 beats 8002"},
		{regional, func(v *stp.Vector) { v.RegionalRoot, v.InternalCost = bridge(3), 0 }, "regional root identifier 8000.020000000002 beats 8000.020000000003"},
		{regional, func(v *stp.Vector) { v.InternalCost, v.Bridge = 5, bridge(1) }, "internal root path cost 4 beats 5"},
	} {
		worse := test.better
		test.worsen(&worse)
		expect(t, "better first", test.better.Compare(worse).String(), test.want)
		expect(t, "worse first", worse.Compare(test.better).String(), test.want)
		expect(t, test.want, test.better.Better(worse) && !worse.Better(test.better), true)
	}
	expect(t, "tie", plain.Compare(plain).String(), "the priority vectors are the same")
}

func TestWhatReplacesHeldInformation(t *testing.T) {
	held := stp.NewVector(bridge(1), 10, bridge(5), 0x8002)
	renamed := decode.NewBridgeID(0x9000, bridge(5).Address())
	for _, test := range []struct {
		name           string
		heard          stp.Vector
		receiver       decode.BridgeID
		classic, rapid bool
	}{
		{name: "better", heard: stp.NewVector(bridge(1), 9, bridge(6), 0x8002), classic: true, rapid: true},
		{name: "repeated", heard: held, classic: true},
		{name: "worse from another bridge", heard: stp.NewVector(bridge(1), 10, bridge(6), 0x8002)},
		{name: "worse from the same port", heard: stp.NewVector(bridge(1), 11, bridge(5), 0x8002), rapid: true},
		{name: "the same port with worse priorities", heard: stp.NewVector(bridge(1), 10, renamed, 0x9002), rapid: true},
		{name: "a worse port of the same bridge", heard: stp.NewVector(bridge(1), 10, bridge(5), 0x8003), classic: true},
		{name: "a worse port of the receiver", heard: stp.NewVector(bridge(1), 10, bridge(5), 0x8003), receiver: bridge(5)},
	} {
		expect(t, test.name+", classic", test.heard.Supersedes(held, cmp.Or(test.receiver, bridge(9))), test.classic)
		expect(t, test.name+", rapid", test.heard.Superior(held), test.rapid)
	}
}

func TestVectorShowsTheFieldsOfItsProtocol(t *testing.T) {
	const one, two = "8000.020000000001", "8000.020000000002"
	for want, vector := range map[string]stp.Vector{
		"root " + one + ", cost 4, bridge " + two + ", port 8001":                   stp.NewVector(bridge(1), 4, bridge(2), 0x8001),
		"regional root " + one + ", internal cost 0, bridge " + one + ", port 0000": stp.BridgeVector(stp.InstanceTree(1), bridge(1)),
		"root " + one + ", cost 0, regional root " + one + ", internal cost 4, bridge " + two + ", port 8001": {
			Root: bridge(1), RegionalRoot: bridge(1), InternalCost: 4, Bridge: bridge(2), Port: 0x8001,
		},
	} {
		expect(t, "text", vector.String(), want)
	}
}

func TestRootAndCostOfEachTree(t *testing.T) {
	vector := stp.Vector{Root: bridge(1), ExternalCost: 1, RegionalRoot: bridge(2), InternalCost: 2}
	for tree, want := range map[stp.TreeID]uint8{stp.CIST: 1, stp.VLANTree(5): 1, stp.InstanceTree(5): 2} {
		root, cost := vector.RootAndCost(tree)
		expect(t, tree.String()+" root", root, bridge(want))
		expect(t, tree.String()+" cost", cost, decode.Cost(want))
	}
}

func TestIdentifiers(t *testing.T) {
	expect(t, "port", stp.NewPortID(stp.DefaultPortPriority, 1), 0x8001)
	expect(t, "last port", stp.NewPortID(0x1f, stp.MaxPortNumber), 0x1fff)
	for tree, want := range map[stp.TreeID]decode.Priority{stp.CIST: 0x8123, stp.VLANTree(10): 0x800a, stp.InstanceTree(4094): 0x8ffe} {
		expect(t, tree.String(), stp.TreeBridgeID(tree, 0x8123, decode.MAC{}).Priority(), want)
	}
}
