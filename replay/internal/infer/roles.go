package infer

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
)

// The rules of this file narrow a port's role by what is on its own link.

var silentLink = &Rule{
	Basis:     assume.Basis{Name: "silent-link", Reason: "its link has gone silent"},
	Assumes:   assume.SilentLinkDown | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if silence := &p.Ports[i].Silence; silence.IsDown {
				p.keepRoles(i, Disabled, assuming(0, silence.Last.Ref))
			}
		}
	},
}

var linkUp = &Rule{
	Basis:   assume.Basis{Name: "link-up", Reason: "its link carries BPDUs"},
	Assumes: assume.Running,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if p.Ports[i].IsUp {
				p.keepRoles(i, ^Disabled, grounds{})
			}
		}
	},
}

var bpduFilter = &Rule{
	Basis:   assume.Basis{Name: "bpdu-filter", Reason: "the topology says that it filters BPDUs, and its link is in use"},
	Assumes: assume.TopologyCurrent | assume.Running,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if port := &p.Ports[i]; port.FiltersBPDUs && port.IsInUse && port.Sent.Frame.Ref == 0 {
				p.keepRoles(i, Designated, grounds{})
				p.keepStates(i, Forwarding, grounds{})
			}
		}
	},
}

var needsInformation = &Rule{
	Basis:     assume.Basis{Name: "received-information", Reason: "it receives BPDUs from a designated port, and is not the root port"},
	Clause:    "802.1Q-2018 13.12",
	Assumes:   assume.Conforms | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			port, roles := &p.Ports[i], Disabled|Designated|Master
			if port.MayHoldAnything || p.takesRoleFromCIST(i) {
				continue
			}
			if slices.ContainsFunc(port.Ignored, p.isFromOwnBridge) {
				roles |= Backup
			}
			for _, received := range port.Received {
				if p.isFromOwnBridge(received) {
					roles |= Backup
				} else {
					roles |= Root | Alternate
				}
			}
			if port.IsRestricted {
				roles &^= Root
			}
			if p.mayBeBoundary(i) {
				roles |= Alternate | Backup
			} else {
				roles &^= Master
			}
			g := grounds{}
			if !port.IsCaptured {
				roles |= Blocked
			}
			if !port.IsCaptured || port.IsRestricted || port.FiltersBPDUs {
				g = assuming(assume.TopologyCurrent)
			}
			p.keepRoles(i, roles, g)
		}
	},
}

func (p *Problem) isFromOwnBridge(received epoch.Received) bool {
	return received.Vector.Bridge.Address() == p.Address
}

var superiorBPDU = &Rule{
	Basis:     assume.Basis{Name: "superior-bpdu", Reason: "it receives superior BPDUs, and is not the root port"},
	Clause:    "802.1Q-2018 13.12",
	Assumes:   assume.Conforms | assume.NoLoss | assume.Running,
	IfSettled: true,
	Apply: func(p *Problem) {
		a, assumes := p.announcement()
		for i := range p.Ports {
			port := &p.Ports[i]
			if port.MayHoldNothing || port.MayHoldAnything || p.takesRoleFromCIST(i) {
				continue
			}
			roles := Root | Blocked
			if p.mayBeBoundary(i) {
				roles |= Master
			}
			switch {
			case a != nil && p.areSuperior(port, a):
				p.keepRoles(i, roles, assuming(assumes, port.Received[0].Frame, a.Frame))
			case port.IsListening && (!p.Announced.IsSent || p.areSuperior(port, &p.Announced)):
				p.keepRoles(i, roles, assuming(0, port.Received[0].Frame))
			}
		}
	},
}

// areSuperior reports whether all that a port may hold keeps it from being designated, if its bridge stands where it announced.
func (p *Problem) areSuperior(port *epoch.Port, a *epoch.Announced) bool {
	for _, received := range port.Received {
		root := a.Vector
		if a.IsExternal && received.Internal {
			// Only a path that leaves the region can be compared.
			if received.Vector.Root == root.Root && received.Vector.ExternalCost == root.ExternalCost && !port.IsListening {
				return false
			}
			root.RegionalRoot = worstBridge
		}
		if p.isDesignatedAgainst(port, received, root) {
			return false
		}
	}
	return true
}

// isDesignatedAgainst reports whether a port that holds some information is designated, if its bridge has a root priority
// vector. Towards classic STP a bridge speaks for itself, and not for its MST region.
func (p *Problem) isDesignatedAgainst(port *epoch.Port, received epoch.Received, root stp.Vector) bool {
	if received.IsClassic {
		root.RegionalRoot, root.InternalCost = p.Bridge, 0
	}
	held := stp.Candidate{Vector: received.Vector, ID: max(port.ID, bestPort), Heard: true, Internal: received.Internal}
	role, _ := stp.Election{Bridge: p.Bridge, Root: root}.Role(held)
	return role == stp.RoleDesignated
}
