package replay_test

import (
	"reflect"
	"testing"

	"bridgescope/replay"
	"bridgescope/replay/report"
)

// A repeated hello is not decoded again, unless OnBPDU is set. That must not show.
func TestRepeatedHellosGiveTheSameReportEitherWay(t *testing.T) {
	tapes := map[string]tape{}
	for _, f := range faults() {
		var s script
		f.write(&s, 0)
		tapes[string(f.code)+"/"+f.name] = s.sorted()
	}
	for _, kind := range kindsOfNetwork {
		tapes[kind.name] = newTrial(t, 1, kind.options).tape
	}
	for name, tape := range tapes {
		quick := run(t, replay.Options{History: true}, tape.source(t))
		slow := run(t, replay.Options{History: true, OnBPDU: func(report.Exchange) {}}, tape.source(t))
		if !reflect.DeepEqual(quick, slow) {
			t.Errorf("%s: the reports differ", name)
		}
	}
}
