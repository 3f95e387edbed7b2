package infer

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/journal"
)

// followsCIST holds for an MSTI at the boundary of its region, and for VLAN 1 of PVST+, whose tree is that of the IEEE BPDUs.
var followsCIST = &Rule{
	Basis:  assume.Basis{Name: "follows-cist", Reason: "it follows its role in the CIST, as VLAN 1 does, and an MSTI at the boundary of its region"},
	Clause: "802.1Q-2018 13.12",
	Apply: func(p *Problem) {
		if p.CIST == nil {
			p.markBoundaries()
			return
		}
		if root := *p.CIST; p.mirrorsCIST() && root.HasRoot {
			p.setRoot(root, groundsOf(root.Why))
		}
		for i, cist := range p.CISTPort {
			switch {
			case cist == nil:
			case p.mirrorsCIST():
				p.keepRoles(i, cist.Roles, groundsOf(cist.RoleWhy))
				p.keepStates(i, cist.States, groundsOf(cist.StateWhy))
			case p.takesRoleFromCIST(i):
				p.keepRoles(i, boundaryRoles(cist.Roles), assuming(cist.RoleWhy.Assumes|assume.Conforms, cist.RoleWhy.Frames[:]...))
				// After a change each MSTI syncs, and takes its own time to forward.
				if p.CalmSince == journal.Never && cist.States == Forwarding {
					p.keepStates(i, Forwarding, assuming(cist.StateWhy.Assumes|assume.Conforms|assume.SettledAtStart))
				}
			}
		}
	},
}

func groundsOf(why assume.Support) grounds {
	return grounds{why.Assumes, why.Frames[0], why.Frames[1], why.Observed}
}

func boundaryRoles(cist RoleSet) (roles RoleSet) {
	for role := stp.RoleDisabled; role <= stp.RoleMaster; role++ {
		if cist.Has(role) {
			roles |= 1 << stp.BoundaryRole(role)
		}
	}
	return roles
}

// markBoundaries says which ports of an MSTP bridge are at the boundary of its region, for its MSTIs.
func (p *Problem) markBoundaries() {
	if p.Protocol != stp.ProtocolMSTP {
		return
	}
	for i := range p.Ports {
		port, d := &p.Ports[i], &p.Domains.Ports[i]
		external := countExternal(port.Received)
		isClassic := port.Sent.IsDesignated() && port.Sent.IsClassic
		// A port that has fallen back may still hear its own bridge, which is in its region.
		d.IsBoundary = !port.MayHoldAnything && (isClassic && !port.SharesLinkWithOwn || external > 0 && external == len(port.Received))
		d.MayBeBoundary = port.MayHoldAnything || isClassic || external > 0
	}
}

func countExternal(all []epoch.Received) (count int) {
	for _, received := range all {
		if !received.Internal {
			count++
		}
	}
	return count
}

// mirrorsCIST reports whether the tree is VLAN 1 of a bridge whose IEEE BPDUs are known.
func (p *Problem) mirrorsCIST() bool { return p.CIST != nil && p.Tree == stp.VLANTree(1) }

// takesRoleFromCIST reports whether a port's role in the CIST decides this one.
func (p *Problem) takesRoleFromCIST(port int) bool {
	if p.CIST == nil || p.CISTPort[port] == nil {
		return false
	}
	cist := p.CISTPort[port]
	// A port that says that it is designated in the MSTI alone does not take itself to be at the boundary.
	denies := cist.Roles&Designated == 0 && p.Ports[port].Sent.IsDesignated()
	return p.mirrorsCIST() || cist.IsBoundary && len(p.Ports[port].Received) == 0 && !denies || cist.Roles == Disabled
}

// mayBeBoundary reports whether a port of an MSTI may follow the CIST.
func (p *Problem) mayBeBoundary(port int) bool {
	if _, isInstance := p.Tree.Instance(); !isInstance {
		return false
	}
	sent := &p.Ports[port].Sent
	return p.CIST == nil || p.CISTPort[port] == nil || p.CISTPort[port].MayBeBoundary || sent.Role == stp.RoleMaster && sent.IsPresent || p.takesRoleFromCIST(port)
}
