package document

import (
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// Columns is the width of every text report, whatever the terminal's.
const Columns = 80

// Width returns the number of terminal columns that text fills, in any locale.
func Width(text string) int {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return twwidth.WidthWithOptions(text, twwidth.Options{})
		}
	}
	return len(text)
}

// Wrap breaks text into lines of at most width columns: at spaces, or inside a
// word that no line could hold.
func Wrap(text string, width int) []string {
	if Width(text) <= width {
		return []string{text}
	}
	var lines []string
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && Width(line)+1+Width(word) <= width {
			line += " " + word
			continue
		}
		if line != "" {
			lines = append(lines, line)
		}
		for line, word = cut(word, width); word != ""; line, word = cut(word, width) {
			lines = append(lines, line)
		}
	}
	return append(lines, line)
}

// Shorten returns text in at most width columns. It drops the middle, since names
// such as GigabitEthernet1/0/24 differ at the end.
func Shorten(text string, width int) string {
	if Width(text) <= width {
		return text
	}
	const gap = "..."
	head, tail := cut(text, (width-len(gap))/2)
	for excess := Width(text) + len(gap) - width; excess > 0 && tail != ""; {
		first, size := utf8.DecodeRuneInString(tail)
		excess -= Width(string(first))
		tail = tail[size:]
	}
	return head + gap + tail
}

// cut returns as much of text as fits in width columns, at least one character, and the rest.
func cut(text string, width int) (head, rest string) {
	for at, character := range text {
		if width -= Width(string(character)); width < 0 && at > 0 {
			return text[:at], text[at:]
		}
	}
	return text, ""
}
