package epoch

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// readSent takes a port's last BPDU, and says whether it is still sending as the designated port.
func (c *Cutter) readSent(p *portWork) {
	s := p.Stream
	if s == nil {
		return
	}
	if p.Sent = (Sent{Frame: s.Stamp, Role: s.Role, IsClassic: s.Sender.Kind == stp.KindConfig}); !p.Sent.IsClassic {
		p.Sent.State = stp.StateOf(s.Flags)
	}
	if next := s.Run.Next; next != nil {
		c.until = min(c.until, next.First.At)
	}
	if s.Run.IsDesignated() {
		p.yielded = c.hasYielded(p, s.Run)
		p.Sent.IsPresent = !p.yielded && c.isSent(p, s.Run)
		if p.Sent.State == stp.StateLearning && p.isDisputed() {
			p.Sent.State = stp.StateUnknown
		}
	}
}

// isDisputed reports whether an inferior designated port of the link is learning. That makes this one discard, which it need not announce.
func (p *portWork) isDisputed() bool {
	return slices.ContainsFunc(p.offers, func(o offer) bool {
		return o.isSent && !o.IsClassic && o.run.Stream.Flags.Has(decode.FlagLearning) && p.Stream.Vector.Better(o.Vector)
	})
}

// hasYielded reports whether a designated port has been given cause to take another role since its last BPDU.
func (c *Cutter) hasYielded(p *portWork, own *evidence.Run) (yielded bool) {
	last := own.Last.At
	for i := range p.offers {
		o := &p.offers[i]
		isSuperior, isLater := o.Vector.Better(own.Vector), o.last >= last.Add(-tolerance.Processing)
		switch hasIgnored := last > max(own.First.At, o.first()).Add(o.run.Hello()+tolerance.Processing); {
		case c.bridge.Announced.At > p.Stream.At && o.last >= p.Stream.At.Add(-tolerance.Processing) && o.Vector.Better(p.DesignatedVector(o.IsClassic)):
			yielded = true
		case isSuperior && o.last >= p.Stream.At.Add(-tolerance.Processing) && (o.isBrief() || o.mayAgeOut) && o.IsClassic:
			// It may have blocked between two of its hellos.
			yielded = true
			c.awaitHello(own)
		case isSuperior && hasIgnored && !c.passedOn(p, last.Add(tolerance.Hello(own.Times.Timers))):
			p.Sent.IgnoresSuperior = p.Sent.IgnoresSuperior || o.isSent
		case last > c.view.Now:
			c.passed(last)
		case isSuperior && isLater:
			yielded = true
		case isSuperior && o.isSent:
			c.awaitHello(o.run)
		case own.TimedOut && o.first() >= last.Add(-tolerance.Processing) && o.first() < last.Add(tolerance.Hello(own.Times.Timers)):
			// A neighbour takes a link over so soon only if it is superior to what the port would now send.
			yielded = true
		}
	}
	return yielded || p.LastTCN.Time() > last || p.LastTCN.Time() == last && p.LastTCN.Ref > own.Last.Ref || p.Link.ForgottenUntil > last || p.hasLeftInstanceOut()
}

// hasLeftInstanceOut reports whether the port's last BPDU had no record for this MSTI, as towards classic STP.
func (p *portWork) hasLeftInstanceOut() bool {
	if !p.Bridge.Tree.IsInstance() {
		return false
	}
	cist := p.CIST()
	return cist != nil && cist.Stream != nil && cist.Stream.At > p.Stream.At
}

// readRole says whether a port still has the role other than designated that its last BPDU gave.
func (c *Cutter) readRole(p *portWork) {
	s := p.Stream
	if s == nil || s.Run.IsDesignated() || p.Silence.Missed != 0 || p.LastTCN.Time() > s.At || p.hasLeftInstanceOut() || !c.isAnnounced(s.Run) {
		return
	}
	last := s.Run.Last.At
	if s.Role == stp.RoleRoot && c.hasRival(p, last) || s.Role == stp.RoleMaster && p.hasLaterCISTRootPort() {
		return
	}
	if last > c.view.Now {
		c.passed(last)
	}
	p.Sent.IsPresent = c.isPresent(last) && (s.Role != stp.RoleRoot || !c.mayHaveCrossed(p, last))
	if s.Role == stp.RoleMaster {
		// That role comes and goes with the root port of the CIST, whose BPDUs this tree's view does not have.
		return
	}
	if s.Role == stp.RoleAlternate {
		// It would announce any other role, unless it has since fallen back to classic STP.
		isHeard := p.best != nil && !p.best.IsClassic || len(p.Link.Runs) == 0 && p.IsInUse && p.TreePort.Port.Link.LastFrame > s.At && !p.Bridge.Tree.IsInstance()
		isKept := isHeard && (last >= c.view.Since.Add(c.skew) || c.staysQuiet(p))
		p.Sent.InEpoch, p.Sent.InCalm = isKept, isKept
		return
	}
	p.Sent.InEpoch = c.isInEpoch(last, p)
	p.Sent.InCalm = p.Sent.InEpoch && c.isCalmSince(last.Add(tolerance.Processing)) && !p.mayHaveBeenReplaced()
}

// hasLaterCISTRootPort reports whether another port has announced itself as the CIST's root port since this one's last BPDU.
// Only that port can be the master port.
func (p *portWork) hasLaterCISTRootPort() bool {
	cist := p.CIST()
	return cist != nil && slices.ContainsFunc(cist.Bridge.Ports, func(other *identity.TreePort) bool {
		return other != cist && other.Stream != nil && other.Stream.Role == stp.RoleRoot && other.Stream.At >= p.Stream.At
	})
}

// staysQuiet reports whether a port announces no new role in the time that it may take to after the epoch began. A
// new root port that was disputed waits for three hello times.
func (c *Cutter) staysQuiet(p *portWork) bool {
	due, next := c.view.Since.Add(2*c.view.Timers.Hello+tolerance.Hello(c.view.Timers)), p.Stream.Run.Next
	return c.horizonOn(p) >= due && (next == nil || next.First.At > due) || c.passedOn(p, due)
}

// mayHaveCrossed reports whether a root port's BPDU may have left before the bridge read a better path on another port.
func (c *Cutter) mayHaveCrossed(p *portWork, at journal.Time) bool {
	for i := range c.ports {
		if other := &c.ports[i]; other != p && other.changedAt > at.Add(-c.skew) && other.best != nil && c.mayGiveRootPath(other.best) {
			return true
		}
	}
	return false
}

// mayHaveBeenReplaced reports whether a root port shows signs of having had that role for an instant only. One that
// sets the TC flag sets it again at its next hello. One that is replaced causes a topology change, which comes back to it.
func (p *portWork) mayHaveBeenReplaced() bool {
	own := p.Stream
	if own.Flags.Has(decode.FlagTopologyChange) {
		return own.Run.Last.At.Sub(own.TCSince) < own.Run.Hello()/2
	}
	return p.best != nil && p.best.run.Stream.TCSince > own.At
}

// isPresent reports whether a frame is within the lag, and no port has been sent anything new since.
func (c *Cutter) isPresent(at journal.Time) bool {
	return at >= c.view.ReceivedAt && at >= c.changedAt() && !c.passed(at.Add(tolerance.Hello(c.view.Timers)))
}

// isCalmSince reports whether the tree has shown no change after a moment. It matters only if a port may be out of sight.
func (c *Cutter) isCalmSince(moment journal.Time) bool {
	if c.view.CalmSince > moment || c.seesAllPorts() {
		return false
	}
	c.restOnCalm()
	return true
}
