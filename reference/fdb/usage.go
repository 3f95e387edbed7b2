package fdb

import (
	"cmp"
	"slices"
)

// usage finds the entry least recently used. A use costs one store until the table
// first overflows; from then on uses are also queued, in order.
type usage struct {
	serial uint64
	// queue[next:] lists every learned entry's last use, among stale ones. It is
	// dropped when it fills up, and built again by the next replacement.
	queue []use
	next  int
}

type use struct {
	number slotNumber
	serial uint64
}

func (u *usage) touch(h *slots, number slotNumber) {
	u.serial++
	h.array[number].setLastUse(u.serial)
	if len(u.queue) > 0 {
		u.enqueue(number)
	}
}

func (u *usage) enqueue(number slotNumber) {
	if len(u.queue) == cap(u.queue) {
		if u.next < len(u.queue)/4 {
			u.dropQueue()
			return
		}
		u.queue, u.next = u.queue[:copy(u.queue, u.queue[u.next:])], 0
	}
	u.queue = append(u.queue, use{number, u.serial})
}

func (u *usage) dropQueue() { u.queue, u.next = u.queue[:0], 0 }

// leastRecent returns the learned entry to replace. There must be one.
func (u *usage) leastRecent(h *slots) slotNumber {
	for {
		if u.next == len(u.queue) {
			u.rebuild(h)
		}
		oldest := u.queue[u.next]
		u.next++
		if s := &h.array[oldest.number]; s.learned() && s.lastUse() == oldest.serial {
			return oldest.number
		}
	}
}

func (u *usage) rebuild(h *slots) {
	u.queue, u.next = slices.Grow(u.queue[:0], 2*h.filled+4), 0
	for number := range h.array {
		if s := &h.array[number]; s.learned() {
			u.queue = append(u.queue, use{slotNumber(number), s.lastUse()})
		}
	}
	slices.SortFunc(u.queue, func(a, b use) int { return cmp.Compare(a.serial, b.serial) })
}
