package evidence

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
)

// Stream is the BPDUs that one sender sends for one tree. Its fields describe the last that was read.
type Stream struct {
	stp.Message
	journal.Stamp
	// Run is the one that the last BPDU belongs to, or nil before the first.
	Run *Run
	// Before and FormerFlags are of the BPDU before the last.
	Before      journal.Stamp
	FormerFlags decode.Flags
	// TCSince and ForwardingSince are when those flags were last set.
	TCSince, ForwardingSince journal.Time
	// HasNewAge says that the last BPDU has widened the span of its run's message ages. One that was read ahead has not.
	HasNewAge bool

	Sender *Sender
	// Tree is as the BPDUs name it. The access port of a PVST+ bridge names the CIST.
	Tree stp.TreeID
	// Index counts the streams from 0.
	Index int

	first, last *Run // first only until the second reading comes to it
	isWatched   bool
}

// BeginsRun reports whether the last BPDU was the first of its run.
func (s *Stream) BeginsRun() bool { return s.Run.First.Ref == s.Ref }

// IsOnTime reports whether the last BPDU came a hello time after the one before, to within a fifth.
func (s *Stream) IsOnTime() bool { return 5*(s.At.Sub(s.Before.At)-s.Run.hello).Abs() <= s.Run.hello }

// SetsTC reports whether the last BPDU has a TC flag that the one before lacked.
func (s *Stream) SetsTC() bool { return s.Flags.Has(decode.FlagTopologyChange) && s.TCSince == s.At }

// HasBeenDown reports whether a forwarding port has missed a hello, and is back to discarding and proposing.
func (s *Stream) HasBeenDown() bool {
	startsAfresh := s.FormerFlags.Has(decode.FlagForwarding) && s.Flags.Has(decode.FlagProposal) && !s.Flags.Has(decode.FlagLearning)
	return startsAfresh && s.Before.Age(s.Stamp) > s.Run.hello+tolerance.Processing
}

// Run is BPDUs of a stream that follow one another on time, with the same role, priority vector and timers.
type Run struct {
	// Last grows as the log does. In a second reading it may be in the future.
	First, Last journal.Stamp
	hello       time.Duration
	// droppedUntil is the end of a drop in which its hellos may have been, or Never.
	droppedUntil journal.Time
	// TimedOut says that a designated port missed three hellos after Last.
	TimedOut bool
	// IsFirst says that the stream has no earlier run.
	IsFirst bool
	// IsCut says that the capture lacks the end of an MST BPDU's CIST part. Vector is then as a bridge outside the region reads it.
	IsCut bool
	Kind  stp.Kind
	// Message is that of the first BPDU. Later ones may have other flags, and another message age.
	stp.Message
	MinAge, MaxAge time.Duration
	Stream         *Stream
	// Region is set for MST BPDUs, unless the capture cut it off.
	Region *decode.Region
	// Next is the stream's following run, if the log has come to it.
	Next *Run
}

// IsDesignated reports whether the run offers a path to the root to the other ports of its link.
func (r *Run) IsDesignated() bool { return r.Role == stp.RoleDesignated }

// Hello returns the time from one BPDU of the run to the next.
func (r *Run) Hello() time.Duration { return r.hello }

// HasEnded reports whether the log shows that Last is the run's final BPDU.
func (r *Run) HasEnded() bool { return r.TimedOut || r.Next != nil }

// Deadline returns when the run has missed three hellos, unless it is heard again.
func (r *Run) Deadline() journal.Time { return max(r.Last.At, r.droppedUntil).Add(3 * r.Hello()) }

// take makes a BPDU the stream's last. message is nil if it equals the one before.
func (l *Log) take(s *Stream, message *stp.Message, at journal.Stamp) {
	s.Before, s.FormerFlags, s.Stamp, s.HasNewAge = s.Stamp, s.Flags, at, false
	if message != nil {
		if s.Message = *message; !s.FormerFlags.Has(decode.FlagForwarding) {
			s.ForwardingSince = at.At
		}
	}
	isFlagged := s.Flags.Has(decode.FlagTopologyChange)
	if isFlagged && (!s.FormerFlags.Has(decode.FlagTopologyChange) || s.Before.Age(at) > tolerance.Hello(s.Times.Timers)) {
		s.TCSince = at.At
	}
	switch {
	case l.read > l.recorded || s.last == nil:
		if l.record(s, message != nil); isFlagged {
			l.recordFlag(s)
		}
	case s.Run == nil:
		s.Run, s.first = s.first, nil
	case s.Run.Next != nil && s.Run.Next.First.Ref == at.Ref:
		s.Run = s.Run.Next
	}
}

func (l *Log) record(s *Stream, mayDiffer bool) {
	run := s.last
	if run == nil || !run.isOnTime(s.At, l.traffic.changedAt) || mayDiffer && (!run.matches(s) || s.HasBeenDown()) {
		run = l.beginRun(s)
	}
	run.Last, s.Run = s.Stamp, run
	if age := s.Times.MessageAge; mayDiffer && (age < run.MinAge || age > run.MaxAge) {
		run.MinAge, run.MaxAge, s.HasNewAge = min(run.MinAge, age), max(run.MaxAge, age), true
	}
}

// isOnTime allows for a hello or two that were lost, unless a tree has changed meanwhile: the link may then have been down.
func (r *Run) isOnTime(at, changedAt journal.Time) bool {
	if at.Sub(r.Last.At) <= r.hello+tolerance.Hold {
		return !r.TimedOut
	}
	r.allowForDrop()
	return r.IsDesignated() && !r.TimedOut && at < r.Deadline() && changedAt <= max(r.First.At, r.Last.At.Add(-tolerance.Processing))
}

func (r *Run) matches(s *Stream) bool {
	return r.Role == s.Role && r.Vector == s.Vector && r.Times.Timers == s.Times.Timers && r.Times.RemainingHops == s.Times.RemainingHops &&
		r.Kind == s.Sender.Kind && r.Region == s.Sender.Region
}

func (l *Log) beginRun(s *Stream) *Run {
	age := s.Times.MessageAge
	run := &Run{Message: s.Message, Stream: s, Kind: s.Sender.Kind, Region: s.Sender.Region, First: s.Stamp, MinAge: age, MaxAge: age, IsFirst: s.last == nil}
	run.droppedUntil, run.hello = journal.Never, tolerance.Usable(s.Times.Timers).Hello
	run.IsCut = s.Sender.isCut
	switch former := s.last; {
	case former != nil:
		l.checkDeadline(former)
		former.Next = run
	case l.isFirstReading:
		s.first = run
	}
	s.last = run
	l.runs++
	l.traffic.hasRapid = l.traffic.hasRapid || run.Kind != stp.KindConfig
	l.watch(run)
	l.observe(Observation{Kind: RunBegan, Stamp: s.Stamp, Tree: s.Tree, Run: run})
	return run
}

func (l *Log) recordFlag(s *Stream) {
	// Open vSwitch goes on flushing until the next hello would be due.
	l.traffic.noteFlush(s.At.Add(s.Run.Hello()))
	speaking := stp.ProtocolRSTP
	if s.Sender.Kind == stp.KindConfig {
		speaking = stp.ProtocolSTP
	}
	longest := tolerance.Usable(s.Times.Timers).TopologyChangeTime(speaking, stp.Options{TwoHelloTopologyChange: true}) + tolerance.Hold
	change := Observation{Kind: TopologyChanged, Stamp: s.Stamp, Tree: s.Tree}
	if s.TCSince == s.At {
		l.observe(change)
	} else if change.At = s.At.Add(-longest); change.At > s.TCSince {
		l.observe(change)
	}
}
