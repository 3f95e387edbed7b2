package classic_test

import (
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/classic"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

// newBridge returns a bridge of two ports, whose first has heard the root's hello that is returned too.
func newBridge(timers stp.Timers) (*classic.Bridge, *decode.BPDU) {
	bridge := classic.New(engine.Config{
		Protocol: stp.ProtocolSTP, Address: decode.MAC{2, 0, 0, 0, 0, 2}, Priority: stp.DefaultPriority,
		Ports: []engine.Port{{Number: 1, Cost: 4}, {Number: 2, Cost: 4}},
	}, 0)
	root := decode.NewBridgeID(0, decode.MAC{2, 0, 0, 0, 0, 1})
	hello := engine.NewBPDU(stp.NewVector(root, 0, root, 1), stp.Times{Timers: timers})
	hello.FixLengths()
	bridge.SetLink(1, true)
	bridge.Receive(1, hello)
	return bridge, hello
}

func TestAFloodIsRelayedOnceAHoldTime(t *testing.T) {
	bridge, hello := newBridge(stp.Timers{}.WithDefaults())
	bridge.SetLink(2, true)
	bridge.Drain()
	sent := 0
	for now := time.Millisecond; now <= 10*time.Second; now += time.Millisecond {
		bridge.Advance(now)
		bridge.Receive(1, hello)
		for _, output := range bridge.Drain() {
			if output.Kind != engine.Send {
				continue
			}
			if sent++; output.At != time.Duration(sent)*stp.HoldTime {
				t.Fatalf("BPDU %d was sent at %s", sent, output.At)
			}
		}
	}
	if sent != 10 {
		t.Errorf("%d BPDUs were sent in 10 s", sent)
	}
}

func TestAPortThatComesUpUnderAForwardDelayOfZeroForwardsAtOnce(t *testing.T) {
	bridge, _ := newBridge(stp.Timers{MaxAge: stp.DefaultMaxAge})
	bridge.SetLink(2, true)
	if state := bridge.State(stp.CIST, 2); state != stp.StateForwarding {
		t.Errorf("the port is %s", state)
	}
}

func TestARepeatedBPDUAllocatesNothing(t *testing.T) {
	bridge, hello := newBridge(stp.Timers{}.WithDefaults())
	if allocations := testing.AllocsPerRun(100, func() { bridge.Receive(1, hello) }); allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}
