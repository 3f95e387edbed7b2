package report

import (
	"fmt"
	"slices"
)

// List names a list of a report, by its JSON key.
type List string

// The lists that have a limit.
const (
	ListEvents   List = "events"
	ListFindings List = "findings"
	// ListSubjects is that of any one finding.
	ListSubjects List = "subjects"
)

// Omission is what a list leaves out at a limit.
type Omission struct {
	List List `json:"list"`
	// Count is how many items are missing, or 0 if that is not known.
	Count int `json:"count,omitempty"`
	// Message is also among the report's notes.
	Message string `json:"message"`
}

// Omit records that a list lacks count items, with a sentence that says why.
func (r *Report) Omit(list List, count int, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	r.Omitted, r.Notes = append(r.Omitted, Omission{list, count, message}), append(r.Notes, message)
}

// Omits reports whether a list lacks anything.
func (r *Report) Omits(list List) bool {
	return slices.ContainsFunc(r.Omitted, func(omission Omission) bool { return omission.List == list })
}

// Archive is given every event of a timeline that is too long for [Report.Events], and none of a shorter one.
// They come in no order: that of the timeline is by Time, then by sequence. It returns false to be given no more.
// describe puts the event into words, and may be called until the report has been written.
type Archive func(sequence int, describe func() Event) bool
