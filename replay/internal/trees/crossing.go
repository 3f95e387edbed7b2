package trees

import (
	"slices"
	"time"

	"bridgescope/reference/stp"
)

// Data that crosses a link both ways shows that the end which is not designated is a root port,
// as long as it is known whose that end is.

// cross takes a segment to be in use at two ends. from is the one that the frame crossed just before, or nil.
func (n *Network) cross(s, from *Segment) {
	if from != nil && n.inStep(from.Link, s.Link) {
		n.checkStranger(s, from)
	}
	known := s.crossedAt > s.Tree.stirredAt && n.Now.Sub(s.crossedAt) < time.Second
	if known && !s.mayHideOthers() && !slices.ContainsFunc(s.Places, n.awaitsOwnData) {
		return
	}
	s.crossedAt = n.Now
	user := n.onlyUser(s)
	if user == nil || !n.isOwnData(user, from) {
		return
	}
	switch m := user.Member; {
	case n.floodsEverything(user):
		if m.proof.kind == byData {
			m.proof = proof{}
			n.touch(m)
		}
	case m.RootPort == user && user.IsProved() && m.proof.kind != byData:
	case !n.mayHaveStranger(s) && (s.Link.cable || m.Bridge.signAt >= m.Bridge.mutedAt):
		n.survey.noteProof(user, n.cause)
		n.prove(user, byData, n.cause)
	}
}

// onlyUser returns the one port of a segment in use that may be a root port, or nil.
func (n *Network) onlyUser(s *Segment) (only *Place) {
	for _, p := range s.Places {
		if p.State == stp.StateUnknown {
			n.touch(p.Member)
		}
		if p.claims() || blocked(p.Role) {
			continue
		}
		if only != nil || p.held.from == nil {
			return nil
		}
		only = p
	}
	if only == nil {
		n.doubtBlocking(s)
	} else if !only.rival && only.Member.RootPort != only {
		return nil
	}
	return only
}

// isOwnData reports whether a frame on a port's link has passed through that port, and not one that is unknown.
func (n *Network) isOwnData(p *Place, from *Segment) bool {
	if n.checkTwin(p); p.mayHaveTwin() {
		return false
	}
	fromItsBridge := from != nil && from.Claim != nil && from.Claim.Member == p.Member
	return fromItsBridge || !p.Segment.mayHideOthers() && !n.mayShareData(p)
}

// floodsEverything reports whether another of the bridge's ways to the root looks used too, as when a neighbour's table is full.
func (n *Network) floodsEverything(p *Place) bool {
	return slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		s := other.Segment
		return other != p && other.held.from != nil && len(s.Places) == 2 && n.Now.Sub(s.crossedAt) < remembered && s.crossedAt > s.Tree.stirredAt
	})
}
