package replay_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// checkWarnings wants each warning or error to be true. The simulated bridges are correct, so few can be.
func (n trial) checkWarnings(t *testing.T, r *report.Report, v view) {
	for _, finding := range r.Findings {
		if finding.Severity != report.Info && sinceStart(finding.Last) <= n.end() && !n.bearsOut(finding, v) {
			n.fail(t, v, sinceStart(finding.First), "%s: %s", finding.Code, finding.Message)
		}
	}
}

func (n trial) bearsOut(finding report.Finding, v view) bool {
	from, until := sinceStart(finding.First)-v.slack(n).late, sinceStart(finding.Last)+n.lag()
	switch finding.Code {
	case "dead-root":
		return n.wasSo(from, until, hasStaleRoot)
	case "root-disagreement":
		return n.wasSo(from, until, hasTwoRoots)
	case "root-takeover":
		// A classic bridge reads a rapid one only once that has fallen back.
		return n.gotSuperiorRoot(from, until+stp.MigrateTime+n.hello)
	case "tc-storm":
		return n.countTopologyChanges(from, until) >= finding.Count
	case "root-flap":
		return n.mostReturnsTo(finding.Subjects[0], from, until) >= 4
	case "proposal-unanswered":
		return n.wasSo(until-n.lag()-3*time.Second, until-n.lag()-2*time.Second, func(all bridgeStates) bool { return all.isWaitingOn(finding.Subjects[0]) })
	case "loop":
		return n.looped
	case "topology-mismatch":
		// Frames from after a change are also used for the time before it.
		return slices.ContainsFunc(n.topology.Events, func(event network.Event) bool {
			change, is := event.Action.(network.Reconfigure)
			return is && change.Config.Address.String() == finding.Subjects[0] && event.At >= v.start-n.lag()
		})
	}
	return false
}

// wasSo reports whether the bridges were in some state at any moment of a time.
func (n trial) wasSo(from, until time.Duration, isSo func(bridgeStates) bool) bool {
	latest := bridgeStates{}
	for _, change := range n.history.Bridges {
		if at := sinceStart(change.Time); at > until {
			break
		} else if at > from && isSo(latest) {
			return true
		}
		latest.take(change)
	}
	return isSo(latest)
}

// hasStaleRoot reports whether a bridge names a root bridge that its root ports do not lead to.
func hasStaleRoot(all bridgeStates) bool {
	for key, bridge := range all {
		if bridge.Root == nil {
			continue
		}
		for range len(all) {
			if upstream, has := all.upstreamOf(key.tree, bridge); has {
				bridge = upstream
			}
		}
		if *bridge.ID != *all[key].Root || bridge.Root == nil {
			return true
		}
	}
	return false
}

// upstreamOf returns the designated bridge on the link of a bridge's root port.
func (all bridgeStates) upstreamOf(tree stp.TreeID, bridge report.Bridge) (report.Bridge, bool) {
	at := slices.IndexFunc(bridge.Ports, func(p report.Port) bool { return p.Role == stp.RoleRoot })
	for key, other := range all {
		isAbove := func(p report.Port) bool { return p.Link == bridge.Ports[at].Link && p.Role == stp.RoleDesignated }
		if at >= 0 && key.tree == tree && slices.ContainsFunc(other.Ports, isAbove) {
			return other, true
		}
	}
	return bridge, false
}

func hasTwoRoots(all bridgeStates) bool {
	roots := map[stp.TreeID]decode.BridgeID{}
	for key, bridge := range all {
		if bridge.Root == nil {
			continue
		}
		if root, has := roots[key.tree]; has && root != *bridge.Root {
			return true
		}
		roots[key.tree] = *bridge.Root
	}
	return false
}

// gotSuperiorRoot reports whether some bridge took a superior root bridge in a time.
func (n trial) gotSuperiorRoot(from, until time.Duration) bool {
	for _, states := range n.states {
		for i, state := range states[1:] {
			before, after := states[i].value.Root, state.value.Root
			if from <= state.from && state.from <= until && before != nil && after != nil && *after < *before {
				return true
			}
		}
	}
	return false
}

// countTopologyChanges returns at how many moments, a hello time apart, a port began or ceased to forward.
func (n trial) countTopologyChanges(from, until time.Duration) (changes uint64) {
	var moments []time.Duration
	for _, states := range n.states {
		for i, state := range states[1:] {
			if from <= state.from && state.from <= until && !slices.EqualFunc(states[i].value.Ports, state.value.Ports, forwardAlike) {
				moments = append(moments, state.from/stp.DefaultHello)
			}
		}
	}
	slices.Sort(moments)
	return uint64(len(slices.Compact(moments)))
}

func forwardAlike(a, b report.Port) bool {
	return (a.State == stp.StateForwarding) == (b.State == stp.StateForwarding)
}

// mostReturnsTo returns how often, at most, one bridge took a root bridge anew in a time.
func (n trial) mostReturnsTo(root string, from, until time.Duration) (most int) {
	follows := func(b report.Bridge) bool { return b.Root != nil && b.Root.Address().String() == root }
	for _, states := range n.states {
		returns := 0
		for i, state := range states[1:] {
			if from <= state.from && state.from <= until && !follows(states[i].value) && follows(state.value) {
				returns++
			}
		}
		most = max(most, returns)
	}
	return most
}

// isWaitingOn reports whether a link has a designated port that does not forward yet.
func (all bridgeStates) isWaitingOn(link string) bool {
	isWaiting := func(p report.Port) bool {
		return string(p.Link) == link && p.Role == stp.RoleDesignated && p.State != stp.StateForwarding
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(all)), func(b report.Bridge) bool { return slices.ContainsFunc(b.Ports, isWaiting) })
}
