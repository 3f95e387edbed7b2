package trees

import (
	"time"

	"bridgescope/decode"
	"bridgescope/replay/internal/journal"
)

// A link with one end blocked carries only what the other end floods onto it. A bridge
// that has just flooded a frame from a station knows where the station is, and so does
// not send a frame for it that way. Frames both from and to one station therefore show
// that two ends of the link are forwarding, whatever the clocks of other captures say.

const (
	trailBits = 12
	// remembered is less than any bridge's ageing time, even during a topology change.
	remembered = 3500 * time.Millisecond
)

// trails remembers recent addresses. One that is pushed out only costs a piece of evidence.
type trails struct {
	sources [1 << trailBits]sourceTrail
	spreads [1 << trailBits]spread
	paths   [1 << trailBits]path
	// followedAt is when any path was last extended.
	followedAt journal.Time
}

// sourceTrail is an address seen as a source on one link, in one VLAN.
type sourceTrail struct {
	key uint64
	at  journal.Time
}

// spread says when an address was last seen on one link straight after another.
type spread struct {
	address  uint64
	link     *Link // where it was last seen
	at, last journal.Time
	// origin is where its last frame was first seen.
	origin *Link
	// homed says that one of its frames was first seen on a link with at most one bridge.
	homed bool
}

func slot(key uint64) int { return int(key * 0x9e3779b97f4a7c15 >> (64 - trailBits)) }

// SeeData takes a frame that has no BPDU, captured at Now.
func (n *Network) SeeData(link *Link, ref journal.Ref, frame decode.Header) {
	if link.lastFrame = n.Now; len(link.quiet) > 0 || n.covered > 1 && len(link.segments) > 0 {
		n.followData(link, ref, frame)
	}
}

func (n *Network) followData(link *Link, ref journal.Ref, frame decode.Header) {
	n.cause = ref
	n.noteFrame(link)
	if n.covered > 1 && frame.Valid() && !isZero(frame.Source()) {
		if link.lastData = n.Now; n.trails == nil {
			n.trails = new(trails)
		}
		switch s := n.twoWay(link, frame); {
		case s != nil && n.tunnels:
			n.crossBetweenTrees(link, frame.VLAN())
		case s != nil:
			n.followPath(s, frame)
		case !n.tunnels:
			n.breakPath(frame)
		}
	}
	n.settle()
}

// twoWay returns the segment of a frame that is for a station which has just been heard
// on the same link, and on another.
func (n *Network) twoWay(link *Link, frame decode.Header) *Segment {
	t, vlan := n.trails, frame.VLAN()
	source, destination := frame.Source().Uint64(), frame.Destination().Uint64()
	where := (uint64(link.Index)<<12 | uint64(vlan) + 1) * 0xff51afd7ed558ccd
	t.sources[slot(source^where)] = sourceTrail{source ^ where, n.Now}
	first := false
	if seen := &t.spreads[slot(source)]; seen.address != source {
		*seen = spread{source, link, never, n.Now, link, len(link.Ports) < 2}
	} else {
		if seen.link != link && n.Now.Sub(seen.last) <= remembered {
			seen.at, seen.link.lastBridged, link.lastBridged = n.Now, n.Now, n.Now
		}
		if first = n.Now.Sub(seen.last) > crossing; first {
			if seen.origin != link && !frame.Destination().IsGroup() {
				n.checkBypass(seen, link, vlan)
			}
			seen.origin, seen.homed = link, seen.homed || len(link.Ports) < 2
		}
		seen.link, seen.last = link, n.Now
	}
	heard, seen := &t.sources[slot(destination^where)], &t.spreads[slot(destination)]
	if heard.key != destination^where || n.Now.Sub(heard.at) > remembered || source == destination ||
		seen.address != destination || n.Now.Sub(seen.at) > remembered {
		return nil
	}
	for _, port := range link.Ports {
		// A change in the tree may have flushed the address.
		if place, _ := port.placeFor(vlan); place != nil && heard.at > max(place.Member.Tree.stirredAt, place.Member.Tree.change.flushedAt) {
			if first {
				n.oweRelay(place.Segment, seen)
				n.checkHome(&t.spreads[slot(source)], place.Member)
			}
			return place.Segment
		}
	}
	// Behind a switch that passes BPDUs on, a link has a claim and may have no known port.
	if len(link.Ports) == 0 && len(link.segments) == 1 && heard.at > link.segments[0].Tree.stirredAt {
		return link.segments[0]
	}
	return nil
}
