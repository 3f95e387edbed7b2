package diagnosis

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// patience is how long a detector waits for the frames that would explain what it has seen.
const patience = 2 * stp.DefaultHello

// scene is what the detectors share.
type scene struct {
	network *trees.Network
	journal *journal.Journal
	// now is the BPDU in hand.
	now mark
	// circling is when news of a lost root was last seen to go round.
	circling mark
	// relapses has, by tree, the last return of a bridge's root that a further loss and return followed.
	relapses table[mark]
	// agenda is in order of time, and due is the time of its first task.
	agenda []task
	due    journal.Time
}

type task struct {
	at  journal.Time
	run func()
}

// later runs a task once patience has passed, or at the end of the capture.
func (s *scene) later(run func()) {
	s.agenda = append(s.agenda, task{s.network.Now.Add(patience), run})
	s.due = s.agenda[0].at
}

// Advance settles what has waited long enough by now. At the end of a capture, now is Forever.
func (s *scene) Advance(now journal.Time) {
	for s.due <= now && len(s.agenda) > 0 {
		first := s.agenda[0]
		if s.agenda, s.due = s.agenda[1:], journal.Forever; len(s.agenda) > 0 {
			s.due = s.agenda[0].at
		}
		first.run()
	}
}

// raise counts a finding that began at since and is shown by the BPDU in hand. A repeat
// that is more severe than the finding so far rewords it.
func (s *scene) raise(key journal.Key, severity report.Severity, since mark, describe func() journal.Text, more ...journal.Ref) {
	text := func() journal.Text {
		text := describe()
		text.Severity = severity
		return text
	}
	finding := s.journal.Raise(key, since.at, text, since.ref)
	if finding == nil {
		return
	}
	finding.Cite(more...)
	finding.Cite(s.now.ref)
	finding.Last = max(since.at, s.now.at)
	if !finding.Severity.AtLeast(severity) {
		s.journal.Reword(finding, text())
	}
}

// warningAcrossLinks returns the severity of a finding that compares the times of two links.
// Clocks that differ could explain it.
func (s *scene) warningAcrossLinks() report.Severity {
	if s.network.OneClock() {
		return report.Warning
	}
	return report.Info
}

// mark is a frame and its time. The zero value is no frame.
type mark struct {
	at  journal.Time
	ref journal.Ref
}

func (m mark) isSet() bool { return m.ref != 0 }

// age returns the time from m to now; for no frame, it is longer than any timer.
func (m mark) age(now mark) time.Duration {
	if !m.isSet() {
		return now.at.Sub(journal.Never)
	}
	return now.at.Sub(m.at)
}

// spell is a condition that must last.
type spell struct{ since, last mark }

// lasts takes whether the condition holds now, and reports whether it has for so long.
func (s *spell) lasts(holds bool, now mark, least time.Duration) bool {
	if !holds {
		s.since = mark{}
	} else if !s.since.isSet() || s.last.age(now) > 3*reviewEvery {
		s.since = now
	}
	s.last = now
	return holds && s.since.age(now) >= least
}

// tally counts the things that come within one window, and for as long as they then keep coming.
type tally struct {
	first, last mark
	count       int
	full        bool
}

// add reports whether there are enough.
func (t *tally) add(now mark, enough int, window time.Duration) bool {
	if t.last.age(now) > window || !t.full && t.first.age(now) > window {
		*t = tally{first: now}
	}
	t.last, t.count = now, t.count+1
	t.full = t.count >= enough
	return t.full
}

func (t *tally) absorb(later tally, window time.Duration) {
	switch {
	case later.count == 0:
	case t.last.age(later.last) > window || !t.full && t.first.age(later.last) > window:
		*t = later
	default:
		t.last, t.count = later.last, t.count+later.count
	}
}

// table keeps a value for each thing that has an index. A pointer into it stays good.
type table[T any] struct{ pages []*[pageSize]T }

const pageSize = 32

func (t *table[T]) at(index int) *T {
	page := uint(index) / pageSize
	for uint(len(t.pages)) <= page {
		t.pages = append(t.pages, new([pageSize]T))
	}
	return &t.pages[page][uint(index)%pageSize]
}

// existing returns nil in place of a zero value that has no memory yet. Steady hellos then touch none.
func (t *table[T]) existing(index int) *T {
	if page := uint(index) / pageSize; page < uint(len(t.pages)) {
		return &t.pages[page][uint(index)%pageSize]
	}
	return nil
}

func helloOf(v *trees.Voice) time.Duration { return max(v.Times.Hello, stp.MinHello) }

// beatOf is the longest that a voice which is due to speak takes to do so.
func beatOf(v *trees.Voice) time.Duration { return min(helloOf(v), stp.MaxHello) + 3*stp.HoldTime/2 }

// isCurrent reports whether a voice claims its link and has not missed a hello.
func (s *scene) isCurrent(v *trees.Voice) bool {
	return v != nil && v.Role == stp.RoleDesignated && s.now.at.Sub(v.Heard) <= beatOf(v)
}

func rootOf(v *trees.Voice) decode.BridgeID {
	root, _ := v.Vector.RootAndCost(v.Segment.Tree.ID)
	return root
}

// namesItself reports whether a voice gives its own bridge as the root, at any cost and under any priority.
func namesItself(v *trees.Voice) bool { return rootOf(v).Address() == v.Member.Bridge.Address }

func isInstance(tree *trees.Tree) bool {
	_, is := tree.ID.Instance()
	return is
}

// isFloodedForVLAN1 reports whether a BPDU is one of PVST+ for VLAN 1 among IEEE bridges. No port heeds it, since that tree runs in IEEE BPDUs.
func (s *scene) isFloodedForVLAN1(heard *trees.Heard, tree *trees.Tree) bool {
	return s.network.HasTunnels() && heard.Frame.BPDU.PVST && tree.ID == stp.VLANTree(1)
}
