// Package assume names what replay takes on trust, and records the grounds for each fact.
package assume

import (
	"iter"
	"math/bits"

	"bridgescope/replay/report"
)

// Set is some assumptions about one bridge. Each constant is a set of one.
type Set uint32

// The assumptions. The table below says what each means, and what refutes it.
const (
	MessageAge Set = 1 << iota
	NoHiddenPort
	ConstantSettings
	TopologyCosts
	PointToPoint
	NoFlooding
	PortByTraffic
	ChangesSignalled
	OneClock
	SettledAtStart
	ClassicSTP
	Running
	SilentLinkDown
	NoRootGuard
	NoLoss
	TopologyCurrent
	Conforms
	DefaultAgeing

	// All has every assumption.
	All = DefaultAgeing<<1 - 1
)

// ByStrength groups the assumptions, the weakest first. A contradiction is blamed on the first group that accounts for it.
var ByStrength = []Set{
	MessageAge | NoHiddenPort | ConstantSettings | TopologyCosts | PointToPoint | NoFlooding | ChangesSignalled | ClassicSTP,
	Running | SilentLinkDown | NoRootGuard,
	TopologyCurrent,
	NoLoss | OneClock | SettledAtStart | PortByTraffic,
	Conforms,
}

var descriptions = [...]report.Assumption{
	{Name: "message-age", Meaning: "Each bridge adds to the message age as the standard says."},
	{Name: "no-hidden-port", Meaning: "The bridge has no port towards another bridge but those that the capture shows."},
	{Name: "constant-settings", Meaning: "Nobody has changed the bridge's priority or port costs since they last showed."},
	{Name: "topology-costs", Meaning: "The port costs in the topology file are current."},
	{Name: "point-to-point", Meaning: "The link joins just the two known ports."},
	{Name: "no-flooding", Meaning: "Bridges do not flood frames to a station that they have just heard from."},
	{Name: "port-by-traffic", Meaning: "A port that sends no IEEE hellos is on the link where its PVST+ BPDUs are heard, or its bridge seems to relay TCNs or data frames."},
	{Name: "changes-signalled", Meaning: "A change of the active topology would have shown as a new TC flag or TCN. One that comes in the midst of another may not."},
	{Name: "one-clock", Meaning: "The clocks of the capture files are within 2 s of each other."},
	{Name: "settled-at-start", Meaning: "At a capture's first frame the tree had settled, and no port held stale information."},
	{Name: "classic-stp", Meaning: "A bridge that sends only Configuration BPDUs runs classic STP."},
	{Name: "bridge-running", Meaning: "A bridge that sends nothing is still running, and its port is up."},
	{Name: "silent-link-down", Meaning: "A link that carries no BPDUs is down. One that loses every frame looks the same."},
	{Name: "no-root-guard", Meaning: "No port has root guard or a restricted role, unless the topology file says so."},
	{Name: "no-loss", Meaning: "The capture has the link's BPDUs in both directions, and the ports receive them."},
	{Name: "topology-current", Meaning: "The topology file lists all the bridge's ports, as they are cabled and configured."},
	{Name: "conforms", Meaning: "The bridge follows the standard."},
	{Name: "default-ageing", Meaning: "The table ages entries after 300 s and has room for 65,536, unless the topology file says otherwise."},
}

// Has reports whether s has all of other.
func (s Set) Has(other Set) bool { return s&other == other }

// Each yields the assumptions of s one by one.
func (s Set) Each() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		for rest := s; rest != 0; rest &= rest - 1 {
			if !yield(rest & -rest) {
				return
			}
		}
	}
}

// description takes a set of one.
func (s Set) description() report.Assumption { return descriptions[bits.TrailingZeros32(uint32(s))] }

// Describe returns the assumptions as a report lists them.
func (s Set) Describe() (list []report.Assumption) {
	for one := range s.Each() {
		list = append(list, one.description())
	}
	return list
}

// Names returns the assumptions as a fact names them.
func (s Set) Names() (names []report.AssumptionName) {
	if s != 0 {
		names = make([]report.AssumptionName, 0, bits.OnesCount32(uint32(s)))
	}
	for one := range s.Each() {
		names = append(names, one.description().Name)
	}
	return names
}
