package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// When a cost is set, several ports may account for the bridge's new standing. But a bridge
// signals a new root port: a rapid one as it comes to forward, a classic one by the TCN for
// the port that it blocks. With every port in sight, no signal means no change.

// incumbency is the root port as last known, until there is a sign of another.
type incumbency struct {
	place *Place
	// since and confirmedAt are when it was first and last found to be the root port.
	since, confirmedAt journal.Time
	// doubtedAt is the last TCN that may have been another's.
	doubtedAt journal.Time
}

// trackIncumbent follows a member that has just been solved.
func (n *Network) trackIncumbent(m *Member) {
	if !m.listed() {
		m.incumbent.place = nil
		return
	}
	in, root := &m.incumbent, m.RootPort
	// A port that forwards already can take over with no change of the topology.
	unsignalled := func(p *Place) bool {
		return p != in.place && m.rapid() && p.held.from != nil && !p.use.idle && p.heldAt > in.confirmedAt
	}
	if p := in.place; p != nil {
		keeps := p.held.from != nil && !p.holdsSilence() || p.claims() && n.staysIncumbent(p)
		if !keeps || n.withholdsNotice(p) || p.IsProved() && m.proof.overtaken() || n.open(m) || slices.ContainsFunc(m.Places, unsignalled) {
			in.place = nil
		}
	}
	if root == nil || !root.State.Learns() || n.open(m) {
		return
	}
	// Outdated costs may go on electing a port after another has shown that it took over.
	isBelied := m.proof.place != nil && m.proof.at >= m.inputAt
	vacant := (in.place == nil || in.place.claims()) && !isBelied
	if root.IsProved() || !m.watchful && (in.place == root || vacant && n.passed(m, in.doubtedAt.Add(2*m.beat()))) {
		if in.place != root {
			in.since = n.Now
		}
		in.place, in.confirmedAt = root, n.Now
	}
}

// staysIncumbent reports whether the incumbent keeps its title when it claims its link. A classic port that
// surely forwards goes on doing so, and its bridge would signal if it then blocked.
func (n *Network) staysIncumbent(p *Place) bool {
	m := p.Member
	return !m.rapid() && n.Now.Sub(m.incumbent.since) > 2*m.timers().ForwardDelay
}

// isUnchallenged reports whether the port is the incumbent, and its bridge has heard no news since.
func (p *Place) isUnchallenged() bool {
	in := &p.Member.incumbent
	return in.place == p && p.Member.inputAt < in.confirmedAt
}

// doubtIncumbents takes a TCN whose sender is not known, which may be that of a new root port.
// With nothing astir, only a new cost can have made it one.
func (n *Network) doubtIncumbents(s *Segment, calm bool) {
	for _, p := range s.Places {
		m := p.Member
		if p.held.from == nil || !isZero(p.Port.Source) || !m.listed() {
			continue
		}
		if p.Role == stp.RoleRoot {
			if m.incumbent.place != p {
				m.incumbent.place = nil
			}
			continue
		}
		m.incumbent.place, m.incumbent.doubtedAt = nil, n.Now
		if n.Now.Sub(m.newsAt) <= crossing {
			// News may have made it the root port for an instant.
			n.flushForOpening(p)
		}
		if _, possible := p.impliedCost(); possible && calm && n.Now.Sub(m.inputAt) > m.beat() && n.forgetCosts(m) || m.proof.kind == byData {
			m.proof = proof{}
		}
		n.touch(m)
	}
}

// narrow drops from the ports that fit those that cannot have become the root port unheard.
func (n *Network) narrow(m *Member) {
	switch {
	case slices.Contains(n.fitting, m.incumbent.place):
		n.fitting = append(n.fitting[:0], m.incumbent.place)
	case slices.ContainsFunc(n.fitting, n.mayBeRootUnheard):
		n.fitting = slices.DeleteFunc(n.fitting, func(p *Place) bool { return !n.mayBeRootUnheard(p) })
	}
}

// mayBeRootUnheard is false for a port of a rapid bridge that has sent nothing since it was closed.
func (n *Network) mayBeRootUnheard(p *Place) bool {
	m, v := p.Member, p.Voice
	if v == nil && m.rapid() && !p.IsProved() && p.opening.mayHaveStayedUp {
		// Its link has come back from silence, and no TCN has been on it since.
		return p.Segment.notices.latest.at >= p.opening.closedAt
	}
	if !m.rapid() || v == nil || p.IsProved() {
		return true
	}
	if p.use.ledOn {
		return !n.withholdsNotice(p)
	}
	if p.speaksClassic() || v.Role == stp.RoleRoot {
		// Only another port's signal shows that this one has given way.
		return m.proof.place == nil || m.proof.at <= max(v.Heard, m.incumbent.doubtedAt)
	}
	return false
}

// withholdsNotice reports whether a port had just begun to flag a change towards classic STP when it gave up its claim,
// and has sent no TCN at its next hello. As the root port it would have gone on with the change in that form.
func (n *Network) withholdsNotice(p *Place) bool {
	m, v, heard := p.Member, p.Voice, &p.Segment.notices
	if v == nil || !m.rapid() || p.held.from == nil {
		return false
	}
	// A change that began before the port fell back lasts only a hello or two.
	isLong := p.classic && v.raisedAt.Sub(p.migratedAt) > 2*m.beat()
	isUnderWay := isLong && v.Flags.Has(decode.FlagTopologyChange) && p.heldAt.Sub(v.raisedAt) <= m.timers().ForwardDelay
	return isUnderWay && max(heard.latest.at, heard.ackedAt) < v.Heard.Add(-crossing) && n.passedOn(p, max(p.heldAt, v.Heard).Add(m.beat()))
}
