package replay_test

import (
	"slices"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/internal/simulate"
	"bridgescope/internal/testkit/testnet"
	"bridgescope/replay"
)

func TestAPortThatFiltersBPDUsIsKnownOnlyByOtherFrames(t *testing.T) {
	described := testnet.Parse(t, `
bridges:
  top: {address: "02:00:00:00:00:01", ports: {1: uplink, 2: rack}}
  low: {address: "02:00:00:00:00:02", ports: {1: uplink, 2: {link: desk, bpdu-filter: true, edge: true}}}
stations: {pc: desk}
events:
  - {at: 40, send: {from: pc}}
  - {at: 100, send: {from: pc}}
  - {at: 101, bridge-off: low}
  - {at: 130, link-up: rack}`)
	history := run(t, replay.Options{Topology: &described, History: true}, source("network.pcapng", testnet.Capture(t, described))).History
	for seconds, want := range map[int]string{30: "", 45: "designated", 90: "", 115: ""} {
		if got := factsAt(history, simulate.Start().Add(time.Duration(seconds)*time.Second))["cist 02:00:00:00:00:02 desk#2 role"]; got != want {
			t.Errorf("at %d s the role is %q, want %q", seconds, got, want)
		}
	}
}

// The simulator has no switch that passes BPDUs on, so the capture of one cable is made into that of two.
func TestASilentPortIsPutOnItsOwnSideOfAnUnmanagedSwitch(t *testing.T) {
	described := testnet.Parse(t, `
bridges:
  top: {address: "02:00:00:00:00:01", protocol: stp, ports: {1: near, 2: rack}}
  low: {address: "02:00:00:00:00:02", protocol: stp, ports: {1: near, 2: desk}}
stations: {server: rack, pc: {link: desk, address: "02:aa:00:00:00:02"}}
events:
  - {at: 100, send: {from: pc, to: server, count: 10}}
  - {at: 100.1, send: {from: server, to: pc, count: 10}}`)
	start := simulate.Start().Add(80 * time.Second)
	captured := readTape(t, source("network.pcapng", testnet.Capture(t, described))).between(start, start.Add(time.Hour))
	captured.links = append(captured.links, "far")
	for _, f := range captured.frames {
		if f.link != "near" {
			continue
		}
		relay := 100 * time.Microsecond
		if decode.Header(f.data).Source() == described.Stations[1].Address {
			relay = -relay
		}
		captured.frames = append(captured.frames, frame{link: "far", at: f.at.Add(relay), data: f.data})
	}
	slices.SortStableFunc(captured.frames, func(a, b frame) int { return a.at.Compare(b.at) })
	got := factsAt(run(t, replay.Options{History: true}, captured.source(t)).History, start.Add(28*time.Second))
	if got["cist 02:00:00:00:00:02 far# role"] != "root" || got["cist 02:00:00:00:00:02 near# exists"] != "" {
		t.Errorf("the root port of low is not on far alone: %v", got)
	}
}

func TestASilentRootPortIsNotPutOnALinkThatAFrameIsOnlyFloodedTo(t *testing.T) {
	var s script
	for number, link := range []string{"a", "trunk", "c"} {
		s.hellos(rapid(core, byte(number+1), link), 0, 30)
	}
	s.hellos(rapid(east, 2, "b").under(core, 4), 0.1, 30)
	s.relay(9, data(station(2), everyone, 0), "b", "trunk", "a", "c")
	s.relay(10, data(station(1), station(2), 1), "a", "trunk", "c", "b")
	r := run(t, replay.Options{History: true}, s.sorted().source(t))
	if got := factsAt(r.History, r.End); got.holds("cist "+addressOf(east)+" c# exists", "yes") || !got.holds("cist "+addressOf(east)+" cost", "4") {
		t.Errorf("got %v", got)
	}
}

func TestASilentBridgeHasTheTimersOfTheRoot(t *testing.T) {
	described := testnet.Parse(t, `
bridges:
  top: {address: "02:00:00:00:00:01", protocol: stp, priority: 4096, ports: {1: uplink}}
  low: {address: "02:00:00:00:00:02", protocol: stp, timers: {max-age: 14, forward-delay: 10}, ports: {1: uplink}}`)
	r := run(t, replay.Options{Topology: &described}, source("network.pcapng", testnet.Capture(t, lasting(described, time.Minute))))
	if timers := r.Trees[0].Bridges[1].Timers; timers == nil || timers.MaxAge != 20 || timers.ForwardDelay != 15 {
		t.Errorf("got %+v", timers)
	}
}
