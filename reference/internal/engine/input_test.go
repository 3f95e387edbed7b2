package engine_test

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

const (
	lonePorts = 3
	// Received timers of 256 s keep an engine busy for about 20 minutes.
	mostIdleSteps = 4000
	year          = 365 * 24 * time.Hour
)

// dice draws from a seeded source.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

func (d dice) options() stp.Options {
	var options stp.Options
	for _, field := range reflect.ValueOf(&options).Elem().Fields() {
		if field.Kind() == reflect.Bool {
			field.SetBool(d.oneIn(4))
		}
	}
	return options
}

func (d dice) ports() (ports []engine.Port) {
	for number := range decode.PortNumber(lonePorts) {
		ports = append(ports, engine.Port{
			Number: number + 1, Cost: 10, Edge: d.oneIn(5), AutoEdge: d.oneIn(2), AutoIsolate: d.oneIn(4),
			Shared: d.oneIn(4), RestrictedRole: d.oneIn(8), RestrictedTCN: d.oneIn(8),
		})
	}
	return ports
}

func (d dice) config() engine.Config {
	return engine.Config{
		Protocol: pick(d, stp.ProtocolSTP, stp.ProtocolRSTP, stp.ProtocolMSTP), Address: address("C"), Priority: stp.DefaultPriority,
		Timers: stp.Timers{Hello: pick(d, time.Second, 2*time.Second, 7*time.Second)}, TransmitHoldCount: pick(d, 1, 6),
		Options: d.options(), Ports: d.ports(), Instances: []engine.Instance{{ID: 1, Priority: stp.DefaultPriority}},
	}
}

// bpdu has few values for each field, so that ties and repeats are common, and timers at both extremes.
func (d dice) bpdu() *decode.BPDU {
	id := func(instance decode.Priority) decode.BridgeID {
		return decode.NewBridgeID(stp.DefaultPriority|instance, address(pick(d, "A", "C", "E")))
	}
	timer := func(usual decode.Timer) decode.Timer {
		return pick(d, 0, 1, 0xffff, usual*decode.Second, usual*decode.Second)
	}
	bpdu := &decode.BPDU{
		Version: pick[decode.Version](d, 2, 3), Type: pick(d, decode.TypeConfig, decode.TypeTCN, decode.TypeRST, decode.TypeRST, decode.TypeRST),
		Flags: decode.Flags(d.Uint32()), Root: id(0), RootPathCost: pick[decode.Cost](d, 0, 10, 0xffffffff), Bridge: id(0), Port: decode.PortID(1 + d.IntN(2)),
		MessageAge: timer(0), MaxAge: timer(20), HelloTime: timer(2), ForwardDelay: timer(15),
		CISTBridge: id(0), RemainingHops: pick[uint8](d, 0, 20, 255),
		MSTIs: []decode.MSTI{{Flags: decode.Flags(d.Uint32()), RegionalRoot: id(1), RemainingHops: pick[uint8](d, 0, 20)}},
	}
	bpdu.Region.Revision = pick[uint16](d, 0, 0, 1)
	bpdu.FixLengths()
	return bpdu
}

// harass returns an engine that has had random inputs, and the time of the last.
func harass(t *testing.T, seed uint64) (engine.Engine, time.Duration) {
	d := newDice(seed)
	config := d.config()
	bridge, now := newEngine(config, 0), time.Duration(0)
	for range 200 {
		port := decode.PortNumber(1 + d.IntN(lonePorts+1))
		switch d.IntN(12) {
		case 0, 1:
			bridge.SetLink(port, !d.oneIn(4))
		case 2, 3:
			now += time.Duration(d.IntN(4000)) * time.Millisecond
			bridge.Advance(now)
		case 4:
			config.Ports, config.Timers = d.ports(), d.config().Timers
			bridge.Configure(config)
		case 5:
			bridge.CheckMigration(port)
		default:
			bridge.Receive(port, d.bpdu())
		}
		checkOutputs(t, seed, bridge.Drain())
		checkPorts(t, seed, bridge)
		if bridge.Deadline() <= now {
			t.Fatalf("seed %d: a timer is still due at %s", seed, now)
		}
	}
	return bridge, now
}

func checkOutputs(t *testing.T, seed uint64, outputs []engine.Output) {
	const mostForOneInput = 100
	if len(outputs) > mostForOneInput {
		t.Fatalf("seed %d: one input gave %d outputs", seed, len(outputs))
	}
	for _, output := range outputs {
		if output.Reason.Cause == stp.CauseNone {
			t.Fatalf("seed %d: %s has no reason", seed, kindNames[output.Kind])
		}
	}
}

func checkPorts(t *testing.T, seed uint64, bridge engine.Engine) {
	for _, tree := range bridge.Trees() {
		for number := decode.PortNumber(1); number <= lonePorts; number++ {
			port := bridge.Port(tree, number)
			active := port.Role == stp.RoleRoot || port.Role == stp.RoleDesignated || port.Role == stp.RoleMaster
			if port.State.Learns() && !active || (port.Role == stp.RoleRoot) != (bridge.Tree(tree).RootPort() == number) {
				t.Fatalf("seed %d: port %d is %s and %s in %s", seed, number, port.Role, port.State, tree)
			}
		}
	}
}

// skipTo advances as a bridge does over a long gap, which must take few steps.
func skipTo(t *testing.T, seed uint64, bridge engine.Engine, until time.Duration) {
	for steps := 0; bridge.Deadline() <= until && bridge.Deadline() != engine.Never; steps++ {
		if steps > mostIdleSteps {
			t.Fatalf("seed %d: still busy at %s", seed, bridge.Deadline())
		}
		bridge.Advance(bridge.Deadline())
		bridge.SkipIdle(until)
	}
	bridge.Advance(until)
	bridge.Drain()
}

func TestSkippingIdleTimeChangesNothingAfterIt(t *testing.T) {
	for seed := range uint64(200) {
		ticking, now := harass(t, seed)
		skipping, _ := harass(t, seed)
		now += 30 * time.Minute
		ticking.Advance(now)
		ticking.Drain()
		skipTo(t, seed, skipping, now)

		var outputs [2][]engine.Output
		for i, bridge := range []engine.Engine{ticking, skipping} {
			bridge.Receive(1, newDice(seed).bpdu())
			bridge.Advance(now + time.Minute)
			outputs[i] = bridge.Drain()
		}
		if !reflect.DeepEqual(outputs[0], outputs[1]) {
			t.Fatalf("seed %d: the outputs differ:\n%+v\n%+v", seed, outputs[0], outputs[1])
		}
	}
}

func TestAnyInputThenAnyIdleTimeTakesFewSteps(t *testing.T) {
	for seed := range uint64(200) {
		bridge, _ := harass(t, seed)
		for _, until := range []time.Duration{40 * year, engine.Never} {
			skipTo(t, seed, bridge, until)
			bridge.Receive(1, newDice(seed).bpdu())
			checkOutputs(t, seed, bridge.Drain())
		}
	}
}
