// Package journal is what the parts of a replay share: its clock, references to frames,
// the timeline, the collector of findings and the thresholds.
package journal

import (
	"math"
	"time"

	"bridgescope/replay/report"
)

// Time is a moment of the replay, in nanoseconds since 1970. The replay's clock never
// runs backward, and stays so far within the type's range that adding a timer to it, or
// subtracting Never from it, cannot overflow.
type Time int64

// Never is before every frame, and Forever after every frame.
const (
	Never   Time = math.MinInt64 / 8
	Forever Time = math.MaxInt64 / 4 * 3
)

// margin keeps the times of frames, and the timers that they start, clear of Never and Forever.
const margin = Time(365 * 24 * time.Hour)

// Clamp returns the Time nearest to a number of nanoseconds since 1970 that a frame may have.
func Clamp(nanoseconds int64) Time { return min(max(Time(nanoseconds), Never+margin), Forever-margin) }

// TimeOf returns the Time nearest to t that a frame may have.
func TimeOf(t time.Time) Time { return Clamp(int64(t.Sub(time.Unix(0, 0)))) }

// Add returns t+d.
func (t Time) Add(d time.Duration) Time { return t + Time(d) }

// Sub returns t-u.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t - u) }

// UTC returns the moment as reports hold it. Never and Forever are the zero time.
func (t Time) UTC() time.Time {
	if t <= Never || t >= Forever {
		return time.Time{}
	}
	return time.Unix(0, int64(t)).UTC()
}

// Seconds returns a duration as reports hold it, to the microsecond.
func Seconds(d time.Duration) report.Seconds {
	return report.Seconds(float64(d.Round(time.Microsecond).Microseconds()) / 1e6)
}
