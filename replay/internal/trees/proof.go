package trees

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// proof is the last direct evidence of which port is a bridge's root port.
type proof struct {
	place *Place
	kind  why
	frame journal.Ref
	// at is its time, and since that of the first in a row for this port.
	at, since journal.Time
	// repeatBy is set for what a root port sends more than once: a new TC flag, or a TCN that is not acknowledged.
	repeatBy journal.Time
	// ackedAt is when a TCN was first acknowledged, or Never.
	ackedAt journal.Time
	// firm is false where the port may have been the root port for an instant only.
	firm bool
	// hasty marks a TCN or a word sent just as news came, when the same news may have been on its way to other ports.
	hasty bool
	// sudden marks the word of a port that news has only just made the root port, or given a new root.
	sudden bool
	// early marks data that is yet to come, and shows the role but not the state.
	early bool
	// said and held are the bridge's standing and the port's claim at the time.
	said, held stp.Vector
}

// prove takes evidence that a port is its bridge's root port.
func (n *Network) prove(p *Place, kind why, frame journal.Ref) {
	m := p.Member
	since := n.Now
	if m.incumbent.place != p {
		m.incumbent.place = nil
	}
	if m.proof.place == p && !blocked(p.Role) {
		since = m.proof.since
	} else if (m.proof.place != nil || p.Role != stp.RoleRoot) && kind == byNotice && !n.speaking(m) {
		// What the bridge last said came by its former root port.
		if m.inputAt = max(m.inputAt, n.Now.Add(-2*crossing)); m.proof.kind == byOwnWord && m.proof.place.Voice.Heard == m.Heard {
			m.inputAt = n.Now
		}
	}
	// A rapid bridge that falls back to TCNs sends one on each port that it tries in turn.
	hasty := n.Now.Sub(m.newsAt) <= crossing && (kind == byNotice || kind == byOwnWord && (m.listed() || m.Bridge.gaps.any() && n.covered > 1) && n.open(m))
	hasty = hasty || kind == byNotice && since == n.Now && n.racesTwin(p)
	if n.mayHaveCrossedProof(p, kind) {
		m.proof, m.Bridge.signAt = proof{}, n.Now
		n.touch(m)
		return
	}
	m.proof = proof{
		place: p, kind: kind, frame: frame, at: n.Now, since: since, repeatBy: journal.Forever, ackedAt: never,
		firm: !hasty || !m.rapid() || kind == byOwnWord, hasty: hasty, said: m.said, held: p.held.vector,
		sudden: kind == byOwnWord && n.Now.Sub(m.newsAt) <= crossing && (n.Now.Sub(since) <= crossing || m.hasJustChangedRoot(n.Now)),
	}
	m.Bridge.signAt = n.Now
	n.touch(m)
}

func (m *Member) hasJustChangedRoot(now journal.Time) bool {
	return now.Sub(m.saidAt) <= crossing && m.rootIn(m.said) != m.rootIn(m.before)
}

// mayHaveCrossedProof reports whether another port has just said that it is the root port too, in a
// file of its own, so that nothing tells which of them spoke last.
func (n *Network) mayHaveCrossedProof(p *Place, kind why) bool {
	return !n.OneClock() && slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		v, last := other.Voice, &p.Member.proof
		said := kind == byOwnWord && v != nil && v.Role == stp.RoleRoot && n.Now.Sub(v.Heard) <= crossing
		notified := kind == byNotice && last.place == other && last.kind == byNotice && n.Now.Sub(last.at) <= crossing
		return other.Port.Link.clock != p.Port.Link.clock && (said || notified)
	})
}

// IsProved reports whether a frame has shown the port to be the root port, and not its cost alone.
func (p *Place) IsProved() bool { return p.Member.proof.place == p }

// doubtProof takes news of the bridge's standing. If the last one came by the port that sent
// a TCN, and that port has heard nothing new since, then the news came by another.
func (m *Member) doubtProof(said stp.Vector) {
	p := m.proof.place
	if p == nil || m.proof.kind != byNotice || p.heldAt > m.saidAt {
		return
	}
	// A port that takes over from a failed one gives no better standing than that did.
	improved := !m.listed() && said.Better(m.said)
	if p.cost().exact() && p.fits() || (improved || m.saidAt >= m.proof.since.Add(-crossing)) && p.heldAt.Add(crossing) < m.saidAt || p.stepsUnevenly(said) {
		m.proof = proof{}
	}
}

// stepsUnevenly reports whether the port had two claims at once, its bridge has named a standing after each, and no one
// cost accounts for both.
func (p *Place) stepsUnevenly(said stp.Vector) bool {
	m, first, second := p.Member, p.replaced.vector, p.held.vector
	if p.replaced.heard == never || p.held.from == nil || p.held.internal || m.saidAt.Sub(p.replaced.heard).Abs() > crossing {
		return false
	}
	return first.Root == m.said.Root && second.Root == said.Root && first.ExternalCost < m.said.ExternalCost &&
		m.said.ExternalCost-first.ExternalCost != said.ExternalCost-second.ExternalCost
}

// gaveStanding reports whether the port's TCN came with the one change of its rapid bridge's standing
// since the port heard its claim. Whatever followed, its cost is then the step between the two.
func (p *Place) gaveStanding() bool {
	m := p.Member
	return m.rapid() && p.IsProved() && m.proof.kind == byNotice && m.formerly < p.heldAt && p.heldAt <= m.saidAt &&
		m.saidAt.Sub(m.proof.since).Abs() <= crossing
}

