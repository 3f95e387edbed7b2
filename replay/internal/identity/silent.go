package identity

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// A root port sends no hellos. It shows by the TCNs and the data frames that its bridge passes on towards the root.

// noteSign takes nil for a port past the limit.
func (n *Network) noteSign(p *TreePort, sign RootPortSign) {
	if p == nil {
		return
	}
	if len(p.Signs) == 0 && !p.isPresent {
		n.backdate(p, sign.At)
	}
	at, _ := slices.BinarySearchFunc(p.Signs, sign.At, func(s RootPortSign, t journal.Time) int { return int(min(max(s.At-t, -1), 1)) })
	p.Signs = slices.Insert(p.Signs, at, sign)
	n.OnChange(p.Bridge)
}

// followPath takes a frame that crossed three links. If the second and one of the others are those of one bridge,
// the second leads to the designated bridge of the remaining link.
func (n *Network) followPath(o *evidence.Observation) {
	var links [3]*TreeLink
	for i, link := range o.Path.Links {
		if links[i] = n.linkOf(link).carrying(n, o.Path.VLANs[i]); links[i] == nil {
			return
		}
	}
	middle := links[1]
	parent := n.Stream(middle.ahead.designated.Stream).Bridge
	if parent != nil && links[0].Link.Has(parent.Bridge) && links[2].Link.Has(parent.Bridge) {
		n.coverage.floodedAt = o.At
	}
	// The order of a flooded frame's copies is no path.
	if o.At.Sub(n.coverage.floodedAt) <= tolerance.Processing {
		return
	}
	for _, ends := range [...][2]*TreeLink{{links[0], links[2]}, {links[2], links[0]}} {
		below, beside := ends[0], ends[1]
		b := n.bridgeBelow(below.ahead.designated, middle.ahead.designated, o.At)
		if b != nil && parent != nil && !n.IsTunnelled(b.Tree) {
			n.suggest(suggestion{Stamp: o.Stamp, bridge: b, link: middle, parent: parent.Bridge, beyond: beside.Link}, middle.ahead.designated)
		}
	}
}

// suggestion is a frame that a bridge seems to have relayed towards the root on a link.
type suggestion struct {
	journal.Stamp
	bridge *TreeBridge
	link   *TreeLink
	// parent is the link's designated bridge, and beyond the data frame's link on its far side. Both are nil for a TCN.
	parent *Bridge
	beyond *Link
	// rootPath is the bridge's root priority vector. nearer are the bridges with a lower cost that would fit the link as well.
	rootPath stp.Vector
	nearer   []*TreeBridge
}

// suggest takes such a frame. upper is the run of the link's designated port.
func (n *Network) suggest(s suggestion, upper *evidence.Run) {
	b, link := s.bridge, s.link
	s.rootPath = b.ahead.vector
	if !link.Link.Has(b.Bridge) {
		if b.Bridge.Config != nil || len(link.Link.known) > 1 {
			return
		}
		for _, bridge := range n.Bridges {
			if other := bridge.byTree[b.Tree.ID]; other != nil && compareCosts(other.ahead.vector, s.rootPath) < 0 && n.bridgeBelow(other.ahead.designated, upper, s.At) == other {
				s.nearer = append(s.nearer, other)
			}
		}
	}
	n.suggestions = append(n.suggestions, s)
}

// takeSuggestions puts silent ports on their links, those nearest the root first. The frame may also have reached the
// link through another bridge, by a link that is not captured, so every bridge that could be that one must have its root port elsewhere.
func (n *Network) takeSuggestions() {
	slices.SortStableFunc(n.suggestions, func(a, b suggestion) int { return compareCosts(a.rootPath, b.rootPath) })
	for _, s := range n.suggestions {
		if s.beyond != nil && (!s.beyond.Has(s.parent) || s.beyond.Has(s.bridge.Bridge)) {
			continue
		}
		if !s.link.Link.Has(s.bridge.Bridge) && (len(s.link.Link.known) > 1 || slices.ContainsFunc(s.nearer, lacksRootPort)) {
			continue
		}
		if p := n.attach(s.bridge, s.link); p != nil {
			if s.beyond != nil {
				n.noteSign(p, RootPortSign{Stamp: s.Stamp})
			}
			n.attributeStrayTCNs(p)
		}
	}
	n.suggestions = nil
}

