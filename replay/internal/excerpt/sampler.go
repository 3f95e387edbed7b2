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
	links []allowance // by Link.Index
	// In each of these a newer key may push an older out of its slot.
	journeys      [1 << slotBits]journey
	homes         [1 << slotBits]home
	conversations [1 << slotBits]conversation
}

const (
	slotBits = 15
	// longestJourney is how long after its first sighting a frame with the same content is still that frame.
	longestJourney = 100 * time.Millisecond
	// A conversation is followed for so many turns, if they come in time.
	turns    = 4
	answerIn = 3 * time.Second
	// burst is how many conversations a link that has been quiet may add at once.
	burst = 4
	// surest is how many frames in a row must begin elsewhere to move a station that has long been at home.
	surest = 3
)

func slot(key uint64) uint64 { return key * 0x9e3779b97f4a7c15 >> (64 - slotBits) }

// allowance is when a link may add its next conversation.
type allowance struct {
	due   capture.Time
	begun bool
}

// journey is what became of a frame at its first sighting.
type journey struct {
	content fingerprint.Print
	began   capture.Time
	// wanted is how many more sightings are kept. It bounds those of a frame that goes round a loop.
	wanted int
}

// home is the link on which a station's frames begin.
type home struct {
	station decode.MAC
	sure    uint8
	link    int32
}

type conversation struct {
	pair    uint64
	began   capture.Time
	speaker decode.MAC
	turns   uint8
}

// blank stands in for a frame that is kept only for its time.
var blank [decode.HeaderLength]byte

// pick returns what is to be kept of a record, or nil.
func (s *sampler) pick(record *capture.Record) *capture.Record {
	link := record.Interface.Link.Index
	if short := link + 1 - len(s.links); short > 0 {
		s.links = append(s.links, make([]allowance, short)...)
	}
	allowed := &s.links[link]
	first := !allowed.begun
	if first {
		*allowed = allowance{record.Time.Add(-burst * s.pause), true}
	}
	switch {
	case s.holdsBPDU(record.Data) || s.wants(record, allowed):
		return record
	case first || record.Last:
		// It marks the start or the end of a capture.
		mark := *record
		mark.Data = blank[:]
		return &mark
	}
	return nil
}

func (s *sampler) wants(record *capture.Record, allowed *allowance) bool {
	frame := decode.Header(record.Data)
	content := fingerprint.Of(frame)
	way := &s.journeys[slot(uint64(content))]
	switch underWay := record.Time.Sub(way.began) <= longestJourney; {
	case underWay && way.content == content:
	case underWay && way.wanted > 0:
		return false
	default:
		*way = journey{content: content, began: record.Time}
		if s.isAtHome(frame.Source(), int32(record.Interface.Link.Index)) && s.takesTurn(frame, record.Time, allowed) {
			way.wanted = 2*len(s.links) + 64
		}
	}
	way.wanted = max(way.wanted-1, 0)
	return way.wanted > 0
}

// isAtHome reports whether a frame begins where its station's do. If not, its first sightings may have been
// lost or forgotten, and a link between two bridges has the allowance to keep every such frame.
func (s *sampler) isAtHome(station decode.MAC, link int32) bool {
	known := &s.homes[slot(station.Uint64())]
	switch {
	case known.sure == 0, known.station == station && known.link == link:
		*known = home{station, min(known.sure+1, surest), link}
		return true
	case known.sure == 1:
		*known = home{station, 1, link}
	default:
		known.sure--
	}
	return false
}

// takesTurn reports whether a new frame begins or answers a conversation that is followed.
func (s *sampler) takesTurn(frame decode.Header, now capture.Time, allowed *allowance) bool {
	source, destination := frame.Source().Uint64(), frame.Destination().Uint64()
	pair := min(source, destination)*0xff51afd7ed558ccd + max(source, destination)
	talk := &s.conversations[slot(pair)]
	switch followed, age := talk.pair == pair, now.Sub(talk.began); {
	case source == 0:
		return false
	case followed && age <= answerIn && talk.turns < turns && talk.speaker != frame.Source():
		talk.speaker, talk.turns = frame.Source(), talk.turns+1
	case now < allowed.due || followed && age < 2*burst*s.pause:
		// One busy conversation must leave the others a share.
		return false
	default:
		*talk = conversation{pair, now, frame.Source(), 1}
		allowed.due = max(allowed.due, now.Add(-(burst-1)*s.pause)).Add(s.pause)
	}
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
