package archive

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

func TestEventsComeBackUnchangedAndInOrder(t *testing.T) {
	events := make([]report.Event, 2*runLength+7)
	for i := range events {
		events[i] = report.Event{Time: time.Unix(int64(i/3), 0).UTC(), Kind: report.TCN, Message: "not UTF-8: \xff", Duration: report.Seconds(i)}
		if i%2 == 0 {
			events[i].Tree, events[i].Bridge, events[i].RootPathCost = new(stp.CIST), new(decode.MAC), new(decode.Cost(i%4))
			events[i].Role, events[i].Frames = stp.RoleRoot, []report.Frame{{File: "a", Number: uint64(i)}}
		}
	}
	var timeline Timeline
	defer timeline.Close()
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(events)) {
		timeline.Add(i, func() report.Event { return events[i] })
	}
	timeline.Finish()
	for range 2 {
		if got := slices.Collect(timeline.Events()); !timeline.IsWhole() || !reflect.DeepEqual(got, events) {
			t.Fatalf("%v: got %d events of %d, first %+v", timeline.Err(), len(got), len(events), got[:min(len(got), 2)])
		}
	}
}

func TestLimit(t *testing.T) {
	timeline := Timeline{Limit: 2}
	for i, want := range []bool{true, true, false} {
		if wantsMore := timeline.Add(i, func() report.Event { return report.Event{} }); wantsMore != want || timeline.IsWhole() != want {
			t.Errorf("after %d events: wants more %t, is whole %t", i+1, wantsMore, timeline.IsWhole())
		}
	}
}
