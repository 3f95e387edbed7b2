package faults

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
)

func always(*faulty, station) bool { return true }

// confuse is a hook that takes two stations for one if they agree in the bits of a mask.
func confuse(mask uint64) func(*faulty, *passage) {
	return func(f *faulty, p *passage) {
		for address, s := range f.stations {
			if address.Uint64()&mask == p.Destination().Uint64()&mask {
				p.keep(func(port decode.PortNumber) bool { return port == s.port })
			}
		}
	}
}

func (f *faulty) isStatic(address decode.MAC) bool {
	return slices.ContainsFunc(f.Config().Static, func(entry reference.StaticEntry) bool { return entry.Address == address })
}

var databaseFaults = []*fault{
	{name: "nothing is learned", fails: []string{"fdb/learn/source-address", "fdb/filter/same-port"}, relay: forget(always)},
	{
		name: "one port learns nothing", fails: []string{"fdb/learn/source-address"},
		relay: forget(func(_ *faulty, s station) bool { return s.port == 3 }),
	},
	{
		name: "forwarded frames teach nothing", fails: []string{"fdb/learn/from-unicast"},
		relay: forget(func(_ *faulty, s station) bool { return s.action == reference.Forwarded }),
	},
	{
		name: "filtered frames teach nothing", fails: []string{"fdb/learn/from-filtered-frame"},
		relay: forget(func(_ *faulty, s station) bool { return s.action == reference.Filtered }),
	},
	{
		name: "a frame goes back to a station on its own port", fails: []string{"fdb/filter/same-port"},
		relay: func(_ *faulty, p *passage) {
			if p.decision.Action == reference.Filtered {
				p.leaveBy(p.port)
			}
		},
	},
	{
		name: "destinations are learned too", fails: []string{"fdb/learn/not-the-destination"},
		relay: func(f *faulty, p *passage) {
			remember(always)(f, p)
			if !p.Destination().IsGroup() {
				f.stations[p.Destination()] = station{port: p.port}
			}
		},
	},
	{name: "group addresses are learned", fails: []string{"fdb/learn/not-a-group-address"}, relay: remember(always)},
	{
		name: "a station never moves", fails: []string{"fdb/learn/station-moves"},
		relay: func(f *faulty, p *passage) {
			if p.decision.Action == reference.Forwarded {
				p.leaveBy(f.stations[p.Destination()].firstPort)
			}
		},
	},
	{name: "the table's key is the low 32 bits", fails: []string{"fdb/learn/whole-address-counts"}, relay: confuse(1<<32 - 1)},
	{name: "the table's key lacks the last bit", fails: []string{"fdb/learn/whole-address-counts"}, relay: confuse(1<<48 - 2)},
	{
		name: "the table holds 256 stations", fails: []string{"fdb/learn/many-stations"},
		config: func(c *reference.Config) { c.Capacity = 256 },
	},
	{
		name: "stations last five seconds", fails: []string{"fdb/ageing/lasts-the-least-time", "fdb/ageing/follows-the-setting"},
		relay: forget(func(f *faulty, s station) bool { return f.age(s) > 5*time.Second }),
	},
	{
		name: "the state of a known station's port is not checked", fails: []string{"fdb/filter/station-behind-blocked-port"},
		relay: func(f *faulty, p *passage) {
			if s, seen := f.stations[p.Destination()]; seen && s.port != p.port {
				p.leaveBy(s.port)
			}
		},
	},
	{
		name: "the ageing time is not applied", fails: []string{"fdb/ageing/follows-the-setting"},
		config: func(c *reference.Config) { c.Ageing = 0 },
	},
	{
		name: "a station ages from its first frame", fails: []string{"fdb/ageing/renewed-by-source"},
		relay: forget(func(f *faulty, s station) bool { return f.now-s.firstSeen > f.Config().Ageing }),
	},
	{
		name: "a frame for a station renews it", fails: []string{"fdb/ageing/not-renewed-by-destination"},
		relay: func(f *faulty, p *passage) {
			if s, seen := f.stations[p.Destination()]; seen && f.age(s) < f.Config().Ageing {
				s.seen = f.now
				f.stations[p.Destination()] = s
				remember(always)(f, p)
			}
		},
	},
	{
		name: "static entries are not applied", fails: []string{"fdb/static/decides-the-port"},
		config: func(c *reference.Config) { c.Static = nil },
	},
	{
		name: "learning moves a static entry", fails: []string{"fdb/static/not-moved-by-learning"},
		relay: func(f *faulty, p *passage) {
			if s, seen := f.stations[p.Destination()]; seen && f.isStatic(p.Destination()) {
				p.leaveBy(s.port)
			}
		},
	},
	{
		name: "static entries age", fails: []string{"fdb/static/never-ages"},
		relay: spill(func(f *faulty, p *passage) bool {
			if f.isStatic(p.Destination()) && f.since(triggered, anyPort) == never {
				f.mark(triggered, anyPort)
			}
			return f.isStatic(p.Destination()) && f.since(triggered, anyPort) > f.Config().Ageing
		}),
	},
}
