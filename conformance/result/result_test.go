package result

import (
	"encoding/json"
	"testing"
)

func TestReportReadsTheLeastJSON(t *testing.T) {
	var report Report
	err := json.Unmarshal([]byte(`{"schema": 1, "cases": [
		{"id": "stp/election/lower-cost-wins", "verdict": "pass"}, {"id": "a/b", "verdict": "known"}, {"id": "c", "verdict": "pass"}]}`), &report)
	if err != nil || report.Count(Pass) != 2 || report.Count(Known) != 1 || report.Count(Fail) != 0 {
		t.Fatalf("%+v, %v", report, err)
	}
	for i, want := range []string{"stp/election", "a", ""} {
		if got := report.Cases[i].Group(); got != want {
			t.Errorf("the group of %s is %q, want %q", report.Cases[i].ID, got, want)
		}
	}
}
