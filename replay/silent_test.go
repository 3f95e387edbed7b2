package replay_test

import (
	"slices"
	"strings"
	"time"

	"bridgescope/internal/simulate"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// muteSilentLinks spells a true history as reports do: a port is disabled while its link loses every frame.
func muteSilentLinks(history *report.History, events []network.Event) {
	for i, event := range events {
		set, is := event.Action.(network.SetLink)
		if !is || set.State != network.LinkSilent {
			continue
		}
		from, until := simulate.Start().Add(event.At), simulate.Start().Add(24*time.Hour)
		if end := slices.IndexFunc(events[i+1:], func(e network.Event) bool { return e.Action == network.SetLink{Link: set.Link} }); end >= 0 {
			until = simulate.Start().Add(events[i+1+end].At)
		}
		restate(history, from)
		restate(history, until)
		for j := range history.Bridges {
			if change := &history.Bridges[j]; !change.Time.Before(from) && change.Time.Before(until) {
				change.Bridge.Ports = disabledOn(report.LinkName(set.Link), change.Bridge.Ports)
			}
		}
	}
}

// restate gives every bridge an entry at a moment.
func restate(history *report.History, at time.Time) {
	var again []report.BridgeChange
	end := 0
	for ; end < len(history.Bridges) && !history.Bridges[end].Time.After(at); end++ {
		change := history.Bridges[end]
		change.Time = at
		again = append(slices.DeleteFunc(again, func(c report.BridgeChange) bool {
			return c.Tree == change.Tree && c.Bridge.Address == change.Bridge.Address
		}), change)
	}
	history.Bridges = slices.Insert(history.Bridges, end, again...)
}

func disabledOn(link report.LinkName, ports []report.Port) []report.Port {
	ports = slices.Clone(ports)
	for i := range ports {
		if ports[i].Link == link {
			ports[i].Role, ports[i].State = stp.RoleDisabled, stp.StateDisabled
		}
	}
	return ports
}

// isEntryOnMutedLink reports whether a true fact is an entry on a link that has been silent. The same capture
// fits a link that was down, whose entries are gone.
func (n trial) isEntryOnMutedLink(key string, checkpoint int) bool {
	return strings.HasPrefix(key, "cam ") && slices.ContainsFunc(n.topology.Events, func(event network.Event) bool {
		muted := network.SetLink{Link: n.truths[checkpoint][key], State: network.LinkSilent}
		return event.Action == muted && simulate.Start().Add(event.At).Before(n.moments[checkpoint])
	})
}
