package infer

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// The rules of this file give the state of a port whose BPDUs do not.

var stateOfRole = &Rule{
	Basis:   assume.Basis{Name: "state-of-role", Reason: "its state follows from its role"},
	Clause:  "802.1Q-2018 13.37",
	Assumes: assume.Conforms,
	Apply: func(p *Problem) {
		for i := range p.Domains.Ports {
			switch d := &p.Domains.Ports[i]; {
			case d.Roles == Disabled:
				p.keepStates(i, Down, assuming(d.RoleWhy.Assumes))
			case d.Roles.Within(Blocked):
				p.keepStates(i, Discarding, assuming(d.RoleWhy.Assumes))
			}
		}
	},
}

var rapidRootPort = &Rule{
	Basis:     assume.Basis{Name: "rapid-root-port", Reason: "a rapid bridge's root port forwards at once"},
	Clause:    "802.1Q-2018 13.37",
	Assumes:   assume.Conforms | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		root := p.Domains.RootPort()
		if root < 0 || !p.Protocol.Rapid() || p.takesRoleFromCIST(root) {
			return
		}
		port, since := &p.Ports[root], p.Past[root].activeSince(p.Now)
		wait := tolerance.Processing
		switch sent := &port.Sent; {
		case sent.Role == stp.RoleRoot && sent.State != stp.StateForwarding:
			since, wait = max(since, p.Since, sent.Frame.At), p.longestWait(root)
		case sent.Role != stp.RoleRoot && p.CalmSince != journal.Never && (port.MayHoldAnything || slices.ContainsFunc(port.Received, isRapid)):
			// One that was disputed waits for three hello times. It will announce that it forwards.
			since, wait = max(since, p.Since), 3*p.Timers.Hello+tolerance.Tick
		case port.SharesLinkWithOwn:
			// One that was lately a backup port waits for two.
			since, wait = max(since, p.Since), 2*p.Timers.Hello+tolerance.Tick
		}
		assumes := p.Domains.Ports[root].RoleWhy.Assumes
		if !port.IsCaptured {
			// A dispute out of sight would make it discard.
			assumes |= assume.ChangesSignalled
		}
		if p.passed(since.Add(wait)) {
			p.keepStates(root, Forwarding, assuming(assumes))
		}
	},
}

func isRapid(received epoch.Received) bool { return !received.IsClassic }

var edgePort = &Rule{
	Basis:   assume.Basis{Name: "edge-port", Reason: "an edge port forwards at once"},
	Clause:  "802.1Q-2018 13.33",
	Assumes: assume.Conforms | assume.TopologyCurrent,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if d := &p.Domains.Ports[i]; p.Ports[i].IsEdge && p.Protocol.Rapid() && p.isTimed(i) && d.Roles == Designated {
				p.keepStates(i, Forwarding, assuming(d.RoleWhy.Assumes))
			}
		}
	},
}

// isTimed reports whether a port has an active role, and only its timers or other frames can tell its state.
func (p *Problem) isTimed(port int) bool {
	d, sent := &p.Domains.Ports[port], &p.Ports[port].Sent
	isSent := sent.IsDesignated() && !sent.IsClassic && !p.takesRoleFromCIST(port)
	isMirrored := p.mirrorsCIST() && p.takesRoleFromCIST(port)
	// A rapid bridge's port may discard at any step of a change, to sync or for a dispute.
	isAtRest := p.IsSettled || !p.Protocol.Rapid() || sent.IsDesignated() && p.CIST == nil
	return d.Roles.Within(Active) && isAtRest && !isSent && !isMirrored && !p.SimulatesPVST
}

// longestWait returns how long a port with an active role takes to forward if it gets no agreement.
func (p *Problem) longestWait(port int) time.Duration {
	timers := p.Past[port].slowestTimers(p.View)
	discarding, learning := timers.ForwardingWait(stp.ProtocolSTP, stp.Options{})
	if p.Protocol.Rapid() {
		first, _ := timers.ForwardingWait(stp.ProtocolRSTP, stp.Options{})
		discarding = max(discarding, first) + tolerance.Tick
	}
	return discarding + learning + tolerance.Tick
}

