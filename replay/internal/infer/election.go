package infer

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
)

// A port may be the root port if stp.Elect picks it in the case that favours it most: it has the cost that gives the
// announced vector, or else its lowest, and every other port has its highest cost and the worst that it may hold.
// A higher cost or worse information never helps a port to win, so that one election decides.

const (
	worstBridge = ^decode.BridgeID(0)
	// An election tells its candidates apart by identifier. These stand in for unknown ones, which may win or lose any tie.
	bestPort, worstPort = decode.PortID(1), ^decode.PortID(0)
)

var election = &Rule{
	Basis:     assume.Basis{Name: "election", Reason: "it receives superior BPDUs, and they do not give the bridge its best path to the root"},
	Clause:    "802.1Q-2018 13.10 to 13.12",
	Assumes:   assume.Conforms | assume.NoLoss | assume.Running,
	IfSettled: true,
	Apply: func(p *Problem) {
		if p.mirrorsCIST() {
			return
		}
		a, assumes := p.announcement()
		rivals := p.listRivals()
		best := stp.Elect(p.Tree, p.electingAs(), p.candidates)
		if best.RootPort() != 0 && p.Bridge != 0 {
			p.ruleOut(&p.Domains.MayBeRoot, rivals|p.identifierAssumes())
		}
		if a != nil && p.Held.Has(rivals) && isBetter(best.Root, a) {
			p.isEmpty = true
			return
		}
		for i := range p.Ports {
			d := &p.Domains.Ports[i]
			switch g := assuming(assumes | rivals | d.CostAssumes); {
			case d.Roles&Root == 0 || p.mayWin(i, a, p.electingAs()):
			case p.mayWin(i, a, p.withWorstPriority()):
				// It loses only if the bridge still has the priority that it last showed.
				g.assumes |= p.identifierAssumes()
				fallthrough
			default:
				p.keepRoles(i, ^Root, g)
			}
		}
	},
}

// listRivals makes a candidate of each port that surely holds something, at its worst. It returns what that rests on.
func (p *Problem) listRivals() (assumes assume.Set) {
	p.candidates = p.candidates[:0]
	if !p.Held.Has(assume.NoRootGuard) {
		return 0
	}
	for i := range p.Ports {
		port, d := &p.Ports[i], &p.Domains.Ports[i]
		if port.MayHoldNothing || port.MayHoldAnything || port.IsRestricted || p.mayBeBoundary(i) || slices.ContainsFunc(port.Received, p.isFromOwnBridge) {
			continue
		}
		var worst stp.Candidate
		for _, received := range port.Received {
			rival := stp.Candidate{Vector: received.Vector, Cost: d.Costs.Of(received.Internal).Max, ID: worstPort, Heard: true, Internal: received.Internal}
			if port.ID != 0 {
				rival.ID = port.ID
			}
			if !worst.Heard || worst.RootPath(p.electingAs()).Better(rival.RootPath(p.electingAs())) {
				worst = rival
			}
		}
		p.candidates, p.rivalPorts = append(p.candidates, worst), append(p.rivalPorts[:len(p.candidates)], i)
		assumes |= assume.NoRootGuard | d.CostAssumes
	}
	return assumes
}

func (p *Problem) electingAs() decode.BridgeID { return cmp.Or(p.Bridge, p.withWorstPriority()) }

func (p *Problem) withWorstPriority() decode.BridgeID {
	return decode.NewBridgeID(^decode.Priority(0), p.Address)
}

// identifierAssumes returns what the bridge's identifier rests on.
func (p *Problem) identifierAssumes() assume.Set {
	switch {
	case p.Announced.IsSent:
		return 0
	case p.Announced.Frame == 0:
		return assume.TopologyCurrent | assume.ConstantSettings
	}
	return assume.ConstantSettings
}

// isBetter reports whether a root path is superior to the announced one, as far as that is known.
func isBetter(path stp.Vector, a *epoch.Announced) bool {
	if path = path.RootVector(); a.IsExternal {
		path.RegionalRoot, path.InternalCost = a.Vector.RegionalRoot, a.Vector.InternalCost
	}
	return path.Better(a.Vector)
}

// mayWin reports whether the election can pick a port, and give the announced vector if a is not nil.
func (p *Problem) mayWin(port int, a *epoch.Announced, bridge decode.BridgeID) bool {
	view, costs := &p.Ports[port], &p.Domains.Ports[port].Costs
	if view.MayHoldAnything {
		return a == nil || a.IsExternal || costs.External.Min <= a.Vector.ExternalCost || costs.Internal.Min <= a.Vector.InternalCost
	}
	for _, received := range view.Received {
		cost, fits := costFor(received, a, *costs.Of(received.Internal))
		if fits && p.wins(port, bridge, stp.Candidate{Vector: received.Vector, Cost: cost, ID: max(view.ID, bestPort), Heard: true, Internal: received.Internal}) {
			return true
		}
	}
	return false
}

// costFor returns the lowest cost at which received information gives the announced vector, if a is not nil, and whether any does.
func costFor(received epoch.Received, a *epoch.Announced, costs CostRange) (decode.Cost, bool) {
	switch {
	case a == nil:
		return costs.Min, true
	case a.IsExternal && received.Internal:
		return costs.Min, received.Vector.Root == a.Vector.Root && received.Vector.ExternalCost == a.Vector.ExternalCost
	}
	cost, ok := stp.ImpliedCost(received.Vector, received.Internal, a.Vector)
	return cost, ok && costs.Has(cost)
}

