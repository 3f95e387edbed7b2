package replay_test

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"bridgescope/decode"
	"bridgescope/internal/simulate"
	"bridgescope/replay/report"
)

// span is a time for which a fact had a value, counted from the start of the simulation.
type span struct {
	from, until time.Duration
	value       string
}

// spans has the values of each fact over time.
type spans map[string][]span

func spansOf(history *report.History, end time.Duration) spans {
	all, latest, stated := spans{}, bridgeStates{}, map[member]facts{}
	for _, change := range history.Bridges {
		at, key := change.Time.Sub(simulate.Start()), latest.take(change)
		if at > end {
			break
		}
		now := facts{}
		now.addBridge(key.tree, latest[key])
		for fact, value := range stated[key] {
			if now[fact] != value {
				all[fact][len(all[fact])-1].until = at
			}
		}
		for fact, value := range now {
			if stated[key][fact] != value {
				all[fact] = append(all[fact], span{at, end, value})
			}
		}
		stated[key] = now
	}
	for _, learned := range history.CAM {
		from, until := learned.From.Sub(simulate.Start()), end
		if !learned.Until.IsZero() {
			until = min(end, learned.Until.Sub(simulate.Start()))
		}
		if entry := learned.Entry; entry.Bridge != (decode.MAC{}) && from < until {
			fact := factOf(entry)
			all[fact] = append(all[fact], span{from, until, string(entry.Link)})
		}
	}
	return all
}

// matching returns, in order, the spans of all the facts that a stated one may stand for. See holds and holdsPerVLAN.
func (s spans) matching(fact string) (found []span) {
	names := []string{fact}
	if rest, common := strings.CutPrefix(fact, "cist "); common {
		for _, tree := range perVLANTrees {
			names = append(names, tree+rest)
		}
	}
	for _, name := range names {
		if !strings.Contains(name, "# ") {
			found = append(found, s[name]...)
			continue
		}
		for other := range s {
			if isOfSamePort(name, other) {
				found = append(found, s[other]...)
			}
		}
	}
	slices.SortFunc(found, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	return found
}

// wrongParts returns the parts of a stated span that are more than lag before any time at which it was true, or more than late after.
func (stated span) wrongParts(truths []span, lag, late time.Duration) (wrong []span) {
	at := stated.from
	for _, truth := range truths {
		if truth.value != stated.value || truth.until+late <= at || truth.from-lag >= stated.until {
			continue
		}
		if truth.from-lag > at {
			wrong = append(wrong, span{at, truth.from - lag, stated.value})
		}
		at = truth.until + late
	}
	if at < stated.until {
		wrong = append(wrong, span{at, stated.until, stated.value})
	}
	return wrong
}
