package diagnosis

import (
	"fmt"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/trees"
)

// syncs finds a rapid bridge that agrees to a proposal before its other ports are in sync.
//
// A port that has come to offer worse than its neighbour agreed to must discard, or be
// agreed with again, before its bridge may agree. No more is provable from outside: a
// port that offers better keeps its agreement, and one with no neighbour may be an edge port.
type syncs struct {
	*scene
	offers table[offer] // by place
}

type offer struct {
	vector stp.Vector
	// unsynced is when the port offered worse and went on forwarding, if nothing has mended that.
	unsynced mark
	// flux counts its changed words. Once it has used up its hold count, it may close and not say so.
	flux     tally
	isJudged bool
}

func (s *syncs) word(heard *trees.Heard, v *trees.Voice) {
	if v.Place == nil || isInstance(v.Segment.Tree) {
		return
	}
	o := s.offers.at(v.Place.Index)
	if heard.Changed {
		o.flux.add(s.now, trees.LeastHoldCount, patience)
	}
	switch worse := o.vector != (stp.Vector{}) && o.vector.Better(v.Vector); {
	case heard.Kind == stp.KindConfig || v.Role != stp.RoleDesignated || !v.Flags.Has(decode.FlagForwarding):
		o.unsynced = mark{}
	case worse && s.hasRapidNeighbour(v.Place):
		o.unsynced = s.now
	}
	if o.vector = v.Vector; v.Role == stp.RoleDesignated {
		return
	}
	for _, place := range v.Segment.Places {
		s.offers.at(place.Index).unsynced = mark{}
	}
	if v.Role == stp.RoleRoot && heard.AnsweredBy == v && !o.isJudged {
		o.isJudged = true
		agreement, proposal, agreed := s.now, heard.Answers, v.Vector
		s.later(func() {
			if o.isJudged = false; s.now.at.Sub(agreement.at) >= helloOf(v) {
				s.judge(v, agreed, mark{agreement.at, proposal}, agreement)
			}
		})
	}
}

// hasRapidNeighbour reports whether a port is surely no edge port, and its neighbour's answers are captured.
func (s *syncs) hasRapidNeighbour(p *trees.Place) bool {
	for _, other := range p.Segment.Places {
		if other.Member != p.Member && other.Voice != nil && other.Voice.Sender.Kind != stp.KindConfig && other.Voice.Role == stp.RoleRoot {
			return true
		}
	}
	return false
}

func (s *syncs) judge(root *trees.Voice, agreed stp.Vector, proposal, agreement mark) {
	for _, place := range root.Member.Places {
		o := s.offers.at(place.Index)
		// A worse claim with another root or cost comes of later news than the proposal.
		if o.vector.Root != agreed.Root || o.vector.ExternalCost != agreed.ExternalCost || o.vector.InternalCost != agreed.InternalCost {
			continue
		}
		mayBeHeldBack := o.flux.full && o.flux.last.at >= agreement.at.Add(-stp.HoldTime)
		if !o.unsynced.isSet() || mayBeHeldBack || o.unsynced.age(agreement).Abs() > stp.HoldTime || !s.isCurrent(place.Voice) || !s.hasRapidNeighbour(place) {
			continue
		}
		s.deviate(place.Voice, noSync, s.warningAcrossLinks(), proposal, func() string {
			return fmt.Sprintf("went on forwarding with a worse claim and no new agreement, while it agreed to a proposal on %s: it did not sync, which can open a loop",
				root.Segment.Link.Name)
		}, agreement.ref, o.unsynced.ref)
	}
}
