package replay_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/infer"
	"bridgescope/replay/report"
)

// ruleCheck solves each input of a replay again, under just the assumptions that are true. No rule may then
// remove the truth, for as long as the solution lasts, and the order of the rules may not matter.
type ruleCheck struct {
	*testing.T
	trial
	view             view
	solver, shuffled infer.Solver
	// claims are those of each bridge's last solution, and current those of the one in hand.
	claims   map[member]*claims
	current  *claims
	before   infer.Domains
	lastRule *infer.Rule
	inputs   int
}

// shuffleEvery is how many inputs there are to one that is also solved in another order.
const shuffleEvery = 4

// claims are what the rules have said of a bridge, in the order in which they did.
type claims struct {
	from, until time.Duration
	// heardAt is the time of its last BPDU.
	heardAt time.Duration
	all     []claim
	ports   []*identity.Port
}

type claim struct {
	rule *infer.Rule
	// port is an index in the claims' ports. It is -1 for a claim about the root.
	port       int
	domain     infer.PortDomain
	root       infer.RootDomain
	isObserved bool
}

func (n trial) newRuleCheck(t *testing.T, v view, random *rand.Rand) *ruleCheck {
	c := &ruleCheck{T: t, trial: n, view: v, claims: map[member]*claims{}}
	c.solver.Check, c.shuffled.Rules = c.noteClaims, infer.Rules()
	rules := c.shuffled.Rules
	random.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
	return c
}

func (c *ruleCheck) inspect(b *identity.TreeBridge, in *infer.Input) {
	key, now := member{b.Tree.ID, b.Bridge.Address}, sinceStart(in.Now.UTC())
	// Each solution's claims take over the room of the last.
	var room []claim
	if last := c.claims[key]; last != nil {
		room = last.all[:0]
	}
	c.judge(key, now)
	trust := c.view.trust[key.address]
	holding := trust.at(now) & in.Granted
	if holding.Has(assume.NoHiddenPort) && !trust.isComplete(b) {
		holding &^= assume.NoHiddenPort
		trust.lost = append(trust.lost, period[assume.Set]{from: now - c.lag(), value: assume.NoHiddenPort})
	}
	if !trust.hasLinksOf(b) {
		if c.trueOfAll(c.view, now).Has(assume.NoHiddenPort | assume.PointToPoint) {
			c.fail(c.T, c.view, now, "%v is put on a link that it is not on, though no link is shared or out of sight", key)
		}
		trust.atFirst &^= assume.PortByTraffic
		return
	}
	c.current, c.before = &claims{all: room, from: now, heardAt: sinceStart(b.Bridge.LastHeard.UTC())}, infer.Domains{Ports: c.before.Ports[:0]}
	for _, p := range b.Ports {
		c.current.ports = append(c.current.ports, p.Port)
	}
	isSolved := c.solver.Try(in, holding)
	if c.inputs++; c.inputs%shuffleEvery == 0 && !c.isSameShuffled(in, holding, isSolved) {
		c.fail(c.T, c.view, now, "the order of the rules matters for %v", key)
	}
	if isSolved {
		c.current.until = sinceStart(min(in.Until, c.solver.Domains().Until, in.Now.Add(time.Hour)).UTC())
		c.claims[key] = c.current
	} else if in.IsConfirmed {
		// Only in a settled epoch does a contradiction refute an assumption.
		c.fail(c.T, c.view, now, "the rules leave nothing possible for %v, after %s", key, c.lastRule.Name)
	}
}

func (c *ruleCheck) isSameShuffled(in *infer.Input, holding assume.Set, isSolved bool) bool {
	if isAlsoSolved := c.shuffled.Try(in, holding); !isSolved || !isAlsoSolved {
		return isSolved == isAlsoSolved
	}
	a, b := c.solver.Domains(), c.shuffled.Domains()
	return a.Root.HasRoot == b.Root.HasRoot && a.Root.HasCost == b.Root.HasCost && slices.EqualFunc(a.Ports, b.Ports, isSameDomain)
}

