package network

import (
	"time"

	"bridgescope/reference"
)

// task is one step of a network.
type task interface{ run(*Network) }

type entry struct {
	at    time.Duration
	order uint64
	task  task
}

// queue gives out tasks in order of time, and those of one time in the order added.
// It is a binary heap; container/heap would allocate for each entry.
type queue struct {
	heap  []entry
	added uint64
}

func (q *queue) len() int { return len(q.heap) }

func (q *queue) next() time.Duration {
	if len(q.heap) == 0 {
		return reference.Never
	}
	return q.heap[0].at
}

func (q *queue) add(at time.Duration, t task) {
	q.added++
	q.heap = append(q.heap, entry{at, q.added, t})
	for child := len(q.heap) - 1; child > 0 && q.promote(child); {
		child = parent(child)
	}
}

func (q *queue) take() (time.Duration, task) {
	first, last := q.heap[0], len(q.heap)-1
	q.heap[0], q.heap[last] = q.heap[last], entry{}
	q.heap = q.heap[:last]
	for child := 1; child < last; child = 2*child + 1 {
		if child+1 < last && q.before(child+1, child) {
			child++
		}
		if !q.promote(child) {
			break
		}
	}
	return first.at, first.task
}

// promote swaps an entry with its parent if it comes before it.
func (q *queue) promote(child int) bool {
	above := parent(child)
	if !q.before(child, above) {
		return false
	}
	q.heap[child], q.heap[above] = q.heap[above], q.heap[child]
	return true
}

func (q *queue) before(i, j int) bool {
	a, b := &q.heap[i], &q.heap[j]
	return a.at < b.at || a.at == b.at && a.order < b.order
}

func parent(child int) int { return (child - 1) / 2 }
