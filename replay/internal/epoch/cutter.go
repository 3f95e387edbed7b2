package epoch

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

const never = journal.Never

// Cutter makes views.
type Cutter struct {
	// End is when the input ends, or Never while that is not known.
	End journal.Time
	// OnStopped hears of a bridge that may have been switched off, which bears on all its trees.
	OnStopped func(*identity.Bridge)

	network   *identity.Network
	log       *evidence.Log
	changes   changes
	stoppedAt journal.Table[journal.Stamp] // by bridge: when the last of its links to fall silent did so

	// The rest is of the view in hand.
	view           View
	bridge         *identity.TreeBridge
	ports          []portWork
	offers         []offer
	rootPortsShown []rootPortShown
	// skew is how far apart two of the bridge's links may show one moment, with the time that it takes to act.
	skew time.Duration
	// until is how long the epoch is known to last. It may be before Now.
	until journal.Time
}

// portWork is what the making of a view has found of a port.
type portWork struct {
	*identity.TreePort
	*Port
	offers []offer
	// best is the offer that it holds unless its link has just failed, or nil.
	best *offer
	// changedAt is the last change to what it is sent.
	changedAt journal.Time
	// isInDoubt says that best has not been repeated since the bridge showed a change.
	isInDoubt bool
	// yielded says that it has given up the designated role of its last BPDU.
	yielded bool
}

// NewCutter returns a Cutter for a network and its evidence.
func NewCutter(network *identity.Network, log *evidence.Log) *Cutter {
	return &Cutter{End: never, OnStopped: func(*identity.Bridge) {}, network: network, log: log, changes: changes{byTree: map[stp.TreeID]*changeTimes{}}}
}

// View returns the view of a bridge at the moment that the replay has come to. It is good until the next call.
func (c *Cutter) View(b *identity.TreeBridge, now journal.Time) *View {
	c.begin(b, now)
	c.readRootPortsShown()
	v := &c.view
	for i := range c.ports {
		p := &c.ports[i]
		if p.IsCaptured = c.isInSight(p); p.IsCaptured {
			c.readOffers(p)
			c.readSent(p)
			c.readReceived(p)
			c.readSilence(p)
		} else {
			p.MayHoldAnything = mayLeadToRoot(p.TreePort.Port)
		}
		v.Since, v.ReceivedAt = max(v.Since, p.changedAt), max(v.ReceivedAt, p.changedAt)
	}
	for i := range c.ports {
		c.readDoubt(&c.ports[i])
	}
	c.readAnnouncement()
	c.grant()
	for i := range c.ports {
		if p := &c.ports[i]; p.IsCaptured {
			c.readRole(p)
			c.readSigns(p)
		}
	}
	// A bridge that says all there is to know of its known ports has nothing to wait for.
	saysAll := len(c.offers) == 0 && !v.Granted.Has(v.AllPorts) && !slices.ContainsFunc(v.Ports, func(p Port) bool { return !p.Sent.IsDesignated() })
	if !saysAll {
		c.confirm()
		c.awaitSettling()
	}
	return v
}

func (c *Cutter) begin(b *identity.TreeBridge, now journal.Time) {
	ports := slices.Grow(c.view.Ports[:0], len(b.Ports))[:len(b.Ports)]
	// Here and below, a literal with these fields would be built apart and copied, which stalls the processor.
	v := &c.view
	*v = View{Since: never, ReceivedAt: never, Until: journal.Forever}
	v.Tree, v.Now, v.Address, v.Protocol, v.Ports = b.Tree.ID, now, b.Bridge.Address, b.Bridge.Protocol, ports
	c.bridge, c.skew, c.until = b, tolerance.Processing, c.log.Horizon
	c.ports = slices.Grow(c.ports[:0], len(ports))[:len(ports)]
	clear(c.ports)
	c.offers = slices.Grow(c.offers[:0], countRuns(b))
	for i, p := range b.Ports {
		port, work := &ports[i], &c.ports[i]
		received, ignored := port.Received[:0], port.Ignored[:0]
		*port = Port{}
		port.ID, port.Received, port.Ignored = p.ID, received, ignored
		port.readSettings(p)
		work.TreePort, work.Port, work.changedAt = p, port, never
		if link, first := p.Port.Link, b.Ports[0].Port.Link; link.Captured && first.Captured && link.Clock != first.Clock {
			c.skew = tolerance.Clocks
		}
	}
	v.Timers, v.SeemsClassic, v.SimulatesPVST = timersOf(b), b.SeemsClassic(), b.Bridge.SimulatesPVST()
	v.IsProtocolListed = b.Bridge.Config != nil
	v.MinDelay, v.MaxDelay = v.Timers.ForwardDelay, v.Timers.ForwardDelay
	if cist := b.CIST(); cist != nil {
		// The timers come in the CIST's BPDUs, also where those have nothing of this tree.
		for _, p := range cist.Ports {
			if s := p.Link.Designated; s != nil {
				v.spanDelay(s.Times.ForwardDelay)
			}
		}
	}
	if v.Lag = tolerance.Hello(v.Timers); c.log.Horizon < now.Add(3*v.Timers.Hello) {
		v.Lag = max(v.Lag, 3*v.Timers.Hello)
	}
	v.CalmSince, v.CalmUntil = c.calm(b.Tree, now)
}

