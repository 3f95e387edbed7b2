package epoch

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// A bridge may have ports that nobody captured. Its root port cannot move to one without a topology
// change, which reaches every link of the tree. So while a tree is calm, what was last seen still holds.

// changes has the times at which each tree showed a change, by the name that its BPDUs give it.
type changes struct {
	byTree map[stp.TreeID]*changeTimes
	// ofVLANs has those of every PVST+ tree together.
	ofVLANs changeTimes
}

// changeTimes are the last that the replay has passed, and those that are to come, in order.
type changeTimes []journal.Time

// Learn takes an observation, and reports whether it shows a change of its tree. now is the replay's time.
func (c *Cutter) Learn(o *evidence.Observation, now journal.Time) bool {
	switch run := o.Run; o.Kind {
	case evidence.TCNSent, evidence.TopologyChanged:
	case evidence.RunBegan:
		wasAlreadySent := run.IsFirst && o.At.Sub(run.Stream.Sender.Link.From) <= 2*tolerance.Hello(run.Times.Timers)
		if !run.IsDesignated() || wasAlreadySent {
			return false
		}
	default:
		return false
	}
	times := c.changes.byTree[o.Tree]
	if times == nil {
		times = new(changeTimes)
		c.changes.byTree[o.Tree] = times
	}
	times.add(o.At, now)
	if _, isOfVLAN := o.Tree.VLAN(); isOfVLAN {
		c.changes.ofVLANs.add(o.At, now)
	}
	return true
}

func (t *changeTimes) add(at, now journal.Time) {
	if len(*t) == 0 || at > (*t)[len(*t)-1] {
		*t = append(*t, at)
	} else if place, found := slices.BinarySearch(*t, at); !found {
		*t = slices.Insert(*t, place, at)
	}
	t.pass(now)
}

func (t *changeTimes) pass(now journal.Time) {
	for len(*t) > 1 && (*t)[1] <= now {
		*t = journal.DropFirst(*t)
	}
}

// narrow cuts a calm that includes now at the changes around it. t may be nil.
func (t *changeTimes) narrow(since, until *journal.Time, now journal.Time) {
	if t == nil {
		return
	}
	t.pass(now)
	for _, at := range (*t)[:min(len(*t), 2)] {
		if at <= now {
			*since = max(*since, at)
		} else {
			*until = min(*until, at)
		}
	}
}

// calm returns the last change of a tree, or Never, and the next, or how far it is known to have none.
func (c *Cutter) calm(tree *identity.Tree, now journal.Time) (since, until journal.Time) {
	since, until = never, c.log.Horizon
	c.changes.byTree[tree.ID].narrow(&since, &until, now)
	switch {
	case tree.ID != stp.CIST && c.network.DependsOnCIST(tree):
		c.changes.byTree[stp.CIST].narrow(&since, &until, now)
	case tree.ID == stp.CIST && c.network.HasAccessPorts():
		c.changes.ofVLANs.narrow(&since, &until, now)
	}
	return since, until
}

// restOnCalm ends the view with the tree's next change.
func (c *Cutter) restOnCalm() {
	if c.view.RestsOnCalm = true; c.view.CalmUntil < c.log.Horizon {
		c.passed(c.view.CalmUntil)
	}
}
