package reference_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

func TestFloodForwardFilter(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.expect(1, data(alice, bob), "flooded 2 3")
	b.expect(2, data(bob, alice), "forwarded 1")
	b.expect(1, data(carol, alice), "filtered")
	b.expect(2, data(bob, everyone), "flooded 1 3")
	b.expect(2, data(bob, own), "consumed")
	b.expectTable("1:a@1 1:b@2 1:c@1")
}

func TestRelayedFrameIsUnchanged(t *testing.T) {
	frame := data(alice, bob)
	for _, sent := range newBench(t, reference.Config{}).give(1, frame).Frames {
		if !bytes.Equal(sent.Data, frame.Encode()) {
			t.Errorf("port %d sent %x", sent.Port, sent.Data)
		}
	}
}

func TestRelayFollowsPortState(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolSTP, Ports: []reference.PortConfig{{}, {}, {Edge: new(true)}}})
	b.expect(1, data(alice, everyone), "discarded")
	b.expectTable("")
	b.wait(16 * time.Second)
	b.expect(1, data(alice, everyone), "discarded")
	b.expectTable("1:a@1")
	b.expect(3, data(carol, alice), "discarded")
	b.expect(3, data(carol, everyone), "flooded")
	b.wait(14 * time.Second)
	b.expect(1, data(alice, everyone), "flooded 2 3")
}

func TestBlockedPortNeitherLearnsNorSends(t *testing.T) {
	b := newBench(t, reference.Config{Protocol: stp.ProtocolRSTP, Ports: []reference.PortConfig{{}, {}, {Edge: new(true)}}})
	b.give(1, superior())
	b.give(2, superior())
	b.expectPort(stp.CIST, 2, stp.RoleAlternate, stp.StateDiscarding, 0)
	b.expect(2, data(alice, everyone), "discarded")
	b.expect(3, data(carol, everyone), "flooded 1")
	b.expectTable("1:c@3")
}

func TestLinkDownForgetsItsAddresses(t *testing.T) {
	b := newBench(t, reference.Config{})
	b.give(1, data(alice, bob))
	b.SetLink(0, 1, false)
	b.expect(2, data(bob, alice), "flooded 3")
	b.expect(1, data(alice, bob), "discarded")
	b.expect(9, data(alice, bob), "discarded")
	b.expectTable("1:b@2")
}

func TestGroupSourceIsNotLearned(t *testing.T) {
	b := newBench(t, reference.Config{Ports: []reference.PortConfig{{MaxAddresses: 1}, {}}})
	b.give(1, data(alice, bob))
	b.give(1, data(decode.MAC{1, 0, 0x5e, 0, 0, 1}, bob))
	b.expectTable("1:a@1")
}

func TestFrameCheckSequence(t *testing.T) {
	b, frame := newBench(t, reference.Config{}), data(alice, bob)
	good := binary.LittleEndian.AppendUint32(frame.Encode(), crc32.ChecksumIEEE(frame.Encode()))
	bad := bytes.Clone(good)
	bad[20] ^= 1
	for _, damaged := range [][]byte{bad, good[:3]} {
		if got := fate(b.ReceiveWithFCS(0, 1, damaged)); got != "discarded" {
			t.Errorf("a damaged frame was %s", got)
		}
	}
	b.expectTable("")
	if output := b.ReceiveWithFCS(0, 1, good); fate(output) != "flooded 2 3" || !bytes.Equal(output.Frames[0].Data, frame.Encode()) {
		t.Errorf("a sound frame was %s", fate(output))
	}
}

func TestReservedAddressesAreNeverRelayed(t *testing.T) {
	b := newBench(t, reference.Config{Static: []reference.StaticEntry{{Address: decode.MAC{1, 0x80, 0xc2, 0, 0, 0xe}, Port: 2}}})
	for last := range byte(16) {
		b.expect(1, data(alice, decode.MAC{1, 0x80, 0xc2, 0, 0, last}), "discarded")
	}
	b.expect(1, superior(), "discarded")
	b.expect(1, data(alice, decode.MAC{1, 0x80, 0xc2, 0, 0, 0x10}), "flooded 2 3")
}

func TestFrameTooLongForItsPort(t *testing.T) {
	b := newBench(t, reference.Config{Ports: []reference.PortConfig{{MTU: 9000}, {}, {MTU: 9000}}})
	sized := func(payload int, tags ...decode.VLAN) decode.Frame {
		frame := data(alice, bob, tags...)
		frame.Payload = make([]byte, payload)
		return frame
	}
	b.expect(1, sized(1500), "flooded 2 3")
	b.expect(1, sized(1500, 10), "flooded 2/10 3/10")
	b.expect(1, sized(1501), "flooded 3")
	b.give(2, data(bob, alice))
	b.expect(1, sized(1501), "discarded")
}

func TestFilterRules(t *testing.T) {
	b := newBench(t, reference.Config{Filters: []reference.Filter{
		{Source: carol}, {Port: 2, Destination: alice}, {EtherType: 0x86dd},
	}})
	ipv6 := data(alice, bob, 10)
	ipv6.EtherType = 0x86dd
	b.expect(1, ipv6, "discarded")
	b.expect(1, data(carol, bob), "discarded")
	b.expect(2, data(bob, alice), "discarded")
	b.expectTable("")
	b.expect(3, data(bob, alice), "flooded 1 2")
}

func FuzzReceive(f *testing.F) {
	tagged, bpdu, pvst := data(alice, bob, 10), superior(), pvstClaim(10, 10)
	for _, seed := range [][]byte{nil, tagged.Encode(), tagged.Encode()[:16], bpdu.Encode(), pvst.Encode()} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		for protocol := stp.ProtocolNone; protocol <= stp.ProtocolRapidPVST; protocol++ {
			b := newBench(t, reference.Config{Protocol: protocol, Ports: []reference.PortConfig{{Edge: new(true)}, {Edge: new(true), PVID: 10}}})
			given := bytes.Clone(frame)
			output := b.Receive(0, 1, given)
			b.wait(time.Minute)
			if output.Decision.Action == 0 || !bytes.Equal(given, frame) {
				t.Errorf("%v: the frame got no decision, or was changed", protocol)
			}
			for _, sent := range output.Frames {
				if sent.Relayed && sent.Port == 1 {
					t.Errorf("%v: the frame was sent back", protocol)
				}
			}
		}
	})
}
