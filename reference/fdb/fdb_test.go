package fdb

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"bridgescope/decode"
)

func station(vlan decode.VLAN, n int) Key {
	return NewKey(vlan, decode.MACFromUint64(2<<40|uint64(n)))
}

func TestAgeingIsBySourceAlone(t *testing.T) {
	table, a := New(Config{}), station(1, 1)
	table.Learn(0, a, 1, 0)
	if _, found := table.Lookup(DefaultAgeing-1, a); !found {
		t.Error("aged early")
	}
	if _, found := table.Lookup(DefaultAgeing, a); found {
		t.Error("a use as a destination kept the entry alive")
	}
}

func TestGroupSourceIsIgnored(t *testing.T) {
	if outcome, _ := New(Config{}).Learn(0, NewKey(1, decode.MAC{1, 0, 0x5e}), 1, 0); outcome != Ignored {
		t.Errorf("outcome %d", outcome)
	}
}

func TestFullTableRefuses(t *testing.T) {
	table := New(Config{Capacity: 1, RefuseWhenFull: true})
	table.Learn(0, station(1, 1), 1, 0)
	if outcome, _ := table.Learn(time.Second, station(1, 2), 1, 0); outcome != Refused {
		t.Errorf("while full: outcome %d", outcome)
	}
	if outcome, _ := table.Learn(DefaultAgeing, station(1, 2), 1, 0); outcome != Learned {
		t.Errorf("once the first has aged: outcome %d", outcome)
	}
}

