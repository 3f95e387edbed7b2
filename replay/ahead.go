package replay

import (
	"bridgescope/decode/capture"
	"bridgescope/replay/internal/excerpt"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
)

// A replay reads ahead, so that it can use what later frames show of earlier times: a port that is
// silent now may name itself a minute on. What it reads is kept in memory, so a short capture is read
// once. Busy links fill that room in a moment, so files of several links are then skimmed to their
// end, and read again.

var framesAhead = journal.NewCount("read-ahead-frames", 100_000, "frames kept in memory, to learn from later ones what earlier ones mean")

const (
	// framesAheadOfOneLink is smaller because one link has little to show.
	framesAheadOfOneLink = 4096
	// The first survey finds whose each source address is, the second the silent ports, and
	// the third, knowing them, whether any link is missing.
	surveys = 3
)

// read takes the records up to the moment of the report.
func (e *engine) read() error {
	ahead, rest, err := e.readAhead()
	again, end := ahead.IsThinned(), journal.Never
	if len(rest) > 0 && len(e.input.Links()) > 1 {
		e.noteHorizon(ahead.Records)
		if e.input.canRewind() && len(e.input.sources) > 1 {
			// What a file's end means depends on how long the others go on.
			again, end = true, e.input.skipToEnd(rest)
		}
	}
	if e.foresee(ahead.Records, end); again {
		if ahead.Records, rest, err = nil, nil, e.input.rewind(); err != nil {
			return err
		}
	}
	for more := e.take(ahead.Records) && e.take(rest); more; {
		if err != nil {
			return err
		}
		var records []capture.Record
		records, err = e.input.next()
		more = e.take(records)
	}
	return nil
}

// readAhead returns the first records, those of the last batch that it had no room for, and the
// error that ended them if one did. rest is good until the next batch is read.
func (e *engine) readAhead() (ahead excerpt.Excerpt, rest []capture.Record, err error) {
	room := e.journal.Thresholds.Count(framesAhead)
	for {
		records, err := e.input.next()
		if err != nil {
			return ahead, nil, err
		}
		several, limit := len(e.input.Links()) > 1, room
		if !several {
			limit = min(room, framesAheadOfOneLink)
		}
		for i := range records {
			if ahead.Exceeds(limit) && (!several || !e.input.canRewind() || !ahead.Thin(limit)) {
				return ahead, records[i:], nil
			}
			ahead.Add(&records[i])
		}
		e.input.skimming = ahead.IsThinned()
	}
}

// noteHorizon says that some records were all that could be read ahead.
func (e *engine) noteHorizon(records []capture.Record) {
	reach := trees.Span(max(records[len(records)-1].Time.Sub(records[0].Time), 0))
	remedy := "A higher threshold " + framesAhead.Name + " reaches further"
	if !e.input.canRewind() {
		remedy = "A file can be read further ahead than a stream"
	}
	e.journal.Note("Only the first %s could be read ahead, so less is known of silent ports after that. %s.", reach, remedy)
}

// foresee tells the network what trial runs over some records find, and when the input ends, or Never.
func (e *engine) foresee(records []capture.Record, end journal.Time) {
	var found *trees.Hindsight
	for made := 0; made < surveys; {
		survey := newSurvey(journal.New(e.journal.Thresholds), e.input, e.options)
		finish := survey.network.Survey()
		if found != nil {
			survey.network.Foresee(found, end)
		}
		survey.take(records)
		if found = finish(); survey.network.Overwhelmed() {
			break
		}
		if !found.Misled {
			made++
		}
	}
	e.network.Foresee(found, end)
}
