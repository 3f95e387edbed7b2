// Package document writes headings, paragraphs and tables as 80-column text or as
// Markdown, so that a report is composed once for both. Every string given to a
// Writer is taken as a stranger's and stays text.
package document

import (
	"fmt"
	"io"
)

// Writer receives the parts of a document in order.
type Writer interface {
	Heading(text string)
	Paragraph(text string)
	// Item is one entry of a list: a label that stands out, a title, and paragraphs under them.
	Item(label Cell, title string, body ...string)
	// List is short entries, one under the other, whose labels line up.
	List(entries []Entry)
	// Bullets is a list of sentences, which belongs to the paragraph or the heading before it.
	Bullets(sentences []string)
	Table(table Table)
	// Figure is lines whose spacing matters.
	Figure(lines []string)
	// Err returns the first error of the underlying writer.
	Err() error
}

// Entry is one line of a list. Its label is a few columns wide, as a time is.
type Entry struct{ Label, Text string }

// Tone says how a word should strike the reader. It only ever repeats what the word says.
type Tone uint8

// The tones.
const (
	Plain Tone = iota
	Good
	Doubtful
	Bad
	Strong
)

// Cell is text with a tone.
type Cell struct {
	Text string
	Tone Tone
}

// Cells returns plain cells.
func Cells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Column describes one column of a table.
type Column struct {
	Title string
	// Numeric columns are set flush right.
	Numeric bool
	// Optional columns are left out where every cell is empty.
	Optional bool
}

// Table is rows of cells, one for each column.
type Table struct {
	Columns []Column
	Rows    [][]Cell
}

// Add appends a row of plain cells.
func (t *Table) Add(texts ...string) { t.Rows = append(t.Rows, Cells(texts...)) }

// sink keeps the first error, and puts a blank line between parts.
type sink struct {
	out     io.Writer
	err     error
	started bool
}

func (s *sink) Write(data []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.out.Write(data)
	}
	return len(data), nil
}

func (s *sink) line(text string) { fmt.Fprintln(s, text) }

func (s *sink) nextPart() {
	if s.started {
		s.line("")
	}
	s.started = true
}

func (s *sink) Err() error { return s.err }
