// Package excerpt keeps as much of a capture as a replay can read ahead: the whole of a short
// one, and of a long one every BPDU and a sample of the data frames.
package excerpt

import (
	"slices"
	"time"

	"bridgescope/decode/capture"
)

const (
	// bytesPerFrame is the room for a frame's data, on average. Long BPDUs leave room for fewer frames.
	bytesPerFrame = 84
	chunkSize     = 64 << 10
	// The pause between the conversations that a link adds to the sample doubles from firstPause to lastPause.
	firstPause = 250 * time.Millisecond
	lastPause  = 64 * time.Second
)

// Excerpt is copies of records, in their order.
type Excerpt struct {
	Records []capture.Record

	chunk   []byte
	size    int
	sampler *sampler // nil while every record is kept
}

// IsThinned reports whether frames between the first and the last may have been left out.
func (e *Excerpt) IsThinned() bool { return e.sampler != nil }

// Exceeds reports whether the excerpt has used up the room for a number of frames.
func (e *Excerpt) Exceeds(frames int) bool {
	return len(e.Records) >= frames || e.size/bytesPerFrame >= frames
}

// Add keeps a copy of the next record, unless the sample does without it.
func (e *Excerpt) Add(record *capture.Record) {
	if e.sampler != nil {
		record = e.sampler.pick(record)
	}
	if record != nil {
		e.store(*record)
	}
}

func (e *Excerpt) store(record capture.Record) {
	if cap(e.chunk)-len(e.chunk) < len(record.Data) {
		e.chunk = make([]byte, 0, max(chunkSize, len(record.Data)))
	}
	start := len(e.chunk)
	e.chunk = append(e.chunk, record.Data...)
	record.Data, e.size = e.chunk[start:len(e.chunk):len(e.chunk)], e.size+len(record.Data)
	if envelope := record.Envelope; envelope != nil {
		record.Envelope = &capture.Envelope{Layers: slices.Clone(envelope.Layers), MadeHeader: envelope.MadeHeader, Untimed: envelope.Untimed}
	}
	e.Records = append(e.Records, record)
}

// Thin drops data frames until a quarter of the room for a number of frames is free, and has
// Add keep as few from then on. It reports whether it could. If the BPDUs alone take too much, it drops nothing.
func (e *Excerpt) Thin(frames int) bool {
	most := frames - frames/4
	if e.bpdusExceed(most) {
		return false
	}
	for e.Exceeds(most) {
		pause := firstPause
		if e.sampler != nil {
			pause = 2 * e.sampler.pause
		}
		if pause > lastPause {
			return false
		}
		all := e.Records
		*e = Excerpt{Records: all[:0], sampler: &sampler{pause: pause}}
		for i := range all {
			e.Add(&all[i])
		}
		clear(all[len(e.Records):])
	}
	return true
}

func (e *Excerpt) bpdusExceed(frames int) bool {
	var test bpduTest
	count, size := 0, 0
	for i := range e.Records {
		if data := e.Records[i].Data; test.holdsBPDU(data) {
			count, size = count+1, size+len(data)
		}
	}
	return max(count, size/bytesPerFrame) >= frames
}