// wins holds an election between one port and the rivals on the others.
func (p *Problem) wins(port int, bridge decode.BridgeID, candidate stp.Candidate) bool {
	rivals := len(p.candidates)
	own := slices.Index(p.rivalPorts[:rivals], port)
	if own >= 0 {
		p.candidates[own].Heard = false
	}
	all := append(p.candidates, candidate)
	won := stp.Elect(p.Tree, bridge, all).Root == candidate.RootPath(bridge)
	if p.candidates = all[:rivals]; own >= 0 {
		p.candidates[own].Heard = true
	}
	return won
}

// noRival holds even while BPDUs cross, so a port that forwards is known to go on doing so through most changes.
var noRival = &Rule{
	Basis:   assume.Basis{Name: "no-rival", Reason: "no other port can be the root port while this one receives superior BPDUs"},
	Clause:  "802.1Q-2018 13.12",
	Assumes: assume.Conforms | assume.NoLoss | assume.NoRootGuard,
	Apply: func(p *Problem) {
		if p.CIST != nil || p.Bridge == 0 || !p.seesAllPorts() {
			return
		}
		for i := range p.Ports {
			port := &p.Ports[i]
			if p.Domains.Ports[i].Roles&Blocked == 0 || port.IsRestricted || port.SharesLinkWithOwn || slices.ContainsFunc(port.Received, p.isFromOwnBridge) {
				continue
			}
			if assumes, has := p.hasRival(i); !has {
				p.keepRoles(i, ^Blocked, assuming(assumes|p.AllPorts|p.identifierAssumes()))
			}
		}
	},
}

// hasRival reports whether a port may lose the election to another, and still hold superior information. If not, it says what that rests on.
func (p *Problem) hasRival(port int) (assumes assume.Set, has bool) {
	path := func(received epoch.Received, cost decode.Cost) stp.Vector {
		return stp.Candidate{Vector: received.Vector, Cost: cost, Internal: received.Internal}.RootPath(p.Bridge)
	}
	for _, own := range slices.Concat(p.Ports[port].Received, p.Ports[port].Ignored) {
		worst := path(own, p.Domains.Ports[port].Costs.Of(own.Internal).Max)
		for i := range p.Ports {
			for _, other := range slices.Concat(p.Ports[i].Received, p.Ports[i].Ignored) {
				costs := p.Domains.Ports[i].Costs.Of(other.Internal)
				if i != port && !worst.Better(path(other, costs.Min)) && !p.isDesignatedAgainst(&p.Ports[port], own, path(other, costs.Max).RootVector()) {
					return 0, true
				}
			}
			assumes |= p.Domains.Ports[i].CostAssumes
		}
	}
	return assumes, false
}

var messageAge = &Rule{
	Basis:     assume.Basis{Name: "message-age", Reason: "it receives superior BPDUs, and the bridge's message age does not follow from theirs"},
	Clause:    "802.1D-1998 8.6.1, 802.1Q-2018 13.29.34",
	Assumes:   assume.MessageAge | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		a, assumes := p.announcement()
		if a == nil || !a.HasTimes || !p.IsConfirmed {
			return
		}
		for i := range p.Ports {
			port := &p.Ports[i]
			if len(port.Received) == 1 && !port.MayHoldAnything && !p.mayPassOn(port.Received[0], a) {
				p.keepRoles(i, ^Root, assuming(assumes))
			}
		}
	},
}

// mayPassOn reports whether a bridge can have derived the times that it sends from those of received information.
func (p *Problem) mayPassOn(received epoch.Received, a *epoch.Announced) bool {
	youngest, oldest := received.Times, received.Times
	youngest.MessageAge, oldest.MessageAge = received.MinAge, received.MaxAge
	switch {
	case received.Internal:
		return a.IsExternal || !a.HasHops || a.Times.RemainingHops == youngest.NextHop(true).RemainingHops
	case p.Protocol.Rapid():
		return youngest.NextHop(false).MessageAge <= a.MaxAge && a.MinAge <= oldest.NextHop(false).MessageAge
	}
	// A classic bridge also adds the time for which it held the information.
	return a.MaxAge > youngest.MessageAge
}

var rootVector = &Rule{
	Basis:     assume.Basis{Name: "root-vector", Reason: "it follows from the BPDUs that the bridge receives, and its port costs"},
	Clause:    "802.1Q-2018 13.10",
	Assumes:   assume.Conforms | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		if a, _ := p.announcement(); a != nil || p.Announced.IsSent || p.Announced.IsRecent || p.mirrorsCIST() {
			return
		}
		for i := range p.Ports {
			port, d := &p.Ports[i], &p.Domains.Ports[i]
			if len(port.Received) != 1 || port.MayHoldAnything || port.IsRestricted || !d.Roles.Within(Root|Alternate) || p.mayBeBoundary(i) {
				continue
			}
			// A bridge that knew a better root would be designated on this link.
			received := port.Received[0]
			g := assuming(d.RoleWhy.Assumes|assume.NoRootGuard, received.Frame)
			root := RootDomain{Vector: stp.Vector{Root: received.Vector.Root}, HasRoot: port.IsListening}
			if _, isInstance := p.Tree.Instance(); isInstance {
				root.Vector.RegionalRoot = received.Vector.RegionalRoot
			}
			if cost := d.Costs.Of(received.Internal).Only(); d.Roles == Root && cost != 0 {
				path := stp.Candidate{Vector: received.Vector, Cost: cost, Internal: received.Internal}.RootPath(p.electingAs())
				root, g.assumes = RootDomain{Vector: path.RootVector(), HasRoot: true, HasCost: true, IsExternal: p.Bridge == 0}, g.assumes|d.CostAssumes
			}
			if root.HasRoot {
				p.setRoot(root, g)
			}
		}
	},
}
