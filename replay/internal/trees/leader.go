package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// verdict returns a place's role and state, by its own tree or by the CIST.
func (n *Network) verdict(p *Place, chosen *choice) Verdict {
	verdict, led := p.ledVerdict()
	if led {
		switch {
		case verdict.why != atBoundary || verdict.State != stp.StateForwarding:
		case n.mayLagCIST(p):
			verdict.State = stp.StateUnknown
		case p.saidItIsClosed():
			verdict.Evidence = report.Inferred
		}
		return verdict
	}
	verdict = n.role(p, chosen)
	if verdict.Role == stp.RoleDisabled && p.common() != nil {
		// An MSTI also goes unheard on a port that is up. Only the CIST tells that it is down.
		verdict = inferred(stp.RoleUnknown, linkInDoubt)
	}
	return n.withState(p, verdict)
}

// leader returns the bridge's part in the CIST if this member follows it on some ports:
// an MSTI does at the boundary of its region, and VLAN 1 of PVST+ is the CIST.
func (m *Member) leader() *Member {
	if !m.Tree.mayFollowCIST() {
		return nil
	}
	leader := m.Bridge.byTree[stp.CIST]
	if leader == nil || !m.Tree.isInstance() && leader.ID != m.ID && vlanOf(leader.ID) != 1 {
		return nil
	}
	return leader
}

// isLed reports whether a member has a leader, or may have one that has not been heard.
func (n *Network) isLed(m *Member) bool {
	return m.leader() != nil || n.tunnels && m.Tree.ID == stp.VLANTree(1)
}

func (n *Network) touchFollowers(m *Member) {
	switch {
	case m.Tree.ID != stp.CIST:
	case m.Bridge.Protocol == stp.ProtocolMSTP:
		for _, other := range m.Bridge.Members {
			if other != m {
				n.touch(other)
			}
		}
	case m.Bridge.byTree[stp.VLANTree(1)] != nil:
		n.touch(m.Bridge.byTree[stp.VLANTree(1)])
	}
}

// common returns the port's part in the tree of its member's leader, or nil.
func (p *Place) common() *Place {
	if leader := p.Member.leader(); leader != nil {
		return p.Port.places[leader.Tree]
	}
	return nil
}

// source returns the place whose verdict this one has: itself, or the port's part in the CIST.
func (p *Place) source() *Place {
	if common := p.common(); common != nil && p.FollowsCIST() {
		return common
	}
	return p
}

// FollowsCIST reports whether the place takes its role from the CIST.
func (p *Place) FollowsCIST() bool { return p.why == asCommonTree || p.why == atBoundary }

// ledVerdict returns the verdict of a place that takes it from the CIST.
func (p *Place) ledVerdict() (Verdict, bool) {
	common := p.common()
	if common == nil {
		return Verdict{}, false
	}
	verdict := common.Verdict
	switch {
	case !p.Member.Tree.isInstance():
		verdict.why = asCommonTree
	case common.down || common.why == linkDown:
	case common.classic && common.held.from == nil && p.held.from != nil:
		// It has only just fallen back, and keeps its role by the claim from its region until that runs out.
		verdict = inferred(stp.RoleUnknown, atBoundary)
	case common.holdsExternalClaim(), common.classic:
		verdict.Role, verdict.why = stp.BoundaryRole(verdict.Role), atBoundary
	default:
		return Verdict{}, false
	}
	return verdict, true
}

// mayLagCIST reports whether a boundary port may yet have to open in an MSTI, which syncs on its own:
// it last said that it was closed, or the MSTI has lately changed and the port need not tell of that.
func (n *Network) mayLagCIST(p *Place) bool {
	m, timers := p.Member, p.Member.timers()
	wait := max(timers.MaxAge, timers.ForwardDelay) + timers.ForwardDelay + tick
	if common := p.common(); common.classic {
		// A master port does not open at once as the root port does, but waits for the MSTI's other ports to sync.
		if common.Role == stp.RoleRoot {
			return !n.passed(m, max(common.opening.relieved, common.opening.activeAt, common.opening.closedAt, common.heldAt).Add(wait))
		}
		return m.saidAt > m.FirstHeard && !n.passed(m, max(m.saidAt, m.proposedAt).Add(wait))
	}
	if relieved := p.common().opening.relieved; (p.Voice == nil || p.Voice.Heard < relieved || p.Voice.Role == stp.RoleAlternate) && !n.passed(m, relieved.Add(m.beat())) {
		return true
	}
	// A master port sends no BPDU for news of an MSTI alone.
	if v := p.Voice; v != nil && v.Role == stp.RoleMaster && v.Vector.RegionalRoot != m.said.RegionalRoot && !n.passed(m, m.saidAt.Add(wait)) {
		return true
	}
	if p.Voice != nil && p.Voice.Flags.Has(decode.FlagLearning) && p.Voice.Heard >= m.saidAt {
		wait = timers.ForwardDelay + tick
	}
	return p.saidItIsClosed() && !n.passed(m, p.Voice.Heard.Add(wait))
}

func (p *Place) saidItIsClosed() bool {
	return p.Voice != nil && !p.Voice.Flags.Has(decode.FlagForwarding)
}
