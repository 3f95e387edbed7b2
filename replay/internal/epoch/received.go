package epoch

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// soon is how many of a link's upcoming runs a view looks at.
const soon = 16

// offer is a run of another designated port on a port's link.
type offer struct {
	Received
	run *evidence.Run
	// last is its last BPDU so far, and isSent says that more are to be expected.
	last   journal.Time
	isSent bool
	// mayAgeOut says that it has been so old that it may not last from one of its BPDUs to the next.
	mayAgeOut bool
	// until is the latest that the port can hold it. It is not after its first BPDU if the port never took it.
	until journal.Time
}

func (o *offer) first() journal.Time { return o.run.First.At }

// isBrief reports whether it is known to have ended too soon to show that a port ignores it.
func (o *offer) isBrief() bool {
	return o.run.HasEnded() && o.run.Last.At.Sub(o.first()) <= o.run.Hello()
}

func (o *offer) wasTaken() bool { return o.until > o.first() }

// readOffers lists the runs on a port's link that its bridge would read.
func (c *Cutter) readOffers(p *portWork) {
	start := len(c.offers)
	for _, run := range p.Link.Runs {
		if p.FiltersBPDUs || c.isOwn(p, run) {
			continue
		}
		vector, internal, isRead := c.bridge.Read(run)
		times := run.Times
		times.MessageAge = run.MinAge
		lifetime := times.Lifetime(c.view.Protocol, internal)
		if run.IsCut && c.view.Protocol == stp.ProtocolMSTP && (internal || run.Region == nil) {
			p.MayHoldAnything = true
		} else if isRead && lifetime > 0 {
			o := offer{
				Received: Received{vector, internal, run.Kind == stp.KindConfig, run.Times, run.MinAge, run.MaxAge, run.First.Ref, run.Stream.Index},
				run:      run, last: lastBPDU(run), isSent: c.isSent(p, run), until: journal.Forever,
			}
			times.MessageAge = run.MaxAge
			o.mayAgeOut = times.Lifetime(c.view.Protocol, internal) <= run.Hello()+tolerance.Tick
			if !o.isSent {
				o.until = c.expiry(&o, o.last.Add(lifetime+tolerance.Tick))
			}
			c.offers = append(c.offers, o)
		}
	}
	p.offers = c.offers[start:]
	for i := range p.offers {
		c.cutShort(p, &p.offers[i])
	}
}

// isOwn reports whether a run is the port's own, or a copy of it that has come back.
func (c *Cutter) isOwn(p *portWork, run *evidence.Run) bool {
	s := c.network.Stream(run.Stream)
	return s.Port == p.TreePort || s.Port == nil && s.Bridge == c.bridge && run.Vector.Port.Number() == p.TreePort.Port.Number
}

// lastBPDU returns the time of a run's last BPDU that the replay has passed.
func lastBPDU(run *evidence.Run) journal.Time {
	if s := run.Stream; s.Run == run {
		return s.At
	}
	return run.Last.At
}

// isSent reports whether a designated port's run goes on. One that is known to end does so with its first missed hello.
func (c *Cutter) isSent(p *portWork, run *evidence.Run) bool {
	if run.Stream.Run != run {
		return false
	}
	return !run.HasEnded() || !c.passedOn(p, run.Last.At.Add(run.Hello()+tolerance.Processing))
}

// expiry returns when a run that has ended is forgotten: as it ages out, or when its sender's next replaces it.
func (c *Cutter) expiry(o *offer, agesOut journal.Time) journal.Time {
	next := o.run.Next
	if next == nil || !next.IsDesignated() || next.First.At > c.view.Now {
		return agesOut
	}
	vector, internal, isRead := c.bridge.Read(next)
	if isRead && next.Times.Lifetime(c.view.Protocol, internal) > 0 && (vector.Supersedes(o.Vector, c.bridge.ID) || c.view.Protocol.Rapid() && vector.Superior(o.Vector)) {
		return min(agesOut, next.First.At.Add(tolerance.Processing))
	}
	return agesOut
}

// cutShort ends an offer where a superior one, or the port's own BPDUs as designated port, show that it is not held.
func (c *Cutter) cutShort(p *portWork, o *offer) {
	for i := range p.offers {
		other := &p.offers[i]
		switch {
		case other.Stream == o.Stream || !other.Vector.Better(o.Vector) || !other.isSent && other.last < o.last || other.mayAgeOut:
		case other.run.Last.At <= o.first() && p.mayHaveLetGo(other):
			c.awaitHello(other.run)
		case !c.view.Protocol.Rapid() && o.isBrief() && o.Vector.Supersedes(other.Vector, c.bridge.ID):
			// Classic STP takes an inferior port of the designated bridge, until the superior one speaks again.
			o.until = min(o.until, max(o.last, other.first()).Add(tolerance.Hello(other.Times.Timers)))
		default:
			if o.until = min(o.until, other.first().Add(tolerance.Processing)); other.first() < o.first() {
				o.until = o.first()
			}
		}
	}
	if s := p.Stream; s != nil && s.Run.IsDesignated() && s.At > o.last.Add(tolerance.Processing) {
		if o.until = min(o.until, s.Run.First.At.Add(tolerance.Processing)); s.Run.First.At < o.first() {
			o.until = o.first()
		}
	}
}

// mayHaveLetGo reports whether the port itself, or a superior one that then changed, has spoken since an offer's last BPDU.
func (p *portWork) mayHaveLetGo(o *offer) bool {
	for i := range p.offers {
		if rival := &p.offers[i]; rival.last >= o.last && rival.run.Next != nil && rival.Vector.Better(o.Vector) {
			return true
		}
	}
	return p.Stream != nil && p.Stream.At > o.last
}

