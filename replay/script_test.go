package replay_test

import (
	"cmp"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// script writes a capture frame by frame. Times are in seconds.
type script struct{ tape }

var scriptStart = time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC)

func (s *script) add(at float64, link string, data []byte) {
	if !slices.Contains(s.links, link) {
		s.links = append(s.links, link)
	}
	s.frames = append(s.frames, frame{link: link, at: scriptTime(at), data: data})
}

func scriptTime(seconds float64) time.Time {
	return scriptStart.Add(time.Duration(seconds * float64(time.Second)))
}

// say has a port send once at each of some times.
func (s *script) say(p port, times ...float64) {
	for _, at := range times {
		s.add(at, p.link, p.frame.Encode())
	}
}

// hellos has a port send every 2 s from one time until before another.
func (s *script) hellos(p port, from, until float64) { s.say(p, every(2, from, until)...) }

func every(step, from, until float64) (times []float64) {
	for at := from; at < until; at += step {
		times = append(times, at)
	}
	return times
}

func (s *script) sorted() tape {
	slices.SortStableFunc(s.frames, func(a, b frame) int { return a.at.Compare(b.at) })
	return s.tape
}

// port is a sender and what it says. Its methods return a changed copy.
type port struct {
	link  string
	frame decode.Frame
}

// The bridges of the scripts, the best first.
var (
	rogue = decode.NewBridgeID(0, decode.MAC{2, 0, 0, 0, 0, 0x66})
	core  = decode.NewBridgeID(0x1000, decode.MAC{2, 0, 0, 0, 0, 1})
	east  = decode.NewBridgeID(0x8000, decode.MAC{2, 0, 0, 0, 0, 2})
	west  = decode.NewBridgeID(0x8000, decode.MAC{2, 0, 0, 0, 0, 3})
)

const forwarding = decode.FlagLearning | decode.FlagForwarding

// classic returns a port of a bridge that takes itself for the root.
func classic(bridge decode.BridgeID, number byte, link string) port {
	source := bridge.Address()
	source[0], source[4] = 6, number
	return port{link, decode.NewBPDUFrame(source, decode.BPDU{
		Root: bridge, Bridge: bridge, Port: 0x8000 | decode.PortID(number),
		MaxAge: 20 * decode.Second, HelloTime: 2 * decode.Second, ForwardDelay: 15 * decode.Second,
	})}
}

// rapid is classic for RSTP. The port is designated and forwards.
func rapid(bridge decode.BridgeID, number byte, link string) port {
	return classic(bridge, number, link).with(func(b *decode.BPDU) { b.Version, b.Type = decode.VersionRSTP, decode.TypeRST }).as(decode.RoleDesignated, forwarding)
}

func (p port) with(change func(*decode.BPDU)) port {
	change(&p.frame.BPDU)
	return p
}

// under makes the bridge follow a root, one hop away.
func (p port) under(root decode.BridgeID, cost decode.Cost) port {
	return p.with(func(b *decode.BPDU) { b.Root, b.RootPathCost, b.MessageAge = root, cost, decode.Second })
}

func (p port) aged(seconds decode.Timer) port {
	return p.with(func(b *decode.BPDU) { b.MessageAge = seconds * decode.Second })
}

func (p port) timed(hello, maxAge, forwardDelay decode.Timer) port {
	return p.with(func(b *decode.BPDU) {
		b.HelloTime, b.MaxAge, b.ForwardDelay = hello*decode.Second, maxAge*decode.Second, forwardDelay*decode.Second
	})
}

func (p port) as(role decode.Role, flags decode.Flags) port {
	return p.with(func(b *decode.BPDU) { b.Flags = flags.WithRole(role) })
}

func (p port) flagged(flags decode.Flags) port {
	return p.with(func(b *decode.BPDU) { b.Flags |= flags })
}

func (p port) tcn() port {
	return p.with(func(b *decode.BPDU) { *b = decode.BPDU{Type: decode.TypeTCN} })
}

func (p port) from(last byte) port {
	p.frame.Source[3] = last
	return p
}

func (p port) on(link string) port { return port{link, p.frame} }

// inRegion makes an RST BPDU an MST one, of a bridge that is its region's root and has some VLANs in instance 1.
func (p port) inRegion(name string, revision uint16, vlans ...decode.VLAN) port {
	instances := map[decode.VLAN]decode.MSTID{}
	for _, vlan := range vlans {
		instances[vlan] = 1
	}
	return p.with(func(b *decode.BPDU) {
		b.Version, b.Region, b.CISTBridge, b.RemainingHops = decode.VersionMSTP, stp.NewRegion(name, revision, instances), b.Bridge, 20
	})
}

// perVLAN makes the BPDU a PVST+ one for a VLAN, with some tags.
func (p port) perVLAN(vlan decode.VLAN, tags ...decode.VLAN) port {
	bpdu := p.frame.BPDU
	bpdu.PVST, bpdu.OriginVLAN = true, vlan
	bpdu.Root, bpdu.Bridge = bpdu.Root+decode.BridgeID(vlan)<<48, bpdu.Bridge+decode.BridgeID(vlan)<<48
	p.frame = decode.NewBPDUFrame(p.frame.Source, bpdu)
	return p.tagged(tags...)
}

func (p port) tagged(vlans ...decode.VLAN) port {
	p.frame.Tags = nil
	for _, vlan := range vlans {
		p.frame.Tags = append(p.frame.Tags, decode.Tag{VLAN: vlan})
	}
	return p
}

var everyone = decode.MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}

func station(n int) decode.MAC { return decode.MACFromUint64(0x0a<<40 | uint64(n)) }

// data returns a frame whose payload starts with a serial number.
func data(from, to decode.MAC, serial int) []byte {
	made := decode.Frame{Source: from, Destination: cmp.Or(to, everyone), EtherType: 0x88b5, Payload: []byte{byte(serial >> 16), byte(serial >> 8), byte(serial)}}
	return made.Encode()
}

// relay puts a frame on some links in turn, as bridges would.
func (s *script) relay(at float64, frame []byte, links ...string) {
	for i, link := range links {
		s.add(at+float64(i)*50e-6, link, frame)
	}
}
