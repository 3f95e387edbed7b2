package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

var nodeNames = []string{"A", "B", "C", "D", "E", "F"}

// Networks of every protocol, edition and region, with random changes, must settle
// on a tree for the VLANs of the CIST and for those of an instance.
func TestMixedNetworksSettleOnATree(t *testing.T) {
	for seed := range uint64(100) {
		d := newDice(seed)
		s := &script{t: t, network: newNetwork(func(*node, engine.Output) {})}
		var history []string
		do := func(format string, values ...any) {
			history = append(history, fmt.Sprintf(format, values...))
			words := strings.Fields(history[len(history)-1])
			s.execute(words[0], words[1:])
		}
		links := buildRandomNetwork(d, do)
		for range 5 {
			do("skip 150s")
			for _, tree := range []stp.TreeID{stp.CIST, stp.InstanceTree(1)} {
				if fault := s.treeFault(links, tree); fault != "" {
					t.Fatalf("seed %d: %s in %s after\n%s\n%s", seed, fault, tree, strings.Join(history, "\n"), strings.Join(s.status(nil), "\n"))
				}
			}
			switch link := pick(d, links...); d.IntN(5) {
			case 0:
				do("set %s priority=%d msti=1/%d", pick(d, nodeNames...), d.priority(), d.priority())
			case 1:
				do("set %s region=%s", pick(d, nodeNames...), pick(d, "x", "y"))
			case 2:
				do("set %s cost=%d", link[0], 1+d.IntN(30))
			default:
				do("%s %s", pick(d, "down", "down", "up"), link[0])
			}
		}
	}
}

func (d dice) priority() int { return d.IntN(4) * int(stp.PriorityStep) }

func buildRandomNetwork(d dice, do func(string, ...any)) (links [][]string) {
	editions := []string{
		"", "", "noDesignatedAgreement discardExpired", "fixedHello",
		"noDesignatedAgreement noAlternateAgreement noDispute rootHello forwardDelaySteps forwardDelayAtLinkUp twoHelloTopologyChange",
	}
	for _, name := range nodeNames {
		protocol := pick(d, "stp", "stp rapidMachinesForSTP", "rstp "+pick(d, editions...), "mstp", "mstp", "mstp", "mstp")
		do("bridge %s %s region=%s priority=%d msti=1/%d tickPhase=%s",
			name, protocol, pick(d, "x", "x", "y"), d.priority(), d.priority(), time.Duration(1+d.IntN(1000))*time.Millisecond)
	}
	port := 0
	for range 9 {
		var ends []string
		for range pick(d, 2, 2, 2, 3) {
			port++
			ends = append(ends, fmt.Sprintf("%s:%d", pick(d, nodeNames...), port))
		}
		do("link %s cost=%d", strings.Join(ends, " "), 1+d.IntN(30))
		links = append(links, ends)
	}
	return links
}

// groups is a union-find over the names of bridges and links.
type groups map[string]string

func (g groups) find(name string) string {
	for g[name] != "" {
		name = g[name]
	}
	return name
}

// join reports whether the two were apart.
func (g groups) join(a, b string) bool {
	if a, b = g.find(a), g.find(b); a != b {
		g[a] = b
	}
	return a != b
}

// treeFault says how the forwarding ports fail to make a spanning tree, if they do.
func (s *script) treeFault(links [][]string, tree stp.TreeID) string {
	forwarding := groups{}
	var idle [][2]string
	for _, link := range links {
		for _, name := range link {
			e, governing := s.end(name), tree
			if !slices.Contains(e.node.Trees(), tree) {
				governing = stp.CIST
			}
			switch state := e.node.State(governing, e.port); {
			case state == stp.StateDisabled:
			case state != stp.StateForwarding:
				idle = append(idle, [2]string{e.node.name, link[0]})
			case !forwarding.join(e.node.name, link[0]):
				return "a loop through " + name
			}
		}
	}
	for _, pair := range idle {
		if forwarding.find(pair[0]) != forwarding.find(pair[1]) {
			return fmt.Sprintf("no way from %s to the link of %s", pair[0], pair[1])
		}
	}
	return ""
}
