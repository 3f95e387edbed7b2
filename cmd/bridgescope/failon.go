package main

import (
	"errors"

	"github.com/spf13/cobra"

	"bridgescope/internal/cli"
	"bridgescope/replay/report"
)

// failOn is the --fail-on flag.
type failOn struct{ threshold report.Severity }

func (f *failOn) addFlag(command *cobra.Command) {
	cli.AddChoice(command, &f.threshold, "fail-on", "exit 1 if a finding is at least this severe", report.Info, report.Warning, report.Error)
}

// verdict returns the error that the flag asks for, if any.
func (f *failOn) verdict(findings []report.Finding, interrupted bool) error {
	if f.threshold == "" {
		return nil
	}
	for _, finding := range findings {
		if finding.Severity.AtLeast(f.threshold) {
			return cli.No("there is a finding at or above %s: %s", f.threshold, finding.Code)
		}
	}
	if interrupted {
		return errors.New("interrupted, so --fail-on has not seen the whole input")
	}
	return nil
}