func compareCosts(a, b stp.Vector) int {
	return cmp.Or(cmp.Compare(a.ExternalCost, b.ExternalCost), cmp.Compare(a.InternalCost, b.InternalCost))
}

// lacksRootPort reports whether none of a bridge's known ports has shown as its root port.
func lacksRootPort(b *TreeBridge) bool {
	return !slices.ContainsFunc(b.Bridge.Ports, func(port *Port) bool {
		p := port.byTree[b.Tree]
		return p != nil && (len(p.Signs) > 0 || port.lastRun != nil && port.lastRun.Role == stp.RoleRoot)
	})
}

// carrying returns the link's part in the tree of a VLAN, if its designated port shows which that is.
func (l *Link) carrying(n *Network, vlan decode.VLAN) *TreeLink {
	for _, named := range [...]stp.TreeID{stp.CIST, l.named(stp.VLANTree(vlan))} {
		part := l.byTree[named]
		if part == nil || part.ahead.designated == nil {
			continue
		}
		switch s := n.Stream(part.ahead.designated.Stream); {
		case s.Port != nil:
			if p, _ := s.Port.Port.partFor(vlan); p != nil && p.Link.ahead.designated != nil {
				return p.Link
			}
		case s.Bridge != nil && !s.Sender.PVST && len(s.Bridge.Bridge.byTree) == 1:
			// An unmanaged switch has passed the BPDUs on to this link.
			return part
		}
	}
	return nil
}

// bridgeBelow returns the bridge of one run if that is one hop further from the root than another, and both are
// being sent at a time. Either run may be nil.
func (n *Network) bridgeBelow(lower, upper *evidence.Run, at journal.Time) *TreeBridge {
	isBeingSent := func(run *evidence.Run) bool {
		return run != nil && at.Sub(run.Last.At) <= tolerance.Hello(run.Times.Timers)
	}
	if !isBeingSent(lower) || !isBeingSent(upper) {
		return nil
	}
	b := n.Stream(lower.Stream).Bridge
	if b == nil || b == n.Stream(upper.Stream).Bridge || !b.IsOneHopBelow(lower, upper) {
		return nil
	}
	return b
}

// IsOneHopBelow reports whether one of the bridge's runs has the root, a higher cost and the message age that
// it would have with another's on its root port. Bridges add a second to the age, or the least that they can.
func (b *TreeBridge) IsOneHopBelow(own, upper *evidence.Run) bool {
	vector, internal, ok := b.Read(upper)
	if _, isOnPath := stp.ImpliedCost(vector, internal, own.Vector); !ok || !isOnPath {
		return false
	}
	times := upper.Times
	times.MessageAge = upper.MinAge
	next := times.NextHop(internal)
	if internal {
		return own.Times.RemainingHops == next.RemainingHops
	}
	step := own.MinAge - upper.MinAge
	return own.MinAge == next.MessageAge || !b.Bridge.Protocol.Rapid() && (step == stp.LeastAgeIncrement || step == stp.DefaultAgeIncrement)
}

// attach returns the bridge's one port on a link, which it adds if there is none. It may be nil.
func (n *Network) attach(b *TreeBridge, link *TreeLink) *TreePort {
	// Only IEEE BPDUs, on an access port, can be read as those of another tree than they name.
	if link.named != b.Tree.ID && link.named != stp.CIST {
		return nil
	}
	var port *Port
	for _, known := range link.Link.known {
		if known.Bridge == b.Bridge {
			if port != nil {
				return nil
			}
			port = known
		}
	}
	if port == nil {
		port = n.addPort(b.Bridge, link.Link, 0)
	}
	if port == nil {
		return nil
	}
	return n.treePort(port, b.Tree, link.named)
}

// noteConversation hands a conversation to each port of its link, in the tree that the port has for its VLAN.
func (n *Network) noteConversation(c *evidence.Conversation) {
	for _, port := range n.linkOf(c.Link).known {
		if p, _ := port.partFor(c.VLAN); p != nil {
			p.Conversations = append(p.Conversations, c)
			n.OnChange(p.Bridge)
		}
	}
}
