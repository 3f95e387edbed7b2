package simulate_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"bridgescope/decode/capture"
	"bridgescope/internal/simulate"
	"bridgescope/replay/report"
)

// sending is where and when a frame was put on a link.
type sending struct {
	link report.LinkName
	time time.Time
}

func sendings(t *testing.T, file io.Reader) map[report.Frame]sending {
	t.Helper()
	reader, err := capture.Open(t.Context(), []capture.Source{capture.StreamSource("run.pcapng", file)}, capture.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	found := map[report.Frame]sending{}
	for {
		records, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		for _, record := range records {
			frame := report.Frame{File: record.Interface.File.Name, Number: record.Number}
			found[frame] = sending{report.LinkName(record.Interface.Link.Name), record.Time.UTC()}
		}
	}
}

func TestEventsCiteTheFrameThatCausedThem(t *testing.T) {
	const triangle = `
defaults: {protocol: stp}
bridges:
  a: {ports: {1: ab, 2: ac}}
  b: {ports: {1: ab, 2: bc}}
  c: {ports: {1: ac, 2: bc}}
events:
  - {at: 60s, link-down: ac}`
	var file bytes.Buffer
	r := simulated(t, triangle, simulate.Options{Capture: &file, CaptureName: "run.pcapng"})
	sent := sendings(t, &file)
	adoptions := 0
	for _, event := range r.Events {
		if len(event.Frames) == 0 {
			continue
		}
		cause := sent[event.Frames[0]]
		if flight := event.Time.Sub(cause.time); flight < 0 || flight > time.Millisecond {
			t.Errorf("%q cites a frame sent %v before it", event.Message, flight)
		}
		if event.Kind == report.RootChanged {
			if adoptions++; cause.link != event.Link {
				t.Errorf("%q cites a frame on %s", event.Message, cause.link)
			}
		}
		if event.Kind == report.StateChanged && strings.Contains(event.Message, "went to forwarding") {
			t.Errorf("%q is a timer's doing, and cites a frame", event.Message)
		}
	}
	if adoptions < 2 {
		t.Errorf("%d bridges cite a BPDU for their root, want both that are not the root", adoptions)
	}
}
