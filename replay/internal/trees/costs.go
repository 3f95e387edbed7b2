package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// costRange is what is known of a port's path cost.
type costRange struct{ least, most decode.Cost }

var anyCost = costRange{stp.MinCost, stp.MaxCost}

func (r costRange) exact() bool                    { return r.least == r.most }
func (r costRange) contains(cost decode.Cost) bool { return r.least <= cost && cost <= r.most }

// cost returns the range of the cost that the port adds to what it holds.
func (p *Place) cost() *costRange { return p.costOf(p.held.internal) }

func (p *Place) costOf(internal bool) *costRange {
	if internal || p.Member.Tree.isInstance() {
		return &p.costs[1]
	}
	return &p.costs[0]
}

func (p *Place) candidate(cost decode.Cost) stp.Candidate {
	id := p.ID
	if id == 0 {
		// Only the last tie-break reads it, but an election tells its candidates apart by it.
		id = ^decode.PortID(p.Port.Index)
	}
	return stp.Candidate{Vector: p.held.vector, Cost: cost, ID: id, Heard: true, Internal: p.held.internal}
}

// path returns the root path that the port gives its bridge if it has a cost.
func (p *Place) path(cost decode.Cost) stp.Vector { return p.candidate(cost).RootPath(p.Member.ID) }

// impliedCost returns the cost that a port must have if a claim that it holds is the
// source of what its bridge last said, and whether it can be.
func (m *Member) impliedCost(claim stp.Vector, internal bool) (decode.Cost, bool) {
	from, to := claim.ExternalCost, m.said.ExternalCost
	if internal {
		from, to = claim.InternalCost, m.said.InternalCost
	}
	path := stp.Candidate{Vector: claim, Cost: to - from, Internal: internal}.RootPath(m.ID)
	return to - from, to > from && standingOf(path) == m.said
}

func (p *Place) impliedCost() (decode.Cost, bool) {
	if p.held.from == nil {
		return 0, false
	}
	return p.Member.impliedCost(p.held.vector, p.held.internal)
}

// fits reports whether the port can be the source of what its bridge last said.
func (p *Place) fits() bool {
	if m := p.Member; m.innerUnsaid && p.held.internal {
		return p.held.vector.Root == m.said.Root && p.held.vector.ExternalCost == m.said.ExternalCost
	}
	cost, possible := p.impliedCost()
	return possible && p.cost().contains(cost)
}

// outdoes reports whether the port offers its bridge a better standing than it last
// said that it has, whatever its cost.
func (p *Place) outdoes() bool {
	m, path := p.Member, standingOf(p.path(p.cost().most))
	if m.innerUnsaid {
		path.RegionalRoot, path.InternalCost = m.said.RegionalRoot, m.said.InternalCost
	}
	return path.Better(m.said)
}

// learnCosts draws the conclusions from a choice of root port that has had time to settle:
// its cost, and the least that each port which lost to it can have.
func (n *Network) learnCosts(m *Member, root *Place) {
	cost, possible := root.impliedCost()
	if !possible || root.hadLastWord() || !n.learnRootCost(root, cost) {
		return
	}
	best := root.path(cost)
	if m.listed() {
		m.recallCosts(root, best)
	}
	for _, place := range n.offered {
		least, possible := place.impliedCost()
		if place == root || !possible || place.held.dropped {
			continue
		}
		if place.held.heard < max(m.inputAt, m.saidAt, m.proof.since).Add(crossing) {
			m.watchful = m.watchful || place.cost().least <= least
			continue
		}
		winsTie := place.path(least).Better(best)
		if winsTie {
			least++
		}
		known := place.cost()
		if least > known.most {
			// While the tree is astir, a port may hold other news than the capture has shown it.
			if !n.passed(m, m.Tree.stirredAt.Add(2*m.beat())) {
				m.watchful = true
				continue
			}
			// A tie tells against the topology only if frames have since shown which port won it.
			if !winsTie || least-1 > known.most || root.IsProved() && m.proof.at > m.inputAt.Add(m.beat()) {
				n.checkLeastCost(place, least)
			}
			known.most = stp.MaxCost
		}
		known.least = min(max(known.least, least), known.most)
	}
}

