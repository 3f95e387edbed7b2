package trees

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// A bridge's root port may be on a link that nobody captured, and may move to one at any
// change. That cannot be ruled out, but it leaves traces: a cost that no captured link
// accounts for, a topology change with no visible cause, a TCN that goes nowhere, data
// that passes a root port by, a hole in the port numbers. A network with none of these in
// the whole capture is taken to be wholly in sight. Some traces tell only of one bridge, and
// cast doubt on it alone.

// gapSigns are the traces that tell of one bridge.
type gapSigns struct {
	// hiddenPort says that frames have shown a port out of sight. numberHole is weaker: no
	// known port fills a hole in its port numbers, or one alone is known and cannot be the only one.
	hiddenPort, numberHole bool
	// sparse is no trace, but says that its port numbers would hide one.
	sparse bool
}

func (g gapSigns) any() bool { return g.hiddenPort || g.numberHole }

// numbersLeaveRoom reports whether the bridge's port numbers allow for a port that is not known.
func (g gapSigns) numbersLeaveRoom() bool { return g.numberHole || g.sparse }

// networkGaps are the signs that some tree uses a link that is not captured. Any other may use it too.
type networkGaps struct {
	// traced says that frames have shown one, and holed that no captured link can fill a hole in the port numbers.
	traced, holed bool
}

// mayHideRootPort is open, or that the bridge's port numbers would hide a link. A root port
// that rests only on there being no other is then unknown. One that frames have proved stands.
func (n *Network) mayHideRootPort(m *Member) bool { return n.open(m) || m.Bridge.gaps.sparse }

// open reports whether there is a sign that the bridge's root port may be out of sight.
func (n *Network) open(m *Member) bool {
	if m.listed() {
		return slices.ContainsFunc(m.Places, (*Place).mayLeadToRoot)
	}
	n.trust(m)
	return n.mayLackLinks(m.Tree) || m.Bridge.gaps.any() || slices.ContainsFunc(m.Places, (*Place).isUnseen)
}

// mayLackLinks reports whether any bridge of a tree may have a link out of sight.
func (n *Network) mayLackLinks(tree *Tree) bool {
	return n.HasGaps() || n.covered < 2 || n.awaited > 0 || n.isTunnelled(tree)
}

// wasOpen reports whether it may have been at any time since a moment, as before the last file began.
func (n *Network) wasOpen(m *Member, since journal.Time) bool {
	return n.open(m) || n.widenedAt > since.Add(m.beat())
}

func (p *Place) isUnseen() bool { return p.sight == unseen }

// mayLeadToRoot reports whether the port is out of sight or yet to hear anything, with another bridge behind it.
func (p *Place) mayLeadToRoot() bool {
	other := func(port *Port) bool { return port.Bridge != p.Port.Bridge }
	unheard := p.sight == unseen || p.Segment.Claim == nil && !p.down && p.Voice == nil
	if _, led := p.ledVerdict(); led && p.sight != unseen {
		return false
	}
	return unheard && !p.Port.restricted() && !p.filters() && slices.ContainsFunc(p.Port.Link.Ports, other)
}

// mayUseUnseenPort reports whether a port out of sight explains a standing that no other does.
func (n *Network) mayUseUnseenPort(m *Member, outdone bool) bool {
	if outdone {
		return false
	}
	if !m.listed() {
		// Either a cost has changed or a link is missing, and nothing says which.
		n.noteGap()
		return false
	}
	return n.open(m)
}

// pickUnseen chooses for a bridge whose standing no captured link accounts for.
func (n *Network) pickUnseen(m *Member, settled bool) choice {
	chosen := choice{why: mayBeElsewhere}
	if !settled {
		return chosen
	}
	if !m.listed() {
		n.noteGap()
		return chosen
	}
	count := 0
	for _, place := range m.Places {
		if place.mayLeadToRoot() {
			chosen.root, count = place, count+1
		}
	}
	switch {
	case count == 0:
		n.checkWayToRoot(m)
	case count == 1 && chosen.root.sight == unseen && chosen.root.mayCostSoLittle():
		return choice{root: chosen.root, why: byElimination}
	}
	return choice{why: mayBeElsewhere}
}

// mayCostSoLittle reports whether the port's cost alone is within what its bridge says that the whole path costs.
func (p *Place) mayCostSoLittle() bool {
	said := p.Member.said
	return p.Member.innerUnsaid || p.costs[0].least <= said.ExternalCost || p.costs[1].least <= said.InternalCost
}

// HasGaps reports whether the trees have shown a link or a port that the capture lacks.
func (n *Network) HasGaps() bool { return n.gaps != networkGaps{} }

// IsPartial is HasGaps, or that a link is known and not captured.
func (n *Network) IsPartial() bool {
	return n.HasGaps() || slices.ContainsFunc(n.Links, func(l *Link) bool { return !l.Captured })
}

func (n *Network) noteGap() {
	if !n.gaps.traced && n.awaited == 0 {
		n.setGaps(networkGaps{true, n.gaps.holed})
	}
}

func (n *Network) setGaps(gaps networkGaps) {
	had := n.HasGaps()
	if n.gaps = gaps; n.HasGaps() != had {
		for _, tree := range n.Trees {
			n.touchTrusting(tree)
		}
	}
}

