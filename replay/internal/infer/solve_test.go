package infer

import (
	"bytes"
	"os"
	"slices"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/internal/testkit/testenv"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/journal"
)

var (
	rootID  = decode.NewBridgeID(4096, decode.MAC{2, 0, 0, 0, 0, 1})
	otherID = decode.NewBridgeID(8192, decode.MAC{2, 0, 0, 0, 0, 2})
	ownID   = decode.NewBridgeID(32768, decode.MAC{2, 0, 0, 0, 0, 3})
)

// listening returns a port that has long received a root path cost from a bridge. cost is the topology's, or 0.
func listening(number decode.PortNumber, from decode.BridgeID, rootPathCost, cost decode.Cost) epoch.Port {
	received := epoch.Received{Vector: stp.NewVector(rootID, rootPathCost, from, 0x8001), IsClassic: true, Frame: 1}
	return epoch.Port{
		ID: stp.NewPortID(128, number), IsCaptured: true, IsListening: true, Received: []epoch.Received{received}, Settings: epoch.Settings{Cost: cost},
	}
}

// settled returns a classic bridge that announces a root path cost, or nothing if that is 0.
func settled(announced decode.Cost, ports ...epoch.Port) *Input {
	v := &epoch.View{
		Now: journal.Time(time.Hour), Bridge: ownID, Address: ownID.Address(), Protocol: stp.ProtocolSTP, Timers: stp.Timers{}.WithDefaults(),
		Ports: ports, IsSettled: true, IsConfirmed: true, Granted: assume.All, AllPorts: assume.NoHiddenPort,
	}
	if announced != 0 {
		vector := stp.NewVector(rootID, announced, ownID, 0).RootVector()
		v.Announced = epoch.Announced{Vector: vector, Frame: 2, IsSent: true, Continuity: epoch.Continuity{IsPresent: true}}
	}
	in := &Input{View: v}
	for range ports {
		in.Past = append(in.Past, new(NewPast()))
	}
	return in
}

func rolesOf(d *Domains) (roles []RoleSet) {
	for _, port := range d.Ports {
		roles = append(roles, port.Roles)
	}
	return roles
}

func TestRootPort(t *testing.T) {
	withTCN := listening(2, otherID, 4, 0)
	withTCN.TCN = epoch.Sign{Frame: 3, Continuity: epoch.Continuity{IsPresent: true}}
	for name, c := range map[string]struct {
		in      *Input
		without assume.Set
		want    []RoleSet
		refuted assume.Set
	}{
		"one port alone accounts for the cost": {in: settled(4, listening(1, rootID, 0, 0), listening(2, otherID, 4, 0)), want: []RoleSet{Root, Alternate}},
		"a port out of sight may as well": {
			in: settled(4, listening(1, rootID, 0, 0), listening(2, otherID, 4, 0)), without: assume.NoHiddenPort, want: []RoleSet{Root | Alternate, Alternate},
		},
		"either port accounts for it": {in: settled(19, listening(1, rootID, 0, 0), listening(2, otherID, 4, 0)), want: []RoleSet{Root | Alternate, Root | Alternate}},
		"a TCN settles that":          {in: settled(19, listening(1, rootID, 0, 0), withTCN), want: []RoleSet{Alternate, Root}},
		"a silent bridge elects by the topology's costs": {
			in: settled(0, listening(1, rootID, 0, 100), listening(2, otherID, 4, 19)), want: []RoleSet{Alternate, Root},
		},
		"the lower designated bridge breaks a tie": {in: settled(0, listening(1, otherID, 4, 15), listening(2, rootID, 0, 19)), want: []RoleSet{Alternate, Root}},
		"the frames refute the topology's cost":    {in: settled(4, listening(1, rootID, 0, 19)), without: assume.NoHiddenPort, want: []RoleSet{Alternate}},
		"or, with every port in sight, one of the two": {
			in: settled(4, listening(1, rootID, 0, 19)), want: []RoleSet{Root | Alternate}, refuted: assume.NoHiddenPort | assume.TopologyCosts,
		},
	} {
		domains, refuted := new(Solver).Solve(c.in, assume.All&^c.without)
		if got := rolesOf(domains); !slices.Equal(got, c.want) || refuted != c.refuted {
			t.Errorf("%s: got the roles %b without %v, want %b without %v", name, got, refuted.Names(), c.want, c.refuted.Names())
		}
	}
}

func TestAFactNamesItsRuleAndAssumptions(t *testing.T) {
	domains, _ := new(Solver).Solve(settled(4, listening(1, rootID, 0, 0)), assume.All)
	port := domains.Ports[0]
	if why := port.RoleWhy; why.RuleName() != "only-root-port" || !why.Assumes.Has(assume.NoHiddenPort) || why.Observed || port.Costs.External.Only() != 4 {
		t.Errorf("the root port has the cost %v by %+v", port.Costs.External, why.Grounds())
	}
	if why := domains.Root.Why; !why.Observed || why.Assumes != 0 {
		t.Errorf("the announced root rests on %+v", why.Grounds())
	}
}

func TestAClassicPortForwardsAfterTwoForwardDelays(t *testing.T) {
	for since, want := range map[time.Duration]StateSet{5 * time.Second: Discarding, 20 * time.Second: Learning, 32 * time.Second: Forwarding} {
		in := settled(4, listening(1, rootID, 0, 0))
		in.SeemsClassic, in.MinDelay, in.MaxDelay = true, in.Timers.ForwardDelay, in.Timers.ForwardDelay
		in.Past[0].ActiveSince, in.Past[0].BlockedUntil, in.CalmSince = in.Now.Add(-since), in.Now.Add(-since), in.Now
		if domains, _ := new(Solver).Solve(in, assume.All); domains.Ports[0].States != want {
			t.Errorf("after %v it is %v, want %v", since, domains.Ports[0].States.Only(), want.Only())
		}
	}
}

func TestTheManualListsEachRuleAndAssumption(t *testing.T) {
	manual, err := os.ReadFile(testenv.Path(t, "docs", "replay.md"))
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, rule := range Rules() {
		names = append(names, string(rule.Name))
	}
	for _, name := range assume.All.Names() {
		names = append(names, string(name))
	}
	for _, name := range names {
		if !bytes.Contains(manual, []byte("`"+name+"`")) {
			t.Errorf("docs/replay.md lacks %s", name)
		}
	}
}
