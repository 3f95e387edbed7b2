package fdb

import (
	"cmp"
	"math"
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
	// One change of topology may reach hundreds of VLANs, so a large table is not swept
	// for each, unless someone is waiting to hear what has aged.
	if t.learned > smallTable && t.config.Removed == nil {
		t.ageing.set(now, where, limit)
		return
	}
	t.Expire(now)
	t.ageing.set(now, where, limit)
	t.Expire(now)
}

const smallTable = 1024

// Expire removes the entries that have aged. No other method needs it to be called:
// it frees memory and brings Config.Removed up to date.
func (t *Table) Expire(now time.Duration) {
	if t.learned > 0 && now-t.oldest >= t.ageing.shortest {
		t.lastSweep = now
		t.sweep(now, func(s *slot) bool { return now-s.seen >= t.ageing.shortest && t.ageing.expired(now, s) })
	}
	t.ageing.forgetEnded()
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
	var doomed []slotNumber
	t.oldest = now
	for i := range t.array {
		switch s := &t.array[i]; {
		case !s.learned():
		case matches(s):
			doomed = append(doomed, slotNumber(i))
		default:
			t.oldest = min(t.oldest, s.seen)
		}
	}
	if t.config.Removed != nil {
		slices.SortFunc(doomed, func(a, b slotNumber) int { return cmp.Compare(t.array[a].key, t.array[b].key) })
	}
	for _, number := range doomed {
		if !t.ageing.expired(now, &t.array[number]) {
			live++
		}
		t.remove(now, number, Flushed)
	}
	if t.shrink() {
		t.usage.dropQueue()
	}
	return live
}

// ageing holds the ageing times in force.
type ageing struct {
	normal time.Duration
	fast   map[scope]fastAgeing
	// ended has the periods of fast ageing whose victims may still be in the table.
	ended map[scope]fastAgeing
	// shortest is no longer than any of these times: a younger entry needs no closer look.
	shortest time.Duration
}

type scope struct {
	port decode.PortNumber
	vlan decode.VLAN
}

type fastAgeing struct{ limit, since, until time.Duration }

// deadline returns when an entry last seen then falls victim to the period, if it does.
func (f fastAgeing) deadline(seen time.Duration) (when time.Duration, falls bool) {
	when = max(seen+f.limit, f.since)
	return when, f.limit > 0 && when <= f.until
}

func newAgeing(normal time.Duration) ageing { return ageing{normal: normal, shortest: normal} }

func (a *ageing) set(now time.Duration, where scope, limit time.Duration) {
	if a.fast == nil {
		a.fast, a.ended = map[scope]fastAgeing{}, map[scope]fastAgeing{}
	}
	if current, ok := a.fast[where]; ok {
		current.until = now
		// Of two periods, the one that reaches younger entries covers the other.
		if former, ok := a.ended[where]; !ok || now-current.limit >= former.until-former.limit {
			a.ended[where] = current
		}
		delete(a.fast, where)
	}
	if limit > 0 {
		a.fast[where] = fastAgeing{limit: limit, since: now, until: math.MaxInt64}
		a.shortest = min(a.shortest, limit)
	}
}

// forgetEnded is for when no aged entry is left in the table.
func (a *ageing) forgetEnded() {
	if len(a.ended) > 0 {
		clear(a.ended)
	}
	if len(a.fast) == 0 {
		a.shortest = a.normal
	}
}

func (a *ageing) expired(now time.Duration, s *slot) bool {
	return !s.static() && now >= a.deadline(s)
}

// deadline returns when a learned entry ages out.
func (a *ageing) deadline(s *slot) time.Duration {
	deadline := s.seen + a.normal
	if len(a.fast)+len(a.ended) == 0 {
		return deadline
	}
	port, vlan := s.port(), s.plainKey().VLAN()
	for _, where := range [...]scope{{AnyPort, AnyVLAN}, {AnyPort, vlan}, {port, AnyVLAN}, {port, vlan}} {
		for _, period := range [...]fastAgeing{a.fast[where], a.ended[where]} {
			if when, falls := period.deadline(s.seen); falls {
				deadline = min(deadline, when)
			}
		}
	}
	return deadline
}
