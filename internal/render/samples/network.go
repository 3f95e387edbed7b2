// Package samples holds made-up reports for the tests of the formats.
package samples

import (
	"fmt"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// At returns the moment that lies so many seconds into every sample.
func At(seconds float64) time.Time {
	return time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC).Add(time.Duration(seconds * float64(time.Second)))
}

// Address returns the address of bridge or station n.
func Address(n int) decode.MAC { return decode.MACFromUint64(0x020000000000 | uint64(n)) }

// Frames returns frames of the samples' one file.
func Frames(numbers ...uint64) []report.Frame {
	frames := make([]report.Frame, len(numbers))
	for i, number := range numbers {
		frames[i] = report.Frame{File: "lab.pcapng", Number: number}
	}
	return frames
}

// Port returns a port of cost 4. A designated one is observed, and any other inferred.
func Port(link report.LinkName, role stp.Role, state stp.State) report.Port {
	port := report.Port{Link: link, Role: role, State: state, Cost: new(decode.Cost(4)), Evidence: report.Inferred, Reason: "it follows from the vectors"}
	if role == stp.RoleDesignated {
		port.ID, port.Evidence, port.Reason = new(decode.PortID(0x8001)), report.Observed, "it sends the best vector on its link"
	}
	return port
}

// Bridge returns bridge n, named swN, as it follows bridge root at a cost.
func Bridge(tree stp.TreeID, n, root int, cost decode.Cost, ports ...report.Port) report.Bridge {
	return report.Bridge{
		Address: Address(n), Name: fmt.Sprint("sw", n), Protocol: stp.ProtocolRSTP, Evidence: report.Observed,
		ID:   new(stp.TreeBridgeID(tree, stp.DefaultPriority, Address(n))),
		Root: new(stp.TreeBridgeID(tree, stp.DefaultPriority, Address(root))), RootPathCost: &cost,
		Timers: &report.Timers{Hello: 2, MaxAge: 20, ForwardDelay: 15}, Ports: ports,
	}
}

func forwarding(link report.LinkName, role stp.Role) report.Port {
	return Port(link, role, stp.StateForwarding)
}

// Triangle returns three bridges under sw1, of which sw3 blocks on link c.
func Triangle(tree stp.TreeID) report.Tree {
	return report.Tree{Name: tree, Bridges: []report.Bridge{
		Bridge(tree, 1, 1, 0, forwarding("a", stp.RoleDesignated), forwarding("b", stp.RoleDesignated)),
		Bridge(tree, 2, 1, 4, forwarding("a", stp.RoleRoot), forwarding("c", stp.RoleDesignated)),
		Bridge(tree, 3, 1, 4, forwarding("b", stp.RoleRoot), Port("c", stp.RoleAlternate, stp.StateDiscarding)),
	}}
}

// Steady returns a minute of a triangle in which nothing changes.
func Steady() *report.Report {
	r := &report.Report{
		Schema: report.Schema, Origin: report.Replayed, Start: At(0), End: At(60), At: At(60),
		Trees: []report.Tree{Triangle(stp.CIST)}, History: &report.History{},
	}
	for _, name := range []report.LinkName{"a", "b", "c"} {
		r.Links = append(r.Links, report.Link{Name: name, Frames: 40, BPDUs: 30, First: At(0), Last: At(60)})
	}
	for _, bridge := range r.Trees[0].Bridges {
		r.History.Bridges = append(r.History.Bridges, report.BridgeChange{Time: At(0), Bridge: bridge})
	}
	return r
}

