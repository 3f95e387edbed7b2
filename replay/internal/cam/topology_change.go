package cam

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/fdb"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/state"
	"bridgescope/replay/internal/tolerance"
)

// This file finds from the BPDUs when bridges flushed, and when they aged their entries fast.
// A rapid bridge sets the TC flag on each port that it flushes for a topology change, so a port
// whose BPDUs would show that, and do not, was spared.

// treeChanges is what is known of topology changes at one bridge in one tree.
type treeChanges struct {
	ageing fastAgeing
	// received is when one of its ports last received one.
	received journal.Stamp
}

// Solved takes each solution of a bridge, and flushes the ports that have left the active topology.
func (t *Tracker) Solved(s *state.Solution) {
	now := s.View.Now
	for i := range s.Ports {
		p, view := &s.Ports[i], &s.View.Ports[i]
		is, mayBeDown := &p.Status, t.mayBeDown.At(p.Index)
		wasUp := !*mayBeDown
		*mayBeDown = is.MayBeClosed && (p.Silence.Missed != 0 || is.Role == stp.RoleDisabled || !view.IsCaptured || !s.View.Granted.Has(assume.Running))
		switch {
		case wasUp && *mayBeDown:
			t.flushPort(now, p.TreePort, false, p.Silence.Last.Ref)
		case s.Bridge.Bridge.Protocol.Rapid() && is.MayBeClosed && !p.Was.MayBeClosed:
			t.flushPort(now, p.TreePort, is.RoleWhy.Observed, is.RoleWhy.Frames[0])
		}
	}
	t.reviewAgeing(s.Bridge, now)
}

// flushPort takes a flush that a frame shows at a moment. On another clock it may have come as much sooner or later as the clocks may differ.
func (t *Tracker) flushPort(at journal.Time, p *identity.TreePort, isSure bool, frame journal.Ref) {
	if t.matcher == nil {
		return
	}
	b, f := t.bridge(p.Port.Bridge), flush{at.Add(-tolerance.Processing), at, isSure, frame}
	if !t.network.OneClock() && b.view(0).clocksDiffer {
		f.from, f.until = at.Add(-tolerance.Clocks), at.Add(tolerance.Clocks)
	}
	t.queue(change{at: at, table: b.table, scope: flushScope{portOf(p.Port), p.Bridge.Tree.ID}, flush: f})
}

// Hear takes each BPDU, once the bridges have been solved for it.
func (t *Tracker) Hear(bpdu *identity.BPDU, record *capture.Record) {
	if t.network.MayBeFlooded(bpdu) {
		t.addFloodedBPDU(bpdu, record)
	}
	if bpdu.Kind == stp.KindTCN {
		t.hearChange(bpdu, bpdu.TreeLink, nil)
	}
	for _, s := range bpdu.Streams {
		if (s.Flags|s.FormerFlags)&(decode.FlagTopologyChange|decode.FlagTopologyChangeAck) != 0 || s.BeginsRun() {
			t.hearFlags(bpdu, s)
		}
	}
}

func (t *Tracker) hearFlags(bpdu *identity.BPDU, s *identity.Stream) {
	hasTC, isClassic := s.Flags.Has(decode.FlagTopologyChange), bpdu.Kind == stp.KindConfig
	switch hadTC := t.hasTCFlag.At(s.Link.Index); {
	case !isClassic && hasTC:
		t.changeAssumed(bpdu.Link, s, change{flush: flush{s.At, s.At, true, s.Ref}})
	case isClassic && s.Link.Designated == s && *hadTC != hasTC:
		*hadTC = hasTC
		t.changeAssumed(bpdu.Link, s, change{ageing: ageingOf(hasTC, true, s.Times.Timers), setsAgeing: true})
	}
	// An acknowledgement may end a TCN that a rapid bridge has yet to send.
	if hasTC || s.IsAcknowledgement() {
		t.hearChange(bpdu, s.Link, s)
	}
	if s.Bridge != nil {
		t.reviewAgeing(s.Bridge, s.At)
	}
	for _, p := range s.Link.Ports {
		t.reviewAgeing(p.Bridge, s.At)
	}
}

// changeAssumed has the assumed bridge receive a topology change. Once several links are in use, its
// table says where each station's frames enter the capture, which no topology change alters.
func (t *Tracker) changeAssumed(link *identity.Link, s *identity.Stream, c change) {
	t.learnBatch()
	begins := !c.setsAgeing || c.ageing.time != 0
	if begins {
		t.changedAt = s.At
	}
	if t.noteUse(link); t.usesSeveral && begins {
		return
	}
	if !c.setsAgeing {
		t.faults.Sources.CloseAll()
	}
	c.at, c.table, c.scope = s.At, t.assumed, flushScope{fdb.AnyPort, s.Tree.ID}
	t.queue(c)
}

// hearChange takes a sign of a topology change to the rapid bridges on a link. from is nil for a TCN.
func (t *Tracker) hearChange(bpdu *identity.BPDU, link *identity.TreeLink, from *identity.Stream) {
	if t.matcher == nil {
		return
	}
	for _, p := range link.Ports {
		b := p.Bridge
		isSender := from != nil && from.Port == p || from == nil && (bpdu.Port == p || bpdu.Port == nil && p.Status.Role != stp.RoleDesignated)
		switch {
		case !b.Bridge.Protocol.Rapid():
			continue
		case !isSender:
			// A port that was thought to be down may just have come up.
			if !mayBeActive(p) && p.Status.Role != stp.RoleDisabled {
				continue
			}
			t.trees.At(b.Index).received = bpdu.Stamp
		case from != nil && !from.SetsTC() && !t.mayChangeUnseen(b):
			continue
		}
		t.flushForChange(bpdu, b, p, isSender)
		// A change from outside its region is for all of a bridge's trees, and classic BPDUs say nothing of an MSTI.
		if b.Tree.ID != stp.CIST || from != nil && isInternal(b, from) {
			continue
		}
		for _, instance := range b.Bridge.Trees {
			if instance.Tree.IsInstance() {
				t.flushForChange(bpdu, instance, p.Port.In(instance.Tree), isSender)
			}
		}
	}
}

