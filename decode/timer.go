package decode

import (
	"math"
	"strconv"
	"time"
)

// Timer is a time as a BPDU carries it, in 1/256 s. The longest is just under 256 s.
type Timer uint16

// Second is one second as a Timer, so that 20*Second is the default max age.
const Second Timer = 256

const timerTick = time.Second / time.Duration(Second)

// TimerOf returns the Timer nearest to duration.
func TimerOf(duration time.Duration) Timer {
	duration = min(max(duration, 0), math.MaxUint16*timerTick)
	return Timer((duration + timerTick/2) / timerTick)
}

// Duration returns the same time, exactly.
func (t Timer) Duration() time.Duration { return time.Duration(t) * timerTick }

// Seconds returns the same time in seconds, exactly.
func (t Timer) Seconds() float64 { return float64(t) / float64(Second) }

// String returns the time as 20s or 0.00390625s.
func (t Timer) String() string { return strconv.FormatFloat(t.Seconds(), 'f', -1, 64) + "s" }
