package replay_test

import (
	"slices"
	"strings"
	"testing"

	"bridgescope/decode"
	"bridgescope/internal/testkit/testnet"
	"bridgescope/replay"
	"bridgescope/replay/report"
)

// The scripts of this file have BPDUs that cross or replace one another within an instant.

// listenerOnAHub returns the report of a script in which west runs RSTP, and has its first port on a hub.
func listenerOnAHub(t *testing.T, s *script) *report.Report {
	described := testnet.Parse(t, `
bridges:
  core: {address: "02:00:00:00:00:01", priority: 4096, ports: {1: hub, 2: hub}}
  east: {address: "02:00:00:00:00:02", ports: {1: hub}}
  west: {address: "02:00:00:00:00:03", protocol: rstp, ports: {1: {link: hub, cost: 19}, 2: desk}}`)
	return run(t, replay.Options{Topology: &described, History: true}, s.sorted().source(t))
}

// westAt returns a fact of west's port, some seconds into a script.
func westAt(r *report.Report, seconds float64, fact string) string {
	return factsAt(r.History, scriptTime(seconds))["cist 02:00:00:00:00:03 hub#1 "+fact]
}

// east is superior to core's last BPDU, but core's first has replaced it in west's port.
func TestAReplacedBPDUDoesNotKeepOutAnInferiorOne(t *testing.T) {
	var s script
	s.hellos(classic(east, 1, "hub").under(rogue, 4), 0, 59)
	s.say(classic(east, 1, "hub").under(rogue, 23), 59)
	s.say(classic(core, 1, "hub").under(rogue, 23), 59.001)
	s.hellos(classic(core, 1, "hub").under(rogue, 42), 59.002, 90)
	s.hellos(rapid(west, 2, "desk").under(rogue, 4+19).aged(2), 0.003, 59)
	s.hellos(rapid(west, 2, "desk").under(rogue, 42+19).aged(2), 59.003, 90)
	r := listenerOnAHub(t, &s)
	for _, seconds := range []float64{59.5, 60.5, 61.5} {
		if role := westAt(r, seconds, "role"); role == "designated" {
			t.Errorf("at %v s the port is %s", seconds, role)
		}
	}
	if role := westAt(r, 80, "role"); role != "root" {
		t.Errorf("at last the port is %q", role)
	}
}

// core's second port forwards and is inferior to its first, which disputes the port that has just become the root port.
func TestARootPortThatIsDisputedAsItSpeaksMayBeDiscarding(t *testing.T) {
	var s script
	s.hellos(rapid(west, 1, "hub"), 0, 60)
	s.hellos(rapid(core, 1, "hub").as(decode.RoleDesignated, decode.FlagProposal), 59, 90)
	s.say(rapid(core, 2, "hub"), 59)
	s.say(rapid(core, 2, "hub").as(decode.RoleAlternateOrBackup, 0), 59.002)
	s.say(rapid(west, 1, "hub").under(core, 19).as(decode.RoleRoot, forwarding|decode.FlagAgreement), 59.003)
	if r := listenerOnAHub(t, &s); westAt(r, 64, "role") != "root" || westAt(r, 64, "state") != "" {
		t.Errorf("the port is %q and %q", westAt(r, 64, "role"), westAt(r, 64, "state"))
	}
}

func TestTwoPortsOfABridgeThatCrossTwiceAreOnOneLink(t *testing.T) {
	var s script
	s.hellos(classic(core, 1, "hub"), 0, 30)
	s.say(classic(east, 1, "hub"), 11, 14)
	s.say(classic(east, 2, "hub"), 11, 14)
	r := run(t, replay.Options{}, s.sorted().source(t))
	if slices.ContainsFunc(r.Findings, func(f report.Finding) bool { return f.Code == report.CodeMergedLinks }) {
		t.Errorf("got %+v", r.Findings)
	}
}

func TestATreeThatNeverSettlesIsFollowedInFull(t *testing.T) {
	var s script
	for step, at := range every(0.25, 0, 3000) {
		bridge := decode.NewBridgeID(0x8000, station(step%8))
		s.say(rapid(bridge, 1, "hub").under(core, decode.Cost(4+step%5)), at)
	}
	r := run(t, replay.Options{}, s.sorted().source(t))
	if slices.ContainsFunc(r.Unused, func(u report.Unused) bool { return strings.Contains(u.Why, "taken together") }) {
		t.Errorf("got %+v", r.Unused)
	}
}
