package replay_test

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/report"
)

// trust says which assumptions are true of a simulated bridge.
type trust struct {
	atFirst assume.Set
	// lost are those that fail, and when. One that has failed stays false, since what was concluded then is carried on.
	lost []period[assume.Set]
	// trunks counts its ports on each link that has another port.
	trunks map[report.LinkName]int
	links  map[decode.PortNumber]string
}

// settling is how long stale information may last in classic STP, as it passes from bridge to bridge.
const settling = time.Minute

func (n trial) trustIn(bridge network.Bridge, v view) *trust {
	all := &trust{atFirst: assume.All, trunks: map[report.LinkName]int{}, links: bridge.Links}
	if bridge.Config.WithDefaults().Protocol.Rapid() {
		all.atFirst &^= assume.ClassicSTP
	}
	for _, link := range bridge.Links {
		ports := n.portsOn(link)
		if ports > 2 {
			all.atFirst &^= assume.PointToPoint
		}
		if ports > 1 {
			all.trunks[report.LinkName(link)]++
		}
		// Whether a port on a captured link has been found is for isComplete to say.
		if ports > 1 && !v.topology && (v.apart || !slices.Contains(v.tape.links, link)) {
			all.atFirst &^= assume.NoHiddenPort
		}
	}
	if v.start > 0 && v.start < settling {
		all.atFirst &^= assume.SettledAtStart
	}
	for _, event := range n.topology.Events {
		all.take(event, bridge.Name, v.start, n.lag())
	}
	for key, states := range n.states {
		if key.address != bridge.Config.Address || key.tree == stp.CIST && len(bridge.Config.VLANTrees) > 0 {
			continue
		}
		if at, is := firstHiddenMove(states, v, n.lag()); is {
			all.lost = append(all.lost, period[assume.Set]{from: at - n.lag(), value: assume.ChangesSignalled})
		}
	}
	return all
}

// take notes what an event does to the assumptions about a bridge, in a capture that begins at start.
func (t *trust) take(event network.Event, bridge string, start, lag time.Duration) {
	if _, sends := event.Action.(network.Send); !sends && start > 0 && event.At > start-settling && event.At <= start+latestStart+lag {
		t.atFirst &^= assume.SettledAtStart
	}
	lose := func(set assume.Set) {
		t.lost = append(t.lost, period[assume.Set]{from: event.At - lag, value: set})
	}
	switch action := event.Action.(type) {
	case network.Reconfigure:
		// Frames from after a change are also used for the time before it.
		if action.Bridge == bridge && event.At >= start-lag {
			t.atFirst &^= assume.ConstantSettings | assume.TopologyCosts
		}
	case network.Power:
		if action.Bridge == bridge {
			lose(assume.Running)
		}
	case network.SetLink:
		if action.State == network.LinkSilent && t.trunks[report.LinkName(action.Link)] > 0 {
			lose(assume.NoLoss | assume.SilentLinkDown)
		}
	}
}

// firstHiddenMove returns when a root port first moves, or stops forwarding, out of sight with no new topology change to show it: while
// another goes on, or because a port that does not forward yet ignores its TCN.
func firstHiddenMove(states []period[report.Bridge], v view, lag time.Duration) (time.Duration, bool) {
	var former report.LinkName
	movedAt, wasForwarding := -settling, false
	for _, state := range states {
		at := slices.IndexFunc(state.value.Ports, func(p report.Port) bool { return p.Role == stp.RoleRoot })
		if at < 0 {
			continue
		}
		root := state.value.Ports[at]
		hasStopped := wasForwarding && root.State != stp.StateForwarding
		if wasForwarding = root.State == stp.StateForwarding; root.Link == former && !hasStopped {
			continue
		}
		former = root.Link
		isHidden := state.from >= v.start && (v.apart || !slices.Contains(v.tape.links, string(former)))
		isSignalled := func() bool {
			return v.tape.signalsChange(state.from, state.from+lag) && !v.tape.signalsChange(state.from-lag, state.from-time.Nanosecond)
		}
		if isHidden && (state.from-movedAt < settling || state.from > 0 && !isSignalled()) {
			return state.from, true
		}
		movedAt = state.from
	}
	return 0, false
}

// signalsChange reports whether the tape has a TCN or a TC flag in a time.
func (p tape) signalsChange(from, until time.Duration) bool {
	return slices.ContainsFunc(p.frames, func(f frame) bool {
		if at := sinceStart(f.at); at < from || at > until {
			return false
		}
		var read decode.Frame
		read.Decode(f.data)
		isFlagged := func(record decode.MSTI) bool { return record.Flags.Has(decode.FlagTopologyChange) }
		return read.HasBPDU && (read.BPDU.Type == decode.TypeTCN || read.BPDU.Flags.Has(decode.FlagTopologyChange) || slices.ContainsFunc(read.BPDU.MSTIs, isFlagged))
	})
}

func (t *trust) at(moment time.Duration) assume.Set {
	holding := t.atFirst
	for _, lost := range t.lost {
		if lost.from <= moment {
			holding &^= lost.value
		}
	}
	return holding
}

// isComplete reports whether a replay knows of each port by which the bridge is cabled to a bridge.
func (t *trust) isComplete(b *identity.TreeBridge) bool {
	for link, ports := range t.trunks {
		for _, p := range b.Ports {
			if p.Port.Link.Name == link {
				ports--
			}
		}
		if ports > 0 {
			return false
		}
	}
	return true
}

// hasLinksOf reports whether each port that a replay has found by traffic alone is real.
func (t *trust) hasLinksOf(b *identity.TreeBridge) bool {
	return !slices.ContainsFunc(b.Ports, func(p *identity.TreePort) bool {
		if number := p.Port.Number; number != 0 {
			return p.Port.IsFoundByTraffic() && report.LinkName(t.links[number]) != p.Port.Link.Name
		}
		return t.trunks[p.Port.Link.Name] == 0
	})
}

// trueOfAll returns the assumptions that are true of every bridge.
func (n trial) trueOfAll(v view, at time.Duration) assume.Set {
	holding := assume.All
	for _, bridge := range n.topology.Bridges {
		holding &= v.trust[bridge.Config.Address].at(at)
	}
	return holding
}

func (n trial) portsOn(link string) (ports int) {
	for _, bridge := range n.topology.Bridges {
		for _, name := range bridge.Links {
			if name == link {
				ports++
			}
		}
	}
	return ports
}

func isWithin(names []report.AssumptionName, set assume.Set) bool {
	all := set.Names()
	return !slices.ContainsFunc(names, func(name report.AssumptionName) bool { return !slices.Contains(all, name) })
}
