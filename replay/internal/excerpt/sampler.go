package excerpt

import (
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/replay/internal/fingerprint"
)

// sampler picks the data frames that say most of the trees: a few turns of a conversation from each link
// in every pause, so that a busy link does not crowd out a quiet one. A frame is kept on all its links or
// on none, since one that seems to miss a link would be taken for a trace of a hidden one.
type sampler struct {
	bpduTest
	pause time.Duration
	links map[*capture.Link]*allowance
	// Each of these forgets its older half when the newer is full.
	journeys      recent[fingerprint.Print, journey]
	conversations recent[pair, conversation]
	homes         recent[decode.MAC, *capture.Link]
}

const (
	// longestJourney is how long after its first sighting a frame with the same content is still that frame.
	longestJourney = 100 * time.Millisecond
	// A conversation is followed for so many turns, if they come in time.
	turns    = 4
	answerIn = 3 * time.Second
	// burst is how many conversations a link that has been quiet may add at once.
	burst = 4
)

// allowance is when a link may add its next conversation.
type allowance struct{ due capture.Time }

// journey is what became of a frame at its first sighting.
type journey struct {
	began capture.Time
	// wanted is how many more sightings are kept. It bounds those of a frame that goes round a loop.
	wanted int
}

// pair is two addresses, the lower first.
type pair [2]uint64

type conversation struct {
	began   capture.Time
	speaker decode.MAC
	turns   int
}

func newSampler(pause time.Duration) *sampler {
	return &sampler{pause: pause, links: map[*capture.Link]*allowance{}}
}

// blank stands in for a frame that is kept only for its time.
var blank [decode.HeaderLength]byte

// pick returns what is to be kept of a record, if anything is.
func (s *sampler) pick(record *capture.Record) (kept capture.Record, keep bool) {
	link := record.Interface.Link
	allowed, known := s.links[link]
	if !known {
		allowed = &allowance{due: record.Time.Add(-burst * s.pause)}
		s.links[link] = allowed
	}
	switch {
	case s.holdsBPDU(record.Data) || s.wants(record, allowed):
		return *record, true
	case !known || record.Last:
		// It marks the start or the end of a capture.
		kept = *record
		kept.Data = blank[:]
		return kept, true
	}
	return kept, false
}

func (s *sampler) wants(record *capture.Record, allowed *allowance) bool {
	frame := decode.Header(record.Data)
	content := fingerprint.Of(frame)
	way, seen := s.journeys.get(content)
	if !seen || record.Time.Sub(way.began) > longestJourney {
		if way = (journey{began: record.Time}); s.isAtHome(frame.Source(), record.Interface.Link) && s.takesTurn(frame, record.Time, allowed) {
			way.wanted = 2*len(s.links) + 64
		}
	} else if way.wanted == 0 {
		return false
	}
	s.journeys.put(content, journey{way.began, max(way.wanted-1, 0)})
	return way.wanted > 0
}

// isAtHome reports whether a frame begins where its station's last did. If not, its first sightings may
// have been lost, and a link between two bridges has the allowance to keep every such frame.
func (s *sampler) isAtHome(station decode.MAC, link *capture.Link) bool {
	home, known := s.homes.get(station)
	if home != link {
		s.homes.put(station, link)
	}
	return home == link || !known
}

// takesTurn reports whether a new frame begins or answers a conversation that is followed.
func (s *sampler) takesTurn(frame decode.Header, now capture.Time, allowed *allowance) bool {
	source, destination := frame.Source().Uint64(), frame.Destination().Uint64()
	key := pair{min(source, destination), max(source, destination)}
	talk, followed := s.conversations.get(key)
	switch age := now.Sub(talk.began); {
	case source == 0:
		return false
	case followed && age <= answerIn && talk.turns < turns && talk.speaker != frame.Source():
		talk.speaker, talk.turns = frame.Source(), talk.turns+1
	case now < allowed.due || followed && age < 2*burst*s.pause:
		// One busy conversation must leave the others a share.
		return false
	default:
		talk = conversation{now, frame.Source(), 1}
		allowed.due = max(allowed.due, now.Add(-(burst-1)*s.pause)).Add(s.pause)
	}
	s.conversations.put(key, talk)
	return true
}

type bpduTest struct{ frame decode.Frame }

func (t *bpduTest) holdsBPDU(data []byte) bool {
	if !decode.Header(data).MayBeBPDU() {
		return false
	}
	t.frame.Decode(data)
	return t.frame.HasBPDU
}
