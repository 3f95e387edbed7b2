package netreport

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/internal/render/lists"
	"bridgescope/internal/render/phrase"
	"bridgescope/replay/report"
)

const (
	// episodeGap is the quiet that parts one upheaval from the next.
	episodeGap    = 5 * time.Second
	mostHeadlines = 5
)

// headlineKinds are the kinds that can stand for an upheaval: causes before their effects.
var headlineKinds = []report.EventKind{
	report.PriorityChanged, report.PortSilent, report.Failover, report.RootChanged, report.ProtocolFallback,
}

// treeKinds are the kinds after which a tree has not yet settled.
var treeKinds = []report.EventKind{report.RootChanged, report.CostChanged, report.RoleChanged, report.StateChanged}

// story says what changed and when.
func (v view) story() string {
	if !v.timed() {
		return ""
	}
	headlines := v.headlines()
	var texts []string
	for _, change := range headlines[:min(len(headlines), mostHeadlines)] {
		where := ""
		if len(v.Trees) > 1 && len(change.Trees) > 0 && !slices.Equal(slices.Sorted(slices.Values(change.Trees)), treeNames(v.Trees)) {
			where = " in " + phrase.Trees(change.Trees)
		}
		texts = append(texts, fmt.Sprintf("At %s%s: %s", v.since(change.Time), where, phrase.Sentence(change.Message)))
	}
	if more := len(headlines) - mostHeadlines; more > 0 {
		texts = append(texts, "The timeline has "+phrase.Count(more, "more such change")+".")
	}
	return sentences(append(texts, v.settling())...)
}

// headlines picks the event that best stands for each upheaval, and each failover, which ends one.
func (v view) headlines() []Change {
	changes := Fold(lists.Filter(v.Events, func(event report.Event) bool { return slices.Contains(headlineKinds, event.Kind) }))
	var headlines []Change
	for len(changes) > 0 {
		length := 1
		for length < len(changes) && changes[length].Time.Sub(changes[length-1].Time) < episodeGap {
			length++
		}
		headlines = append(headlines, headlinesOf(changes[:length])...)
		changes = changes[length:]
	}
	return headlines
}

func headlinesOf(episode []Change) []Change {
	best := slices.MinFunc(episode, func(a, b Change) int {
		return slices.Index(headlineKinds, a.Kind) - slices.Index(headlineKinds, b.Kind)
	})
	if best.Kind == report.RootChanged {
		// Bridges pass through other roots on the way, so the last word is the one that holds.
		roots := lists.Filter(episode, func(change Change) bool { return change.Kind == report.RootChanged })
		return roots[len(roots)-1:]
	}
	failover := slices.IndexFunc(episode, func(change Change) bool { return change.Kind == report.Failover })
	if best.Kind != report.Failover && failover >= 0 && !episode[failover].Time.Before(best.Time) {
		return []Change{best, episode[failover]}
	}
	return []Change{best}
}

func (v view) settling() string {
	if len(v.Trees) == 0 {
		return ""
	}
	if v.Origin == report.Simulated {
		if v.Converged.IsZero() {
			return "The network had not converged by the end."
		}
		return "The network converged at " + v.since(v.Converged) + "."
	}
	for _, event := range slices.Backward(v.Events) {
		if slices.Contains(treeKinds, event.Kind) {
			return "The last change of a root, cost, role or state was at " + v.since(event.Time) + "."
		}
	}
	return "No root, cost, role or state was seen to change."
}