// overtaken reports whether news reached another port just as this one sent its TCN, so that
// it may have been the root port for an instant only.
func (f *proof) overtaken() bool {
	since := f.place.heldAt
	if f.place.held.vector != f.held {
		// The TCN was for a claim that it no longer holds.
		since = min(since, f.at.Add(-crossing))
	}
	return f.hasty && slices.ContainsFunc(f.place.Member.Places, func(other *Place) bool {
		// If this port needs a new cost to fit, the other may as well have one.
		_, possible := other.impliedCost()
		fits := other.held.from != nil && other.fits() || possible && !f.place.fits()
		// One that wins the tie, or alone fits its known cost, need only have been read after it, whichever was captured first.
		wins := fits && (other.fitPath().Better(f.place.fitPath()) || other.fits() && !f.place.fits())
		after := other.heldAt >= since || wins && other.heldAt >= since.Add(-crossing)
		return other != f.place && fits && after && f.at.Add(-2*crossing) <= other.heldAt && other.heldAt <= f.at.Add(crossing)
	})
}

// mayYieldUnheard reports whether another port may have taken over since, and had nothing to say.
// One that was designated may have joined the tree already, and need not have been sent a proposal.
func (f *proof) mayYieldUnheard(other *Place) bool {
	if other == f.place || other.newsAt <= f.at.Add(-crossing) || other.held.from == nil || !other.fits() || !f.place.fits() {
		return false
	}
	v := other.Voice
	wasDesignated := other.heldAt > f.at.Add(-crossing) && v != nil && v.Role == stp.RoleDesignated && !other.classic
	// Where its cost is known, the election leaves no doubt unless it has since said otherwise.
	mustWin := other.cost().exact() && (v == nil || v.Heard <= other.newsAt.Add(crossing))
	return (wasDesignated || mustWin) && other.fitPath().Better(f.place.fitPath())
}

// grace is how long the stir that came with a proof may go on without casting doubt on it.
func (m *Member) grace() time.Duration {
	if m.proof.kind == byNotice {
		return m.beat() + slack
	}
	return 0
}

// proofHolds reports whether the root port cannot have moved out of sight since the proof.
func (n *Network) proofHolds(m *Member) bool {
	proof := &m.proof
	if proof.place == nil || proof.place.sight == unseen || proof.place.down || proof.place.forsaken {
		return false
	}
	switch p := proof.place; {
	case proof.kind == byOwnWord && m.said != proof.said && (proof.held == stp.Vector{} || p.offersAsBefore(proof.held)):
		// The bridge's standing has changed, and nothing on this port has.
		return false
	case proof.kind == byOwnWord && slices.ContainsFunc(m.Places, proof.mayYieldUnheard):
		return false
	case m.Bridge.gaps.sparse && n.mayHaveYieldedUnseen(m):
		return false
	case p.held.from == nil || m.listed():
	case proof.kind == byHindsight && (!m.follows(p.held.from) || p.hasRival()), proof.kind == byData && !m.mayFollow(p.held.from),
		proof.kind == byNotice && !m.mayFollow(p.held.from) && (p.hasRival() || m.mayHangElsewhere()):
		return false
	}
	// News that comes just after a TCN may be on its way to a port out of sight too.
	replaced := proof.kind == byNotice && proof.held != (stp.Vector{}) && proof.held != proof.place.held.vector
	sameClaim := proof.place.heldAt <= proof.at.Add(crossing) && !replaced
	return !n.wasOpen(m, proof.at) || !proof.hasty && !n.mayBeFleeting(m) && sameClaim && !n.stirredSince(m, proof.at.Add(m.grace())) && !n.passedOn(proof.place, proof.repeatBy)
}

// mayHaveYieldedUnseen reports whether a proved port may have given way to a parallel link that nobody captured. The
// news that it answered may have come there a moment later, and with a new root every path is chosen afresh.
func (n *Network) mayHaveYieldedUnseen(m *Member) bool {
	proof := &m.proof
	hasNewRoot := m.rootIn(proof.said) != m.rootIn(m.said) && m.saidAt > proof.at.Add(m.grace())
	return proof.hasty || hasNewRoot || proof.sudden && n.passed(m, proof.at.Add(m.beat()))
}

// offersAsBefore reports whether the port gives its bridge the same standing as with a former claim. What a
// region costs within does not count outside it.
func (p *Place) offersAsBefore(former stp.Vector) bool {
	now := p.held.vector
	return now == former || p.holdsExternalClaim() && now.Bridge == former.Bridge && now.Root == former.Root && now.ExternalCost == former.ExternalCost
}

// mayBeFleeting reports whether a port that sent a TCN may have given way in the same stir, to one out of sight. That
// is so if the bridge has since named a cost that nothing ties to the port, or if IEEE bridges may have opened another way.
// It is so too if a rapid bridge has just lost its way to the root, and a neighbour out of sight may answer with one as good.
func (n *Network) mayBeFleeting(m *Member) bool {
	proof := &m.proof
	untied := m.saidAt > proof.at.Add(crossing) && !proof.place.cost().exact()
	asked := m.rapid() && m.saidAt.Sub(proof.at).Abs() <= crossing && m.hasUnseenRival()
	return proof.kind == byNotice && (untied || asked || n.isTunnelled(m.Tree))
}

// proofIsFresh reports whether the proof is newer than anything that could have moved the root port.
func (n *Network) proofIsFresh(m *Member) bool {
	proof := &m.proof
	if !proof.firm || !n.proofHolds(m) {
		return false
	}
	p := proof.place
	if proof.kind == byOwnWord {
		answersFormerClaim := proof.at.Sub(p.heldAt) <= crossing && p.cost().exact() && p.crossed()
		return proof.at >= m.saidAt && proof.said == m.said && proof.at >= p.heldAt && !answersFormerClaim
	}
	_, possible := p.impliedCost()
	return possible && !proof.overtaken() && proof.at >= m.inputAt && proof.at.Add(m.grace()) >= m.saidAt
}
