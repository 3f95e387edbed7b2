package epoch

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// grant says which assumptions nothing has spoken against.
func (c *Cutter) grant() {
	v, b := &c.view, c.bridge
	v.Granted, v.AllPorts = assume.All&^assume.NoHiddenPort, assume.TopologyCurrent
	if !b.Bridge.IsListed() {
		if v.AllPorts = assume.NoHiddenPort; c.network.ShowsAllPorts(b) && !c.awaitsPorts() && !c.mayHaveUnheardRootPort() {
			v.Granted |= assume.NoHiddenPort
		}
	}
	if !c.isRunning() {
		v.Granted &^= assume.Running
	}
	if c.skew > tolerance.Processing {
		v.Premises |= assume.OneClock
	}
	for i := range c.ports {
		p := &c.ports[i]
		// A port may hold information from before the capture until that ages out, by timers that may be any.
		if p.IsCaptured && !c.passed(p.TreePort.Port.Link.From.Add(stp.MaxMaxAge)) {
			v.Premises |= assume.SettledAtStart
		}
		if p.TreePort.Port.IsFoundByTraffic() {
			v.Premises |= assume.PortByTraffic
		}
	}
	c.readSilentAnnouncement()
}

// seesAllPorts reports whether every port that can be the root port is taken to be in sight.
func (c *Cutter) seesAllPorts() bool {
	v := &c.view
	return v.Granted.Has(v.AllPorts) && !v.HasPortOutOfSight()
}

// awaitsPorts reports whether the capture is so young that a silent port of the bridge may be yet to show.
func (c *Cutter) awaitsPorts() bool {
	v, b := &c.view, c.bridge
	due := c.network.WidenedAt().Add(tolerance.Hello(v.Timers))
	return v.Now < due && (c.End == never && c.log.Horizon < due || len(b.Ports) < len(b.Bridge.Ports)) && !c.passed(due)
}

// mayHaveUnheardRootPort reports whether a captured link on which the bridge has never been heard accounts for its BPDUs.
func (c *Cutter) mayHaveUnheardRootPort() bool {
	b := c.bridge
	if b.WasRoot || slices.ContainsFunc(b.Ports, hasShownAsRootPort) {
		return false
	}
	return b.Last == nil || slices.ContainsFunc(b.Tree.Links, func(link *identity.TreeLink) bool {
		s := link.Designated
		isTaken := func(p *identity.TreePort) bool { return p.Bridge == b }
		return s != nil && s.Bridge != b && link.Link.MayHave(b.Bridge) && !slices.ContainsFunc(link.Ports, isTaken) && b.IsOneHopBelow(b.Last.Run, s.Run)
	})
}

// hasShownAsRootPort reports whether a port is the root port at some time, and its link accounts for its bridge's last BPDU.
func hasShownAsRootPort(p *identity.TreePort) bool {
	b, s := p.Bridge, p.Link.Designated
	return len(p.Signs) > 0 && b.Last != nil && s != nil && s.Bridge != b && b.IsOneHopBelow(b.Last.Run, s.Run)
}

// noteStopped takes a link of the bridge that has fallen silent, which may be all that shows of the bridge's end.
func (c *Cutter) noteStopped(at journal.Stamp) {
	stopped := c.stoppedAt.At(c.bridge.Bridge.Index)
	if stopped.Age(at) > tolerance.Hold {
		c.OnStopped(c.bridge.Bridge)
	}
	if at.At > stopped.Time() {
		*stopped = at
	}
}

// isRunning reports whether nothing says that the bridge has been switched off. A cable to
// a bridge that has stopped loses its carrier, and falls silent. A hub does not.
func (c *Cutter) isRunning() bool {
	v, bridge := &c.view, c.bridge.Bridge
	if v.Announced.IsSent {
		return true
	}
	stoppedAt := c.stoppedAt.At(bridge.Index).Time()
	hasCable, isOnHubsAlone := false, true
	for i := range c.ports {
		if p := &c.ports[i]; p.best != nil {
			link := p.TreePort.Port.Link
			hasCable = hasCable || link.IsCable() && p.best.run.Last.At > stoppedAt
			isOnHubsAlone = isOnHubsAlone && (link.IsShared() || bridge.IsListed() && !link.IsCable())
		}
	}
	if hasCable {
		return true
	}
	isRunning := bridge.LastHeard >= stoppedAt
	if isOnHubsAlone && (!bridge.IsListed() || bridge.LastHeard == never || slices.ContainsFunc(v.Ports, func(p Port) bool { return !p.IsCaptured })) {
		isRunning = isRunning && !c.passed(bridge.LastHeard.Add(v.Timers.MaxAge))
	}
	if !isRunning {
		c.lookAgain(max(stoppedAt, bridge.LastHeard, v.Since))
	}
	return isRunning
}
