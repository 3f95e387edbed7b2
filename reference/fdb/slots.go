package fdb

import (
	"math/bits"
	"math/rand/v2"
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

// slots is a hash table with linear probing, at most half full. A look-up costs one
// cache miss where a Go map costs two or three.
type slots struct {
	array  []slot
	filled int
	// seed keeps made-up addresses from being chosen to collide. No result depends on it.
	seed uint64
	// prefetched keeps the compiler from dropping the loads of peek.
	prefetched Key
}

const fewestSlots = 2

func newSlots() slots { return slots{array: make([]slot, fewestSlots), seed: rand.Uint64()} }

func (h *slots) home(key Key) int {
	high, low := bits.Mul64(uint64(key)^h.seed, 0x9e3779b97f4a7c15)
	return int((high^low)*0xd6e8feb86659fd93>>32) & (len(h.array) - 1)
}

// peek loads the first slots that a look-up of key would probe. The result means nothing.
func (h *slots) peek(key Key) Key {
	home := h.home(key)
	return h.array[home].key + h.array[(home+2)&(len(h.array)-1)].key
}

func (h *slots) index(key Key) int {
	i := h.home(key)
	for {
		if held := h.array[i].key; held&^staticBit == key|filledBit || held == 0 {
			return i
		}
		i = (i + 1) & (len(h.array) - 1)
	}
}

// find returns the slot that holds key, or the empty one where it would go. The
// pointer is good until the next insert or vacate.
func (h *slots) find(key Key) *slot { return &h.array[h.index(key)] }

func (h *slots) crowded() bool { return 2*h.filled >= len(h.array) }

// insert adds a key that the table does not hold.
func (h *slots) insert(key Key) *slot {
	if h.crowded() {
		h.resize(2 * len(h.array))
	}
	h.filled++
	s := h.find(key)
	s.key = key | filledBit
	return s
}

// vacate empties a slot, and moves up the entries that had to probe past it.
func (h *slots) vacate(s *slot) {
	mask := len(h.array) - 1
	hole := h.index(s.plainKey())
	for i := (hole + 1) & mask; !h.array[i].empty(); i = (i + 1) & mask {
		if (i-h.home(h.array[i].plainKey()))&mask >= (i-hole)&mask {
			h.array[hole] = h.array[i]
			hole = i
		}
	}
	h.array[hole] = slot{}
	h.filled--
}

// shrink gives up most of a nearly empty array, so that a sweep costs in line with the entries.
func (h *slots) shrink() {
	const slack = 64
	if len(h.array) > slack*(h.filled+1) {
		h.resize(max(fewestSlots, 4<<bits.Len(uint(h.filled))))
	}
}

func (h *slots) resize(size int) {
	old := h.array
	h.array = make([]slot, size)
	for i := range old {
		if !old[i].empty() {
			*h.find(old[i].plainKey()) = old[i]
		}
	}
}
