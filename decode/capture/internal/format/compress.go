package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// maxWindow is the most memory that a zstd stream may ask for: what the zstd program allows too.
const maxWindow = 128 << 20

// Decompress returns what source holds, unpacked if it is gzip, zstd or lz4.
// It reads nothing before its own first Read.
func Decompress(source io.Reader) io.Reader { return &decompressor{source: source} }

type decompressor struct {
	source, plain io.Reader
	// method is empty if the source is not compressed.
	method string
	err    error
}

func (d *decompressor) Read(data []byte) (count int, err error) {
	if d.plain == nil && d.err == nil {
		d.err = d.explain(d.start())
	}
	if d.err != nil {
		return 0, d.err
	}
	count, err = d.plain.Read(data)
	d.err = d.explain(err)
	return count, d.err
}

func (d *decompressor) start() error {
	magic := make([]byte, 4)
	count, err := io.ReadFull(d.source, magic)
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	}
	whole := io.MultiReader(bytes.NewReader(magic[:count]), d.source)
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		d.method = "gzip"
		d.plain, err = gzip.NewReader(bufio.NewReaderSize(whole, 32<<10))
		return err
	// pzstd starts with a frame that decoders skip.
	case string(magic) == "\x28\xb5\x2f\xfd", magic[0]&0xf0 == 0x50 && string(magic[1:]) == "\x2a\x4d\x18":
		d.method = "zstd"
		// With a concurrency of one the decoder starts no goroutine, and needs no Close.
		d.plain, err = zstd.NewReader(whole, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		return err
	case string(magic) == "\x04\x22\x4d\x18", string(magic) == "\x02\x21\x4c\x18":
		d.method, d.plain = "lz4", lz4.NewReader(whole)
	default:
		d.plain = whole
	}
	return nil
}

func (d *decompressor) explain(err error) error {
	switch {
	case err == nil, d.method == "", errors.Is(err, io.EOF):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("its zstd window is over the limit of %d MiB; unpack it with 'zstd -d --long=31'", maxWindow>>20)
	}
	return fmt.Errorf("damaged %s data: %w", d.method, err)
}
