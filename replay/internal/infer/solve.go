// Package infer works out what may be true of a bridge from a view of it. It keeps no state and reads no clock.
//
// Every port starts with every role, state and cost possible. A [Rule] only removes possibilities, and names the
// assumptions that it needs. The rules run until none removes more, so their order does not matter. A fact is known
// when one value is left. If none is, an assumption is false: [Solver.Solve] finds which, and does without it.
// Elections, roles and timers are those of package stp.
package infer

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/journal"
)

// Rule is one step of inference.
type Rule struct {
	assume.Basis
	// Clause is where the standard says so, if it does.
	Clause string
	// Assumes is what the rule always needs. It may name more as it narrows a domain.
	Assumes assume.Set
	// IfSettled keeps the rule out of an epoch that has not settled.
	IfSettled bool
	Apply     func(*Problem)
}

// Rules returns them all, those that need the least first: the first to settle a fact is named for it.
func Rules() []*Rule {
	return []*Rule{
		ownBPDU, announcedVector, followsCIST, lastBPDU, silentLink, bpduFilter, rootBridge, linkUp, needsInformation, superiorBPDU, portCosts,
		tcnSent, dataBothWays, election, messageAge, allPorts, onlyRootPort, notRootPort, noRival, impliedCost, rootVector,
		stateOfRole, rapidRootPort, edgePort, forwardDelay, noTopologyChange, dataForwarded,
	}
}

// Input is a view, and for each of its ports what earlier views have shown.
type Input struct {
	*epoch.View
	Past []*Past
	// CIST is the solution for the CIST, if this tree depends on it. Its Ports are in the order of this view's, and may be nil.
	CIST     *RootDomain
	CISTPort []*PortDomain
	// CISTSince is when the bridge last changed or synced in the CIST.
	CISTSince journal.Time
}

// Problem is an input that is being solved under some assumptions.
type Problem struct {
	*Input
	Domains Domains
	Held    assume.Set

	rule       *Rule
	needs      assume.Set // what the rule in hand always needs in this view
	narrowed   bool
	isEmpty    bool
	candidates []stp.Candidate
	rivalPorts []int // the port of each candidate
}

// Solver solves one input after another. The zero value is ready.
type Solver struct {
	// Rules replaces the package's own, if it is set before the first call.
	Rules []*Rule
	// Check, if set, is called after each rule.
	Check func(*Rule, *Problem)
	// unsettled are the rules for an epoch that has not settled.
	unsettled []*Rule
	problem   Problem
}

// Solve returns what may be true, which is good until the next call. refuted are the held assumptions that it has had to do without.
func (s *Solver) Solve(in *Input, held assume.Set) (domains *Domains, refuted assume.Set) {
	if s.Try(in, held) {
		return &s.problem.Domains, 0
	}
	refuted = s.blame(in, held)
	if !s.Try(in, held&^refuted) {
		// The frames contradict one another, so only they are left.
		s.problem.reset(in, 0)
		s.problem.apply(ownBPDU)
		s.problem.apply(announcedVector)
	}
	return &s.problem.Domains, refuted
}

// blame returns the weakest assumptions that account for a contradiction. Where any of several
// does, nothing says which is false, so it returns them all.
func (s *Solver) blame(in *Input, held assume.Set) assume.Set {
	var weaker assume.Set
	for _, group := range assume.ByStrength {
		if group &= held; !s.Try(in, held&^(weaker|group)) {
			weaker |= group
			continue
		}
		var culprits assume.Set
		for one := range group.Each() {
			if s.Try(in, held&^one) || weaker != 0 && s.Try(in, held&^(weaker|one)) {
				culprits |= one
			}
		}
		if culprits != 0 && s.Try(in, held&^culprits) {
			return culprits
		}
		if culprits != 0 {
			group = culprits
		}
		return s.trim(in, held, weaker|group)
	}
	return held
}

// trim takes assumptions that together account for a contradiction, and keeps out those that play no part, the strongest first.
func (s *Solver) trim(in *Input, held, dropped assume.Set) assume.Set {
	for _, one := range slices.Backward(slices.Collect(dropped.Each())) {
		if one != assume.NoHiddenPort && s.Try(in, held&^(dropped&^one)) {
			dropped &^= one
		}
	}
	return dropped
}

// Try solves under some assumptions, and reports whether anything is left that may be true.
func (s *Solver) Try(in *Input, held assume.Set) bool {
	rules, p := s.rulesFor(in), &s.problem
	p.reset(in, held)
	// It ends when every rule has had its turn since the last that narrowed a domain.
	for next, idle := 0, 0; idle < len(rules) && !p.isEmpty; idle++ {
		rule := rules[next]
		if p.apply(rule); s.Check != nil {
			s.Check(rule, p)
		}
		if p.narrowed {
			p.narrowed, idle = false, -1
		}
		if next++; next == len(rules) {
			next = 0
		}
	}
	return !p.isEmpty
}

func (s *Solver) rulesFor(in *Input) []*Rule {
	if s.Rules == nil {
		s.Rules = Rules()
	}
	if in.IsSettled {
		return s.Rules
	}
	if s.unsettled == nil {
		s.unsettled = slices.DeleteFunc(slices.Clone(s.Rules), func(rule *Rule) bool { return rule.IfSettled })
	}
	return s.unsettled
}

// Domains returns those of the last Try.
func (s *Solver) Domains() *Domains { return &s.problem.Domains }

func (p *Problem) reset(in *Input, held assume.Set) {
	ports := slices.Grow(p.Domains.Ports[:0], len(in.Ports))[:len(in.Ports)]
	roles := AnyRole
	if _, isInstance := in.Tree.Instance(); !isInstance {
		roles &^= Master
	}
	clear(ports)
	for i := range ports {
		d := &ports[i]
		d.Roles, d.States, d.Costs, d.Shown = roles, AnyState, Costs{AnyCost(), AnyCost()}, Costs{AnyCost(), AnyCost()}
	}
	p.Input, p.Held, p.narrowed, p.isEmpty = in, held, false, false
	p.Domains = Domains{MayBeRoot: true, MayHideRootPort: true, Until: journal.Forever}
	p.Domains.Ports = ports
}

func (p *Problem) apply(rule *Rule) {
	if p.rule, p.needs = rule, rule.Assumes; p.needs.Has(assume.NoLoss) {
		p.needs |= p.Premises
	}
	if p.Held.Has(p.needs) {
		rule.Apply(p)
	}
}
