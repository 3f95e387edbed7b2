package replay_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/internal/simulate"
	"bridgescope/replay/report"
)

// share counts how many of some things are so.
type share struct{ so, of float64 }

// TestMain spends memory to save time: the simulations and their replays make much garbage.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	m.Run()
}

func (s *share) count(isSo bool) {
	if s.of++; isSo {
		s.so++
	}
}

func (s *share) add(other share) { s.so, s.of = s.so+other.so, s.of+other.of }

func (s share) percent() float64 { return 100 * s.so / s.of }

func (s share) String() string { return fmt.Sprintf("%.4g%% of %.0f", s.percent(), s.of) }

// tally says how much the replays of a view state. One that stated nothing would never be wrong.
type tally struct {
	// found are the true facts at the checkpoints, and wrong the fact-seconds that were stated on a false assumption.
	found, wrong share
	// failovers are the true ones that are told.
	failovers, exactFailovers, exactEvents share
	removals                               int // that its traces were sure of
}

func (t *tally) add(other tally) {
	t.found.add(other.found)
	t.wrong.add(other.wrong)
	t.failovers.add(other.failovers)
	t.exactFailovers.add(other.exactFailovers)
	t.exactEvents.add(other.exactEvents)
	t.removals += other.removals
}

// TestRandomNetworks replays simulated networks through failures: whole, and with links, the start or the
// topology withheld. Nothing that rests on true assumptions may be wrong.
func TestRandomNetworks(t *testing.T) {
	var mutex sync.Mutex
	byView, kinds := map[string]*tally{}, 0
	t.Cleanup(func() { checkShares(t, byView, kinds == len(allKinds())) })
	for _, kind := range allKinds() {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
				n, random := newTrial(t, seed, kind.options), rand.New(rand.NewPCG(seed, 1))
				for _, v := range n.views(random) {
					_, counted := n.check(t, v, random)
					mutex.Lock()
					byView[v.String()] = cmp.Or(byView[v.String()], new(tally))
					byView[v.String()].add(counted)
					mutex.Unlock()
				}
			}
			mutex.Lock()
			kinds++
			mutex.Unlock()
		})
	}
}

func checkShares(t *testing.T, byView map[string]*tally, isOfEveryKind bool) {
	var all tally
	for _, name := range slices.Sorted(maps.Keys(byView)) {
		all.add(*byView[name])
		t.Logf("%s: found %v; wrong %v", name, byView[name].found, byView[name].wrong)
	}
	whole, blind := byView[view{name: "whole", topology: true}.String()], byView[view{name: "blind"}.String()]
	t.Logf("in all: found %v; wrong %v; exact roles and states %v; exact failovers %v", all.found, all.wrong, all.exactEvents, all.exactFailovers)
	if !isOfEveryKind {
		return
	}
	t.Logf("failovers told: %v with the topology, %v without", whole.failovers, blind.failovers)
	for what, isEnough := range map[string]bool{
		"95% of the facts are found with every link and the topology": whole.found.percent() >= 95,
		"85% of the facts are found without the topology":             blind.found.percent() >= 85,
		"false assumptions mislead for under 1/2,000 of the time":     all.wrong.percent() < 0.05,
		"80% of the failovers are told with the topology":             whole.failovers.percent() >= 80,
		"most roles and states have an exact time":                    all.exactEvents.percent() > 50,
		"some failovers have an exact outage":                         all.exactFailovers.so > 0,
		"some traces are sure of a removal":                           all.removals > 0,
	} {
		if !isEnough {
			t.Errorf("want that %s", what)
		}
	}
}

// check replays one view of a trial.
func (n trial) check(t *testing.T, v view, random *rand.Rand) (*report.Report, tally) {
	v.trust = map[decode.MAC]*trust{}
	for _, bridge := range n.topology.Bridges {
		v.trust[bridge.Config.Address] = n.trustIn(bridge, v)
	}
	options, rules := v.options(n), n.newRuleCheck(t, v, random)
	if len(n.topology.Stations) > 0 {
		options.Trace = new(n.traced(v))
	}
	options.Inspect(rules.inspect)
	var announced []report.Event
	if v.isFollowed() {
		options.OnEvent = func(event report.Event) { announced = append(announced, event) }
	}
	r := run(t, options, v.sources(t)...)
	if rules.finish(sinceStart(r.End)); v.isFollowed() {
		n.checkAnnounced(t, r, v, announced)
	}
	n.checkWarnings(t, r, v)
	n.checkCAM(t, r, v)
	counted := n.checkEvents(t, r, v)
	counted.removals = n.checkTrace(t, r, v)
	if counted.found, counted.wrong = n.countFacts(r, v); v.name == "whole" || v.name == "blind" {
		counted.failovers = n.failoversTold(r)
	}
	return r, counted
}

// checkCAM wants each entry that rests on true assumptions to have been in its bridge's table.
func (n trial) checkCAM(t *testing.T, r *report.Report, v view) {
	for _, held := range r.History.CAM {
		stated, fact := spanOfEntry(held, min(sinceStart(r.End), n.end())), factOf(held.Entry)
		if held.Entry.Bridge == (decode.MAC{}) || stated.from >= stated.until {
			continue
		}
		wrong := n.spans.wrongParts(fact, stated, v.slack(n))
		if len(wrong) > 0 && isWithin(held.Entry.Assumes, n.trueOfAll(v, wrong[0].from)) {
			n.fail(t, v, wrong[0].from, "%s is not %s until %v, as %s had it from %v", fact, stated.value, wrong[0].until, held.Entry.Rule, stated.from)
		}
	}
}

func (n trial) countFacts(r *report.Report, v view) (found, wrong share) {
	for _, checkpoint := range n.checkpoints {
		if moment := simulate.Start().Add(checkpoint); !moment.Before(r.Start) && moment.Sub(r.End) <= 5*time.Second {
			truth := factsAt(n.history, moment)
			for fact, value := range factsAt(r.History, moment) {
				if truth.holds(fact, value) {
					found.so++
				}
			}
			found.of += float64(len(truth))
		}
	}
	for fact, values := range spansOf(r.History, min(sinceStart(r.End), n.end())) {
		for _, stated := range values {
			wrong.of += (stated.until - stated.from).Seconds()
			for _, part := range n.spans.wrongParts(fact, stated, v.slack(n)) {
				wrong.so += (part.until - part.from).Seconds()
			}
		}
	}
	return found, wrong
}
