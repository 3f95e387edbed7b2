package stations

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/fdb"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// flushes are those that a table has yet to carry out. A flush reads the whole table,
// and a storm of topology changes brings thousands, so each is only noted. They are
// carried out together once the table has learned from enough frames to pay for that.
type flushes struct {
	// owed has the time of the last flush of each scope.
	owed map[flushScope]journal.Time
	// credit counts the frames since the last sweep.
	credit int
	// cause is that of the flush in hand.
	cause flushCause
}

type flushCause struct {
	frame journal.Ref
	// doubtful says that the capture leaves open whether the bridge flushed.
	doubtful bool
}

// flushScope is the addresses on a port in the VLANs of a tree. The listener's flushes
// are of fdb.AnyPort.
type flushScope struct {
	port decode.PortNumber
	tree stp.TreeID
}

// Two values that no tree has. everyTree is for a flush that takes in all VLANs, and
// someTree for the addresses whose tree is not known, which any flush may take in.
const (
	everyTree = ^stp.TreeID(0)
	someTree  = everyTree - 1
)

const (
	// smallTable is a size that is always worth a sweep.
	smallTable = 256
	// entriesPerFrame is how many more entries a sweep may read for each frame since the last.
	entriesPerFrame = 8
)

func (t *table) flush(at journal.Time, scope flushScope, cause flushCause) {
	if t.db.Len() == 0 {
		return
	}
	// All that the listener knows of trees is that one of PVST+ holds a single VLAN.
	if _, perVLAN := scope.tree.VLAN(); t.owner == nil && !perVLAN {
		scope.tree = everyTree
	}
	for _, port := range [...]decode.PortNumber{scope.port, unplaced} {
		t.owe(flushScope{port, scope.tree}, at)
		t.owe(flushScope{port, someTree}, at)
	}
	t.chronicleFlush(at, cause)
}

func (t *table) owe(scope flushScope, upTo journal.Time) {
	if t.owed == nil {
		t.owed = map[flushScope]journal.Time{}
	}
	t.owed[scope] = upTo
}

// chronicleFlush sweeps at once if it can, so that a trace has the cause.
func (t *table) chronicleFlush(now journal.Time, cause flushCause) {
	if t.chronicle != nil {
		t.cause = cause
		t.catchUp(now, 0)
		t.cause = flushCause{}
	}
}

// loseUpTo takes a frame that the bridge flooded though it had learned the destination at a moment. Whether a
// shorter ageing time, a full table or a flush that did not show is why, older entries may be gone too.
func (t *table) loseUpTo(now, learned journal.Time, frame journal.Ref) {
	t.owe(flushScope{fdb.AnyPort, everyTree}, learned)
	t.chronicleFlush(now, flushCause{frame, true})
}

// catchUp counts frames that are about to be learned from, and sweeps if they pay for it.
func (t *table) catchUp(now journal.Time, frames int) {
	if t.credit += frames; len(t.owed) > 0 && t.db.Len() <= smallTable+t.credit*entriesPerFrame {
		t.sweep(now)
	}
}

func (t *table) sweep(now journal.Time) {
	if len(t.owed) > 0 {
		t.db.FlushIf(time.Duration(now), t.flushed)
		t.owed, t.credit = nil, 0
	}
}

// flushed reports whether a flush that is owed takes in the entry.
func (t *table) flushed(entry fdb.Entry) bool {
	vlan, port := entry.Key.VLAN(), entry.Port
	tree, known := stp.VLANTree(vlan), true
	if t.owner != nil {
		tree, known = t.owner.TreeOf(vlan)
	} else {
		port = fdb.AnyPort
	}
	if !known || vlan == 0 || t.shared() {
		tree = someTree
	}
	since := func(port decode.PortNumber, tree stp.TreeID) bool {
		at, owed := t.owed[flushScope{port, tree}]
		return owed && journal.Time(entry.Seen) <= at
	}
	return !entry.Static && (since(port, tree) || since(fdb.AnyPort, everyTree))
}
