package main

import (
	"encoding/binary"
	"math/rand/v2"
	"time"

	"bridgescope/decode"
)

// sighting is one frame on one link. Its data last until the next one is drawn.
type sighting struct {
	at   time.Duration
	link int
	data []byte
}

// traffic draws the frames of one kind of capture, in order.
type traffic struct {
	name  string
	links int
	draw  func(d *drawing, index int) sighting
}

var (
	// mixed is a trunk at 20,000 frames a second: 20,000 stations in 50 VLANs, and a BPDU every 2 s.
	mixed = traffic{"mixed", 1, func(d *drawing, index int) sighting { return d.trunks(index, 1) }}
	// manyLinks is the same load spread over 64 ports of one bridge.
	manyLinks = traffic{"links", 64, func(d *drawing, index int) sighting { return d.trunks(index, 64) }}
	// hellos is Rapid-PVST+ alone, for 500 VLANs.
	hellos = traffic{"bpdu", 1, func(d *drawing, index int) sighting {
		vlan := decode.VLAN(2 + index%500)
		bpdu := hello(decode.Priority(vlan), 0)
		bpdu.PVST, bpdu.OriginVLAN = true, vlan
		return sighting{at: time.Duration(index) * 4 * time.Millisecond, data: d.bpdu(bpdu)}
	}}
	// flood is 100,000 short frames a second, each from a new address.
	flood = traffic{"flood", 1, func(d *drawing, index int) sighting {
		return sighting{at: time.Duration(index) * 10 * time.Microsecond, data: d.udp(uint32(index), d.random.Uint32(), 1, 64)}
	}}
	// changes fills the timeline: every BPDU has another cost than the one before.
	changes = traffic{"changes", 1, func(d *drawing, index int) sighting {
		bpdu := hello(0, 0)
		bpdu.RootPathCost += decode.Cost(index % 7)
		return sighting{at: time.Duration(index) * 500 * time.Millisecond, data: d.bpdu(bpdu)}
	}}
	// madeUp is 10,000 BPDUs a second, each from a new bridge that claims to be root.
	madeUp = traffic{"bridges", 1, func(d *drawing, index int) sighting {
		bpdu := hello(0, 0)
		bpdu.Bridge = decode.NewBridgeID(0x8000, station(d.random.Uint32()))
		bpdu.Root, bpdu.RootPathCost, bpdu.MessageAge = bpdu.Bridge, 0, 0
		return sighting{at: time.Duration(index) * 100 * time.Microsecond, data: d.bpdu(bpdu)}
	}}
)

type drawing struct {
	random *rand.Rand
	buffer []byte
}

func (d *drawing) trunks(index, links int) sighting {
	const vlans, stationsPerVLAN, framesPerHello = 50, 400, 40_000
	at := time.Duration(index) * 50 * time.Microsecond
	if link := index % framesPerHello; link < links {
		return sighting{at, link, d.bpdu(hello(0, link))}
	}
	vlan := d.random.Uint32N(vlans)
	source := vlan*stationsPerVLAN + d.random.Uint32N(stationsPerVLAN)
	destination := vlan*stationsPerVLAN + d.random.Uint32N(stationsPerVLAN)
	return sighting{at, int(source) % links, d.udp(source, destination, decode.VLAN(vlan+1), d.internetMixSize())}
}

// internetMixSize draws short, middling and full frames in the ratio 7:4:1.
func (d *drawing) internetMixSize() int {
	switch share := d.random.IntN(12); {
	case share < 7:
		return 64
	case share < 11:
		return 594
	}
	return 1518
}

func station(number uint32) decode.MAC { return decode.MACFromUint64(0x02<<40 | uint64(number)) }

// hello is what a forwarding designated port sends, one hop from the root.
func hello(extension decode.Priority, link int) decode.BPDU {
	return decode.BPDU{
		Version: 2, Type: decode.TypeRST,
		Flags:        (decode.FlagLearning | decode.FlagForwarding).WithRole(decode.RoleDesignated),
		Root:         decode.NewBridgeID(0x1000|extension, decode.MAC{2, 0xaa}),
		RootPathCost: 4,
		Bridge:       decode.NewBridgeID(0x8000|extension, decode.MAC{2, 0xbb}),
		Port:         decode.PortID(0x8001 + link),
		MessageAge:   decode.Second, MaxAge: 20 * decode.Second,
		HelloTime: 2 * decode.Second, ForwardDelay: 15 * decode.Second,
	}
}

func (d *drawing) bpdu(bpdu decode.BPDU) []byte {
	source := decode.MACFromUint64(bpdu.Bridge.Address().Uint64() + uint64(bpdu.Port.Number()))
	frame := decode.NewBPDUFrame(source, bpdu)
	if bpdu.PVST {
		frame.Tags = []decode.Tag{{TPID: decode.EtherTypeVLAN, PCP: 7, VLAN: bpdu.OriginVLAN}}
	}
	d.buffer = frame.Append(d.buffer[:0])
	return d.buffer
}

func (d *drawing) udp(source, destination uint32, vlan decode.VLAN, size int) []byte {
	const taggedHeader, ipHeader, etherTypeIPv4, discardPort = 18, 20, 0x0800, 9
	order := binary.BigEndian
	packet := make([]byte, size-taggedHeader)
	packet[0], packet[8], packet[9] = 0x45, 64, 17
	order.PutUint16(packet[2:], uint16(len(packet)))
	order.PutUint16(packet[4:], uint16(d.random.Uint32()))
	order.PutUint32(packet[12:], 10<<24|source&0xffffff)
	order.PutUint32(packet[16:], 10<<24|destination&0xffffff)
	order.PutUint16(packet[ipHeader:], 40000)
	order.PutUint16(packet[ipHeader+2:], discardPort)
	order.PutUint16(packet[ipHeader+4:], uint16(len(packet)-ipHeader))
	frame := decode.Frame{
		Destination: station(destination), Source: station(source), EtherType: etherTypeIPv4, Payload: packet,
		Tags: []decode.Tag{{TPID: decode.EtherTypeVLAN, VLAN: vlan}},
	}
	d.buffer = frame.Append(d.buffer[:0])
	return d.buffer
}