// learnRootCost gives the root port the cost that its bridge's word implies, and reports false if that is too soon.
func (n *Network) learnRootCost(root *Place, cost decode.Cost) bool {
	m, known := root.Member, root.cost()
	switch {
	case *known == costRange{cost, cost}:
		return true
	case root.held.heard < m.saidAt.Add(-crossing), !m.listed() && !root.IsProved() && n.holeCount.index != off:
		// The new standing may come of the loss of this very link, or by a port that the numbers have yet to show.
		m.watchful = true
		return false
	case !m.listed() && m.proof.kind == byNotice && n.open(m):
		// A TCN may be that of a root port of an instant, and a cost would outlast the role.
		return false
	case root.held.from.Role != stp.RoleDesignated, m.listed() && m.proof.kind == byNotice && m.proof.hasty && n.mayYetRepeatNotice(m):
		// A claim that has been given up may not be the last that the port took, and a TCN may yet move to another port.
		m.watchful = true
		return false
	case known.contains(cost):
	case m.listed() && !n.mayOverturnTopology(m):
		return false
	default:
		n.forgetCosts(m)
	}
	n.checkCost(root, cost)
	*known, m.altered = costRange{cost, cost}, true
	return true
}

// noticeNewCost takes a listed bridge's word that no known cost accounts for. The next word may fit another
// port by chance, so it cannot wait until all has settled. If one port alone can be the source, the other costs stand.
func (n *Network) noticeNewCost(m *Member) {
	if m.Heard != n.Now || m.innerUnsaid || n.Now.Sub(m.lostAt) <= m.beat() || !n.OneClock() || m.IsStale() {
		return
	}
	if m.rapid() && m.HasJustChanged(n.Now) && n.namesUnlistedCost(m) {
		n.forgetCosts(m)
		return
	}
	// A rapid bridge passes news on faster than its ports can be seen to hold it, so only a change out of a calm counts.
	wasCalm := n.Now.Sub(max(m.formerly, m.FirstHeard)) > 2*m.beat() && n.Now.Sub(m.inputAt) > m.beat()
	if m.rapid() && (m.saidAt != n.Now || m.proof.at == n.Now || !wasCalm) {
		return
	}
	var source *Place
	sources := 0
	for _, p := range n.offered {
		_, possible := p.impliedCost()
		if p.holdsSilence() || p.held.dropped || p.fits() || p.crossed() {
			return
		}
		if _, chosen := p.listedCost(false); possible && (!chosen || !m.mayFollow(p.held.from) || n.Now.Sub(p.held.heard) > m.beat()) {
			return
		} else if possible {
			source, sources = p, sources+1
		}
	}
	switch {
	case sources == 1 && m.Heard > m.inputAt.Add(crossing):
		cost, _ := source.impliedCost()
		n.checkCost(source, cost)
		*source.cost(), m.altered = costRange{cost, cost}, true
	case sources > 0 && !m.rapid():
		n.forgetCosts(m)
	}
}

// namesUnlistedCost reports whether a bridge has heard of its root only from that root itself, so that no
// earlier claim can account for its word, and names a cost that none of those ports has.
func (n *Network) namesUnlistedCost(m *Member) (named bool) {
	root := m.said.Root
	if m.Tree.isInstance() || m.before.Root == root {
		return false
	}
	for _, p := range n.offered {
		heardBefore := p.replaced.heard != never && p.replaced.vector.Root == root
		if heard := p.held.vector.Root == root; heardBefore || heard && (p.held.internal || p.held.vector.ExternalCost != 0 || p.fits()) {
			return false
		} else if heard {
			named = true
		}
	}
	return named
}

// noticeDearerAlternate takes a port that says it is an alternate. If its known cost would long have made it
// the root port, that cost has been raised, and the port has not lost its claim.
func (n *Network) noticeDearerAlternate(p *Place) {
	m := p.Member
	least, possible := p.impliedCost()
	if !possible || !p.outdoes() || p.Port.restricted() || m.innerUnsaid || m.leader() != nil || p.held.from.Member == m {
		return
	}
	steady := n.Now.Sub(p.heldAt) > slack && (n.Now.Sub(m.saidAt) > slack || m.before == m.said)
	if steady && p.HoldsLastWord() && !n.lapsed(p.held.from) {
		n.checkLeastCost(p, least)
		*p.cost(), p.held.dropped, m.altered = costRange{least, stp.MaxCost}, false, true
	}
}