// readReceived says what a port may hold now.
func (c *Cutter) readReceived(p *portWork) {
	v, isDesignated := &c.view, p.Sent.IsDesignated()
	for i := len(p.offers) - 1; i >= 0; i-- {
		o := &p.offers[i]
		v.spanDelay(o.Times.ForwardDelay)
		if isDesignated && o.first() >= p.Stream.Run.First.At {
			o.until = o.first()
		} else if isDesignated {
			o.until = min(o.until, p.Stream.Run.First.At)
		}
		if o.until <= v.Now && v.Now.Sub(o.last) <= tolerance.Hello(o.Times.Timers) {
			p.Ignored = append(p.Ignored, o.Received)
		}
		if o.until <= o.first().Add(tolerance.Processing) {
			p.noteDispute(o)
		}
		if !o.wasTaken() {
			continue
		}
		if c.passedOn(p, o.until) {
			p.changedAt = max(p.changedAt, o.first(), o.until.Add(-tolerance.Processing))
			continue
		}
		p.changedAt = max(p.changedAt, p.takenAt(o))
		if p.Received = append(p.Received, o.Received); !o.isSent {
			p.changedAt = max(p.changedAt, min(o.last.Add(o.run.Hello()), v.Now))
		} else if o.until == journal.Forever && p.best == nil {
			p.best = o
		}
	}
	if forgotten := p.Link.ForgottenUntil; forgotten != never && !isDesignated {
		lifetime := stp.Times{Timers: v.Timers}.Lifetime(v.Protocol, false)
		p.MayHoldAnything = p.MayHoldAnything || !c.passed(forgotten.Add(lifetime+tolerance.Tick))
	}
	p.IsUp = c.isUp(p)
	if len(p.Link.Upcoming) > 0 {
		c.until = min(c.until, p.Link.Upcoming[0].First.At)
	}
	if p.best == nil {
		return
	}
	p.MayHoldAnything = p.MayHoldAnything || c.mayHoldUnheard(p)
	c.until = min(c.until, p.best.run.Last.At)
	p.IsListening = c.isListening(p)
	flags := p.best.run.Stream.Flags
	v.IsSyncing = v.IsSyncing || stp.IsProposing(flags)
}

// noteDispute takes an offer that the port never took, or let go of at once. An inferior port that is learning disputes even a root port.
func (p *portWork) noteDispute(o *offer) {
	if p.Sent.IsDesignated() || o.IsClassic || !(o.run.Flags | o.run.Stream.Flags).Has(decode.FlagLearning) {
		return
	}
	if p.changedAt = max(p.changedAt, o.last); o.last >= p.Sent.Frame.At.Add(-tolerance.Processing) {
		p.Sent.State = stp.StateUnknown
	}
}

// mayHoldUnheard reports whether a link's capture has only just begun, and a superior designated port is yet to be heard.
func (c *Cutter) mayHoldUnheard(p *portWork) bool {
	due := p.TreePort.Port.Link.From.Add(max(tolerance.Hello(c.view.Timers), tolerance.Hello(p.best.Times.Timers)))
	if c.view.Now >= due {
		return false
	}
	isSuperior := func(run *evidence.Run) bool {
		return run.IsFirst && run.First.At <= due && run.Vector.Better(p.best.run.Vector)
	}
	return (c.End == never && c.log.Horizon < due || slices.ContainsFunc(p.Link.Upcoming[:min(len(p.Link.Upcoming), soon)], isSuperior)) && !c.passed(due)
}

// isUp reports whether a designated port of the link is known to go on sending, in its run or at once in the next.
func (c *Cutter) isUp(p *portWork) bool {
	soon := c.view.Now.Add(tolerance.Processing)
	return slices.ContainsFunc(p.Link.Runs, func(run *evidence.Run) bool {
		return run.Stream.Run == run && run.Last.At > c.view.Now && c.isSent(p, run)
	}) ||
		len(p.Link.Upcoming) > 0 && p.Link.Upcoming[0].First.At <= soon && p.Link.Link.LastBPDU.Add(tolerance.Hello(c.view.Timers)) > soon
}

// takenAt returns by when a port took an offer. While it was the designated port itself, it kept nothing of it.
func (p *portWork) takenAt(o *offer) journal.Time {
	if own := p.Stream; own != nil && own.Run.IsDesignated() && own.At > o.first() {
		return min(o.last, own.At.Add(o.run.Hello()))
	}
	return o.first()
}

// isListening reports whether the port leaves its best offer unanswered for longer than a designated port would.
func (c *Cutter) isListening(p *portWork) bool {
	since := max(p.best.first(), p.changedAt)
	if s := p.Stream; s != nil && s.Run.IsDesignated() {
		since = max(since, s.Run.Last.At)
	}
	due := since.Add(max(tolerance.Hello(c.view.Timers), tolerance.Hello(p.best.Times.Timers)))
	if next := c.nextOwnRun(p); c.horizonOn(p) >= due && p.best.run.Last.At > p.best.first() && (next == nil || next.First.At > due) {
		return true
	}
	return c.passedOn(p, due)
}

// nextOwnRun returns the port's next run as designated port, if the log has one soon.
func (c *Cutter) nextOwnRun(p *portWork) *evidence.Run {
	upcoming := p.Link.Upcoming
	for _, run := range upcoming[:min(len(upcoming), soon)] {
		if c.network.Stream(run.Stream).Port == p.TreePort {
			return run
		}
	}
	if len(upcoming) > soon {
		return upcoming[soon]
	}
	return nil
}
