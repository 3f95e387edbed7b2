package fdb

import (
	"slices"
	"time"

	"bridgescope/decode"
)

// AnyPort and AnyVLAN stand for every port and every VLAN.
const (
	AnyPort decode.PortNumber = 0xffff
	AnyVLAN decode.VLAN       = 0xffff
)

// SetFastAgeing makes the entries on port and in vlan age in limit, as during a topology
// change, until it is called for the same two with a limit of 0.
func (t *Table) SetFastAgeing(now time.Duration, port decode.PortNumber, vlan decode.VLAN, limit time.Duration) {
	where := scope{port, vlan}
	if t.ageing.fast[where].limit == limit {
		return
	}
	t.Expire(now) // what has aged under the old limit stays gone
	t.ageing.set(where, fastAgeing{limit: limit, since: now})
	t.Expire(now)
}

// Expire removes the entries that have aged. No other method needs it to be called:
// it frees memory and brings Config.Removed up to date.
func (t *Table) Expire(now time.Duration) {
	if t.learned > 0 && now-t.oldest >= t.ageing.shortest {
		t.lastSweep = now
		t.sweep(now, func(s *slot) bool { return now-s.seen >= t.ageing.shortest && t.ageing.expired(now, s) })
	}
}

// Flush removes the learned entries on port, which may be AnyPort, in the VLANs that
// inVLANs accepts; nil accepts all. It returns how many had not yet aged.
func (t *Table) Flush(now time.Duration, port decode.PortNumber, inVLANs func(decode.VLAN) bool) int {
	if t.held(port) == 0 {
		return 0
	}
	return t.sweep(now, func(s *slot) bool {
		return (port == AnyPort || s.port() == port) && (inVLANs == nil || inVLANs(s.plainKey().VLAN()))
	})
}

// FlushIf removes the learned entries that matches accepts, and returns how many had not yet aged.
func (t *Table) FlushIf(now time.Duration, matches func(Entry) bool) int {
	return t.sweep(now, func(s *slot) bool { return matches(s.entry()) })
}

// sweep removes the learned entries that match, and counts those that had not aged.
func (t *Table) sweep(now time.Duration, matches func(*slot) bool) (live int) {
	var doomed []Key
	t.oldest = now
	for i := range t.array {
		switch s := &t.array[i]; {
		case !s.learned():
		case matches(s):
			doomed = append(doomed, s.plainKey())
		default:
			t.oldest = min(t.oldest, s.seen)
		}
	}
	if t.config.Removed != nil {
		slices.Sort(doomed) // the order of slots differs from run to run
	}
	for _, key := range doomed {
		s := t.find(key)
		if !t.ageing.expired(now, s) {
			live++
		}
		t.remove(now, s, Flushed)
	}
	t.shrink()
	return live
}

// ageing holds the ageing times in force.
type ageing struct {
	normal time.Duration
	fast   map[scope]fastAgeing
	// shortest is the least of them all: a younger entry needs no closer look.
	shortest time.Duration
}

type scope struct {
	port decode.PortNumber
	vlan decode.VLAN
}

type fastAgeing struct{ limit, since time.Duration }

func newAgeing(normal time.Duration) ageing { return ageing{normal: normal, shortest: normal} }

func (a *ageing) set(where scope, fast fastAgeing) {
	if a.fast == nil {
		a.fast = map[scope]fastAgeing{}
	}
	a.fast[where] = fast
	if fast.limit <= 0 {
		delete(a.fast, where)
	}
	a.shortest = a.normal
	for _, other := range a.fast {
		a.shortest = min(a.shortest, other.limit)
	}
}

func (a *ageing) expired(now time.Duration, s *slot) bool {
	return !s.static() && now >= a.deadline(s)
}

// deadline returns when a learned entry ages out.
func (a *ageing) deadline(s *slot) time.Duration {
	deadline := s.seen + a.normal
	if len(a.fast) == 0 {
		return deadline
	}
	port, vlan := s.port(), s.plainKey().VLAN()
	for _, where := range [...]scope{{AnyPort, AnyVLAN}, {AnyPort, vlan}, {port, AnyVLAN}, {port, vlan}} {
		if fast, ok := a.fast[where]; ok {
			deadline = min(deadline, max(s.seen+fast.limit, fast.since))
		}
	}
	return deadline
}
