package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// tell puts a port's verdict on the timeline if it differs from the last that is there.
// To learn a role or a state that was unknown is not a change. resolved says that the role was unknown until now.
func (n *Network) tell(p *Place, resolved bool) {
	p.restoreRole()
	was, is := p.told, p.Verdict
	if p.told = is; is.State == stp.StateUnknown && was.State != stp.StateForwarding {
		p.told.State = was.State
	}
	o, v := &p.opening, p.Voice
	if common := p.common(); common != nil && p.FollowsCIST() {
		o = &common.opening
	}
	kind, changed := n.kindOfChange(p, was, o)
	if !changed {
		return
	}
	if kind == report.RoleChanged && is.Role == stp.RoleRoot && !active(was.Role) && o.seen && o.done && o.latest < o.forwardedAt && o.latest >= o.relieved.Add(-p.Member.beat()) {
		// The port took its role well before the frames showed it.
		took := inferred(is.Role, is.why)
		n.record(&Change{Kind: kind, Time: o.latest, Place: p, Was: was, Is: took, Evidence: took.Evidence, Frames: p.frames()})
		kind, was = report.StateChanged, took
	} else if kind == report.RoleChanged && resolved && was.Role != stp.RoleUnknown && is.Evidence == report.Inferred {
		if cause := p.lastCause(); n.Now.Sub(cause) > p.Member.beat() {
			if active(is.Role) {
				is.State = stp.StateUnknown
			}
			n.record(&Change{Kind: kind, Time: cause, Place: p, Was: was, Is: is, Evidence: is.Evidence, Frames: p.frames()})
			return
		}
	}
	change := &Change{Kind: kind, Place: p, Was: was, Is: is, Evidence: is.Evidence, Frames: p.frames()}
	switch timed := is.Evidence == report.Inferred && kind == report.StateChanged; {
	case timed && is.State == stp.StateLearning && o.latest != never:
		change.Time = o.latest.Add(o.longest)
	case timed && is.State == stp.StateForwarding && o.forwardedAt >= o.latest && o.latest != never:
		change.Time, change.Frames[2] = min(o.forwardedAt, n.Now), n.cause
	case is.State == stp.StateForwarding && v != nil && v.proposal != 0 && is.Role == stp.RoleDesignated:
		// A port that forwards at once has not waited: it is an edge port, or kept an earlier agreement.
		if waited := n.Now.Sub(v.proposedAt); waited >= tick {
			change.Duration, change.Frames[1] = waited, v.proposal
		}
		v.proposal = 0
	}
	if is.Evidence == report.Observed && was.Role != stp.RoleUnknown {
		n.stir(p.Member.Tree, n.Now)
	}
	wasLongInDoubt := kind == report.RoleChanged && resolved && is.Evidence == report.Inferred && n.Now.Sub(p.doubtedAt) > p.Member.beat()
	if change.rough = wasLongInDoubt || n.mayBeOld(p, change, o); kind == report.RoleChanged {
		n.supersede(p, change)
	}
	n.record(change)
}

// kindOfChange says how a port's verdict differs from the last that was told, if it is known to.
func (n *Network) kindOfChange(p *Place, was Verdict, o *opening) (kind report.EventKind, changed bool) {
	switch {
	case was.Role == stp.RoleUnknown:
		return report.RoleChanged, p.Voice != nil && p.Voice.Changed == n.Now && n.Now.Sub(p.Port.Link.from) > 2*p.Member.beat()
	case was.Role != p.Role:
		return report.RoleChanged, true
	case p.State == stp.StateUnknown || p.State == was.State:
		return report.StateChanged, false
	}
	// An edge port may have forwarded at once.
	return report.StateChanged, was.State != stp.StateUnknown || !p.Port.edge() && n.wasOpening(o, p.State)
}

// mayBeOld reports whether a role or a state that has just been found may have begun long before.
func (n *Network) mayBeOld(p *Place, change *Change, o *opening) bool {
	m := p.Member
	if change.Kind == report.StateChanged {
		return change.Evidence == report.Inferred && p.State == stp.StateForwarding && !o.seen || p.isTimedRoughly()
	}
	// A silent port also speaks to agree, or to pass a change on, in the role that it had.
	steady := m.saidAt == m.FirstHeard || n.Now.Sub(m.saidAt) > m.beat()
	return change.Was.Role == stp.RoleUnknown && p.Role != stp.RoleDesignated && steady && n.Now.Sub(p.Segment.aliveSince) > m.beat()
}

// wasOpening reports whether a port whose state was unknown is known to have been on its way to the present one.
func (n *Network) wasOpening(o *opening, state stp.State) bool {
	return o.seen && (state != stp.StateForwarding || !o.done || n.Now.Sub(o.forwardedAt) <= stp.MaxHello)
}

// lastCause dates a role that shows only long afterwards, by the last thing that can have caused it.
func (p *Place) lastCause() journal.Time {
	if claim := p.Segment.Claim; p.Role == stp.RoleDisabled && claim != nil && claim.Silent {
		return max(p.doubtedAt, claim.Heard.Add(p.Member.timers().Hello))
	}
	return max(p.doubtedAt, p.Member.inputAt, p.Member.saidAt)
}

// supersede takes a change of role. An inferred one just before is withdrawn: it rests on the order in which news
// on several links was captured, not the one in which the bridge took it.
func (n *Network) supersede(p *Place, change *Change) {
	last := p.lastRole
	if p.lastRole = change; last == nil || !last.withdrawn && !n.isFleeting(last) || last.Is.Role != change.Was.Role {
		return
	}
	last.withdrawn, change.Was = true, last.Was
	if change.Was.Role == change.Is.Role && (change.Was.State == change.Is.State || change.Is.State == stp.StateUnknown) {
		change.withdrawn, p.lastRole = true, nil
	}
}

func (n *Network) isFleeting(role *Change) bool {
	return role.Evidence == report.Inferred && n.Now.Sub(role.Time) < crossing
}

// withdrawRole takes a port whose role has fallen into doubt. One that was inferred just before is withdrawn too.
func (n *Network) withdrawRole(p *Place) {
	if last := p.lastRole; last != nil && n.isFleeting(last) {
		last.withdrawn = true
	}
}

// restoreRole puts a role that was withdrawn back on the timeline, if the port turns out to have it.
func (p *Place) restoreRole() {
	if last := p.lastRole; last != nil && last.Is.Role == p.Role {
		last.withdrawn = false
	}
}
