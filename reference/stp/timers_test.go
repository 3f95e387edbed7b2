package stp_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"bridgescope/reference/stp"
)

const s = time.Second

func timers(hello, maxAge, forwardDelay int) stp.Timers {
	return stp.Timers{Hello: time.Duration(hello) * s, MaxAge: time.Duration(maxAge) * s, ForwardDelay: time.Duration(forwardDelay) * s}
}

func TestTimerDefaults(t *testing.T) {
	expect(t, "none set", stp.Timers{}.WithDefaults(), timers(2, 20, 15))
	expect(t, "one set", timers(1, 0, 0).WithDefaults(), timers(1, 20, 15))
}

func TestTimerRangesAndRelations(t *testing.T) {
	for _, valid := range []stp.Timers{timers(2, 20, 15), timers(1, 6, 4), timers(2, 6, 4), timers(10, 40, 30), timers(10, 22, 12)} {
		expect(t, fmt.Sprint(valid), valid.Validate(), nil)
	}
	for want, invalid := range map[string]stp.Timers{
		"hello time 0 s is outside 1 to 10 s":                        timers(0, 20, 15),
		"hello time 11 s is outside 1 to 10 s":                       timers(11, 40, 30),
		"max age 5 s is outside 6 to 40 s":                           timers(1, 5, 15),
		"max age 41 s is outside 6 to 40 s":                          timers(2, 41, 30),
		"forward delay 3 s is outside 4 to 30 s":                     timers(2, 6, 3),
		"forward delay 31 s is outside 4 to 30 s":                    timers(2, 20, 31),
		"max age 29 s is more than 2 x (forward delay - 1 s) = 28 s": timers(2, 29, 15),
		"max age 21 s is less than 2 x (hello time + 1 s) = 22 s":    timers(10, 21, 15),
	} {
		if err := invalid.Validate(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMaxDiameter(t *testing.T) {
	expect(t, "defaults", timers(2, 20, 15).MaxDiameter(), 7)
	expect(t, "held by max age", timers(2, 10, 30).MaxDiameter(), 2)
	expect(t, "held by forward delay", timers(1, 40, 8).MaxDiameter(), 4)
	expect(t, "never below one", timers(10, 6, 4).MaxDiameter(), 1)
}

func TestLifetime(t *testing.T) {
	for _, test := range []struct {
		name                     string
		times                    stp.Times
		classic, rapid, internal time.Duration
	}{
		{"fresh", stp.Times{Timers: timers(2, 20, 15), RemainingHops: 20}, 20 * s, 6 * s, 6 * s},
		{"last hop", stp.Times{Timers: timers(2, 20, 15), MessageAge: 19 * s, RemainingHops: 2}, s, 6 * s, 6 * s},
		{"age rounds down", stp.Times{Timers: timers(2, 20, 15), MessageAge: 19*s + s/4, RemainingHops: 1}, 3 * s / 4, 6 * s, 0},
		{"age rounds up", stp.Times{Timers: timers(2, 20, 15), MessageAge: 19*s + s/2}, s / 2, 0, 0},
		{"too old, with hops left", stp.Times{Timers: timers(2, 20, 15), MessageAge: 21 * s, RemainingHops: 5}, 0, 0, 6 * s},
		{"no hello time", stp.Times{Timers: timers(0, 20, 15), RemainingHops: 5}, 20 * s, 3 * s, 3 * s},
	} {
		expect(t, test.name+", classic", test.times.Lifetime(stp.ProtocolSTP, false), test.classic)
		expect(t, test.name+", rapid", test.times.Lifetime(stp.ProtocolRSTP, false), test.rapid)
		expect(t, test.name+", in a region", test.times.Lifetime(stp.ProtocolMSTP, true), test.internal)
	}
}

func TestNextHop(t *testing.T) {
	times := stp.Times{MessageAge: 5*s + s/4, RemainingHops: 7}
	expect(t, "outside", times.NextHop(false), stp.Times{MessageAge: 6 * s, RemainingHops: 7})
	expect(t, "inside", times.NextHop(true), stp.Times{MessageAge: times.MessageAge, RemainingHops: 6})
	expect(t, "no hops", stp.Times{}.NextHop(true), stp.Times{})
}

func TestWaitsOfEachEdition(t *testing.T) {
	for _, test := range []struct {
		speaking                     stp.Protocol
		options                      stp.Options
		change, discarding, learning time.Duration
	}{
		{stp.ProtocolSTP, stp.Options{}, 35 * s, 15 * s, 15 * s},
		{stp.ProtocolRSTP, stp.Options{}, 3 * s, 20 * s, 2 * s},
		{stp.ProtocolRSTP, stp.Options{TwoHelloTopologyChange: true, ForwardDelaySteps: true}, 4 * s, 20 * s, 15 * s},
		{stp.ProtocolMSTP, stp.Options{ForwardDelayAtLinkUp: true}, 3 * s, 15 * s, 2 * s},
	} {
		name, defaults := fmt.Sprintf("%s %+v", test.speaking, test.options), timers(2, 20, 15)
		discarding, learning := defaults.ForwardingWait(test.speaking, test.options)
		expect(t, name+" topology change", defaults.TopologyChangeTime(test.speaking, test.options), test.change)
		expect(t, name+" discarding", discarding, test.discarding)
		expect(t, name+" learning", learning, test.learning)
	}
}
