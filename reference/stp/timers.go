package stp

import (
	"cmp"
	"fmt"
	"time"
)

// Timers are the three times that a bridge is configured with and that BPDUs carry.
type Timers struct {
	Hello        time.Duration
	MaxAge       time.Duration
	ForwardDelay time.Duration
}

// Defaults and ranges (802.1D-1998 8.10.2, 802.1Q-2018 13.25).
const (
	DefaultHello        = 2 * time.Second
	MinHello            = 1 * time.Second
	MaxHello            = 10 * time.Second
	DefaultMaxAge       = 20 * time.Second
	MinMaxAge           = 6 * time.Second
	MaxMaxAge           = 40 * time.Second
	defaultForwardDelay = 15 * time.Second
	MinForwardDelay     = 4 * time.Second
	MaxForwardDelay     = 30 * time.Second

	// HoldTime is the least time between two Configuration BPDUs from a classic STP port.
	HoldTime = time.Second
	// MigrateTime is how long a port keeps to one protocol version before it may change again.
	MigrateTime = 3 * time.Second

	// The transmit hold count is how many BPDUs a rapid port may send in a burst; it regains one a second.
	DefaultTransmitHoldCount = 6
	MinTransmitHoldCount     = 1
	MaxTransmitHoldCount     = 10

	// Max hops is how many bridges information may cross within an MST region.
	DefaultMaxHops = 20
	MinMaxHops     = 6
	MaxMaxHops     = 40
)

// WithDefaults replaces each zero with the standard's default.
func (t Timers) WithDefaults() Timers {
	return Timers{cmp.Or(t.Hello, DefaultHello), cmp.Or(t.MaxAge, DefaultMaxAge), cmp.Or(t.ForwardDelay, defaultForwardDelay)}
}

// CheckRanges returns an error that names the first timer outside its range.
func (t Timers) CheckRanges() error {
	return cmp.Or(
		checkRange("hello time", t.Hello, MinHello, MaxHello),
		checkRange("max age", t.MaxAge, MinMaxAge, MaxMaxAge),
		checkRange("forward delay", t.ForwardDelay, MinForwardDelay, MaxForwardDelay),
	)
}

func checkRange(name string, value, least, most time.Duration) error {
	if value < least || value > most {
		return fmt.Errorf("%s %g s is outside %g to %g s", name, value.Seconds(), least.Seconds(), most.Seconds())
	}
	return nil
}

// checkRelations returns an error unless 2 × (forward delay − 1 s) ≥ max age ≥ 2 × (hello time + 1 s).
func (t Timers) checkRelations() error {
	if most := 2 * (t.ForwardDelay - time.Second); t.MaxAge > most {
		return fmt.Errorf("max age %g s is more than 2 x (forward delay - 1 s) = %g s, so a port may forward before old information has aged out",
			t.MaxAge.Seconds(), most.Seconds())
	}
	if least := 2 * (t.Hello + time.Second); t.MaxAge < least {
		return fmt.Errorf("max age %g s is less than 2 x (hello time + 1 s) = %g s, so one lost BPDU may age information out",
			t.MaxAge.Seconds(), least.Seconds())
	}
	return nil
}

// Validate checks the ranges, then the relations.
func (t Timers) Validate() error { return cmp.Or(t.CheckRanges(), t.checkRelations()) }

// MaxDiameter returns the greatest number of bridges between two stations for
// which classic STP is safe with these timers. It solves the two formulas of
// 802.1D-1998 annex B for the diameter, and gives 7 for the defaults.
func (t Timers) MaxDiameter() int {
	byMaxAge := (t.MaxAge - 4*t.Hello + 2*time.Second) / (2 * time.Second)
	byForwardDelay := (2*t.ForwardDelay - 4*t.Hello + time.Second/2) / (3 * time.Second)
	return int(max(1, min(byMaxAge, byForwardDelay)))
}

// Times are the timer values that travel with a priority vector.
type Times struct {
	Timers
	MessageAge    time.Duration
	RemainingHops uint8 // within an MST region only
}

// Lifetime returns how long a bridge keeps information received with these
// times unless it is repeated; 0 means that it expires on arrival. internal says
// that it came from the receiver's own MST region.
//
// Classic STP keeps it until its age reaches the max age that came with it. RSTP
// and MSTP keep it for three hello times, if it may travel one hop further.
func (t Times) Lifetime(receiver Protocol, internal bool) time.Duration {
	switch {
	case !receiver.Rapid():
		return max(0, t.MaxAge-t.MessageAge)
	case internal && t.RemainingHops <= 1, !internal && ageAtNextHop(t.MessageAge) > wholeSeconds(t.MaxAge):
		return 0
	}
	return 3 * max(wholeSeconds(t.Hello), MinHello)
}

// wholeSeconds rounds a timer value. Dividing by a constant is far quicker than Duration.Round.
func wholeSeconds(d time.Duration) time.Duration {
	d += time.Second / 2
	return d - d%time.Second
}

func ageAtNextHop(age time.Duration) time.Duration { return wholeSeconds(age + time.Second) }

// NextHop returns the times that an RSTP or MSTP bridge derives from those on its
// root port: one hop fewer inside a region, else one second older.
func (t Times) NextHop(internal bool) Times {
	if !internal {
		t.MessageAge = ageAtNextHop(t.MessageAge)
	} else if t.RemainingHops > 0 {
		t.RemainingHops--
	}
	return t
}

// TopologyChangeTime returns how long the TC flag stays set after a change: by
// the root in classic STP, and by each port that passes the change on in RSTP
// and MSTP. speaking is the protocol in use on the link.
func (t Timers) TopologyChangeTime(speaking Protocol, options Options) time.Duration {
	switch {
	case !speaking.Rapid():
		return t.MaxAge + t.ForwardDelay
	case options.TwoHelloTopologyChange:
		return 2 * t.Hello
	}
	return t.Hello + time.Second
}

// FastAgeingTime returns the ageing time of a classic STP bridge's filtering
// database while the TC flag is set. RSTP and MSTP flush instead.
func (t Timers) FastAgeingTime() time.Duration { return t.ForwardDelay }

// ForwardingWait returns how long a designated port whose link has just come up,
// and that gets no agreement, discards and then learns. speaking is the protocol
// with which the port starts: one that falls back to classic STP later keeps its
// first wait and learns as classic STP does. A port that was up already discards
// for as long as it learns.
func (t Timers) ForwardingWait(speaking Protocol, options Options) (discarding, learning time.Duration) {
	discarding, learning = t.MaxAge, t.Hello
	if !speaking.Rapid() || options.ForwardDelaySteps {
		learning = t.ForwardDelay
	}
	if !speaking.Rapid() || options.ForwardDelayAtLinkUp {
		discarding = t.ForwardDelay
	}
	return discarding, learning
}
