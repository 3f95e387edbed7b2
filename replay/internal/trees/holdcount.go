package trees

import (
	"time"

	"bridgescope/reference/stp"
)

// A rapid port that has used up its hold count says nothing until the next tick. By then a role that it had for
// an instant is gone, though the flush that came with it stands.

// LeastHoldCount is that of 802.1w, which later editions raised.
const LeastHoldCount = 3

// spendHoldCount takes a BPDU with news from a port. Each uses up a second's worth.
func (n *Network) spendHoldCount(p *Place) {
	p.spentUntil = max(p.spentUntil, n.Now).Add(tick)
}

func (n *Network) mayBeHeldBack(p *Place) bool {
	count := LeastHoldCount
	if config := p.Member.Bridge.filled; config != nil {
		count = config.HoldCount
	}
	return p.spentUntil > n.Now.Add(time.Duration(count-1)*tick)
}

// flushForRace takes a new claim that reaches a blocked port just after news has reached another. If the bridge read
// this one first, it was the root port for an instant.
func (n *Network) flushForRace(p *Place, claim stp.Vector) {
	m := p.Member
	if !m.rapid() || !p.use.idle || n.Now.Sub(m.newsAt) > crossing || !n.mayBeHeldBack(p) {
		return
	}
	former := m.said
	if n.Now.Sub(m.saidAt) <= crossing {
		former = m.before
	}
	if standingOf(claim).Better(former) {
		n.flushForOpening(p)
	}
}
