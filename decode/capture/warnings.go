package capture

import (
	"fmt"
	"slices"
	"sync"
)

const maxWarnings = 100

// warnings is written by the reading goroutine and read by the user's.
type warnings struct {
	mutex   sync.Mutex
	texts   []string
	dropped int
}

func (w *warnings) addf(format string, args ...any) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.texts) == maxWarnings {
		w.dropped++
		return
	}
	w.texts = append(w.texts, fmt.Sprintf(format, args...))
}

func (w *warnings) snapshot() []string {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	texts := slices.Clone(w.texts)
	if w.dropped > 0 {
		texts = append(texts, count(uint64(w.dropped), "more warning")+" left out")
	}
	return texts
}

func count(number uint64, noun string) string {
	if number == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", number, noun)
}
