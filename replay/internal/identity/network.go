package identity

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Limits on what is followed. The BPDUs of a port past one are those of no known port.
const (
	MaxBridges        = evidence.MaxBridges
	MaxPortsOfABridge = 512
	MaxPortsOnALink   = 64
	MaxTreePorts      = evidence.MaxStreams
)

const never = journal.Never

// Network is the links, bridges and trees that are known. Its own lists only grow.
type Network struct {
	Links   []*Link
	Bridges []*Bridge
	Trees   []*Tree
	// Version changes whenever a port comes or goes, a Status changes, or a link's capture starts or ends.
	Version uint64
	// OnChange hears of a bridge whose ports, protocol or links in sight have changed.
	OnChange func(*TreeBridge)
	// OnMismatch hears of frames that contradict the topology, as the replay comes to them.
	OnMismatch func(Mismatch)
	// OnMerge hears of a link that has proved to be several.
	OnMerge func(*Link)
	// Overflow counts the BPDUs of bridges and ports that are past a limit.
	Overflow uint64

	log       *evidence.Log
	journal   *journal.Journal
	byAddress map[decode.MAC]*Bridge
	byID      map[stp.TreeID]*Tree
	listed    []*Bridge
	// namesAlone has the bridges that a topology lists without ports. It says nothing else of them.
	namesAlone map[decode.MAC]string
	// mayBeListed has the bridges that are heard, and that may be any of those which the topology gives no address.
	mayBeListed map[decode.MAC]bool
	streams     []*Stream
	// mstSources has the bridge of each source address that sends MST BPDUs, and ieeeSources those that send any IEEE BPDU.
	mstSources  map[sourceOnLink]*Bridge
	ieeeSources map[sourceOnLink]bool
	// pvstRoots has the root bridge that PVST+ BPDUs last gave for each VLAN.
	pvstRoots   map[stp.TreeID]decode.BridgeID
	pvst        pvstFlooding
	coverage    coverage
	suggestions []suggestion
	agenda      []task
	isUnsorted  bool
	bpdu        BPDU

	treeLinks, treeBridges, treePorts int
}

type sourceOnLink struct {
	link   *evidence.Link
	source decode.MAC
}

// task is something that has been learned ahead, and takes effect when the replay comes to it.
type task struct {
	at  journal.Time
	run func()
}

// New returns a network of which only a topology is known, or nothing if that is nil.
func New(log *evidence.Log, j *journal.Journal, topology *network.Topology) *Network {
	n := &Network{
		OnChange: func(*TreeBridge) {}, OnMismatch: func(Mismatch) {}, OnMerge: func(*Link) {}, log: log, journal: j,
		byAddress: map[decode.MAC]*Bridge{}, byID: map[stp.TreeID]*Tree{}, mayBeListed: map[decode.MAC]bool{},
		mstSources: map[sourceOnLink]*Bridge{}, ieeeSources: map[sourceOnLink]bool{}, pvstRoots: map[stp.TreeID]decode.BridgeID{},
		coverage: coverage{widenedAt: never, countedAt: never, floodedAt: never},
	}
	if topology != nil {
		n.useTopology(topology)
	}
	return n
}

// Learn takes new observations. What each says of a bridge's protocol is taken first, since that bears on whose the others are.
func (n *Network) Learn(observations []evidence.Observation) {
	for i := range observations {
		n.resolveVLAN(&observations[i])
	}
	n.adoptAll(observations)
	n.adoptLinks(observations)
	for _, step := range runSteps {
		for i := range observations {
			if o := &observations[i]; o.Kind == evidence.RunBegan {
				step(n, o.Run)
			}
		}
	}
	for i := range observations {
		switch o := &observations[i]; o.Kind {
		case evidence.RunBegan:
			n.followRun(o.Run)
		case evidence.RunTimedOut:
			n.bindFlooded(o.Run)
		case evidence.TCNSent:
			n.attributeTCN(o)
		case evidence.PathTaken:
			n.followPath(o)
		case evidence.HostRelayed:
			n.followRelay(o)
		}
	}
	n.traceAllTCNs()
	n.takeSuggestions()
	for i := range observations {
		if o := &observations[i]; o.Kind == evidence.ConversationBegan {
			n.noteConversation(o.Conversation)
		}
	}
	n.countPortNumbers()
}

// runSteps work out whose new runs are. Each takes them all before the next.
var runSteps = []func(*Network, *evidence.Run){
	(*Network).noteMSTSource, (*Network).notePVSTRoot, (*Network).notePVSTSimulation, (*Network).noteProtocol, (*Network).notePVST, (*Network).bindRun,
}

func (n *Network) schedule(at journal.Time, run func()) {
	n.isUnsorted = n.isUnsorted || len(n.agenda) > 0 && at < n.agenda[len(n.agenda)-1].at
	n.agenda = append(n.agenda, task{at, run})
}