// Failover returns a triangle whose link b fails at 20 s. Link c takes over at 30 s, and station 0xa1 moves to it.
func Failover() *report.Report {
	r, down := Steady(), Port("b", stp.RoleDisabled, stp.StateDisabled)
	sw1 := Bridge(stp.CIST, 1, 1, 0, forwarding("a", stp.RoleDesignated), down)
	sw3 := Bridge(stp.CIST, 3, 1, 8, down, forwarding("c", stp.RoleRoot))
	r.Trees[0].Bridges[0], r.Trees[0].Bridges[2] = sw1, sw3
	r.History.Bridges = append(r.History.Bridges,
		report.BridgeChange{Time: At(20), Bridge: sw1},
		report.BridgeChange{Time: At(20), Bridge: Bridge(stp.CIST, 3, 1, 8, down, Port("c", stp.RoleRoot, stp.StateLearning))},
		report.BridgeChange{Time: At(30), Bridge: sw3})
	r.Events = []report.Event{
		{Time: At(20), Kind: report.PortSilent, Message: "sw1 fell silent on b.", Tree: new(stp.CIST), Bridge: new(Address(1)), Link: "b", Evidence: report.Inferred, Frames: Frames(31)},
		{Time: At(30), Kind: report.StateChanged, Message: "sw3 forwards on c.", Tree: new(stp.CIST), Bridge: new(Address(3)), Link: "c", State: stp.StateForwarding, Evidence: report.Observed, Frames: Frames(47)},
	}
	r.Findings = []report.Finding{{
		Code: "one-way-link", Severity: report.Warning, Subjects: []string{Address(1).String(), "b"}, Message: "Link b may pass frames one way only.",
		Advice: "Check the fibres.", First: At(20), Last: At(24), Count: 3, Frames: Frames(33, 35),
	}}
	entry := func(station int, link report.LinkName) report.CAMEntry {
		return report.CAMEntry{Bridge: Address(3), BridgeName: "sw3", VLAN: 10, MAC: Address(station), Link: link, Age: 5, Evidence: report.Inferred}
	}
	r.CAM = []report.CAMEntry{entry(0xa1, "c"), entry(0xb2, "c")}
	r.History.CAM = []report.CAMSpan{
		{From: At(1), Until: At(20), Entry: entry(0xa1, "b")}, {From: At(31), Entry: r.CAM[0]}, {From: At(40), Entry: r.CAM[1]},
	}
	return r
}

// ManyVLANs returns a steady triangle with a tree for each VLAN from 1 to count.
func ManyVLANs(count int) *report.Report {
	r := Steady()
	r.Trees, r.History = nil, nil
	for vlan := range decode.VLAN(count) {
		tree := Triangle(stp.VLANTree(vlan + 1))
		r.Trees = append(r.Trees, tree)
		r.Events = append(r.Events, report.Event{
			Time: At(1 + float64(vlan)/1000), Kind: report.RootChanged, Tree: &tree.Name, Bridge: new(Address(2)), Root: tree.Bridges[0].ID,
			Message: fmt.Sprintf("sw2 takes %s as root.", tree.Bridges[0].ID), Frames: Frames(uint64(vlan) + 1),
		})
	}
	return r
}

// ManyAddresses returns a steady triangle in which sw1 has learned count addresses on link a.
func ManyAddresses(count int) *report.Report {
	r := Steady()
	for i := range count {
		entry := report.CAMEntry{Bridge: Address(1), VLAN: 1, MAC: Address(0x100000 + i), Link: "a", Evidence: report.Observed}
		r.CAM = append(r.CAM, entry)
		r.History.CAM = append(r.History.CAM, report.CAMSpan{From: At(50 * float64(i) / float64(count)), Entry: entry})
	}
	return r
}

// Mesh returns count bridges under sw1. Each other has a root port toward one earlier bridge, and most block toward a second.
func Mesh(count int) *report.Report {
	r := Steady()
	r.History = nil
	bridges := []report.Bridge{Bridge(stp.CIST, 1, 1, 0)}
	join := func(upper, lower int, role stp.Role, state stp.State) {
		link := report.LinkName(fmt.Sprintf("l%d-%d", upper+1, lower+1))
		bridges[upper].Ports = append(bridges[upper].Ports, forwarding(link, stp.RoleDesignated))
		bridges[lower].Ports = append(bridges[lower].Ports, Port(link, role, state))
	}
	for i := 1; i < count; i++ {
		parent := (i - 1) / 4
		bridges = append(bridges, Bridge(stp.CIST, i+1, 1, *bridges[parent].RootPathCost+4))
		join(parent, i, stp.RoleRoot, stp.StateForwarding)
		if parent+1 < i {
			join(parent+1, i, stp.RoleAlternate, stp.StateDiscarding)
		}
	}
	r.Trees[0].Bridges = bridges
	return r
}
