package fdb

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// In a table this large and this full, groups overflow and keys share tags.
func TestAFloodLeavesExactlyTheNewest(t *testing.T) {
	const capacity = 4096
	table, stations := New(Config{Capacity: capacity}), rand.New(rand.NewPCG(1, 0)).Perm(20*capacity)
	for i, n := range stations {
		table.Learn(time.Duration(i), station(1, n), 1, 0)
	}
	for i, n := range stations {
		if _, found := table.Get(time.Second, station(1, n)); found != (i >= len(stations)-capacity) {
			t.Fatalf("station %d of %d: found is %v", i, len(stations), found)
		}
	}
	if !slices.ContainsFunc(table.index.spilled, func(count uint16) bool { return count > 0 }) {
		t.Error("no group overflowed")
	}
	for _, n := range stations {
		table.Delete(time.Second, station(1, n))
	}
	if slices.Max(table.index.spilled) != 0 || slices.Max(table.index.tags) != 0 {
		t.Error("the index of an empty table is not empty")
	}
}

func TestTheOrderOfUseOutlastsShrinking(t *testing.T) {
	const capacity = 200
	table, survivor := New(Config{Capacity: capacity}), station(1, 5000)
	for n := range capacity + 50 {
		table.Learn(0, station(1, n), 1, 0)
	}
	table.Learn(0, survivor, 2, 0)
	table.FlushIf(0, func(entry Entry) bool { return entry.Key != survivor })
	for n := range capacity {
		table.Learn(0, station(2, n), 1, 0)
	}
	if _, found := table.Get(0, survivor); found || table.Len() != capacity {
		t.Errorf("the oldest entry was kept: %v; there are %d", found, table.Len())
	}
}
