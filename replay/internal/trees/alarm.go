package trees

import "bridgescope/replay/internal/journal"

// alarm is a timer that its owner keeps and sets again and again.
type alarm struct {
	at    journal.Time
	index int // in the heap, or -1
	ring  func()
	// owner is set for the alarm of a member, which hellos may since have made needless.
	owner *Member
}

func newAlarm(ring func()) alarm { return alarm{index: -1, ring: ring} }

// alarms is a binary heap, the earliest first. One is moved for every few hellos, and
// container/heap would make that a fifth of their cost.
type alarms []alarmAt

type alarmAt struct {
	at    journal.Time
	alarm *alarm
}

// put places an alarm that belongs at index, or above or below it.
func (h alarms) put(index int, item alarmAt) {
	for parent := (index - 1) / 2; index > 0 && item.at < h[parent].at; parent = (index - 1) / 2 {
		h[index], h[parent].alarm.index, index = h[parent], index, parent
	}
	for child := 2*index + 1; child < len(h); child = 2*index + 1 {
		if child+1 < len(h) && h[child+1].at < h[child].at {
			child++
		}
		if h[child].at >= item.at {
			break
		}
		h[index], h[child].alarm.index, index = h[child], index, child
	}
	h[index], item.alarm.index = item, index
}

// set makes an alarm ring at a time, which is after now; Forever turns it off.
func (n *Network) set(a *alarm, at journal.Time) {
	a.at = max(at, n.Now+1)
	switch last := len(n.alarms) - 1; {
	case at < journal.Forever && a.index >= 0:
		n.alarms.put(a.index, alarmAt{a.at, a})
	case at < journal.Forever:
		n.alarms = append(n.alarms, alarmAt{})
		n.alarms.put(last+1, alarmAt{a.at, a})
	case a.index >= 0:
		moved := n.alarms[last]
		if n.alarms = n.alarms[:last]; a.index < last {
			n.alarms.put(a.index, moved)
		}
		a.index = -1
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
		first := n.alarms[0].alarm
		if n.Now = first.at; first.owner != nil {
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
