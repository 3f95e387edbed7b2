package infer

import (
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/journal"
)

// The methods of this file are the only way in which a rule changes a domain. Each does nothing unless the
// assumptions in its grounds are held.

// grounds is what one use of a rule rests on, beyond the rule's own assumptions.
type grounds struct {
	assumes assume.Set
	// frame and otherFrame are not an array, which the compiler would keep out of registers.
	frame, otherFrame journal.Ref
	isObserved        bool
}

func assuming(assumes assume.Set, frames ...journal.Ref) grounds {
	switch len(frames) {
	case 0:
		return grounds{assumes: assumes}
	case 1:
		return grounds{assumes: assumes, frame: frames[0]}
	}
	return grounds{assumes: assumes, frame: frames[0], otherFrame: frames[1]}
}

func observedIn(frame journal.Ref) grounds { return grounds{frame: frame, isObserved: true} }

func (p *Problem) support(why *assume.Support, g grounds) {
	p.narrowed = true
	if why.Rule, why.Observed = &p.rule.Basis, g.isObserved; g.isObserved {
		why.Assumes = 0
	}
	why.Assumes |= p.needs | g.assumes
	if g.frame != 0 {
		why.Frames[0], why.Frames[1] = g.frame, g.otherFrame
	}
}

// keepRoles removes a port's other roles.
func (p *Problem) keepRoles(port int, roles RoleSet, g grounds) {
	d := &p.Domains.Ports[port]
	if d.Roles.Within(roles) || !p.Held.Has(g.assumes) {
		return
	}
	if d.Roles&Root != 0 && roles&Root == 0 {
		p.Domains.RootPortAssumes |= p.needs | g.assumes
	}
	d.Roles &= roles
	p.isEmpty = p.isEmpty || d.Roles == 0
	p.support(&d.RoleWhy, g)
}

// keepStates removes a port's other states.
func (p *Problem) keepStates(port int, states StateSet, g grounds) {
	d := &p.Domains.Ports[port]
	if d.States&^states == 0 || !p.Held.Has(g.assumes) {
		return
	}
	d.States &= states
	p.isEmpty = p.isEmpty || d.States == 0
	p.support(&d.StateWhy, g)
}

// keepCosts removes a port's other external or internal costs.
func (p *Problem) keepCosts(port int, internal bool, costs CostRange, assumes assume.Set) {
	d := &p.Domains.Ports[port]
	if known := d.Costs.Of(internal); p.Held.Has(assumes) && known.narrow(costs) {
		d.CostAssumes |= p.needs | assumes
		p.narrowed, p.isEmpty = true, p.isEmpty || known.Min > known.Max
	}
}

func (r *CostRange) narrow(to CostRange) (narrowed bool) {
	former := *r
	r.Min, r.Max = max(r.Min, to.Min), min(r.Max, to.Max)
	return *r != former
}

// ruleOut removes one of the two hypotheses that are no port's role: MayBeRoot and MayHideRootPort.
func (p *Problem) ruleOut(hypothesis *bool, assumes assume.Set) {
	if *hypothesis && p.Held.Has(assumes) {
		*hypothesis, p.narrowed = false, true
		p.Domains.RootPortAssumes |= p.needs | assumes
	}
}

// setRoot gives the bridge its root, and its cost too if root has that. The first to give each stands.
func (p *Problem) setRoot(root RootDomain, g grounds) {
	known := &p.Domains.Root
	if !p.Held.Has(g.assumes) || known.HasCost || known.HasRoot && !root.HasCost {
		return
	}
	*known = root
	p.support(&known.Why, g)
}

// passed reports whether a moment has come. If not, the domains last only until then.
func (p *Problem) passed(moment journal.Time) bool {
	if p.Now >= moment {
		return true
	}
	p.Domains.Until = min(p.Domains.Until, moment)
	return false
}

// carries returns the assumptions under which a frame from another moment tells of this one, and whether they are held.
func (p *Problem) carries(k epoch.Continuity) (assumes assume.Set, ok bool) {
	unseen := assume.ConstantSettings | assume.Running | assume.NoLoss | p.Premises
	switch {
	case k.IsPresent:
		return 0, true
	case !p.IsSettled:
		return 0, false
	case k.InEpoch && p.Held.Has(unseen) && p.seesAllPorts():
		return unseen | p.AllPorts, true
	}
	return unseen | assume.ChangesSignalled, k.InCalm && p.Held.Has(unseen|assume.ChangesSignalled)
}

// seesAllPorts reports whether the view is taken to list all that any port of the bridge may hold.
func (p *Problem) seesAllPorts() bool {
	return p.Held.Has(p.AllPorts) && !p.HasPortOutOfSight()
}

// staysRootPort returns the assumption by which a port that has just shown as the root port has not given way to one out of sight.
func (p *Problem) staysRootPort() assume.Set {
	if p.seesAllPorts() {
		return p.AllPorts
	}
	return assume.ChangesSignalled
}

// announcement returns the root priority vector that the bridge has derived from what its ports now hold, or nil.
func (p *Problem) announcement() (*epoch.Announced, assume.Set) {
	if assumes, ok := p.carries(p.Announced.Continuity); ok && !p.mirrorsCIST() {
		return &p.Announced, assumes
	}
	return nil, 0
}
