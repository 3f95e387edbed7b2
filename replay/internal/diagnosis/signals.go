package diagnosis

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// signals finds a bridge at which the news of a topology change stops short, so that the
// tables beyond it keep stale entries.
type signals struct {
	*scene
	duties table[duty] // by place
}

// duty is what a designated port has been seen to do about topology changes.
type duty struct {
	// notice is a TCN that it has acknowledged, with no TC flag since, and unflagged counts its words from then on.
	notice    mark
	unflagged int
	// raised is when its TC flag went up, if that was heard, and flagged its last word with the flag.
	raised, flagged mark
	// withheld counts the words that lacked the flag which the root port was hearing.
	withheld tally
}

// leastWithheld is more than a lost frame, or two that crossed, can account for.
const leastWithheld = 2

// word takes each BPDU of a known port, in its first tree.
func (s *signals) word(heard *trees.Heard, v *trees.Voice) {
	flagged, above := v.Flags.Has(decode.FlagTopologyChange), flaggedAbove(v.Member)
	if !flagged && above == nil && heard.Answers == 0 && s.duties.existing(v.Place.Index) == nil {
		return
	}
	d := s.duties.at(v.Place.Index)
	if v.Role != stp.RoleDesignated || v.Changed == s.now.at || heard.Time.Sub(heard.PreviousTime) > beatOf(v) || s.network.FloodsLastBPDU() {
		// A port that starts afresh owes nothing for what came before.
		*d = duty{}
		return
	}
	if flagged {
		s.takeFlag(heard, d)
		return
	}
	if d.raised.isSet() {
		s.checkLength(heard, v, d)
	}
	// A rapid port does not prolong a flag that is up as the TCN comes.
	if heard.Kind == stp.KindConfig && heard.Answers != 0 && !d.notice.isSet() && d.flagged.age(s.now) > 2*beatOf(v) && s.isSteady(v) {
		d.notice, d.unflagged = mark{s.now.at, heard.Answers}, 0
	}
	if d.notice.isSet() {
		s.checkNotice(v, d)
	}
	if above != nil {
		s.checkFlag(v, above, d)
	}
}

// isSteady reports whether a voice has been heard with its present claim for some hellos.
func (s *signals) isSteady(v *trees.Voice) bool { return s.now.at.Sub(v.Changed) > 2*beatOf(v) }

// flaggedAbove returns a bridge's root port, if the claim that it holds has the TC flag.
func flaggedAbove(m *trees.Member) *trees.Place {
	if !m.Tree.IsChanging() {
		return nil
	}
	root := m.DeclaredRootPort()
	if root == nil && m.RootPort != nil && isSurelyRootPort(m.RootPort) && m.RootPort.State == stp.StateForwarding {
		root = m.RootPort
	}
	if root == nil || !root.HoldsLastWord() || !root.Holds().Flags.Has(decode.FlagTopologyChange) {
		return nil
	}
	return root
}

func (s *signals) takeFlag(heard *trees.Heard, d *duty) {
	previous := heard.Previous
	rose := previous != nil && !previous.Flags.Has(decode.FlagTopologyChange) && previous.Type == decode.TypeConfig
	switch {
	case heard.Kind != stp.KindConfig || previous != nil && !sameTimers(previous, &heard.Frame.BPDU):
		d.raised = mark{}
	case rose:
		d.raised = s.now
	}
	d.flagged, d.notice, d.withheld = s.now, mark{}, tally{}
}

func sameTimers(a, b *decode.BPDU) bool {
	return a.MaxAge == b.MaxAge && a.ForwardDelay == b.ForwardDelay
}

// checkLength takes the word in which a TC flag has come down again. A classic root decides for the whole tree how long it lasts.
func (s *signals) checkLength(heard *trees.Heard, v *trees.Voice, d *duty) {
	raised, due := d.raised, v.Times.TopologyChangeTime(stp.ProtocolSTP, stp.Options{})
	d.raised = mark{}
	// The flag shows a hello late at either end, and a rapid bridge ends it when its port hears an acknowledgement or starts afresh.
	// A flag in one word alone gives no length to measure.
	lasted := raised.age(d.flagged) >= helloOf(v) && raised.age(s.now) < due-2*beatOf(v)
	// One that has meanwhile heard another claim may not have been the root throughout.
	if !lasted || v.Member.HasHeardSince(d.flagged.at) || heard.Kind != stp.KindConfig || v.Vector.Root != v.Vector.Bridge || v.Member.Bridge.Protocol.Rapid() || v.Times.Validate() != nil {
		return
	}
	s.deviate(v, shortChange, report.Warning, raised, func() string {
		return fmt.Sprintf("ended its TC flag after %s. The root keeps it up for max age plus forward delay, %g s, so that stale addresses have time to age out",
			s.spanSince(raised), due.Seconds())
	})
}

