package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// notices are the TCNs on a segment.
type notices struct {
	latest     notice
	unanswered []notice // the last of each sender since an acknowledgement
	ackedAt    journal.Time
}

type notice struct {
	tree   *Tree
	at     journal.Time
	source decode.MAC
	frame  journal.Ref // 0 once it has been acknowledged
	last   journal.Ref // frame, acknowledged or not
}

// repeated returns the TCN that one from source would be a repeat of, or nil. Each port of a hub repeats its own.
func (s *notices) repeated(source decode.MAC, now journal.Time) *notice {
	index := slices.IndexFunc(s.unanswered, func(c notice) bool { return c.source == source && now.Sub(c.at) <= stp.MaxHello })
	if index < 0 {
		return nil
	}
	return &s.unanswered[index]
}

// maxUnanswered is how many senders of TCNs on one link are told apart.
const maxUnanswered = 8

// await makes a TCN the segment's last, and reports whether it repeats one that has not been acknowledged.
func (s *notices) await(heard notice) (repeat bool) {
	s.latest = heard
	if earlier := s.repeated(heard.source, heard.at); earlier != nil {
		*earlier = heard
		return true
	}
	if len(s.unanswered) == maxUnanswered {
		s.unanswered = slices.Delete(s.unanswered, 0, 1)
	}
	s.unanswered = append(s.unanswered, heard)
	return false
}

// noticeBurst gathers TCNs that follow one another closely. A TCN names no sender, but
// a classic bridge that hears one sends its own towards the root at once, which shows where its
// root port is.
type noticeBurst struct {
	alarm
	heard []heardNotice
}

type heardNotice struct {
	notice
	segment *Segment
	sender  *Place
	// repeat marks one that is sent again on a timer, and so passes nothing on.
	repeat bool
}

const maxBurst = 64

func (n *Network) hearNotice(heard *Heard, direction capture.Direction) {
	tree, source := heard.Tree, heard.Frame.Source
	s := n.segment(tree, heard.Link)
	fromAfar := n.tunnels && heard.Frame.BPDU.PVST
	p := n.noticeSender(s, source, fromAfar)
	repeat := s.notices.await(notice{tree, n.Now, source, n.cause, n.cause})
	n.stir(tree, n.Now)
	n.noteNeighbour(s)
	n.survey.noteUnrest(tree, n.Now)
	n.survey.noteSignal(heard)
	if heard.Place = p; p != nil {
		p.Port.Source, p.Port.Sends, p.Port.heard = source, direction, n.Now
		n.sendNotice(p, n.cause, repeat)
	}
	if p == nil {
		n.doubtIncumbents(s, n.Now.Sub(tree.wokeAt) <= crossing)
		n.flushForStrayNotice(s)
	}
	if p == nil && !fromAfar {
		n.checkStrayNotice(s)
		n.doubtAbsentees(s)
	}
	if !repeat {
		n.record(&Change{Kind: report.TCN, Tree: tree, Link: s.Link, Place: p, Source: source})
	}
	if claim := s.Claim; claim != nil && claim.Place != nil && claim.Place != p {
		if m := claim.Member; m.rapid() {
			n.takeChange(claim.Place, false)
		} else if m.debts.causeAt = n.Now; claim.Place.claims() {
			n.oweNotice(m)
		}
	}
	for _, other := range s.Places {
		// The root port of a rapid bridge on a hub reads it too.
		if p != nil && other.Member != p.Member && other.Member.rapid() && other.Role == stp.RoleRoot {
			n.takeChange(other, false)
		}
	}
	if burst := &tree.notices; len(burst.heard) < maxBurst {
		burst.heard = append(burst.heard, heardNotice{s.notices.latest, s, p, repeat})
		n.set(&burst.alarm, n.Now.Add(crossing))
	}
}

