package modelbridge_test

import (
	"errors"
	"fmt"
	"maps"
	"testing"
	"time"

	"bridgescope/conformance/bench"
	"bridgescope/decode"
	"bridgescope/internal/testbed"
	"bridgescope/internal/testbed/linuxbridge"
	"bridgescope/internal/testbed/modelbridge"
	"bridgescope/internal/testbed/netspace"
	"bridgescope/internal/testbed/rawsock"
	"bridgescope/internal/testbed/vswitch"
	"bridgescope/internal/testenv"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

const patience = 90 * time.Second

var (
	timers = bench.Timers{Hello: 2 * time.Second, MaxAge: stp.MinMaxAge, ForwardDelay: stp.MinForwardDelay}
	// members are in the order of the ring, and of their identifiers. Port 1 of each
	// is cabled to port 2 of the one before, and port 3 to a station of the same name.
	members = []string{"linux", "ovs", "model"}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func plan(member int, protocol stp.Protocol) testbed.Plan {
	made := testbed.Plan{
		Address: decode.MAC{2, 0x5c, 0, 0, byte(member + 1), 0}, Protocol: protocol,
		Settings: bench.Settings{Timers: &timers, Ports: map[bench.Port]bench.PortSettings{1: {Cost: 19}, 2: {Cost: 19}, 3: {Cost: 19}}},
	}
	for number := decode.PortNumber(1); number <= 3; number++ {
		made.Ports = append(made.Ports, testbed.Port{Interface: fmt.Sprint(members[member], number), Number: number})
	}
	return made
}

type ring struct {
	space      *netspace.Space
	linux, ovs testbed.Bridge
	model      *modelbridge.Bridge
	stations   *rawsock.Set
	probes     byte
}

func newRing(t *testing.T, protocol stp.Protocol) *ring {
	testenv.Root(t)
	testenv.Tool(t, "ovs-vsctl")
	space, err := netspace.New()
	must(t, err)
	t.Cleanup(space.Close)
	for i, name := range members {
		for _, ends := range [][2]string{{name + "2", members[(i+1)%len(members)] + "1"}, {name + "3", name}} {
			must(t, netspace.Cable(netspace.End{Space: space, Name: ends[0]}, netspace.End{Space: space, Name: ends[1]}))
			must(t, errors.Join(space.SetLink(ends[0], true), space.SetLink(ends[1], true)))
		}
	}
	r := &ring{space: space}
	r.stations, err = rawsock.Open(space, members...)
	must(t, err)
	t.Cleanup(r.stations.Close)
	r.linux, err = linuxbridge.Create(space, "br0", plan(0, stp.ProtocolSTP))
	must(t, err)
	daemons, err := vswitch.Start(t.Context(), space)
	must(t, err)
	t.Cleanup(daemons.Stop)
	r.ovs, err = daemons.Create(t.Context(), "br1", plan(1, stp.ProtocolRSTP))
	must(t, err)
	own := plan(2, protocol)
	r.model, err = modelbridge.Start(space, reference.Config{
		Address: own.Address, Protocol: protocol, Timers: stp.Timers(timers),
		Ports: []reference.PortConfig{{Number: 1, Cost: 19}, {Number: 2, Cost: 19}, {Number: 3, Cost: 19}},
	}, own.Ports, nil)
	must(t, err)
	t.Cleanup(r.model.Stop)
	return r
}

// view gives each member's root, cost and roles in the ring, and what becomes of a broadcast.
func (r *ring) view(t *testing.T) map[string]string {
	t.Helper()
	view := map[string]string{"copies": fmt.Sprint(r.broadcast(t))}
	describe := func(root decode.BridgeID, cost decode.Cost, first, second stp.Role) string {
		return fmt.Sprintf("root %s cost %d %v %v", members[root.Address()[4]-1], cost, first, second)
	}
	for name, bridge := range map[string]testbed.Bridge{"linux": r.linux, "ovs": r.ovs} {
		status, err := bridge.Status(t.Context())
		must(t, err)
		view[name] = describe(status.Root, status.RootPathCost, status.Ports[0].Role, status.Ports[1].Role)
	}
	r.model.Do(func(model *reference.Bridge, _ time.Duration) reference.Output {
		tree, _ := model.TreeStatus(stp.CIST)
		first, _ := model.PortStatus(stp.CIST, 1)
		second, _ := model.PortStatus(stp.CIST, 2)
		view["model"] = describe(tree.Root.Root, tree.Root.ExternalCost, first.Role, second.Role)
		return reference.Output{}
	})
	return view
}

// broadcast returns how many copies each station gets of a frame from the first.
func (r *ring) broadcast(t *testing.T) (copies [3]int) {
	t.Helper()
	r.probes++
	probe := decode.Frame{Destination: decode.MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}, Source: decode.MAC{2, 0xaa, 0, 0, 0, r.probes}, EtherType: 0x88b5}
	must(t, r.stations.Send(0, probe.Encode()))
	for deadline := time.Now().Add(500 * time.Millisecond); ; {
		frame, ok, err := r.stations.Receive(t.Context(), deadline)
		must(t, err)
		if !ok {
			return copies
		}
		if decode.Header(frame.Data).Source() == probe.Source {
			copies[frame.Port]++
		}
	}
}

func (r *ring) await(t *testing.T, linux, ovs, model string) {
	t.Helper()
	want := map[string]string{"linux": linux, "ovs": ovs, "model": model, "copies": "[0 1 1]"}
	deadline := time.Now().Add(patience)
	for got := r.view(t); !maps.Equal(got, want); got = r.view(t) {
		if time.Now().After(deadline) {
			t.Fatalf("the ring stays at\n%q, want\n%q", got, want)
		}
	}
}

func TestRingWithLinuxAndOpenVSwitch(t *testing.T) {
	testenv.Slow(t)
	for _, protocol := range []stp.Protocol{stp.ProtocolSTP, stp.ProtocolRSTP, stp.ProtocolMSTP} {
		t.Run(protocol.String(), func(t *testing.T) {
			t.Parallel()
			r := newRing(t, protocol)
			r.await(t, "root linux cost 0 designated designated", "root linux cost 19 root designated", "root linux cost 19 alternate root")

			must(t, r.space.SetLink("ovs1", false))
			r.await(t, "root linux cost 0 designated disabled", "root linux cost 38 disabled root", "root linux cost 19 designated root")

			must(t, r.space.SetLink("ovs1", true))
			r.model.Do(func(model *reference.Bridge, now time.Duration) reference.Output {
				config := model.Config()
				config.Priority = new(decode.Priority(4096))
				output, err := model.Configure(now, config)
				must(t, err)
				return output
			})
			r.await(t, "root model cost 19 root designated", "root model cost 19 alternate root", "root model cost 0 designated designated")
		})
	}
}
