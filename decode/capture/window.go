package capture

import (
	"math"
	"time"
)

// The window in which the interfaces of one file are put in order. The reader looks
// ahead by both reorderSpan and reorderRecords, as far as reorderMemory allows.
const (
	reorderSpan    = 2 * time.Second
	reorderRecords = 16384
	reorderMemory  = 24 << 20
	// liveSpan takes the place of both for a live stream. dumpcap holds frames back for 250 ms.
	liveSpan = 500 * time.Millisecond
)

const (
	startOfTime Time = math.MinInt64
	endOfTime   Time = math.MaxInt64
)

// window is what the merge knows of the records that a file has yet to give.
type window struct {
	// settled is a time before which no further record is expected.
	settled Time
	// waiting counts the file's records in the merge.
	waiting int
	// draining says that those must all go out before any more come in. That keeps
	// the order of the file: always for one interface, and where a clock was set back.
	draining bool

	// held is the batch that is being admitted, up to the record at next.
	held *batch
	next int
	// ahead is the batch after that. Its first record is read early, to know whether there is one.
	ahead *batch
	// marks are the latest times as of each recent batch, oldest first.
	marks       []mark
	markedCount int
}

type mark struct {
	latest  Time
	records int
}

// reorders reports whether the file's records may be out of order.
func (f *fileReader) reorders() bool {
	return !f.options.FileOrder && max(len(f.start.places), len(f.places.distinct)) > 1
}

// nextStretch takes records from the held batch, up to a step of the clock.
func (w *window) nextStretch() (records []Record, beforeStep bool) {
	end := len(w.held.records)
	if beforeStep = len(w.held.steps) > 0; beforeStep {
		end, w.held.steps = w.held.steps[0], w.held.steps[1:]
	}
	records, w.next = w.held.records[w.next:end], end
	if !beforeStep {
		w.held, w.next = nil, 0
	}
	return records, beforeStep
}

// advance moves settled on, now that the file has given records whose latest time is latest.
// spread is how far the shifts of links can move records apart.
func (f *fileReader) advance(latest Time, records int, spread time.Duration) {
	if len(f.marks) > 0 {
		latest = max(latest, f.marks[len(f.marks)-1].latest)
	}
	f.marks, f.markedCount = append(f.marks, mark{latest, records}), f.markedCount+records
	span, keep := reorderSpan, reorderRecords
	if f.options.Live {
		span, keep = liveSpan, 0
	}
	for len(f.marks) > 1 && f.markedCount-f.marks[0].records-f.marks[1].records >= keep {
		f.marks, f.markedCount = f.marks[1:], f.markedCount-f.marks[0].records
	}
	if f.markedCount-f.marks[0].records >= keep {
		f.settled = min(f.marks[0].latest, latest.Add(-span-spread))
	}
}

// resume lets a file that has drained give records again.
func (w *window) resume() {
	w.draining, w.settled, w.marks, w.markedCount = false, startOfTime, w.marks[:0], 0
}

// finish reports whether the file has just given its last record, and was the last of its series to do so.
func (f *fileReader) finish() bool {
	if !f.ended || f.held != nil || f.waiting > 0 {
		return false
	}
	f.series.unfinished--
	return f.series.unfinished == 0
}
