package trees

import (
	"time"

	"bridgescope/reference/stp"
)

// usualAge is the message age that a sender has when nothing holds its BPDUs back.
type usualAge struct {
	least time.Duration
	// above counts the BPDUs in a row that were most of a hop older, and lately is the least of those.
	lately time.Duration
	above  uint8
}

// longerPathAfter is how many older BPDUs in a row show a longer path at the same cost.
const longerPathAfter = 16

func ageOf(age time.Duration) usualAge { return usualAge{least: age} }

func (a *usualAge) note(age time.Duration) {
	if age < a.least+time.Second/2 {
		a.least, a.above = min(a.least, age), 0
		return
	}
	if a.above == 0 || age < a.lately {
		a.lately = age
	}
	if a.above++; a.above == longerPathAfter {
		*a = ageOf(a.lately)
	}
}

// linuxAgeStep is the least that a bridge can add to a message age.
const linuxAgeStep = time.Second / 256

// follows reports whether what the bridge says is one hop further from the root than a
// claim, going by their message ages. Bridges add a second, or the least that they can.
func (m *Member) follows(claim *Voice) bool {
	if claim.Sender.Kind == stp.KindMST && sameRegion(m.Bridge.Region, &claim.Sender.Last.Region) {
		return m.Times.RemainingHops+1 == claim.Times.RemainingHops
	}
	step := m.age.least - claim.age.least
	if m.rapid() {
		// A new path at the same cost shows only in an age that rises while the claim's does not.
		steady := m.Times.MessageAge == m.age.least || claim.Times.MessageAge != claim.age.least || claim.Sender.Kind == stp.KindConfig
		return steady && m.age.least == stp.Times{MessageAge: claim.age.least}.NextHop(false).MessageAge
	}
	return step == linuxAgeStep || step == time.Second
}

// mayFollow is follows for a bridge that adds any amount to the age, short of what two would.
func (m *Member) mayFollow(claim *Voice) bool {
	if m.Heard < m.inputAt || claim.Sender.Kind == stp.KindMST || m.age.least == 0 {
		return true
	}
	step := m.age.least - claim.age.least
	return step > 0 && step < 2*time.Second
}

// IsStale reports whether the bridge is passing on news of the root that has not been renewed for two hellos,
// or since before the capture.
func (m *Member) IsStale() bool { return m.HasAged() || !m.renewed && !m.rapid() }

// HasAged reports whether the bridge's news of the root is over two hellos older than it used to be.
func (m *Member) HasAged() bool { return m.Times.MessageAge > m.age.least+2*m.timers().Hello }

// mayBeBehind reports whether the bridge's way to the root can lead through another.
func (m *Member) mayBeBehind(other *Member) bool {
	// In an MST region neither the external cost nor the age grows, and classic BPDUs do not show the region.
	inRegion := other.Bridge.Protocol == stp.ProtocolMSTP && (m.innerUnsaid || !m.rapid()) &&
		other.said.Root == m.said.Root && other.said.ExternalCost == m.said.ExternalCost
	return inRegion || other.said.Better(m.said) && other.age.least < m.age.least
}
