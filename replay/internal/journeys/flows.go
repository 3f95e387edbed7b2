package journeys

import "bridgescope/replay/internal/journal"

// flow is the order in which the last frame from one station to another showed on two links.
type flow struct {
	key     uint64
	earlier int // the index of a link
	at      journal.Time
}

const flowBits = 12

// Relayed takes a unicast frame that a bridge had on just two links. While the trees stand, as they have
// since a moment, the next of that flow shows in the same order unless both its stations move. If
// not, the clocks differ by about as long as the bridge takes, which frames in both orders do not rule out.
func (c *Clocks) Relayed(journey *Journey, earlier, later *Sighting, since journal.Time) {
	if c.discord.early != nil || c.OneFile(earlier.Link, later.Link) {
		return
	}
	if c.flows == nil {
		c.flows = new([1 << flowBits]flow)
	}
	const mix = 0x9e3779b97f4a7c15
	a, b := earlier.Link.Index, later.Link.Index
	key := ((uint64(journey.Source.In(journey.Tag))*mix+uint64(journey.Destination))*mix + uint64(min(a, b))<<32 + uint64(max(a, b))) * mix
	last := &c.flows[key>>(64-flowBits)]
	if last.key == key && last.earlier != a && last.at > since {
		c.Contradict(earlier.Link, later.Link)
	}
	*last = flow{key, a, earlier.At}
}
