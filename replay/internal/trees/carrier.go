package trees

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// A link that goes silent is down, or loses every frame while its ports stay up. Reports call both disabled, but
// they end differently. A port that was down starts afresh. One that stayed up has meanwhile made itself
// designated and opened, unheard, and goes on forwarding.

// mayBeUp reports whether a port on a silent link may still have its carrier. A bridge that acts on the loss before
// its claim has aged out shows that it has not.
func (p *Place) mayBeUp() bool {
	return p.Port.Link.lostCarrierAt < max(p.Segment.claimedAt, p.Port.Link.from)
}

// lastSilence returns when a port of the bridge last came to miss its neighbour's hellos, and by when it
// has aged out such claims, as it must where the link kept its carrier. Either may be Never.
func (m *Member) lastSilence() (missedAt, agedOutAt journal.Time) {
	missedAt, agedOutAt = never, never
	for _, p := range m.Places {
		claim := p.Segment.Claim
		if claim == nil || !claim.Silent || claim.Place == p {
			continue
		}
		if missedAt = max(missedAt, claim.Heard.Add(usable(claim.Times.Timers).Hello)); p.mayBeUp() {
			agedOutAt = max(agedOutAt, claim.Heard.Add(claim.LifetimeAt(m.Bridge)))
		}
	}
	return missedAt, agedOutAt
}

// noteEarlyLoss takes a port whose bridge has given up the claim that it holds. Timers that tick may age it out a little early.
func (n *Network) noteEarlyLoss(p *Place) {
	if n.Now < p.held.expires.Add(-slack) {
		p.Port.Link.lostCarrierAt = n.Now
	}
}

// hasRestarted reports whether a survey saw a port of the link, which has just come back, open two forward delays later.
func (n *Network) hasRestarted(p *Place) bool {
	return slices.ContainsFunc(n.known.restarts[p.Port.Link.Name], func(at journal.Time) bool { return at.Sub(n.Now).Abs() <= p.Member.beat() })
}

// noteRestart takes a port that has signalled its opening on time after a silence.
func (h *Hindsight) noteRestart(p *Place) {
	if h != nil {
		h.restarts[p.Port.Link.Name] = append(h.restarts[p.Port.Link.Name], p.opening.latest)
	}
}

// mayHaveOpenedUnheard reports whether a port on a silent link may just have come to forward.
func (n *Network) mayHaveOpenedUnheard(p *Place) bool {
	claim, timers := p.Segment.Claim, p.Member.timers()
	if claim == nil || !p.down && !p.holdsSilence() && !claim.Silent || !p.mayBeUp() {
		return false
	}
	// A designated port that hears nothing stays in the tree. One that had joined it does not join again.
	if claim.Place == p && (claim.Flags.Has(decode.FlagForwarding) || p.classic && p.opening.done) {
		return false
	}
	silence := n.Now.Sub(p.Segment.claimedAt)
	return silence >= p.leastTimeToOpen(claim) && silence <= timers.MaxAge+2*timers.ForwardDelay+3*p.Member.beat()
}

// leastTimeToOpen returns how soon after a last claim a rapid port that hears no more can join the tree. A blocked
// one must first age the claim out, and then wait twice: a hello, or towards classic STP the forward delay.
func (p *Place) leastTimeToOpen(claim *Voice) time.Duration {
	if claim.Place == p || !p.use.idle {
		return 0
	}
	own, theirs := p.Member.timers(), usable(claim.Times.Timers)
	hello := min(own.Hello, theirs.Hello)
	wait := hello
	if claim.Sender.Kind == stp.KindConfig {
		wait = min(own.ForwardDelay, theirs.ForwardDelay)
	}
	return min(claim.LifetimeAt(p.Port.Bridge), 3*hello) + 2*wait - 3*tick
}
