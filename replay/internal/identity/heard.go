package identity

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// BPDU is the one in hand, valid or not, and whose it is. It is good until the next.
type BPDU struct {
	*evidence.Heard
	Link *Link
	// Streams has the CIST or the VLAN first, then each MSTI. It is empty for a TCN, an invalid BPDU, and past a limit.
	Streams []*Stream
	// Tree, TreeLink and Port are those of the first stream, or of a TCN. Each may be nil.
	Tree     *Tree
	TreeLink *TreeLink
	Port     *TreePort
	// Answers is the proposal that the BPDU agrees to, or the TCN that it acknowledges. AnsweredBy is
	// the stream that agrees, of the first tree if several do. Repeats is the TCN, not yet acknowledged, that
	// a TCN repeats. Package timeline sets all three.
	Answers    journal.Ref
	AnsweredBy *Stream
	Repeats    journal.Stamp
}

// maxRuns is how many runs of designated ports a link keeps in each tree.
const maxRuns = 8

// Hear takes the BPDU that the replay has come to, once the log's observations have been learned.
func (n *Network) Hear(heard *evidence.Heard) *BPDU {
	b := &n.bpdu
	b.Heard, b.Link, b.Streams, b.Answers, b.AnsweredBy = heard, n.Links[heard.Link.Index], b.Streams[:0], 0, nil
	b.Link.LastFrame, b.Repeats = heard.At, journal.Stamp{}
	if heard.Sender == nil {
		if b.Tree, b.TreeLink, b.Port = nil, nil, nil; heard.Kind == stp.KindTCN {
			n.hearTCN(b)
		}
		return b
	}
	for _, sent := range heard.Sender.Streams {
		s := n.streams[sent.Index]
		b.Streams = append(b.Streams, s)
		n.hearStream(s, heard)
	}
	first := b.Streams[0]
	if b.Tree, b.TreeLink, b.Port, b.Link.LastBPDU = first.Tree, first.Link, first.Port, heard.At; b.Port == nil && n.isPastLimit(first) {
		n.Overflow++
	}
	return b
}

// HearAgain is all of Hear that a steady hello needs, in a network where nothing else has happened for a while.
// It returns false, and does nothing that Hear would not, for any other BPDU.
func (n *Network) HearAgain(heard *evidence.Heard) bool {
	if !heard.IsRepeat || n.pvst.isFlooded {
		return false
	}
	for _, sent := range heard.Sender.Streams {
		s := n.streams[sent.Index]
		if !sent.IsOnTime() || sent.BeginsRun() || s.Port == nil || sent.Run.Hello() > stp.MaxHello {
			return false
		}
		s.Bridge.Last, s.Bridge.Bridge.LastHeard = s, heard.At
	}
	link := n.Links[heard.Link.Index]
	link.LastFrame, link.LastBPDU = heard.At, heard.At
	return true
}

func (n *Network) hearTCN(b *BPDU) {
	b.Tree, b.TreeLink = n.TreeOfTCN(b.Heard)
	b.TreeLink.LastTCN = b.Stamp
	if port := b.Link.portWithSource(b.Frame().Source); port != nil && port.byTree[b.Tree] != nil && port.byTree[b.Tree].Link == b.TreeLink {
		p := port.byTree[b.Tree]
		n.enterPort(p)
		b.Port, p.LastTCN, port.Sends, port.Bridge.LastHeard = p, b.Stamp, b.Direction, b.At
		n.OnChange(p.Bridge)
	}
}

// TreeOfTCN returns the tree that a TCN is about, and the link's part in it.
func (n *Network) TreeOfTCN(heard *evidence.Heard) (*Tree, *TreeLink) {
	link := n.linkOf(heard.Link)
	named := link.named(heard.Tree)
	part := n.treeLink(link, named)
	if port := link.portWithSource(heard.Frame().Source); port != nil {
		tree := n.tree(port.treeNamed(named))
		if p := port.byTree[tree]; p != nil && link.Merge != nil {
			part = p.Link
		}
		return tree, part
	}
	if part.Designated != nil {
		return part.Designated.Tree, part
	}
	return n.tree(named), part
}