// checkRepeat looks for a root port that flags a topology change once, and not at its next
// hello. It has yielded to another, which would have said so if it were in sight.
func (n *Network) checkRepeat(m *Member) {
	proof := &m.proof
	p := proof.place
	if p == nil || proof.kind != byOwnWord || proof.repeatBy == journal.Forever || m.Bridge.gaps.hiddenPort || m.listed() {
		return
	}
	unrepeated := p.Voice.Heard <= proof.at.Add(crossing) && p.sight == watched && !p.classic && p.held.from != nil
	if unrepeated && n.passed(m, proof.repeatBy) && p.held.heard > proof.at.Add(crossing) {
		n.noteHiddenPort(m.Bridge)
	}
}

// checkDenials takes a bridge that is not the root. If each port that holds a claim has said that it is an alternate, it has another.
func (n *Network) checkDenials(m *Member) {
	mayBeRoot := func(p *Place) bool { return !p.saysItIsAlternate() || p.speaksClassic() }
	if !m.listed() && !m.Bridge.gaps.hiddenPort && n.awaited == 0 && len(n.offered) > 0 && !slices.ContainsFunc(n.offered, mayBeRoot) {
		n.noteHiddenPort(m.Bridge)
		n.noteGap()
	}
}

func (n *Network) noteHiddenPort(b *Bridge) {
	b.gaps.hiddenPort = true
	n.touchBridge(b)
}

// stir notes a sign that the tree changed at a moment.
func (n *Network) stir(tree *Tree, at journal.Time) {
	if at > tree.stirredAt {
		if at.Sub(tree.stirredAt) > stp.DefaultHello+slack {
			tree.wokeAt = at
		}
		tree.stirredAt = at
		n.touchTrusting(tree)
		n.stirDependents(tree, at)
	}
}

// stirredSince reports whether the tree has shown a change after a moment. If not, the
// member is solved again when it does.
func (n *Network) stirredSince(m *Member, moment journal.Time) bool {
	if m.Tree.stirredAt > moment {
		return true
	}
	n.trust(m)
	return false
}

func (n *Network) trust(m *Member) {
	if !m.isTrusting {
		m.isTrusting, m.Tree.trusting = true, append(m.Tree.trusting, m)
	}
}

func (n *Network) touchTrusting(tree *Tree) {
	for _, member := range tree.trusting {
		member.isTrusting = false
		n.touch(member)
	}
	tree.trusting = tree.trusting[:0]
}

// debts are the things that a bridge wholly in sight would be seen to do.
type debts struct {
	// causeAt is when it last had a visible reason to signal a topology change, and
	// signalAt when it signalled one without.
	causeAt, signalAt journal.Time
	// toldAt is when a rapid bridge last heard of one.
	toldAt journal.Time
	// noticeAt is its last TCN, and noticeDue when it came to owe one.
	noticeAt, noticeDue journal.Time
	// relayDue is when it got a data frame that it must send to its root port.
	relayDue journal.Time
	// blocked is a port that was thought blocked when blockedFrame showed its link to be in use, or nil.
	blocked      *Place
	blockedFrame journal.Ref
}

func noDebts() debts {
	return debts{causeAt: never, signalAt: never, toldAt: never, noticeAt: never, noticeDue: never, relayDue: never}
}

// noteSignal takes a topology change that a bridge signals of its own accord.
func (n *Network) noteSignal(m *Member) {
	timers := m.timers()
	mayOpen := func(p *Place) bool { return p.State == stp.StateUnknown && p.sight != unseen && !p.down }
	explained := n.Now.Sub(m.debts.causeAt) <= m.beat() || n.Now.Sub(m.FirstHeard) <= timers.Hello || slices.ContainsFunc(m.Places, mayOpen)
	if !explained && m.debts.signalAt == never {
		m.debts.signalAt = n.Now
		n.touch(m)
	}
}

// oweNotice says that a classic bridge must now send a TCN on its root port, unless it is the root.
func (n *Network) oweNotice(m *Member) {
	if !m.rapid() && !m.IsRoot() && m.debts.noticeDue == never {
		m.debts.noticeDue = n.Now
		n.touch(m)
	}
}

// collectDebts takes a debt that has not been paid in time for a sign of a gap.
func (n *Network) collectDebts(m *Member) {
	n.checkRepeat(m)
	n.collectRelay(m)
	n.collectBlocked(m)
	d := &m.debts
	if d.signalAt != never {
		// The cause may be a link that has gone down, which takes three hellos to show.
		if d.causeAt >= d.signalAt {
			d.signalAt = never
		} else if n.passed(m, d.signalAt.Add(3*m.timers().Hello+m.beat())) {
			d.signalAt = never
			n.noteGap()
		}
	}
	if d.noticeDue != never {
		if d.noticeAt >= d.noticeDue.Add(-2*m.beat()) || m.IsRoot() {
			d.noticeDue = never
		} else if n.passed(m, d.noticeDue.Add(m.beat())) {
			// Where every port is known, it is the costs that have led to a wrong root port.
			if m.listed() && !n.open(m) && m.mayNotifyElsewhere(d.noticeDue.Add(-2*m.beat())) && n.forgetCosts(m) {
				m.incumbent.place = nil
				n.survey.noteNewCost(m)
				n.touch(m)
			}
			d.noticeDue = never
			n.noteGap()
		}
	}
}

// mayNotifyElsewhere takes a TCN that has been missing on the root port since a moment. That tells against the port,
// and not only against the debt, if it was due for the port's own opening, or one has been on another link.
func (m *Member) mayNotifyElsewhere(since journal.Time) bool {
	root := m.RootPort
	if root == nil || root.Segment.notices.latest.at >= since {
		return false
	}
	hasNotice := func(p *Place) bool { return p.held.from != nil && p.Segment.notices.latest.at >= since }
	return root.opening.forwardedAt >= since && root.opening.shortest == root.opening.longest || slices.ContainsFunc(m.Places, hasNotice)
}
