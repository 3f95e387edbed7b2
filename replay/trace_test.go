package replay_test

import (
	"slices"
	"strings"
	"testing"

	"bridgescope/decode"
	"bridgescope/replay/report"
)

// traced returns the station that a view follows.
func (n trial) traced(seed uint64, v view) decode.MAC {
	stations := n.topology.Stations
	return stations[(int(seed)+len(v.String()))%len(stations)].Address
}

// checkTrace wants each entry that a trace says has left a table to have left it. It returns how many there were.
func (n trial) checkTrace(t *testing.T, seed uint64, r *report.Report, v view) (removals int) {
	for _, step := range r.Trace {
		isRemoval := step.Kind == report.StationAged || step.Kind == report.StationFlushed
		if !isRemoval || step.Bridge == nil || strings.Contains(step.Message, " may have ") {
			continue
		}
		if removals++; n.outlives(step, n.traced(seed, v), v) {
			n.fail(t, seed, v, step.Time, "the trace has: "+step.Message)
		}
	}
	return removals
}

// outlives reports whether the bridge kept the station on the link from well before a step until well after.
func (n trial) outlives(step report.Event, station decode.MAC, v view) bool {
	before, after := step.Time.Add(-v.lateness(n)), step.Time.Add(v.lateness(n))
	return after.Before(n.moments[len(n.moments)-1]) && slices.ContainsFunc(n.history.CAM, func(held report.CAMSpan) bool {
		entry := held.Entry
		return entry.Bridge == *step.Bridge && entry.MAC == station && entry.Link == step.Link && isCurrent(held, before) && isCurrent(held, after)
	})
}
