package trees

import "bridgescope/decode"

// A rapid port that proposes and hears nothing takes itself for an edge port, until any BPDU comes. No flag says so.

// isSpared reports whether the port may be an edge port, which is not flushed, and shows it by never setting the flag.
func (p *Place) isSpared() bool {
	if common := p.common(); common != nil && common.classic {
		return common.isSpared()
	}
	return p.claims() && (len(p.Port.Link.Ports) == 1 || p.Voice.Flags.Has(decode.FlagProposal)) && !p.Voice.Flags.Has(decode.FlagTopologyChange)
}

// noteNeighbour takes a BPDU from another port than the link's designated one. That may have been an edge port
// if it has come to forward with no answer.
func (n *Network) noteNeighbour(s *Segment) {
	if claim := s.Claim; claim != nil && claim.Flags.Has(decode.FlagForwarding) {
		unansweredAt := claim.openedAt
		if claim.Flags.Has(decode.FlagProposal) {
			unansweredAt = claim.Heard
		}
		if s.answeredAt < unansweredAt.Add(-slack) {
			s.joinedAt = n.Now
		}
	}
	s.answeredAt = n.Now
}

// mayHaveLostEdge reports whether a port may have been an edge port until a neighbour was heard just now. It then joins
// the tree, however long it has forwarded.
func (n *Network) mayHaveLostEdge(p *Place) bool {
	return n.Now.Sub(p.Segment.joinedAt) < p.Member.beat()
}
