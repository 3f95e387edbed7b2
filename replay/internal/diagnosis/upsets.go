package diagnosis

import (
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// leastUpsets is more than a few failures elsewhere make by chance.
const leastUpsets = 3

// upsets counts the times that each link has behaved as if it went down and up. What the bridges
// behind a lost link do in turn looks much the same, and is left out.
type upsets struct {
	window time.Duration
	byLink table[tally]
	// flapped is when a link was last upset that had been several times before.
	flapped mark
	// bounced is the last upset, until a change has followed it.
	bounced bounce
}

func (u *upsets) add(segment *trees.Segment, now mark) {
	if count := u.byLink.at(segment.Link.Index); count.last.age(now) > spreading {
		u.bounced = bounce{segment.Link, now}
		if count.add(now, 1, u.window); count.count >= leastUpsets {
			u.flapped = now
		}
	}
}

// change looks for a rapid port that starts afresh, though its bridge has had no cause to sync.
func (u *upsets) change(c *trees.Change, now mark) {
	restarts := c.Kind == report.StateChanged && c.Is.Role == stp.RoleDesignated && c.Is.State == stp.StateDiscarding
	if restarts && !c.Member.MayHaveSynced(now.at) {
		u.add(c.Place.Segment, now)
	}
}

// hello looks for one that comes late.
func (u *upsets) hello(heard *trees.Heard, v *trees.Voice, now mark) {
	if heard.Time.Sub(heard.PreviousTime) <= helloOf(v)*5/4 || heard.PreviousRef == 0 {
		return
	}
	// Only a port that has been designated all along owes hellos.
	owed := v.Role == stp.RoleDesignated && !heard.Yielded &&
		(heard.Previous == nil || stp.CISTMessage(heard.Previous, heard.Kind).Role == stp.RoleDesignated)
	// A classic bridge that has been waiting for a lost root speaks again when it takes another.
	newRoot := heard.Kind == stp.KindConfig && heard.Previous != nil && heard.Previous.Root != v.Vector.Root && v.Member.HasJustChanged(now.at)
	if owed && !newRoot && (!isRelayed(v) || !v.Member.PausedSince(heard.PreviousTime) && !v.Member.IsStale()) {
		u.add(v.Segment, now)
	}
}

// worst returns the one link that has been upset about as often as a storm has had changes, and more than any other, or nil.
func (u *upsets) worst(links []*trees.Link, storm *originTally) (worst *trees.Link) {
	most := 0
	for _, link := range links {
		// A station's link makes changes only at its own bridge.
		apart := len(link.Ports) == 1 && !storm.mayBeAt(link.Ports[0])
		switch count := u.byLink.at(link.Index); {
		case apart || count.last.at < storm.first.at || count.count < leastUpsets || 3*count.count < storm.count:
		case count.count > most:
			worst, most = link, count.count
		case count.count == most:
			worst = nil
		}
	}
	return worst
}
