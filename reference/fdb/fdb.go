// Package fdb is a bridge's filtering database, or CAM table: the port behind which
// each address was last heard, in each VLAN.
//
// A Table has no clock. Its methods take the present as a time.Duration since any
// origin that the caller keeps to. For shared VLAN learning, pass one VLAN for all
// those that share. A Table is not safe for concurrent use.
package fdb

import (
	"slices"
	"time"

	"bridgescope/decode"
)

const (
	// DefaultAgeing is how long an address is kept after its last frame.
	DefaultAgeing = 300 * time.Second
	// DefaultCapacity is how many learned addresses a table holds.
	DefaultCapacity = 65536
)

// Config sets a table up. The zero value gives the defaults.
type Config struct {
	Ageing time.Duration
	// Capacity bounds the learned entries. Static ones are not counted.
	Capacity int
	// RefuseWhenFull makes a full table learn nothing new. Otherwise it replaces the
	// entry least recently used as a destination; a new entry counts as just used.
	RefuseWhenFull bool
	// Removed, if set, is told of each learned entry that leaves, and when it did: an
	// entry is noticed to have aged some time after it has. It must not use the table.
	Removed func(entry Entry, why Cause, when time.Duration)
}

// Key is an address in a VLAN. Keys sort by VLAN, then by address.
type Key uint64

// NewKey joins a VLAN and an address.
func NewKey(vlan decode.VLAN, address decode.MAC) Key {
	return Key(vlan&0xfff)<<48 | Key(address.Uint64())
}

// In returns the key of the same address in another VLAN.
func (k Key) In(vlan decode.VLAN) Key { return Key(vlan&0xfff)<<48 | k&(1<<48-1) }

// VLAN returns the key's VLAN.
func (k Key) VLAN() decode.VLAN { return decode.VLAN(k >> 48) }

// Address returns the key's address.
func (k Key) Address() decode.MAC { return decode.MACFromUint64(uint64(k)) }

// IsGroup reports whether the address is a multicast or the broadcast address.
func (k Key) IsGroup() bool { return k&(1<<40) != 0 }

// Mark is the caller's own note on an entry, such as the frame that refreshed it.
type Mark uint64

// Entry is one address in a table.
type Entry struct {
	Key    Key
	Port   decode.PortNumber
	Static bool
	// Seen is when the address was last a source, and Mark what Learn was given then.
	Seen time.Duration
	Mark Mark
}

// Outcome is what Learn did.
type Outcome uint8

// The outcomes of Learn.
const (
	Refreshed Outcome = iota // the address was on that port already
	Learned                  // it is new
	Moved                    // it was on another port
	Refused                  // it is new, and the table is full
	Ignored                  // it is a group address, or has a static entry
)

// Cause is why an entry left a table.
type Cause uint8

// The causes of a removal.
const (
	Aged Cause = iota
	Flushed
	Replaced // by a new address in a full table, or by a static entry
)

// Table is one bridge's filtering database.
type Table struct {
	slots
	ageing  ageing
	usage   usage
	config  Config
	learned int
	perPort []int32
	// oldest is no later than any learned entry's last frame, which spares most sweeps.
	oldest    time.Duration
	lastSweep time.Duration
	// fetched keeps the compiler from dropping the loads of Hints.
	fetched Key
}

// New returns an empty table. It takes memory only as it fills.
func New(config Config) *Table {
	if config.Ageing <= 0 {
		config.Ageing = DefaultAgeing
	}
	if config.Capacity <= 0 {
		config.Capacity = DefaultCapacity
	}
	return &Table{slots: newSlots(), ageing: newAgeing(config.Ageing), config: config}
}

// Learn notes that a frame from key came in on port. For Moved, from is the former port.
func (t *Table) Learn(now time.Duration, key Key, port decode.PortNumber, mark Mark) (outcome Outcome, from decode.PortNumber) {
	number := t.locate(key)
	s := &t.array[number]
	switch {
	case number == none:
		return t.learnNew(now, key, port, mark), 0
	case s.static():
		return Ignored, 0
	case now-s.seen >= t.ageing.shortest && t.ageing.expired(now, s):
		t.remove(now, number, Aged)
		return t.learnNew(now, key, port, mark), 0
	}
	s.seen, s.mark = now, mark
	t.oldest = min(t.oldest, now)
	if from = s.port(); from == port {
		return Refreshed, 0
	}
	t.count(from, -1)
	t.count(port, +1)
	s.setPort(port)
	return Moved, from
}