// timedAssumes returns what a port's time in an active role rests on.
func (p *Problem) timedAssumes(port int) assume.Set {
	assumes := p.Domains.Ports[port].RoleWhy.Assumes | p.Past[port].ActiveAssumes
	if !p.Protocol.Rapid() && !p.IsProtocolListed {
		assumes |= assume.ClassicSTP
	}
	if p.Ports[port].Sent.IgnoresSuperior {
		assumes |= assume.NoRootGuard
	}
	return assumes
}

// startedBy returns the latest moment at which a port can have set out towards forwarding.
// A rapid port other than the root port starts afresh whenever its bridge syncs, which any change of the tree may cause.
func (p *Problem) startedBy(port int) journal.Time {
	since := p.Past[port].activeSince(p.Now)
	if p.Protocol.Rapid() {
		since = max(since, p.Past[port].SyncedAt, p.Since, p.CalmSince)
	}
	if p.CIST != nil {
		since = max(since, p.CISTSince)
	}
	return since
}

var forwardDelay = &Rule{
	Basis:   assume.Basis{Name: "forward-delay", Reason: "its state follows from the forward delay"},
	Clause:  "802.1D-1998 8.7.5",
	Assumes: assume.Conforms,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if !p.isTimed(i) {
				continue
			}
			past, latest, g := p.Past[i], p.startedBy(i), assuming(p.timedAssumes(i))
			if past.ForwardedAt >= latest {
				g.assumes |= past.ForwardedWhy.Assumes
			}
			if past.ForwardedAt >= latest || p.passed(latest.Add(p.longestWait(i))) {
				p.keepStates(i, Forwarding, g)
			} else if p.SeemsClassic && !p.Ports[i].MayBeEdge {
				p.keepStates(i, p.classicStates(i, latest), assuming(g.assumes|past.BlockedAssumes))
			}
		}
	},
}

// classicStates returns the states of a classic port that set out between the end of its last blocked role and latest.
func (p *Problem) classicStates(port int, latest journal.Time) StateSet {
	past, states := p.Past[port], Discarding|Learning|Forwarding
	listening, learning := past.fastestTimers(p.View).ForwardingWait(stp.ProtocolSTP, stp.Options{})
	if earliest := past.BlockedUntil.Add(-tolerance.Tick); !p.passed(earliest.Add(listening)) {
		return Discarding
	} else if !p.passed(earliest.Add(listening + learning)) {
		states &^= Forwarding
	}
	if longest, _ := past.slowestTimers(p.View).ForwardingWait(stp.ProtocolSTP, stp.Options{}); p.passed(latest.Add(longest + tolerance.Tick)) {
		states &^= Discarding
	}
	return states
}

var noTopologyChange = &Rule{
	Basis:   assume.Basis{Name: "no-topology-change", Reason: "had it yet to forward, a topology change would follow, and none does"},
	Clause:  "802.1D-1998 8.7.5",
	Assumes: assume.Conforms | assume.ChangesSignalled,
	Apply: func(p *Problem) {
		// A bridge reports no change unless it has a designated port, and none shows while the TC flag is set already.
		if !p.Announced.IsSent || p.Now.Sub(p.CalmSince) <= p.Timers.TopologyChangeTime(stp.ProtocolSTP, stp.Options{})+tolerance.Hello(p.Timers) {
			return
		}
		for i := range p.Ports {
			if p.isTimed(i) && p.CalmUntil > p.startedBy(i).Add(p.longestWait(i)+p.Timers.Hello) {
				p.keepStates(i, Forwarding, assuming(p.timedAssumes(i)|assume.SettledAtStart))
			}
		}
	},
}

var dataForwarded = &Rule{
	Basis:   assume.Basis{Name: "data-forwarded", Reason: "data frames cross its link both ways"},
	Assumes: assume.Conforms | assume.NoFlooding,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			port, d := &p.Ports[i], &p.Domains.Ports[i]
			frame := port.Conversation
			if !p.isTimed(i) || frame.Time() < p.startedBy(i) || d.Roles != Designated && port.Data.Frame == 0 {
				continue
			}
			g := assuming(p.timedAssumes(i)|port.Data.Assumes, frame.Ref)
			if frame.At > p.Now {
				// Its bridge would signal a change if the port had yet to open.
				if g.assumes |= assume.ChangesSignalled; !p.Announced.IsSent || p.Now.Sub(p.CalmSince) <= p.longestWait(i) {
					continue
				}
			}
			p.keepStates(i, Forwarding, g)
		}
	},
}
