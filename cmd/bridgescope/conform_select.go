package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"bridgescope/conformance"
	"bridgescope/conformance/result"
)

// maxReportSize bounds the report that --rerun reads.
const maxReportSize = 64 << 20

// shardFlag is the value of --shard. The zero value keeps every case.
type shardFlag struct{ index, count int }

func (s *shardFlag) Type() string { return "I/N" }

func (s *shardFlag) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

func (s *shardFlag) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return errors.New("give I/N with I from 1 to N, such as 2/4")
	}
	*s = shardFlag{index, count}
	return nil
}

func (f *conformFlags) selectCases(all *conformance.Suite) (_ *conformance.Suite, err error) {
	selection := conformance.Selection{Patterns: f.patterns, Shard: f.shard.index, Shards: f.shard.count}
	if f.rerun != "" {
		if selection.FailedIn, err = readVerdicts(f.rerun); err != nil {
			return nil, err
		}
	}
	return all.Select(selection)
}

// readVerdicts reads the ids and verdicts of an earlier JSON report.
func readVerdicts(path string) (*result.Report, error) {
	source := os.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		source = file
	}
	var earlier struct {
		Schema int
		Cases  []struct {
			ID      string
			Verdict result.Verdict
		}
	}
	if err := json.NewDecoder(io.LimitReader(source, maxReportSize)).Decode(&earlier); err != nil || earlier.Schema != result.Schema || earlier.Cases == nil {
		return nil, fmt.Errorf("%s is not a report from 'conform --format json'", path)
	}
	report := &result.Report{Schema: earlier.Schema}
	for _, c := range earlier.Cases {
		report.Cases = append(report.Cases, result.Case{ID: c.ID, Verdict: c.Verdict})
	}
	return report, nil
}
