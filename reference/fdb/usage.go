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
	key    Key
	serial uint64
}

func (u *usage) touch(s *slot) {
	u.serial++
	s.setLastUse(u.serial)
	if len(u.queue) > 0 {
		u.enqueue(s)
	}
}

func (u *usage) enqueue(s *slot) {
	if len(u.queue) == cap(u.queue) {
		if u.next < len(u.queue)/4 {
			u.queue, u.next = u.queue[:0], 0
			return
		}
		u.queue, u.next = u.queue[:copy(u.queue, u.queue[u.next:])], 0
	}
	u.queue = append(u.queue, use{s.plainKey(), u.serial})
}

// leastRecent returns the learned entry to replace. There must be one.
func (u *usage) leastRecent(h *slots) *slot {
	for {
		if u.next == len(u.queue) {
			u.rebuild(h)
		}
		if u.next%victimsAhead == 0 {
			u.prefetchVictims(h)
		}
		oldest := u.queue[u.next]
		u.next++
		if s := h.find(oldest.key); s.learned() && s.lastUse() == oldest.serial {
			return s
		}
	}
}

// victimsAhead is how many entries a flood fetches from memory at once, before it replaces them.
const victimsAhead = 64

func (u *usage) prefetchVictims(h *slots) {
	var sum Key
	for _, victim := range u.queue[u.next:min(u.next+victimsAhead, len(u.queue))] {
		sum += h.peek(victim.key)
	}
	h.prefetched = sum
}

func (u *usage) rebuild(h *slots) {
	u.queue, u.next = slices.Grow(u.queue[:0], 2*h.filled+4), 0
	for i := range h.array {
		if s := &h.array[i]; s.learned() {
			u.queue = append(u.queue, use{s.plainKey(), s.lastUse()})
		}
	}
	slices.SortFunc(u.queue, func(a, b use) int { return cmp.Compare(a.serial, b.serial) })
}
