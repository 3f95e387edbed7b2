package reference_test

import (
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

func TestAgeingGoesBySource(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.give(1, data(alice, everyone))
	b.wait(299 * time.Second)
	b.expect(2, data(bob, alice), "forwarded 1")
	b.wait(2 * time.Second)
	b.expect(2, data(bob, alice), "flooded 1 3")
	if aged := b.expectEvent(reference.Aged, 1); aged.Time != 300*time.Second || aged.Address != alice {
		t.Errorf("%v aged at %v", aged.Address, aged.Time)
	}
	b.wait(299 * time.Second)
	b.expectTable("1:b@2")
}

func TestStationMoves(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.give(1, data(alice, everyone))
	b.give(3, data(alice, everyone))
	b.expectEvent(reference.Moved, 3)
	b.expect(2, data(bob, alice), "forwarded 3")
}

func TestStaticEntries(t *testing.T) {
	group := decode.MAC{1, 0, 0x5e, 0, 0, 1}
	b := newBench(t, reference.Config{Static: []reference.StaticEntry{{Address: alice, Port: 3}, {Address: group, VLAN: 10, Port: 1}}})
	b.give(1, data(alice, everyone))
	b.SetLink(0, 3, false)
	b.SetLink(0, 3, true)
	b.wait(time.Hour)
	b.expect(2, data(bob, alice), "forwarded 3")
	b.expect(2, data(bob, group, 10), "forwarded 1/10")
	b.change(func(c *reference.Config) { c.Static = nil })
	b.expect(2, data(bob, alice), "flooded 1 3")
}

func TestFullTable(t *testing.T) {
	for refuse, want := range map[bool]string{false: "1:a@1 1:c@3", true: "1:a@1 1:b@2"} {
		b := newBench(t, reference.Config{Capacity: 2, RefuseWhenFull: refuse})
		b.give(1, data(alice, everyone))
		// Bob is the later source, and Alice the later destination.
		b.give(2, data(bob, alice))
		b.give(2, data(bob, everyone))
		b.expect(3, data(carol, everyone), "flooded 1 2")
		b.expectTable(want)
		b.expectEvent(reference.TableFull, map[bool]decode.PortNumber{false: 2, true: 3}[refuse])
	}
}

func TestDefaultCapacity(t *testing.T) {
	b := newBench(t, reference.Config{Ports: make([]reference.PortConfig, 1)})
	for i := range uint64(66_000) {
		frame := data(decode.MACFromUint64(2<<40|i), everyone)
		b.Receive(0, 1, frame.Encode())
	}
	if held := len(b.Entries(0)); held != 65_536 {
		t.Errorf("the table holds %d addresses", held)
	}
}

func TestClassicTopologyChangeAgesFast(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolSTP})
	b.wait(100 * time.Second)
	b.give(1, data(alice, everyone))
	b.give(2, decode.NewBPDUFrame(bob, decode.BPDU{Type: decode.TypeTCN}))
	b.wait(14 * time.Second)
	b.expectEvent(reference.TCNAcknowledged, 2)
	b.expectTable("1:a@1")
	b.wait(2 * time.Second)
	b.expectTable("")
}

func TestRapidTopologyChangeFlushesOneInstance(t *testing.T) {
	notEdge := reference.PortConfig{AutoEdge: new(false)}
	config := reference.Config{
		Protocol: stp.ProtocolMSTP, Region: reference.Region{Name: new("lab")},
		Instances: map[decode.MSTID]reference.Instance{1: {VLANs: reference.VLANs(10)}},
		Ports:     []reference.PortConfig{notEdge, notEdge, {Edge: new(true)}},
	}
	b := newBench(t, config)
	b.wait(time.Minute)
	b.give(1, data(alice, everyone, 10))
	b.give(1, data(alice, everyone, 20))
	b.give(3, data(carol, everyone, 10))

	ownID, asRoot := decode.NewBridgeID(stp.DefaultPriority, own), decode.Flags(0).WithRole(decode.RoleRoot)
	bpdu := claim(stp.DefaultPriority, own)
	bpdu.Version, bpdu.Flags, bpdu.Region, bpdu.RemainingHops = decode.VersionMSTP, asRoot, config.RegionID(), 19
	bpdu.InternalCost, bpdu.CISTBridge = 20000, decode.NewBridgeID(stp.DefaultPriority, bob)
	bpdu.MSTIs = []decode.MSTI{{Flags: asRoot | decode.FlagTopologyChange, RegionalRoot: ownID + 1<<48, InternalCost: 20000, RemainingHops: 19}}
	b.give(2, decode.NewBPDUFrame(bob, bpdu))
	b.expectTable("10:c@3 20:a@1")
}
