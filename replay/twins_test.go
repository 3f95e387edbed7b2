package replay_test

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/internal/simulate"
	"bridgescope/internal/testnet"
	"bridgescope/reference/network"
)

// Two networks are twins if they give the same capture, byte for byte. No replay can be right about both.

// openFacts returns the facts at a checkpoint on which a trial differs from a twin with the same topology, in
// which a cost was set on another port or not at all. For those, unknown is the only right answer.
func (n trial) openFacts(t *testing.T, checkpoint int) map[string]bool {
	open, moment := map[string]bool{}, n.moments[checkpoint]
	soFar := func(whole tape) []byte { return whole.between(simulate.Start(), moment).bytes(t) }
	for _, other := range n.otherCostChanges() {
		if !bytes.Equal(soFar(readTape(t, source("network.pcapng", testnet.Capture(t, other)))), soFar(n.tape)) {
			continue
		}
		truth := factsAt(testnet.Truth(t, other, moment.Sub(simulate.Start())).History, moment)
		for key, value := range n.truths[checkpoint] {
			open[key] = open[key] || truth[key] != value
		}
	}
	return open
}

// otherCostChanges returns the trial's network with each of its new costs given to each port of that bridge in turn, and to none.
func (n trial) otherCostChanges() (others []network.Topology) {
	for i, event := range n.topology.Events {
		change, is := event.Action.(network.Reconfigure)
		if !is {
			continue
		}
		before := n.topologyAt(event.At).Bridges[n.indexOf(change.Bridge)].Config
		for changed, port := range change.Config.Ports {
			for instead := -1; port.Cost != before.Ports[changed].Cost && instead < len(before.Ports); instead++ {
				other := n.topology
				other.Events = slices.Clone(other.Events)
				for k, later := range other.Events[i:] {
					if set, is := later.Action.(network.Reconfigure); is && set.Bridge == change.Bridge {
						set.Config = set.Config.Clone()
						if set.Config.Ports[changed].Cost = before.Ports[changed].Cost; instead >= 0 {
							set.Config.Ports[instead].Cost = port.Cost
						}
						other.Events[i+k].Action = set
					}
				}
				others = append(others, other)
			}
		}
	}
	return others
}

func TestANewCostOnEitherOfTwoPortsOfAHubLeavesTheirRolesOpen(t *testing.T) {
	n := trialOf(t, "stp", 40122)
	open := n.openFacts(t, len(n.moments)-1)
	bridge := "cist " + n.topology.Bridges[0].Config.Address.String()
	if !open[bridge+" l2#2 role"] || !open[bridge+" l2#3 role"] || open[bridge+" cost"] {
		t.Errorf("the open facts are %v", open)
	}
	if before := n.openFacts(t, 1); slices.Contains(slices.Collect(maps.Values(before)), true) {
		t.Errorf("before the cost is set, the open facts are %v", before)
	}
}

// This is why knowable leaves facts out, and why replay assumes that a network with no trace of a hidden link has none.
func TestTwoNetworksThatNoCaptureTellsApart(t *testing.T) {
	const hub = `
bridges:
  top: {priority: 4096, protocol: stp, ports: {1: {link: seen}}}
  left: {protocol: stp, ports: {1: {link: seen}}}
  right: {protocol: stp, ports: {1: {link: seen}}}
`
	const pair = `
bridges:
  top: {priority: 4096, protocol: stp, ports: {1: {link: seen}, 2: {link: hidden, priority: 64}}}
  low: {protocol: stp, ports: {1: {link: seen}, 2: {link: desk}, 3: {link: hidden}}}
`
	for name, twins := range map[string][2]string{
		"a silent bridge on a hub is switched off": {hub + "events: [{at: 100, bridge-on: left}]", hub + "events: [{at: 100, bridge-off: left}]"},
		"a parallel link is out of sight":          {pair + "events: [{at: 1, link-down: hidden}, {at: 140, link-up: seen}]", pair + "events: [{at: 140, link-up: seen}]"},
	} {
		t.Run(name, func(t *testing.T) {
			const from, until = 90 * time.Second, 140 * time.Second
			var captures [2][]byte
			var truths [2]facts
			for i, text := range twins {
				described := testnet.Parse(t, text)
				whole := readTape(t, source("network.pcapng", testnet.Capture(t, described)))
				captures[i] = whole.between(simulate.Start().Add(from), simulate.Start().Add(until)).only("seen", "desk").bytes(t)
				truths[i] = factsAt(testnet.Truth(t, described, until).History, simulate.Start().Add(until))
			}
			if !bytes.Equal(captures[0], captures[1]) {
				t.Error("the captures differ")
			}
			if !slices.ContainsFunc(truths[0].keys(), func(key string) bool { return strings.Contains(key, " seen#") && truths[0][key] != truths[1][key] }) {
				t.Error("the ports on the captured link are in the same state")
			}
		})
	}
}
