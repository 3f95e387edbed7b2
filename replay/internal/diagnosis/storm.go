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

const (
	// spreading is how long the signals of one change take to cross a network.
	spreading = 3500 * time.Millisecond
	// maxOrigins is how many places in a tree have their changes counted apart.
	maxOrigins = 4
)

// storms finds topology changes that keep coming, and where they start.
//
// One change shows as a burst of TCNs and TC flags, of which the first is nearest to its
// cause. One failure makes several, as ports block and later forward; those count once.
type storms struct {
	*scene
	enough  int
	window  time.Duration
	weather table[weather] // by tree
	flags   table[mark]    // by place: its last word with the TC flag, unless it has since started afresh
	upsets  table[upsets]  // by segment
}

type weather struct {
	// last is the last change, and counted the last that was not the aftermath of another.
	last, counted mark
	// reshaped is when a root, a cost or a role last changed, or a port started afresh.
	reshaped mark
	flagged  mark
	settling time.Duration
	all      tally
	origins  *[maxOrigins]originTally
}

// origin is where a change is first seen.
type origin struct {
	sign    sign
	member  *trees.Member  // nil if the sender is not known
	segment *trees.Segment // where it was seen
	source  decode.MAC
}

// sign is how a change shows.
type sign uint8

const (
	byNotice  sign = iota + 1 // a TCN
	byFlag                    // a bridge sets the flag itself
	byRelay                   // a classic bridge copies the root's flag
	byRenewal                 // the flag outlasts its time
)

func (o origin) isLike(other origin) bool {
	if o.member != nil || other.member != nil {
		return o.member == other.member
	}
	return o.segment == other.segment && o.source == other.source
}

type originTally struct {
	origin
	tally
}

// upsets counts the times that a link has behaved as if it went down and up.
type upsets struct{ tally }

func newStorms(s *scene) storms {
	return storms{scene: s, enough: s.journal.Thresholds.Count(stormChanges), window: s.journal.Thresholds.Period(stormWindow)}
}

func (s *storms) change(c *trees.Change) {
	now := mark{s.network.Now, max(c.Frames[0], 1)}
	switch c.Kind {
	case report.BridgeHeard:
		// The change that a new bridge makes is no fault, and neither is a flag that is up as a capture begins.
		s.weather.at(c.Tree.Index).last = now
	case report.RootChanged, report.CostChanged, report.RoleChanged:
		s.weather.at(c.Tree.Index).reshaped = now
	case report.Proposal:
		s.weather.at(c.Tree.Index).reshaped = now
		s.upsetAt(c.Place.Segment, now)
	case report.TCN:
		s.now = now
		s.signal(origin{byNotice, c.Member, c.Tree.On(c.Link), c.Source})
	}
}

func (s *storms) upset(segment *trees.Segment) { s.upsetAt(segment, s.now) }

func (s *storms) upsetAt(segment *trees.Segment, now mark) {
	if u := s.upsets.at(segment.Index); u.last.age(now) > spreading {
		u.add(now, 1, s.window)
	}
}

func (s *storms) word(v *trees.Voice) {
	if !v.Flags.Has(decode.FlagTopologyChange) {
		if v.Place != nil && (v.Changed == s.now.at || !v.Flags.Has(decode.FlagForwarding)) {
			*s.flags.at(v.Place.Index) = mark{}
		}
		return
	}
	w, timers := s.weather.at(v.Segment.Tree.Index), v.Times.WithDefaults()
	// The longest period is the classic one. A rapid bridge that hears it sets its own flag
	// again and again, with pauses of up to two hellos.
	period := max(timers.TopologyChangeTime(stp.ProtocolSTP, stp.Options{}), stp.MinMaxAge+stp.MinForwardDelay)
	pause := 2*helloOf(v) + time.Second
	w.settling = timers.MaxAge + 2*timers.ForwardDelay + spreading
	rose := w.flagged.age(s.now) > pause
	w.flagged = s.now
	own := v.Sender.Kind != stp.KindConfig || claimsRoot(v)
	if v.Place != nil {
		flag := s.flags.at(v.Place.Index)
		// A classic root has one flag for all its ports, so one that comes up shows no new change.
		rose = rose || v.Sender.Kind != stp.KindConfig && flag.age(s.now) > pause
		*flag = s.now
	}
	switch from := (origin{byRelay, nil, v.Segment, v.Sender.Source}); {
	case rose && own:
		s.signal(origin{byFlag, v.Member, v.Segment, v.Sender.Source})
	case rose:
		s.signal(from)
	case w.last.age(s.now) > period+spreading:
		renewed := mark{w.last.at.Add(period), s.now.ref}
		from.sign, from.member = byRenewal, s.rootMember(v)
		s.signal(from)
		w.last = renewed
	}
}

