// Package state keeps the Status of every bridge and port up to date as a replay goes on.
//
// Whenever a bridge's evidence changes, or its last view runs out, package epoch makes a new view of it and
// package infer solves that. Nothing is amended: each solution replaces the last, and hands on only an [infer.Past].
package state

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/infer"
	"bridgescope/replay/internal/journal"
)

// Tracker follows one network.
type Tracker struct {
	// Now is the time that the replay has come to.
	Now journal.Time
	// OnSolved hears of each solution, once every Status of its bridge is set.
	OnSolved func(*Solution)
	// OnInput, if set, sees each input before it is solved. Tests hold the rules to the truth with it.
	OnInput func(*identity.TreeBridge, *infer.Input)

	solver  infer.Solver
	network *identity.Network
	log     *evidence.Log
	journal *journal.Journal
	cutter  *epoch.Cutter
	bridges journal.Table[bridgeRecord]
	ports   journal.Table[portRecord]
	agenda  agenda
	// calm has, by the name that BPDUs give a tree, the bridges whose views rest on its staying calm.
	calm    map[stp.TreeID][]*identity.TreeBridge
	history *history
	// defaultsAreWrong says that BPDUs have contradicted a cost that the topology left to its default.
	defaultsAreWrong bool

	input    infer.Input
	solution Solution
}

type bridgeRecord struct {
	bridge *identity.TreeBridge
	slot
	// awaitsTree and awaitsCIST say that it is in those lists of Tracker.calm.
	awaitsTree, awaitsCIST bool
	// root is its last solution, and since when it last changed or synced, for the trees that depend on it.
	root  infer.RootDomain
	since journal.Time
	// recorded is one more than the index of its last entry in the history.
	recorded int
}

type portRecord struct {
	isSet bool
	past  infer.Past
	// cist is the last solution of a port in the CIST, for the trees that depend on it.
	cist *infer.PortDomain
	// isMisconfigured says that BPDUs have contradicted the cost that the topology gives this very port.
	isMisconfigured bool
	silence         epoch.Silence
}

// New returns a Tracker of a network and its evidence.
func New(network *identity.Network, log *evidence.Log, j *journal.Journal) *Tracker {
	t := &Tracker{
		Now: journal.Never, OnSolved: func(*Solution) {}, network: network, log: log, journal: j,
		cutter: epoch.NewCutter(network, log), calm: map[stp.TreeID][]*identity.TreeBridge{},
	}
	t.agenda.due, t.agenda.earnedAt = journal.Forever, journal.Never
	network.OnChange = t.touch
	t.cutter.OnStopped = func(bridge *identity.Bridge) {
		for _, b := range bridge.Trees {
			if b.Status.Why.Rule != nil && !b.Status.Why.Observed {
				t.touch(b)
			}
		}
	}
	return t
}

// SetEnd says when the input ends.
func (t *Tracker) SetEnd(end journal.Time) { t.cutter.End = end }

// Learn takes the observations that the log has made since the last call.
func (t *Tracker) Learn() {
	observations := t.log.Drain()
	t.network.Learn(observations)
	for i := range observations {
		o := &observations[i]
		if t.cutter.Learn(o, t.Now) {
			t.disturb(o.Tree)
		}
		if o.Kind == evidence.RunTimedOut && t.Now != journal.Never {
			t.touchStream(t.network.Stream(o.Run.Stream))
		}
	}
	t.agenda.due = min(t.agenda.due, t.network.Due())
}

// Advance brings the replay to a time that is no earlier than the last. Every frame passes through it.
func (t *Tracker) Advance(now journal.Time) {
	if t.log.Advance(now); now >= t.agenda.due || len(t.log.Pending()) > 0 {
		t.catchUp(now)
	}
	t.Now = now
}

// Hear takes the BPDU that the replay has come to. Call Settle once it has been put on the timeline.
func (t *Tracker) Hear(heard *evidence.Heard) *identity.BPDU {
	if len(t.log.Pending()) > 0 {
		t.Learn()
		t.network.Advance(t.Now)
	}
	t.agenda.earn(t.Now)
	bpdu := t.network.Hear(heard)
	const stateFlags = decode.FlagProposal | decode.FlagLearning | decode.FlagForwarding | decode.FlagAgreement
	for _, s := range bpdu.Streams {
		if (s.Flags^s.FormerFlags)&stateFlags != 0 || s.HasNewAge {
			t.touchStream(s)
		}
	}
	return bpdu
}

func (t *Tracker) touchStream(s *identity.Stream) {
	if s.Bridge != nil {
		t.touch(s.Bridge)
	}
	// A crowded link keeps only its best runs, and no view has the others.
	if s.Run != nil && s.Run.IsDesignated() && !slices.ContainsFunc(s.Link.Runs, func(run *evidence.Run) bool { return run.Stream == s.Stream }) {
		return
	}
	for _, p := range s.Link.Ports {
		t.touch(p.Bridge)
	}
}

// disturb takes a change of a tree, by the name that BPDUs give it. One that was read ahead is in the views already.
func (t *Tracker) disturb(tree stp.TreeID) {
	t.wake(tree)
	if tree != stp.CIST && t.network.HasAccessPorts() {
		t.wake(stp.CIST)
	}
}

func (t *Tracker) wake(tree stp.TreeID) {
	waiting := t.calm[tree]
	for _, b := range waiting {
		if record := t.record(b); tree == b.Tree.ID {
			record.awaitsTree = false
		} else {
			record.awaitsCIST = false
		}
		t.touch(b)
	}
	if len(waiting) > 0 {
		t.calm[tree] = waiting[:0]
	}
}

// restOnCalm has a bridge solved again when its tree changes, or the CIST if that can change it.
func (t *Tracker) restOnCalm(record *bridgeRecord) {
	b := record.bridge
	if !record.awaitsTree {
		record.awaitsTree, t.calm[b.Tree.ID] = true, append(t.calm[b.Tree.ID], b)
	}
	if !record.awaitsCIST && b.Tree.ID != stp.CIST && t.network.DependsOnCIST(b.Tree) {
		record.awaitsCIST, t.calm[stp.CIST] = true, append(t.calm[stp.CIST], b)
	}
}

func (t *Tracker) record(b *identity.TreeBridge) *bridgeRecord {
	record := t.bridges.At(b.Index)
	if record.bridge == nil {
		record.bridge, record.place, record.since = b, unset, journal.Never
	}
	return record
}

func (t *Tracker) portRecord(p *identity.TreePort) *portRecord {
	record := t.ports.At(p.Index)
	if !record.isSet {
		record.isSet, record.past = true, infer.NewPast()
	}
	return record
}
