package traffic

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/reference/fdb"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

var (
	floodAddresses = journal.NewCount("mac-flood-addresses", 500, "new source addresses on one link that make a flood")
	floodWindow    = journal.NewPeriod("mac-flood-window", 10*time.Second, "the time within which they must come")

	_ = journal.Register(journal.Detector{
		Code: report.CodeMACFlood, Name: "a flood of source addresses", Severity: report.Error,
		Thresholds: []journal.Threshold{floodAddresses.Threshold, floodWindow.Threshold}, Needs: journal.Needs{Frames: journal.DataFrames},
	})
)

const (
	// floodSamples is the most new sources of one link that are kept for a second look.
	floodSamples = 256
	// slides is in how many steps a window moves its own length.
	slides = 10
	// calmBefore is how long a link must have been watched, and the trees unchanged, for
	// a rush of addresses to be news.
	calmBefore    = 3 * time.Second
	groupSlotBits = 12
	// copiesWithin is how soon the copies of one frame show on a mirror of several ports.
	copiesWithin = 10 * time.Millisecond
	// mergedWithin allows for links that were written to one interface in batches, out of order.
	mergedWithin = time.Second
	// inDoubt is the one cohort of the addresses whose link is in doubt, since one flood may show first on several.
	inDoubt = 0
)

// Sources finds made-up source addresses.
//
// Many new addresses are no fault by themselves: a trunk shows thousands as a capture
// starts. So the new sources of each window are looked at again when it ends. Real
// stations go on talking, and talk to each other; made-up ones do neither.
type Sources struct {
	journal   *journal.Journal
	table     *fdb.Table
	network   *identity.Network
	addresses int
	window    time.Duration
	links     []cohort // by link, after that of inDoubt
	due       journal.Time
	// groupSources has the last few, which no table learns.
	groupSources *[1 << groupSlotBits]fdb.Key
}

// cohort is the addresses that were new on one link within one window.
type cohort struct {
	link    *identity.Link
	count   int
	before  int // the count of the window before
	last    Seen
	samples []newSource // every stride-th
	stride  int
	groups  int // how many of count are group addresses
	raised  int // addresses in the finding so far
}

// newSource is the first frame from an address.
type newSource struct {
	Seen
	Source, Destination fdb.Key
	// Settled is when the link's capture began or the trees last changed, whichever is later.
	Settled journal.Time
	// IsLinkInDoubt says that the frame may have been on a link of another file first.
	IsLinkInDoubt bool
}

// NewSources returns a detector that checks addresses against table, which must learn
// every source with its frame as the mark.
func NewSources(network *identity.Network, j *journal.Journal, table *fdb.Table) *Sources {
	return &Sources{
		journal: j, table: table, network: network, due: journal.Forever,
		addresses: j.Thresholds.Count(floodAddresses), window: j.Thresholds.Period(floodWindow),
	}
}

// Learned takes the first frame from an address, and every frame from a group address. The arguments are the fields of a newSource.
func (f *Sources) Learned(seen Seen, source, destination fdb.Key, settled journal.Time, isLinkInDoubt bool) {
	if source.IsGroup() && !f.isNewGroup(source) {
		return
	}
	index := seen.Link.Index + 1
	if isLinkInDoubt {
		index = inDoubt
	}
	for index >= len(f.links) {
		f.links = append(f.links, cohort{})
	}
	c := &f.links[index]
	if c.count == 0 {
		if seen.At.Sub(c.last.At) > f.window {
			c.before = 0
		}
		c.link, c.stride = seen.Link, 1
		f.due = min(f.due, seen.At.Add(f.window))
	}
	if c.count&(c.stride-1) == 0 {
		c.sample(newSource{seen, source, destination, settled, isLinkInDoubt})
	}
	if c.count++; source.IsGroup() {
		c.groups++
	}
	c.last = seen
}

func (f *Sources) isNewGroup(source fdb.Key) bool {
	if f.groupSources == nil {
		f.groupSources = new([1 << groupSlotBits]fdb.Key)
	}
	slot := &f.groupSources[slotOf(uint64(source), groupSlotBits)]
	isNew := *slot != source
	*slot = source
	return isNew
}

// hasGroups reports whether many of the sources are group addresses, which no station has.
func (c *cohort) hasGroups() bool { return 4*c.groups >= c.count }

func (c *cohort) sample(source newSource) {
	if len(c.samples) == floodSamples {
		for i := range floodSamples / 2 {
			c.samples[i] = c.samples[2*i]
		}
		c.samples, c.stride = c.samples[:floodSamples/2], 2*c.stride
	}
	c.samples = append(c.samples, source)
}

// Advance judges the windows that have ended. Call it before the table learns at now.
func (f *Sources) Advance(now journal.Time) {
	if now >= f.due {
		f.close(now)
	}
}

// CloseAll judges every window at once: at the end, or before the table is flushed.
func (f *Sources) CloseAll() {
	if f.due != journal.Forever {
		f.close(journal.Forever)
	}
}

func (f *Sources) close(now journal.Time) {
	f.due = journal.Forever
	for i := range f.links {
		c := &f.links[i]
		for c.count > 0 && c.samples[0].At.Add(f.window) <= now {
			if c.count < f.addresses {
				c.slide(f.window / slides)
				continue
			}
			f.judge(c)
			c.before, c.count, c.groups, c.samples = c.count, 0, 0, c.samples[:0]
		}
		if c.count > 0 {
			f.due = min(f.due, c.samples[0].At.Add(f.window))
		}
	}
}

