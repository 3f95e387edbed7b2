package rapid_test

import (
	"fmt"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/internal/rapid"
	"bridgescope/reference/stp"
)

// newBridge returns bridge n with its links up. It runs RSTP if it has no instances,
// and else is the better root of every other instance, by the parity of n.
func newBridge(n uint8, ports, instances int) *rapid.Bridge {
	config := engine.Config{Protocol: stp.ProtocolRSTP, Address: decode.MAC{2, 0, 0, 0, 0, n}, Priority: stp.DefaultPriority}
	for i := 1; i <= instances; i++ {
		config.Protocol = stp.ProtocolMSTP
		config.Instances = append(config.Instances, engine.Instance{ID: decode.MSTID(i), Priority: decode.Priority((i+int(n))%2) * stp.PriorityStep})
	}
	for i := 1; i <= ports; i++ {
		config.Ports = append(config.Ports, engine.Port{Number: decode.PortNumber(i), Cost: 10})
	}
	bridge := rapid.New(config, 0)
	for _, port := range config.Ports {
		bridge.SetLink(port.Number, true)
	}
	return bridge
}

// exchange joins the ports 1 of two bridges for a minute, and returns the last BPDU that a sent there.
func exchange(a, b *rapid.Bridge) (last *decode.BPDU) {
	deliver := func(from, to *rapid.Bridge) (sent *decode.BPDU) {
		for _, output := range from.Drain() {
			if output.Kind == engine.Send && output.Port == 1 {
				sent = output.BPDU
				to.Receive(1, sent)
			}
		}
		return sent
	}
	for now := time.Duration(0); now < time.Minute; now += time.Second / 4 {
		a.Advance(now)
		b.Advance(now)
		if sent := deliver(a, b); sent != nil {
			last = sent
		}
		deliver(b, a)
	}
	return last
}

func TestSixtyFourInstancesElectTheirOwnRoots(t *testing.T) {
	a, b := newBridge(1, 1, stp.MaxInstances), newBridge(2, 1, stp.MaxInstances)
	if got := exchange(a, b).Length; got != 102+64*16 {
		t.Errorf("the BPDU has %d octets", got)
	}
	for instance := decode.MSTID(1); instance <= stp.MaxInstances; instance++ {
		root, other, tree := a, b, stp.InstanceTree(instance)
		if instance%2 == 0 {
			root, other = b, a
		}
		near, far := root.Port(tree, 1), other.Port(tree, 1)
		if got := fmt.Sprint(near.Role, near.State, far.Role, far.State); got != "designated forwarding root forwarding" {
			t.Errorf("%s: %s", tree, got)
		}
	}
}

func TestARepeatedBPDUAllocatesNothing(t *testing.T) {
	bridge := newBridge(2, 4, 2)
	hello := exchange(newBridge(1, 1, 2), bridge)
	if allocations := testing.AllocsPerRun(100, func() { bridge.Receive(1, hello) }); allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}

// BenchmarkHelloTime is two ticks, one BPDU in and a hello out of every other port.
func BenchmarkHelloTime(b *testing.B) {
	for _, size := range []struct{ ports, instances int }{{4, 0}, {48, 0}, {48, 64}, {1000, 0}} {
		b.Run(fmt.Sprintf("ports=%d/instances=%d", size.ports, size.instances), func(b *testing.B) {
			bridge := newBridge(2, size.ports, size.instances)
			hello := exchange(newBridge(1, 1, size.instances), bridge)
			b.ReportAllocs()
			for b.Loop() {
				bridge.Receive(1, hello)
				bridge.Advance(bridge.Now + stp.DefaultHello)
				bridge.Drain()
			}
		})
	}
}

// BenchmarkNewRoot has the last port hear of a better root each time, so every port is selected again.
func BenchmarkNewRoot(b *testing.B) {
	for _, ports := range []int{4, 48, 1000} {
		b.Run(fmt.Sprintf("ports=%d", ports), func(b *testing.B) {
			bridge := newBridge(2, ports, 0)
			news := exchange(newBridge(1, 1, 0), bridge)
			news.Flags = decode.FlagProposal.WithRole(decode.RoleDesignated)
			b.ReportAllocs()
			for b.Loop() {
				news.Root--
				bridge.Receive(decode.PortNumber(ports), news)
				bridge.Drain()
			}
		})
	}
}
