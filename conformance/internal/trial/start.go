package trial

import (
	_ "embed" // for the start states
	"maps"
	"slices"
	"sync"
	"time"

	"bridgescope/conformance/internal/script"
	"bridgescope/conformance/result"
	"bridgescope/internal/yamlfile"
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
	began := a.now()
	if err := a.approach(state, s, a.leftover.gone(began)); err != nil {
		return err
	}
	if rapid {
		if err := a.wait(a.migration.settled(began, migrates)); err != nil {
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

// approach performs the stages that lead to a state. Port states are not trusted before clean.
func (a *attempt) approach(state script.Start, s stages, clean time.Time) error {
	if state == script.Alone {
		// Becoming root starts a topology change in classic STP, so a root is left in peace.
		if a.ruled || a.Protocol.Rapid() {
			return a.perform(slices.Concat(s.Abdicate, s.Alone))
		}
		return a.perform(s.Alone)
	}
	if err := a.perform(s.Follow); err != nil || state == script.Following {
		return err
	}
	if a.Protocol.Rapid() && clean.After(a.now()) {
		if err := a.wait(clean); err != nil {
			return err
		}
	}
	if state == script.Forwarding {
		return a.perform(s.Forward)
	}
	return a.perform(slices.Concat(s.Forward, s.Calm))
}
