package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// An inferred role rests on the order in which news was captured, which need not be the one in which the bridge took
// it, on costs that may have been set anew, and on a link that may just have failed. So it stays on the timeline only
// if it outlasts the bridge's next hello, and the claim that the port holds is made again.

// probation is what a role has to outlast. The zero value is over.
type probation struct {
	from, until journal.Time
	// holder is the port that awaits a claim later than claimedAt, or nil.
	holder    *Place
	claimedAt journal.Time
	isRoot    bool
}

// isOnProbation reports whether a change may yet be withdrawn. c may be nil.
func (n *Network) isOnProbation(c *Change) bool {
	if c == nil {
		return false
	}
	p := c.holder
	if n.Now < c.until || p == nil {
		return n.Now < c.until
	}
	// A TCN that came with the role and tells against it takes a hello more to be confirmed.
	m := p.Member
	isBelied := m.proof.kind == byNotice && m.proof.since.Sub(c.from).Abs() <= crossing && p.IsProved() != c.isRoot
	return p.Segment.claimedAt == c.claimedAt || isBelied && n.Now < c.until.Add(m.beat())
}

func (n *Network) probationOf(place *Place) probation {
	p := place.source()
	m := p.Member
	isProvedInCalm := m.proof.at == n.Now && n.Now.Sub(max(m.inputAt, m.saidAt)) > 2*m.beat()
	switch until := n.Now.Add(m.beat()); {
	case p.why == filtersBPDUs || place.namesItsRole() || isProvedInCalm && p.IsProved():
		return probation{}
	case p.held.from != nil && p.Role != stp.RoleDisabled:
		return probation{n.Now, until, p, p.Segment.claimedAt, p.Role == stp.RoleRoot}
	default:
		return probation{from: n.Now, until: until}
	}
}

// namesItsRole reports whether the port's BPDUs give its role. They do not tell an alternate port from a backup port.
func (p *Place) namesItsRole() bool {
	if p.why == atBoundary && (p.Voice == nil || p.Voice.Role.Wire() != p.Role.Wire()) {
		return false
	}
	return p.source().why == byOwnWord && (!blocked(p.Role) || !p.sharesLinkWithOwnBridge())
}

// supersede takes a change of role, which withdraws one that is on probation. If it only undoes that, it is at most a change of state.
func (n *Network) supersede(p *Place, change *Change) {
	last := p.lastRole
	if p.lastRole, change.probation = change, n.probationOf(p); last == nil || !last.withdrawn && !n.isOnProbation(last) {
		return
	}
	if last.withdrawn = true; last.Is.Role != change.Was.Role && last.Is.Role != change.Is.Role {
		return
	}
	change.Was = last.Was
	was, is := change.Was, change.Is
	if was.Role == is.Role || !p.namesItsRole() {
		change.otherUntil = last.otherUntil
	}
	if was.Role == is.Role && n.Now.Sub(last.otherUntil) <= 2*p.Member.beat() {
		change.Kind, p.lastRole = report.StateChanged, nil
		change.withdrawn = was.State == is.State || was.State == stp.StateUnknown || is.State == stp.StateUnknown
	}
}

// startProbation takes the first role that a port is found to have. It is no event, but the next is a change only if this one stands.
func (n *Network) startProbation(p *Place) {
	p.lastRole = &Change{Is: p.Verdict, otherUntil: never, probation: n.probationOf(p)}
}

// restOnRole takes a change of state, which is withdrawn with the role that it was inferred from.
func (n *Network) restOnRole(p *Place, change *Change) {
	if role := p.lastRole; change.Evidence == report.Inferred && n.isOnProbation(role) {
		change.role, change.probation = role, role.probation
	}
}

// isUndecided reports whether a change may yet be withdrawn or, if it was for a doubt, be put back. The doubt must be
// over within the hello, or two for a root port whose bridge has had no news meanwhile. c may be nil.
func (n *Network) isUndecided(c *Change) bool {
	if c == nil || !c.Withdrawn() {
		return n.isOnProbation(c)
	}
	if p := c.holder; c.isRoot && p.Member.newsAt <= c.from.Add(crossing) {
		return n.Now < c.until.Add(p.Member.beat())
	}
	return n.Now < c.until
}

// reviewRole takes a port's verdict. Its own word ends the probation of its role, and a doubt withdraws the role.
func (n *Network) reviewRole(p *Place) {
	last := p.lastRole
	if !n.isUndecided(last) || p.Role != stp.RoleUnknown && p.Role != last.Is.Role {
		return
	}
	if last.withdrawn = p.Role == stp.RoleUnknown; !last.withdrawn && p.namesItsRole() {
		last.probation = probation{}
	}
}

// lastTold returns the verdict that a port's present one is compared with. A role that was withdrawn has yet to be told.
func (p *Place) lastTold() Verdict {
	if last := p.lastRole; last != nil && last.withdrawn && last.Is.Role == p.Role && p.told.Role == p.Role {
		return last.Was
	}
	return p.told
}
