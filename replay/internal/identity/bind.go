package identity

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
)

// bindRun works out whose a stream is at its first run, and again at each later one while it is no port's.
func (n *Network) bindRun(run *evidence.Run) {
	for len(n.streams) <= run.Stream.Index {
		n.streams = append(n.streams, nil)
	}
	s := n.streams[run.Stream.Index]
	if s == nil {
		s = &Stream{Stream: run.Stream}
		n.streams[s.Index] = s
	}
	if s.latest = run; s.Port == nil || s.Port.Port.hasMoved {
		n.bind(s)
	}
	if s.Port != nil {
		s.Port.Port.lastRun = run
	}
}

// rebind takes a bridge of which something has been learned that bears on whose its streams are.
func (n *Network) rebind(bridge *Bridge) {
	for _, s := range bridge.streams {
		n.bind(s)
	}
	for _, b := range bridge.Trees {
		n.OnChange(b)
	}
}

// bindFlooded takes a port that has fallen silent. BPDUs on another link that were taken for copies of its own may be the port itself, moved.
func (n *Network) bindFlooded(run *evidence.Run) {
	if s := n.Stream(run.Stream); s.Port != nil && !s.Sender.PVST && run.Next == nil {
		for _, other := range s.Bridge.Bridge.streams {
			if other.Port == nil && other.Sender.Source == s.Sender.Source && other.latest.Last.At > run.Deadline().Add(-run.Hello()) {
				n.bind(other)
			}
		}
	}
}

func (n *Network) bind(s *Stream) {
	run, link := s.latest, n.linkOf(s.Sender.Link)
	bridge, named := n.bridgeOf(run), link.named(s.Stream.Tree)
	formerBridge, formerPort, formerTree := s.Bridge, s.Port, s.Tree
	s.Tree, s.Link, s.Bridge, s.Port = n.tree(n.treeOf(bridge, run)), n.treeLink(link, named), nil, nil
	if bridge != nil {
		if s.Bridge = n.treeBridge(bridge, s.Tree); formerBridge == nil {
			bridge.streams = append(bridge.streams, s)
		}
		if port := n.portOf(bridge, link, run); port != nil {
			n.dropMisplaced(port, s)
			port.sendsIEEE = port.sendsIEEE || !s.Sender.PVST
			port.Source, s.Port = s.Sender.Source, n.treePort(port, s.Tree, named)
		}
	}
	if s.Port != nil && link.Merge != nil {
		s.Link = s.Port.Link
	}
	if s.Tree != formerTree && !slices.Contains(s.Tree.Links, s.Link) {
		s.Tree.Links = append(s.Tree.Links, s.Link)
	}
	if s.Port != formerPort {
		n.release(s, formerBridge, formerPort)
	}
}

// dropMisplaced takes a port's first BPDU in a tree. Data frames may have made it a listener already: in this tree to the BPDUs of
// another, or in another to the BPDUs that it now sends itself. Access ports are how two trees come to share BPDUs.
func (n *Network) dropMisplaced(port *Port, s *Stream) {
	if port.Config != nil || port.Link.Merge != nil {
		return
	}
	for _, tree := range [...]*Tree{s.Tree, n.byID[s.Link.named]} {
		if p := port.byTree[tree]; p != nil && p.streams == 0 && (p.Link == s.Link) != (tree == s.Tree) {
			n.leaveTree(p)
		}
	}
}

// release takes a stream away from the port that it was put down to, or nil.
func (n *Network) release(s *Stream, bridge *TreeBridge, port *TreePort) {
	if s.Port != nil {
		s.Port.streams++
	}
	if port != nil {
		if port.streams--; port.streams == 0 && port.Port.Config == nil && !port.Port.hasMoved {
			n.leaveTree(port)
		}
	}
	if bridge != nil && bridge != s.Bridge && bridge.Last == s {
		bridge.Last, bridge.Announced, bridge.ID = nil, Announcement{}, bridge.Bridge.ListedID(bridge.Tree.ID)
		n.OnChange(bridge)
	}
}

// portOf returns the port that sent a run. It is nil where the port is on another link, from which something
// that is no bridge to these BPDUs has flooded them, and past a limit.
func (n *Network) portOf(bridge *Bridge, link *Link, run *evidence.Run) *Port {
	sender, number := run.Stream.Sender, run.Vector.Port.Number()
	if port := link.portOf(bridge, number); port != nil {
		return port
	}
	var former *Port
	if at := slices.IndexFunc(bridge.Ports, func(p *Port) bool {
		return !p.hasMoved && !p.isUnnumbered && p.Number == number && (p.Source == sender.Source || isZero(p.Source))
	}); at >= 0 {
		former = bridge.Ports[at]
	}
	if sender.PVST && !n.ieeeSources[sourceOf(run)] {
		if former.isStillHeard(run) {
			n.noteFlooding()
		}
		if n.pvst.isFlooded {
			return nil
		}
	}
	if port := link.portOf(bridge, 0); port != nil && (isZero(port.Source) || port.Source == sender.Source) {
		port.Number, n.coverage.hasNewPorts = number, true
		return port
	}
	named := n.announcedPort(bridge, run)
	if former == nil && named != nil && named.isUnnumbered && named.Link != link {
		former = named
	} else if port := link.unnumberedPort(bridge, named, number); port != nil && (former == nil || former.lastRun != nil) {
		port.setNumber(number)
		return port
	}
	if port := n.renumber(bridge, link, run); port != nil {
		return port
	}
	relaysBPDUs := func(p *Port) bool { return p.Bridge.Protocol == stp.ProtocolNone }
	if former != nil && (former.isStillHeard(run) || slices.ContainsFunc(link.known, relaysBPDUs)) {
		return nil
	}
	port := n.addPort(bridge, link, number)
	if port == nil {
		return nil
	}
	if n.checkNewPort(port, former, run); former != nil {
		port.Config = former.Config
		n.retire(former, run.First.At)
	}
	return port
}

func (l *Link) portOf(bridge *Bridge, number decode.PortNumber) *Port {
	for _, port := range l.known {
		if port.Bridge == bridge && port.Number == number && !port.isUnnumbered {
			return port
		}
	}
	return nil
}

// isStillHeard reports whether a port that a run names on another link goes on sending on its own. p may be nil.
func (p *Port) isStillHeard(elsewhere *evidence.Run) bool {
	if p == nil || p.lastRun == nil {
		return false
	}
	own := p.lastRun
	if own.TimedOut && own.Next == nil {
		return own.Last.At >= elsewhere.First.At && elsewhere.Last.At < own.Last.At.Add(2*own.Hello())
	}
	return elsewhere.First.At.Sub(own.Last.At) <= 2*max(own.Hello(), stp.DefaultHello)
}

// isPastLimit reports whether a limit, and nothing in its BPDUs, keeps a stream from being put down to a port.
func (n *Network) isPastLimit(s *Stream) bool {
	if s.Bridge == nil {
		return len(n.Bridges) >= MaxBridges
	}
	return len(s.Bridge.Bridge.Ports) >= MaxPortsOfABridge || len(s.Link.Link.known) >= MaxPortsOnALink || n.treePorts >= MaxTreePorts
}
