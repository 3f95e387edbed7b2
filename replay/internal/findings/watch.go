// Package findings raises the findings that BPDUs show.
//
// Each finding has a file, named after its code. The file calls register with what the finding is, and with a
// function that starts its detector and returns the hooks that the detector wants. Nothing else need change.
// A detector keeps a fixed amount for each tree, bridge or port, and allocates nothing for a steady hello.
package findings

import (
	"cmp"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/state"
	"bridgescope/replay/internal/timeline"
)

// reviewEvery is how often the review hooks see each bridge of each tree.
const reviewEvery = 8 * time.Second

// patience is how long a detector waits for the frames that would explain what it has seen.
const patience = 2 * stp.DefaultHello

// hooks are the calls that a detector wants, in the order in which a BPDU makes them. Any may be nil.
// The streams that they are given have a known bridge, whose status is up to date.
// Only review sees the routine hellos of a quiet link: see [Watch.isRoutine].
type hooks struct {
	// newBPDU takes each BPDU but a repeated hello. That includes TCNs and invalid BPDUs.
	newBPDU func(*identity.BPDU)
	// changed takes each tree's part of a BPDU that differs from its sender's last, and message that of every BPDU.
	changed func(*identity.BPDU, *identity.Stream)
	message func(*identity.BPDU, *identity.Stream)
	// review takes the latest stream of a bridge, every reviewEvery. It is for faults that must last.
	review func(*identity.Stream)
	// hello takes the CIST's or the VLAN's part of every BPDU.
	hello func(*identity.BPDU, *identity.Stream)
	// event takes each entry of the timeline, and mismatch each frame that contradicts the topology file.
	event    func(*timeline.Event)
	mismatch func(identity.Mismatch)
	// end is called when the input ends.
	end func()
}

// starters has a function for each detector, which starts it for one replay.
var starters []func(*Watch) hooks

// register declares a finding, and the detectors that raise it. Call it in an init function.
func register(finding journal.Detector, detectors ...func(*Watch) hooks) {
	journal.Register(finding)
	starters = append(starters, detectors...)
}

// Watch hands the BPDUs and the events of one replay to the detectors, and holds what they share.
type Watch struct {
	network  *identity.Network
	journal  *journal.Journal
	tracker  *state.Tracker
	timeline *timeline.Timeline
	// now is the BPDU in hand.
	now journal.Stamp
	// version is the network's at the last BPDU. See IsAtRest for awakeUntil.
	version    uint64
	awakeUntil journal.Time

	// countedToInfinity is the last BPDU that was a step in a count to infinity.
	countedToInfinity journal.Stamp
	// floodEnds is when the forged BPDUs of a flood have aged out, or Never.
	floodEnds journal.Time
	relays    journal.Table[rootRelay]     // by TreeBridge
	reviewed  journal.Table[journal.Stamp] // by TreeBridge
	activity  journal.Table[linkActivity]  // by Link

	detectors []hooks
	// These are the hooks that most BPDUs go through, without those that are nil.
	onNewBPDU                     []func(*identity.BPDU)
	onChanged, onMessage, onHello []func(*identity.BPDU, *identity.Stream)
	onEvent                       []func(*timeline.Event)
	// agenda is in order of time.
	agenda   []task
	hasEnded bool
}

type task struct {
	at  journal.Time
	run func()
}

// New starts every detector.
func New(network *identity.Network, tracker *state.Tracker, events *timeline.Timeline, j *journal.Journal) *Watch {
	w := &Watch{network: network, tracker: tracker, timeline: events, journal: j, floodEnds: journal.Never, awakeUntil: journal.Forever}
	for _, start := range starters {
		d := start(w)
		w.detectors = append(w.detectors, d)
		if d.newBPDU != nil {
			w.onNewBPDU = append(w.onNewBPDU, d.newBPDU)
		}
		if d.changed != nil {
			w.onChanged = append(w.onChanged, d.changed)
		}
		if d.message != nil {
			w.onMessage = append(w.onMessage, d.message)
		}
		if d.hello != nil {
			w.onHello = append(w.onHello, d.hello)
		}
		if d.event != nil {
			w.onEvent = append(w.onEvent, d.event)
		}
	}
	return w
}

// Hear takes each BPDU, valid or not, once the bridges have been solved for it.
func (w *Watch) Hear(bpdu *identity.BPDU) {
	w.Advance(bpdu.At)
	if w.now = bpdu.Stamp; w.version != w.network.Version {
		w.version = w.network.Version
		w.stayAwake()
	}
	if bpdu.Changed {
		w.hearChanged(bpdu)
	}
	onMessage, onHello := w.onMessage, w.onHello
	if w.isRoutine(bpdu) {
		onMessage, onHello = nil, nil
	}
	for _, s := range bpdu.Streams {
		if s.Bridge == nil {
			continue
		}
		w.relays.At(s.Bridge.Index).note(s)
		for _, hook := range onMessage {
			hook(bpdu, s)
		}
		if reviewed := w.reviewed.At(s.Bridge.Index); reviewed.Age(w.now) >= reviewEvery && !w.isIgnoredVLAN1(bpdu) {
			*reviewed = w.now
			w.review(s)
		}
	}
	if s := firstStream(bpdu); s != nil {
		for _, hook := range onHello {
			hook(bpdu, s)
		}
	}
}

func (w *Watch) hearChanged(bpdu *identity.BPDU) {
	for _, hook := range w.onNewBPDU {
		hook(bpdu)
	}
	for _, s := range bpdu.Streams {
		if s.Bridge == nil {
			continue
		}
		for _, hook := range w.onChanged {
			hook(bpdu, s)
		}
	}
}

func (w *Watch) review(s *identity.Stream) {
	for i := range w.detectors {
		if hook := w.detectors[i].review; hook != nil {
			hook(s)
		}
	}
}

// Event takes each entry of the timeline.
func (w *Watch) Event(e *timeline.Event) {
	w.now = journal.Stamp{At: w.tracker.Now, Ref: cmp.Or(e.Why.Frames[0], w.now.Ref)}
	w.stayAwake()
	for _, hook := range w.onEvent {
		hook(e)
	}
}

// Mismatch takes each frame that contradicts the topology file.
func (w *Watch) Mismatch(m identity.Mismatch) {
	for i := range w.detectors {
		if hook := w.detectors[i].mismatch; hook != nil {
			hook(m)
		}
	}
}

// End judges what was waiting for more frames.
func (w *Watch) End() {
	w.hasEnded = true
	w.Advance(journal.Forever)
	for i := range w.detectors {
		if hook := w.detectors[i].end; hook != nil {
			hook()
		}
	}
}

// later runs a task once patience has passed, or at the end of the input.
func (w *Watch) later(run func()) {
	w.agenda = append(w.agenda, task{w.tracker.Now.Add(patience), run})
}

// Advance runs the tasks that are due by a time.
func (w *Watch) Advance(now journal.Time) {
	for len(w.agenda) > 0 && w.agenda[0].at <= now {
		run := w.agenda[0].run
		w.agenda = w.agenda[1:]
		run()
	}
}
