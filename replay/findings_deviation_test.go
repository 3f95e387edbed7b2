package replay_test

import (
	"bridgescope/decode"
	"bridgescope/replay/report"
)

func deviation(name string, severity report.Severity, says string, write func(s *script, miss int), misses ...string) fault {
	return fault{code: "model-deviation", name: name, severity: severity, culprit: addressOf(east), says: says, write: write, misses: misses}
}

// relays has east hear one BPDU on its root port, and send another on its designated port.
func relays(s *script, heard, sent port) {
	s.say(rapid(east, 1, "in").as(decode.RoleDesignated, decode.FlagProposal), 0)
	s.hellos(heard, 0.1, 60)
	s.hellos(sent, 0.2, 60)
	root := sent.with(func(b *decode.BPDU) { b.Port = 0x8001 }).as(decode.RoleRoot, forwarding)
	root.frame.Source = rapid(east, 1, "").frame.Source
	s.say(root.on("in"), 0.3)
}

var (
	inward  = rapid(core, 1, "in")
	outward = rapid(east, 2, "out").under(core, 4)
)

var deviations = []fault{
	deviation("a root worse than itself", report.Warning, "its own identifier 8000.020000000002 is better", func(s *script, miss int) {
		s.hellos(outward.under(pick(miss, west, core), 4), 0, 6)
	}, "a better root"),
	deviation("a root with a cost", report.Warning, "root at a cost of 4", func(s *script, miss int) {
		s.hellos(outward.under(east, pick[decode.Cost](miss, 4, 0)), 0, 6)
	}, "with none"),
	deviation("a cost that wraps", report.Error, "cost 3 after hearing 4294967280 on in", func(s *script, miss int) {
		relays(s, rapid(west, 1, "in").under(core, 0xfffffff0), outward.under(core, pick[decode.Cost](miss, 3, 0xffffffff)).aged(2))
	}, "one that saturates"),
	deviation("its own timers", report.Warning, "sends max age 20 s and forward delay 15 s, though", func(s *script, miss int) {
		relays(s, inward.timed(1, 10, 8), pick(miss, outward, outward.timed(2, 10, 8)))
	}, "only its own hello time"),
	deviation("an age that does not grow", report.Warning, "sends the message age 1 s, though", func(s *script, miss int) {
		relays(s, rapid(west, 1, "in").under(core, 4), outward.under(core, 8).aged(pick[decode.Timer](miss, 1, 2)))
	}, "one that does"),
	deviation("a BPDU relayed", report.Warning, "must not relay them", func(s *script, miss int) {
		relays(s, inward, outward)
		s.hellos(inward.on(pick(miss, "out", "second-tap")), 0.1001, 60)
	}, "a link captured twice"),
	deviation("slow hellos", report.Info, "hellos 2.56 s apart", func(s *script, miss int) {
		s.say(outward, every(pick(miss, 2.56, 2.05), 0, 60)...)
	}, "a little late"),
	deviation("no hold count", report.Warning, "far more than a hold count allows", func(s *script, miss int) {
		s.say(outward, every(pick(miss, 0.1, 0.5), 0, 30)...)
	}, "a busy port on a mirror"),
	deviation("two daemons", report.Warning, "Configuration and RST BPDUs by turns", func(s *script, miss int) {
		s.say(outward, every(pick(miss, 2.0, 8), 0, 40)...)
		s.say(classic(east, 2, "out").under(core, 4), every(pick(miss, 2.0, 8), pick(miss, 1.0, 4), 40)...)
	}, "a port that migrates"),
	deviation("no sync", report.Warning, "it did not sync", func(s *script, miss int) {
		above, below := rapid(rogue|0x2000<<48, 1, "in"), rapid(west, 1, "out").aged(3).as(decode.RoleRoot, forwarding|decode.FlagAgreement)
		own := rapid(east, 1, "in").as(decode.RoleRoot, forwarding|decode.FlagAgreement)
		s.hellos(above.under(core, 4), 0, 10)
		s.hellos(outward.under(core, 8).aged(2), 0.1, 10)
		s.say(own.under(core, 8).aged(2), 0.2)
		s.say(below.under(core, 12), 0.3)
		s.say(above.under(core, 100).as(decode.RoleDesignated, decode.FlagProposal), 10)
		s.say(own.under(core, 104).aged(2), 10.001)
		if miss == 1 {
			s.say(outward.under(core, 104).aged(2).as(decode.RoleDesignated, decode.FlagProposal), 10.0005)
		}
		if miss > 0 {
			s.say(below.under(core, 108), 10.003)
		}
		s.hellos(outward.under(core, 104).aged(2), pick(miss, 10.002, 10.004), 20)
		s.hellos(above.under(core, 100), 10.005, 20)
	}, "it discards", "its neighbour agrees again"),
}
