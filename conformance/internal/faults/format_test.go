package faults

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
)

var formatFaults = []*fault{
	{
		name: "one port sends no BPDUs", fails: []string{"*stp/start/every-port-sends"},
		say: drop(func(_ *faulty, m *message) bool { return m.port == 3 }),
	},
	{
		name: "a root claims a cost", fails: []string{"*stp/start/claims-root-when-alone"},
		say: func(f *faulty, m *message) {
			if f.isRoot() {
				m.RootPathCost = 1
			}
		},
	},
	{
		name: "its own max age is a minute", fails: []string{"*stp/format/own-timers-in-range"},
		config: func(c *reference.Config) { c.UncheckedTimers, c.Timers.MaxAge = true, time.Minute },
	},
	{name: "a second lasts 1.28 s", fails: []string{"*stp/timers/root-sends-every-hello"}, slowness: 28},
	{name: "a second lasts 0.8 s", fails: []string{"*stp/timers/root-sends-every-hello"}, slowness: -20},
	{
		name: "BPDUs never reach the protocol", fails: []string{"*stp/election/better-root-adopted"},
		hear: drop(func(*faulty, *message) bool { return true }),
	},
	{
		name: "BPDUs go to the provider bridges' address", fails: []string{"*stp/format/addresses"},
		say: func(_ *faulty, m *message) { m.frame.Destination[5] = 0x08 },
	},
	{
		name: "BPDUs come from a group address", fails: []string{"*stp/format/addresses"},
		say: func(_ *faulty, m *message) { m.frame.Source[0] |= 1 },
	},
	{
		name: "the LLC poll bit is set", fails: []string{"*stp/format/llc-header"},
		say: func(_ *faulty, m *message) { m.frame.LLC.Control |= 0x10 },
	},
	{
		name: "version and type disagree", fails: []string{"*stp/format/version-and-type"},
		say: func(_ *faulty, m *message) { m.Version ^= decode.VersionRSTP },
	},
	{
		name: "stray octets follow the BPDU", fails: []string{"*stp/format/length", "stp/format/tcn"},
		say: func(_ *faulty, m *message) {
			m.Rest = []byte{0xde, 0xad}
			m.resize()
		},
	},
	{
		name: "every BPDU has 36 octets", fails: []string{"rstp/format/classic-bpdu-length"},
		say: func(_ *faulty, m *message) { m.Length, m.frame.EtherType = decode.RSTLength, 0 },
	},
	{
		name: "Version 1 Length is not 0", fails: []string{"rstp/format/version1-length"},
		say: func(_ *faulty, m *message) { m.Version1Length = 0x5a },
	},
	{
		name: "the root's flags are copied", fails: []string{"stp/format/unused-flags-clear", "rstp/format/designated-flags"},
		say: func(f *faulty, m *message) {
			if f.passesOn(m) {
				m.Flags |= f.fromRoot().Flags
			}
		},
	},
	{
		name: "the port identifier heard is passed on", fails: []string{"*stp/format/names-itself-as-sender"},
		say: func(f *faulty, m *message) {
			if f.passesOn(m) {
				m.Port = f.fromRoot().Port
			}
		},
	},
	{
		name: "every port has the same identifier", fails: []string{"*stp/format/port-identifiers-differ"},
		say: func(_ *faulty, m *message) { m.Port = 0x8001 },
	},
	{
		name: "BPDUs are flooded", fails: []string{"*stp/bpdu/never-relayed"},
		hear: func(f *faulty, m *message) { f.send(m.port%3+1, *m) },
	},
	{
		name: "BPDUs are reflected", fails: []string{"*stp/bpdu/never-relayed"},
		hear: func(f *faulty, m *message) { f.send(m.port, *m) },
	},
	{
		name: "two daemons speak on one port", fails: []string{"rstp/format/version-and-type"},
		tick: func(f *faulty) {
			if m, ok := f.said[2]; ok && f.now/time.Second%2 == 0 {
				m.makeClassic()
				f.send(2, m)
			}
		},
	},
}

func (m *message) makeClassic() {
	m.Version, m.Type = 0, decode.TypeConfig
	m.Flags &= decode.FlagTopologyChange
	m.resize()
}

func (m *message) makeRapid() {
	m.Version, m.Type, m.Flags = decode.VersionRSTP, decode.TypeRST, m.Flags.WithRole(decode.RoleDesignated)
	m.resize()
}
