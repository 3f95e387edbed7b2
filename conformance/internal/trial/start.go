package trial

import (
	_ "embed" // for the start states
	"maps"
	"slices"
	"sync"
	"time"

	"bridgescope/conformance/bench"
	"bridgescope/conformance/internal/script"
	"bridgescope/conformance/internal/wire"
	"bridgescope/conformance/result"
	"bridgescope/internal/yamlfile"
	"bridgescope/reference/stp"
)

//go:embed starts.yaml
var startsText []byte

// stage is a part of the way to a start state.
type stage []script.Step

func (s *stage) UnmarshalValue(v yamlfile.Value) (err error) {
	*s, err = script.ReadSteps(v)
	return err
}

type stages struct {
	Abdicate stage `yaml:"abdicate"`
	Alone    stage `yaml:"alone"`
	Follow   stage `yaml:"follow"`
	Forward  stage `yaml:"forward"`
	Calm     stage `yaml:"calm"`
	Release  stage `yaml:"release"`
}

// starts holds the stages for classic STP under "stp", and for the others under "rapid".
var starts = sync.OnceValues(func() (all map[string]stages, err error) {
	document, err := yamlfile.Parse("starts.yaml", startsText)
	if err != nil {
		return nil, err
	}
	return all, document.Decode(&all)
})

// start brings the switch to a start state, and checks that it is there.
func (a *attempt) start(state script.Start, migrates bool) error {
	all, err := starts()
	if err != nil || state == script.Any {
		return err
	}
	s, rapid := all["stp"], a.Protocol.Rapid()
	if rapid {
		s = all["rapid"]
	}
	if a.RapidMachines {
		s.Calm = all["rapid"].Calm
	}
	var way []script.Step
	switch state {
	case script.Alone:
		// Becoming root starts a topology change in classic STP, so a root is left in peace.
		if way = s.Alone; a.ruled || rapid {
			way = slices.Concat(s.Abdicate, s.Alone)
		}
	case script.Following:
		way = s.Follow
	case script.Forwarding:
		way = slices.Concat(s.Follow, s.Forward)
	default:
		way = slices.Concat(s.Follow, s.Forward, s.Calm)
	}
	began := a.now()
	if a.backup {
		a.backup, a.backupEnds = false, began.Add(2*a.Timers.Hello+200*time.Millisecond)
	}
	if err := a.perform(way); err != nil {
		return err
	}
	if rapid {
		ready := a.migration.settled(began, migrates)
		if state == script.Forwarding || state == script.Calm {
			ready = latest(ready, a.backupEnds)
		}
		if err := a.wait(ready); err != nil {
			return err
		}
	}
	if state == script.Alone {
		a.ruled = false
		clear(a.streams)
		return nil
	}
	for _, port := range slices.Sorted(maps.Keys(a.streams)) {
		a.record.Scene = append(a.record.Scene, Event{Port: port, Direction: result.ToSwitch, Data: a.streams[port].frame})
	}
	return a.perform(s.Release)
}

// carrierDelay is how long a switch may take to learn that a link has come or gone.
const carrierDelay = time.Second

// migration follows the one thing that a new root does not clear from a rapid
// switch: for Migrate Time after a port has changed its protocol, it is deaf to the other.
type migration struct {
	// changed is when a port last began, or may have begun, to count Migrate Time.
	changed time.Time
	// legacy says that a port may still speak classic STP.
	legacy   bool
	speaking map[bench.Port]wire.Kind
}

func (m *migration) restart(at time.Time) { m.changed, m.legacy = latest(m.changed, at), true }

func (m *migration) heard(port bench.Port, kind wire.Kind, at time.Time) {
	if kind.IsLegacy() && !m.speaking[port].IsLegacy() {
		m.restart(at)
	}
	m.speaking[port] = kind
}

// settled returns when every port that has heard RST BPDUs since began speaks
// RSTP or, if it is to hear classic STP next, is ready to notice that.
func (m *migration) settled(began time.Time, migrates bool) time.Time {
	// One more BPDU has to come once the time has run out.
	const slack = 1200 * time.Millisecond
	var ready time.Time
	if m.legacy {
		m.changed, m.legacy = latest(m.changed.Add(stp.MigrateTime+slack), began), false
		ready = m.changed
	}
	if migrates {
		ready = m.changed.Add(stp.MigrateTime + slack/2)
	}
	return ready
}

// testsMigration reports whether a case speaks classic STP and cares which protocol answers.
func testsMigration(c *script.Case) bool {
	return c.Watches(wire.Named(0, "kind")) && slices.ContainsFunc(c.Steps, func(step script.Step) bool {
		send, ok := step.(*script.Send)
		return ok && send.Kind.IsLegacy()
	})
}
