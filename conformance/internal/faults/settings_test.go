package faults

import (
	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

func eachPort(change func(*reference.PortConfig)) func(*reference.Config) {
	return func(c *reference.Config) {
		for i := range c.Ports {
			change(&c.Ports[i])
		}
	}
}

var settingFaults = []*fault{
	{
		name: "the priority is not applied", fails: []string{"*stp/settings/bridge-priority"},
		config: func(c *reference.Config) { c.Priority = nil },
	},
	{
		name: "the timers are not applied", fails: []string{"*stp/settings/timers"},
		config: func(c *reference.Config) { c.Timers = stp.Timers{} },
	},
	{
		name: "the hold count is not applied", fails: []string{"rstp/settings/hold-count"},
		config: func(c *reference.Config) { c.HoldCount = 0 },
	},
	{
		name: "a port's cost is not applied", fails: []string{"*stp/settings/port-cost"},
		config: eachPort(func(p *reference.PortConfig) { p.Cost = 0 }),
	},
	{
		name: "a port's priority is not applied", fails: []string{"*stp/settings/port-priority"},
		config: eachPort(func(p *reference.PortConfig) { p.Priority = nil }),
	},
	{
		name: "every link is point-to-point", fails: []string{"rstp/settings/shared-link-ignores-agreement"},
		config: eachPort(func(p *reference.PortConfig) { p.Shared = nil }),
	},
	{
		name: "there are no edge ports", fails: []string{"rstp/edge/forwards-at-once", "rstp/edge/spared-by-sync", "rstp/edge/detected-by-silence"},
		config: eachPort(func(p *reference.PortConfig) { p.Edge, p.AutoEdge = nil, new(false) }),
	},
	{
		name: "auto-edge cannot be turned off", fails: []string{"rstp/edge/not-detected-when-off"},
		config: eachPort(func(p *reference.PortConfig) { p.AutoEdge = nil }),
	},
	{
		name: "an edge port stays one", fails: []string{"rstp/edge/lost-on-bpdu"},
		relay: leak(func(f *faulty, port decode.PortNumber) bool { return *f.Config().Ports[port-1].Edge }),
	},
	{
		name: "management calls every port forwarding", fails: []string{"*stp/settings/status-is-true"},
		status: func(status *reference.PortStatus) { status.State = stp.StateForwarding },
	},
}
