package state

import (
	"container/heap"
	"time"

	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
)

// One BPDU can concern every port of every bridge on its link. So that a flood of such BPDUs costs no more
// than a fixed amount each, they earn the work, counted in ports and runs looked at. When that runs out,
// bridges wait their turn, and then take several changes as one. BPDUs that come no faster than real bridges
// send them earn more, so that a tree which never settles is followed in full.
const (
	workPerBPDU                        = 256
	workPerMillisecond, longestEarning = 40, 100 * time.Millisecond
	mostWork                           = 4_000_000
)

// agenda has the bridges that are to be solved now, and the times at which the others' solutions run out.
type agenda struct {
	queue  []*bridgeRecord
	solved int // how many of the queue
	timers timerHeap
	// due is no later than the first timer, or the network's next task.
	due journal.Time
	// spent is the work that BPDUs have yet to earn, and hasLagged says that it has run out.
	spent     int
	hasLagged bool
	earnedAt  journal.Time
}

// slot is a bridge's place in the agenda.
type slot struct {
	until    journal.Time
	place    int // in the heap, or unset
	isQueued bool
}

const unset = -1

func (a *agenda) earn(now journal.Time) {
	pause := min(now.Sub(a.earnedAt), longestEarning)
	a.spent, a.earnedAt = max(a.spent-workPerBPDU-workPerMillisecond*int(pause.Milliseconds()), 0), now
}

// touch asks for a bridge to be solved again.
func (t *Tracker) touch(b *identity.TreeBridge) {
	if record := t.record(b); !record.isQueued && b.IsPresent() {
		record.isQueued, t.agenda.queue = true, append(t.agenda.queue, record)
	}
}

// Settle solves the bridges that were touched, and those that this touches in turn.
func (t *Tracker) Settle() {
	if len(t.agenda.queue) > 0 {
		t.drain()
	}
}

func (t *Tracker) drain() {
	a := &t.agenda
	for ; a.solved < len(a.queue); a.solved++ {
		if a.spent >= mostWork {
			a.hasLagged = true
			break
		}
		if record := a.queue[a.solved]; record.isQueued {
			t.solve(record)
		}
	}
	if 2*a.solved >= len(a.queue) {
		a.queue, a.solved = a.queue[:copy(a.queue, a.queue[a.solved:])], 0
	}
}

// catchUp solves each bridge whose solution runs out by a time, at the moment that it does.
func (t *Tracker) catchUp(now journal.Time) {
	a := &t.agenda
	if len(t.log.Pending()) > 0 {
		t.Learn()
		if t.Now == journal.Never {
			t.Now = now
		}
		a.due = min(a.due, t.Now)
	}
	for a.due <= now {
		t.Now = max(t.Now, a.due)
		t.network.Advance(t.Now)
		for len(a.timers) > 0 && a.timers[0].until <= t.Now {
			t.touch(heap.Pop(&a.timers).(*bridgeRecord).bridge)
		}
		t.Settle()
		if a.due = t.network.Due(); len(a.timers) > 0 {
			a.due = min(a.due, a.timers[0].until)
		}
	}
}

// CatchUp solves every bridge once more, for the state at the end of a replay.
func (t *Tracker) CatchUp() {
	t.catchUp(t.Now)
	for _, tree := range t.network.Trees {
		for _, b := range tree.Bridges {
			t.touch(b)
			t.agenda.spent = 0
			t.Settle()
		}
	}
}

// expire says when a bridge's solution runs out, which is after now; Forever is never.
func (a *agenda) expire(record *bridgeRecord, until journal.Time) {
	record.until, a.due = until, min(a.due, until)
	switch {
	case until >= journal.Forever && record.place != unset:
		heap.Remove(&a.timers, record.place)
	case until >= journal.Forever:
	case record.place == unset:
		heap.Push(&a.timers, record)
	default:
		heap.Fix(&a.timers, record.place)
	}
}

type timerHeap []*bridgeRecord

func (h timerHeap) Len() int           { return len(h) }
func (h timerHeap) Less(i, j int) bool { return h[i].until < h[j].until }

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].place, h[j].place = i, j
}

func (h *timerHeap) Push(item any) {
	record := item.(*bridgeRecord)
	record.place, *h = len(*h), append(*h, record)
}

func (h *timerHeap) Pop() any {
	last := (*h)[len(*h)-1]
	last.place, *h = unset, (*h)[:len(*h)-1]
	return last
}