// Due returns when Advance next has something to do, or Forever.
func (n *Network) Due() journal.Time {
	if n.isUnsorted {
		slices.SortStableFunc(n.agenda, func(a, b task) int { return cmp.Compare(a.at, b.at) })
		n.isUnsorted = false
	}
	if len(n.agenda) == 0 {
		return journal.Forever
	}
	return n.agenda[0].at
}

// Advance lists the ports that are known to be there by a time.
func (n *Network) Advance(now journal.Time) {
	for n.Due() <= now {
		run := n.agenda[0].run
		n.agenda = n.agenda[1:]
		run()
	}
}

// Link returns the link of a name, which it adds if it is new.
func (n *Network) Link(name report.LinkName) *Link { return n.linkOf(n.log.Link(name)) }

func (n *Network) linkOf(link *evidence.Link) *Link {
	for _, added := range n.log.Links[len(n.Links):] {
		n.Links = append(n.Links, &Link{Link: added, LastFrame: never, LastBPDU: never, byTree: map[stp.TreeID]*TreeLink{}})
		n.Version++
	}
	return n.Links[link.Index]
}

// bridge returns the bridge with an address, which it adds if it is new. It is nil past the limit.
func (n *Network) bridge(address decode.MAC) *Bridge {
	bridge := n.byAddress[address]
	if bridge == nil && len(n.Bridges) < MaxBridges {
		bridge = n.addBridge()
		bridge.Address, bridge.Name, n.byAddress[address] = address, n.namesAlone[address], bridge
	}
	return bridge
}

func (n *Network) addBridge() *Bridge {
	bridge := &Bridge{Index: len(n.Bridges), FirstHeard: never, LastHeard: never, byTree: map[stp.TreeID]*TreeBridge{}}
	n.Bridges = append(n.Bridges, bridge)
	return bridge
}

// addPort returns nil past a limit.
func (n *Network) addPort(bridge *Bridge, link *Link, number decode.PortNumber) *Port {
	if len(bridge.Ports) >= MaxPortsOfABridge || len(link.known) >= MaxPortsOnALink {
		return nil
	}
	port := &Port{Index: len(bridge.Ports), Bridge: bridge, Link: link, Number: number, byTree: map[*Tree]*TreePort{}}
	bridge.Ports, link.known, n.coverage.hasNewPorts = append(bridge.Ports, port), append(link.known, port), true
	return port
}

// tree returns a tree. A new one gets the bridges and ports that the topology has in it.
func (n *Network) tree(id stp.TreeID) *Tree {
	tree := n.byID[id]
	if tree == nil {
		tree = &Tree{Index: len(n.Trees), ID: id}
		n.Trees, n.byID[id] = append(n.Trees, tree), tree
		n.addListedTo(tree)
	}
	return tree
}

// treeLink returns the part of a link in the tree that BPDUs there name.
func (n *Network) treeLink(link *Link, named stp.TreeID) *TreeLink {
	part := link.byTree[named]
	if part == nil {
		part = n.addTreeLink(link, named)
		link.byTree[named] = part
	}
	return part
}

func (n *Network) addTreeLink(link *Link, named stp.TreeID) *TreeLink {
	part := &TreeLink{Index: n.treeLinks, Link: link, ForgottenUntil: never, AliveSince: never, named: named}
	link.Trees, n.treeLinks = append(link.Trees, part), n.treeLinks+1
	return part
}

func (n *Network) treeBridge(bridge *Bridge, tree *Tree) *TreeBridge {
	part := bridge.byTree[tree.ID]
	if part == nil {
		part = &TreeBridge{
			Index: n.treeBridges, Bridge: bridge, Tree: tree, ID: bridge.ListedID(tree.ID), NamedAt: never, FirstHeard: never, BootedAt: never,
			Status: BridgeStatus{ReceivedAt: never},
		}
		bridge.byTree[tree.ID], n.treeBridges = part, n.treeBridges+1
	}
	return part
}

// treePort returns a port's part in a tree, whose BPDUs there name another if it is an access port. It is nil past the limit.
func (n *Network) treePort(port *Port, tree *Tree, named stp.TreeID) *TreePort {
	part := port.byTree[tree]
	if part == nil && n.treePorts < MaxTreePorts {
		part = &TreePort{
			Index: n.treePorts, Port: port, Bridge: n.treeBridge(port.Bridge, tree), Link: n.treeLink(port.Link, named),
			ID: port.listedID(tree.ID), Status: PortStatus{MayBeClosed: true},
		}
		if port.Link.Merge != nil {
			part.Link = n.addTreeLink(port.Link, named)
		}
		port.byTree[tree], n.treePorts = part, n.treePorts+1
	}
	return part
}
