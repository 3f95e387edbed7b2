package excerpt

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
)

const room = 2000

// line is three links in a row, and an excerpt of what crosses them.
type line struct {
	Excerpt
	t     *testing.T
	links [3]capture.Interface
	now   capture.Time
	sent  uint32
}

func newLine(t *testing.T) *line {
	l := &line{t: t, now: capture.Time(time.Hour)}
	for i := range l.links {
		l.links[i].Link = &capture.Link{Index: i}
	}
	return l
}

func (l *line) add(link int, data []byte, last bool) {
	if l.now = l.now.Add(10 * time.Microsecond); l.Exceeds(room) && !l.Thin(room) {
		l.t.Fatalf("no room after %d frames", l.sent)
	}
	l.Add(&capture.Record{Time: l.now, Data: data, Interface: &l.links[link], Last: last})
}

func (l *line) frame(from, to byte) []byte {
	l.sent++
	return binary.BigEndian.AppendUint32([]byte{2, 0, 0, 0, 0, to, 2, 0, 0, 0, 0, from, 0x88, 0xb5}, l.sent)
}

// send has a frame cross the line. Stations with even numbers are at its first link.
func (l *line) send(from, to byte) {
	data := l.frame(from, to)
	for _, link := range [2][3]int{{0, 1, 2}, {2, 1, 0}}[from%2] {
		l.add(link, data, false)
	}
}

var tcn = []byte{1, 0x80, 0xc2, 0, 0, 0, 2, 0, 0, 0, 0, 0xff, 0, 7, 0x42, 0x42, 3, 0, 0, 0, 0x80}

func TestASampleHasEveryBPDUAndWholeJourneysOfEveryConversation(t *testing.T) {
	const seconds, quiet = 200, 100
	l, random := newLine(t), rand.New(rand.NewPCG(1, 1))
	for second := range seconds {
		l.add(1, tcn, false)
		for range 100 {
			from := byte(2 + random.IntN(4))
			l.send(from, from^1)
			l.now = l.now.Add(10 * time.Millisecond)
		}
		// The capture loses a first sighting.
		l.add(1, l.frame(2, 3), false)
		if second == seconds/2 {
			l.send(quiet, quiet+1)
			l.send(quiet+1, quiet)
		}
	}
	l.add(0, l.frame(2, 3), true)
	sightings, speakers, bpdus := map[string]int{}, map[byte]bool{}, 0
	for _, record := range l.Records {
		switch source := decode.Header(record.Data).Source()[5]; source {
		case 0:
		case 0xff:
			bpdus++
		default:
			sightings[string(record.Data)]++
			speakers[source] = true
		}
	}
	for frame, count := range sightings {
		if count != len(l.links) {
			t.Errorf("% x is kept on %d links", frame, count)
		}
	}
	if !l.IsThinned() || bpdus != seconds || len(speakers) != 6 || !l.Records[len(l.Records)-1].Last {
		t.Errorf("kept %d of %d BPDUs, and frames of %v", bpdus, seconds, speakers)
	}
}

func TestNothingIsDroppedWhereBPDUsTakeTheRoom(t *testing.T) {
	l := newLine(t)
	for range room / 20 {
		l.send(2, 3)
		for range 17 {
			l.add(0, tcn, false)
		}
	}
	if l.Thin(room) || l.IsThinned() || len(l.Records) != room {
		t.Errorf("%d records are left", len(l.Records))
	}
}

func TestAFrameThatGoesRoundALoopTakesLittleRoom(t *testing.T) {
	l := newLine(t)
	data := l.frame(2, 3)
	for i := range 100 * room {
		l.add(i%3, data, false)
	}
	if len(l.Records) > room/4 {
		t.Errorf("%d records are kept", len(l.Records))
	}
}
