package reference_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

func TestRefusedSettings(t *testing.T) {
	type config = reference.Config
	instances := func(one, other reference.VLANSet) map[decode.MSTID]reference.Instance {
		return map[decode.MSTID]reference.Instance{1: {VLANs: one}, 2: {VLANs: other}}
	}
	for want, edit := range map[string]func(*config){
		"address: a bridge needs":       func(c *config) { c.Address = decode.MAC{} },
		"address: ff:ff":                func(c *config) { c.Address = everyone },
		"priority: priority 100":        func(c *config) { c.Protocol, c.Priority = stp.ProtocolPVST, new(decode.Priority(100)) },
		"timers:":                       func(c *config) { c.Timers.MaxAge = 40 * time.Second },
		"options:":                      func(c *config) { c.Options.MessageAgeIncrement = -1 },
		"hold-count: 11":                func(c *config) { c.HoldCount = 11 },
		"region:":                       func(c *config) { c.Region.Name = new(strings.Repeat("x", 33)) },
		"instances: VLAN 10 is in both": func(c *config) { c.Instances = instances(reference.VLANs(10), reference.VLANs(9, 10)) },
		"ageing: 1s":                    func(c *config) { c.Ageing = time.Second },
		"ports: port 1 is given twice":  func(c *config) { c.Ports[1].Number = 1 },
		"static:":                       func(c *config) { c.Static = []reference.StaticEntry{{Address: alice, Port: 9}} },
		"filters:":                      func(c *config) { c.Filters = []reference.Filter{{}} },
		"port 2: cost:":                 func(c *config) { c.Ports[1].Cost = stp.MaxCost + 1 },
		"port 2: pvid: 4095":            func(c *config) { c.Ports[1].PVID = 4095 },
		"port 2: untagged:":             func(c *config) { c.Ports[1].Untagged = reference.VLANs(1) },
		"port 2: trees: msti:7":         func(c *config) { c.Ports[1].Trees = map[stp.TreeID]reference.PortTree{stp.InstanceTree(7): {}} },
	} {
		b := newBench(t, config{})
		settings := b.Config()
		edit(&settings)
		_, err := b.Configure(0, settings)
		if _, typed := errors.AsType[*reference.ConfigError](err); !typed || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		b.expect(1, data(alice, bob), "flooded 2 3")
	}
}

func TestPortsComeAndGo(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolRSTP})
	b.give(1, superior())
	b.change(func(c *reference.Config) { c.Ports[0].Number, c.Ports[0].Edge = 7, new(true) })
	b.expectPort(stp.CIST, 7, stp.RoleDisabled, stp.StateDisabled, 0)
	b.SetLink(0, 7, true)
	b.expectPort(stp.CIST, 7, stp.RoleDesignated, stp.StateForwarding, 0)
	if _, exists := b.PortStatus(stp.CIST, 1); exists || b.root(stp.CIST) != own {
		t.Error("the bridge has not forgotten port 1")
	}
}

func TestNewProtocolRestartsTheTrees(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.give(1, data(alice, bob))
	b.change(func(c *reference.Config) { c.Protocol = stp.ProtocolSTP })
	b.expectPort(stp.CIST, 1, stp.RoleDesignated, stp.StateListening, 0)
	b.expectTable("")
	b.change(func(c *reference.Config) { c.Options.RapidMachinesForSTP = true })
	b.expectPort(stp.CIST, 1, stp.RoleDesignated, stp.StateDiscarding, 0)
}

func TestClockMayJumpAndRunBack(t *testing.T) {
	const decades = 30 * 365 * 24 * time.Hour
	for _, protocol := range []stp.Protocol{stp.ProtocolSTP, stp.ProtocolRSTP, stp.ProtocolRapidPVST} {
		b := newBench(t, reference.Config{Protocol: protocol, Ports: make([]reference.PortConfig, 1)})
		b.wait(decades)
		if last := b.sent[len(b.sent)-1].Time; len(b.sent) > 4000 || last < decades-stp.DefaultHello {
			t.Errorf("%v: sent %d BPDUs, the last at %v", protocol, len(b.sent), last)
		}
		if output := b.Advance(0); len(output.Frames) > 0 || b.Deadline() <= decades {
			t.Errorf("%v: time went back", protocol)
		}
	}
}
