package trees

import (
	"cmp"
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
	// Where all the other ports of the link were blocked, it carried nothing.
	spare := len(s.Places) > 1 && !slices.ContainsFunc(s.Places, func(other *Place) bool { return other != p && !blocked(other.told.Role) })
	if spare || len(all.open) == maxOutages {
		return
	}
	lost := outage{link: s.Link, voice: p.Voice, lastHeard: p.Voice.Heard, from: p.Voice.Heard, frame: p.Voice.Frame}
	if s.suspectAt > lost.lastHeard && s.suspectAt.Sub(lost.lastHeard) <= p.Member.beat() {
		lost.from = s.suspectAt
	}
	lost.giveUpAt = lost.lastHeard.Add(2*timers.MaxAge + 2*timers.ForwardDelay + 3*p.Member.beat())
	// A bridge that stops takes its stations' links down too, so one that is known to join bridges is matched first.
	if all.open = append(all.open, lost); len(s.Places) > 1 {
		slices.SortStableFunc(all.open, func(a, b outage) int { return cmp.Compare(min(len(b.link.Ports), 2), min(len(a.link.Ports), 2)) })
	}
	n.set(&all.alarm, n.Now)
}

// noteRelief takes a port that was blocked, or never heard, and has come to forward.
func (n *Network) noteRelief(p *Place) {
	all := &p.Member.Tree.outages
	all.reliefs = slices.DeleteFunc(all.reliefs, func(other *Place) bool { return other == p })
	if len(all.reliefs) == maxOutages {
		all.reliefs = slices.Delete(all.reliefs, 0, 1)
	}
	if all.reliefs = append(all.reliefs, p); len(all.open) > 0 {
		n.set(&all.alarm, n.Now.Add(crossing))
	}
}

func (n *Network) checkOutages(tree *Tree) {
	all := &tree.outages
	all.open = slices.DeleteFunc(all.open, func(lost outage) bool { return n.Now > lost.giveUpAt })
	for i := 0; i < len(all.open); i++ {
		lost := all.open[i]
		index := slices.IndexFunc(all.reliefs, lost.endedBy)
		if index < 0 {
			continue
		}
		p := all.reliefs[index]
		all.reliefs, all.open = slices.Delete(all.reliefs, index, index+1), slices.Delete(all.open, i, i+1)
		i--
		end, rough := p.opening.forwardedAt, lost.from == lost.lastHeard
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
