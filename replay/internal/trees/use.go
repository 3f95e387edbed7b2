package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// use is how far a port is known to have joined the tree.
type use struct {
	// idle says that it has not forwarded since it was last blocked.
	idle bool
	// waited says that it has been seen closed, and not yet to forward. It may have before the capture began.
	waited bool
	// ledOn says that it may have forwarded as a designated port since then.
	ledOn bool
	// mayHaveLeft says that its role is in doubt, and that it has not been flushed for that.
	mayHaveLeft bool
	// passedOver says that its last TCN was taken for one with no flush behind it. A repeat of it may have one.
	passedOver bool
	// since is when it was found to forward, or Never if it may have been blocked since.
	since journal.Time
	// former is since as it was when its role fell into doubt, and input the count of its bridge's inputs then.
	former journal.Time
	input  uint64
	// signalledAt is when it last began to signal a change.
	signalledAt journal.Time
}

func (n *Network) trackUse(p *Place) {
	u := &p.use
	switch {
	case blocked(p.Role) || p.Role == stp.RoleDisabled:
		*u = use{idle: true, since: never, former: never, signalledAt: never}
	case p.State == stp.StateForwarding && u.since == never:
		u.idle, u.waited, u.since = false, false, n.Now
	case p.State == stp.StateDiscarding && u.since == never:
		u.waited = true
	case p.Role == stp.RoleUnknown:
		if u.since != never {
			u.former, u.input = u.since, p.Member.inputs
		}
		u.idle, u.since = u.idle && !p.rival && p.sight != unseen, never
	}
	u.ledOn = u.ledOn || p.Role == stp.RoleDesignated && !n.isIdle(p)
}

// resumeUse takes a port in doubt that has named an active role. If its bridge has held just one election
// meanwhile, that was its role all along, and it has not left the tree.
func (n *Network) resumeUse(p *Place) {
	u, m := &p.use, p.Member
	if p.Role == stp.RoleUnknown && u.since == never && u.input == m.inputs && n.Now.Sub(p.doubtedAt) <= crossing && !n.open(m) {
		u.since = u.former
	}
}

// isIdle reports whether a port is known not to have joined the tree.
func (n *Network) isIdle(p *Place) bool {
	if !p.use.idle || p.State != stp.StateUnknown {
		return p.use.idle
	}
	wait := crossing
	if p.speaksClassic() {
		// No agreement can cut the wait short.
		wait = 2*p.Member.timers().ForwardDelay - 2*tick
	}
	return n.Now.Sub(p.opening.closedAt) < wait
}

// hasSurelyJoined reports whether the port forwards, and is no edge port: a designated one shows that by a signal.
func (p *Place) hasSurelyJoined() bool {
	return p.use.since != never && (p.Role != stp.RoleDesignated || p.use.signalledAt != never)
}

// speaksClassic reports whether the port has fallen back to classic STP, or will when it next speaks.
func (p *Place) speaksClassic() bool {
	if common := p.common(); common != nil {
		p = common
	}
	return p.classic || p.held.from != nil && p.held.from.Sender.Kind == stp.KindConfig
}
