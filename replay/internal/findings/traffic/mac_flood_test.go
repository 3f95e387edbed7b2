package traffic

import (
	"testing"
	"time"

	"bridgescope/reference/fdb"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

func TestFloods(t *testing.T) {
	nobody := func(n int) fdb.Key { return station(1_000_000 + n) }
	all := func(int) fdb.Key { return everyone }
	neighbour := func(n int) fdb.Key { return station(n ^ 1) }
	for name, test := range map[string]struct {
		// Each address sends so many frames, the first once the link has been watched for calm.
		addresses, rounds int
		to                func(n int) fdb.Key
		calm, apart       time.Duration
		settings          []string
		want              report.Severity
	}{
		"made-up sources and destinations": {addresses: 500, rounds: 1, to: nobody, want: report.Error},
		"made-up sources after a calm":     {addresses: 500, rounds: 1, to: all, calm: 5 * time.Second, want: report.Error},
		"more than a table holds":          {addresses: 70_000, rounds: 1, to: all, apart: 10 * time.Microsecond, want: report.Error},
		"a large network, caught once":     {addresses: 5000, rounds: 1, to: neighbour, want: report.Info},
		"one too few":                      {addresses: 499, rounds: 1, to: nobody, calm: 5 * time.Second},
		"too slowly":                       {addresses: 2000, rounds: 1, to: nobody, apart: 25 * time.Millisecond},
		"a trunk as the capture starts":    {addresses: 2000, rounds: 1, to: neighbour},
		"stations that go on talking":      {addresses: 2000, rounds: 2, to: all, calm: 5 * time.Second},
		"threshold set":                    {addresses: 60, rounds: 1, to: nobody, settings: []string{"mac-flood-addresses", "50"}, want: report.Error},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t, test.settings...)
			table := fdb.New(fdb.Config{})
			floods, now := NewSources(s.network, s.journal, table), test.calm
			if test.apart == 0 {
				test.apart = time.Millisecond
			}
			for i := range test.addresses * test.rounds {
				n, seen := i%test.addresses, s.seen(now, "h")
				floods.Advance(seen.At)
				if outcome, _ := table.Learn(now, station(n), 1, fdb.Mark(seen.Ref)); outcome == fdb.Learned {
					floods.Learned(seen, station(n), test.to(n), journal.Time(0), false)
				}
				now += test.apart
			}
			floods.CloseAll()
			s.want(report.CodeMACFlood, test.want, "h")
		})
	}
}
