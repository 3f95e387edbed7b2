package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

func inferred(role stp.Role, why why) Verdict {
	return Verdict{Role: role, Evidence: report.Inferred, why: why}
}

func observed(role stp.Role) Verdict {
	return Verdict{Role: role, Evidence: report.Observed, why: byOwnWord}
}

// role returns a verdict that still lacks its state.
func (n *Network) role(p *Place, chosen *choice) Verdict {
	switch s := p.Segment; {
	case p == chosen.root && chosen.why == byOwnWord:
		return observed(stp.RoleRoot)
	case p == chosen.root:
		return inferred(stp.RoleRoot, chosen.why)
	case p.sight == unseen:
		return inferred(stp.RoleUnknown, notCaptured)
	case p.filters() && p.Voice == nil:
		return n.filteredRole(p, chosen)
	case p.down:
		return n.downRole(p)
	case p.forsaken, p.claims() && (s.suspectAt > s.claimedAt || p.Voice.lapsing):
		return inferred(stp.RoleUnknown, linkInDoubt)
	case p.claims():
		return observed(stp.RoleDesignated)
	case p.held.from != nil:
		return n.listeningRole(p, chosen)
	case chosen.why == mayBeOff && p.Voice != nil:
		return inferred(stp.RoleUnknown, mayBeOff)
	case p.Voice != nil && p.dueAt == never && p.Voice.Role != stp.RoleRoot && n.wordIsCurrent(p):
		return observed(p.Voice.Role)
	}
	return inferred(stp.RoleUnknown, notHeard)
}

// wordIsCurrent reports whether nothing has happened since the port last spoke that could have changed its role.
func (n *Network) wordIsCurrent(p *Place) bool {
	m := p.Member
	return p.Voice.Heard >= max(p.heldAt, m.saidAt) && (p.held.from == nil || p.Voice.Heard >= m.inputAt) &&
		(!n.wasOpen(m, p.Voice.Heard) || !n.stirredSince(m, p.Voice.Heard))
}

// downRole is the role of a port that should be heard and is not.
func (n *Network) downRole(p *Place) Verdict {
	link, since, inUse := p.Port.Link, p.Segment.claimedAt, p.Port.Link.lastFrame
	if since == never {
		since = p.dueAt
	} else if n.covered > 1 {
		// Stations go on sending to a port that is down, but their frames go no further.
		inUse = link.lastBridged
	}
	beat := p.Member.beat()
	// The link may have outlived this tree's claims, and then fallen silent in the others too.
	hasFailed := link.claimedAt > since && inUse <= link.claimedAt.Add(2*beat)
	if inUse > since.Add(2*beat) && (!hasFailed || !n.passedOn(p, link.claimedAt.Add(p.Member.timers().MaxAge+beat))) {
		return inferred(stp.RoleUnknown, linkInUse)
	}
	p.awaitFrame()
	return inferred(stp.RoleDisabled, linkDown)
}

// filteredRole is the role of a port that sends and heeds no BPDUs. Only other frames show that its link is up.
func (n *Network) filteredRole(p *Place, chosen *choice) Verdict {
	m, link := p.Member, p.Port.Link
	running := n.speaking(m) || chosen.root != nil
	if !running || n.passedOn(p, link.lastFrame.Add(m.timers().MaxAge)) {
		p.awaitFrame()
		return inferred(stp.RoleUnknown, filtersUnseen)
	}
	return inferred(stp.RoleDesignated, filtersBPDUs)
}

// listeningRole is the role of a port that holds another's claim, and is not known to be the root port.
func (n *Network) listeningRole(p *Place, chosen *choice) Verdict {
	m, held := p.Member, &p.held
	role := stp.RoleAlternate
	if held.vector.Bridge.Address() == m.Bridge.Address {
		role = stp.RoleBackup
	}
	switch {
	case held.dropped && held.from.Silent && held.from.Place != nil && n.passed(m, m.saidAt.Add(crossing)):
		// Had the claim only aged out, the port would have made its own along with the news.
		return inferred(stp.RoleDisabled, linkDown)
	case held.dropped || p.holdsSilence() || p.Segment.suspectAt > p.Segment.claimedAt:
		return inferred(stp.RoleUnknown, linkInDoubt)
	case chosen.why == mayBeOff:
		return inferred(stp.RoleUnknown, mayBeOff)
	case role == stp.RoleAlternate && !p.rival && n.mayHoldOwnBridgesClaim(p):
		return inferred(stp.RoleUnknown, mayBeBackup)
	case p.Voice != nil && p.Voice.Role == stp.RoleAlternate && n.wordIsCurrent(p):
		return observed(role)
	case p.Voice != nil && p.Voice.Role == stp.RoleDesignated && !n.passedOn(p, p.defiedAt.Add(m.beat())):
		return inferred(stp.RoleUnknown, mayBeDeaf)
	case p.rival:
		return inferred(stp.RoleUnknown, chosen.why)
	case role == stp.RoleAlternate && chosen.standing.Evidence == report.Observed && !p.Port.restricted() && p.outdoes() && !n.hasNewCost(p, chosen):
		return inferred(stp.RoleUnknown, offerIgnored)
	case chosen.best != (stp.Vector{}) && p.OfferAgainst(held.from, chosen.best).Better(held.vector):
		return inferred(stp.RoleUnknown, notHeard)
	}
	return inferred(role, outbid)
}

// hasNewCost reports whether only a higher cost explains why a bridge passes over a port. On a live
// cable it is not down, and if it were deaf it would by now claim the link.
func (n *Network) hasNewCost(p *Place, chosen *choice) bool {
	m := p.Member
	return p.Port.Link.cable && chosen.root != nil && chosen.why == byOwnWord && n.passed(m, max(p.heldAt, m.saidAt).Add(2*m.beat()))
}
