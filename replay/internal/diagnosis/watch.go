// Package diagnosis raises the findings that BPDUs show. Each detector has a file, keeps
// a fixed amount for each tree, bridge or port, and allocates nothing for a steady hello.
package diagnosis

import (
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// reviewEvery is how often the faults that take long to be sure of are looked for in a bridge.
const reviewEvery = 8 * time.Second

// Watch observes a network, and hands each BPDU to the detectors that it concerns.
type Watch struct {
	*scene
	reviewed table[mark] // by member

	takeovers     takeovers
	rootFlaps     rootFlaps
	deadRoots     deadRoots
	disagreements disagreements
	storms        storms
	notices       notices
	contests      contests
	hellos        hellos
	regions       regions
	natives       natives
	costs         costs
	ages          ages
	twins         twins
	deviations    deviations
	syncs         syncs
	signals       signals
}

// New returns a Watch that observes a network.
func New(network *trees.Network, j *journal.Journal) *Watch {
	s := &scene{network: network, journal: j, due: journal.Forever}
	w := &Watch{
		scene: s, takeovers: newTakeovers(s), rootFlaps: newRootFlaps(s), deadRoots: newDeadRoots(s),
		disagreements: newDisagreements(s), storms: newStorms(s), notices: newNotices(s), contests: newContests(s),
		hellos: newHellos(s), regions: newRegions(s), natives: natives{scene: s}, costs: costs{scene: s}, ages: newAges(s),
		twins: twins{scene: s}, deviations: deviations{scene: s}, syncs: syncs{scene: s}, signals: signals{scene: s},
	}
	network.Observe(w)
	return w
}

// Hear implements trees.Observer.
func (w *Watch) Hear(heard *trees.Heard) {
	w.Advance(heard.Time)
	w.now = mark{heard.Time, heard.Ref}
	if heard.Changed {
		w.checkForm(heard)
	}
	switch {
	case heard.Kind == stp.KindTCN:
		w.takeovers.notice(heard)
		w.notices.notice(heard)
	case heard.Sender != nil && len(heard.Sender.Voices) > 0:
		w.hearSender(heard)
	}
}

func (w *Watch) hearSender(heard *trees.Heard) {
	first := heard.Sender.Voices[0]
	for _, v := range heard.Sender.Voices {
		if v.Frame != heard.Ref || v.Member == nil {
			continue
		}
		if heard.Changed {
			w.takeovers.word(v)
			w.rootFlaps.word(v)
			w.deadRoots.word(v)
			w.deviations.word(v)
		}
		if heard.Changed || v.Role != stp.RoleDesignated {
			w.syncs.word(heard, v)
		}
		w.storms.word(v)
		if reviewed := w.reviewed.at(v.Member.Index); reviewed.age(w.now) >= reviewEvery && !w.isFloodedForVLAN1(heard, v.Segment.Tree) {
			*reviewed = w.now
			w.review(v)
		}
	}
	if first.Member == nil {
		return
	}
	if heard.Changed {
		w.takeovers.sender(first.Member.Bridge)
		w.regions.word(heard)
		w.checkTimers(first)
		w.checkFallback(heard)
	}
	if heard.Frame.BPDU.PVST {
		w.natives.word(heard)
	}
	w.notices.word(heard, first)
	// A PVST+ BPDU from afar says nothing of what its sender hears here.
	if !heard.Frame.BPDU.PVST || first.Place != nil && !w.isFloodedForVLAN1(heard, first.Segment.Tree) {
		w.contests.word(heard, first)
	}
	w.ages.word(first)
	if first.Place == nil {
		w.deviations.fromAfar(heard)
		return
	}
	w.twins.word(heard, first)
	// VLAN 1 pauses when its port yields in the IEEE BPDUs, whose hellos show all that its own would.
	if !first.Place.FollowsCIST() {
		w.hellos.word(heard, first)
		w.signals.word(heard, first)
		w.checkExpiry(heard, first)
		w.storms.upsets.hello(heard, first, w.now)
	}
}

// review looks at the bridge of a voice that has just spoken.
func (w *Watch) review(v *trees.Voice) {
	w.disagreements.review(v)
	w.deadRoots.review(v)
	w.contests.review(v)
	w.twins.review(v)
	w.costs.review(v)
	w.deviations.review(v)
}

// Change implements trees.Observer.
func (w *Watch) Change(change *trees.Change) {
	w.storms.change(change)
	if change.Kind == report.PriorityChanged {
		w.takeovers.excuse(change.Member.Bridge)
	}
	if change.Kind == report.StateChanged && change.Duration > 0 {
		w.checkProposal(change)
	}
}
