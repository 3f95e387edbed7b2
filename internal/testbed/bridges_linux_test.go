package testbed_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"bridgescope/conformance/bench"
	"bridgescope/decode"
	"bridgescope/internal/testbed"
	"bridgescope/internal/testbed/linuxbridge"
	"bridgescope/internal/testbed/netspace"
	"bridgescope/internal/testbed/rawsock"
	"bridgescope/internal/testbed/vswitch"
	"bridgescope/internal/testenv"
	"bridgescope/reference/stp"
)

const patience = 30 * time.Second

var (
	address     = decode.MAC{2, 0x5c, 0, 0, 0, 0x10}
	firstTimers = bench.Timers{Hello: 2 * time.Second, MaxAge: 6 * time.Second, ForwardDelay: 4 * time.Second}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// rig is a real bridge with ports numbered 1 and 4, and the far ends of their cables.
type rig struct {
	testbed.Bridge
	sockets *rawsock.Set
}

func newRig(t *testing.T, kind string, protocol stp.Protocol) rig {
	testenv.Root(t)
	space, err := netspace.New()
	must(t, err)
	t.Cleanup(space.Close)
	plan := testbed.Plan{Address: address, Protocol: protocol, Ports: []testbed.Port{{Interface: "p1", Number: 1}, {Interface: "p2", Number: 4}}}
	if protocol != stp.ProtocolNone {
		plan.Settings = bench.Settings{Timers: &firstTimers, Ports: map[bench.Port]bench.PortSettings{1: {Cost: 19}, 2: {Cost: 19}}}
	}
	for i, port := range plan.Ports {
		near := netspace.End{Space: space, Name: fmt.Sprint("t", i+1)}
		must(t, errors.Join(netspace.Cable(netspace.End{Space: space, Name: port.Interface}, near), space.SetLink(near.Name, true)))
	}
	var made rig
	made.sockets, err = rawsock.Open(space, "t1", "t2")
	must(t, err)
	t.Cleanup(made.sockets.Close)
	if kind == "linux" {
		made.Bridge, err = linuxbridge.Create(space, "br0", plan)
	} else {
		testenv.Tool(t, "ovs-vsctl")
		daemons, startErr := vswitch.Start(t.Context(), space)
		must(t, startErr)
		t.Cleanup(daemons.Stop)
		made.Bridge, err = daemons.Create(t.Context(), "br0", plan)
	}
	must(t, err)
	return made
}

// await returns the first frame from the second port that satisfies wanted. It calls nudge as it waits.
func (r rig) await(t *testing.T, what string, nudge func(), wanted func(*decode.Frame) bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		nudge()
		got, ok, err := r.sockets.Receive(t.Context(), time.Now().Add(200*time.Millisecond))
		must(t, err)
		var frame decode.Frame
		if frame.Decode(got.Data); ok && got.Port == 1 && wanted(&frame) {
			return
		}
	}
	t.Fatalf("the bridge never sent %s", what)
}

func (r rig) awaitClaim(t *testing.T, id decode.BridgeID, port decode.PortID, timers bench.Timers) {
	t.Helper()
	r.await(t, fmt.Sprint(id, port, timers), func() {}, func(frame *decode.Frame) bool {
		sent := frame.BPDU
		return sent.Root == id && sent.Port == port && sent.MaxAge.Duration() == timers.MaxAge && sent.ForwardDelay.Duration() == timers.ForwardDelay
	})
}

func eachTreeBridge(t *testing.T, test func(*testing.T, rig)) {
	t.Parallel()
	for _, kind := range []struct {
		name     string
		protocol stp.Protocol
	}{{"linux", stp.ProtocolSTP}, {"ovs", stp.ProtocolSTP}, {"ovs", stp.ProtocolRSTP}} {
		t.Run(fmt.Sprint(kind.name, "-", kind.protocol), func(t *testing.T) {
			t.Parallel()
			test(t, newRig(t, kind.name, kind.protocol))
		})
	}
}

func TestSettingsReachTheWireAndResetUndoesThem(t *testing.T) {
	eachTreeBridge(t, func(t *testing.T, r rig) {
		longest := bench.Timers{Hello: 2 * time.Second, MaxAge: 40 * time.Second, ForwardDelay: 30 * time.Second}
		must(t, r.Configure(t.Context(), bench.Settings{
			Priority: new(decode.Priority(4096)), Timers: &longest,
			Ports: map[bench.Port]bench.PortSettings{2: {Priority: new(uint8(48)), Cost: 100}},
		}))
		r.awaitClaim(t, decode.NewBridgeID(4096, address), 0x3004, longest)
		must(t, r.Reset(t.Context()))
		status, err := r.Status(t.Context())
		if err != nil || status.ID != decode.NewBridgeID(0x8000, address) || status.Ports[1].Cost != 19 {
			t.Fatalf("after a reset the bridge reports %+v, %v", status, err)
		}
		r.awaitClaim(t, status.ID, 0x8004, firstTimers)
	})
}

func TestStatusFollowsABetterRoot(t *testing.T) {
	eachTreeBridge(t, func(t *testing.T, r rig) {
		const second = 256
		root := decode.NewBridgeID(0x1000, decode.MAC{2, 0, 0, 0, 0, 1})
		offer := decode.NewBPDUFrame(root.Address(), decode.BPDU{
			Root: root, Bridge: root, RootPathCost: 5, Port: 0x8001, MaxAge: 20 * second, HelloTime: 2 * second, ForwardDelay: 15 * second,
		})
		r.await(t, "the better root", func() { _ = r.sockets.Send(0, offer.Encode()) }, func(frame *decode.Frame) bool { return frame.BPDU.Root == root })
		status, err := r.Status(t.Context())
		must(t, err)
		if status.Root != root || status.RootPathCost != 24 || status.Ports[0].Role != stp.RoleRoot || status.Ports[1].Role != stp.RoleDesignated {
			t.Errorf("got %+v", status)
		}
	})
}

func TestImpossibleSettingsAreUnsupported(t *testing.T) {
	eachTreeBridge(t, func(t *testing.T, r rig) {
		if err := r.Configure(t.Context(), bench.Settings{MaxHops: 10}); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v", err)
		}
	})
}

func TestTablesAndVLANs(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"linux", "ovs"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, kind, stp.ProtocolNone)
			probe := decode.Frame{Destination: decode.MAC{2, 0, 0, 0, 0, 0xb}, Source: decode.MAC{2, 0, 0, 0, 0, 0xa}, EtherType: 0x88b5}
			want := testbed.Learned{Address: probe.Source, Port: 1}
			if slices.Contains(r.Features(), bench.FeatureVLANs) {
				want.VLAN = 10
				must(t, r.Configure(t.Context(), bench.Settings{Ports: map[bench.Port]bench.PortSettings{
					1: {VLANs: &bench.Membership{Untagged: 10}}, 2: {VLANs: &bench.Membership{Tagged: []decode.VLAN{10, 20}}},
				}}))
			}
			r.await(t, "the probe", func() { _ = r.sockets.Send(0, probe.Encode()) }, func(frame *decode.Frame) bool {
				return frame.Source == probe.Source && frame.VLAN() == want.VLAN
			})
			if learned, err := r.Learned(t.Context()); err != nil || !slices.Contains(learned, want) {
				t.Errorf("learned %+v, %v; want %+v", learned, err, want)
			}
			must(t, r.Reset(t.Context()))
			if learned, err := r.Learned(t.Context()); err != nil || len(learned) > 0 {
				t.Errorf("after a reset the table has %+v, %v", learned, err)
			}
		})
	}
}
