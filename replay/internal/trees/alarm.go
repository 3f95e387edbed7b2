package trees

import (
	"container/heap"

	"bridgescope/replay/internal/journal"
)

// alarm is a timer that its owner keeps and sets again and again.
type alarm struct {
	at    journal.Time
	index int // in the heap, or -1
	ring  func()
}

func newAlarm(ring func()) alarm { return alarm{index: -1, ring: ring} }

// alarms is a heap, the earliest first.
type alarms []*alarm

func (a alarms) Len() int           { return len(a) }
func (a alarms) Less(i, j int) bool { return a[i].at < a[j].at }

func (a alarms) Swap(i, j int) {
	a[i], a[j] = a[j], a[i]
	a[i].index, a[j].index = i, j
}

func (a *alarms) Push(item any) {
	added := item.(*alarm)
	added.index = len(*a)
	*a = append(*a, added)
}

func (a *alarms) Pop() any {
	last := (*a)[len(*a)-1]
	last.index, *a = -1, (*a)[:len(*a)-1]
	return last
}

// set makes an alarm ring at a time, which is after now; Forever turns it off.
func (n *Network) set(a *alarm, at journal.Time) {
	a.at = max(at, n.Now+1)
	switch {
	case at >= journal.Forever && a.index >= 0:
		heap.Remove(&n.alarms, a.index)
	case at >= journal.Forever:
	case a.index >= 0:
		heap.Fix(&n.alarms, a.index)
	default:
		heap.Push(&n.alarms, a)
	}
}

// Advance runs the timers up to now, which is never before the last such time.
func (n *Network) Advance(now journal.Time) {
	if len(n.alarms) > 0 && n.alarms[0].at <= now {
		n.ringAlarms(now)
	}
	n.Now = now
}

func (n *Network) ringAlarms(now journal.Time) {
	n.cause = 0
	for len(n.alarms) > 0 && n.alarms[0].at <= now {
		first := heap.Pop(&n.alarms).(*alarm)
		n.Now = first.at
		first.ring()
		n.settle()
	}
}
