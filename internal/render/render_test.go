package render

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"bridgescope/conformance/result"
	"bridgescope/internal/render/samples"
	"bridgescope/replay/report"
)

func TestWritingIsRepeatableAndLeavesTheReportAlone(t *testing.T) {
	for _, format := range NetworkFormats() {
		r := samples.Failover()
		var first, second strings.Builder
		for _, out := range []io.Writer{&first, &second} {
			if err := (Network{Format: format}).Write(out, r); err != nil {
				t.Fatal(err)
			}
		}
		if first.String() != second.String() || !reflect.DeepEqual(r, samples.Failover()) {
			t.Errorf("%s: the second output differs, or the report was changed", format)
		}
	}
}

func TestEmptyReportsAreWritten(t *testing.T) {
	for _, format := range NetworkFormats() {
		var out strings.Builder
		if err := (Network{Format: format}).Write(&out, &report.Report{}); err != nil || out.Len() == 0 {
			t.Errorf("%s: %d bytes, error %v", format, out.Len(), err)
		}
	}
	for _, format := range VerdictFormats() {
		var out strings.Builder
		if err := (Verdicts{Format: format}).Write(&out, &result.Report{}); err != nil || out.Len() == 0 {
			t.Errorf("%s: %d bytes, error %v", format, out.Len(), err)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, sample := range []struct {
		name   string
		report *report.Report
	}{
		{"triangle", samples.Failover()}, {"500-vlans", samples.ManyVLANs(500)},
		{"65536-addresses", samples.ManyAddresses(65_536)}, {"1000-bridges", samples.Mesh(1000)},
	} {
		for _, format := range NetworkFormats() {
			b.Run(sample.name+"/"+string(format), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if err := (Network{Format: format}).Write(io.Discard, sample.report); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
