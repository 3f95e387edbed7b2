package engine_test

import (
	"maps"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/classic"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/internal/rapid"
	"bridgescope/reference/stp"
)

const latency = time.Millisecond

func newEngine(config engine.Config, now time.Duration) engine.Engine {
	if config.Protocol.Rapid() || config.Options.RapidMachinesForSTP {
		return rapid.New(config, now)
	}
	return classic.New(config, now)
}

type node struct {
	engine.Engine
	name   string
	config engine.Config
}

// end is a port of a node.
type end struct {
	node *node
	port decode.PortNumber
}

type flight struct {
	due    time.Duration
	from   end
	octets []byte
}

// network is engines and the links between them, with no relay.
type network struct {
	now     time.Duration
	nodes   map[string]*node
	links   map[end][]end
	muted   map[end]bool
	flights []flight
	observe func(*node, engine.Output)
}

func newNetwork(observe func(*node, engine.Output)) *network {
	return &network{nodes: map[string]*node{}, links: map[end][]end{}, muted: map[end]bool{}, observe: observe}
}

func (n *network) sorted() []*node {
	var nodes []*node
	for _, name := range slices.Sorted(maps.Keys(n.nodes)) {
		nodes = append(nodes, n.nodes[name])
	}
	return nodes
}

func (n *network) drain(from *node) {
	for _, output := range from.Drain() {
		n.observe(from, output)
		if sender := (end{from, output.Port}); output.Kind == engine.Send && !n.muted[sender] {
			octets, _ := output.BPDU.MarshalBinary()
			n.flights = append(n.flights, flight{n.now + latency, sender, octets})
		}
	}
}

func (n *network) setLink(one end, up bool) {
	for _, e := range n.links[one] {
		e.node.SetLink(e.port, up)
		n.drain(e.node)
	}
}

// receive passes a BPDU through its encoding, as the wire does.
func (n *network) receive(to end, octets []byte) {
	var bpdu decode.BPDU
	_ = bpdu.UnmarshalBinary(octets) // a short BPDU is for the engine to judge
	to.node.Receive(to.port, &bpdu)
	n.drain(to.node)
}

func (n *network) run(duration time.Duration) {
	nodes := n.sorted()
	for until := n.now + duration; n.now < until; {
		n.now = until
		if len(n.flights) > 0 {
			n.now = min(n.now, n.flights[0].due)
		}
		for _, one := range nodes {
			n.now = min(n.now, one.Deadline())
		}
		for _, one := range nodes {
			one.Advance(n.now)
			n.drain(one)
		}
		n.deliver()
	}
}

func (n *network) deliver() {
	for len(n.flights) > 0 && n.flights[0].due <= n.now {
		arrived := n.flights[0]
		n.flights = n.flights[1:]
		for _, to := range n.links[arrived.from] {
			if to != arrived.from {
				n.receive(to, arrived.octets)
			}
		}
	}
}

func (e end) settings() *engine.Port {
	ports := &e.node.config.Ports
	index := slices.IndexFunc(*ports, func(port engine.Port) bool { return port.Number == e.port })
	if index < 0 {
		index = len(*ports)
		*ports = append(*ports, engine.Port{Number: e.port, Priority: stp.DefaultPortPriority, Cost: 10})
	}
	return &(*ports)[index]
}
