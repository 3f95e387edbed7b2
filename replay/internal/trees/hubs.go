package trees

import (
	"slices"

	"bridgescope/reference/stp"
)

// On a shared link, frames that cross it may be those of a port that has never been heard.

// isHub reports whether the link is known to join more than two ports.
func (l *Link) isHub() bool { return l.shared || len(l.Ports) > 2 }

// isCrowded reports whether frames alone have shown more than two ports on the link.
func (l *Link) isCrowded() bool { return len(l.Ports) > 2 && l.Ports[0].Config == nil }

// has reports whether a port of the bridge is known to be on the link.
func (l *Link) has(b *Bridge) bool {
	return slices.ContainsFunc(l.Ports, func(p *Port) bool { return p.Bridge == b })
}

// mayHave is has, or that the link has room for the bridge: a free end, or a sign of a hub.
func (l *Link) mayHave(b *Bridge) bool { return l.has(b) || len(l.Ports) != 2 || l.shared }

// mayHideOthers reports whether a bridge with no known place on the segment may be using it.
func (s *Segment) mayHideOthers() bool {
	link := s.Link
	return link.shared || len(link.Ports) > len(s.Places) && link.isCrowded()
}

// mayHaveTwin reports whether the port's bridge may have a second port on its link, which hears
// all that this one does. A bridge that was seen to start has been heard on all its ports.
func (p *Place) mayHaveTwin() bool {
	return !p.Member.listed() && p.Member.bootedAt == never && p.Port.Link.isHub()
}

// racesTwin reports whether a BPDU has just outbid this port, and reached another of its bridge on the link, in an order that nothing shows.
func (n *Network) racesTwin(p *Place) bool {
	claimedLately := p.Voice != nil && p.Voice.Role == stp.RoleDesignated && n.Now.Sub(p.Voice.Heard) <= p.Member.beat()
	return claimedLately && p.held.from != nil && n.Now.Sub(p.held.heard) <= crossing && p.hasTwin()
}

// mayYieldToTwin reports whether the port has had a better claim in place of another, which a second port of its
// bridge on the link may have read first. That one was then the root port for an instant, and this one blocked.
func (p *Place) mayYieldToTwin() bool {
	return p.held.from != nil && p.replaced.heard != never && p.held.vector.Better(p.replaced.vector) && p.hasTwin()
}

// ownBridgesClaim returns the last claim that another port of the bridge has made to the link. heard is Never if none has.
func (p *Place) ownBridgesClaim() replacedClaim {
	last := replacedClaim{heard: never}
	for _, other := range p.Segment.Places {
		v := other.Voice
		if other == p || other.Member != p.Member || v == nil {
			continue
		}
		claim := v.former
		if v.Role == stp.RoleDesignated {
			claim = replacedClaim{v.Vector, v.Heard}
		}
		if claim.heard > last.heard {
			last = claim
		}
	}
	return last
}

// mayHoldOwnBridgesClaim reports whether a rapid port may yet be a backup port, by a better claim than it is taken
// to hold, which crossed its own. Its BPDUs would not say.
func (n *Network) mayHoldOwnBridgesClaim(p *Place) bool {
	m, claim := p.Member, p.ownBridgesClaim()
	return m.rapid() && claim.heard != never && claim.vector.Better(p.held.vector) && !n.passedOn(p, claim.heard.Add(3*m.timers().Hello))
}

func (p *Place) sharesLinkWithOwnBridge() bool {
	return slices.ContainsFunc(p.Segment.Places, func(other *Place) bool { return other != p && other.Member == p.Member })
}

// hasTwin reports whether another port of its bridge holds the same port's claim.
func (p *Place) hasTwin() bool {
	return slices.ContainsFunc(p.Segment.Places, func(other *Place) bool {
		return other != p && other.Member == p.Member && other.held.from == p.held.from
	})
}

// mayShareData reports whether data on the port's link may be a stranger's, while its bridge uses another port that
// fits, or one out of sight. In a network that was seen to start, every port has been heard.
func (n *Network) mayShareData(p *Place) bool {
	m := p.Member
	return !p.Port.Link.cable && m.bootedAt == never && m.RootPort != p &&
		(n.HasGaps() || slices.ContainsFunc(m.Places, func(other *Place) bool { return other != p && other.rival }))
}

func (n *Network) awaitsOwnData(p *Place) bool { return p.rival && n.mayShareData(p) }

// checkTwin takes a port whose link carries its bridge's data. If it claimed that link with the very
// standing that the bridge still has, the news came by another port, and so may the data.
func (n *Network) checkTwin(p *Place) {
	m := p.Member
	if !m.listed() && m.bootedAt == never && (p.isBypassed() || m.Bridge.gaps.numbersLeaveRoom() && p.claimedWithStanding()) {
		n.noteSharing(p.Port.Link)
	}
}

// isBypassed reports whether the bridge's standing came by a port that is not known, and not by this one.
func (p *Place) isBypassed() bool {
	explains := func(other *Place) bool {
		return other.down || other.held.from != nil && other.fits() && !other.claimedWithStanding()
	}
	return p.claimedWithStanding() && !slices.ContainsFunc(p.Member.Places, explains)
}

func (p *Place) claimedWithStanding() bool {
	v := p.Voice
	return v != nil && v.Role == stp.RoleDesignated && v.Heard >= p.Member.saidAt && p.Member.repeatedBy(&v.Vector)
}

// checkStranger looks for a frame that comes up to a segment from the link of a bridge with no
// known port on it. Frames there then prove a root port only if they come from its own bridge.
func (n *Network) checkStranger(s, from *Segment) {
	if from.Claim == nil || from.Claim.Member == nil || s.Claim == nil || s.Claim.Member == nil || s.Link.shared || s.Link.cable || len(s.Link.Ports) < 2 {
		return
	}
	sender, parent := from.Claim.Member, s.Claim.Member
	known := func(p *Place) bool {
		return slices.ContainsFunc(from.Places, func(q *Place) bool { return q.Member == p.Member })
	}
	if sender.listed() || !parent.said.Better(sender.said) || slices.ContainsFunc(s.Places, known) {
		return
	}
	n.noteSharing(s.Link)
}

// checkStrayNotice takes a TCN that no known port can have sent.
func (n *Network) checkStrayNotice(s *Segment) {
	if len(s.Link.Ports) > 1 && !slices.ContainsFunc(s.Link.Ports, func(p *Port) bool { return isZero(p.Source) }) {
		n.noteSharing(s.Link)
	}
}

func (n *Network) noteSharing(link *Link) {
	if link.shared {
		return
	}
	link.shared = true
	n.retireGuesses(link)
	for _, s := range link.segments {
		for _, p := range s.Places {
			if m := p.Member; m.proof.place == p && m.proof.kind == byData {
				m.proof = proof{}
			}
			n.touch(p.Member)
		}
	}
}

// mayHaveStranger reports whether a segment may be a hub, with the silent root port of a further bridge on it.
func (n *Network) mayHaveStranger(s *Segment) bool {
	if s.Link.cable {
		return false
	}
	n.spent += len(s.Tree.Members) / 8
	return n.spent >= mostWork || slices.ContainsFunc(s.Tree.Members, func(m *Member) bool { return m.mayHangOn(s) })
}

// listensOnHubsAlone reports whether the bridge holds claims, and all on links that would outlive it.
func (m *Member) listensOnHubsAlone() (listens bool) {
	for _, p := range m.Places {
		if p.held.from != nil {
			if listens = p.Port.Link.isHub(); !listens {
				break
			}
		}
	}
	return listens
}
