// Package archive keeps a timeline that is too long for memory in a temporary file, and gives it back in order.
package archive

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"iter"
	"reflect"
	"slices"

	"bridgescope/internal/plumbing/safefile"
	"bridgescope/replay/report"
)

const (
	// runLength is how many events are sorted in memory and written together.
	runLength = 16384
	// blockLength is how many events of each run are in memory during the merge.
	blockLength = 32
)

// Timeline is an external merge sort of events. The zero value is empty, and has no limit.
type Timeline struct {
	// Limit, if positive, is the most events to keep. Past it, none is kept.
	Limit int

	count int
	// undescribed are the events of a timeline with a limit. Most that come near it pass it, so they are put into words only at the end.
	undescribed []undescribed
	pending     []record
	file        *safefile.Scratch
	// runEnds are the offsets in file at which the sorted runs end.
	runEnds []int64
	err     error
}

type undescribed struct {
	sequence int
	describe func() report.Event
}

type record struct {
	Sequence int
	Event    report.Event
	// Pointers has a bit for each field of Event that is a pointer and not nil. gob takes one to zero, such as a root's cost, for nil.
	Pointers uint64
}

func compare(a, b *record) int {
	return cmp.Or(a.Event.Time.Compare(b.Event.Time), cmp.Compare(a.Sequence, b.Sequence))
}

func (r *record) notePointers() {
	event := reflect.ValueOf(&r.Event).Elem()
	for i := range event.NumField() {
		if field := event.Field(i); field.Kind() == reflect.Pointer && !field.IsNil() {
			r.Pointers |= 1 << i
		}
	}
}

func (r *record) restorePointers() {
	event := reflect.ValueOf(&r.Event).Elem()
	for i := range event.NumField() {
		if field := event.Field(i); r.Pointers&(1<<i) != 0 && field.IsNil() {
			field.Set(reflect.New(field.Type().Elem()))
		}
	}
}

// Add is a [report.Archive].
func (t *Timeline) Add(sequence int, describe func() report.Event) bool {
	if t.count++; !t.IsWhole() {
		t.Close()
		return false
	}
	if t.Limit > 0 {
		t.undescribed = append(t.undescribed, undescribed{sequence, describe})
	} else {
		t.keep(sequence, describe())
	}
	return true
}

func (t *Timeline) keep(sequence int, event report.Event) {
	if t.pending = append(t.pending, record{Sequence: sequence, Event: event}); len(t.pending) == runLength && t.err == nil {
		t.err = t.writeRun()
	}
}

// IsWhole reports whether there are events, and all that were added are kept.
func (t *Timeline) IsWhole() bool {
	return t.count > 0 && t.err == nil && (t.Limit <= 0 || t.count <= t.Limit)
}

// Finish ends the adding of events.
func (t *Timeline) Finish() {
	for i, event := range t.undescribed {
		t.keep(event.sequence, event.describe())
		t.undescribed[i].describe = nil
	}
	if t.IsWhole() && len(t.pending) > 0 {
		t.err = t.writeRun()
	}
	t.undescribed, t.pending = nil, nil
}

func (t *Timeline) writeRun() (err error) {
	if t.file == nil {
		if t.file, err = safefile.NewScratch(); err != nil {
			return err
		}
	}
	sorted := make([]*record, len(t.pending))
	for i := range t.pending {
		sorted[i] = &t.pending[i]
		sorted[i].notePointers()
	}
	slices.SortFunc(sorted, compare)
	out := bufio.NewWriterSize(t.file, 64<<10)
	encoder := gob.NewEncoder(out)
	for block := range slices.Chunk(sorted, blockLength) {
		if err := encoder.Encode(block); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	end, err := t.file.Seek(0, io.SeekCurrent)
	t.runEnds, t.pending = append(t.runEnds, end), t.pending[:0]
	return err
}

// Events returns the events in order, as often as is wanted. Call Finish before, and Err after.
func (t *Timeline) Events() iter.Seq[report.Event] {
	return func(yield func(report.Event) bool) {
		var open runs
		start := int64(0)
		for _, end := range t.runEnds {
			if next := (&run{decoder: gob.NewDecoder(io.NewSectionReader(t.file, start, end-start))}); t.readBlock(next) {
				heap.Push(&open, next)
			}
			start = end
		}
		for len(open) > 0 && t.err == nil {
			first := open[0]
			if first.block[0].restorePointers(); !yield(first.block[0].Event) {
				return
			}
			if first.block = first.block[1:]; len(first.block) > 0 || t.readBlock(first) {
				heap.Fix(&open, 0)
			} else {
				heap.Pop(&open)
			}
		}
	}
}

func (t *Timeline) readBlock(r *run) bool {
	r.block = nil
	err := r.decoder.Decode(&r.block)
	if err != nil && !errors.Is(err, io.EOF) {
		t.err = err
	}
	return err == nil
}

// Err returns the failure of the temporary file, if there was one.
func (t *Timeline) Err() error {
	if t.err != nil {
		return fmt.Errorf("keeping the timeline in a temporary file: %w", t.err)
	}
	return nil
}

// Close removes the temporary file.
func (t *Timeline) Close() {
	if t.file != nil {
		t.file.Close()
	}
	t.file, t.undescribed, t.pending, t.runEnds = nil, nil, nil, nil
}

// run is one sorted part of the file, and block its next events.
type run struct {
	decoder *gob.Decoder
	block   []record
}

// runs is a heap, by the next event of each.
type runs []*run

func (h *runs) Len() int           { return len(*h) }
func (h *runs) Less(i, j int) bool { return compare(&(*h)[i].block[0], &(*h)[j].block[0]) < 0 }
func (h *runs) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *runs) Push(r any)         { *h = append(*h, r.(*run)) }

func (h *runs) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
