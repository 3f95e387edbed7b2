package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// A relief is a closed port that has come to forward. failover.go matches it with a link that went silent.

// noteRelief takes a port that was blocked, or never heard, and has come to forward.
func (n *Network) noteRelief(p *Place) {
	all := &p.Member.Tree.outages
	if all.reliefs = slices.DeleteFunc(all.reliefs, func(other *Place) bool { return other == p }); !p.wasClosed() {
		return
	}
	if len(all.reliefs) == maxOutages {
		all.reliefs = slices.Delete(all.reliefs, 0, 1)
	}
	if all.reliefs = append(all.reliefs, p); len(all.open) > 0 {
		n.set(&all.alarm, n.Now.Add(crossing))
	}
}

// noteReopening takes a port's new verdict. A rapid port that has closed again to sync relieves nothing until it reopens.
func (n *Network) noteReopening(p *Place, was Verdict) {
	// Classic BPDUs give no state.
	mayHaveClosedUnheard := was.State == stp.StateUnknown && was.Role == stp.RoleDesignated && p.classic
	wasClosed := was.State == stp.StateDiscarding || was.State == stp.StateLearning || mayHaveClosedUnheard
	if o := &p.opening; p.Member.rapid() && wasClosed && p.State == stp.StateForwarding && o.frame != 0 && o.forwardedAt < n.Now {
		o.forwardedAt, o.foundLate = n.Now, true
	}
}

// mayHaveServed reports whether a port may have forwarded for more than an instant since it was last blocked.
func (n *Network) mayHaveServed(p *Place) bool {
	o, m := &p.opening, p.Member
	least := crossing
	if !m.rapid() {
		least = min(o.shortest, m.timers().ForwardDelay)
	}
	return o.blockedAt == never || o.relieved < o.blockedAt || n.Now.Sub(o.relieved) > least
}

// wasClosed reports whether a port that has come to forward had been closed, for more than an instant. One that
// had not been heard may have been the root port, and only turned round.
func (p *Place) wasClosed() bool {
	o := &p.opening
	if o.blockedAt != never {
		return o.relieved.Sub(o.spareSince) > crossing
	}
	// A rapid root port that has only given way to one of the same cost syncs too, but is no change to signal.
	return o.wasSpare && (!p.Member.rapid() || p.Role != stp.RoleDesignated || p.hasSignalledOpening())
}

// hasSignalledOpening reports whether the port's TC flag went up with its forwarding flag. It sends that BPDU at once.
func (p *Place) hasSignalledOpening() bool {
	v := p.Voice
	return v != nil && !p.classic && v.Flags.Has(decode.FlagForwarding) && v.openedAt >= p.opening.relieved && v.raisedAt == v.openedAt
}

// dateRelief sets when a port that was blocked came to forward, unless its timers have.
func (n *Network) dateRelief(p *Place) {
	o := &p.opening
	isSignalled := p.Member.rapid() && p.hasSignalledOpening()
	if isSignalled {
		// A dispute may have kept its state in doubt since.
		o.forwardedAt = p.Voice.openedAt
	} else if o.forwardedAt < o.relieved {
		o.forwardedAt = n.Now
	}
	// Any other rapid port may show that it is open only with its next hello, or its first data.
	o.foundLate = p.Member.rapid() && !isSignalled && (n.cause == 0 || n.Now.Sub(o.relieved) > crossing)
}

// hasStayedOpen reports whether a port is sure to forward. A role that is only inferred may be refuted by the next hello.
func (n *Network) hasStayedOpen(p *Place) bool {
	return p.Evidence == report.Observed || !p.Member.rapid() || n.Now.Sub(p.opening.forwardedAt) > p.Member.beat()
}
