package faults

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

// waits reports whether a port is in the first of its two steps to forwarding.
func (f *faulty) waits(port decode.PortNumber) bool {
	role := f.role(port)
	return (role == stp.RoleRoot || role == stp.RoleDesignated) && !f.state(port).Learns()
}

var stateFaults = []*fault{
	{
		name: "one port relays nothing that it receives", fails: []string{"*stp/state/all-ports-come-to-forward"},
		relay: func(_ *faulty, p *passage) { p.keep(func(decode.PortNumber) bool { return p.port != 2 }) },
	},
	{
		name:  "a new root port always waits",
		fails: []string{"stp/state/root-port-moves-without-a-break", "rstp/failover/alternate-forwards-at-once", "rstp/failover/on-link-loss"},
		relay: shut(func(f *faulty, port decode.PortNumber) bool {
			return f.role(port) == stp.RoleRoot && f.since(roleChanged, port) < 4*time.Second
		}),
	},
	{
		name: "a blocked port relays", fails: []string{"stp/state/blocking-relays-nothing", "rstp/role/alternate-relays-nothing"},
		relay: leak(func(f *faulty, port decode.PortNumber) bool { return f.role(port) == stp.RoleAlternate }),
	},
	{
		name: "a blocked port relays what it receives", fails: []string{"stp/state/blocking-relays-nothing", "rstp/role/alternate-relays-nothing"},
		relay: func(f *faulty, p *passage) {
			if f.role(p.port) == stp.RoleAlternate {
				f.flood(p, func(port decode.PortNumber) bool { return port == p.port })
			}
		},
	},
	{
		name: "a blocked port learns", fails: []string{"stp/state/blocking-learns-nothing", "rstp/role/alternate-learns-nothing"},
		relay: remember(func(f *faulty, s station) bool { return f.role(s.port) == stp.RoleAlternate && !s.state.Learns() }),
	},
	{
		name: "a port learns in its first step", fails: []string{"stp/state/listening-learns-nothing", "rstp/state/discarding-learns-nothing", "rstp/dispute/port-learns-nothing"},
		relay: remember(func(f *faulty, s station) bool { return f.waits(s.port) && !s.state.Learns() }),
	},
	{
		name: "a learning port does not learn", fails: []string{"*stp/state/learning-learns"},
		relay: forget(func(_ *faulty, s station) bool { return s.state == stp.StateLearning }),
	},
	{
		name: "nothing is sent while listening or learning", fails: []string{"stp/state/bpdus-sent-before-forwarding"},
		say: drop(func(f *faulty, m *message) bool { return f.state(m.port) != stp.StateForwarding }),
	},
	{
		name: "a learning port relays",
		fails: []string{
			"stp/state/forwards-after-two-delays", "stp/state/new-root-port-waits-too", "rstp/agreement/none-means-timers",
			"rstp/migration/no-rapid-transition",
		},
		relay: leak(func(f *faulty, port decode.PortNumber) bool { return f.state(port) == stp.StateLearning }),
	},
	{
		name: "a port relays while it says that it discards", fails: []string{"rstp/edge/not-while-bpdus-come", "stp/link/port-starts-by-listening"},
		relay: leak((*faulty).waits),
	},
	{
		name: "the loss of a link goes unnoticed", fails: []string{"stp/link/loss-of-root-port", "rstp/failover/on-link-loss", "*stp/link/information-is-forgotten"},
		link: func(_ *faulty, _ decode.PortNumber, up bool) bool { return up },
	},
	{
		name: "every port starts out forwarding", fails: []string{"stp/link/port-starts-by-listening"},
		config: func(c *reference.Config) { c.Ports[1].Edge = new(true) },
	},
	{
		name: "blocking leaves the forward delay timer running", fails: []string{"stp/state/blocked-again-stays-blocked"},
		react: func(f *faulty, event reference.Event) {
			if event.Kind == reference.StateChanged && event.State == stp.StateListening {
				f.mark(triggered, event.Port)
			}
		},
		relay: leak(func(f *faulty, port decode.PortNumber) bool {
			since := f.since(triggered, port)
			return since >= 2*f.tree().Times.ForwardDelay && since-f.since(roleChanged, port) < f.tree().Times.ForwardDelay
		}),
	},
}
