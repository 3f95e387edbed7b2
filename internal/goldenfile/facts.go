package goldenfile

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// form is the version of the golden form. What a version holds never changes: a release that
// needs other facts adds a version, and goes on comparing older files in their own.
const form = 1

const header = "# bridgescope golden form "

// Facts writes the golden form: a header, then one fact a line, each a topic and key=value pairs.
type Facts struct {
	out io.Writer
	err error
}

// NewFacts starts a golden report about subject, such as "replay".
func NewFacts(out io.Writer, subject string) *Facts {
	_, err := fmt.Fprintf(out, "%s%d: %s\n", header, form, subject)
	return &Facts{out, err}
}

// Add writes one fact from keys and values in turn. A pair with an empty value is left out.
func (f *Facts) Add(topic string, keysAndValues ...string) {
	line := topic
	for pair := range slices.Chunk(keysAndValues, 2) {
		if value := pair[1]; value != "" {
			line += " " + pair[0] + "=" + quoted(value)
		}
	}
	if f.err == nil {
		_, f.err = fmt.Fprintln(f.out, line)
	}
}

// Err returns the first error in writing.
func (f *Facts) Err() error { return f.err }

// quoted keeps to ASCII, so that neither an editor's encoding nor a new version of Unicode changes a file.
func quoted(value string) string {
	if strings.ContainsFunc(value, func(r rune) bool { return r <= ' ' || r > '~' || r == '"' }) {
		return strconv.QuoteToASCII(value)
	}
	return value
}

// formOf returns the version of the golden form that text is in, or 0 for any other text.
func formOf(text string) int {
	rest, found := strings.CutPrefix(text, header)
	digits, _, _ := strings.Cut(rest, ":")
	version, err := strconv.Atoi(digits)
	if !found || err != nil {
		return 0
	}
	return version
}