// checkNotice takes a word that still lacks the TC flag, from a port that has acknowledged a TCN.
func (s *signals) checkNotice(v *trees.Voice, d *duty) {
	if d.unflagged++; d.unflagged <= leastRounds || d.notice.age(s.now) < leastRounds*helloOf(v) {
		return
	}
	notice := d.notice
	if d.notice = (mark{}); v.Vector.Root == v.Vector.Bridge {
		s.deviate(v, noticeNotPassedOn, report.Warning, notice, func() string {
			return fmt.Sprintf("acknowledged a TCN, and as the root had still not set the TC flag %s later", s.spanSince(notice))
		})
		return
	}
	above := s.unnotified(v, notice.at.Add(-2*beatOf(v)))
	if above == nil || restrictsTCN(v.Place) {
		return
	}
	severity, doubt := s.weigh(v.Member, above)
	s.deviate(v, noticeNotPassedOn, severity, notice, func() string {
		return fmt.Sprintf("acknowledged a TCN, and in %s sent none towards the root on %s, so the root did not flag the change. %s",
			s.spanSince(notice), above.Segment.Link.Name, doubt)
	}, above.Frame)
}

// unnotified returns the best claim that a voice's bridge holds, if all are classic and none of their links has had a TCN since a moment.
func (s *signals) unnotified(v *trees.Voice, since journal.Time) (best *trees.Voice) {
	for _, p := range v.Member.Places {
		held := p.Holds()
		switch {
		case held == nil:
			continue
		case !s.isCurrent(held) || held.Sender.Kind != stp.KindConfig || p.Segment.LastNotice() >= since || p.Port.Link.From() >= since:
			return nil
		case p == v.Member.RootPort, best == nil, held.Vector.Better(best.Vector) && v.Member.RootPort == nil:
			best = held
		}
	}
	if best == nil || rootOf(best) != rootOf(v) {
		return nil
	}
	return best
}

// checkFlag takes a word without the TC flag, from a bridge whose root port hears it.
func (s *signals) checkFlag(v *trees.Voice, root *trees.Place, d *duty) {
	above := root.Holds()
	// A rapid port that is still flagging an earlier change does not begin again.
	due := s.now.at.Sub(above.RaisedAt()) >= stp.HoldTime && s.now.at.Sub(above.Heard) <= min(helloOf(v), helloOf(above)) && d.flagged.age(s.now) > 2*beatOf(v)
	inTree := v.Place.State == stp.StateForwarding && above.RaisedAt() > v.Changed.Add(beatOf(v)) && leadsToBridge(v.Place)
	if !due || !inTree || restrictsTCN(root) || !d.withheld.add(s.now, leastWithheld, 5*time.Minute) {
		return
	}
	severity, doubt := s.weigh(v.Member, above)
	s.deviate(v, flagNotPassedOn, severity, d.withheld.first, func() string {
		return fmt.Sprintf("does not pass on the TC flag that its root port on %s hears, so the bridges behind it keep stale addresses. %s", root.Port.Link.Name, doubt)
	}, above.Frame)
}

// weigh says how sure it is that a bridge is at fault, when a change has not passed between it and the voice above it.
func (s *signals) weigh(m *trees.Member, above *trees.Voice) (severity report.Severity, doubt string) {
	if root := m.RootPort; root != nil && root.Holds() == above && isSurelyRootPort(root) {
		return s.warningAcrossLinks(), "Restricted TCN would look the same"
	}
	return report.Info, "Restricted TCN would look the same, and so would a root port on a link that is not captured"
}

// leadsToBridge reports whether another bridge has its root port on the link, so that a port is no edge port. A rapid
// one may take itself for one all the same, unless it has heard that bridge as it opened, or since.
func leadsToBridge(p *trees.Place) bool {
	return slices.ContainsFunc(p.Segment.Places, func(other *trees.Place) bool {
		heard := p.Voice.Sender.Kind == stp.KindConfig || other.Voice != nil && other.Voice.Heard >= p.Voice.OpenedAt().Add(-stp.HoldTime/2)
		return other.Member != p.Member && heard && (other.Role == stp.RoleRoot && other.Member.Heard != journal.Never || other.Member.DeclaredRootPort() == other)
	})
}

func restrictsTCN(p *trees.Place) bool { return p.Port.Config != nil && p.Port.Config.RestrictedTCN }