func mayBeActive(p *identity.TreePort) bool {
	return p.Status.Role == stp.RoleUnknown || p.Status.Role.IsActive()
}

func isInternal(b *identity.TreeBridge, from *identity.Stream) bool {
	_, internal, _ := b.Read(from.Run)
	return internal
}

// mayChangeUnseen reports whether a port of the bridge may come to forward, or receive a topology change, with no frame to show it.
func (t *Tracker) mayChangeUnseen(b *identity.TreeBridge) bool {
	return !b.Bridge.IsListed() && !t.network.ShowsAllPorts(b) || slices.ContainsFunc(b.Ports, func(p *identity.TreePort) bool {
		return p.Status.State == stp.StateUnknown || p.Status.Role == stp.RoleDisabled
	})
}

// flushForChange takes a bridge that has sent or received a topology change on a port. The flush
// is sure only for a port that passes on a change which its bridge has just received.
func (t *Tracker) flushForChange(bpdu *identity.BPDU, b *identity.TreeBridge, on *identity.TreePort, isSender bool) {
	for _, p := range b.Ports {
		if p == on && !isSender || p != on && wouldShowFlush(p, bpdu.At) {
			continue
		}
		s := p.Stream
		passesItOn := p == on && s != nil && s.Ref == bpdu.Ref && s.SetsTC() && s.ForwardingSince < s.At.Add(-tolerance.Processing) &&
			s.Flags.Has(decode.FlagForwarding) && t.trees.At(b.Index).received.Age(bpdu.Stamp) <= tolerance.Processing && !s.BeginsRun()
		t.flushPort(bpdu.At, p, passesItOn && !p.Port.Link.IsShared() && !t.network.IsTunnelled(b.Tree), bpdu.Ref)
	}
}

// wouldShowFlush reports whether a port's TC flag is clear, and would be set in its next BPDU if it were flushed.
func wouldShowFlush(p *identity.TreePort, now journal.Time) bool {
	s, status := p.Stream, &p.Status
	if s == nil || !p.Port.Link.Captured || p.LastTCN.Time() > s.At {
		return false
	}
	isRecent := now.Sub(s.At) <= tolerance.Hello(s.Times.Timers)
	switch {
	case isRecent && s.Flags.Has(decode.FlagTopologyChange):
		return false
	case status.Role == stp.RoleDesignated:
		return isRecent && s.Role == stp.RoleDesignated && (!status.FollowsCIST || p.CIST().Stream != nil && p.CIST().Stream.Ref == s.Ref)
	}
	return status.Role == stp.RoleRoot && status.Received != nil && status.Received.Sender.Kind != stp.KindConfig && s.Sender.Kind != stp.KindConfig
}

func ageingOf(hasTC, isSure bool, timers stp.Timers) fastAgeing {
	if !hasTC {
		return fastAgeing{}
	}
	return fastAgeing{time: max(timers.FastAgeingTime(), time.Second), isSure: isSure}
}

// reviewAgeing has a classic bridge's table start or stop ageing fast.
func (t *Tracker) reviewAgeing(b *identity.TreeBridge, now journal.Time) {
	hasTC, isSure := topologyChangeFlag(b)
	// A rapid bridge that has fallen back for silent neighbours looks classic, unless all its ports are in sight.
	isSure = isSure && (b.Bridge.Config != nil || t.network.ShowsAllPorts(b))
	if !hasTC && t.trees.Existing(b.Index) == nil {
		return
	}
	// A new root bridge may bring another forward delay while the flag stays set.
	former := &t.trees.At(b.Index).ageing
	if ageing := ageingOf(hasTC, isSure && (former.isSure || former.time == 0), b.Status.Timers); ageing != *former {
		*former = ageing
		t.queue(change{at: now, table: t.bridge(b.Bridge).table, scope: flushScope{fdb.AnyPort, b.Tree.ID}, ageing: ageing, setsAgeing: true})
	}
}

// topologyChangeFlag returns that of a classic bridge: as it sends it, or else as a port that may be its root port receives it.
func topologyChangeFlag(b *identity.TreeBridge) (isSet, isSure bool) {
	switch {
	case b.Bridge.Protocol.Rapid() || b.CIST() != nil:
		return false, true
	case b.Status.Why.Observed && b.Last != nil:
		return b.Last.Flags.Has(decode.FlagTopologyChange), b.SeemsClassic() && b.Status.ReceivedAt <= b.Last.At
	}
	for _, p := range b.Ports {
		if s := p.Link.Designated; s != nil && s.Flags.Has(decode.FlagTopologyChange) && mayBeActive(p) {
			// A classic port may ignore inferior BPDUs, flag and all, until what it holds has aged.
			isOutdone := func(run *evidence.Run) bool {
				return run.Vector.Better(s.Vector) && s.At.Sub(run.Last.At) < run.Times.MaxAge
			}
			return true, p == b.Status.RootPort && b.SeemsClassic() && !slices.ContainsFunc(p.Link.Runs, isOutdone)
		}
	}
	return false, true
}
