package trees

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// changePeriod is the time for which BPDUs of a tree carry the TC flag.
type changePeriod struct {
	alarm
	running               bool
	start, last, clearAt  journal.Time
	startFrame, lastFrame journal.Ref
	clearFrame            journal.Ref // the first BPDU that dropped the flag since last
	beat                  time.Duration
	flushedAt             journal.Time // the last flag that made a rapid bridge flush
}

// flaggedLately reports whether a voice's last word had the TC flag, and was its last hello.
func (n *Network) flaggedLately(last *lastWord, m *Member) bool {
	beat := stp.DefaultHello + slack
	if m != nil {
		beat = m.beat()
	}
	return last.flags.Has(decode.FlagTopologyChange) && n.Now.Sub(last.heard) <= beat
}

// hearChangeFlags takes the TC and acknowledgement flags of a word.
func (n *Network) hearChangeFlags(v *Voice, last *lastWord) {
	s, period := v.Segment, &v.Segment.Tree.change
	classic, flagged := v.Sender.Kind == stp.KindConfig, v.Flags.Has(decode.FlagTopologyChange)
	if classic && v.Flags.Has(decode.FlagTopologyChangeAck) {
		n.hearAcknowledgement(v)
	}
	if classic && s.Claim == v && s.fastAgeing != flagged {
		s.fastAgeing = flagged
		n.tables.TopologyChange(n.Now, s.Link, s.Tree.ID, ageingOf(flagged, v.Times.Timers), false, n.cause)
		n.touchSegment(s)
	}
	if !flagged {
		if last.flags.Has(decode.FlagTopologyChange) && period.clearFrame == 0 {
			period.clearAt, period.clearFrame = n.Now, n.cause
		}
		return
	}
	n.survey.noteSignal(&n.heard)
	n.extendChangePeriod(v)
	if !classic {
		n.tables.TopologyChange(n.Now, s.Link, s.Tree.ID, 0, true, n.cause)
	}
	if m := v.Member; m != nil && !n.flaggedLately(last, m) && (m.rapid() || m.claimsRoot(m.said)) {
		n.raiseFlag(v)
	}
	if m := v.Member; v.Place != nil && m.rapid() && n.mayHideFurtherChange(v.Place) {
		n.mayFlush(v.Place, n.cause)
	}
	// A bridge chooses its roles before it acts on the flag.
	n.settle()
	for place := range v.hearers {
		if place == v.Place || !place.Member.rapid() {
			continue
		}
		// The flag is not read from a master port, in a claim that loses, nor in an answer to a better claim than the port now makes.
		vector, internal, understood := place.read(v)
		if understood && v.Role != stp.RoleMaster && (!place.claims() || v.Role != stp.RoleDesignated && !vector.Better(place.offer())) {
			n.takeChange(place, internal)
		}
	}
}

// mayHideFurtherChange takes a port whose flag is up already, and so would not show another change. It reports
// whether one may come with no other sign: by a port out of sight, or one that opens unheard.
func (n *Network) mayHideFurtherChange(p *Place) bool {
	return n.open(p.Member) || slices.ContainsFunc(p.Member.Places, func(other *Place) bool {
		return p.mayMissOpeningOf(other) || n.mayHaveOpenedUnheard(other)
	})
}

// raiseFlag takes a TC flag that a bridge has set for itself, and not copied from the root's.
func (n *Network) raiseFlag(v *Voice) {
	m := v.Member
	n.stir(m.Tree, n.Now)
	n.confirmOpenings(m, false)
	n.noteSignal(m)
	// A bridge flushes each port that it passes a change on to, but not the one that a neighbour's TCN came by.
	latest := &v.Segment.notices.latest
	answers := v.Sender.Kind == stp.KindConfig && n.Now.Sub(latest.at) <= m.beat() && !n.open(m) &&
		!slices.ContainsFunc(m.Bridge.Ports, func(p *Port) bool { return p.Source == latest.source })
	if v.Place != nil && !answers {
		n.flushForSignal(v.Place, n.cause)
	}
}

func (n *Network) extendChangePeriod(v *Voice) {
	tree, timers := v.Segment.Tree, usable(v.Times.Timers)
	period := &tree.change
	if !period.running {
		period.running, period.start, period.startFrame, period.beat = true, n.Now, n.cause, 0
		n.stir(tree, n.Now)
		n.survey.noteUnrest(tree, n.Now)
		n.record(&Change{Kind: report.TCStarted, Tree: tree, Member: v.Member, Link: v.Segment.Link})
		n.set(&period.alarm, n.Now.Add(timers.Hello+slack))
	}
	period.last, period.lastFrame, period.clearFrame = n.Now, n.cause, 0
	period.beat = max(period.beat, timers.Hello+slack)
	// A flag that outlasts its time has been renewed by a change, which may have been out of sight.
	speaking := stp.ProtocolRSTP
	if v.Sender.Kind == stp.KindConfig {
		speaking = stp.ProtocolSTP
	}
	if renewed := n.Now.Add(-timers.TopologyChangeTime(speaking, stp.Options{TwoHelloTopologyChange: true}) - slack); renewed > period.start {
		n.stir(tree, renewed)
	}
}

func (n *Network) endChangePeriod(tree *Tree) {
	period := &tree.change
	if end := period.last.Add(period.beat); n.Now < end {
		n.set(&period.alarm, end)
		return
	}
	period.running = false
	if period.clearFrame == 0 {
		period.clearAt = period.last
	}
	n.record(&Change{
		Kind: report.TCEnded, Time: period.clearAt, Tree: tree, Duration: period.clearAt.Sub(period.start),
		Frames: [3]journal.Ref{period.startFrame, period.lastFrame, period.clearFrame},
	})
}
