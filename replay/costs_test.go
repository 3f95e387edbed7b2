package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/replay"
	"bridgescope/replay/report"
)

// costedPort names a port in a tree.
type costedPort struct {
	member
	link   report.LinkName
	number decode.PortNumber
}

// costsUntil returns the costs that a history gives each port up to a moment, in turn.
func costsUntil(history *report.History, moment time.Time) map[costedPort][]decode.Cost {
	costs := map[costedPort][]decode.Cost{}
	for _, change := range history.Bridges {
		if change.Time.After(moment) {
			break
		}
		key := member{change.Tree, change.Bridge.Address}
		for _, port := range change.Bridge.Ports {
			if port.ID == nil || port.Cost == nil {
				continue
			}
			name := costedPort{key, port.Link, port.ID.Number()}
			costs[name] = slices.Compact(append(costs[name], *port.Cost))
		}
	}
	return costs
}

// wrongPortCosts lists the costs stated at a moment that their ports have never had. A former one is no
// fault, since no frame tells of a new cost on a port that is not the root port.
func (n trial) wrongPortCosts(stated *report.History, moment time.Time) (faults []string) {
	truths := costsUntil(n.history, moment)
	for key, bridge := range statesAt(stated, moment) {
		for _, port := range bridge.Ports {
			if port.ID == nil || port.Cost == nil {
				continue
			}
			if had := truths[costedPort{key, port.Link, port.ID.Number()}]; len(had) > 0 && !slices.Contains(had, *port.Cost) {
				faults = append(faults, fmt.Sprintf("%s %s %s#%d has had the costs %v, not %d", key.tree, key.address, port.Link, port.ID.Number(), had, *port.Cost))
			}
		}
	}
	slices.Sort(faults)
	return faults
}

// bearsOutCost reports whether a port that a mismatch names has had a new cost, and the one that it states if it states any.
func (n trial) bearsOutCost(mismatch report.Finding) bool {
	truths := costsUntil(n.history, mismatch.Last)
	isStated := func(cost decode.Cost) bool {
		return strings.Contains(mismatch.Message, fmt.Sprintf(" has the cost %d,", cost)) || !strings.Contains(mismatch.Message, " has the cost ")
	}
	for port, had := range truths {
		if slices.Equal(mismatch.Subjects, []string{port.address.String(), string(port.link)}) && slices.ContainsFunc(had[1:], isStated) {
			return true
		}
	}
	return false
}

// Its hold count keeps the bridge from passing on worse news, so the claim that it then takes seems to have lost.
func TestAWordJustAfterNewsIsNoSignOfANewCost(t *testing.T) {
	n := trialOf(t, "field-vlans", 770102)
	r := run(t, replay.Options{Topology: n.topologyAt(0), History: true}, n.tape.source(t))
	if faults := n.wrongPortCosts(r.History, n.moments[len(n.moments)-1]); len(faults) > 0 {
		t.Error(faults)
	}
}
