package trees

import (
	"container/heap"

	"bridgescope/replay/internal/journal"
)

// alarm is a timer that its owner keeps and sets again and again.
type alarm struct {
	at   journal.Time
	ring func()
	// owner is set for the alarm of a member, which hellos may since have made needless.
	owner *Member

	index          int // in the heap, or inQueue, or off
	earlier, later *alarm
}

const (
	off     = -1
	inQueue = -2
)

func newAlarm(ring func()) alarm { return alarm{index: off, ring: ring} }

// alarms holds those that are set. Steady hellos put each off until after all the others,
// which a queue does in constant time; the rest go in a heap.
type alarms struct {
	first, last *alarm
	heap        alarmHeap
	// quietUntil is no later than any alarm.
	quietUntil journal.Time
}

func (all *alarms) add(a *alarm) {
	all.quietUntil = min(all.quietUntil, a.at)
	switch {
	case all.last == nil:
		all.first = a
	case a.at < all.last.at:
		heap.Push(&all.heap, a)
		return
	default:
		all.last.later = a
	}
	a.index, a.earlier, a.later, all.last = inQueue, all.last, nil, a
}

func (all *alarms) remove(a *alarm) {
	switch a.index {
	case off:
	case inQueue:
		toLater, toEarlier := &all.first, &all.last
		if a.earlier != nil {
			toLater = &a.earlier.later
		}
		if a.later != nil {
			toEarlier = &a.later.earlier
		}
		*toLater, *toEarlier = a.later, a.earlier
	default:
		heap.Remove(&all.heap, a.index)
	}
	a.index = off
}

// due returns the earliest alarm, if it is no later than now.
func (all *alarms) due(now journal.Time) *alarm {
	earliest := all.first
	if len(all.heap) > 0 && (earliest == nil || all.heap[0].at < earliest.at) {
		earliest = all.heap[0]
	}
	if earliest == nil {
		all.quietUntil = journal.Forever
		return nil
	}
	if all.quietUntil = earliest.at; earliest.at > now {
		return nil
	}
	return earliest
}

type alarmHeap []*alarm

func (h alarmHeap) Len() int           { return len(h) }
func (h alarmHeap) Less(i, j int) bool { return h[i].at < h[j].at }

func (h alarmHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *alarmHeap) Push(item any) {
	a := item.(*alarm)
	a.index, *h = len(*h), append(*h, a)
}

func (h *alarmHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// set makes an alarm ring at a time, which is after now; Forever turns it off.
func (n *Network) set(a *alarm, at journal.Time) {
	n.alarms.remove(a)
	if a.at = max(at, n.Now+1); at < journal.Forever {
		n.alarms.add(a)
	}
}

// Advance runs the timers up to now, which is never before the last such time.
func (n *Network) Advance(now journal.Time) {
	if n.alarms.quietUntil <= now {
		n.ringAlarms(now)
	}
	n.Now = now
}

func (n *Network) ringAlarms(now journal.Time) {
	for first := n.alarms.due(now); first != nil; first = n.alarms.due(now) {
		if n.cause, n.Now = 0, first.at; first.owner != nil {
			if next := first.owner.nextDeadline(); next > n.Now {
				n.set(first, next)
				continue
			}
		}
		n.set(first, journal.Forever)
		first.ring()
		n.settle()
	}
}
