package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// lastWord is a voice as it was before the BPDU in hand.
type lastWord struct {
	flags  decode.Flags
	vector stp.Vector
	heard  journal.Time
	frame  journal.Ref
	// lapsed says that the port has since given way to a better claim, or fallen silent.
	lapsed bool
}

// say takes one tree's part of a BPDU.
func (n *Network) say(v *Voice, message *stp.Message) {
	v.Sender = n.heard.Sender
	// A survey waits for all three hellos, so as to judge afresh.
	if v.isLast = n.Now <= n.known.until && n.survey == nil && n.known.lastClaims[claimName{n.cause, v.tree}]; v.isLast && v.Member != nil {
		n.touch(v.Member)
	}
	moved := v.Frame == 0 || v.Role != message.Role || v.Vector != message.Vector
	news := moved || v.corrects() || v.Silent || v.lapsing || v.beaten || v.Flags != message.Flags || n.heard.Changed
	if !news && message.Flags&(decode.FlagTopologyChange|decode.FlagTopologyChangeAck) == 0 {
		v.Heard, v.Frame = n.Now, n.cause
		if message != &v.Message {
			v.Times = message.Times
		}
		v.age.note(message.Times.MessageAge)
		n.announce(v)
		n.deliver(v)
		return
	}
	if v.Silent && v.Place != nil {
		n.survey.doubtLastClaim(v, n.Now)
		n.survey.noteStall(v, message, n.Now)
	}
	last := lastWord{v.Flags, v.Vector, v.Heard, v.Frame, v.Silent || v.beaten && v.defiance == 0 && n.Now.Sub(v.Heard) > v.Times.Hello+slack}
	if v.Segment.Claim == v && last.vector.Better(message.Vector) {
		n.noteWorsening(v.Segment, last.vector)
	}
	if v.Role == stp.RoleDesignated && message.Role != stp.RoleDesignated {
		v.former = replacedClaim{v.Vector, v.Heard}
	}
	v.Message, v.Heard, v.Frame = *message, n.Now, n.cause
	if v.age.note(message.Times.MessageAge); moved || last.lapsed {
		v.Changed, v.ChangedFrame, v.age, v.defiance = n.Now, n.cause, ageOf(message.Times.MessageAge), 0
	}
	n.announce(v)
	if v.Flags.Has(decode.FlagTopologyChange) && !n.flaggedLately(&last, v.Member) {
		v.raisedAt = n.Now
	}
	if !last.flags.Has(decode.FlagForwarding) {
		v.openedAt = n.Now
	}
	if v != v.Segment.Claim {
		n.noteNeighbour(v.Segment)
	}
	if v.Place != nil && news {
		n.ownWord(v.Place, &last, moved)
	}
	if v.lapsing || v.Silent {
		n.touchSegment(v.Segment)
	}
	v.Silent, v.lapsing = false, false
	n.deliver(v)
	n.hearHandshake(v, &last)
	n.hearChangeFlags(v, &last)
}

// corrects reports whether the last word of a port that is not designated would be news if it came again.
func (v *Voice) corrects() bool {
	p, claim := v.Place, v.Segment.Claim
	if v.Role == stp.RoleDesignated || p == nil {
		return false
	}
	return p.Evidence != report.Observed && p.why != atBoundary || p.Role.Wire() != v.Role.Wire() || claim != nil && claim.proposal != 0
}

// announce takes what a voice says of its bridge.
func (n *Network) announce(v *Voice) {
	m := v.Member
	if m == nil {
		return
	}
	innerUnsaid := m.Bridge.Protocol == stp.ProtocolMSTP && v.Sender.Kind != stp.KindMST
	if !innerUnsaid {
		m.innerAt = n.Now
	}
	if innerUnsaid || m.Heard == never || !m.repeatedBy(&v.Vector) || m.hasMovedInSilence() {
		innerUnsaid = n.announceStanding(v, innerUnsaid)
	}
	if m.idInDoubt {
		m.idInDoubt, m.altered, m.watchful = false, true, true
	}
	if m.watchful || m.innerUnsaid != innerUnsaid {
		n.touch(m)
	}
	m.innerUnsaid = innerUnsaid
	// A classic bridge also answers a TCN or a worse claim, with what it has held all along.
	renews := m.Heard != never && v.Times.MessageAge < m.Times.MessageAge+n.Now.Sub(m.Heard)-crossing
	if m.renewed = m.renewed || renews; m.rapid() || m.Heard == never || renews || m.saidAt == n.Now {
		m.act(n.Now)
	}
	if n.Now.Sub(m.Heard) > v.Times.Hello*5/4 {
		m.pausedUntil = n.Now
	}
	m.noteTimers(v.Times.Timers, n.Now)
	m.Times, m.Heard, m.Bridge.signAt, m.saidFrame = v.Times, n.Now, n.Now, n.cause
	m.age.note(v.Times.MessageAge)
	m.flagged = v.Flags.Has(decode.FlagTopologyChange)
	if v.Place == nil {
		if m.afarUntil < n.Now {
			n.touch(m)
		}
		m.afarUntil = n.Now.Add(3 * m.timers().Hello)
	}
}

