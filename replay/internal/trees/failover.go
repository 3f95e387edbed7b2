package trees

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// outage is a link that has gone silent, and for which no port has yet taken over.
type outage struct {
	link *Link
	// voice is that of the port which fell silent.
	voice *Voice
	// lastHeard is the link's last BPDU. The link failed at from, or at most a hello later if that is lastHeard.
	lastHeard, from journal.Time
	frame           journal.Ref
	giveUpAt        journal.Time
	// carried says that a root port is known to have been on the link.
	carried bool
}

// outages matches silent links with the blocked ports that have since come to forward.
// A rapid bridge has done so long before the silence is certain.
type outages struct {
	alarm
	open    []outage
	reliefs []*Place
}

const maxOutages = 16

func (n *Network) beginOutage(p *Place) {
	s, all, timers := p.Segment, &p.Member.Tree.outages, p.Member.timers()
	carried, mayHaveCarried := p.formerUse()
	if !mayHaveCarried || len(all.open) == maxOutages {
		return
	}
	lost := outage{link: s.Link, voice: p.Voice, lastHeard: p.Voice.Heard, from: p.Voice.Heard, frame: p.Voice.Frame, carried: carried}
	if s.suspectAt > lost.lastHeard && s.suspectAt.Sub(lost.lastHeard) <= p.Member.beat() {
		lost.from = s.suspectAt
	}
	lost.giveUpAt = lost.lastHeard.Add(2*timers.MaxAge + 2*timers.ForwardDelay + 3*p.Member.beat())
	all.open = append(all.open, lost)
	n.set(&all.alarm, n.Now)
}

// formerUse reports whether the link of a port that has fallen silent had a root port on it, and whether it may have.
func (p *Place) formerUse() (carried, mayHaveCarried bool) {
	others, lastHeard := 0, p.Voice.Heard
	for other := range p.Voice.hearers {
		if other == p {
			continue
		}
		o := &other.opening
		wasActive := o.relieved < lastHeard && (active(other.Role) || o.activeAt >= lastHeard)
		wasBlocked := blocked(other.Role) && o.activeAt < lastHeard || o.relieved >= lastHeard
		others, carried, mayHaveCarried = others+1, carried || wasActive, mayHaveCarried || !wasBlocked
	}
	return carried, mayHaveCarried || others == 0 && p.Port.Config == nil
}

// mayBeOneOfSeveral reports whether the bridge has not been heard since. One that stops takes down its spare links
// and those of its stations too, and nothing says which of them a port has taken over from.
func (o outage) mayBeOneOfSeveral() bool {
	m := o.voice.Member
	return m.Bridge.signAt <= o.lastHeard.Add(m.timers().Hello+crossing)
}

// noteRelief takes a port that was blocked, or never heard, and has come to forward.
func (n *Network) noteRelief(p *Place) {
	all := &p.Member.Tree.outages
	if all.reliefs = slices.DeleteFunc(all.reliefs, func(other *Place) bool { return other == p }); !n.wasClosed(p) {
		return
	}
	if len(all.reliefs) == maxOutages {
		all.reliefs = slices.Delete(all.reliefs, 0, 1)
	}
	if all.reliefs = append(all.reliefs, p); len(all.open) > 0 {
		n.set(&all.alarm, n.Now.Add(crossing))
	}
}

// wasClosed reports whether a port that has come to forward had been closed, for more than an instant. A rapid one
// that is first heard to forward may have done so all along, unless it has given its bridge a new standing.
func (n *Network) wasClosed(p *Place) bool {
	m, o := p.Member, &p.opening
	if o.blockedAt != never {
		return o.relieved.Sub(o.blockedAt) > crossing
	}
	isNewWay := p.Role != stp.RoleDesignated && m.saidAt > m.FirstHeard && o.relieved.Sub(m.saidAt).Abs() <= m.beat()
	return !m.rapid() || n.Now > o.relieved || isNewWay
}

// hasStayedOpen reports whether a port is sure to forward. A role that is only inferred may be refuted by the next hello.
func (n *Network) hasStayedOpen(p *Place) bool {
	return p.Evidence == report.Observed || !p.Member.rapid() || n.Now.Sub(p.opening.forwardedAt) > p.Member.beat()
}

func (n *Network) checkOutages(tree *Tree) {
	all := &tree.outages
	all.open = slices.DeleteFunc(all.open, func(lost outage) bool { return n.Now > lost.giveUpAt })
	for i := 0; i < len(all.open); i++ {
		lost := all.open[i]
		index := slices.IndexFunc(all.reliefs, func(p *Place) bool { return lost.endedBy(p) && n.hasStayedOpen(p) })
		if index < 0 || !lost.carried && lost.mayBeOneOfSeveral() {
			continue
		}
		p := all.reliefs[index]
		all.reliefs, all.open = slices.Delete(all.reliefs, index, index+1), slices.Delete(all.open, i, i+1)
		i--
		end := p.opening.forwardedAt
		// A classic port that is taken to have waited for its claim to run out may have set out before.
		mayHaveSetOutEarly := !p.Member.rapid() && end.Sub(lost.from) > 2*p.opening.longest+p.Member.beat()
		rough := lost.from == lost.lastHeard || p.isTimedRoughly() || mayHaveSetOutEarly
		if !p.Member.rapid() {
			// A classic bridge tells of the loss only with the root's next hello, but its port set out at once.
			lost.from = max(lost.lastHeard, min(lost.from, end.Add(-2*p.opening.shortest)))
		}
		n.record(&Change{
			Kind: report.Failover, Time: end, Place: p, Link: lost.link, Duration: max(end.Sub(lost.from), 0),
			Evidence: report.Inferred, Frames: [3]journal.Ref{lost.frame, p.opening.frame}, rough: rough,
		})
	}
	if len(all.open) > 0 && len(all.reliefs) > 0 {
		n.set(&all.alarm, n.Now.Add(2*time.Second))
	}
}

// endedBy reports whether a port has put another link into the tree since the outage began, and before the silent port came back.
func (o outage) endedBy(p *Place) bool {
	if back := o.voice.Changed; back > o.lastHeard && back < p.opening.forwardedAt {
		return false
	}
	if p.Port.Link == o.link || p.opening.relieved < o.lastHeard || p.opening.forwardedAt < p.opening.relieved || p.State != stp.StateForwarding {
		return false
	}
	return slices.ContainsFunc(p.Segment.Places, func(other *Place) bool { return other.Role == stp.RoleRoot })
}
