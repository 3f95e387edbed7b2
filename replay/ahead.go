package replay

import (
	"slices"

	"bridgescope/decode/capture"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
)

// A replay reads ahead, so that it can use what later frames show of earlier times: a
// port that is silent now may name itself a minute on. The frames are kept in memory, so
// that a pipe gives the same report as a file and no file is read twice.
const (
	framesAhead = 100_000
	// framesAheadOfOneLink is smaller because one link has little to show.
	framesAheadOfOneLink = 4096
	bytesAhead           = 8 << 20
	chunkSize            = 64 << 10
	// The first survey finds whose each source address is, the second the silent ports, and
	// the third, knowing them, whether any link is missing.
	surveys = 3
)

// readAhead returns the first records, and the error that ended them if one did. Those
// that are surveyed are copies; the rest are good until next is called again.
func readAhead(next func() ([]capture.Record, error), reader *capture.Reader) (ahead readRecords, err error) {
	var chunk []byte
	for size := 0; ; {
		records, err := next()
		if err != nil {
			return ahead, err
		}
		limit := framesAhead
		if len(reader.Links()) == 1 {
			limit = framesAheadOfOneLink
		}
		for i, record := range records {
			if len(ahead.surveyed) >= limit || size >= bytesAhead {
				ahead.rest = records[i:]
				return ahead, nil
			}
			if cap(chunk)-len(chunk) < len(record.Data) {
				chunk = make([]byte, 0, max(chunkSize, len(record.Data)))
			}
			start := len(chunk)
			chunk = append(chunk, record.Data...)
			record.Data, size = chunk[start:len(chunk):len(chunk)], size+len(record.Data)
			if envelope := record.Envelope; envelope != nil {
				record.Envelope = &capture.Envelope{Layers: slices.Clone(envelope.Layers), MadeHeader: envelope.MadeHeader, Untimed: envelope.Untimed}
			}
			ahead.surveyed = append(ahead.surveyed, record)
		}
	}
}

type readRecords struct{ surveyed, rest []capture.Record }

// foresee tells the network what trial runs over some records find.
func (e *engine) foresee(records []capture.Record) {
	var found *trees.Hindsight
	for made := 0; made < surveys; {
		survey := newSurvey(journal.New(e.journal.Thresholds), e.reader, e.options)
		finish := survey.network.Survey()
		if found != nil {
			survey.network.Foresee(found)
		}
		survey.take(records)
		if found = finish(); survey.network.Overwhelmed() {
			break
		}
		if !found.Misled {
			made++
		}
	}
	e.network.Foresee(found)
}
