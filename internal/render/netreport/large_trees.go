package netreport

import (
	"fmt"
	"slices"
	"strings"

	"bridgescope/decode"
	"bridgescope/internal/render/document"
	"bridgescope/internal/render/lists"
	"bridgescope/internal/render/phrase"
	"bridgescope/internal/topology"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// How much of a large network's trees a report shows.
const (
	mostBriefTrees = 4
	mostBriefRows  = 20
)

// bridgeRow is what matters of a bridge in one tree of a large network. Bridges with equal rows share one.
type bridgeRow struct {
	priority, root, cost string
	rootPort, towards    string
	// others are the ports that are neither the root port nor designated and forwarding.
	others string
}

// briefTree is a tree as its rows, the nearest to the root first.
type briefTree struct {
	report.Tree
	rows map[decode.MAC]bridgeRow
}

// briefTrees writes a row for each set of like bridges, in each set of like trees.
func (c composer) briefTrees() {
	bare, hosts := c.withoutHostPorts(c.Trees)
	groups := likeTrees(bare)
	// A VLAN that is like no other goes last, so that it can be told by how it differs.
	isOdd := func(alike []report.Tree) bool { _, isVLAN := alike[0].Name.VLAN(); return isVLAN && len(alike) == 1 }
	groups = slices.Concat(slices.DeleteFunc(slices.Clone(groups), isOdd), lists.Filter(groups, isOdd))
	var told []briefTree
	shown := min(len(groups), mostBriefTrees)
	for _, alike := range groups[:shown] {
		tree := c.brief(alike[0])
		if c.treeHeading(alike); len(tree.Bridges) > 0 {
			c.briefTree(tree, told)
		}
		told = append(told, tree)
	}
	if shown < len(groups) {
		c.otherTrees(groups[shown:])
	}
	text := "These tables leave out the ports that are designated and forwarding"
	if len(hosts) > 0 {
		text += ", among them " + phrase.Count(len(hosts), "host port")
	}
	if text += "."; c.Origin == report.Replayed {
		text += " * marks what is inferred."
	}
	c.doc.Paragraph(text + " --bridge NAME shows a bridge's ports, and --all everything.")
}

// likeTrees groups the trees that are alike, however each is known. It marks in each group's first
// what is inferred in any, so trees must be the caller's own copy.
func likeTrees(trees []report.Tree) [][]report.Tree {
	groups := lists.GroupBy(trees, func(tree report.Tree) string {
		tree.Bridges = lists.Edited(tree.Bridges, func(bridge *report.Bridge) {
			bridge.Evidence, bridge.Ports = "", lists.Edited(bridge.Ports, func(port *report.Port) { port.Evidence = "" })
		})
		return shapeOf(tree)
	})
	for _, alike := range groups {
		for _, other := range alike[1:] {
			for i, bridge := range other.Bridges {
				first := &alike[0].Bridges[i]
				first.Evidence = weaker(first.Evidence, bridge.Evidence)
				for j, port := range bridge.Ports {
					first.Ports[j].Evidence = weaker(first.Ports[j].Evidence, port.Evidence)
				}
			}
		}
	}
	return groups
}

func weaker(a, b report.Evidence) report.Evidence {
	if b == report.Inferred {
		return b
	}
	return a
}

func (v view) brief(tree report.Tree) briefTree {
	tree.Bridges = slices.SortedStableFunc(slices.Values(tree.Bridges), phrase.NearestRootFirst)
	designated := map[report.LinkName][]decode.MAC{}
	for _, bridge := range tree.Bridges {
		for _, port := range bridge.Ports {
			if port.Role == stp.RoleDesignated {
				designated[port.Link] = append(designated[port.Link], bridge.Address)
			}
		}
	}
	brief, isSplit := briefTree{tree, map[decode.MAC]bridgeRow{}}, len(byRoot(tree)) > 1
	for _, bridge := range tree.Bridges {
		row := bridgeRow{priority: phrase.Unknown, cost: phrase.Optional(bridge.RootPathCost, phrase.Unknown), others: v.otherPorts(bridge)}
		if bridge.ID != nil {
			row.priority = fmt.Sprint(phrase.Priority(*bridge.ID, tree.Name))
		}
		if bridge.InternalCost != nil {
			row.cost += "+" + fmt.Sprint(*bridge.InternalCost)
		}
		if bridge.RootPathCost != nil {
			row.cost += v.mark(bridge.Evidence)
		}
		if bridge.Protocol == stp.ProtocolNone {
			row.priority, row.cost = "-", "-"
		}
		if isSplit && bridge.Root != nil {
			row.root = v.names.Of(bridge.Root.Address())
		}
		if at := slices.IndexFunc(bridge.Ports, func(port report.Port) bool { return port.Role == stp.RoleRoot }); at >= 0 {
			port := bridge.Ports[at]
			if row.rootPort = portName(port) + v.mark(port.Evidence); port.State != stp.StateForwarding {
				row.rootPort += " " + phrase.StateCode(port.State)
			}
			// A link's name says where it leads, and the table has no room for both.
			if upstream := designated[port.Link]; len(upstream) == 1 && port.Interface != "" {
				row.towards = v.names.Of(upstream[0])
			}
		}
		brief.rows[bridge.Address] = row
	}
	return brief
}

func (v view) mark(evidence report.Evidence) string {
	if v.evidence(evidence) == string(report.Inferred) {
		return "*"
	}
	return ""
}

// otherPorts lists a bridge's ports by role and state, as "Gi1/0/1-2 Altn BLK", but for those that need no word.
func (v view) otherPorts(bridge report.Bridge) string {
	status := func(port report.Port) string {
		if port.Role == stp.RoleDisabled {
			return phrase.StateCode(stp.StateDisabled) + v.mark(port.Evidence)
		}
		return phrase.RoleCode(port.Role) + " " + phrase.StateCode(port.State) + v.mark(port.Evidence)
	}
	notable := lists.Filter(bridge.Ports, func(port report.Port) bool { return port.Role != stp.RoleRoot && !isQuiet(port) })
	return strings.Join(lists.Map(lists.GroupBy(notable, status), func(alike []report.Port) string {
		return ranges(lists.Map(alike, portName)) + " " + status(alike[0])
	}), "; ")
}

// ranges spells names as "acc1-6, core2". Of too many it counts the rest.
func ranges(names []string) string {
	const mostRanges = 6
	var runs [][]string
	for i, name := range names {
		if i == 0 || strings.Count(name, ":") > 1 || strings.Contains(topology.PortRanges(names[i-1:i+1]), ",") {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], name)
	}
	text := strings.Join(lists.Map(runs[:min(len(runs), mostRanges)], topology.PortRanges), ", ")
	if len(runs) > mostRanges {
		text += " and " + phrase.Number(len(slices.Concat(runs[mostRanges:]...))) + " more"
	}
	return text
}

