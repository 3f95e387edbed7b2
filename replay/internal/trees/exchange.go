package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// earlier is what was known of each bridge before a BPDU.
type earlier map[*Member]report.Party

// Exchange does what Hear does, and says what was known before and after.
func (n *Network) Exchange(link *Link, ref journal.Ref, frame *decode.Frame, record *capture.Record) report.Exchange {
	exchange := report.Exchange{Time: n.Now.UTC(), Frame: *n.frame(ref), Link: link.Name}
	exchange.Kind, exchange.Cause = classify(frame)
	before := earlier{}
	if exchange.Kind != stp.KindDiscarded {
		coming := &Heard{Link: link, Frame: frame, Kind: exchange.Kind}
		ids := treesOf(coming, n.treeOf(coming, record))
		for _, id := range ids {
			exchange.Trees = append(exchange.Trees, n.lookBefore(coming, id, before))
		}
		if s := n.segmentOf(ids[0], link); exchange.Kind == stp.KindTCN && s != nil {
			if earlier := s.notices.repeated(frame.Source, n.Now); earlier != nil {
				exchange.Previous, exchange.Repeat = n.cue(earlier.frame, link, earlier.at), true
			}
		}
	}
	n.Hear(link, ref, frame, record)
	heard := &n.heard
	if exchange.Answers = n.frame(heard.Answers); heard.PreviousRef != 0 {
		exchange.Previous, exchange.Repeat = n.cue(heard.PreviousRef, link, heard.PreviousTime), !heard.Changed
	}
	if heard.Previous != nil {
		exchange.Replaced = new(heard.Previous.Clone())
	}
	for i := range exchange.Trees {
		n.lookAfter(&exchange.Trees[i], before)
	}
	return exchange
}

func (n *Network) cue(ref journal.Ref, link *Link, at journal.Time) *report.Cue {
	return &report.Cue{Frame: *n.frame(ref), Link: link.Name, Age: n.Now.Sub(at)}
}

func (n *Network) claimOf(v *Voice) *report.Claim {
	return &report.Claim{Cue: *n.cue(v.Frame, v.Segment.Link, v.Heard), Vector: v.Vector}
}

func (n *Network) segmentOf(id stp.TreeID, link *Link) *Segment {
	if tree := n.byID[id]; tree != nil {
		return tree.segments[link]
	}
	return nil
}

func (n *Network) frame(ref journal.Ref) *report.Frame {
	if frames := n.journal.Frames(ref); len(frames) > 0 {
		return &frames[0]
	}
	return nil
}

func treesOf(heard *Heard, first stp.TreeID) []stp.TreeID {
	ids := []stp.TreeID{first}
	for _, record := range heard.Frame.BPDU.MSTIs {
		if id := stp.InstanceTree(record.ID()); heard.Kind == stp.KindMST && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (n *Network) lookBefore(coming *Heard, id stp.TreeID, before earlier) report.TreeExchange {
	part := report.TreeExchange{Tree: id}
	if bridge := n.byAddress[namedBridge(coming).Address()]; bridge != nil && bridge.byTree[id] != nil {
		before[bridge.byTree[id]] = report.Party{Before: new(n.Describe(bridge.byTree[id], coming.Link))}
	}
	s := n.segmentOf(id, coming.Link)
	if s == nil {
		return part
	}
	for _, place := range s.Places {
		m := place.Member
		party := report.Party{Before: new(n.Describe(m, coming.Link))}
		if m.Standing.Known && m.ID != 0 && !m.innerUnsaid {
			party.Offer = new(stp.Election{Bridge: m.ID, Root: m.Standing.Vector}.Designated(place.ID))
		}
		before[m] = party
	}
	claim := s.Claim
	if claim == nil || claim.Role != stp.RoleDesignated || claim.Silent || n.Now.Sub(claim.Heard) > usable(claim.Times.Timers).MaxAge {
		return part
	}
	part.Held = n.claimOf(claim)
	since := claim.Heard
	for _, place := range s.Places {
		if v := place.Voice; v != nil && v != claim && v.Role == stp.RoleDesignated && v.Heard >= since {
			part.Challenge, since = n.claimOf(v), v.Heard
		}
	}
	return part
}

func (n *Network) lookAfter(part *report.TreeExchange, before earlier) {
	heard := &n.heard
	s := n.segmentOf(part.Tree, heard.Link)
	if s == nil {
		return
	}
	var told []*Member
	switch {
	case heard.Place != nil:
		told = append(told, heard.Place.Port.Bridge.byTree[part.Tree])
	case heard.Sender != nil && heard.Sender.Bridge != nil:
		told = append(told, heard.Sender.Bridge.byTree[part.Tree])
	}
	if len(told) > 0 && told[0] != nil {
		part.Sender = new(n.party(told[0], before))
	}
	for _, place := range s.Places {
		if !slices.Contains(told, place.Member) && place.Member.reportable() {
			told, part.Receivers = append(told, place.Member), append(part.Receivers, n.party(place.Member, before))
		}
	}
}

func (n *Network) party(m *Member, before earlier) report.Party {
	party := before[m]
	party.After = n.Describe(m, n.heard.Link)
	if p := m.RootPort; p != nil && p.held.from != nil {
		party.RootClaim = &report.Claim{Cue: *n.cue(p.held.frame, p.Port.Link, p.held.heard), Vector: p.held.vector}
	}
	later := func(cue *report.Cue, at journal.Time) bool { return cue == nil || n.Now.Sub(at) < cue.Age }
	for _, p := range m.Places {
		link, notice := p.Port.Link, &p.Segment.notices.latest
		if link == n.heard.Link || !active(p.Role) {
			continue
		}
		if notice.last != 0 && p.Role == stp.RoleDesignated && notice.source != p.Port.Source && later(party.Notice, notice.at) {
			party.Notice = n.cue(notice.last, link, notice.at)
		}
		for _, other := range p.Segment.Places {
			if v := other.Voice; other != p && v != nil && v.Flags.Has(decode.FlagTopologyChange) && later(party.Flag, v.Heard) {
				party.Flag = n.cue(v.Frame, link, v.Heard)
			}
		}
	}
	return party
}