func (v *View) spanDelay(delay time.Duration) {
	v.MinDelay, v.MaxDelay = min(v.MinDelay, delay), max(v.MaxDelay, delay)
}

func countRuns(b *identity.TreeBridge) (runs int) {
	for _, p := range b.Ports {
		runs += len(p.Link.Runs)
	}
	return runs
}

func (s *Settings) readSettings(p *identity.TreePort) {
	port := p.Port
	s.MayBeEdge, s.SharesLinkWithOwn = port.MayBeEdge(), p.SharesLinkWithOwnBridge()
	if port.Config != nil {
		s.IsRestricted, s.FiltersBPDUs, s.IsEdge = port.IsRestricted(), port.FiltersBPDUs(), port.IsEdge()
		s.Cost, _ = p.ListedCost(false)
		s.InternalCost, _ = p.ListedCost(true)
	}
}

// timersOf returns the timers in the bridge's last BPDU, or in the last that it has been sent if it has long been silent.
func timersOf(b *identity.TreeBridge) stp.Timers {
	if b.Last != nil {
		own := tolerance.Usable(b.Last.Times.Timers)
		for _, p := range b.Ports {
			s := p.Link.Designated
			if s == nil || b.Last.Age(s.Stamp) <= tolerance.Hello(own) || p != b.Status.RootPort && s.Vector.Root >= b.Last.Vector.Root {
				continue
			}
			received := tolerance.Usable(s.Times.Timers)
			if b.Bridge.Protocol.Rapid() {
				received.Hello = own.Hello
			}
			return received
		}
		return own
	}
	for _, p := range b.Ports {
		if s := p.Link.Designated; s != nil {
			return tolerance.Usable(s.Times.Timers)
		}
	}
	return tolerance.Usable(b.Bridge.ListedTimers())
}

// mayLeadToRoot reports whether a port that is out of sight may be the root port.
func mayLeadToRoot(p *identity.Port) bool {
	return (p.Config == nil || p.LeadsToBridge()) && !p.IsRestricted() && !p.FiltersBPDUs()
}

// isInSight reports whether a port's link is captured. One whose file has just ended stays as it was while the tree
// does: people stop the captures of several links one after another. A file also ends when its link goes down.
func (c *Cutter) isInSight(p *portWork) bool {
	link, v := p.TreePort.Port.Link, &c.view
	switch {
	case link.Captured:
		return true
	case link.Until > v.Now:
		return false
	}
	isKept := c.End.Sub(link.Until) <= tolerance.Stopping
	if c.End == never {
		isKept = !c.passed(link.Until.Add(tolerance.Hello(v.Timers)))
	}
	if isKept && v.CalmSince <= link.Until {
		c.restOnCalm()
		return true
	}
	p.changedAt = link.Until
	c.noteStopped(journal.Stamp{At: link.Until.Add(v.Timers.Hello), Ref: 1})
	return false
}

// passed reports whether a moment has come. If not, the view lasts only until then.
func (c *Cutter) passed(moment journal.Time) bool {
	if c.view.Now >= moment {
		return true
	}
	c.view.Until = min(c.view.Until, moment)
	return false
}

// passedOn is passed by the clock of a port's link, which stops when its capture ends.
func (c *Cutter) passedOn(p *portWork, moment journal.Time) bool {
	return moment <= p.TreePort.Port.Link.Until && c.passed(moment)
}

// horizonOn returns how far a port's link has been recorded.
func (c *Cutter) horizonOn(p *portWork) journal.Time {
	return min(c.log.Horizon, p.TreePort.Port.Link.Until)
}

// awaitHello ends the view just after a run's next BPDU is due. Steady hellos do not end it by themselves.
func (c *Cutter) awaitHello(run *evidence.Run) {
	if s := run.Stream; s.Run == run && run.IsDesignated() && (!run.TimedOut || run.Last.At > s.At) && s.Sender.Link.Until > c.view.Now {
		c.passed(max(s.At.Add(run.Hello()), c.view.Now.Add(run.Hello()/4)).Add(tolerance.Processing))
	}
}

// lookAgain ends the view after a while that grows with the time since a moment, for what no BPDU would show.
func (c *Cutter) lookAgain(since journal.Time) {
	v := &c.view
	c.passed(v.Now.Add(max(tolerance.Hello(v.Timers), v.Now.Sub(since)/4)))
}
