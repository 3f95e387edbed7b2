package capture

import "unsafe"

// batch is records from one file, with their bytes. Copying the bytes out of the read
// buffer lets that stay small and hot, and gives the user's core one run of memory to read.
type batch struct {
	records   []Record
	bytes     []byte
	envelopes []Envelope
	layers    []Layer
	comments  [][]byte
	file      *fileReader
	// steps are the records at which the clock steps back.
	steps []int
	// waiting counts the records that have not been handed out.
	waiting int
	// charged is what the batch counts for against the memory of the window.
	charged int
}

// bytesPerRecord sizes a batch: it is full when either its records or its bytes are.
const bytesPerRecord = 96

const ordinaryFrame = 2048

// hugeBatch is a size that only a batch with a huge frame in it reaches.
const hugeBatch = 1 << 20

func newBatch(records int) *batch {
	// A frame of ordinary size that crosses the mark still fits.
	return &batch{records: make([]Record, 0, records), bytes: make([]byte, 0, records*bytesPerRecord+ordinaryFrame)}
}

func (b *batch) full(records int) bool {
	return len(b.records) >= records || len(b.bytes) >= cap(b.records)*bytesPerRecord
}

// keep returns a copy of data that lasts as long as the batch's records.
func (b *batch) keep(data []byte) []byte {
	start := len(b.bytes)
	b.bytes = append(b.bytes, data...)
	return b.bytes[start:len(b.bytes):len(b.bytes)]
}

// size is the memory that the batch holds.
func (b *batch) size() int {
	return cap(b.bytes) + cap(b.records)*int(unsafe.Sizeof(Record{})) + cap(b.envelopes)*int(unsafe.Sizeof(Envelope{})) +
		cap(b.layers)*int(unsafe.Sizeof(Layer{})) + cap(b.comments)*int(unsafe.Sizeof([]byte{}))
}

// batchPool reuses batches, on the reading goroutine alone.
type batchPool struct {
	records int
	free    []*batch
}

func (p *batchPool) get() *batch {
	if len(p.free) == 0 {
		return newBatch(p.records)
	}
	b := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	return b
}

func (p *batchPool) put(b *batch) {
	if cap(b.bytes) > hugeBatch {
		return
	}
	*b = batch{records: b.records[:0], bytes: b.bytes[:0], envelopes: b.envelopes[:0], layers: b.layers[:0], comments: b.comments[:0]}
	p.free = append(p.free, b)
}
