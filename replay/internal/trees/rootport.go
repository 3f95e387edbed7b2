package trees

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// choice is what is known of a bridge's election. Each place's rival says whether it
// may be the root port.
type choice struct {
	standing Standing
	// best is the best standing that the bridge can have, or zero if nothing says.
	best stp.Vector
	// root is the root port, and why says how that is known, or else why it is not.
	root *Place
	why  why
}

// choose works out a member's standing and its root port.
func (n *Network) choose(m *Member) choice {
	chosen := n.weigh(m)
	// A bridge that stops takes several links down at once, and the next best may be one of them.
	if p := chosen.root; p != nil && p != m.RootPort && !p.IsProved() && p.held.from != nil && n.known.lastClaims[claimName{p.held.frame, m.Tree.ID}] {
		doubted := n.undecided(linkInDoubt)
		if chosen.standing.Evidence == report.Observed {
			doubted.standing = chosen.standing
		}
		return doubted
	}
	return chosen
}

func (n *Network) weigh(m *Member) choice {
	n.offered = n.offered[:0]
	for _, place := range m.Places {
		place.rival = false
		if held := &place.held; held.from != nil && held.vector.Bridge.Address() != m.Bridge.Address && !place.Port.restricted() {
			n.offered = append(n.offered, place)
		}
	}
	if m.leader() != nil && !m.Tree.isInstance() {
		// VLAN 1 is elected in IEEE BPDUs.
		return n.undecided(severalFit)
	}
	speaking := n.speaking(m)
	if !speaking && n.mayBeOff(m) || n.mayJustHaveStopped(m) {
		return n.undecided(mayBeOff)
	}
	if slices.ContainsFunc(n.offered, (*Place).mayBeCutOff) || m.stalled && n.open(m) {
		m.watchful = true
		return n.undecided(linkInDoubt)
	}
	if !speaking && !n.lastWordHolds(m) {
		return n.elect(m)
	}
	chosen := n.explain(m)
	chosen.standing = Standing{Vector: m.said, RootKnown: true, Known: true, Evidence: report.Observed}
	if chosen.best == (stp.Vector{}) {
		chosen.best = m.said
	}
	return chosen
}

// mayBeCutOff reports whether the port accounts for its bridge's last word, and its link has since gone
// silent. A classic bridge that has taken another root port says nothing until that one hears the root.
func (p *Place) mayBeCutOff() bool {
	m := p.Member
	return p.holdsSilence() && !p.held.dropped && !blocked(p.told.Role) && m.Heard != never && p.fits() &&
		m.Heard < p.held.heard.Add(m.timers().Hello+crossing)
}

// lastWordHolds reports whether a bridge that sends no hellos still stands where it last said.
func (n *Network) lastWordHolds(m *Member) bool {
	// A port on a link that has only since come into sight may have been down all along.
	mayBeUp := func(p *Place) bool {
		return p.sight != unseen && !p.down && !p.forsaken && (p.Port.Link.from <= m.Heard || p.held.from != nil)
	}
	if m.Heard == never || !slices.ContainsFunc(m.Places, mayBeUp) {
		return false
	}
	// If it did, it would use a better way to the root, and answer a worse claim.
	belies := func(p *Place) bool {
		return !p.held.dropped && p.held.heard > m.Heard && (p.outdoes() || p.OfferAgainst(p.held.from, m.said).Better(p.held.vector))
	}
	if slices.ContainsFunc(n.offered, belies) {
		return false
	}
	if m.Bridge.gaps.sparse && m.saidAt > m.FirstHeard && m.Heard.Sub(m.saidAt) <= crossing {
		// It fell silent just as news came, which may have been on its way to a port that the numbers hide.
		return false
	}
	root := m.proof.place
	unmoved := m.Heard > m.inputAt.Add(crossing) || root != nil && m.proof.kind == byOwnWord && root.heldAt <= m.Heard && !root.crossed() ||
		m.hasOnlyYielded()
	return unmoved && (!n.wasOpen(m, m.Heard) || !n.stirredSince(m, m.Heard) && !m.mayHaveMovedOn())
}

