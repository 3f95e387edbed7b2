package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// tell puts a port's verdict on the timeline if it differs from the last that is there.
// To learn a role or a state that was unknown is not a change. resolved says that the role was unknown until now.
func (n *Network) tell(p *Place, resolved bool) {
	was, is := p.lastTold(), p.Verdict
	lastState := p.lastState
	if is.State != stp.StateUnknown {
		p.lastState = is.State
	}
	if p.told = is; is.State == stp.StateUnknown && was.State != stp.StateForwarding {
		p.told.State = was.State
	}
	kind, changed := n.kindOfChange(p, was)
	if !changed && kind == report.RoleChanged {
		n.startProbation(p)
	}
	if !changed || kind == report.StateChanged && is.State == lastState && !p.source().opensByTimers() {
		return
	}
	if is.Evidence == report.Observed && was.Role != stp.RoleUnknown {
		n.stir(p.Member.Tree, n.Now)
	}
	change := &Change{Kind: kind, Time: n.Now, Place: p, Was: was, Is: is, Evidence: is.Evidence, Frames: p.frames()}
	if kind == report.RoleChanged && p.tookOverLongAgo(was) {
		took := *change
		took.Time, took.Is = p.source().opening.latest, inferred(is.Role, is.why)
		took.Evidence, took.bound = report.Inferred, p.isTimedRoughly()
		n.record(&took)
		change.Kind, change.Was, p.lastRole = report.StateChanged, took.Is, &took
	}
	n.noteWait(change)
	since := n.Now
	if resolved {
		since = p.doubtedAt
	}
	if change.otherUntil = since; change.Kind == report.RoleChanged {
		n.supersede(p, change)
	}
	if change.Kind == report.RoleChanged {
		n.dateRole(change, since)
	} else {
		n.dateState(change)
		n.restOnRole(p, change)
	}
	n.record(change)
}

// kindOfChange says how a port's verdict differs from the last that was told, if it is known to.
func (n *Network) kindOfChange(p *Place, was Verdict) (kind report.EventKind, changed bool) {
	switch {
	case was.Role == stp.RoleUnknown:
		return report.RoleChanged, p.Voice != nil && p.Voice.Changed == n.Now && n.Now.Sub(p.Port.Link.from) > 2*p.Member.beat()
	case was.Role != p.Role:
		return report.RoleChanged, true
	case p.State == stp.StateUnknown || p.State == was.State:
		return report.StateChanged, false
	}
	// An edge port may have forwarded at once.
	return report.StateChanged, was.State != stp.StateUnknown || !p.Port.edge() && n.wasOpening(&p.source().opening, p.State)
}

// wasOpening reports whether a port whose state was unknown is known to have been on its way to the present one.
func (n *Network) wasOpening(o *opening, state stp.State) bool {
	return o.seen && (state != stp.StateForwarding || !o.done || n.Now.Sub(o.forwardedAt) <= stp.MaxHello)
}

// tookOverLongAgo reports whether a closed port is found to be the root port only as it comes to forward.
func (p *Place) tookOverLongAgo(was Verdict) bool {
	o := &p.source().opening
	return p.Role == stp.RoleRoot && !active(was.Role) && o.seen && o.done && o.latest < o.forwardedAt && o.latest >= o.relieved.Add(-p.Member.beat())
}

// noteWait takes a designated port that has come to forward, and gives the time for which it proposed in vain.
func (n *Network) noteWait(c *Change) {
	v, o := c.Place.Voice, &c.Place.source().opening
	isTimed := c.Evidence == report.Inferred && c.Kind == report.StateChanged && o.latest != never && o.forwardedAt >= o.latest
	if isTimed || c.Is.State != stp.StateForwarding || c.Is.Role != stp.RoleDesignated || v == nil || v.proposal == 0 {
		return
	}
	// A port that forwards at once has not waited: it is an edge port, or kept an earlier agreement.
	if waited := n.Now.Sub(v.proposedAt); waited >= tick {
		c.Duration, c.Frames[1] = waited, v.proposal
	}
	v.proposal = 0
}
