package excerpt

// generation is how many of the latest keys a recent is sure to hold. At a million frames
// a second that is 16 ms, far longer than a bridge takes to relay one.
const generation = 1 << 14

// recent is a map that forgets the keys that were put longest ago. The zero value is empty.
type recent[K comparable, V any] struct{ newer, older map[K]V }

func (r *recent[K, V]) get(key K) (value V, found bool) {
	if value, found = r.newer[key]; !found {
		value, found = r.older[key]
	}
	return value, found
}

func (r *recent[K, V]) put(key K, value V) {
	if len(r.newer) == generation {
		clear(r.older)
		r.newer, r.older = r.older, r.newer
	}
	if r.newer == nil {
		r.newer = map[K]V{}
	}
	r.newer[key] = value
}