// briefTree writes a tree's rows or, if it is much like one that is told already, those that differ.
func (c composer) briefTree(tree briefTree, told []briefTree) {
	bridges, facts := tree.Bridges, c.treeFacts(tree.Tree)
	text := facts
	for _, other := range told {
		differing := lists.Filter(tree.Bridges, func(b report.Bridge) bool { return tree.rows[b.Address] != other.rows[b.Address] })
		hasSameBridges := len(tree.rows) == len(other.rows) && !slices.ContainsFunc(differing, func(b report.Bridge) bool { return other.rows[b.Address] == bridgeRow{} })
		if !hasSameBridges || len(differing) >= min(len(bridges), len(tree.Bridges)/2) {
			continue
		}
		name := phrase.TreesInWords([]stp.TreeID{other.Name})
		bridges, text = differing, "As in "+name+", but for:"
		if len(differing) == 0 {
			text = "The root ports and blocked ports are those of " + name + "."
		}
		if c.treeFacts(other.Tree) != facts {
			text = facts + " " + text
		}
	}
	c.doc.Paragraph(text)
	table := document.Table{Columns: []document.Column{
		{Title: "Bridges"}, {Title: "Priority", Numeric: true}, {Title: "Root", Optional: true}, {Title: "Root cost", Numeric: true},
		{Title: "Root port", Optional: true}, {Title: "Towards", Optional: true}, {Title: "Other ports", Optional: true},
	}}
	for _, alike := range lists.GroupBy(bridges, func(b report.Bridge) bridgeRow { return tree.rows[b.Address] }) {
		row := tree.rows[alike[0].Address]
		names := slices.SortedFunc(slices.Values(lists.Map(alike, func(b report.Bridge) string { return c.names.Of(b.Address) })), phrase.CompareNames)
		table.Add(ranges(names), row.priority, row.root, row.cost, row.rootPort, row.towards, row.others)
	}
	if c.table(table, mostBriefRows, "more row"); tree.Name == stp.CIST {
		c.table(c.regionTable(tree.Tree), mostTreeRows, "region")
	}
}

// hostPorts writes a row for the like host ports of each bridge.
func (c composer) hostPorts(hosts []*hostPort) {
	if len(hosts) == 0 {
		return
	}
	c.doc.Heading("Host ports")
	c.doc.Paragraph("These are designated and forwarding, with no other bridge known on the link.")
	table := document.Table{Columns: []document.Column{{Title: "Bridge"}, {Title: "Trees"}, {Title: "Ports"}}}
	for _, alike := range lists.GroupBy(hosts, func(host *hostPort) string { return fmt.Sprint(host.bridge, host.trees) }) {
		table.Add(c.names.Of(alike[0].bridge), phrase.Trees(alike[0].trees), ranges(lists.Map(alike, func(host *hostPort) string { return host.name })))
	}
	c.table(table, mostTreeRows, "more row")
}
