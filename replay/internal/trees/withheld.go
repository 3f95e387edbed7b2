package trees

import "slices"

// withheld are the changes on probation that have yet to be announced, since that cannot be taken back.
type withheld struct {
	alarm
	changes []*Change
}

// WithholdDoubtful makes the network announce an inferred role only once it is there to stay.
func (n *Network) WithholdDoubtful() {
	n.withheld = &withheld{alarm: newAlarm(func() { n.announceWithheld(false) })}
}

// withhold reports whether a change is to be announced later.
func (n *Network) withhold(c *Change) bool {
	all := n.withheld
	if all == nil || !n.isUndecided(c) {
		return false
	}
	due := max(c.until, n.Now.Add(tick))
	if all.changes = append(all.changes, c); all.index == off || due < all.at {
		n.set(&all.alarm, due)
	}
	return true
}

// announceWithheld announces the changes whose probation is over, or at the end of the input, all that still stand.
func (n *Network) announceWithheld(isEnd bool) {
	all := n.withheld
	if all == nil {
		return
	}
	waiting := slices.Clone(all.changes)
	all.changes = all.changes[:0]
	for _, c := range waiting {
		if (isEnd || !n.withhold(c)) && !c.Withdrawn() {
			n.journal.Announce(c)
		}
	}
}