func isSameDomain(a, b infer.PortDomain) bool {
	return a.Roles == b.Roles && a.States == b.States && a.Costs == b.Costs
}

// noteClaims takes the domains after each rule.
func (c *ruleCheck) noteClaims(rule *infer.Rule, p *infer.Problem) {
	now := &p.Domains
	c.lastRule = rule
	for i := range now.Ports {
		if i == len(c.before.Ports) {
			c.before.Ports = append(c.before.Ports, infer.PortDomain{})
		}
		if d, was := &now.Ports[i], &c.before.Ports[i]; d.Roles != was.Roles || d.States != was.States || d.Costs != was.Costs {
			made := claim{rule: rule, port: i, domain: *d, isObserved: d.RoleWhy.Observed}
			c.before.Ports[i], c.current.all = *d, append(c.current.all, made)
		}
	}
	if now.Root.HasRoot != c.before.Root.HasRoot || now.Root.HasCost != c.before.Root.HasCost {
		c.before.Root, c.current.all = now.Root, append(c.current.all, claim{rule: rule, port: -1, root: now.Root, isObserved: now.Root.Why.Observed})
	}
}

// finish judges the last solutions.
func (c *ruleCheck) finish(end time.Duration) {
	for key := range c.claims {
		c.judge(key, end)
	}
}

// judge holds a bridge's last solution to the truth until a moment, and names the first rule that was wrong.
func (c *ruleCheck) judge(key member, now time.Duration) {
	made := c.claims[key]
	if delete(c.claims, key); made == nil {
		return
	}
	states, trust, allowed, until := c.states[key], c.view.trust[key.address], c.view.slack(c.trial), min(now, made.until, c.end())
	for _, one := range made.all {
		fits := func(b report.Bridge) bool { return one.fits(key.tree, made.ports, b) }
		// The truth has only the last root priority vector of an instant, and a BPDU may come of an earlier one.
		from := made.from
		if one.isObserved || one.port < 0 {
			from = max(from, made.heardAt+allowed.late)
		}
		untrue := untrueParts(from, until, states, allowed, fits)
		// An assumption may fail while the solution lasts.
		if len(untrue) > 0 && trust.at(untrue[0].from) == trust.at(made.from) {
			c.fail(c.T, c.view, untrue[0].from, "the rule %s, at %v, is wrong until %v about %v: %s", one.rule.Name, made.from, untrue[0].until, key, one.describe(made.ports))
			return
		}
	}
}

func (c *claim) fits(tree stp.TreeID, ports []*identity.Port, truth report.Bridge) bool {
	if c.port < 0 {
		root, cost := c.root.Vector.RootAndCost(tree)
		return truth.Root != nil && *truth.Root == root && (!c.root.HasCost || *truth.RootPathCost == cost)
	}
	known, d := ports[c.port], &c.domain
	_, isInstance := tree.Instance()
	return slices.ContainsFunc(truth.Ports, func(p report.Port) bool {
		isIt := p.Link == known.Link.Name && (known.Number == 0 || p.ID.Number() == known.Number)
		return isIt && d.Roles.Has(p.Role) && d.States.Has(p.State) && (p.Cost == nil || d.Costs.Of(isInstance).Has(*p.Cost))
	})
}

func (c *claim) describe(ports []*identity.Port) string {
	if c.port < 0 {
		return fmt.Sprintf("its root priority vector is %+v", c.root.Vector)
	}
	var roles []stp.Role
	for role := stp.RoleDisabled; role <= stp.RoleMaster; role++ {
		if c.domain.Roles.Has(role) {
			roles = append(roles, role)
		}
	}
	states := slices.DeleteFunc([]stp.State{stp.StateDisabled, stp.StateDiscarding, stp.StateLearning, stp.StateForwarding},
		func(state stp.State) bool { return !c.domain.States.Has(state) })
	return fmt.Sprintf("port %d on %s may be %v and %v, with the costs %v", ports[c.port].Number, ports[c.port].Link.Name, roles, states, c.domain.Costs)
}
