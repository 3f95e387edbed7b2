package reference_test

import (
	"bytes"
	"slices"
	"testing"

	"bridgescope/decode"
	"bridgescope/reference"
)

func vlanPorts() []reference.PortConfig {
	return []reference.PortConfig{
		{Mode: reference.ModeAccess, PVID: 10},
		{Mode: reference.ModeAccess, PVID: 20},
		{},
		{PVID: 10, VLANs: reference.VLANs(10, 30)},
		{Mode: reference.ModeHybrid, PVID: 20, VLANs: reference.VLANs(30), Untagged: reference.VLANs(10, 20)},
	}
}

func TestVLANs(t *testing.T) {
	for name, c := range map[string]struct {
		port decode.PortNumber
		tags []decode.VLAN
		want string
	}{
		"access":                   {1, nil, "flooded 3/10 4 5"},
		"access, its own tag":      {1, []decode.VLAN{10}, "flooded 3/10 4 5"},
		"access, another tag":      {1, []decode.VLAN{20}, "discarded"},
		"priority tag":             {2, []decode.VLAN{0}, "flooded 3/20 5"},
		"trunk":                    {3, []decode.VLAN{30}, "flooded 4/30 5/30"},
		"trunk, native":            {4, nil, "flooded 1 3/10 5"},
		"trunk, not allowed":       {4, []decode.VLAN{20}, "discarded"},
		"no other member":          {3, nil, "flooded"},
		"hybrid":                   {5, nil, "flooded 2 3/20"},
		"reserved":                 {3, []decode.VLAN{4095}, "discarded"},
		"only the outer tag comes": {3, []decode.VLAN{20, 99}, "flooded 2/99 5/99"},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, reference.Config{Ports: vlanPorts()})
			b.expect(c.port, data(alice, everyone, c.tags...), c.want)
			if len(c.tags) < 2 && len(b.Floods(c.port, append(c.tags, 0)[0])) != len(b.sent) {
				t.Error("Floods does not agree with the relay")
			}
		})
	}
}

func TestIngressRules(t *testing.T) {
	b := newBench(t, reference.Config{Ports: []reference.PortConfig{
		{Mode: reference.ModeAccess, NoIngressFiltering: true}, {Admit: reference.AdmitTagged}, {Admit: reference.AdmitUntagged},
	}})
	b.expect(1, data(alice, everyone, 20), "flooded 2/20 3/20")
	b.expect(2, data(bob, alice, 20), "discarded")
	b.expect(2, data(bob, everyone), "discarded")
	b.expect(2, data(bob, everyone, 0), "discarded")
	b.expect(3, data(carol, everyone, 1), "discarded")
	b.expect(3, data(carol, everyone, 0), "flooded 1 2")
}

func TestTaggingKeepsPriorityAndLength(t *testing.T) {
	in, tagged, untagged := data(alice, bob, 0), data(alice, bob, 10), data(alice, bob)
	in.Tags[0].PCP, in.Tags[0].DEI, tagged.Tags[0].PCP, tagged.Tags[0].DEI = 5, true, 5, true
	sent := newBench(t, reference.Config{Ports: vlanPorts()}).give(1, in).Frames
	if !bytes.Equal(sent[0].Data, tagged.Encode()) || !bytes.Equal(sent[1].Data, untagged.Encode()) {
		t.Errorf("sent\n%x and\n%x", sent[0].Data, sent[1].Data)
	}
}

func TestIndependentAndSharedLearning(t *testing.T) {
	for shared, want := range map[bool]string{false: "flooded 1/20 3/20", true: "forwarded 1/20"} {
		b := newBench(t, reference.Config{SharedLearning: shared})
		b.give(1, data(alice, everyone, 10))
		b.expect(2, data(bob, alice, 20), want)
	}
}

func TestVLANUnawareBridge(t *testing.T) {
	b := newBench(t, reference.Config{VLANUnaware: true, Ports: vlanPorts()[:3]})
	b.expect(1, data(alice, bob, 30), "flooded 2/30 3/30")
	b.expect(2, data(bob, alice), "forwarded 1")
}

func TestLeavingAVLANForgetsItsAddresses(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.give(1, data(alice, everyone, 10))
	b.give(1, data(bob, everyone, 20))
	b.change(func(c *reference.Config) { c.Ports[0].VLANs = reference.VLANs(20) })
	b.expectTable("20:b@1")
}

func TestVLANSet(t *testing.T) {
	if got := reference.VLANs(12, 1, 10, 11, 10).String(); got != "1,10-12" {
		t.Errorf("the set is %s", got)
	}
	overlapping := reference.VLANSet{{First: 5, Last: 6}, {First: 2, Last: 7}, {First: 9, Last: 9}, {First: 3, Last: 3}}
	if got := overlapping.List(); !slices.Equal(got, []decode.VLAN{2, 3, 4, 5, 6, 7, 9}) {
		t.Errorf("the list is %v", got)
	}
}