func (n *Network) sendNotice(p *Place, frame journal.Ref, repeat bool) {
	m := p.Member
	if p.Voice != nil && !p.classic {
		n.speakClassic(p, true, p.Voice.Frame)
	}
	if p.Voice == nil && !p.classic {
		n.survey.notePresence(p, 0)
		// A port that has only just become the root port sends its TCN before the bridge announces its new cost.
		// With no other cause in sight, the TCN may be for taking over from a link that has just failed.
		// A bridge that has fallen silent would not tell of a new cost.
		if n.speaking(m) && n.Now.Sub(m.inputAt) > m.beat() && (n.Now.Sub(m.debts.causeAt) <= crossing || !m.mayHangElsewhere()) && !m.mayHaveLostLink() {
			n.survey.noteEarlierRoot(p, m.saidAt, n.Now, frame, byHindsight)
		}
	}
	// One that is sent again may cross the acknowledgement of the last.
	mayRepeat := n.Now.Sub(p.Segment.notices.ackedAt) <= crossing && n.Now.Sub(m.debts.noticeAt) <= stp.MaxHello
	p.classic, m.debts.noticeAt = true, n.Now
	n.spendHoldCount(p)
	if p.claims() {
		// Its last claim crossed a better one, or the better one was not captured.
		p.Voice.beaten = true
		n.catchUp(p)
	}
	n.prove(p, byNotice, frame)
	if p.Segment.notices.latest.frame != 0 {
		m.proof.repeatBy = n.Now.Add(m.beat())
	}
	if claim := p.held.from; claim != nil && claim.Flags.Has(decode.FlagTopologyChangeAck) && n.Now.Sub(claim.Heard) <= crossing {
		// The BPDU that made the bridge send it is read for its flags afterwards.
		m.proof.ackedAt = n.Now
	}
	if !repeat {
		n.noticeDearerYielder(p)
		n.flushForSignal(p, frame)
		n.confirmOpenings(m, mayRepeat)
		n.noteSignal(m)
	} else if p.use.passedOver {
		p.use.passedOver = false
		n.mayFlush(p, frame)
	}
}

// portWithSource returns the port on a link that has, or turns out to have, a source address, or nil.
func (n *Network) portWithSource(link *Link, source decode.MAC) *Port {
	if index := slices.IndexFunc(link.Ports, func(p *Port) bool { return p.Source == source }); index >= 0 {
		return link.Ports[index]
	}
	if port := n.foreseenPort(link, source); port != nil && isZero(port.Source) {
		return port
	}
	return nil
}

// noticeSender returns the port that sent a TCN, or nil. fromAfar says that another bridge may have flooded it here.
func (n *Network) noticeSender(s *Segment, source decode.MAC, fromAfar bool) *Place {
	if port := n.portWithSource(s.Link, source); port != nil && (!fromAfar || !port.Bridge.FloodsPVST()) {
		return n.place(port, s.Tree)
	}
	if fromAfar {
		return nil
	}
	// A source that has not been heard belongs to a port of the topology that has not.
	var only *Place
	for _, p := range s.Places {
		if !isZero(p.Port.Source) || n.known.sourced[nameOf(p.Port)] || p.Port.Config == nil && p.Role != stp.RoleRoot && !n.isOnlyListener(p) || p.Role == stp.RoleBackup {
			continue
		}
		if only != nil {
			return nil
		}
		only = p
	}
	if only == nil && n.byAddress[source] != nil {
		if m := n.byAddress[source].byTree[s.Tree.ID]; m != nil && m.mayHangOn(s) {
			return n.attach(m, s)
		}
	}
	return only
}

// isOnlyListener reports whether a port that may be its bridge's root port shows no sign of sharing its link with another such.
func (n *Network) isOnlyListener(p *Place) bool {
	s := p.Segment
	return p.rival && p.why != mayBeOff && len(s.Link.Ports) == 2 && !s.mayHideOthers() && !n.mayHaveStranger(s)
}

