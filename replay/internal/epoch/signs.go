package epoch

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// readSigns takes the TCNs and the data frames, past or to come, that tell of a port at this moment.
func (c *Cutter) readSigns(p *portWork) {
	// Bridges that flood PVST+ BPDUs may join and part the tree's links at any time.
	if c.network.IsTunnelled(c.bridge.Tree) {
		return
	}
	conversations := p.Conversations
	for _, conversation := range conversations[:min(len(conversations), 2)] {
		c.readConversation(p, conversation)
	}
	if p.Sent.IsDesignated() || p.best == nil && !p.MayHoldAnything {
		return
	}
	for _, sign := range p.Signs[:min(len(p.Signs), 2)] {
		if sign.IsTCN {
			p.TCN.take(c.tcnSign(p, sign))
		} else {
			p.Data.take(Sign{sign.Ref, assume.NoFlooding | assume.PointToPoint, c.continuity(sign.At, sign.At)})
		}
	}
}

// take keeps the stronger of two signs.
func (s *Sign) take(other Sign) {
	if other.IsPresent && !s.IsPresent || other.InCalm && !s.InCalm || other.InEpoch && !s.InEpoch {
		s.Frame, s.Assumes = other.Frame, s.Assumes|other.Assumes
		s.Continuity = Continuity{s.IsPresent || other.IsPresent, s.InEpoch || other.InEpoch, s.InCalm || other.InCalm}
	}
}

// isYetToSpeak reports whether a port is about to send as designated port, in the instant of a TCN. The view does not show that change yet.
func (c *Cutter) isYetToSpeak(tcn journal.Time) bool {
	for i := range c.ports {
		if p := &c.ports[i]; !p.Sent.IsDesignated() {
			if next := c.nextOwnRun(p); next != nil && next.First.At <= tcn.Add(tolerance.Processing) {
				return true
			}
		}
	}
	return false
}

func (c *Cutter) tcnSign(p *portWork, tcn identity.RootPortSign) Sign {
	v, sign := &c.view, Sign{Frame: tcn.Ref}
	if tcn.IsAttributed {
		sign.Assumes = assume.PointToPoint
		if p.TreePort.Port.Config != nil {
			sign.Assumes = assume.TopologyCurrent
		}
	}
	if !c.passed(tcn.At) {
		// It may be the first sign that a root port out of sight has failed.
		sign.InEpoch = c.lastsUntil(tcn.At) && !p.MayHoldNothing
		return sign
	}
	if c.hasRival(p, tcn.At) || c.isYetToSpeak(tcn.At) {
		return sign
	}
	// Of two changes in one instant, the TCN may be for the first.
	mayBeOutdated := c.bridge.Former.Time() > tcn.At.Add(-c.skew)
	sign.IsPresent = !mayBeOutdated && c.isPresent(tcn.At) && c.othersChangedAt(p) <= tcn.At.Add(-c.skew)
	// A root bridge sends none, so one that claims to be had a root port for an instant.
	sign.InEpoch = c.holdsSince(tcn.At) && (!v.Announced.IsSent || !c.bridge.IsRootIn(v.Announced.Vector))
	// The root bridge sets the TC flag for this very TCN, and it takes a while to come round.
	sign.InCalm = sign.InEpoch && c.isCalmSince(tcn.At.Add(tolerance.Hello(v.Timers)+tolerance.Hold))
	return sign
}

// holdsSince reports whether the bridge has been in this epoch since a moment in the past.
func (c *Cutter) holdsSince(at journal.Time) bool {
	// What can change the root port is judged by the announcement, unless a later change has outdated that.
	last := c.bridge.Last
	if last != nil && !c.view.Announced.IsSent && c.view.ReceivedAt > at.Add(-c.skew) && !c.isInEpoch(last.At.Add(2*c.skew), nil) {
		return false
	}
	return at >= c.changedAt().Add(c.skew) && c.isInEpoch(at, nil)
}

// lastsUntil reports whether the bridge stays in this epoch until a moment in the future.
func (c *Cutter) lastsUntil(at journal.Time) bool {
	for i := range c.ports {
		// A port that has ignored a BPDU takes the next, and that may begin a new epoch.
		if p := &c.ports[i]; p.best != nil && !c.hasTaken(p) {
			return false
		}
	}
	return at.Add(c.skew) <= c.until && c.passed(c.view.Since.Add(c.skew)) && c.isInEpoch(c.view.Now, nil)
}

// continuity says how far data frames from first to last, between which the tree did not change, tell of this moment.
func (c *Cutter) continuity(first, last journal.Time) (k Continuity) {
	v := &c.view
	if !c.passed(first) {
		k.InEpoch = c.lastsUntil(first)
		k.InCalm = k.InEpoch && first < v.CalmUntil && c.passed(v.CalmSince.Add(tolerance.Processing)) && c.isCalmSince(v.Now)
		return k
	}
	last = min(last, v.Now)
	k.InEpoch = c.holdsSince(last)
	k.InCalm = k.InEpoch && c.isCalmSince(last)
	return k
}

func (c *Cutter) readConversation(p *portWork, conversation *evidence.Conversation) {
	v, link := &c.view, p.TreePort.Port.Link
	switch first := conversation.First; {
	case first.At <= v.Now:
		p.Conversation = journal.Stamp{At: min(conversation.Last.At, v.Now), Ref: first.Ref}
	case first.At < v.CalmUntil && c.passed(v.CalmSince.Add(tolerance.Processing)):
		p.Conversation = first
	default:
		c.passed(min(first.At, v.CalmUntil))
	}
	if own := p.Stream; p.best == nil || p.Sent.IsDesignated() || own != nil && own.Role != stp.RoleRoot && conversation.First.At <= own.At {
		return
	}
	sign := Sign{Frame: conversation.First.Ref, Assumes: assume.NoFlooding | assume.TopologyCurrent}
	if !link.IsCable() {
		if sign.Assumes = assume.NoFlooding | assume.PointToPoint; !c.mayBePointToPoint(p) {
			return
		}
	}
	sign.Continuity = c.continuity(conversation.First.At, conversation.Last.At)
	p.Data.take(sign)
}

// mayBePointToPoint reports whether nothing says that a link has more on it than a port and the designated port.
func (c *Cutter) mayBePointToPoint(p *portWork) bool {
	port := p.TreePort.Port
	if port.Config != nil || port.Link.IsShared() || c.network.Stream(p.best.run.Stream).Port == nil {
		return false
	}
	for _, other := range c.bridge.Tree.Bridges {
		if other != c.bridge && other.Last != nil && !other.WasRoot && !hasUpstreamPort(other) && other.IsOneHopBelow(other.Last.Run, p.best.run) {
			return false
		}
	}
	return true
}

// hasUpstreamPort reports whether one of a bridge's known ports is on a link that accounts for its last BPDU.
func hasUpstreamPort(b *identity.TreeBridge) bool {
	for _, p := range b.Ports {
		if s := p.Link.Designated; s != nil && s.Bridge != b && b.IsOneHopBelow(b.Last.Run, s.Run) {
			return true
		}
	}
	return false
}