// hasOnlyYielded reports whether one port alone accounts for the bridge's last word, and the others have since
// done no more than give way to claims that are no use to it. That is how a classic bridge comes to fall silent.
func (m *Member) hasOnlyYielded() bool {
	var source *Place
	latest := m.Heard
	for _, p := range m.Places {
		_, possible := p.impliedCost()
		latest = max(latest, p.heldAt)
		switch recent := p.heldAt > m.Heard.Add(-crossing); {
		case p.holdsSilence() || p.sight != watched:
			return false
		case possible && source == nil && p.fits() && p.heldAt <= m.Heard && !p.crossed() && !p.claimedWithStanding():
			source = p
		case p.held.from == nil:
			if recent && (p.Voice == nil || p.Voice.Heard < p.heldAt) {
				return false
			}
		case !m.said.Better(standingOf(p.path(p.cost().least))) || recent && p.replaced.heard != never:
			return false
		}
	}
	return source != nil && m.lostAt <= m.Heard && m.inputAt <= latest && !m.innerUnsaid && (m.proof.place == nil || m.proof.place == source)
}

// mayHaveMovedOn reports whether the bridge's last word came as its standing changed, when a
// port that it is known to have out of sight may have been about to offer it a better one.
func (m *Member) mayHaveMovedOn() bool {
	return m.hasUnseenRival() && m.Heard.Sub(m.saidAt) <= m.beat()
}

// hasUnseenRival reports whether a port that the bridge is known to have out of sight may give it its standing.
func (m *Member) hasUnseenRival() bool {
	if !m.listed() {
		return m.Bridge.gaps.any()
	}
	return slices.ContainsFunc(m.Places, func(p *Place) bool { return p.mayLeadToRoot() && p.mayCostSoLittle() })
}

// crossed reports whether the bridge's last word may answer an earlier claim than the one that the port holds.
func (p *Place) crossed() bool {
	if p.held.from == nil || p.replaced.heard == never || p.cost().exact() && p.fits() {
		return false
	}
	cost, possible := p.Member.impliedCost(p.replaced.vector, p.held.internal)
	// With the cost unknown, a word on the port's own link is taken for the answer that it most often is.
	fitsReplaced := possible && p.cost().contains(cost) && (p.cost().exact() || p.Member.saidLink != p.Port.Link)
	return fitsReplaced || p.Member.Heard.Sub(p.replaced.heard) <= crossing
}

// undecided leaves every port that holds a claim in the running.
func (n *Network) undecided(why why) choice {
	for _, place := range n.offered {
		place.rival = true
	}
	return choice{why: why}
}

// explain finds the root port that accounts for what a bridge last said.
func (n *Network) explain(m *Member) choice {
	n.confirmByAcknowledgement(m)
	n.reviewListedCosts(m)
	outdone := n.findDropped(m)
	n.findFitting(m)
	isRoot := m.claimsRoot(m.said)
	if isRoot && !outdone {
		m.proof = proof{}
		return choice{}
	}
	settled := n.settled(m)
	proven := !isRoot && n.proofIsFresh(m) && !n.proofDefiesTopology(m)
	if !proven && (outdone || len(n.fitting) == 0) {
		if !settled && (outdone || m.inputAt > m.Heard.Add(-crossing)) || outdone && slices.ContainsFunc(n.offered, (*Place).hadLastWord) {
			// The bridge has heard something that it has yet to pass on.
			m.watchful = true
			return n.elect(m)
		}
		if settled && !n.mayUseUnseenPort(m, outdone) {
			if m.listed() && !n.mayOverturnTopology(m) {
				return n.undecided(severalFit)
			}
			if n.forgetCosts(m) {
				n.survey.noteNewCost(m)
				return n.explain(m)
			}
		}
	}
	var chosen choice
	switch {
	case proven:
		chosen = choice{root: m.proof.place, why: m.proof.kind}
	case !isRoot:
		if chosen = n.pick(m, settled); settled && chosen.root == nil {
			n.checkDenials(m)
		}
	}
	n.markRivals(m, &chosen)
	if m.watchful = m.watchful || !settled; settled && chosen.root != nil && m.Heard >= m.proof.since.Add(-crossing) {
		n.learnCosts(m, chosen.root)
	}
	return chosen
}

// reviewListedCosts holds the topology's costs to the frames, where every port of the bridge is in sight.
func (n *Network) reviewListedCosts(m *Member) {
	if m.listed() && !n.open(m) {
		n.doubtProvedCost(m)
		n.noticeNewCost(m)
	}
}

