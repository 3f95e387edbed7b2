package format

import (
	"errors"
	"io"
)

// Buffer lets records be parsed where they were read. It is small and reused, so
// that it stays in the processor's cache.
type Buffer struct {
	source     io.Reader
	data       []byte
	start, end int
	// base is the offset in the stream of data[0].
	base int64
}

// NewBuffer reads source in pieces of size octets. It grows for a larger record.
func NewBuffer(source io.Reader, size int) *Buffer {
	return &Buffer{source: source, data: make([]byte, size)}
}

// BufferOf returns a Buffer that reads data in place and leaves it unchanged.
func BufferOf(data []byte) *Buffer { return &Buffer{data: data, end: len(data)} }

// Buffered returns what has been read and not yet parsed.
func (b *Buffer) Buffered() []byte { return b.data[b.start:b.end] }

// Prefetch reads until length octets are buffered, and returns the error that stopped it short.
func (b *Buffer) Prefetch(length int) error {
	_, err := b.peek(length)
	return err
}

func (b *Buffer) offset() int64 { return b.base + int64(b.start) }

func (b *Buffer) damage(cause string) error { return &DamageError{b.offset(), cause} }

// peek returns the next length octets. It fails with io.EOF if there are none,
// and with ErrCut if there are too few.
func (b *Buffer) peek(length int) ([]byte, error) {
	if b.end-b.start < length {
		if err := b.fill(length); err != nil {
			return nil, err
		}
	}
	return b.data[b.start : b.start+length], nil
}

func (b *Buffer) skip(length int) { b.start += length }

// compact moves what is buffered to the front, but keeps its place within a page. Reads
// then start and end on the pages of the file, and the kernel copies those faster.
func (b *Buffer) compact() {
	const page = 4096
	if moved := b.start &^ (page - 1); moved > 0 {
		copy(b.data[b.start-moved:], b.Buffered())
		b.base, b.start, b.end = b.base+int64(moved), b.start-moved, b.end-moved
	}
}

func (b *Buffer) fill(length int) (err error) {
	if b.source == nil {
		err = io.EOF
	} else {
		b.compact()
	}
	for err == nil && b.end-b.start < length {
		if b.end == len(b.data) {
			// Growing by steps, a made-up length costs no more memory than the file has bytes.
			b.data = append(b.data, make([]byte, min(len(b.data)+1, length))...)
		}
		var count int
		count, err = b.source.Read(b.data[b.end:])
		b.end += count
	}
	switch {
	case b.end-b.start >= length:
		return nil
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF) && b.end > b.start:
		return ErrCut
	}
	return err
}
