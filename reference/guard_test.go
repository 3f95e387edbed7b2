package reference_test

import (
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

func TestPortSecurity(t *testing.T) {
	b := newBench(t, reference.Config{Ports: []reference.PortConfig{{MaxAddresses: 2}, {}}})
	b.expect(1, data(alice, everyone), "flooded 2")
	b.expect(1, data(bob, everyone), "flooded 2")
	b.expect(1, data(alice, everyone), "flooded 2")
	b.expect(1, data(carol, everyone), "discarded")
	b.expectPort(stp.CIST, 1, stp.RoleUnknown, stp.StateDisabled, reference.GuardPortSecurity)
	b.expectTable("")

	b.SetLink(0, 1, false)
	b.SetLink(0, 1, true)
	b.expect(1, data(alice, everyone), "discarded")
	b.change(func(c *reference.Config) { c.Ports[0].Disabled = true })
	b.change(func(c *reference.Config) { c.Ports[0].Disabled = false })
	b.expect(1, data(carol, everyone), "flooded 2")
}

func TestPortSecurityCountsOnlyLiveAddresses(t *testing.T) {
	b := newBench(t, reference.Config{Ports: []reference.PortConfig{{MaxAddresses: 1}, {}}})
	b.give(1, data(alice, everyone))
	b.give(2, data(alice, everyone))
	b.expect(1, data(bob, everyone), "flooded 2")
	b.now += 301 * time.Second
	b.expect(1, data(carol, everyone), "flooded 2")
}

func TestBPDUGuard(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolRSTP, Ports: []reference.PortConfig{{Edge: new(true), BPDUGuard: true}}})
	b.expect(1, data(alice, everyone), "flooded")
	b.expect(1, superior(), "discarded")
	b.sent = nil
	b.wait(time.Hour)
	b.expectPort(stp.CIST, 1, stp.RoleDisabled, stp.StateDisabled, reference.GuardBPDU)
	if b.root(stp.CIST) != own || b.Enabled(1) || len(b.sent) > 0 {
		t.Errorf("the root is %v, and the shut port sent %d frames", b.root(stp.CIST), len(b.sent))
	}
	b.change(func(c *reference.Config) { c.Ports[0].BPDUGuard = false })
	b.expectEvent(reference.GuardCleared, 1)
	b.expectPort(stp.CIST, 1, stp.RoleDesignated, stp.StateForwarding, 0)
}

func TestRootGuard(t *testing.T) {
	for protocol, blocked := range map[stp.Protocol]stp.State{stp.ProtocolSTP: stp.StateBlocking, stp.ProtocolRSTP: stp.StateDiscarding} {
		b := newBench(t, reference.Config{Protocol: protocol, Ports: []reference.PortConfig{{RootGuard: true}}})
		hear := func(priority decode.Priority) {
			bpdu := claim(priority, bob)
			bpdu.Version, bpdu.Type, bpdu.Flags = decode.VersionSTP, decode.TypeConfig, 0
			b.give(1, decode.NewBPDUFrame(bob, bpdu))
		}
		b.wait(time.Minute)
		hear(61440)
		b.expectPort(stp.CIST, 1, stp.RoleDesignated, stp.StateForwarding, 0)
		hear(0)
		b.expectPort(stp.CIST, 1, stp.RoleAlternate, blocked, reference.GuardRoot)
		if b.root(stp.CIST) != own {
			t.Errorf("%v: the root is %v", protocol, b.root(stp.CIST))
		}
		b.wait(time.Minute)
		b.expectEvent(reference.GuardCleared, 1)
		b.expectPort(stp.CIST, 1, stp.RoleDesignated, stp.StateForwarding, 0)
	}
}

func TestBPDUFilter(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolRSTP, Ports: []reference.PortConfig{{BPDUFilter: true}}})
	b.wait(time.Minute)
	b.expect(1, superior(), "discarded")
	if b.root(stp.CIST) != own || len(b.sent) > 0 {
		t.Errorf("the root is %v, and the port sent %d BPDUs", b.root(stp.CIST), len(b.sent))
	}
}
