package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// elect runs the bridge's own election, where its costs are known well enough.
func (n *Network) elect(m *Member) choice {
	if len(n.offered) == 0 {
		return choice{}
	}
	winner, election := n.winner(m)
	chosen := choice{root: winner, why: byElection}
	vouched := m.listed() || m.proof.place == winner || m.Heard != never && n.speaking(m) && m.mayHaveMoved()
	switch {
	case n.mayHideRootPort(m) || winner != nil && !vouched:
		chosen = n.undecided(mayBeElsewhere)
	case winner == nil || winner.holdsSilence() || n.defiesProof(winner):
		chosen = n.undecided(severalFit)
	}
	// On a hub the data may be another bridge's, so it does not overrule the costs.
	if chosen.root == nil && (winner == nil || winner == m.proof.place) && m.proof.kind == byData && n.proofHolds(m) && m.proof.at >= m.inputAt && !m.proof.place.holdsSilence() {
		for _, place := range n.offered {
			place.rival = false
		}
		chosen = choice{root: m.proof.place, why: byData}
	}
	for i, place := range n.offered {
		n.candidates[i].Cost = place.cost().least
	}
	chosen.best = stp.Elect(m.Tree.ID, election.Bridge, n.candidates).Root
	// A bridge that knew a better root than it hears would say so.
	if election.RootPort() != 0 && !slices.ContainsFunc(n.offered, (*Place).holdsSilence) && !slices.ContainsFunc(n.offered, n.mayHoldFormerClaim) {
		chosen.standing = Standing{Vector: standingOf(election.Root), RootKnown: true, Evidence: report.Inferred}
		chosen.standing.Known = chosen.root == winner && winner != nil && winner.cost().exact()
	}
	return chosen
}

// defiesProof reports whether a bridge has shown another root port than the winner, and would since have shown a
// change. Then one of its costs has been set anew.
func (n *Network) defiesProof(winner *Place) bool {
	m, proof := winner.Member, &winner.Member.proof
	switch {
	case proof.place == nil || proof.place == winner || proof.place.holdsSilence() || proof.place.held.from == nil:
		return false
	case proof.kind == byOwnWord:
		return m.inputAt < proof.at.Add(-crossing)
	}
	return proof.kind == byNotice && !m.rapid() && m.inputAt <= proof.at.Add(crossing) && n.wouldHaveRepeatedNotice(m)
}

// mayHaveMoved reports whether a port has been given cause to change the bridge's standing since its last word. A claim
// that is only heard for the first time was there all along, and so may be a root port that has yet to be heard.
func (m *Member) mayHaveMoved() bool {
	return slices.ContainsFunc(m.Places, func(p *Place) bool {
		return p.heldAt > m.Heard.Add(-crossing) || p.held.from != nil && (p.held.dropped || p.holdsSilence() || p.outdoes())
	})
}

// winner returns the port that wins the election even with the highest cost that it can
// have, against the lowest of all others. It is nil if there is none, or the bridge is root.
func (n *Network) winner(m *Member) (*Place, stp.Election) {
	id := m.ID
	if id == 0 {
		id = decode.NewBridgeID(^decode.Priority(0), m.Bridge.Address)
	}
	n.candidates = n.candidates[:0]
	for _, place := range n.offered {
		candidate := place.candidate(place.cost().most)
		candidate.Heard = !place.held.dropped
		n.candidates = append(n.candidates, candidate)
	}
	election := stp.Elect(m.Tree.ID, id, n.candidates)
	var winner *Place
	for i, place := range n.offered {
		if n.candidates[i].ID == election.Root.Receiver {
			winner = place
		} else {
			n.candidates[i].Cost = place.cost().least
		}
	}
	if stp.Elect(m.Tree.ID, id, n.candidates).Root != election.Root {
		return nil, election
	}
	return winner, election
}
