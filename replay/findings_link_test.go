package replay_test

import (
	"bridgescope/decode"
	"bridgescope/replay/report"
)

const cable = `bridges: {east: {address: "02:00:00:00:00:02", protocol: stp, ports: {1: fibre, 2: desk}},
  west: {address: "02:00:00:00:00:03", protocol: stp, ports: {1: fibre}}}`

// contested has west go on claiming a link against east from 10 s on.
func contested(s *script, until float64, worse decode.Flags) {
	better := rapid(east, 1, "fibre").under(core, 4)
	s.hellos(better, 0, 10)
	s.hellos(rapid(west, 1, "fibre").under(core, 19).as(decode.RoleDesignated, worse), 9.5, until)
	if worse.Has(decode.FlagLearning) {
		better = better.as(decode.RoleDesignated, decode.FlagProposal)
	}
	s.hellos(better, 10, 30)
}

const losingUplink = "that loses what a root port sends"

var linkFaults = []fault{
	{
		code: "one-way-link", name: "that the better port disputes", severity: report.Error, culprit: "fibre", says: addressOf(west) + " seems not to hear",
		misses: []string{"for two hellos"},
		write:  func(s *script, miss int) { contested(s, pick(miss, 30.0, 14), forwarding) },
	},
	{
		code: "one-way-link", name: losingUplink, severity: report.Warning, culprit: "trunk", says: addressOf(core) + " seems not to hear",
		misses: []string{"two broadcasts", "while unicast gets through", "in a VLAN that the link does not carry", "that the bridge itself drops"},
		write: func(s *script, miss int) {
			*s = *row()
			for i, at := range every(1.5, 16, pick(miss, 28.0, 19)) {
				s.relay(at, data(station(2), everyone, i), []string{"b", "trunk"}[:pick(miss, 2, 2, 2, 2, 1)]...)
				if miss == 2 {
					s.relay(at+0.2, data(station(2), station(1), 100+i), "b", "trunk", "a")
				}
				s.relay(at+0.4, data(station(1), everyone, 100+i), []string{"a", "spare", "trunk", "b"}[:pick(miss, 4, 4, 4, 3)]...)
			}
		},
	},
	{
		code: "one-way-link", name: "since before the capture", severity: report.Error, culprit: "fibre", says: addressOf(west) + " seems not to hear",
		misses: []string{"with no reply, as on a mirror of two links"},
		write: func(s *script, miss int) {
			s.say(classic(east, 1, "fibre").under(core, 4), every(pick(miss, 1.0, 2), 0, 30)...)
			s.hellos(classic(west, 1, "fibre").under(core, 19), 0.1, 30)
		},
	},
	{
		code: "one-way-link", name: "towards a rapid port that never falls back", severity: report.Warning, culprit: "fibre", says: addressOf(east) + " seems not to hear",
		misses: []string{"that falls back"},
		write: func(s *script, miss int) {
			end := pick(miss, 40.0, 16)
			s.hellos(rapid(east, 1, "fibre").under(core, 4), 0, end)
			s.hellos(classic(west, 1, "fibre").under(core, 19), 11, end)
			s.hellos(classic(east, 1, "fibre").under(core, 4), end, 40)
		},
	},
	{
		code: "one-way-link", name: "captured at the end that hears nothing", topology: cable, severity: report.Warning, culprit: "fibre", says: "is not heard there",
		misses: []string{"where the other end is the better"},
		write: func(s *script, miss int) {
			s.hellos(classic(east, 2, "desk").under(core, pick[decode.Cost](miss, 4, 38)), 0, 60)
			s.hellos(classic(west, 1, "fibre").under(core, 19), 0.1, 60)
		},
	},
	{
		code: "dispute", severity: report.Warning, culprit: "fibre", says: addressOf(east) + " keeps its port",
		misses: []string{"for a moment, as in a boot", "with a neighbour that does not learn"},
		write: func(s *script, miss int) {
			contested(s, pick(miss, 30.0, 12), pick(miss, forwarding, forwarding, decode.FlagProposal))
		},
	},
	{
		code: "tcn-unacknowledged", severity: report.Warning, culprit: addressOf(core), says: "none of 6 TCNs",
		misses: []string{"acknowledged late", "with one direction captured"},
		write: func(s *script, miss int) {
			s.hellos(classic(core, 1, "uplink"), 0, pick(miss, 80.0, 80, 0))
			s.hellos(classic(east, 1, "uplink").tcn(), 51, pick(miss, 80.0, 58))
			if miss == 1 {
				s.say(classic(core, 1, "uplink").flagged(decode.FlagTopologyChangeAck), 57.1)
			}
		},
	},
	{
		code: "lost-hellos", severity: report.Warning, culprit: addressOf(core), says: "missing 3 times",
		misses: []string{"twice"},
		write: func(s *script, miss int) {
			for _, at := range every(2, 0, 70) {
				if at != 10 && at != 30 && at != pick(miss, 50.0, 30) {
					// The next bridge has nothing to relay then, which is no fault of its own.
					s.say(classic(core, 1, "uplink"), at)
					s.say(classic(east, 2, "desk").under(core, 4), at+0.01)
				}
			}
			s.say(classic(east, 1, "uplink").tcn(), 0.5)
			s.say(classic(core, 1, "uplink").flagged(decode.FlagTopologyChangeAck), 0.6)
		},
		topology: `bridges: {core: {address: "02:00:00:00:00:01", priority: 4096, protocol: stp, ports: {1: uplink}},
  east: {address: "02:00:00:00:00:02", protocol: stp, ports: {1: {link: uplink, cost: 4}, 2: desk}}}`,
	},
	{
		code: "proposal-unanswered", severity: report.Warning, culprit: "uplink", says: "took 30.0 s to forward",
		misses: []string{"agreed to", "with only stations on the link"},
		write: func(s *script, miss int) {
			own, end := rapid(core, 1, "uplink"), pick(miss, 30.0, 0.2)
			s.hellos(own.as(decode.RoleDesignated, decode.FlagProposal), 0, end)
			if miss != 2 {
				s.say(rapid(east, 1, "uplink").under(core, 4).as(decode.RoleRoot, forwarding|pick(miss, 0, decode.FlagAgreement)), 0.1)
			}
			s.hellos(own, end, 40)
		},
	},
	{
		code: "stp-fallback", severity: report.Info, culprit: addressOf(west), says: "speaks classic STP on annex for the sake of",
		misses: []string{"between two classic bridges"},
		write: func(s *script, miss int) {
			s.hellos(pick(miss, rapid, classic)(core, 1, "annex"), 0, 6)
			s.say(classic(west, 1, "annex"), 5)
			s.hellos(classic(core, 1, "annex"), 6, 20)
		},
	},
}
