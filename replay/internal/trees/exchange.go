package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Exchange does what Hear does, and says what was known before and after.
func (n *Network) Exchange(link *Link, ref journal.Ref, frame *decode.Frame, record *capture.Record) report.Exchange {
	exchange := report.Exchange{Time: n.Now.UTC(), Frame: *n.frame(ref), Link: link.Name}
	exchange.Kind, exchange.Cause = classify(frame)
	before := map[*Member]*report.Bridge{}
	if exchange.Kind != stp.KindDiscarded {
		coming := &Heard{Link: link, Frame: frame, Kind: exchange.Kind}
		for _, id := range treesOf(coming, n.treeOf(coming, record)) {
			exchange.Trees = append(exchange.Trees, n.lookBefore(coming, id, before))
		}
	}
	n.Hear(link, ref, frame, record)
	heard := &n.heard
	exchange.Previous, exchange.Answers, exchange.Repeat = n.frame(heard.PreviousRef), n.frame(heard.Answers), !heard.Changed
	if exchange.Previous != nil {
		exchange.Interval = journal.Seconds(n.Now.Sub(heard.PreviousTime))
	}
	for i := range exchange.Trees {
		n.lookAfter(&exchange.Trees[i], before)
	}
	return exchange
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

func (n *Network) lookBefore(coming *Heard, id stp.TreeID, before map[*Member]*report.Bridge) report.TreeExchange {
	part := report.TreeExchange{Tree: id}
	if bridge := n.byAddress[namedBridge(coming).Address()]; bridge != nil && bridge.byTree[id] != nil {
		before[bridge.byTree[id]] = new(n.Describe(bridge.byTree[id], coming.Link))
	}
	tree := n.byID[id]
	if tree == nil || tree.segments[coming.Link] == nil {
		return part
	}
	s := tree.segments[coming.Link]
	for _, place := range s.Places {
		before[place.Member] = new(n.Describe(place.Member, coming.Link))
	}
	if claim := s.Claim; claim != nil && claim.Role == stp.RoleDesignated && !claim.Silent && n.Now.Sub(claim.Heard) <= usable(claim.Times.Timers).MaxAge {
		part.Held, part.HeldFrame = new(claim.Vector), n.frame(claim.Frame)
	}
	return part
}

func (n *Network) lookAfter(part *report.TreeExchange, before map[*Member]*report.Bridge) {
	heard, tree := &n.heard, n.byID[part.Tree]
	if tree == nil || tree.segments[heard.Link] == nil {
		return
	}
	party := func(m *Member) report.Party {
		described := report.Party{Before: before[m], After: n.Describe(m, heard.Link)}
		if m.RootPort != nil {
			described.RootLink = m.RootPort.Port.Link.Name
		}
		return described
	}
	var told []*Member
	switch {
	case heard.Place != nil:
		told = append(told, heard.Place.Port.Bridge.byTree[part.Tree])
	case heard.Sender != nil && heard.Sender.Bridge != nil:
		told = append(told, heard.Sender.Bridge.byTree[part.Tree])
	}
	if len(told) > 0 && told[0] != nil {
		part.Sender = new(party(told[0]))
	}
	for _, place := range tree.segments[heard.Link].Places {
		if !slices.Contains(told, place.Member) && place.Member.reportable() {
			told, part.Receivers = append(told, place.Member), append(part.Receivers, party(place.Member))
		}
	}
}