func (n *Network) hearStream(s *Stream, heard *evidence.Heard) {
	if s.Role == stp.RoleDesignated && (s.Link.Designated != s || s.BeginsRun()) {
		n.checkMerged(s)
	}
	link, b, p := s.Link, s.Bridge, s.Port
	s.Yielded = link.Designated != s && link.Designated != nil && link.Designated.At >= s.Before.At && s.Before.IsSet()
	if s.Role == stp.RoleDesignated && (link.Designated != s || s.BeginsRun()) {
		n.hearDesignated(s)
	}
	if b == nil {
		return
	}
	if s.BeginsRun() || b.Last == nil || p != nil && p.Stream != s {
		n.hearRun(s)
	} else if b.Announced.Ref != s.Run.First.Ref && b.Announced.At >= s.Run.First.At && s.At.Sub(b.Announced.At) > n.skew() {
		// The bridge may have changed and changed back between two BPDUs of this port.
		n.announce(s)
	}
	if b.Last, b.Bridge.LastHeard = s, s.At; p != nil {
		p.Port.Sends = heard.Direction
	}
}

func (n *Network) hearDesignated(s *Stream) {
	link, former := s.Link, s.Link.Designated
	if former == nil || former == s || former.Role != stp.RoleDesignated || s.Vector.Better(former.Vector) || former.Age(s.Stamp) > tolerance.Hello(former.Times.Timers) {
		link.Designated = s
	}
	if !s.BeginsRun() {
		return
	}
	if !link.wasHeardSince(s.At.Add(-max(s.Times.MaxAge, stp.MinMaxAge) - 2*tolerance.Hold)) {
		link.AliveSince = s.At
	}
	if !link.keep(s.Run) {
		return
	}
	for _, p := range link.Ports {
		n.OnChange(p.Bridge)
	}
}

func (l *TreeLink) wasHeardSince(moment journal.Time) bool {
	return slices.ContainsFunc(l.Runs, func(run *evidence.Run) bool { return run.Last.At >= moment })
}

// keep adds a run in place of the one that ended first or, if all go on, of the most inferior. It reports whether that is another.
func (l *TreeLink) keep(run *evidence.Run) (isKept bool) {
	for len(l.Upcoming) > 0 && l.Upcoming[0].First.At <= run.First.At {
		isIt := l.Upcoming[0] == run
		if l.Upcoming = journal.DropFirst(l.Upcoming); isIt {
			break
		}
	}
	if l.Runs = append(l.Runs, run); len(l.Runs) <= maxRuns {
		return true
	}
	dropped := l.firstEnded(run.First.At)
	if dropped >= 0 {
		l.ForgottenUntil = max(l.ForgottenUntil, l.Runs[dropped].Last.At)
	} else {
		dropped = l.mostInferior()
	}
	l.Runs = slices.Delete(l.Runs, dropped, dropped+1)
	return dropped < maxRuns
}

// firstEnded returns the index of the run that was the first to end by a time, or -1.
func (l *TreeLink) firstEnded(by journal.Time) int {
	first, last := -1, journal.Forever
	for i, run := range l.Runs {
		if run.Last.At < last && (run.Stream.Run != run || run.Deadline() < by) {
			first, last = i, run.Last.At
		}
	}
	return first
}

func (l *TreeLink) mostInferior() (index int) {
	for i, run := range l.Runs {
		if l.Runs[index].Vector.Better(run.Vector) {
			index = i
		}
	}
	return index
}

func (n *Network) hearRun(s *Stream) {
	b, bridge := s.Bridge, s.Bridge.Bridge
	n.enterBridge(b)
	if p := s.Port; p != nil {
		n.enterPort(p)
		p.Stream, p.ID = s, s.Vector.Port
	}
	if region := s.Run.Region; region != nil && (bridge.FirstHeard == never || !sameRegion(bridge.Region, region)) {
		n.checkRegion(bridge, s)
		bridge.Region = region
		n.Version++
	}
	if b.FirstHeard == never {
		b.FirstHeard = s.At
		n.checkPriority(b, s.Vector.Bridge, s.Stamp)
	}
	if bridge.FirstHeard == never {
		bridge.FirstHeard = s.At
	}
	n.announce(s)
	n.OnChange(b)
}