// noticeDearerYielder takes a new TCN from the port that has given a classic bridge its standing. If its one cause
// is a port that has just been outbid, that port has lost to this one, whatever its listed cost.
func (n *Network) noticeDearerYielder(root *Place) {
	m := root.Member
	if m.rapid() || !m.listed() || !n.OneClock() || !root.cost().exact() || !root.fits() || n.Now.Sub(max(root.heldAt, root.newsAt)) <= crossing {
		return
	}
	p := n.onlyCauseOfNotice(root)
	if p == nil {
		return
	}
	if least, possible := p.impliedCost(); possible && p.path(p.cost().most).Better(root.fitPath()) {
		if p.path(least).Better(root.fitPath()) {
			least++
		}
		*p.cost(), m.altered = costRange{least, stp.MaxCost}, true
	}
}

// answersItsClaim reports whether a port's word is one hop on from the very claim that it holds, and cannot have crossed that.
func (n *Network) answersItsClaim(p *Place) bool {
	claim := p.held.from
	return n.OneClock() && p.HoldsLastWord() && !p.held.internal && !p.crossed() && p.Voice.Times.MessageAge == claim.Times.NextHop(false).MessageAge
}

// doubtProvedCost drops the cost of a port that sent a TCN, if the bridge has since said what that cost does not
// give. The proof may lapse before all has settled, and a port that fits by chance would then win.
func (n *Network) doubtProvedCost(m *Member) {
	proof := &m.proof
	p := proof.place
	if p == nil || proof.kind != byNotice || m.Heard <= max(proof.since, m.inputAt).Add(crossing) {
		return
	}
	// Even a root port of an instant had to beat the claims that other ports held throughout.
	wouldHaveWon := func(other *Place) bool {
		throughout := max(other.heldAt, other.newsAt).Add(crossing) < proof.at && other.held.heard > proof.at.Add(crossing)
		return other != p && throughout && p.held.vector == proof.held && other.path(other.cost().most).Better(p.path(p.cost().least))
	}
	if _, possible := p.impliedCost(); possible && !p.fits() && (n.proofIsFresh(m) || proof.hasty && slices.ContainsFunc(n.offered, wouldHaveWon)) {
		*p.cost(), m.altered = anyCost, true
	}
}

// forgetCosts drops what was known of a bridge's costs, because its BPDUs contradict it.
// It reports whether there was anything to drop.
func (n *Network) forgetCosts(m *Member) (forgot bool) {
	for _, place := range m.Places {
		if place.costs != [2]costRange{anyCost, anyCost} {
			place.formerCosts, place.costs, forgot = place.costs, [2]costRange{anyCost, anyCost}, true
		}
	}
	m.costsVary, m.altered = true, m.altered || forgot
	return forgot
}

// recallCosts takes a listed bridge whose root port is known again after a cost was set. Its other
// ports get their former costs back, unless they would then have won.
func (m *Member) recallCosts(root *Place, best stp.Vector) {
	for _, place := range m.Places {
		former := place.formerCosts
		if place.formerCosts = [2]costRange{}; place == root || former == [2]costRange{} {
			continue
		}
		forgotten := place.costs
		if place.costs, m.altered = former, true; place.held.from != nil && place.path(place.cost().least).Better(best) {
			place.costs = forgotten
		}
	}
}

// mayOverturnTopology reports whether a bridge has contradicted its listed costs for long enough. A port
// may hold a claim that crossed its own, until that expires. One that steps down may say so before its successor speaks.
func (n *Network) mayOverturnTopology(m *Member) bool {
	m.watchful = true
	since := m.saidAt
	for _, p := range m.Places {
		if v := p.Voice; v != nil && v.Role == stp.RoleAlternate {
			since = max(since, v.Changed)
		}
	}
	return n.passed(m, since.Add(2*m.beat()))
}

// mayHaveNewCost reports whether a cost that was set just now can make the port account for what its bridge says.
func (n *Network) mayHaveNewCost(p *Place) bool {
	_, possible := p.impliedCost()
	return possible && !p.held.dropped && (!p.Member.listed() || !n.open(p.Member))
}
