package fdb

import (
	"slices"
	"time"

	"bridgescope/decode"
)

// A slot's key has these flags above its 60 bits.
const (
	filledBit Key = 1 << 63
	staticBit Key = 1 << 62
)

// slot is an entry packed into half a cache line.
type slot struct {
	key  Key
	seen time.Duration
	mark Mark
	// usePort is the serial number of the last use in 48 bits, then the port in 16.
	usePort uint64
}

func (s *slot) empty() bool             { return s.key == 0 }
func (s *slot) static() bool            { return s.key&staticBit != 0 }
func (s *slot) learned() bool           { return s.key&(filledBit|staticBit) == filledBit }
func (s *slot) plainKey() Key           { return s.key &^ (filledBit | staticBit) }
func (s *slot) port() decode.PortNumber { return decode.PortNumber(s.usePort) }
func (s *slot) lastUse() uint64         { return s.usePort >> 16 }

func (s *slot) setPort(port decode.PortNumber) { s.usePort = s.usePort&^0xffff | uint64(port) }
func (s *slot) setLastUse(serial uint64)       { s.usePort = serial<<16 | s.usePort&0xffff }

func (s *slot) entry() Entry {
	return Entry{Key: s.plainKey(), Port: s.port(), Static: s.static(), Seen: s.seen, Mark: s.mark}
}

// slots keeps the entries side by side. A new one takes the slot last vacated, so a flood
// goes through memory in order.
type slots struct {
	// array[none] stays empty.
	array  []slot
	vacant []slotNumber
	filled int
	index  index
}

type slotNumber uint32

const none slotNumber = 0

func newSlots() slots { return slots{array: make([]slot, 1), index: newIndex(0)} }

// locate returns the slot that holds key, or none.
func (h *slots) locate(key Key) slotNumber {
	x := &h.index
	group, tag := x.hash(key)
	for range x.tags {
		for matches := x.tags[group].matching(tag); matches != 0; matches &= matches - 1 {
			if number := x.numbers[group][matches.first()]; h.array[number].plainKey() == key {
				return number
			}
		}
		if x.spilled[group] == 0 {
			break
		}
		group = x.after(group)
	}
	return none
}

// find returns the slot that holds key, or an empty one. The pointer is good until the next insert or shrink.
func (h *slots) find(key Key) *slot { return &h.array[h.locate(key)] }

func (h *slots) crowded() bool { return h.filled >= h.index.room() }

// insert adds an entry whose key the table does not hold.
func (h *slots) insert(entry slot) slotNumber {
	if h.crowded() {
		h.reindex(2 * h.filled)
	}
	number := slotNumber(len(h.array))
	if last := len(h.vacant) - 1; last >= 0 {
		number, h.vacant = h.vacant[last], h.vacant[:last]
	} else {
		h.array = append(h.array, slot{})
	}
	h.index.add(entry.plainKey(), number)
	entry.key |= filledBit
	h.array[number] = entry
	h.filled++
	return number
}

// vacate empties a slot that is filled.
func (h *slots) vacate(number slotNumber) {
	h.index.drop(h.array[number].plainKey(), number)
	h.array[number], h.vacant = slot{}, append(h.vacant, number)
	h.filled--
}

// shrink gives up most of a nearly empty array, so that a sweep costs in line with the
// entries. It reports whether they have new numbers.
func (h *slots) shrink() bool {
	const slack = 32
	if len(h.array) <= slack*(h.filled+1) {
		return false
	}
	kept := make([]slot, 1, 1+h.filled)
	for _, s := range h.array {
		if !s.empty() {
			kept = append(kept, s)
		}
	}
	h.array, h.vacant = kept, nil
	h.reindex(2 * h.filled)
	return true
}

func (h *slots) reindex(room int) {
	h.index = newIndex(room)
	h.array = slices.Grow(h.array, max(0, 1+room-len(h.array)))
	for number := range h.array {
		if s := &h.array[number]; !s.empty() {
			h.index.add(s.plainKey(), slotNumber(number))
		}
	}
}
