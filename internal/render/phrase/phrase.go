// Package phrase spells counts, lists, times, frames and bridges the same way in every report.
package phrase

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"bridgescope/replay/report"
)

type integer interface{ ~int | ~uint64 }

// Number returns n with commas between the thousands.
func Number[T integer](n T) string {
	digits := fmt.Sprint(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Count returns n and a noun in the right number, such as "1 link" or "65,536 entries".
func Count[T integer](n T, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "ry"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	case strings.HasSuffix(noun, "s"):
		noun += "es"
	default:
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Agree returns the verb that goes with a count of n.
func Agree(n int, singular, plural string) string {
	if n == 1 {
		return singular
	}
	return plural
}

// List joins items as "a, b and c". Past most items it ends with "and 7 more", but never "and 1 more".
func List(items []string, most int) string {
	if len(items) > most+1 {
		items = append(slices.Clone(items[:most]), Number(len(items)-most)+" more")
	}
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

// CompareNames orders names as people do, with sw2 before sw10.
func CompareNames(a, b string) int {
	for restA, restB := a, b; restA != "" || restB != ""; {
		partA, partB := firstPart(restA), firstPart(restB)
		restA, restB = restA[len(partA):], restB[len(partB):]
		order := cmp.Compare(partA, partB)
		if startsWithDigit(partA) && startsWithDigit(partB) {
			partA, partB = strings.TrimLeft(partA, "0"), strings.TrimLeft(partB, "0")
			order = cmp.Or(cmp.Compare(len(partA), len(partB)), cmp.Compare(partA, partB))
		}
		if order != 0 {
			return order
		}
	}
	return cmp.Compare(a, b)
}

// firstPart returns the number that a name begins with, or else its first byte.
func firstPart(name string) string {
	length := 0
	for startsWithDigit(name[length:]) {
		length++
	}
	return name[:min(max(length, 1), len(name))]
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

// Sentence returns text with a full stop at its end.
func Sentence(text string) string {
	if text == "" || strings.HasSuffix(text, ".") {
		return text
	}
	return text + "."
}

// Capital returns text with its first letter in upper case.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if !unicode.IsLower(first) {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// Elapsed returns the seconds from start to moment. Unlike a time.Duration, it holds a clock that jumps by centuries.
func Elapsed(start, moment time.Time) report.Seconds {
	return report.Seconds(float64(moment.Unix()-start.Unix()) + float64(moment.Nanosecond()-start.Nanosecond())/1e9)
}

// Seconds returns a length of time to the millisecond, such as "30.02s", which --at accepts.
func Seconds(length report.Seconds) string {
	return strconv.FormatFloat(math.Round(float64(length)*1000)/1000, 'f', -1, 64) + "s"
}

// Offset returns moment as seconds from start with three decimals, for a column of times.
func Offset(start, moment time.Time) string {
	return fmt.Sprintf("%.3f", Elapsed(start, moment))
}

// Clock returns a moment to the second, in UTC.
func Clock(moment time.Time) string { return ClockIn(time.UTC, moment) }

// ClockIn returns a moment to the second, in a time zone.
func ClockIn(zone *time.Location, moment time.Time) string {
	return moment.In(zone).Format(time.DateTime + " MST")
}

// Times spells the moments of a report: as seconds from Start or, with a Zone, as the time of day there.
type Times struct {
	Start, End time.Time
	Zone       *time.Location
}

// At spells a moment in a sentence, in a form that --at accepts.
func (t Times) At(moment time.Time) string {
	if t.Zone == nil {
		return Seconds(Elapsed(t.Start, moment))
	}
	return t.Column(moment)
}

// Column spells a moment in a column of them. The date is there if the report spans more than one.
func (t Times) Column(moment time.Time) string {
	const timeOfDay = "15:04:05.000"
	switch {
	case t.Zone == nil:
		return Offset(t.Start, moment)
	case t.Start.In(t.Zone).Format(time.DateOnly) != t.End.In(t.Zone).Format(time.DateOnly):
		return moment.In(t.Zone).Format(time.DateOnly + " " + timeOfDay)
	}
	return moment.In(t.Zone).Format(timeOfDay)
}
