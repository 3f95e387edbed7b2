package trees

import "slices"

// A classic bridge has one TCN under way at a time. It sends that again each hello, on whichever port is
// then its root port, until an acknowledgement comes there.

// wouldHaveRepeatedNotice reports whether the bridge's last TCN would by now have shown again, had it
// taken another root port before that was acknowledged.
func (n *Network) wouldHaveRepeatedNotice(m *Member) bool {
	proof := &m.proof
	// It heeds an acknowledgement that is meant for any TCN, and one from an unknown sender may be its own.
	mayHaveBeenTold := func(other *Place) bool {
		all := &other.Segment.notices
		notified := other.held.from != nil && max(all.latest.at, all.ackedAt) >= proof.at.Add(-crossing)
		return other != proof.place && (other.sight != watched || notified)
	}
	return !slices.ContainsFunc(m.Places, mayHaveBeenTold) && !n.mayYetRepeatNotice(m)
}

// mayYetRepeatNotice reports whether the timer of the TCN that proves the bridge's root port is still running.
func (n *Network) mayYetRepeatNotice(m *Member) bool {
	hello := m.timers().Hello
	if config := m.Bridge.Config; config != nil {
		// It runs by the bridge's own hello time, which its BPDUs do not give.
		hello = max(hello, config.Timers.WithDefaults().Hello)
	}
	return !n.passed(m, m.proof.at.Add(hello+slack))
}

// confirmByAcknowledgement takes a TCN that was sent in haste. If it is acknowledged and not sent
// again, its port was still the root port when the acknowledgement came.
func (n *Network) confirmByAcknowledgement(m *Member) {
	proof := &m.proof
	// News on the port itself is read before the acknowledgement that comes with it.
	mayBeReadLater := func(p *Place) bool {
		news := max(p.heldAt, p.newsAt)
		return news > proof.ackedAt || p != proof.place && news >= proof.ackedAt.Add(-crossing)
	}
	acknowledged := proof.hasty && proof.ackedAt > proof.at && !slices.ContainsFunc(m.Places, mayBeReadLater)
	if acknowledged && !m.rapid() && m.listed() && !n.open(m) && n.wouldHaveRepeatedNotice(m) {
		proof.at, proof.hasty, proof.held = proof.ackedAt, false, proof.place.held.vector
	}
}

// onlyCauseOfNotice returns the one designated port that has just been outbid, by a single claim, if nothing
// else can have made a classic bridge send a TCN on its root port. Otherwise it returns nil.
func (n *Network) onlyCauseOfNotice(root *Place) (outbid *Place) {
	lately := n.Now.Add(-root.Member.beat())
	for _, p := range root.Member.Places {
		switch v := p.Voice; {
		case p.sight != watched:
			return nil
		case p == root || v == nil || v.Heard < lately:
		case !p.opening.done || p.opening.forwardedAt > lately || p.Segment.notices.latest.at > n.Now.Add(-crossing):
			return nil
		case p.held.from == nil:
		case outbid != nil || p.replaced.heard != never || n.Now.Sub(p.heldAt) > crossing:
			return nil
		default:
			outbid = p
		}
	}
	return outbid
}

// mayHoldNoticeBack reports whether a classic bridge has had news while its TCN was under way, and so
// may have taken a new root port without a sign.
func (n *Network) mayHoldNoticeBack(m *Member) bool {
	proof := &m.proof
	underWay := proof.kind == byNotice && m.newsAt > proof.at && (proof.ackedAt == never || m.newsAt < proof.ackedAt.Add(crossing))
	return underWay && !m.rapid() && !n.wouldHaveRepeatedNotice(m)
}
