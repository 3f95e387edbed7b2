package journal

import (
	"slices"

	"bridgescope/replay/report"
)

// keptEvents is how many events the timeline keeps from its start, and again from its end.
const keptEvents = 10_000

// Entry is an event that has not been put into words yet. Most of those in a capture
// full of changes never are. An Entry does not change once it is recorded.
type Entry interface {
	Event(j *Journal) report.Event
}

// Worded is an Entry that is in words already.
type Worded report.Event

// Event returns the event itself.
func (w Worded) Event(*Journal) report.Event { return report.Event(w) }

type timeline struct {
	first []Entry
	last  []Entry // a ring, once it is full
	total int
}

// dropped counts the events that have left the ring.
func (t *timeline) dropped() int { return t.total - len(t.first) - len(t.last) }

// Record adds an event to the timeline, and tells OnEvent of it.
func (j *Journal) Record(entry Entry) {
	t := &j.timeline
	switch {
	case len(t.first) < keptEvents:
		t.first = append(t.first, entry)
	case len(t.last) < keptEvents:
		t.last = append(t.last, entry)
	default:
		oldest := &t.last[t.total%keptEvents]
		j.archive(t.total-keptEvents, *oldest)
		*oldest = entry
	}
	t.total++
	if j.OnEvent != nil {
		j.OnEvent(entry.Event(j))
	}
}

func (j *Journal) archive(sequence int, entry Entry) {
	if j.Archive != nil && !j.Archive(sequence, func() report.Event { return entry.Event(j) }) {
		j.Archive = nil
	}
}

func (j *Journal) events() []report.Event {
	t := &j.timeline
	oldest := 0
	if len(t.last) == keptEvents {
		oldest = t.total % keptEvents
	}
	events := make([]report.Event, 0, len(t.first)+len(t.last))
	for sequence, entry := range slices.Concat(t.first, t.last[oldest:], t.last[:oldest]) {
		if sequence >= len(t.first) {
			sequence += t.dropped()
		}
		if events = append(events, entry.Event(j)); t.dropped() > 0 {
			j.archive(sequence, entry)
		}
	}
	slices.SortStableFunc(events, func(a, b report.Event) int { return a.Time.Compare(b.Time) })
	return events
}
