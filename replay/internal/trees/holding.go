package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// holding is the claim that a port keeps from the designated port of its link.
type holding struct {
	from *Voice
	// vector is as the port's bridge reads it. A classic bridge may keep a better one than from now makes.
	vector         stp.Vector
	heard, expires journal.Time
	frame          journal.Ref
	internal       bool
	// dropped says that the bridge has behaved as if it no longer had it.
	dropped bool
}

// holdsSilence reports whether the port holds the claim of one that has fallen silent, or may have.
func (p *Place) holdsSilence() bool {
	return p.held.from != nil && (p.held.from.Silent || p.held.from.lapsing)
}

// holdsExternalClaim reports whether the port holds a claim that is not from its own MST region.
func (p *Place) holdsExternalClaim() bool { return p.held.from != nil && !p.held.internal }

// replacedClaim is the one that a port held just before the present one. heard is Never if there was none.
type replacedClaim struct {
	vector stp.Vector
	heard  journal.Time
}

// deliver gives a claim to be the designated port to the other ports of its link.
func (n *Network) deliver(v *Voice) {
	if v.Role != stp.RoleDesignated {
		return
	}
	n.noteClaim(v.Segment, v)
	for place := range v.hearers {
		if place != v.Place {
			n.receive(place, v)
		}
	}
}

func (n *Network) noteClaim(s *Segment, v *Voice) {
	if claim := s.Claim; claim != v && (claim == nil || !v.beaten && (v.Vector.Better(claim.Vector) || n.lapsed(claim))) {
		if claim != nil && claim.Vector.Better(v.Vector) {
			n.noteWorsening(s, claim.Vector)
		}
		if claim != nil && claim.Silent && claim.Place != nil && s.Link.cable {
			// Had that bridge stopped, the cable would be down.
			n.survey.noteStall(claim, &v.Message, n.Now)
		}
		s.Claim = v
	}
	if n.Now.Sub(s.claimedAt) > max(v.Times.MaxAge, stp.MinMaxAge)+2*slack || s.wasDown {
		s.aliveSince, s.wasDown = n.Now, false
	}
	if s.suspectAt > s.claimedAt {
		n.touchSegment(s)
	}
	s.claimedAt, s.Link.claimedAt = n.Now, n.Now
}

func (n *Network) noteWorsening(s *Segment, former stp.Vector) {
	// It may get worse in several steps.
	if n.Now.Sub(s.worsenedAt) > stp.MaxHello || former.Better(s.bestClaim) {
		s.bestClaim = former
	}
	s.worsenedAt = n.Now
}

// lapsed reports whether a claim has been withdrawn, or has missed a hello.
func (n *Network) lapsed(claim *Voice) bool {
	return claim.Role != stp.RoleDesignated || claim.beaten || n.Now.Sub(claim.Heard) > claim.beat()
}

// catchUp gives a port the claim that was made on its link before the port was known.
func (n *Network) catchUp(p *Place) {
	claim := p.Segment.Claim
	if claim == nil || claim.Role != stp.RoleDesignated || claim.Silent {
		return
	}
	// Its own may have been taken for one from afar.
	if isOwn := claim.Place == p || claim.Place == nil && claim.Member == p.Member && claim.Vector.Port.Number() == p.Port.Number; !isOwn {
		n.receive(p, claim)
	}
}

// mayHoldFormerClaim reports whether a classic port became known only after its link's claim got worse.
// It keeps the better one for up to max age.
func (n *Network) mayHoldFormerClaim(p *Place) bool {
	m, worsenedAt := p.Member, p.Segment.worsenedAt
	return !m.rapid() && p.knownAt > worsenedAt && p.heldAt == never && !n.passed(m, worsenedAt.Add(m.timers().MaxAge))
}

// read returns a claim as the port's bridge reads it, if it does.
func (p *Place) read(v *Voice) (vector stp.Vector, internal, understood bool) {
	bridge, sender := p.Port.Bridge, v.Sender
	switch {
	case p.filters():
		return vector, false, false
	case sender.Kind == stp.KindConfig:
		return v.Vector, false, true
	case sender.Kind == stp.KindMST && bridge.Protocol == stp.ProtocolMSTP:
		internal = sameRegion(bridge.Region, &sender.Last.Region)
		return v.Vector, internal, internal || !p.Member.Tree.isInstance()
	}
	vector = stp.NewVector(v.Vector.Root, v.Vector.ExternalCost, v.Vector.RegionalRoot, v.Vector.Port)
	return vector, false, bridge.Protocol.Rapid() && !p.Member.Tree.isInstance()
}

