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
	// missedAt is when the next was due, and noticedAt when the silence was certain.
	missedAt, noticedAt journal.Time
	frame               journal.Ref
	giveUpAt            journal.Time
	// carried says that a root port is known to have been on the link.
	carried bool
}

// outages matches silent links with the blocked ports that have since come to forward.
// A rapid bridge has done so long before the silence is certain.
type outages struct {
	alarm
	open    []outage
	reliefs []*Place
	// fallen are the last voices to have fallen silent, on spare links too.
	fallen []*Voice
}

const maxOutages = 16

// beginOutage takes a port that has fallen silent. Behind an access port, the one that takes over is in another tree.
func (n *Network) beginOutage(p *Place) {
	if n.beginOutageIn(p.Member.Tree, p); p.Segment.peer != nil {
		n.beginOutageIn(p.Segment.peer.Tree, p)
	}
}

func (n *Network) beginOutageIn(tree *Tree, p *Place) {
	s, all, timers := p.Segment, &tree.outages, p.Member.timers()
	carried, mayHaveCarried := p.formerUse()
	if all.fallen = append(all.fallen, p.Voice); len(all.fallen) > maxOutages {
		all.fallen = slices.Delete(all.fallen, 0, 1)
	}
	if !mayHaveCarried || len(all.open) == maxOutages {
		return
	}
	lost := outage{link: s.Link, voice: p.Voice, lastHeard: p.Voice.Heard, from: p.Voice.Heard, frame: p.Voice.Frame, carried: carried}
	lost.missedAt, lost.noticedAt = lost.lastHeard.Add(usable(p.Voice.Times.Timers).Hello), n.Now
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
		// A root port whose bridge has turned elsewhere may seem blocked until its link is missed.
		seemedBlocked := o.blockedAt > lastHeard
		wasActive := (o.relieved < lastHeard || seemedBlocked) && (active(other.Role) && o.latest < lastHeard || o.activeAt >= lastHeard && o.before < lastHeard)
		wasBlocked := blocked(other.Role) && o.activeAt < lastHeard || o.relieved >= lastHeard && !seemedBlocked
		others, carried, mayHaveCarried = others+1, carried || wasActive, mayHaveCarried || !wasBlocked
	}
	return carried, mayHaveCarried || others == 0 && p.Port.Config == nil
}

// mayBeOneOfSeveral reports whether a bridge at either end of the link may have stopped. That takes down its spare
// links and those of its stations too, and nothing says which of them a port has taken over from.
func (n *Network) mayBeOneOfSeveral(o outage) bool {
	m := o.voice.Member
	fellWithIt := func(v *Voice) bool {
		return v.Segment.Link != o.link && v.Silent && v.Heard.Sub(o.lastHeard).Abs() <= m.beat()
	}
	for p := range o.voice.hearers {
		if p.Member != m && p.Port.Bridge.signAt <= o.missedAt.Add(crossing) && slices.ContainsFunc(p.Member.Places, (*Place).isUnseen) {
			return true
		}
	}
	return m.Bridge.signAt <= o.missedAt.Add(crossing) || n.Now.Sub(o.noticedAt) <= m.beat() || slices.ContainsFunc(m.Tree.outages.fallen, fellWithIt)
}

func (n *Network) checkOutages(tree *Tree) {
	all := &tree.outages
	all.open = slices.DeleteFunc(all.open, func(lost outage) bool { return n.Now > lost.giveUpAt })
	for i := 0; i < len(all.open); i++ {
		lost := all.open[i]
		index := slices.IndexFunc(all.reliefs, func(p *Place) bool { return lost.endedBy(p) && n.hasStayedOpen(p) })
		if index < 0 || !lost.carried && n.mayBeOneOfSeveral(lost) {
			continue
		}
		p := all.reliefs[index]
		all.reliefs, all.open = slices.Delete(all.reliefs, index, index+1), slices.Delete(all.open, i, i+1)
		i--
		end := p.opening.forwardedAt
		// A classic port that is taken to have waited for its claim to run out may have set out before.
		mayHaveSetOutEarly := !p.Member.rapid() && end.Sub(lost.from) > 2*p.opening.longest+p.Member.beat()
		rough := lost.from == lost.lastHeard || p.isTimedRoughly() || mayHaveSetOutEarly || p.opening.foundLate
		if !p.Member.rapid() {
			// A classic bridge tells of the loss only with the root's next hello, but its port set out at once.
			lost.from = max(lost.lastHeard, min(lost.from, end.Add(-2*p.opening.shortest)))
		}
		if lost.from > lost.missedAt.Add(crossing) {
			// The link had failed by then, and the bridge has only waited for its claim to run out.
			lost.from, rough = lost.lastHeard, true
		}
		n.record(&Change{
			Kind: report.Failover, Time: end, Place: p, Link: lost.link, Duration: max(end.Sub(lost.from), 0),
			Evidence: report.Inferred, Frames: [3]journal.Ref{lost.frame, p.opening.frame}, bound: rough,
		})
	}
	if len(all.open) > 0 && len(all.reliefs) > 0 {
		n.set(&all.alarm, n.Now.Add(2*time.Second))
	}
}

// mayBeStall reports whether the silent port's bridge may only have been waiting to hear the root.
func (o outage) mayBeStall() bool {
	m := o.voice.Member
	return !m.rapid() && !m.claimsRoot(standingOf(o.voice.Vector)) && (m.Heard <= o.missedAt || m.PausedSince(o.lastHeard))
}

// endedBy reports whether a port has put another link into the tree since the outage began, and before the silent link came back.
func (o outage) endedBy(p *Place) bool {
	cameBack := func(v *Voice) bool { return v != nil && v.Changed > o.lastHeard && v.Changed < p.opening.forwardedAt }
	// A neighbour also claims a link on which it is deaf.
	if cameBack(o.voice) || cameBack(o.voice.Segment.Claim) && o.mayBeStall() {
		return false
	}
	if p.Segment.claimedAt <= min(o.missedAt, p.opening.forwardedAt) {
		// Its own link may have failed with the other.
		return false
	}
	if p.opening.blockedAt != never && p.opening.spareSince > o.lastHeard {
		// It was in the tree as the link failed, and has only closed for the upheaval.
		return false
	}
	if p.Port.Link == o.link || p.opening.relieved < o.lastHeard || p.opening.forwardedAt < p.opening.relieved || p.State != stp.StateForwarding {
		return false
	}
	return slices.ContainsFunc(p.Segment.Places, func(other *Place) bool { return other.Role == stp.RoleRoot })
}
