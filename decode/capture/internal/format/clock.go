package format

import (
	"math"
	"math/bits"
)

// clock turns the timestamps of a pcapng interface into Unix nanoseconds.
type clock struct {
	ticksPerSecond uint64
	offsetSeconds  int64
	// A timestamp below quickLimit is just multiplied by nanosPerTick.
	nanosPerTick, quickLimit uint64
}

const (
	microseconds = 6
	nanoseconds  = 9
	// binaryResolution marks an if_tsresol that is a power of two, not of ten.
	binaryResolution = 0x80
)

// newClock fails if a second has more ticks than fit in 64 bits.
func newClock(resolution uint8, offsetSeconds int64) (c clock, ok bool) {
	base := uint64(10)
	if resolution&binaryResolution != 0 {
		base = 2
	}
	c = clock{ticksPerSecond: 1, offsetSeconds: min(max(offsetSeconds, math.MinInt64/4), maxSeconds)}
	for range resolution &^ binaryResolution {
		var overflow uint64
		if overflow, c.ticksPerSecond = bits.Mul64(c.ticksPerSecond, base); overflow != 0 {
			return clock{}, false
		}
	}
	if offsetSeconds == 0 && 1e9%c.ticksPerSecond == 0 {
		c.nanosPerTick, c.quickLimit = 1e9/c.ticksPerSecond, maxSeconds*c.ticksPerSecond
	}
	return c, true
}

func (c *clock) nanos(ticks uint64) int64 {
	if ticks < c.quickLimit {
		return int64(ticks * c.nanosPerTick)
	}
	return c.divide(ticks)
}

func (c *clock) divide(ticks uint64) int64 {
	high, low := bits.Mul64(ticks%c.ticksPerSecond, 1e9)
	fraction, _ := bits.Div64(high, low, c.ticksPerSecond)
	seconds := int64(min(ticks/c.ticksPerSecond, math.MaxInt64/2))
	return unixNanos(seconds+c.offsetSeconds, int64(fraction))
}
