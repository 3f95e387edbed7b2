package trees

import (
	"cmp"
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// sight is how well a place's link can be seen.
type sight uint8

const (
	watched sight = iota
	// frozen is a link whose capture has just ended, in a tree that has been calm since.
	frozen
	unseen
)

// frozenFor returns how long what a capture last showed is taken to hold. People stop the captures
// of several links one after another, but a live stream that ends alone has more likely lost its link.
func (n *Network) frozenFor() time.Duration {
	if n.known.end == never && n.survey == nil {
		return stp.DefaultHello + slack
	}
	return 45 * time.Second
}

// sense runs the timers of a place: on what it holds, and on the BPDUs that it owes.
func (n *Network) sense(p *Place) {
	p.forsaken = false
	was := p.sight
	if p.sight = n.sightOf(p); p.sight == unseen {
		if was != unseen && p.Port.Link.until != journal.Forever {
			n.loseSight(p)
		}
		n.release(p)
		p.dueAt, p.down = never, false
		return
	}
	if p.held.from != nil && n.passedOn(p, p.held.expires) {
		n.expire(p)
	}
	n.senseAfar(p)
	switch v := p.Voice; {
	case p.held.from != nil || p.down, p.filters() && v == nil:
	case p.claims() && v.defiance >= deafAfter && n.passedOn(p, v.Heard.Add(p.Member.beat())):
		v.defiance = 0
		n.catchUp(p)
		n.touch(p.Member)
	case p.claims():
		if v.isLast && n.passedOn(p, v.Heard.Add(p.Member.timers().Hello+crossing)) || n.overdue(p, v.Heard) {
			n.fallSilent(p)
		} else if !v.lapsing && n.mayHaveStopped(p) {
			v.lapsing = true
			n.touchSegment(p.Segment)
			n.flushForSilence(p)
			n.flushAll(p.Member)
		}
	case v != nil && v.Role != stp.RoleDesignated && p.Segment.Claim == nil:
		// Only one direction of the link may be captured, and this port need not speak again.
		// But once that direction carries nothing at all, the link may as well be down.
		if p.forsaken = n.passedOn(p, p.Port.Link.lastFrame.Add(p.Member.timers().MaxAge)); p.forsaken {
			p.awaitFrame()
		}
	default:
		if p.dueAt == never {
			p.dueAt = n.Now
		}
		// As a capture begins, it may hold the claim of a neighbour whose hellos are slower than its own.
		if p.down = !n.isLed(p.Member) && n.overdue(p, p.dueAt) && n.passedOn(p, p.Port.Link.from.Add(n.slowestHello+slack)); p.down {
			p.Segment.wasDown = p.Segment.Claim == nil || p.Segment.Claim.Silent
			n.mute(p.Port.Bridge, p.dueAt)
			n.survey.noteDeadLink(p.Segment)
		}
	}
}

// loseSight takes a place whose link's file has ended, as it also does when the link goes down or the bridge stops.
func (n *Network) loseSight(p *Place) {
	// The file's last frame comes before the flush.
	n.tables.Flush(n.Now+1, p.Port, p.Member.Tree.ID, false, 0)
	p.Member.inputAt = n.Now
	n.mute(p.Port.Bridge, p.Port.Link.until.Add(p.Member.timers().Hello))
}

// awaitFrame has the place's member solved again when its link next carries a frame.
func (p *Place) awaitFrame() {
	if link := p.Port.Link; !p.isQuiet {
		p.isQuiet, link.quiet = true, append(link.quiet, p)
	}
}

// nextDeadline returns when time alone would next change a member whose ports all send or
// hear steady hellos. For any other it is Never, and the member must be solved again.
func (m *Member) nextDeadline() journal.Time {
	next := m.firmWake
	for _, p := range m.Places {
		switch {
		case p.sight != watched || m.watchful:
			return never
		case p.held.from != nil && p.held.from.Place == nil:
			next = min(next, p.held.expires, p.held.heard.Add(p.held.from.beat()))
		case p.held.from != nil:
			next = min(next, p.held.expires)
		case p.down:
		case p.claims() && p.Voice.defiance == 0 && !p.Voice.isLast:
			next = min(next, p.Voice.Heard.Add(3*m.timers().Hello))
		default:
			return never
		}
	}
	return next
}

func (n *Network) sightOf(p *Place) sight {
	m, link := p.Member, p.Port.Link
	switch {
	case link.Captured:
		return watched
	case n.known.end != never && link.until < n.known.end.Add(-n.frozenFor()):
		// The others go on for long, so this one may have ended because its link went down.
		return unseen
	case link.until == journal.Forever || m.Tree.stirredAt > link.until || n.passed(m, link.until.Add(n.frozenFor())):
		return unseen
	}
	n.trust(m)
	return frozen
}

// expire ages out what a port holds. A classic bridge may by then have been sent a worse claim.
func (n *Network) expire(p *Place) {
	held := p.held
	n.release(p)
	if !held.dropped {
		return
	}
	// The sender's third hello is missed at this same moment, and its alarm may ring second.
	if sender := held.from.Place; sender != nil && sender.claims() {
		n.sense(sender)
		n.touch(sender.Member)
	}
	if held.from.Silent && held.from.Place != nil {
		p.down, p.Segment.wasDown = true, true
		n.mute(p.Port.Bridge, held.heard)
		n.survey.noteDeadLink(p.Segment)
	}
}

// overdue reports whether a port that has owed BPDUs since a moment has missed three.
//
// A classic bridge that is not the root speaks only when its root port hears the root.
// While that is silent so is the bridge, until what it knows is max age old.
func (n *Network) overdue(p *Place, since journal.Time) bool {
	m := p.Member
	timers := m.timers()
	if p.claims() {
		// A faster hello time that the bridge has just taken up made nothing overdue before.
		timers.Hello = max(timers.Hello, usable(p.Voice.Times.Timers).Hello)
	}
	since = max(since, m.resumedAt.Add(-timers.Hello))
	if !n.passedOn(p, since.Add(3*timers.Hello)) {
		return false
	}
	foreseen := n.survey == nil && p.claims() && n.known.stalls[claimName{p.Voice.Frame, p.Voice.tree}]
	if !foreseen && (m.rapid() || m.Heard != never && m.claimsRoot(m.said) || m.activeAt > since.Add(timers.Hello+slack)) {
		return true
	}
	m.watchful, m.stalled = true, m.stalled || p.claims()
	return n.passedOn(p, since.Add(timers.MaxAge+m.beat()))
}

// mayHaveStopped reports whether a port of a stalled bridge has missed three hellos, and no survey has seen what came of that.
func (n *Network) mayHaveStopped(p *Place) bool {
	m, heard := p.Member, p.Voice.Heard
	timers := m.timers()
	return m.stalled && n.survey == nil && n.known.until < heard.Add(timers.MaxAge+m.beat()) && n.passedOn(p, heard.Add(3*timers.Hello))
}

func (n *Network) fallSilent(p *Place) {
	v, m, s := p.Voice, p.Member, p.Segment
	v.Silent, v.proposal, p.down = true, 0, true
	missed := v.Heard.Add(m.timers().Hello)
	m.inputAt = n.Now
	n.mute(m.Bridge, missed)
	if s.suspectAt > v.Heard {
		missed = min(missed, s.suspectAt)
	}
	n.touchSegment(s)
	if p.isSilencedByCIST() {
		return
	}
	n.survey.noteLastClaim(v)
	p.told = Verdict{Role: stp.RoleDisabled, State: stp.StateDisabled}
	n.record(&Change{Kind: report.PortSilent, Time: missed, Place: p, Evidence: report.Inferred, Frames: [3]journal.Ref{v.Frame}})
	n.flushForSilence(p)
	n.beginOutage(p)
}

// isSilencedByCIST reports whether the port's part in the CIST accounts for its silence in another tree, on a link that works.
func (p *Place) isSilencedByCIST() bool {
	m, common, heard := p.Member, p.common(), p.Voice.Heard
	if leader := m.leader(); leader != nil && m.Tree.isInstance() && leader.Heard > heard && p.Port.heard > heard {
		// The port is still heard: it has only left this MSTI out, as it does for a classic neighbour.
		return true
	}
	if common == nil {
		return false
	}
	gaveWay := common.held.from != nil && common.heldAt >= heard.Add(-crossing)
	isAtBoundary := m.Tree.isInstance() && common.holdsExternalClaim() && common.held.heard > heard
	awaitsRoot := common.Member.stalled && !common.down
	return gaveWay || isAtBoundary || awaitsRoot
}

// mute notes that a port of a bridge has fallen silent, which may be all that shows of the bridge's end in any tree.
func (n *Network) mute(b *Bridge, at journal.Time) {
	doubted := b.signAt < b.mutedAt
	if b.mutedAt = max(b.mutedAt, at); !doubted && b.signAt < b.mutedAt {
		for _, member := range b.Members {
			if n.touch(member); member.Heard != never && member.claimsRoot(member.said) {
				n.stir(member.Tree, n.Now)
			}
		}
	}
}

// speaking reports whether a change of the bridge's root or cost would be heard.
func (n *Network) speaking(m *Member) bool {
	for _, place := range m.Places {
		if place.claims() {
			return true
		}
	}
	// Heard from afar, it has a designated port out of sight.
	return m.afarUntil != never && (!m.listed() || slices.ContainsFunc(m.Places, (*Place).isUnseen)) && !n.passed(m, m.afarUntil)
}

// mayJustHaveStopped reports whether a bridge has been silent while the claim on one of its ports ran out. It may
// have stopped, and taken that link down, though its ports have yet to miss three hellos.
func (n *Network) mayJustHaveStopped(m *Member) bool {
	ranOut := func(p *Place) bool {
		return p.dueAt != never && p.dueAt == p.heldAt && !p.down && p.sight == watched && p.Segment.Claim != nil &&
			p.Segment.claimedAt < p.dueAt.Add(-m.beat()) && m.Bridge.signAt < p.Segment.claimedAt.Add(m.beat())
	}
	isOnLiveCable := func(p *Place) bool {
		return p.Port.Link.cable && p.held.from != nil && n.Now.Sub(p.held.heard) <= m.beat()
	}
	if !slices.ContainsFunc(m.Places, ranOut) || slices.ContainsFunc(m.Places, isOnLiveCable) {
		return false
	}
	m.watchful = true
	return true
}

// mayBeOff reports whether a bridge that does not speak may have stopped altogether.
// A cable to a bridge that has stopped loses its carrier, and falls silent. A hub does not.
func (n *Network) mayBeOff(m *Member) bool {
	if m.Bridge.signAt != never && m.Bridge.signAt >= m.Bridge.mutedAt {
		unsure := func(p *Place) bool { return p.isUnseen() || p.dueAt != never && !p.down }
		return (!m.listed() || n.open(m) || slices.ContainsFunc(m.Places, unsure)) && cmp.Or(m.leader(), m).listensOnHubsAlone() && n.passed(m, m.Bridge.signAt.Add(m.timers().MaxAge))
	}
	// Nothing has shown it to run, and if it did, a port that holds no claim would make one.
	if m.Bridge.signAt == never && m.Bridge.mutedAt == never && slices.ContainsFunc(m.Places, func(p *Place) bool { return p.dueAt != never }) {
		return true
	}
	for _, place := range m.Places {
		if place.Port.Link.cable && place.held.from != nil && place.held.heard > m.Bridge.mutedAt {
			return false
		}
	}
	m.watchful = true
	return true
}