func (t *Table) learnNew(now time.Duration, key Key, port decode.PortNumber, mark Mark) Outcome {
	if key.IsGroup() {
		return Ignored
	}
	// The standard ages to the second, so one sweep a second is enough to make room.
	if (t.learned >= t.config.Capacity || t.crowded()) && (now-t.lastSweep).Abs() >= time.Second {
		t.Expire(now)
	}
	if t.learned >= t.config.Capacity {
		if t.config.RefuseWhenFull {
			return Refused
		}
		t.remove(now, t.usage.leastRecent(&t.slots), Replaced)
	}
	if t.learned == 0 || now < t.oldest {
		t.oldest = now
	}
	t.usage.touch(&t.slots, t.insert(slot{key: key, seen: now, mark: mark, usePort: uint64(port)}))
	t.count(port, +1)
	return Learned
}

// Lookup returns the port for frames sent to key, and counts as a use of the entry.
func (t *Table) Lookup(now time.Duration, key Key) (port decode.PortNumber, found bool) {
	number := t.locate(key)
	s := &t.array[number]
	if number == none || now-s.seen >= t.ageing.shortest && t.ageing.expired(now, s) {
		return 0, false
	}
	t.usage.touch(&t.slots, number)
	return s.port(), true
}

// Get returns the entry for key, and changes nothing.
func (t *Table) Get(now time.Duration, key Key) (entry Entry, found bool) {
	s := t.find(key)
	if s.empty() || t.ageing.expired(now, s) {
		return Entry{}, false
	}
	return s.entry(), true
}

// AddStatic pins key, which may be a group address, to port. The entry never ages,
// moves or is flushed.
func (t *Table) AddStatic(now time.Duration, key Key, port decode.PortNumber) {
	t.delete(now, key, Replaced)
	t.insert(slot{key: key | staticBit, seen: now, usePort: uint64(port)})
}

// Delete removes the entry for key, learned or static.
func (t *Table) Delete(now time.Duration, key Key) { t.delete(now, key, Flushed) }

func (t *Table) delete(now time.Duration, key Key, why Cause) {
	switch number := t.locate(key); {
	case t.array[number].static():
		t.vacate(number)
	case number != none:
		t.remove(now, number, why)
	}
}

// Count returns how many learned addresses are on port, which may be AnyPort.
func (t *Table) Count(now time.Duration, port decode.PortNumber) int {
	t.Expire(now)
	return t.held(port)
}

// Len returns how many entries take up memory, which includes any that have aged unnoticed.
func (t *Table) Len() int { return t.filled }

// Entries returns the table in order of VLAN and address.
func (t *Table) Entries(now time.Duration) []Entry {
	// Keys sort several times as fast as whole entries.
	keys := make([]Key, 0, t.filled)
	for i := range t.array {
		if s := &t.array[i]; !s.empty() && !t.ageing.expired(now, s) {
			keys = append(keys, s.plainKey())
		}
	}
	slices.Sort(keys)
	entries := make([]Entry, len(keys))
	for i, key := range keys {
		entries[i] = t.find(key).entry()
	}
	return entries
}

// held is Count with the entries that have aged unnoticed.
func (t *Table) held(port decode.PortNumber) int {
	switch {
	case port == AnyPort:
		return t.learned
	case int(port) < len(t.perPort):
		return int(t.perPort[port])
	}
	return 0
}

func (t *Table) count(port decode.PortNumber, change int) {
	if short := int(port) + 1 - len(t.perPort); short > 0 {
		t.perPort = append(t.perPort, make([]int32, short)...)
	}
	t.perPort[port] += int32(change)
	t.learned += change
}

// remove takes a learned entry out. One that has aged unnoticed is reported as that.
func (t *Table) remove(now time.Duration, number slotNumber, why Cause) {
	s := &t.array[number]
	if t.config.Removed != nil {
		when := now
		if t.ageing.expired(now, s) {
			why, when = Aged, t.ageing.deadline(s)
		}
		t.config.Removed(s.entry(), why, when)
	}
	t.count(s.port(), -1)
	t.vacate(number)
}
