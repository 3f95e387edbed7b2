package goldenfile

import (
	"regexp"
	"strings"
)

// Some stored reports of simulations give every event's role or state as unknown, which in a simulation none is.
var (
	unnamedChange = regexp.MustCompile(`(?m)^event .* (role|state)=unknown( frame=\d+)?$`)
	namedChange   = regexp.MustCompile(`(?m)^(event .* (?:role|state)=)[a-z]+( frame=\d+)?$`)
)

// asStored leaves out of a report what the stored one has no values for.
func (f *File) asStored(current string) string {
	if !strings.HasPrefix(f.text, header+"1: simulate\n") || !unnamedChange.MatchString(f.text) {
		return current
	}
	return namedChange.ReplaceAllString(current, "${1}unknown${2}")
}