// proofDefiesTopology reports whether the proved port's listed cost does not fit. A listed port out of
// sight explains that as well as a wrong topology does.
func (n *Network) proofDefiesTopology(m *Member) bool {
	return m.proof.kind != byOwnWord && m.listed() && n.open(m) && !m.proof.place.fits()
}

// hadLastWord reports whether the port claimed its link with the last thing that its bridge said, which so came by another.
func (p *Place) hadLastWord() bool {
	return p.claimedWithStanding() && p.Member.Heard <= p.Voice.Heard.Add(crossing)
}

// settled reports whether the bridge has had time to act on all that it has heard, and has spoken since.
// Old news may be of a claim from before the capture.
func (n *Network) settled(m *Member) bool {
	quiet := max(m.inputAt, m.saidAt, m.proof.since).Add(slack)
	return n.passed(m, quiet) && (m.Heard >= quiet && !m.IsStale() || !n.speaking(m))
}

// findDropped marks the claims that the bridge must have lost, going by what it has said
// since they were last made. It reports whether it has any other that it is not using,
// though it is better than what it said.
func (n *Network) findDropped(m *Member) (outdone bool) {
	for _, p := range n.offered {
		held := &p.held
		switch {
		case held.dropped:
		case p.outdoes() && m.saidAt > held.heard && m.saidAt > p.heldAt.Add(crossing):
			n.drop(p)
		case p.outdoes():
			outdone = true
		case held.from.Silent && !m.rapid() && p.told.Role == stp.RoleRoot && m.Heard.Add(-m.Times.MessageAge) > held.heard.Add(m.beat()):
			// It goes on relaying the root's hellos, so they reach it some other way.
			n.drop(p)
		case held.from.Silent:
			m.watchful = true
		}
	}
	return outdone
}

func (n *Network) drop(p *Place) {
	if p.held.dropped = true; p.Member.proof.place == p {
		p.Member.proof = proof{}
	}
	if p.held.from.Heard == p.held.heard {
		p.Segment.suspectAt = n.Now
		n.noteEarlyLoss(p)
		n.touchSegment(p.Segment)
	}
}

// findFitting lists the ports that can account for what the bridge said, less those that
// would lose the tie to one that is known to.
func (n *Network) findFitting(m *Member) {
	n.fitting = n.fitting[:0]
	var surest *Place
	for _, p := range n.offered {
		if p.held.dropped || !p.fits() || m.listed() && p.deniesBeingRoot() {
			continue
		}
		n.fitting = append(n.fitting, p)
		if (p.cost().exact() || p.gaveStanding()) && !p.holdsSilence() && !p.saysItIsAlternate() && (surest == nil || p.fitPath().Better(surest.fitPath())) {
			surest = p
		}
	}
	if surest != nil && len(n.fitting) > 1 && !m.innerUnsaid {
		// A port that has shown itself the root port all the same means that a cost has been set anew.
		shown := func(p *Place) bool {
			announced := m.proof.kind == byOwnWord || m.proof.kind == byNotice && !m.proof.hasty
			return p.isUnchallenged() || p == m.proof.place && announced && m.proof.at > max(surest.heldAt, surest.Port.Link.from).Add(crossing)
		}
		n.fitting = slices.DeleteFunc(n.fitting, func(p *Place) bool { return surest.fitPath().Better(p.fitPath()) && !shown(p) })
	}
}

// deniesBeingRoot reports whether the port's own last word rules it out, though its listed cost fits. It
// spoke with the standing that the bridge still has, and nothing since can have made it the root port.
func (p *Place) deniesBeingRoot() bool {
	m, v := p.Member, p.Voice
	if v != nil && v.Role == stp.RoleAlternate {
		// Towards classic STP it could become the root port without a word.
		return p.saysItIsAlternate() && !p.speaksClassic()
	}
	mayHaveYielded := func(other *Place) bool {
		return other != p && (other.sight != watched || other.heldAt > v.Heard || other.held.from != nil && (other.holdsSilence() || other.fits()))
	}
	return p.claimedWithStanding() && !p.IsProved() && !slices.ContainsFunc(m.Places, mayHaveYielded)
}

