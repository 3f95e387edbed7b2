package epoch

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// since returns when the epoch began, or later when the CIST's did if this tree depends on it. A link that goes down shows only there.
func (c *Cutter) since() journal.Time {
	if cist := c.bridge.CIST(); cist != nil {
		return max(c.view.Since, cist.Status.ReceivedAt)
	}
	return c.view.Since
}

// confirm says whether the epoch has settled: the BPDUs of the view have all been repeated since its last change or TCN.
func (c *Cutter) confirm() {
	v := &c.view
	since := max(c.since(), v.CalmSince, c.actedAt(nil))
	for i := range c.ports {
		p := &c.ports[i]
		if p.IsCaptured && (len(p.Received) > 1 || len(p.Received) == 1 && p.best == nil) {
			return
		}
		// A port may hold information from a link that has lost its frames, and not its carrier, until that ages out.
		cist := p.CIST()
		isDown := p.Silence.IsDown || cist != nil && cist.Status.Role == stp.RoleDisabled
		for i := range p.offers {
			if o := &p.offers[i]; isDown && o.wasTaken() && !o.isSent {
				since = max(since, o.until)
			}
		}
	}
	since = since.Add(c.skew)
	v.IsConfirmed = c.passed(since)
	for i := range c.ports {
		p := &c.ports[i]
		if p.best != nil && p.best.run.Last.At < since {
			v.IsConfirmed = false
			c.awaitHello(p.best.run)
		}
	}
	if v.Announced.IsSent {
		if sent, _ := c.sentRun(); sent.Last.At < since {
			v.IsConfirmed = false
			c.awaitHello(sent)
		}
	}
}

// awaitSettling says whether the epoch has settled. While a tree reconverges, BPDUs cross, wait for the hold timer and
// age out in an order that no capture shows.
func (c *Cutter) awaitSettling() {
	v := &c.view
	// Bridges that flood PVST+ BPDUs may loop them while they reconverge themselves.
	if c.network.IsTunnelled(c.bridge.Tree) && v.CalmSince != never && !c.passed(v.CalmSince.Add(tolerance.Hello(v.Timers))) {
		v.IsSettled, v.IsConfirmed = false, false
		return
	}
	due := c.since().Add(tolerance.Hello(v.Timers))
	isFirstHearing := v.CalmSince == never && v.CalmUntil >= min(due, c.log.Horizon)
	holdsStale := func(p Port) bool { return len(p.Received) > 1 }
	v.IsSettled = !slices.ContainsFunc(v.Ports, holdsStale) && (isFirstHearing || c.until >= due || c.passed(due))
	v.IsConfirmed = v.IsConfirmed && v.IsSettled
}
