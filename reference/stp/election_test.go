package stp_test

import (
	"math"
	"slices"
	"testing"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

func hears(port decode.PortNumber, vector stp.Vector) stp.Candidate {
	return stp.Candidate{ID: stp.NewPortID(stp.DefaultPortPriority, port), Cost: 1, Heard: true, Vector: vector}
}

func TestElections(t *testing.T) {
	const (
		root, designated  = stp.RoleRoot, stp.RoleDesignated
		alternate, backup = stp.RoleAlternate, stp.RoleBackup
	)
	offer := func(root uint8, cost decode.Cost, sender uint8, port decode.PortID) stp.Vector {
		return stp.NewVector(bridge(root), cost, bridge(sender), port)
	}
	restricted := hears(1, offer(1, 0, 1, 0x8001))
	restricted.Restricted = true
	for _, test := range []struct {
		name    string
		ports   []stp.Candidate
		root    uint8
		cost    decode.Cost
		decider stp.Field
		roles   []stp.Role
	}{
		{
			"classroom: four offers",
			[]stp.Candidate{
				hears(1, offer(12, 93, 51, 0x8001)), hears(2, offer(12, 85, 47, 0x8001)),
				hears(3, offer(81, 0, 81, 0x8001)), hears(4, offer(15, 31, 27, 0x8001)),
			},
			12, 86, stp.FieldExternalCost, []stp.Role{designated, root, designated, designated},
		},
		{
			"classroom: crossed links go by the root's port",
			[]stp.Candidate{hears(3, offer(1, 0, 1, 0x8002)), hears(4, offer(1, 0, 1, 0x8001))},
			1, 1, stp.FieldPort, []stp.Role{alternate, root},
		},
		{
			"classroom: two ports on the root's LAN go by the receiving port",
			[]stp.Candidate{hears(2, offer(1, 0, 1, 0x8001)), hears(4, offer(1, 0, 1, 0x8001))},
			1, 1, stp.FieldReceiver, []stp.Role{root, alternate},
		},
		{
			"equal costs go by the sender",
			[]stp.Candidate{hears(1, offer(1, 5, 3, 0x8001)), hears(2, offer(1, 5, 2, 0x8009))},
			1, 6, stp.FieldBridge, []stp.Role{alternate, root},
		},
		{
			"a cost that would wrap loses",
			[]stp.Candidate{hears(1, offer(1, math.MaxUint32, 2, 0x8001)), hears(2, offer(1, 7, 3, 0x8001))},
			1, 8, stp.FieldExternalCost, []stp.Role{designated, root},
		},
		{
			"the bridge's own BPDU is no path to the root",
			[]stp.Candidate{{ID: 0x8001}, hears(2, offer(1, 5, 18, 0x8001))},
			18, 0, stp.FieldNone, []stp.Role{designated, backup},
		},
		{
			"a restricted port is never the root port",
			[]stp.Candidate{restricted, hears(2, offer(2, 0, 2, 0x8001))},
			2, 1, stp.FieldRoot, []stp.Role{alternate, root},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			election := stp.Elect(stp.CIST, bridge(18), test.ports)
			expect(t, "root", election.Root.Root, bridge(test.root))
			expect(t, "cost", election.Root.ExternalCost, test.cost)
			expect(t, "deciding field", election.Reason.Comparison.Field, test.decider)
			for i, port := range test.ports {
				role, _ := election.Role(port)
				expect(t, "role of "+port.ID.String(), role, test.roles[i])
			}
			slices.Reverse(test.ports)
			expect(t, "with the ports reversed", stp.Elect(stp.CIST, bridge(18), test.ports), election)
		})
	}
}

func TestRootPathInsideAndOutsideARegion(t *testing.T) {
	heard := stp.Vector{Root: bridge(1), ExternalCost: 10, RegionalRoot: bridge(2), InternalCost: 20, Bridge: bridge(3), Port: 0x8001}
	port := hears(4, heard)
	expect(t, "outside", port.RootPath(bridge(9)),
		stp.Vector{Root: bridge(1), ExternalCost: 11, RegionalRoot: bridge(9), Bridge: bridge(3), Port: 0x8001, Receiver: 0x8004})
	port.Internal = true
	expect(t, "inside", port.RootPath(bridge(9)),
		stp.Vector{Root: bridge(1), ExternalCost: 10, RegionalRoot: bridge(2), InternalCost: 21, Bridge: bridge(3), Port: 0x8001, Receiver: 0x8004})
}

func TestBoundaryRole(t *testing.T) {
	expect(t, "root", stp.BoundaryRole(stp.RoleRoot), stp.RoleMaster)
	expect(t, "alternate", stp.BoundaryRole(stp.RoleAlternate), stp.RoleAlternate)
}