// hasMovedInSilence reports whether the bridge has taken another standing since it last spoke,
// so that the same words would be news.
func (m *Member) hasMovedInSilence() bool {
	return m.inputAt > m.Heard && m.Standing.Evidence == report.Inferred && m.Standing.Known && m.Standing.Vector != m.said
}

// repeatedBy reports whether a vector says of the bridge just what it last said.
func (m *Member) repeatedBy(v *stp.Vector) bool {
	return v.Bridge == m.ID && v.Root == m.said.Root && v.RegionalRoot == m.said.RegionalRoot &&
		v.ExternalCost == m.said.ExternalCost && v.InternalCost == m.said.InternalCost
}

// announceStanding takes a root and a cost that may be news. It returns whether the bridge's
// place within its region remains unsaid.
func (n *Network) announceStanding(v *Voice, innerUnsaid bool) bool {
	m, said, id := v.Member, standingOf(v.Vector), v.Vector.Bridge
	if innerUnsaid {
		// Some bridges give the regional root's identifier for their own here.
		if id.Address() != m.Bridge.Address {
			id = m.ID
		}
		said.RegionalRoot = id
		if said.Root == m.said.Root && said.ExternalCost == m.said.ExternalCost && n.Now.Sub(m.innerAt) <= m.beat() {
			said, innerUnsaid = m.said, m.innerUnsaid
		}
	}
	if said != m.said || id != m.ID || m.Heard == never || m.hasMovedInSilence() {
		n.announceNews(v, said, id)
	}
	return innerUnsaid
}

func (n *Network) announceNews(v *Voice, said stp.Vector, id decode.BridgeID) {
	m := v.Member
	switch {
	case m.Heard == never:
		m.FirstHeard = n.Now
		m.mayBeNew = m.claimsRoot(said) && !v.Flags.Has(decode.FlagTopologyChange)
		if !m.claimsRoot(said) && m.Tree.stirredAt == never {
			m.Tree.formerRoot, _ = said.RootAndCost(m.Tree.ID)
		}
		n.checkPriority(m, id)
		n.record(&Change{Kind: report.BridgeHeard, Member: m, Link: v.Segment.Link, After: said})
		m.told = said
	case id != m.ID && m.ID != 0:
		n.record(&Change{
			Kind: report.PriorityChanged, Member: m, Link: v.Segment.Link,
			Before: stp.Vector{Bridge: m.ID}, After: stp.Vector{Bridge: id}, Frames: [3]journal.Ref{m.saidFrame, n.cause},
		})
	}
	if m.Heard != never {
		n.stir(m.Tree, n.Now)
		n.survey.doubtEarlierRoot(m, n.Now)
		m.doubtProof(said)
		if m.mayBeNew && !m.claimsRoot(said) {
			n.noteBoot(m)
		}
	}
	n.hearOfRoot(m.Tree, said)
	m.formerly, m.before, m.heardBefore = m.saidAt, m.said, m.Heard
	m.ID, m.said, m.saidAt, m.saidLink = id, said, n.Now, v.Segment.Link
	m.age, m.altered = ageOf(v.Times.MessageAge), true
	n.doubtFormerRoot(m)
	if n.survey == nil && n.known.newCosts[m.lastChange()] {
		n.forgetCosts(m)
	}
	n.touch(m)
}

// act notes that the bridge has sent a BPDU, or has heard one that it must pass on.
func (m *Member) act(now journal.Time) {
	if now.Sub(m.activeAt) > max(m.Times.Hello, stp.MinHello)+slack {
		m.resumedAt = now
	}
	m.activeAt = now
}

