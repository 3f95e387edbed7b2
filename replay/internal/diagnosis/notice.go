package diagnosis

import (
	"fmt"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// leastNotices keeps two TCNs that are far apart from passing for a long wait.
const leastNotices = 3

// notices finds TCNs that the designated port never acknowledges.
type notices struct {
	*scene
	lasting time.Duration
	waits   table[wait] // by segment
}

type wait struct {
	first, last mark
	count       int
}

func newNotices(s *scene) notices {
	return notices{scene: s, lasting: s.journal.Thresholds.Period(noticeTime)}
}

func (n *notices) word(heard *trees.Heard, v *trees.Voice) {
	if heard.Kind == stp.KindConfig && v.Flags.Has(decode.FlagTopologyChangeAck) {
		*n.waits.at(v.Segment.Index) = wait{}
	}
}

func (n *notices) notice(heard *trees.Heard) {
	if n.isFloodedForVLAN1(heard, heard.Tree) {
		return
	}
	segment := heard.Tree.On(heard.Link)
	w, claim := n.waits.at(segment.Index), segment.Claim
	// Without the designated port's hellos, only one direction may be captured.
	if !n.isCurrent(claim) || claim.Member == nil || mayBeOpening(claim) {
		*w = wait{}
		return
	}
	if w.last.age(n.now) > stp.MaxHello+stp.HoldTime {
		*w = wait{first: n.now}
	}
	w.last, w.count = n.now, w.count+1
	if w.count < leastNotices || w.first.age(n.now) < n.lasting {
		return
	}
	n.raise(ofPort(codeNotice, claim.Member.Bridge.Address, heard.Link), report.Warning, w.first, func() journal.Text {
		return journal.Text{
			Subjects: portSubjects(claim),
			Message: fmt.Sprintf("%s, the designated bridge on %s%s, acknowledged none of %d TCNs in %s.",
				claim.Member.Bridge, heard.Link.Name, inTree(segment.Tree), w.count, n.spanSince(w.first)),
			Advice: "It does not hear them, or mishandles them; the root may never learn of the change. Check the link in that direction, and BPDU filters on the port.",
		}
	}, claim.Frame)
}

// mayBeOpening reports whether a port may have yet to forward. Until it does, a rapid bridge
// takes no TCN on it, and one that is only heard to speak classic STP passes for a classic bridge.
// Such a port starts afresh when its bridge syncs on a new root port.
func mayBeOpening(v *trees.Voice) bool {
	// A bridge that floods PVST+ BPDUs may block the way to their sender, which also syncs whenever it hears them anew.
	if v.Sender.Last.PVST && v.Place == nil {
		return true
	}
	fresh := v.Heard.Sub(v.Changed) <= v.Times.MaxAge+v.Times.ForwardDelay
	if v.Place == nil {
		return fresh
	}
	return v.Place.State != stp.StateForwarding || fresh && v.Changed.Sub(v.Member.FirstHeard) > v.Times.Hello
}
