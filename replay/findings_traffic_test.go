package replay_test

import (
	"bridgescope/decode"
	"bridgescope/replay/report"
)

var trafficFaults = []fault{
	{
		code: "loop", severity: report.Error, culprit: station(1).String(), says: "is circling",
		misses: []string{"a few laps, as a tree forms"},
		write: func(s *script, miss int) {
			for lap := range pick(miss, 40, 5) {
				s.relay(float64(lap)*400e-6, data(station(1), everyone, 0), "desk", "a", "c", "b", "b", "a", "c", "desk")
			}
		},
	},
	{
		code: "broadcast-storm", severity: report.Warning, culprit: station(1).String(), says: "broadcasts in",
		misses: []string{"just under the rate", "multicast"},
		write: func(s *script, miss int) {
			for i, at := range every(pick(miss, 0.0008, 0.0011), 0, 4) {
				s.add(at, "desk", data(station(1), pick(miss, everyone, everyone, decode.MAC{1, 0, 0x5e, 0, 0, 9}), i))
			}
		},
	},
	{
		code: "unicast-flooding", severity: report.Info, culprit: station(2).String(), says: "with none from it",
		misses: []string{"to a station that answers"},
		write: func(s *script, miss int) {
			for i, at := range every(1, 0, 40) {
				s.add(at, "desk", data(station(1), station(2), i))
			}
			s.add(1.5, "desk", data(station(pick(miss, 3, 2)), station(1), 0))
		},
	},
	{
		code: "mac-flood", severity: report.Error, culprit: "desk", says: "600 new source addresses",
		misses: []string{"too few", "stations that go on talking"},
		write: func(s *script, miss int) {
			s.hellos(classic(core, 1, "desk"), 0, 20)
			s.hellos(classic(core, 2, "uplink"), 0, 20)
			for round := range pick(miss, 1, 1, 2) {
				for i := range pick(miss, 600, 400) {
					s.relay(6+float64(round)+float64(i)/1000, data(station(i+1), everyone, round), "desk", "uplink")
				}
			}
		},
	},
	{
		code: "mac-flap", severity: report.Warning, culprit: station(1).String(), says: "flaps between a and b",
		topology: `bridges: {core: {address: "02:00:00:00:00:01", protocol: none, ports: {1: a, 2: b}}}`,
		misses:   []string{"a move there and back"},
		write: func(s *script, miss int) {
			for i := range pick(miss, 14, 3) {
				s.relay(float64(i), data(station(1), everyone, i), pick(i%2, []string{"a", "b"}, []string{"b", "a"})...)
			}
		},
	},
}