// announce takes the root priority vector in a stream's last BPDU.
func (n *Network) announce(s *Stream) {
	b, id, vector := s.Bridge, s.Vector.Bridge, s.Vector.RootVector()
	if id.Address() != b.Bridge.Address {
		id = b.ID
	}
	isExternal, last := b.Bridge.Protocol == stp.ProtocolMSTP && (s.Run.Kind != stp.KindMST || s.Run.IsCut), &b.Announced
	if isExternal {
		vector.RegionalRoot = id
	}
	if isOutwardlySame := vector.Root == last.Vector.Root && vector.ExternalCost == last.Vector.ExternalCost; last.IsSet() && id == b.ID {
		if vector == last.Vector || isOutwardlySame && isExternal {
			return
		}
		if isOutwardlySame && last.IsExternal {
			last.Vector, last.IsExternal = vector, false
			return
		}
	}
	if b.Former = *last; b.Last != nil {
		if b.Former.Until = b.Last.At; b.Last == s {
			b.Former.Until = s.Before.Time()
		}
	}
	b.ID, *last = id, Announcement{Vector: vector, Stamp: s.Stamp, IsExternal: isExternal}
	n.noteBoot(b, s)
	n.noteRoot(b, s)
	n.OnChange(b)
}

// noteBoot takes a new announcement. A bridge that began as root bridge and gave way at once has just started,
// unless others had it for their root bridge before.
func (n *Network) noteBoot(b *TreeBridge, s *Stream) {
	b.WasRoot = b.WasRoot || b.IsRootIn(b.Announced.Vector) && n.coverage.awaited == 0
	hello := tolerance.Hello(s.Times.Timers)
	beganAsRoot := b.Former.Time() == b.FirstHeard && b.IsRootIn(b.Former.Vector) && (b.NamedAt == never || b.NamedAt >= b.FirstHeard)
	if beganAsRoot && s.At.Sub(b.FirstHeard) <= 2*hello && !n.IsWidening(b.FirstHeard.Add(hello)) {
		b.BootedAt = b.FirstHeard
	}
}

// noteRoot takes a new announcement for what it says of the root bridge.
func (n *Network) noteRoot(b *TreeBridge, s *Stream) {
	id := b.Tree.RootOf(s.Vector)
	bridge := n.byAddress[id.Address()]
	if bridge == nil || bridge == b.Bridge {
		return
	}
	root := bridge.byTree[b.Tree.ID]
	// An access port can bring the identifier that a PVST+ bridge has in one VLAN into the tree of another.
	if root == nil || bridge.RunsTreePerVLAN() && root.vlanInID() != vlanOf(id) {
		return
	}
	isNew := id != root.NamedAs
	if root.NamedAs, root.NamedAt = id, s.At; isNew && id != root.ID {
		if bridge.shown == stp.ProtocolUnknown {
			n.checkPriority(root, id, s.Stamp)
		}
		n.OnChange(root)
	}
}

// vlanInID returns the VLAN that a PVST+ bridge has in its identifier in the tree, or else would have.
func (b *TreeBridge) vlanInID() decode.VLAN {
	if b.ID != 0 {
		return vlanOf(b.ID)
	}
	vlan, _ := b.Tree.ID.VLAN()
	return max(vlan, 1)
}

// IsAcknowledgement reports whether the stream's last BPDU acknowledges a TCN.
func (s *Stream) IsAcknowledgement() bool {
	return s.Sender.Kind == stp.KindConfig && s.Flags.Has(decode.FlagTopologyChangeAck)
}

// PassSigns drops the signs before the last that the replay has passed.
func (p *TreePort) PassSigns(now journal.Time) {
	for len(p.Signs) > 1 && p.Signs[1].At <= now {
		p.Signs = p.Signs[1:]
	}
	for all := &p.Conversations; len(*all) > 1 && (*all)[1].First.At <= now && (*all)[1].Last.At >= min((*all)[0].Last.At, now); {
		*all = (*all)[1:]
	}
}
