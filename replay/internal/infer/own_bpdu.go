package infer

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
)

// The rules of this file take a bridge's BPDUs at their word.

var ownBPDU = &Rule{
	Basis:  assume.Basis{Name: "own-bpdu", Reason: "its BPDUs say so"},
	Clause: "802.1Q-2018 14.4",
	Apply: func(p *Problem) {
		for i := range p.Ports {
			if sent := &p.Ports[i].Sent; sent.IsPresent && !p.takesRoleFromCIST(i) {
				p.keepSent(i, sent, observedIn(sent.Frame.Ref))
			}
		}
	},
}

var lastBPDU = &Rule{
	Basis:     assume.Basis{Name: "last-bpdu", Reason: "its last BPDU said so, and nothing that could change that has happened since"},
	Assumes:   assume.Conforms | assume.NoLoss,
	IfSettled: true,
	Apply: func(p *Problem) {
		for i := range p.Ports {
			sent := &p.Ports[i].Sent
			if assumes, ok := p.carries(sent.Continuity); ok && !sent.IsPresent && !p.takesRoleFromCIST(i) {
				p.keepSent(i, sent, assuming(assumes, sent.Frame.Ref))
			}
		}
		if a, assumes := p.announcement(); a != nil {
			p.setAnnouncedRoot(a, assuming(assumes, a.Frame))
		}
	},
}

func (p *Problem) keepSent(port int, sent *epoch.Sent, g grounds) {
	roles := RoleSet(1 << sent.Role)
	if sent.Role == stp.RoleAlternate {
		roles = Blocked
	}
	if p.keepRoles(port, roles, g); sent.Role == stp.RoleRoot {
		p.Domains.Ports[port].IsProved = true
	}
	// Only a designated port sends again as its state changes. A master port discards whenever its MSTI syncs.
	if sent.State == stp.StateForwarding && (sent.Role != stp.RoleMaster || g.isObserved) || sent.State != stp.StateUnknown && sent.Role == stp.RoleDesignated {
		p.keepStates(port, 1<<sent.State, g)
	}
}

var announcedVector = &Rule{
	Basis:  assume.Basis{Name: "announced-vector", Reason: "its BPDUs say so"},
	Clause: "802.1Q-2018 13.10",
	Apply: func(p *Problem) {
		if a := &p.Announced; (a.IsSent || a.IsRecent) && !p.mirrorsCIST() {
			p.setAnnouncedRoot(a, observedIn(a.Frame))
		}
	},
}

func (p *Problem) setAnnouncedRoot(a *epoch.Announced, g grounds) {
	if !p.Domains.Root.HasCost {
		p.setRoot(RootDomain{Vector: a.Vector, HasRoot: true, HasCost: true, IsExternal: a.IsExternal}, g)
	}
}

var rootBridge = &Rule{
	Basis:     assume.Basis{Name: "root-bridge", Reason: "the root bridge has no root port"},
	Clause:    "802.1Q-2018 13.12",
	Assumes:   assume.Conforms,
	IfSettled: true,
	Apply: func(p *Problem) {
		a, assumes := p.announcement()
		if a == nil {
			return
		}
		if root, cost := a.Vector.RootAndCost(p.Tree); root != p.Bridge || cost != 0 {
			p.ruleOut(&p.Domains.MayBeRoot, assumes)
			return
		}
		p.ruleOut(&p.Domains.MayHideRootPort, assumes)
		for i := range p.Ports {
			p.keepRoles(i, ^Root, assuming(assumes))
		}
	},
}
