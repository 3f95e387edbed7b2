package cam

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/fdb"
	"bridgescope/replay/internal/findings/traffic"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/sightings"
)

// isAssuming reports whether the assumed bridge stands in for the real ones.
func (t *Tracker) isAssuming() bool { return t.matcher == nil || len(t.network.Bridges) == 0 }

// receiveAssumed has the assumed bridge learn a frame's source where the frame entered the capture.
// isAgain says that the frame has been followed before, so that its source has not sent a second.
func (t *Tracker) receiveAssumed(frame *sightings.Frame, isInOrder, isAgain bool) reception {
	r := reception{in: receptionPort{atPort: atPort{Sighting: frame.First(), state: sightings.Forwarding}}, vlan: frame.Tag}
	if isInOrder && !frame.IsPartial {
		r.in.Sighting, r.in.rule = entryOf(frame)
	}
	if r.vlan == 0 {
		r.vlan = nativeVLAN(r.in.Link)
	}
	t.faults.Advance(r.in.At)
	key, port, mark := frame.Source.In(r.vlan), unknownPort, fdb.Mark(r.in.Ref)
	if r.isLearned = r.in.rule.givesPort(); r.isLearned {
		port = portOfLink(r.in.Link)
	} else if entry, found := t.assumed.find(r.in.At, key); found {
		if isInOrder {
			port = entry.Port
		}
		if isAgain {
			mark = entry.Mark
		}
	}
	if r.outcome, r.from = t.assumed.learn(r.in.At, key, port, mark); r.outcome == fdb.Learned || key.IsGroup() {
		isInDoubt := !t.network.OneClock() || !r.isLearned && slices.ContainsFunc(frame.Sightings, func(s *sightings.Sighting) bool { return !s.SharesClock(r.in.Sighting) })
		t.noteNewSource(seenAt(r.in.Sighting), key, frame.Destination.In(r.vlan), isInDoubt || !t.order.isTrusted())
	}
	if t.isAssuming() {
		t.checkFiltering(frame, &r)
		if t.isWanted(frame) {
			t.tellOfAssumed(frame, r)
		}
	}
	return r
}

// entryOf returns the sighting at which a frame entered a bridge that has all the links.
func entryOf(frame *sightings.Frame) (*sightings.Sighting, rule) {
	first, leads := frame.First(), true
	inbound, outbound := 0, 0
	var received *sightings.Sighting
	for _, s := range frame.Sightings {
		switch leads = leads && (s == first || first.Precedes(s)); s.Direction {
		case capture.Inbound:
			inbound, received = inbound+1, s
		case capture.Outbound:
			outbound++
		}
	}
	// One out and then one in is also what two hosts capture, so there the order decides.
	isOnHosts := outbound == 1 && first.Direction == capture.Outbound && inbound > 0 && first.At < received.At
	switch {
	case inbound == 1 && outbound == len(frame.Sightings)-1 && outbound > 0 && !isOnHosts:
		return received, byDirection
	case outbound == len(frame.Sightings):
		return first, notCaptured
	case leads:
		return first, byFirstSighting
	}
	return first, undecided
}

// checkFiltering counts a frame against the clocks if the assumed bridge relayed it though its destination is on the reception port.
func (t *Tracker) checkFiltering(frame *sightings.Frame, r *reception) {
	if r.in.rule != byFirstSighting || len(frame.Sightings) != 2 {
		return
	}
	entry, found := t.assumed.find(r.in.At, frame.Destination.In(r.vlan))
	if found && entry.Port == portOfLink(r.in.Link) && r.in.At.Sub(journal.Time(entry.Seen)) <= freshEntry {
		t.contradict(frame, r.in.Link, frame.Sightings[1].Link)
	}
}

func (t *Tracker) noteNewSource(seen traffic.Seen, source, destination fdb.Key, isLinkInDoubt bool) {
	t.faults.Sources.Learned(seen, source, destination, max(t.changedAt, seen.Link.From), isLinkInDoubt)
}

// nativeVLAN returns the VLAN of a link's untagged frames, or 0 if nothing says.
func nativeVLAN(link *identity.Link) decode.VLAN {
	if link.NativeVLAN == 0 && len(link.Ports) > 0 && link.Ports[0].Config != nil {
		return link.Ports[0].Config.NativeVLAN()
	}
	return link.NativeVLAN
}
