// Package goldenfile compares a report with one that the user has stored.
package goldenfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/aymanbagabas/go-udiff"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"bridgescope/internal/safetext"
)

// maxSize is far above the largest report, and keeps a capture named by mistake out of memory.
const maxSize = 256 << 20

// File is a stored report.
type File struct {
	path string
	text string
}

// Read loads a stored report, however a checkout or an editor has changed its line ends and encoding.
func Read(path string) (*File, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no golden file %s: run the same command with --update to write it", path)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxSize+1))
	if err != nil {
		return nil, err
	}
	text := normalised(string(data))
	switch {
	case len(data) > maxSize:
		return nil, fmt.Errorf("%s is not a golden file: it is larger than %d MiB", path, maxSize>>20)
	case strings.ContainsRune(text, 0):
		return nil, fmt.Errorf("%s is not a golden file: it is not text", path)
	case formOf(text) > form:
		return nil, fmt.Errorf("%s is in golden form %d, and this release knows form %d: upgrade bridgescope, or write the file again with --update",
			path, formOf(text), form)
	}
	return &File{path, text}, nil
}

// normalised returns text with Unix line ends, one of them last.
func normalised(text string) string {
	if text = strings.TrimRight(strings.ReplaceAll(text, "\r\n", "\n"), "\n"); text == "" {
		return ""
	}
	return text + "\n"
}

// InGoldenForm tells a file that Facts wrote from a stored report in one of the other formats.
func (f *File) InGoldenForm() bool { return formOf(f.text) > 0 }

// Diff returns a unified diff from the stored report to current, or "" if they match.
func (f *File) Diff(current string, colour bool) string {
	name := safetext.Line(f.path)
	diff := safetext.Lines(udiff.Unified(name, name+" (this run)", f.text, normalised(current)))
	if !colour {
		return diff
	}
	var painted strings.Builder
	for line := range strings.Lines(diff) {
		if code, marked := diffColours[line[0]]; marked {
			line = "\x1b[" + code + "m" + strings.TrimSuffix(line, "\n") + "\x1b[0m\n"
		}
		painted.WriteString(line)
	}
	return painted.String()
}

var diffColours = map[byte]string{'-': "31", '+': "32", '@': "36"}