func (p *Place) understands(v *Voice) bool {
	_, _, understood := p.read(v)
	return understood
}

// offer returns the claim that the port would make, going by its bridge's last BPDU.
func (p *Place) offer() stp.Vector {
	if m := p.Member; p.classic {
		return stp.NewVector(m.said.Root, m.said.ExternalCost, m.ID, p.ID)
	}
	return stp.Election{Bridge: p.Member.ID, Root: p.Member.said}.Designated(p.ID)
}

// OfferAgainst returns what the port would set against a claim if its bridge had a standing.
// Towards classic STP a bridge speaks for itself, and not for its MST region.
func (p *Place) OfferAgainst(claim *Voice, standing stp.Vector) stp.Vector {
	if claim.Sender.Kind == stp.KindConfig {
		return stp.NewVector(standing.Root, standing.ExternalCost, p.Member.ID, p.ID)
	}
	return stp.Election{Bridge: p.Member.ID, Root: standing}.Designated(p.ID)
}

// receive does with a claim what the port's bridge would.
func (n *Network) receive(p *Place, v *Voice) {
	m, held := p.Member, &p.held
	vector, internal, understood := p.read(v)
	if !understood {
		return
	}
	lifetime := v.Times.Lifetime(m.Bridge.Protocol, internal)
	same := held.from != nil && vector == held.vector && internal == held.internal
	if lifetime == 0 && !m.rapid() || !same && !p.accepts(vector) {
		if p.claims() && m.rapid() && v.Flags.Has(decode.FlagLearning) && p.offer().Better(vector) {
			p.disputedAt = n.Now
			n.touch(m)
		}
		return
	}
	if !same {
		n.takeNews(p, v, vector, internal)
	}
	if !same || held.dropped || m.watchful || n.Now.Sub(held.heard) > 3*stp.MinHello && p.Role == stp.RoleUnknown {
		n.touch(m)
	}
	*held = holding{from: v, vector: vector, heard: v.Heard, expires: v.Heard.Add(lifetime), frame: v.Frame, internal: internal}
	if p.down, p.dueAt = false, never; p.Voice != nil && p.Voice.Role == stp.RoleDesignated {
		if p.Voice.beaten = true; lifetime == 0 {
			// A claim that is too old is forgotten at once, so to claim the link again defies nothing.
			p.Voice.defiance = 0
		}
	}
	if m.Heard == never || m.RootPort == p && m.Heard < m.inputAt {
		m.noteTimers(v.Times.Timers, n.Now)
		m.takeTimers(v.Times.Timers)
	}
	if m.RootPort == p {
		m.act(n.Now)
	}
	if held.expires < m.at {
		n.touch(m)
	}
}

// takeNews takes a claim that the port is about to hold in place of what it has.
func (n *Network) takeNews(p *Place, v *Voice, vector stp.Vector, internal bool) {
	m, held := p.Member, &p.held
	if p.replaced.heard = never; held.from != nil {
		p.replaced = replacedClaim{held.vector, held.heard}
	}
	if held.from != nil || p.Voice != nil && p.Voice.Role == stp.RoleDesignated || p.down {
		p.heldAt = n.Now
	}
	if p.claims() {
		n.survey.noteUnrest(m.Tree, n.Now)
	}
	n.checkClocks(p, vector, internal)
	n.flushForRace(p, vector)
	// A port that has only now been found heard the claim when it was made.
	m.inputAt, m.newsAt, p.newsAt, m.altered = n.Now, max(m.newsAt, v.Heard), v.Heard, true
	m.inputs++
}

// takeTimers takes those that the root port hears. A rapid bridge keeps the hello time that it was heard to have.
func (m *Member) takeTimers(heard stp.Timers) {
	if m.rapid() && m.Heard != never {
		heard.Hello = m.Times.Hello
	}
	m.Times.Timers = heard
}

// accepts reports whether the port would keep a claim in place of what it has.
func (p *Place) accepts(vector stp.Vector) bool {
	switch {
	case p.claims():
		return p.Voice.defiance < deafAfter && vector.Better(p.offer())
	case p.held.from == nil || p.held.dropped:
		return true
	case p.Member.rapid():
		return vector.Superior(p.held.vector) || vector == p.held.vector
	}
	return vector.Supersedes(p.held.vector, p.Member.ID)
}

// release makes a port forget the claim that it holds.
func (n *Network) release(p *Place) {
	if p.held.from == nil {
		return
	}
	m := p.Member
	p.held, p.heldAt, m.inputAt, m.lostAt, m.altered = holding{}, n.Now, n.Now, n.Now, true
	m.inputs++
	if m.proof.place == p {
		m.proof = proof{}
	}
}