// deafAfter is how often a port must repeat a claim against a better one before it is
// taken not to hear it.
const deafAfter = 2

// countDefiance takes a word that may repeat a claim against a better one. While news goes round, a
// port's words can cross one claim after another, so only those against the same one add up.
func (n *Network) countDefiance(p *Place, last *lastWord, moved bool) {
	v, m := p.Voice, p.Member
	switch {
	case n.Now.Sub(last.heard) > 2*m.beat() || p.held.from != nil && n.Now.Sub(p.held.heard) > m.beat():
		v.defiance = 0
	case !v.beaten || moved || v.defiance == deafAfter:
	case v.defied == p.held.vector:
		v.defiance++
	default:
		v.defiance, v.defied = 1, p.held.vector
	}
}

// ownWord takes what a changed or contested BPDU says of the port that sent it.
func (n *Network) ownWord(p *Place, last *lastWord, moved bool) {
	v, m := p.Voice, p.Member
	if last.frame == 0 {
		n.firstWord(p)
	}
	if last.frame == 0 || p.down {
		p.Segment.joinedAt = n.Now
	}
	if p.ID != v.Vector.Port {
		p.ID, m.altered = v.Vector.Port, true
	}
	n.speakClassic(p, v.Sender.Kind == stp.KindConfig, last.frame)
	n.countDefiance(p, last, moved)
	n.spendHoldCount(p)
	v.beaten, p.down, p.dueAt = false, false, never
	if active(v.Role) {
		n.resumeUse(p)
	}
	if v.Role != stp.RoleDesignated && p.held.from == nil {
		// It has heard the claim that it was taken to be deaf to.
		n.catchUp(p)
	}
	if m.incumbent.place == p && v.Role != stp.RoleRoot && !n.staysIncumbent(p) {
		m.incumbent.place = nil
	}
	switch {
	case v.Role == stp.RoleRoot:
		// What was learned of its cost while it lost to another port no longer holds, and nor may the topology's.
		if _, possible := p.impliedCost(); possible && !p.fits() && (!m.listed() && !p.cost().exact() || m.listed() && n.answersItsClaim(p)) {
			*p.cost() = anyCost
		}
		n.flushForDisplacing(p)
		if n.prove(p, byOwnWord, n.cause); p.IsProved() && v.Flags.Has(decode.FlagTopologyChange) && n.Now.Sub(v.raisedAt) <= crossing {
			m.proof.repeatBy = v.raisedAt.Add(m.beat())
		}
	case m.proof.place == p:
		m.proof = proof{}
	}
	if v.Role == stp.RoleAlternate {
		n.noticeDearerAlternate(p)
	}
	if v.Role == stp.RoleDesignated && p.held.from != nil {
		n.claimAgainstHeld(p)
	}
	n.touch(m)
}

// claimAgainstHeld takes a claim from a port that holds another's. Unless the two have crossed, it has let that go.
func (n *Network) claimAgainstHeld(p *Place) {
	v, m, held := p.Voice, p.Member, &p.held
	if n.Now.Sub(p.heldAt) > slack && !n.lapsed(held.from) && held.vector == held.from.Vector && held.vector.Better(v.Vector) || n.Now.Sub(p.defiedAt) <= m.beat() {
		p.defiedAt = n.Now
	}
	crossed := n.Now.Sub(held.heard) < crossing && held.vector.Better(p.offer())
	if crossed && m.rapid() {
		// A word that the hold count delays can follow each claim closely, but no port crosses one every second.
		if gap := n.Now.Sub(v.crossedAt); crossing < gap && gap <= m.beat() {
			p.defiedAt = n.Now
		}
		v.crossedAt = n.Now
	}
	if v.beaten = crossed && v.defiance < deafAfter; !v.beaten {
		n.release(p)
	}
}

// speakClassic notes which kind of BPDU a port has just sent.
func (n *Network) speakClassic(p *Place, classic bool, previous journal.Ref) {
	if classic && !p.classic && previous != 0 {
		n.record(&Change{Kind: report.ProtocolFallback, Place: p, Frames: [3]journal.Ref{previous, n.cause}})
	}
	if p.classic != classic {
		p.classic, p.migratedAt, p.Member.altered = classic, n.Now, true
	}
}