// saysItIsAlternate reports whether that is the port's last word, and its bridge has had no news since.
func (p *Place) saysItIsAlternate() bool {
	return p.Voice != nil && p.Voice.Role == stp.RoleAlternate && p.Voice.Heard >= max(p.Member.saidAt, p.Member.inputAt)
}

// fitPath returns the root path through a port that fits.
func (p *Place) fitPath() stp.Vector {
	cost, _ := p.impliedCost()
	if p.Member.innerUnsaid {
		cost = p.cost().least
	}
	return p.path(cost)
}

// pick chooses among the ports that fit, where nothing has just shown which it is.
func (n *Network) pick(m *Member, settled bool) choice {
	if len(n.fitting) == 0 {
		return n.pickUnseen(m, settled)
	}
	if len(n.fitting) > 1 && n.mayHoldNoticeBack(m) {
		return choice{why: severalFit}
	}
	if proved := m.proof.place; slices.Contains(n.fitting, proved) && n.proofHolds(m) {
		// A bridge announces a new root port: a rapid one in its flags, a classic one by
		// the TCN for the port that it blocks.
		announced := m.proof.firm && (m.proof.kind != byNotice || !m.proof.overtaken()) && (m.rapid() && !proved.classic || proved.State.Learns())
		if len(n.fitting) == 1 || announced {
			return choice{root: proved, why: m.proof.kind}
		}
	}
	if settled && m.listed() && !n.open(m) && len(n.fitting) > 1 {
		if n.narrow(m); len(n.fitting) == 1 {
			return choice{root: n.fitting[0], why: byIncumbency}
		}
	}
	only := n.fitting[0]
	switch {
	case len(n.fitting) > 1:
		return choice{why: severalFit}
	case m.listed() && !only.cost().exact() && !only.IsProved() && m.proof.kind == byNotice && n.mayHaveNewCost(m.proof.place):
		// Neither fits by its listed cost, and the other has sent the last TCN.
		m.proof.place.rival = true
		return choice{why: severalFit}
	case n.mayHideRootPort(m):
		return choice{why: mayBeElsewhere}
	case m.listed() && settled && !n.mayBeRootUnheard(only):
		// Its listed cost may have put the true root port out of the running.
		if only.cost().exact() {
			*only.cost() = anyCost
			n.touch(m)
		}
		return choice{why: severalFit}
	case m.listed():
		return choice{root: only, why: byCost}
	case only.Voice == nil || only.mayHaveTwin() || only.isBypassed():
		return choice{why: mayBeElsewhere}
	case m.rapid() && !only.classic:
		// Had it become the root port it would have said so.
		if settled {
			n.noteGap()
		}
		return choice{why: mayBeElsewhere}
	case !m.follows(only.held.from) || m.mayHangElsewhere():
		// The first BPDUs after a change may have been held back, and so be older.
		m.watchful = true
		return choice{why: mayBeElsewhere}
	}
	return choice{root: only, why: byRelay}
}

// markRivals says which ports may be the root port, once the choice is made.
func (n *Network) markRivals(m *Member, chosen *choice) {
	root := chosen.root
	if root != nil && root.holdsSilence() {
		chosen.root, chosen.why, root.rival = nil, severalFit, true
		root = nil
	}
	if root == nil {
		// A standing that changes with no news comes of a new cost, which any port may have been given.
		unprompted := m.saidAt > max(m.FirstHeard, m.inputAt.Add(m.beat()))
		costsInDoubt := len(n.fitting) == 0 || !m.listed() && (chosen.why == mayBeElsewhere || unprompted)
		for _, place := range n.offered {
			place.rival = place.rival || !place.held.dropped && place.fits() && (slices.Contains(n.fitting, place) || place.holdsSilence()) ||
				costsInDoubt && n.mayHaveNewCost(place)
		}
		return
	}
	if _, possible := root.impliedCost(); !possible || !root.fits() || m.proof.place != root {
		return
	}
	for _, place := range n.offered {
		// Another port has taken over at the same cost, which this one would not have allowed.
		if place != root && !place.held.dropped && place.held.heard < m.proof.since && place.heldAt.Add(crossing) < m.proof.since &&
			place.path(place.cost().most).Better(root.fitPath()) {
			n.drop(place)
		}
	}
}
