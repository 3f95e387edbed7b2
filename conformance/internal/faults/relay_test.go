package faults

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference"
)

// lose is a hook that discards some data frames.
func lose(lost func(*passage) bool) func(*faulty, *passage) {
	return func(_ *faulty, p *passage) {
		if lost(p) {
			p.leaveBy()
		}
	}
}

// spill is a hook that floods some data frames, whatever the table and the VLANs say.
func spill(spilt func(*faulty, *passage) bool) func(*faulty, *passage) {
	return func(f *faulty, p *passage) {
		if spilt(f, p) {
			f.flood(p, func(decode.PortNumber) bool { return false })
		}
	}
}

// rewrite is a hook that changes each copy that leaves.
func rewrite(change func(p *passage, data []byte) []byte) func(*faulty, *passage) {
	return func(_ *faulty, p *passage) {
		for i := range p.out {
			p.out[i].Data = change(p, slices.Clone(p.out[i].Data))
		}
	}
}

// reserved returns how far the destination is past the Bridge Group Address.
func (p *passage) reserved() uint64 {
	return p.Destination().Uint64() - decode.BridgeGroupAddress().Uint64()
}

var relayFaults = []*fault{
	{
		name: "one port gets its own floods back", fails: []string{"relay/flood/broadcast"},
		relay: func(_ *faulty, p *passage) {
			if p.port == 3 && p.decision.Action == reference.Flooded {
				p.leaveBy(ports...)
			}
		},
	},
	{
		name: "frames from one port leave twice", fails: []string{"relay/flood/*"},
		relay: func(_ *faulty, p *passage) {
			if p.port == 2 {
				p.out = slices.Concat(p.out, p.out)
			}
		},
	},
	{
		name: "frames for unknown stations are dropped", fails: []string{"relay/flood/unknown-station"},
		relay: lose(func(p *passage) bool { return !p.Destination().IsGroup() && p.decision.Action == reference.Flooded }),
	},
	{
		name: "multicasts are dropped", fails: []string{"relay/flood/unregistered-group"},
		relay: lose(func(p *passage) bool { return p.Destination().IsGroup() && p.Destination()[0] != 0xff }),
	},
	{
		name: "only BPDUs end at the Bridge Group Address", fails: []string{"relay/reserved/bridge-group-address"},
		relay: spill(func(_ *faulty, p *passage) bool { return p.reserved() == 0 }),
	},
	{
		name: "frames for the LLDP address are flooded", fails: []string{"relay/reserved/the-other-fifteen", "vlan/tree/reserved-address-in-a-vlan"},
		relay: spill(func(_ *faulty, p *passage) bool { return p.reserved() == 0x0e }),
	},
	{
		name: "32 addresses are reserved", fails: []string{"relay/reserved/range-ends"},
		relay: lose(func(p *passage) bool { return p.reserved() < 32 }),
	},
	{
		name: "the least size is checked without the FCS", fails: []string{"relay/frame/shortest"},
		relay: lose(func(p *passage) bool { return len(p.Header) < 64 }),
	},
	{
		name: "the header counts against the MTU", fails: []string{"relay/frame/longest"},
		config: eachPort(func(p *reference.PortConfig) { p.MTU = 1500 - decode.HeaderLength }),
	},
	{
		name: "long frames lose their end", fails: []string{"relay/frame/longest"},
		relay: rewrite(func(_ *passage, data []byte) []byte { return data[:min(len(data), 1024)] }),
	},
	{
		name: "the lowest type is taken for a length", fails: []string{"relay/frame/any-ethertype"},
		relay: lose(func(p *passage) bool { return p.EtherType() == 0x0600 }),
	},
	{
		name: "LLC frames are dropped", fails: []string{"relay/frame/length-in-place-of-type"},
		relay: lose(func(p *passage) bool { return isLLC(p.Header) }),
	},
	{
		name: "BPDUs are trapped by their access point", fails: []string{"relay/frame/bpdu-header-to-a-station"},
		relay: lose(func(p *passage) bool {
			return isLLC(p.Header) && decode.SAP(p.Header[dsapOctet]) == decode.SAPSpanningTree
		}),
	},
	{
		name: "unicast frames leave in swapped pairs", fails: []string{"relay/frame/order-is-kept"},
		relay: func(f *faulty, p *passage) {
			switch {
			case p.Destination().IsGroup():
			case f.held == nil:
				f.held, p.out = slices.Clone(p.out), nil
			default:
				f.held, p.out = nil, slices.Concat(p.out, f.held)
			}
		},
	},
}