// rootMember returns the root of a classic tree, which alone sets the flag there, or nil.
func (s *storms) rootMember(v *trees.Voice) *trees.Member {
	if bridge := s.network.Bridge(rootOf(v).Address()); bridge != nil && v.Sender.Kind == stp.KindConfig && bridge.FirstHeard != journal.Never {
		return bridge.In(v.Segment.Tree.ID)
	}
	return nil
}

// signal takes a TCN or a TC flag that is new.
func (s *storms) signal(from origin) {
	w := s.weather.at(from.segment.Tree.Index)
	if w.last.age(s.now) <= spreading {
		return
	}
	w.last = s.now
	if s.circling.age(s.now) <= 3*spreading || w.counted.isSet() && w.counted.at.Add(stp.HoldTime) >= w.reshaped.at && w.reshaped.age(s.now) <= w.settling {
		return
	}
	w.counted = s.now
	one := w.tallyOf(from, s.now, s.window)
	many := w.all.add(s.now, 2*s.enough, s.window)
	if one.add(s.now, s.enough, s.window) {
		s.raiseFromOne(one)
	} else if many && !w.hasCulprit(s.now, s.window) {
		s.raiseFromMany(w, from.segment.Tree)
	}
}

// tallyOf returns the tally of an origin, in place of the one with the fewest recent changes if it has none.
func (w *weather) tallyOf(from origin, now mark, window time.Duration) *originTally {
	if w.origins == nil {
		w.origins = new([maxOrigins]originTally)
	}
	least := &w.origins[0]
	for i := range w.origins {
		known := &w.origins[i]
		if known.last.age(now) > window {
			*known = originTally{}
		}
		if known.count > 0 && known.isLike(from) {
			return known
		}
		if known.count < least.count {
			least = known
		}
	}
	*least = originTally{origin: from}
	return least
}

func (w *weather) hasCulprit(now mark, window time.Duration) bool {
	for _, known := range w.origins {
		if known.full && known.last.age(now) <= window {
			return true
		}
	}
	return false
}

const stormAdvice = "Each change flushes or fast-ages every CAM table. Mend the link that flaps, and make ports with only stations edge ports (PortFast)."

func (s *storms) raiseFromMany(w *weather, tree *trees.Tree) {
	s.raise(journal.Key{Code: codeStorm}, report.Warning, w.all.first, func() journal.Text {
		text := journal.Text{
			Message: fmt.Sprintf("The topology%s changed %d times in %s, in several places.", inTree(tree), w.all.count, s.spanSince(w.all.first)),
			Advice:  stormAdvice,
		}
		for _, known := range w.origins {
			if known.count > 0 && known.member != nil {
				text.Subjects = append(text.Subjects, known.member.Bridge.Address.String())
			} else if known.count > 0 {
				text.Subjects = append(text.Subjects, string(known.segment.Link.Name))
			}
		}
		return text
	})
}

func (s *storms) raiseFromOne(one *originTally) {
	key := ofPort(codeStorm, one.source, one.segment.Link)
	if one.member != nil {
		key = ofAddress(codeStorm, one.member.Bridge.Address)
	}
	isNew := s.journal.Raised(key) == nil
	s.raise(key, report.Warning, one.first, func() journal.Text { return s.describe(one) })
	if finding := s.journal.Raised(key); finding != nil && isNew {
		finding.Count = uint64(one.count)
	}
}
