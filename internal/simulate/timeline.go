package simulate

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/internal/render/phrase"
	"bridgescope/reference/network"
	"bridgescope/replay/report"
)

const (
	maxTreeEvents    = 50_000
	maxStationEvents = 10_000
	// maxScriptEvents is enough for every event of a topology, and a failover after each.
	maxScriptEvents = 200_000
)

// timeline keeps three logs, so that a flood of one kind does not push out the others.
type timeline struct {
	script, trees, stations log
	added                   int
	archive                 report.Archive

	// followNext says that the next frame from a station is the first of a send event.
	followNext bool
	// followed are the frames whose way through the bridges is told, by serial number.
	followed map[uint64]bool
	// told are the arrivals of those frames so far: in a loop, only the first lap is told.
	told map[arrival]bool
}

type arrival struct {
	serial uint64
	bridge *network.Bridge
	port   decode.PortNumber
}

// log keeps the first and the last events when there are too many.
type log struct {
	subject string
	most    int
	entries []logEntry
	dropped int
}

type logEntry struct {
	order int
	event *report.Event
}

func newTimeline(archive report.Archive) timeline {
	return timeline{
		archive:  archive,
		script:   log{subject: "the topology's events", most: maxScriptEvents},
		trees:    log{subject: "spanning trees", most: maxTreeEvents},
		stations: log{subject: "stations", most: maxStationEvents},
		followed: map[uint64]bool{}, told: map[arrival]bool{},
	}
}

// add returns the event as it is kept, which may yet be given its frames.
func (t *timeline) add(to *log, event report.Event) *report.Event {
	t.added++
	event.Evidence = report.Inferred
	to.entries = append(to.entries, logEntry{t.added, &event})
	if len(to.entries) > to.most+to.most/4 {
		t.trim(to)
	}
	return &event
}

func (t *timeline) hand(entries []logEntry) {
	for _, entry := range entries {
		if t.archive != nil && !t.archive(entry.order, func() report.Event { return *entry.event }) {
			t.archive = nil
		}
	}
}

func (t *timeline) trim(l *log) {
	if excess := len(l.entries) - l.most; excess > 0 {
		t.hand(l.entries[l.most/2:][:excess])
		l.entries = slices.Delete(l.entries, l.most/2, l.most/2+excess)
		l.dropped += excess
	}
}

func (t *timeline) sent(frame network.Frame) {
	if t.followNext {
		t.followed[frame.Serial], t.followNext = true, false
	}
}

// tells reports whether an arrival is one for the timeline.
func (t *timeline) tells(a arrival) bool {
	if !t.followed[a.serial] || t.told[a] {
		return false
	}
	if len(t.told) == maxStationEvents {
		clear(t.told)
	}
	t.told[a] = true
	return true
}

func (t *timeline) fill(r *report.Report) {
	var entries []logEntry
	for _, l := range []*log{&t.script, &t.trees, &t.stations} {
		t.trim(l)
		entries = append(entries, l.entries...)
		if l.dropped > 0 {
			r.Omit(report.ListEvents, l.dropped, "The timeline keeps the first and the last %s events about %s; it leaves out %s between them.",
				phrase.Number(l.most/2), l.subject, phrase.Number(l.dropped))
		}
	}
	slices.SortFunc(entries, func(a, b logEntry) int {
		return cmp.Or(a.event.Time.Compare(b.event.Time), cmp.Compare(a.order, b.order))
	})
	if r.Omits(report.ListEvents) {
		t.hand(entries)
	}
	r.Events = make([]report.Event, len(entries))
	for i, entry := range entries {
		r.Events[i] = *entry.event
	}
}