// traceNotices matches the TCNs of unknown senders in a burst with the bridges that had one to pass on.
func (n *Network) traceNotices(tree *Tree) {
	burst := tree.notices.heard
	tree.notices.heard = burst[:0]
	for i, stray := range burst {
		// Until every file has begun, or with a link out of sight, the TCN that was passed on may not be captured.
		// To a survey, the very ports that it looks for seem to be out of sight.
		if stray.sender != nil || stray.repeat || n.awaited > 0 || n.survey == nil && n.HasGaps() {
			continue
		}
		m, count := relayOf(burst, i)
		// A rapid bridge waits for its next hello to send a TCN, and sparse port numbers may hide the link that one took.
		if count != 1 || m.rapid() || m.Bridge.gaps.sparse || m.debts.noticeAt >= burst[0].at {
			continue
		}
		// While news is on its way, message ages do not say who follows whom.
		if m.saidAt > m.FirstHeard && n.Now.Sub(m.saidAt) <= m.beat() {
			continue
		}
		rivals := 0
		for k := range burst {
			if burst[k].sender == nil && (m.mayHangOn(burst[k].segment) || m.listensOn(burst[k].segment)) {
				rivals++
			}
		}
		if rivals > 1 || n.mayBeAnothers(stray.segment, m) {
			continue
		}
		if slices.ContainsFunc(stray.segment.Link.Ports, func(p *Port) bool { return p.Bridge == m.Bridge && !isZero(p.Source) && p.Source != stray.source }) {
			// Its known port there has another address, so it has two.
			n.noteSharing(stray.segment.Link)
			continue
		}
		if p := n.attach(m, stray.segment); p != nil {
			p.Port.Source = stray.source
			n.survey.notePort(p.Port)
			n.sendNotice(p, stray.frame, true)
		}
	}
}

// mayBeAnothers reports whether a TCN on a segment may be that of a bridge other than relay, for a change that it has
// just had.
func (n *Network) mayBeAnothers(s *Segment, relay *Member) bool {
	n.spent += len(s.Tree.Members) / 8
	return slices.ContainsFunc(s.Tree.Members, func(m *Member) bool {
		return m != relay && n.Now.Sub(m.debts.causeAt) <= 2*crossing && (m.mayHangOn(s) || m.listensOn(s))
	})
}

// listensOn reports whether the bridge has a port on a segment that another is designated for.
func (m *Member) listensOn(s *Segment) bool {
	return slices.ContainsFunc(m.Places, func(p *Place) bool { return p.Segment == s && p.held.from != nil })
}

// relayOf returns a bridge that heard an earlier TCN of a burst and can have sent the one at index, and how many can.
func relayOf(burst []heardNotice, index int) (relay *Member, count int) {
	for _, earlier := range burst[:index] {
		claim := earlier.segment.Claim
		if claim == nil || claim.Member == nil || claim.Member == relay || burst[index].at == earlier.at || burst[index].at.Sub(earlier.at) > crossing {
			continue
		}
		if claim.Member.mayHangOn(burst[index].segment) {
			relay, count = claim.Member, count+1
		}
	}
	return relay, count
}

func (n *Network) hearAcknowledgement(v *Voice) {
	all := &v.Segment.notices
	n.survey.noteAcknowledgement(&n.heard)
	for p := range v.hearers {
		n.flushForHiddenSignal(p)
	}
	if all.ackedAt = n.Now; all.latest.frame == 0 {
		return
	}
	n.heard.Answers = all.latest.frame
	for p := range v.hearers {
		if proof := &p.Member.proof; proof.place == p && proof.kind == byNotice && proof.ackedAt == never {
			proof.repeatBy, proof.ackedAt = journal.Forever, n.Now
			n.touch(p.Member)
		}
	}
	n.record(&Change{
		Kind: report.TCNAcknowledged, Tree: all.latest.tree, Link: v.Segment.Link, Member: v.Member, Place: v.Place,
		Frames: [3]journal.Ref{all.latest.frame, n.cause},
	})
	all.latest.frame, all.unanswered = 0, all.unanswered[:0]
}
