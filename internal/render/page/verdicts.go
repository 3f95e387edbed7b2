package page

import (
	"cmp"
	"io"

	"bridgescope/conformance/result"
	"bridgescope/internal/render/lists"
	"bridgescope/internal/render/verdicts"
)

// verdictPage is what verdicts.html shows.
type verdictPage struct {
	shell
	Summary []string
	// Attention holds the cases that did anything but pass or be skipped.
	Attention []caseView
	Groups    []groupView
}

type groupView struct {
	Name   string
	Counts []verdictCount
	Cases  []caseView
	Open   bool
}

type verdictCount struct {
	Verdict result.Verdict
	Count   int
}

type caseView struct {
	result.Case
	Authority string
	Remarks   []string
	Attention bool
	Ladder    []result.Rung
}

// WriteVerdicts writes the page of a conformance run.
func WriteVerdicts(out io.Writer, r *result.Report) error {
	shell, err := newShell("bridgescope conform", []string{"page.css", "verdicts.css"}, nil)
	if err != nil {
		return err
	}
	page := verdictPage{shell: shell, Summary: verdicts.Summary(r)}
	for _, cases := range verdicts.Groups(r) {
		group := groupView{Name: cmp.Or(cases[0].Group(), "(no group)"), Cases: lists.Map(cases, newCaseView), Open: verdicts.IsListing(r)}
		for _, verdict := range verdicts.Order() {
			if count := (&result.Report{Cases: cases}).Count(verdict); count > 0 {
				group.Counts = append(group.Counts, verdictCount{verdict, count})
			}
		}
		page.Groups = append(page.Groups, group)
	}
	page.Attention = lists.Map(verdicts.NeedingAttention(r), newCaseView)
	return execute(out, "verdicts.html", &page)
}

func newCaseView(c result.Case) caseView {
	view := caseView{Case: c, Authority: verdicts.Authority(c), Remarks: verdicts.Remarks(c), Attention: verdicts.NeedsAttention(c)}
	if c.Failure != nil {
		view.Ladder = lists.Edited(c.Failure.Ladder, func(rung *result.Rung) { rung.Summary = verdicts.RungText(*rung) })
	}
	return view
}
