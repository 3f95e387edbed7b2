package epoch

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// readAnnouncement takes the bridge's identifier and root priority vector from its last BPDUs.
func (c *Cutter) readAnnouncement() {
	b, v := c.bridge, &c.view
	if v.Bridge = b.ID; b.Last == nil {
		if b.NamedAs != 0 {
			v.Bridge = b.NamedAs
		}
		return
	}
	v.Since = max(v.Since, c.changedAt())
	a := &v.Announced
	a.Vector, a.Frame, a.IsExternal = b.Announced.Vector, b.Last.Ref, b.Announced.IsExternal
	sent, hasInternal := c.sentRun()
	if a.IsSent = sent != nil; !a.IsSent {
		// It is named by another identifier only if it has a new priority, or others pass on stale information.
		if b.NamedAt > b.Last.At && b.NamedAs != b.ID {
			v.Bridge = 0
		}
		a.IsRecent = c.isPresent(b.Last.At)
		return
	}
	if v.Protocol == stp.ProtocolMSTP && !hasInternal {
		a.IsExternal, a.Vector.RegionalRoot, a.Vector.InternalCost = true, b.ID, 0
	}
	c.until = min(c.until, sent.Last.At)
	// A TCN may be for a new root port, and a classic bridge need not send its new cost at once.
	isAfterTCNs := v.Protocol.Rapid() || sent.Last.At >= c.actedAt(nil)
	// A link that has gone down shows only in the CIST.
	isAfterCIST := b.CIST() == nil || sent.Last.At >= b.CIST().Status.ReceivedAt
	if a.IsPresent = isAfterTCNs && isAfterCIST && c.isInEpoch(sent.Last.At, nil); !a.IsPresent {
		c.awaitHello(sent)
	}
	a.HasHops, a.MinAge, a.MaxAge = sent.Kind == stp.KindMST && !sent.IsCut, sent.MinAge, sent.MaxAge
	if a.Times, a.HasTimes = sent.Stream.Times, sent.Stream.At >= v.Since.Add(c.skew); !a.HasTimes && len(c.offers) > 0 {
		c.passed(v.Since.Add(tolerance.Hello(v.Timers)))
	}
}

// sentRun returns the longest lasting run in which a designated port is sending the bridge's announcement, or nil.
// hasInternal says that one of them gives the regional root and the internal cost.
func (c *Cutter) sentRun() (sent *evidence.Run, hasInternal bool) {
	take := func(run *evidence.Run) {
		if !c.isAnnounced(run) {
			return
		}
		if hasInternal = hasInternal || run.Kind == stp.KindMST && !run.IsCut; sent == nil || run.Last.At > sent.Last.At {
			sent = run
		}
	}
	for i := range c.ports {
		if p := &c.ports[i]; p.Sent.IsDesignated() {
			take(p.Stream.Run)
		}
	}
	// BPDUs that were flooded here come from a designated port out of sight.
	last := c.bridge.Last
	if run := last.Run; last.Port == nil && run.IsDesignated() && last.Link.Link.Captured {
		if hasStopped := run.HasEnded() && c.passed(run.Last.At.Add(run.Hello()+tolerance.Processing)); !hasStopped {
			take(run)
		}
	}
	return sent, hasInternal
}

// isAnnounced reports whether one of the bridge's runs has the root priority vector of its last BPDU.
func (c *Cutter) isAnnounced(run *evidence.Run) bool {
	announced := c.bridge.Announced.Vector
	if run.Kind != stp.KindMST || run.IsCut {
		return run.Vector.Root == announced.Root && run.Vector.ExternalCost == announced.ExternalCost
	}
	return run.Vector.RootVector() == announced
}

// readSilentAnnouncement says whether the last BPDU of a bridge that sends no hellos still tells where it stands.
func (c *Cutter) readSilentAnnouncement() {
	last, a := c.bridge.Last, &c.view.Announced
	if last == nil || a.IsSent || c.view.Bridge == 0 {
		return
	}
	var answering *portWork
	for i := range c.ports {
		if p := &c.ports[i]; p.TreePort == last.Port && !last.Run.IsDesignated() {
			answering = p
		}
		// Of two BPDUs in one instant on two links, the last in the capture may be the earlier.
		if p := &c.ports[i]; p.Sent.IsDesignated() && p.Sent.Frame.At >= c.bridge.Announced.At.Add(-c.skew) {
			return
		}
	}
	a.InEpoch = c.isInEpoch(last.At, answering)
	// A cost may change out of sight with no topology change, unless the root port is in sight.
	isFromRootPort := answering != nil && last.Role == stp.RoleRoot && !answering.mayHaveBeenReplaced()
	a.InCalm = a.InEpoch && isFromRootPort && c.isCalmSince(last.At.Add(tolerance.Processing))
}

// isInEpoch reports whether all that has reached the bridge's ports since just before a moment leaves its root port
// and its announcement as they then were. answering is the port that sent a BPDU at that moment, or nil.
func (c *Cutter) isInEpoch(at journal.Time, answering *portWork) bool {
	from := at.Add(-c.skew)
	for i := range c.ports {
		p := &c.ports[i]
		switch {
		case !p.IsCaptured:
			if p.changedAt > from {
				return false
			}
		case p.Link.ForgottenUntil > from:
			return false
		case p.isInDoubt && at < c.actedAt(p.TreePort) && c.mayGiveRootPath(p.best):
			return false
		case p.changedAt <= from && len(p.Received) <= 1 && (p.best != nil || len(p.Received) == 0):
		case p == answering && c.hasAnswered(p, at):
		default:
			for i := range p.offers {
				if o := &p.offers[i]; o.wasTaken() && o.until > from && c.mayGiveRootPath(o) {
					return false
				}
			}
		}
	}
	return true
}

// mayGiveRootPath reports whether an offer, at the least cost, gives a root path that is no worse than the announced one.
func (c *Cutter) mayGiveRootPath(o *offer) bool {
	a := &c.view.Announced
	if a.Frame == 0 {
		return true
	}
	path := stp.Candidate{Vector: o.Vector, Cost: stp.MinCost, Internal: o.Internal}.RootPath(c.bridge.ID).RootVector()
	if a.IsExternal {
		path.RegionalRoot, path.InternalCost = a.Vector.RegionalRoot, a.Vector.InternalCost
	}
	return !a.Vector.Better(path)
}

// hasAnswered reports whether a port's BPDU at a moment came after the bridge had read that port's best offer, and did not cross it.
func (c *Cutter) hasAnswered(p *portWork, at journal.Time) bool {
	best := p.best
	if best == nil || best.first() > at {
		return false
	}
	// Had it crossed a proposal, the agreement would have followed.
	if due := at.Add(tolerance.Hold); best.run.Flags.Has(decode.FlagProposal) && p.Stream.Flags.Has(decode.FlagAgreement) {
		next := p.Stream.Run.Next
		return c.horizonOn(p) >= due && (next == nil || next.First.At > due) || c.passedOn(p, due)
	}
	for i := range p.offers {
		if o := &p.offers[i]; o != best && o.wasTaken() && o.until > at.Add(-tolerance.Processing) && c.mayGiveRootPath(o) {
			return false
		}
	}
	return p.Stream.Role == stp.RoleRoot
}