// slide moves on a window that has too few new sources, so that one which an ordinary
// station opened does not cut a rush in two.
func (c *cohort) slide(step time.Duration) {
	until := c.samples[0].At.Add(step)
	kept := slices.IndexFunc(c.samples, func(sample newSource) bool { return sample.At > until })
	dropped := c.count
	if kept < 0 {
		kept = len(c.samples)
	} else {
		dropped = min(kept*c.stride, c.count-1)
	}
	c.groups -= c.groups * dropped / c.count
	c.before = c.before*(slides-1)/slides + dropped
	c.count, c.samples = c.count-dropped, slices.Delete(c.samples, 0, kept)
}

// survey counts the samples that never spoke again, and the different unicast
// destinations among them that nothing was heard from.
func (f *Sources) survey(c *cohort) (silent, strangers int) {
	now := time.Duration(c.last.At)
	hasOverflowed := f.table.Len() >= fdb.DefaultCapacity
	within := copiesWithin
	if c.link.Merge != nil {
		within = mergedWithin
	}
	unheard := make([]fdb.Key, 0, floodSamples)
	for _, sample := range c.samples {
		_, isPeerHeard := f.table.Get(now, sample.Destination)
		if !isPeerHeard && !sample.Destination.IsGroup() {
			unheard = append(unheard, sample.Destination)
		}
		// A mirror shows a frame that is flooded once for each port.
		entry, found := f.table.Get(now, sample.Source)
		hasOnlyCopies := !isPeerHeard && journal.Time(entry.Seen).Sub(sample.At) <= within
		if found && (entry.Mark == fdb.Mark(sample.Ref) || hasOnlyCopies) || !found && (hasOverflowed || sample.Source.IsGroup()) {
			silent++
		}
	}
	slices.Sort(unheard)
	return silent, len(slices.Compact(unheard))
}

func (f *Sources) judge(c *cohort) {
	silent, strangers := f.survey(c)
	samples := len(c.samples)
	onset := c.samples[samples/20] // past the ordinary stations that came before the rush
	sudden := onset.At.Sub(onset.Settled) >= calmBefore && c.count >= 10*c.before
	continues := c.raised > 0 && c.before >= f.addresses
	switch {
	case 10*silent < 9*samples:
	case sudden || continues || c.hasGroups() || c.count >= fdb.DefaultCapacity || 100*min(silent, strangers) >= 97*samples:
		f.raise(c, onset, report.Error)
	case c.count >= 8*f.addresses && 100*silent >= 97*samples:
		f.raise(c, onset, report.Info)
	}
}

func (f *Sources) raise(c *cohort, onset newSource, severity report.Severity) {
	var rivals []*identity.Link
	key := journal.Key{Code: report.CodeMACFlood, A: uint64(c.link.Index + 1)}
	if c == &f.links[inDoubt] {
		key.A = inDoubt
		rivals = slices.DeleteFunc(slices.Clone(f.network.Links), func(l *identity.Link) bool { return l == c.link || l.LastFrame == journal.Never })
	}
	describe := func() journal.Text { return c.describe(onset, severity, rivals) }
	finding := f.journal.Raise(key, onset.At, describe, onset.Ref, c.samples[len(c.samples)/2].Ref, c.last.Ref)
	if finding == nil {
		return
	}
	if !finding.Severity.AtLeast(severity) {
		f.journal.Reword(finding, describe())
	}
	finding.Last = c.last.At
	finding.Count += uint64(c.count - 1)
	if severity == report.Error {
		c.raised += c.count
	}
}

func (c *cohort) describe(onset newSource, severity report.Severity, rivals []*identity.Link) journal.Text {
	const message = "%d new source addresses %s on %s in %s, and hardly any sent a second frame."
	// Ordinary stations may have opened the window long before the rush.
	count, span := c.count, journal.Span(c.last.At.Sub(c.samples[0].At))
	if rush := c.last.At.Sub(onset.At); onset.At.Sub(c.samples[0].At) > rush {
		start := slices.IndexFunc(c.samples, func(sample newSource) bool { return onset.At.Sub(sample.At) <= rush })
		count, span = c.count-start*c.stride, journal.Span(c.last.At.Sub(c.samples[start].At))
	}
	text := journal.Text{
		Severity: severity,
		Subjects: append([]string{string(c.link.Name)}, linkNames(rivals)...),
		Message:  fmt.Sprintf(message, count, "entered", c.link.Name, span),
		Advice:   "Find the device behind that link, and limit its port with port security. A switch with a full table floods other stations' frames.",
	}
	if len(rivals) > 0 {
		text.Message = fmt.Sprintf(message, count, "showed", c.link.Name, span) +
			fmt.Sprintf(" They entered there only if the clock of that capture agrees with that of %s.", LinkList(rivals))
		text.Advice = "Capture the links into one file, or find the switch port with the most addresses. Limit that port with port security."
	}
	if c.hasGroups() {
		text.Message += " Many have the group bit set, so they are random bytes: a faulty adapter or a flooding tool sends such frames."
	}
	if severity == report.Info {
		text.Advice = "That is an address flood, or a large network that the capture caught once. Capture for longer to tell which."
	}
	return text
}
