package journal

import "slices"

// Table keeps a value for each thing that has an index. A pointer into it stays good. The zero value is empty.
type Table[T any] struct {
	// first has those of a small capture, which so stay together in the processor's cache.
	first [firstSize]T
	pages []*[pageSize]T
}

const firstSize, pageSize = 4, 32

// At returns the value for an index, which is zero at first.
func (t *Table[T]) At(index int) *T {
	if uint(index) < firstSize {
		return &t.first[index]
	}
	page := uint(index) / pageSize
	for uint(len(t.pages)) <= page {
		t.pages = append(t.pages, nil)
	}
	if t.pages[page] == nil {
		t.pages[page] = new([pageSize]T)
	}
	return &t.pages[page][uint(index)%pageSize]
}

// Existing is At, but may return nil in place of a zero value, so as to take no memory.
func (t *Table[T]) Existing(index int) *T {
	if uint(index) < firstSize {
		return &t.first[index]
	}
	if page := uint(index) / pageSize; page < uint(len(t.pages)) && t.pages[page] != nil {
		return &t.pages[page][uint(index)%pageSize]
	}
	return nil
}

// Clear makes a value zero, which takes no memory.
func (t *Table[T]) Clear(index int) {
	if value := t.Existing(index); value != nil {
		var zero T
		*value = zero
	}
}

// DropFirst removes the head of a queue. A short one keeps its room, so that adding to it again allocates nothing.
func DropFirst[T any](queue []T) []T {
	const short = 8
	if len(queue) <= short {
		return slices.Delete(queue, 0, 1)
	}
	clear(queue[:1])
	return queue[1:]
}
