package replay_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/internal/simulate"
	"bridgescope/reference/network"
	"bridgescope/replay/report"
)

// share counts events of one sort, and those that the simulator does not bear out.
type share struct{ wrong, of int }

func (s share) plus(other share) share { return share{s.wrong + other.wrong, s.of + other.of} }

func (s *share) count(fault string) {
	if s.of++; fault != "" {
		s.wrong++
	}
}

func (s share) exceeds(percent int) bool { return s.of == 0 || 100*s.wrong > percent*s.of }

// The percentages of events that may be wrong or wrongly dated. Most are of roles that last for an instant.
const (
	mostWrongFailovers  = 3
	mostWrongPortEvents = 4
)

// checkTimeline holds the events that are inferred to what the simulator did.
func (n trial) checkTimeline(t *testing.T, seed uint64, r *report.Report, v view) (failovers, portEvents share) {
	for _, event := range r.Events {
		switch {
		case event.Time.Before(r.Start) || event.Time.After(r.End):
			n.fail(t, seed, v, r.Start, fmt.Sprintf("an event is dated %v: %s", event.Time, event.Message))
		case event.Time.After(n.moments[len(n.moments)-1].Add(-v.lateness(n))):
		case event.Kind == report.Failover:
			failovers.count(n.faultInFailover(event))
		case event.Evidence == report.Inferred && (event.Kind == report.RoleChanged || event.Kind == report.StateChanged):
			portEvents.count(n.faultInPortEvent(event, v))
		}
	}
	return failovers, portEvents
}

var reliefOf = regexp.MustCompile(` on (\S+) took over, after an outage of (up to )?`)

func (n trial) faultInFailover(event report.Event) string {
	at, words := event.Time.Sub(simulate.Start()), reliefOf.FindStringSubmatch(event.Message)
	cutAt, wasCut := n.lastCut(string(event.Link), at)
	switch {
	case !wasCut:
		return "the link had not failed"
	case !n.carried(event.Link, cutAt-time.Millisecond):
		return "the link was spare, or a station's"
	}
	fault, outage, isBound := "the port did not open", time.Duration(float64(event.Duration)*float64(time.Second)), words[2] != ""
	for _, state := range n.spans.matching(fmt.Sprint(event.Tree, " ", event.Bridge, " ", words[1], "# state")) {
		if state.value != "forwarding" || state.from < cutAt || state.from > at+n.lag() {
			continue
		}
		if excess := outage - (state.from - cutAt); excess >= -n.lag() && (excess <= n.lag() || isBound) {
			return ""
		}
		fault = fmt.Sprint("the outage lasted ", state.from-cutAt)
	}
	return fault
}

// lastCut returns when a link failed, or a bridge on it stopped, if that is the last thing to have happened by a moment.
func (n trial) lastCut(link string, by time.Duration) (at time.Duration, wasCut bool) {
	for _, event := range n.topology.Events {
		if event.At > by+n.lag() {
			break
		}
		switch action := event.Action.(type) {
		case network.SetLink:
			at, wasCut = event.At, action.Link == link && action.State != network.LinkUp
		case network.Power:
			links := slices.Collect(maps.Values(n.topology.Bridges[n.indexOf(action.Bridge)].Links))
			at, wasCut = event.At, !action.On && slices.Contains(links, link)
		case network.Reconfigure:
			wasCut = false
		}
	}
	return at, wasCut
}

// carried reports whether two ports of a link forwarded at a moment. Its ends may run different trees.
func (n trial) carried(link report.LinkName, at time.Duration) bool {
	open := map[string]bool{}
	for fact, value := range factsAt(n.history, simulate.Start().Add(at)) {
		if words := strings.Fields(fact); value == "forwarding" && strings.HasPrefix(words[2], string(link)+"#") {
			open[words[1]+words[2]] = true
		}
	}
	return len(open) > 1
}

func (n trial) faultInPortEvent(event report.Event, v view) string {
	at := event.Time.Sub(simulate.Start())
	fact, value := "role", event.Role.String()
	if event.Kind == report.StateChanged {
		fact, value = "state", spelled(event.State)
	}
	// The truth does not tell listening from blocking.
	isBound := strings.Contains(event.Message, " by now ") || value == "closed"
	fault := "it was never so"
	for _, truth := range n.spans.matching(fmt.Sprint(event.Tree, " ", event.Bridge, " ", event.Link, "# ", fact)) {
		if truth.value != value || truth.from > at+n.lag() || truth.until < at-v.lateness(n) {
			continue
		}
		if isBound || truth.from >= at-v.lateness(n) {
			return ""
		}
		fault = fmt.Sprint("it had been so for ", at-truth.from)
	}
	return fault
}

func TestRareFailovers(t *testing.T) {
	for name, rare := range map[string]rareTrial{
		"a bridge that stops, with a station's link":          {"rstp", 6},
		"a silent bridge that has lost its carrier at once":   {"stp", 14},
		"a port that seems to block for an instant":           {"rstp", 1},
		"a root port that is first heard as it turns round":   {"pvst", 2},
		"a root port that is first heard as it passes a flag": {"vlans", 8},
		"a rapid port that opens by its timers":               {"every", 9},
		"a bridge that stops, as one of its claims runs out":  {"rstp", 10},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := trialOf(t, rare.kind, rare.seed)
			for _, v := range n.views(rand.New(rand.NewPCG(rare.seed, 1))) {
				for _, event := range run(t, v.options(n), v.sources(t)...).Events {
					if event.Kind != report.Failover {
						continue
					}
					if fault := n.faultInFailover(event); fault != "" {
						t.Errorf("%s: %s, but %s", v, event.Message, fault)
					}
				}
			}
		})
	}
}
