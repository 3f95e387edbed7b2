package identity

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// A TCN names no bridge. Its source address, the topology, or the TCN that it passes on may say whose it is.

// strayTCN is one of a burst, with the designated ports' runs of that moment. sender is nil if it is not known.
type strayTCN struct {
	journal.Stamp
	source     decode.MAC
	link       *TreeLink
	designated *evidence.Run
	sender     *TreePort
}

const maxBurst = 64

func (n *Network) attributeTCN(o *evidence.Observation) {
	link := n.treeLink(n.linkOf(o.TCN.Link), o.Tree)
	tcn := strayTCN{Stamp: o.Stamp, source: o.TCN.Source, link: link, designated: link.ahead.designated}
	tree := n.tree(o.Tree)
	isFlooded := o.TCN.PVST && n.pvst.isFlooded
	// An untagged one may be of a native VLAN that has not shown. VLAN 1 has IEEE TCNs too.
	if o.TCN.PVST && o.Tree == stp.VLANTree(1) {
		return
	}
	port := link.Link.portWithSource(tcn.source)
	if port == nil && !isFlooded {
		port = link.Link.onlyUnheardPort()
	}
	if port != nil && (!isFlooded || !port.Bridge.FloodsPVST()) {
		port.Source = tcn.source
		tcn.sender = n.treePort(port, n.tree(port.treeNamed(o.Tree)), o.Tree)
		n.noteSign(tcn.sender, RootPortSign{Stamp: o.Stamp, IsTCN: true, IsAttributed: port.lastRun == nil})
	} else if !isFlooded && len(link.strayTCNs) < maxBurst {
		link.strayTCNs = append(link.strayTCNs, tcn)
	}
	if len(tree.tcns) > 0 && o.At.Sub(tree.tcns[0].At) > tolerance.Processing {
		n.traceTCNs(tree)
	}
	if !isFlooded && len(tree.tcns) < maxBurst {
		if tree.tcns = append(tree.tcns, tcn); len(tree.tcns) == 1 {
			n.coverage.bursts = append(n.coverage.bursts, tree)
		}
	}
}

// treeNamed returns the tree that a port's BPDUs are about when they name one.
func (p *Port) treeNamed(named stp.TreeID) stp.TreeID {
	if p.Number == 0 {
		for tree, part := range p.byTree {
			if part.Link.named == named && len(p.byTree) == 1 {
				return tree.ID
			}
		}
	}
	if vlan := p.Link.AccessVLAN; named == stp.CIST && vlan != 0 && p.Bridge.RunsTreePerVLAN() {
		return stp.VLANTree(vlan)
	}
	return named
}

func (l *Link) portWithSource(source decode.MAC) *Port {
	if at := slices.IndexFunc(l.known, func(p *Port) bool { return p.Source == source }); at >= 0 {
		return l.known[at]
	}
	return nil
}

// onlyUnheardPort returns the one port that a new source address can be that of, or nil.
func (l *Link) onlyUnheardPort() (only *Port) {
	for _, port := range l.known {
		if !isZero(port.Source) || port.Bridge.Protocol == stp.ProtocolNone {
			continue
		}
		if only != nil || port.Config == nil && l.IsShared() {
			return nil
		}
		only = port
	}
	if only == nil && len(l.known) > 1 {
		l.isShared = true
	}
	return only
}

// traceAllTCNs traces the bursts that are over.
func (n *Network) traceAllTCNs() {
	n.coverage.bursts = slices.DeleteFunc(n.coverage.bursts, func(tree *Tree) bool {
		if len(tree.tcns) > 0 && n.log.Horizon.Sub(tree.tcns[0].At) > tolerance.Processing {
			n.traceTCNs(tree)
		}
		return len(tree.tcns) == 0
	})
}

// traceTCNs matches the TCNs of unknown senders in a burst with the bridges that had one to pass on.
// A classic bridge that receives a TCN sends its own on its root port at once.
func (n *Network) traceTCNs(tree *Tree) {
	burst := tree.tcns
	tree.tcns = nil
	for i, tcn := range burst {
		if tcn.sender != nil {
			continue
		}
		var relays []*TreeBridge
		for _, earlier := range burst[:i] {
			if b := n.bridgeBelow(earlier.designated, tcn.designated, tcn.At); b != nil && earlier.At < tcn.At && !slices.Contains(relays, b) {
				relays = append(relays, b)
			}
		}
		if len(relays) != 1 || relays[0].Bridge.Protocol.Rapid() || n.hasOtherTCN(relays[0], burst, i) || n.mayBeRepeating(relays[0], tcn) {
			continue
		}
		n.suggest(suggestion{Stamp: tcn.Stamp, bridge: relays[0], link: tcn.link}, tcn.designated)
	}
}

// hasOtherTCN reports whether any TCN of a burst but one may be the bridge's.
func (n *Network) hasOtherTCN(b *TreeBridge, burst []strayTCN, but int) bool {
	for i, tcn := range burst {
		if i != but && (tcn.sender != nil && tcn.sender.Bridge == b || tcn.sender == nil && n.bridgeBelow(b.ahead.designated, tcn.designated, tcn.At) != nil) {
			return true
		}
	}
	return false
}

// mayBeRepeating reports whether a TCN of the last hello time, on another link than one's, may be the bridge's. It would then pass no new one on.
func (n *Network) mayBeRepeating(b *TreeBridge, tcn strayTCN) bool {
	mayBeItsOwn := func(earlier strayTCN) bool {
		age := tcn.At.Sub(earlier.At)
		fits := earlier.designated == nil || n.bridgeBelow(b.ahead.designated, earlier.designated, earlier.At) != nil
		return earlier.link != tcn.link && age > 0 && age <= tcn.designated.Hello() && fits
	}
	return slices.ContainsFunc(b.Tree.Links, func(link *TreeLink) bool { return slices.ContainsFunc(link.strayTCNs, mayBeItsOwn) })
}

// attributeStrayTCNs gives a port that has just been found the earlier TCNs of its link, if they all have one source address.
func (n *Network) attributeStrayTCNs(p *TreePort) {
	strays := p.Link.strayTCNs
	isFromAnother := func(tcn strayTCN) bool { return tcn.source != strays[0].source }
	if len(strays) == 0 || slices.ContainsFunc(strays, isFromAnother) || p.Port.Link.portWithSource(strays[0].source) != nil || p.Port.Link.onlyUnheardPort() != p.Port {
		return
	}
	p.Port.Source, p.Link.strayTCNs = strays[0].source, nil
	for _, tcn := range strays {
		n.noteSign(p, RootPortSign{Stamp: tcn.Stamp, IsTCN: true, IsAttributed: true})
	}
}
