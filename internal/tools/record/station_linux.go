package main

import (
	"cmp"
	"net"
	"slices"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"

	"bridgescope/decode"
	"bridgescope/reference/network"
)

// station is a host that the recorder plays. It broadcasts ARP requests, and
// sends other stations pings.
type station struct {
	network.Station
	ip net.IP
}

// gateway is the address that stations ask for. All are from the range kept for documentation.
var gateway = net.IP{192, 0, 2, 1}

func newStation(described network.Station, index int) *station {
	number := byte(10 + index)
	described.Address = cmp.Or(described.Address, decode.MAC{0x02, 0, 0, 0xaa, byte(index >> 8), number})
	return &station{described, net.IP{192, 0, 2, number}}
}

func (n *realNetwork) station(name string) *station {
	return n.stations[slices.IndexFunc(n.stations, func(s *station) bool { return s.Name == name })]
}

// send sends one of the frames that an event asks for.
func (n *realNetwork) send(event network.Send) error {
	n.sent++
	from := *n.station(event.Station)
	if event.Forged {
		const scatter = 0x9e3779b97f // Any large odd number spreads a count over the addresses.
		from.Address = decode.MACFromUint64(0x06<<40 | uint64(n.sent)*scatter%(1<<40))
	} else if !slices.Contains(n.heard, from.Address) {
		n.heard = append(n.heard, from.Address)
	}
	to := &station{network.Station{Address: cmp.Or(event.Address, decode.MAC(layers.EthernetBroadcast))}, gateway}
	if event.To != "" {
		to = n.station(event.To)
	}
	data, err := from.frame(to, uint16(n.sent), event.Size)
	if err != nil {
		return err
	}
	return n.hubs.carry(from.Link, nil, time.Now(), data)
}

func (s *station) frame(to *station, sequence uint16, size int) ([]byte, error) {
	frame := decode.Frame{Destination: to.Address, Source: s.Address}
	if s.VLAN != 0 {
		frame.Tags = []decode.Tag{{VLAN: s.VLAN}}
	}
	var packet []gopacket.SerializableLayer
	if to.Address.IsGroup() {
		frame.EtherType = decode.EtherType(layers.EthernetTypeARP)
		packet = append(packet, &layers.ARP{
			AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: layers.ARPRequest,
			SourceHwAddress: s.Address[:], SourceProtAddress: s.ip, DstHwAddress: make([]byte, len(s.Address)), DstProtAddress: to.ip,
		})
	} else {
		frame.EtherType = decode.EtherType(layers.EthernetTypeIPv4)
		packet = append(packet,
			&layers.IPv4{Version: 4, TTL: 64, Id: sequence, Protocol: layers.IPProtocolICMPv4, SrcIP: s.ip, DstIP: to.ip},
			&layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(layers.ICMPv4TypeEchoRequest, 0), Id: 1, Seq: sequence})
	}
	const headers, shortest = 42, 60 // Both kinds of packet take 28 octets after the Ethernet header.
	packet = append(packet, gopacket.Payload(make([]byte, max(size, shortest)-headers)))
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, packet...)
	frame.Payload = buffer.Bytes()
	return frame.Encode(), err
}