func TestRemovalsAreReportedWithTheirTimes(t *testing.T) {
	var got []string
	table := New(Config{Capacity: 3, Removed: func(e Entry, why Cause, when time.Duration) {
		got = append(got, fmt.Sprint(e.Key.Address()[5], why, when))
	}})
	for n := 1; n <= 4; n++ {
		table.Learn(time.Duration(n)*time.Second, station(1, n), decode.PortNumber(n), 0)
	}
	table.Flush(5*time.Second, 2, nil)
	table.SetFastAgeing(18500*time.Millisecond, AnyPort, AnyVLAN, 15*time.Second)
	table.Expire(time.Hour)
	want := []string{"1 2 4s", "2 1 5s", "3 0 18.5s", "4 0 19s"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALargeTableKeepsNothingThatAgedFast(t *testing.T) {
	const perVLAN = 2 * smallTable
	table := New(Config{})
	for n := range perVLAN {
		table.Learn(0, station(1, n), 1, 0)
		table.Learn(0, station(2, n), 1, 0)
	}
	table.Learn(10*time.Second, station(1, 0), 1, 0)
	table.SetFastAgeing(time.Second*11, AnyPort, 1, 15*time.Second)
	table.SetFastAgeing(time.Second*20, AnyPort, 1, 0)
	table.SetFastAgeing(time.Second*21, AnyPort, 1, 30*time.Second)
	table.SetFastAgeing(time.Second*22, AnyPort, 1, 0)
	now := time.Minute
	if _, found := table.Lookup(now, station(1, 1)); found {
		t.Error("an entry that aged during the change came back after it")
	}
	if listed, counted := len(table.Entries(now)), table.Count(now, AnyPort); listed != perVLAN+1 || counted != listed {
		t.Errorf("%d entries listed and %d counted, want VLAN 2 and the one refreshed: %d", listed, counted, perVLAN+1)
	}
}

// plainTable is the same rules in the plainest form: a list in order of use, aged at every step.
type plainTable struct {
	entries  []Entry
	fast     map[scope]time.Duration
	capacity int
}

func (p *plainTable) drop(doomed func(Entry) bool) int {
	before := len(p.entries)
	p.entries = slices.DeleteFunc(p.entries, doomed)
	return before - len(p.entries)
}

func (p *plainTable) age(now time.Duration) {
	p.drop(func(e Entry) bool {
		limit := DefaultAgeing
		for where, fast := range p.fast {
			if fast > 0 && (where.port == AnyPort || where.port == e.Port) && (where.vlan == AnyVLAN || where.vlan == e.Key.VLAN()) {
				limit = min(limit, fast)
			}
		}
		return !e.Static && now-e.Seen >= limit
	})
}

func (p *plainTable) index(key Key) int {
	return slices.IndexFunc(p.entries, func(e Entry) bool { return e.Key == key })
}

func (p *plainTable) count(port decode.PortNumber) (n int) {
	for _, e := range p.entries {
		if !e.Static && (port == AnyPort || e.Port == port) {
			n++
		}
	}
	return n
}

func (p *plainTable) learn(entry Entry) Outcome {
	i := p.index(entry.Key)
	if i < 0 {
		if p.count(AnyPort) == p.capacity {
			victim := slices.IndexFunc(p.entries, func(e Entry) bool { return !e.Static })
			p.entries = slices.Delete(p.entries, victim, victim+1)
		}
		p.entries = append(p.entries, entry)
		return Learned
	}
	old := p.entries[i]
	if old.Static {
		return Ignored
	}
	if p.entries[i] = entry; old.Port != entry.Port {
		return Moved
	}
	return Refreshed
}

func (p *plainTable) lookup(key Key) decode.PortNumber {
	i := p.index(key)
	if i < 0 {
		return 0
	}
	entry := p.entries[i]
	p.entries = append(slices.Delete(p.entries, i, i+1), entry)
	return entry.Port
}

// step does one random thing to both tables, and returns their two answers.
func step(random *rand.Rand, now time.Duration, table *Table, plain *plainTable) (got, want int) {
	vlan, port := decode.VLAN(random.IntN(3)), decode.PortNumber(1+random.IntN(4))
	key := station(vlan, random.IntN(40))
	switch dice := random.IntN(200); {
	case dice < 100:
		// Half of the hints are right, and the rest point anywhere.
		hints, outcome := []Hint{{slotNumber(dice)}}, Refreshed
		if dice%2 == 0 {
			table.Hints([]Key{key}, hints)
		}
		if !table.Refresh(now, key, port, Mark(dice), hints[0]) {
			outcome, _ = table.Learn(now, key, port, Mark(dice))
		}
		return int(outcome), int(plain.learn(Entry{Key: key, Port: port, Seen: now, Mark: Mark(dice)}))
	case dice < 190:
		found, _ := table.Lookup(now, key)
		return int(found), int(plain.lookup(key))
	case dice < 192:
		return table.Count(now, port), plain.count(port)
	case dice < 194:
		return table.Flush(now, port, func(v decode.VLAN) bool { return v != vlan }),
			plain.drop(func(e Entry) bool { return !e.Static && e.Port == port && e.Key.VLAN() != vlan })
	case dice < 195:
		table.AddStatic(now, key, port)
		plain.drop(func(e Entry) bool { return e.Key == key })
		plain.entries = append(plain.entries, Entry{Key: key, Port: port, Static: true, Seen: now})
	case dice < 198:
		table.Delete(now, key)
		plain.drop(func(e Entry) bool { return e.Key == key })
	default:
		where := [...]scope{{AnyPort, AnyVLAN}, {1, AnyVLAN}, {AnyPort, 1}, {2, 2}}[random.IntN(4)]
		plain.fast[where] = time.Duration(random.IntN(3)/2) * 15 * time.Second
		table.SetFastAgeing(now, where.port, where.vlan, plain.fast[where])
		plain.age(now)
	}
	return 0, 0
}

func TestAgreesWithAPlainList(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		plain := &plainTable{fast: map[scope]time.Duration{}, capacity: 1 + random.IntN(60)}
		table := New(Config{Capacity: plain.capacity})
		var now time.Duration
		for i := range 2000 {
			now += time.Duration(random.IntN(3)) * time.Second
			plain.age(now)
			if got, want := step(random, now, table, plain); got != want {
				t.Fatalf("seed %d step %d: got %d, want %d", seed, i, got, want)
			}
			want := slices.SortedFunc(slices.Values(plain.entries), func(a, b Entry) int { return cmp.Compare(a.Key, b.Key) })
			if got := table.Entries(now); !slices.Equal(got, want) {
				t.Fatalf("seed %d step %d:\ngot  %v\nwant %v", seed, i, got, want)
			}
		}
	}
}

func TestAFloodAllocatesNothingOnceFull(t *testing.T) {
	table, n := New(Config{Capacity: 256}), 0
	flood := func() {
		for range 2000 {
			n++
			table.Learn(time.Duration(n), station(1, n), 1, 0)
		}
	}
	if allocations := testing.AllocsPerRun(5, flood); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkTrunk(b *testing.B) {
	table, random := New(Config{}), rand.NewPCG(1, 2)
	for now := time.Duration(0); b.Loop(); now++ {
		dice := random.Uint64()
		table.Learn(now, station(1, int(uint32(dice)%20000)), 1, 0)
		table.Lookup(now, station(1, int(uint32(dice>>32)%20000)))
	}
}

func BenchmarkFlood(b *testing.B) {
	table := New(Config{})
	for n := 0; b.Loop(); n++ {
		table.Learn(time.Duration(n), station(1, n), 1, 0)
	}
}
