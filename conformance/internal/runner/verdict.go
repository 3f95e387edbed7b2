package runner

import (
	"context"
	"fmt"

	"bridgescope/conformance/internal/judge"
	"bridgescope/conformance/internal/ladder"
	"bridgescope/conformance/internal/script"
	"bridgescope/conformance/internal/trial"
	"bridgescope/conformance/result"
)

const (
	// maxAttempts is the most attempts at one case.
	maxAttempts = 5
	// maxUnready is how many attempts may miss the start state.
	maxUnready = 2
	// maxUnreachable is how many cases in a row may miss a start state before the rest are not tried.
	maxUnreachable = 2
)

// settle makes attempts at a case until they give a verdict.
func (w *worker) settle(ctx context.Context, c *script.Case) (result.Case, error) {
	entry := Describe(c)
	if w.unreachable[c.Start] >= maxUnreachable {
		entry.Verdict, entry.Reason = result.Inconclusive, fmt.Sprintf("not tried, since earlier cases could not bring the switch to the start state %q", c.Start)
		return entry, nil
	}
	var attempts tally
	for {
		record, err := w.attempt(ctx, c)
		if err != nil {
			return entry, err
		}
		attempts = append(attempts, record)
		if record.Outcome != trial.Held && record.Outcome != trial.Unsuited {
			if err := w.session.Recover(ctx, record.Outcome == trial.Unready); err != nil {
				return entry, err
			}
		}
		if verdict, deciding := attempts.verdict(); verdict != "" {
			w.noteReach(c.Start, attempts)
			attempts.write(&entry, verdict, deciding)
			return entry, nil
		}
	}
}

func (w *worker) attempt(ctx context.Context, c *script.Case) (*trial.Record, error) {
	record, err := w.session.Try(ctx, c)
	if err == nil && record.Outcome == trial.Held {
		if record.Breach = judge.Departure(record); record.Breach != nil {
			record.Outcome = trial.Broken
		}
	}
	return record, err
}

func (w *worker) noteReach(start script.Start, attempts tally) {
	switch {
	case attempts.count(trial.Unready) == len(attempts):
		w.unreachable[start]++
	case attempts.count(trial.Held)+attempts.count(trial.Broken) > 0:
		w.unreachable[start] = 0
	}
}

// tally is the attempts at one case, in order.
type tally []*trial.Record

func (t tally) count(outcome trial.Outcome) int {
	count := 0
	for _, record := range t {
		if record.Outcome == outcome {
			count++
		}
	}
	return count
}

// repeated returns the last breach, and how many attempts broke at its step.
func (t tally) repeated() (last *trial.Record, times int) {
	for i := len(t) - 1; i >= 0; i-- {
		if t[i].Outcome != trial.Broken {
			continue
		}
		if last == nil {
			last = t[i]
		}
		if t[i].Breach.Step == last.Breach.Step {
			times++
		}
	}
	return last, times
}

// verdict returns "" while more attempts are needed. A frame may be lost on the
// cable without the tester's knowing, so one breach alone decides nothing.
func (t tally) verdict() (verdict result.Verdict, deciding *trial.Record) {
	last, held := t[len(t)-1], t.count(trial.Held)
	breach, times := t.repeated()
	stuck := t.count(trial.Unready) >= maxUnready
	switch {
	case last.Outcome == trial.Unsuited && breach == nil:
		return result.Skip, last
	case held > t.count(trial.Broken):
		return result.Pass, last
	case times >= held+2:
		return result.Fail, breach
	case stuck && breach != nil && held == 0 && t[0] == breach:
		// No lost frame explains a switch that broke a rule and has not worked since.
		return result.Fail, breach
	case stuck || len(t) >= maxAttempts:
		return result.Inconclusive, last
	}
	return "", nil
}

func (t tally) write(entry *result.Case, verdict result.Verdict, deciding *trial.Record) {
	entry.Verdict, entry.Frames = verdict, ladder.Frames(deciding)
	if len(deciding.Events) > 0 {
		entry.Attempts = len(t)
	}
	for _, record := range t[:len(t)-1] {
		// A breach that led to the failure was trusted.
		if verdict != result.Fail || record.Outcome != trial.Broken {
			entry.Retried = append(entry.Retried, account(record))
		}
	}
	switch held, broken := t.count(trial.Held), t.count(trial.Broken); {
	case verdict == result.Fail:
		entry.Reason, entry.Failure = deciding.Breach.Error(), failure(deciding)
	case verdict == result.Inconclusive && broken > 0:
		breach, _ := t.repeated()
		entry.Reason = fmt.Sprintf("of %d attempts, %d held and %d did not, and no fault was steady; the last: %v", len(t), held, broken, breach.Breach)
	case verdict != result.Pass:
		entry.Reason = deciding.Reason
	}
}

// account says why an attempt did not decide its case.
func account(record *trial.Record) string {
	switch record.Outcome {
	case trial.Held:
		return "it held, but another did not"
	case trial.Broken:
		return "a frame may have been lost: " + record.Breach.Error()
	default:
		return record.Reason
	}
}

func failure(record *trial.Record) *result.Failure {
	breach := record.Breach
	f := &result.Failure{Step: breach.Step, Expected: breach.Expected, Observed: breach.Observed, Fields: breach.Fields, Model: judge.Explain(record)}
	f.Ladder, f.Omitted = ladder.Draw(record)
	return f
}
