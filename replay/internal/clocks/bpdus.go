package clocks

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/fingerprint"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/tolerance"
	"bridgescope/replay/report"
)

// Hellos are all alike, so only changes in BPDUs say when they were sent. Two files of one link have the same changes.
// And a bridge has one root priority vector at a time, so it changes on all the bridge's links within a hold time.

// bpduSample is what the BPDUs on one link show.
type bpduSample struct {
	senders map[sender]*lastBPDU
	// changes are BPDUs that differ from their sender's last, known by the content of both.
	changes marks
	// runs has the root priority vectors that each bridge announced, oldest first.
	runs     map[treeBridge][]vectorRun
	runCount int
	// takeovers has when a settled root bridge first gave way to a superior one.
	takeovers  map[takeover]journal.Time
	hasClassic bool
}

type sender struct {
	source decode.MAC
	vlan   decode.VLAN
}

type lastBPDU struct {
	content fingerprint.Print
	at      journal.Time
}

type treeBridge struct {
	address decode.MAC
	vlan    decode.VLAN
	isPVST  bool
}

type rootVector struct {
	root               decode.BridgeID
	cost, internalCost decode.Cost
}

// vectorRun is a time in which a bridge announced one vector without a break.
type vectorRun struct {
	rootVector
	from, until journal.Time
	gap         time.Duration // see longestGap
}

type takeover struct{ former, root decode.BridgeID }

// longestGap returns the longest time from one BPDU of a run to the next.
func longestGap(bpdu *decode.BPDU) time.Duration {
	return min(max(bpdu.HelloTime.Duration(), stp.DefaultHello), stp.MaxHello) + tolerance.Hold
}

func (b *bpduSample) add(at journal.Time, frame *decode.Frame, content fingerprint.Print, room int) {
	if frame.BPDU.Type == decode.TypeTCN || frame.BPDU.Bridge == 0 {
		return
	}
	if b.senders == nil {
		b.senders, b.runs, b.takeovers = map[sender]*lastBPDU{}, map[treeBridge][]vectorRun{}, map[takeover]journal.Time{}
	}
	b.hasClassic = b.hasClassic || frame.BPDU.Type != decode.TypeRST
	from := sender{frame.Source, frame.BPDU.OriginVLAN}
	switch last := b.senders[from]; {
	case last != nil:
		if last.content != content && at.Sub(last.at) <= longestGap(&frame.BPDU) {
			b.changes.add(at, content^last.content>>1, mark{source: frame.Source, destination: frame.Destination, mayRecur: true}, room)
		}
		*last = lastBPDU{content, at}
	case len(b.senders) < room:
		b.senders[from] = &lastBPDU{content, at}
	}
	b.addVector(at, &frame.BPDU, room)
}

func (b *bpduSample) addVector(at journal.Time, bpdu *decode.BPDU, room int) {
	bridge, vector := treeBridge{bpdu.Bridge.Address(), bpdu.OriginVLAN, bpdu.PVST}, rootVector{bpdu.Root, bpdu.RootPathCost, bpdu.InternalCost}
	if bpdu.HasMST() {
		bridge.address = bpdu.CISTBridge.Address()
	}
	runs, gap := b.runs[bridge], longestGap(bpdu)
	if len(runs) > 0 && at.Sub(runs[len(runs)-1].until) <= gap {
		last := &runs[len(runs)-1]
		if last.rootVector == vector {
			last.until = at
			return
		}
		change := takeover{last.root, vector.root}
		if _, isKnown := b.takeovers[change]; !isKnown && vector.root < last.root && last.until.Sub(last.from) > gap && b.runCount < room {
			b.takeovers[change] = at
		}
	}
	if b.runCount < room {
		b.runs[bridge], b.runCount = append(runs, vectorRun{vector, at, at, gap}), b.runCount+1
	}
}

// maxRuns is how many runs of one bridge are compared.
const maxRuns = 64

// eachBridge calls visit with the runs of each bridge that both links heard.
func eachBridge(a, b *sample, visit func(onA, onB []vectorRun)) {
	for bridge, onA := range a.bpdus.runs {
		// The identifier that a bridge sends in IEEE BPDUs may be that of a different VLAN on each access port.
		if onB := b.bpdus.runs[bridge]; len(onB) > 0 && onA[0].root.Priority()&vlanBits == onB[0].root.Priority()&vlanBits {
			visit(onA[:min(len(onA), maxRuns)], onB[:min(len(onB), maxRuns)])
		}
	}
}

const vlanBits = 0x0fff

// vectorMatches pairs the moments at which a bridge began to announce the same vector on two links.
func vectorMatches(a, b *sample) (matches []match) {
	eachBridge(a, b, func(onA, onB []vectorRun) {
		// A bridge that keeps changing fits any offset, and the true one may lie past the runs that are compared.
		if len(onA) == maxRuns || len(onB) == maxRuns {
			return
		}
		for _, one := range onA {
			for _, other := range onB {
				if one.rootVector == other.rootVector && one.from.Sub(a.from) > one.gap && other.from.Sub(b.from) > other.gap {
					matches = append(matches, match{at: other.from, offset: one.from.Sub(other.from)})
				}
			}
		}
	})
	return matches
}

// vectorsConflict reports whether, with an offset added to the times of b, some bridge announces two vectors at once.
func vectorsConflict(a, b *sample, offset time.Duration) (conflict bool) {
	eachBridge(a, b, func(onA, onB []vectorRun) {
		for _, one := range onA {
			conflict = conflict || slices.ContainsFunc(onB, func(other vectorRun) bool {
				from, until := other.from.Add(offset), other.until.Add(offset)
				return one.rootVector != other.rootVector && from.Add(tolerance.Clocks) < one.until && one.from.Add(tolerance.Clocks) < until
			})
		}
	})
	return conflict
}

// fitVectors finds the offset at which the most changes of vectors coincide, and no bridge announces two at once.
// One change is enough if the clocks as they are have a bridge do that. Otherwise it may be the same change made twice.
func (e *estimate) fitVectors(matches []match) bool {
	const maxTried = 256
	sortByTime(matches)
	matches = matches[:min(len(matches), maxTried)]
	var best []match
	for _, tried := range matches {
		alike := slices.DeleteFunc(slices.Clone(matches), func(m match) bool { return (m.offset - tried.offset).Abs() > tolerance.Hold })
		isBetter := len(alike) > len(best) || len(alike) == len(best) && tried.offset.Abs() < best[0].offset.Abs()-tolerance.Hold
		if isBetter && tried.offset.Abs() <= maxOffset && !vectorsConflict(e.a, e.b, tried.offset) {
			best = alike
		}
	}
	if len(best) == 0 {
		return false
	}
	e.basis, e.frames, e.from, e.until = report.ClockByVectors, len(best), best[0].at, best[len(best)-1].at
	e.correction = capture.Correction{Origin: capture.Time(e.from), Offset: median(best, func(m match) time.Duration { return m.offset })}
	if vectorsConflict(e.a, e.b, 0) {
		return true
	}
	if slices.ContainsFunc(matches, func(m match) bool { return m.offset.Abs() <= tolerance.Clocks }) {
		return e.isSlight()
	}
	return e.until.Sub(e.from) >= separateChanges
}
