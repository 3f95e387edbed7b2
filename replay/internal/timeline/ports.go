package timeline

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/state"
	"bridgescope/replay/internal/tolerance"
	"bridgescope/replay/report"
)

// portStory is what the timeline has said of a port in a tree.
type portStory struct {
	// roles are the last that it was known to have, the latest first.
	roles [4]roleSpan
	// state is the last that was known, and stateUntil when it ceased to be, or Forever.
	state      stp.State
	stateUntil journal.Time
	// silentAfter is the last hello of a silence that has been told.
	silentAfter journal.Ref
	// proposal is the first that still awaits an agreement, and lastRapid the port's last BPDU if that was no classic one.
	proposal  journal.Stamp
	lastRapid journal.Ref
	// spare is the blocked role that it is on its way from, if it has yet to forward.
	spare roleSpan
}

// roleSpan is a role and the time for which it was known. until is Forever while it still is.
type roleSpan struct {
	role         stp.Role
	since, until journal.Time
}

func isBlocked(role stp.Role) bool { return role == stp.RoleAlternate || role == stp.RoleBackup }

// roleAt returns the role that the port was known to have at a time.
func (p *portStory) roleAt(at journal.Time) stp.Role {
	for _, span := range p.roles {
		if span.since <= at && at <= span.until {
			return span.role
		}
	}
	return stp.RoleUnknown
}

func (t *Timeline) tellPort(s *state.Solution, i int) {
	p := &s.Ports[i]
	story, is, now := t.ports.At(p.Index), &p.Status, s.View.Now
	if last := &story.roles[0]; is.Role != last.role {
		last.until = min(last.until, now)
	}
	if is.State != story.state {
		story.stateUntil = min(story.stateUntil, now)
	}
	if sent := &s.View.Ports[i].Sent; is.State == stp.StateDiscarding && p.Was.State != is.State || sent.State == stp.StateDiscarding && sent.Frame.At == now {
		t.noteDiscarding(p.TreePort, story, now)
	}
	if p.Silence.IsOwn && story.silentAfter != p.Silence.Last.Ref {
		t.tellSilence(p, story, now)
	}
	switch last := &story.roles[0]; {
	case is.Role == stp.RoleUnknown:
	case is.Role != last.role:
		t.tellRole(s, i, story)
	default:
		if last.until = journal.Forever; is.State != stp.StateUnknown && is.State != story.state {
			t.tellState(s, i, story)
		}
	}
	if is.State != stp.StateUnknown && is.Role != stp.RoleUnknown {
		story.state, story.stateUntil = is.State, journal.Forever
	}
	if is.Role == stp.RoleRoot && p.Was.Role != stp.RoleRoot {
		t.matchFailures(s.Bridge.Tree, now)
	}
}

// silence is the ground for saying that a port is no longer heard.
var silence = &assume.Basis{Name: "missed-hellos", Reason: "it has missed three hellos"}

func (t *Timeline) tellSilence(p *state.PortSolution, story *portStory, now journal.Time) {
	why := assume.Support{Rule: silence, Assumes: assume.NoLoss, Frames: [2]journal.Ref{p.Silence.Last.Ref}}
	story.silentAfter, story.proposal = p.Silence.Last.Ref, journal.Stamp{}
	othersHeard := slices.ContainsFunc(p.Bridge.Ports, func(other *identity.TreePort) bool {
		// A run may be recorded to well beyond the replay's time.
		s := other.Stream
		return other != p.TreePort && s != nil && s.Run.Last.At > p.Silence.Missed.Add(tolerance.Processing)
	})
	t.record(&Event{Kind: report.PortSilent, At: p.Silence.Missed, Port: p.TreePort, OthersHeard: othersHeard, Why: why})
	t.beginOutage(p.TreePort, p.Silence, now)
}

func (t *Timeline) tellRole(s *state.Solution, i int, story *portStory) {
	p, view := &s.Ports[i], &s.View.Ports[i]
	is, was := &p.Status, story.roles[0]
	at := roleTime(s.View, p, was)
	if cist := p.CIST(); cist != nil && !is.RoleWhy.Observed {
		at = max(at, t.ports.At(cist.Index).roles[0].since)
	}
	copy(story.roles[1:], story.roles[:])
	story.roles[0] = roleSpan{is.Role, at, journal.Forever}
	isFirstBPDU := view.Sent.Frame.Time() == s.View.Now && p.Stream.Run.IsFirst && s.View.Now.Sub(p.Port.Link.From) > 2*tolerance.Hello(s.View.Timers)
	switch {
	case is.MayBeClosed:
		story.spare = roleSpan{}
	case isBlocked(was.role):
		story.spare = was
	case was.role == stp.RoleUnknown && isFirstBPDU && wasAlternate(p.TreePort):
		story.spare, story.state = roleSpan{stp.RoleAlternate, never, at}, stp.StateBlocking
	}
	if was.role == stp.RoleUnknown && !isFirstBPDU || is.Role == stp.RoleDisabled && p.Silence.IsOwn {
		return
	}
	e := &Event{Kind: report.RoleChanged, At: at, Port: p.TreePort, Role: is.Role, State: is.State, Why: is.Support()}
	if e.IsBound = at.Sub(was.until) > stp.HoldTime; was.role == stp.RoleUnknown {
		// A port whose link has just come up is heard at once. Any other may only have had no cause to send.
		e.IsBound = p.Link.AliveSince < at.Add(-s.View.Timers.Hello) || !s.View.Protocol.Rapid()
	}
	if s.View.Now.Sub(at) > s.View.Lag && !is.MayBeClosed {
		e.State, e.Why = stp.StateUnknown, is.RoleWhy
	}
	t.record(e)
	if e.State == stp.StateForwarding {
		t.noteForwarding(s, i, story, opening{at, is.RoleWhy.Frames[0], !e.IsBound && is.StateWhy.Observed})
	} else if is.State == stp.StateForwarding && story.state != stp.StateForwarding {
		t.tellState(s, i, story)
	}
}

// roleTime returns the earliest moment by which a port is known to have had its new role.
func roleTime(v *epoch.View, p *state.PortSolution, was roleSpan) journal.Time {
	why := &p.Status.RoleWhy
	switch {
	case p.Status.Role == stp.RoleDisabled && p.Silence.Missed != 0:
		return min(max(p.Silence.Missed, was.since), v.Now)
	case why.Observed || was.role == stp.RoleUnknown || slices.ContainsFunc(v.Ports, isAgeingOut):
		return v.Now
	case v.Now.Sub(v.Since) <= v.Lag || why.Assumes.Has(v.AllPorts|assume.ConstantSettings) && !v.HasPortOutOfSight():
		// Roles do not change within an epoch.
		return max(v.Since, was.until)
	}
	return v.Now
}

func isAgeingOut(p epoch.Port) bool { return p.MayHoldNothing && len(p.Received) > 0 }

// opening is when a port came to forward. Unless isExact, it did by then.
type opening struct {
	at      journal.Time
	frame   journal.Ref
	isExact bool
}

func (t *Timeline) tellState(s *state.Solution, i int, story *portStory) {
	p := &s.Ports[i]
	is, now := &p.Status, s.View.Now
	if story.state == stp.StateUnknown || isClosed(story.state) && isClosed(is.State) {
		return
	}
	e := &Event{Kind: report.StateChanged, At: now, Port: p.TreePort, Role: is.Role, State: is.State, Why: is.StateWhy}
	e.IsBound = now.Sub(story.stateUntil) > stp.HoldTime
	if !is.StateWhy.Observed && !s.View.Protocol.Rapid() && !is.MayBeClosed {
		t.dateByTimers(e, s.View, p)
	}
	if is.State == stp.StateForwarding {
		// A port that forwards at once has not waited: it is an edge port, or kept an earlier agreement.
		if waited := now.Sub(story.proposal.Time()); story.proposal.IsSet() && waited >= tolerance.Tick && is.Role == stp.RoleDesignated && is.StateWhy.Observed {
			e.Duration, e.Why.Frames[1] = waited, story.proposal.Ref
		}
		story.proposal = journal.Stamp{}
	}
	if t.record(e); is.State == stp.StateForwarding {
		t.noteForwarding(s, i, story, opening{e.At, e.Why.Frames[0], !e.IsBound})
	}
}

func isClosed(state stp.State) bool {
	return state == stp.StateBlocking || state == stp.StateListening || state == stp.StateDiscarding
}

// dateByTimers dates a classic port's new state from the start of its active role. Its bridge sends a TCN as it comes to forward.
func (t *Timeline) dateByTimers(e *Event, v *epoch.View, p *state.PortSolution) {
	past := p.Past
	if past.ActiveSince == never || v.MinDelay != v.MaxDelay {
		return
	}
	listening, learning := v.Timers.ForwardingWait(stp.ProtocolSTP, stp.Options{})
	due := past.ActiveSince.Add(listening)
	if e.State == stp.StateForwarding {
		due = due.Add(learning)
	} else if e.State != stp.StateLearning {
		return
	}
	spare := t.ports.At(p.Index).spare
	wasSeenToStart := isBlocked(spare.role) && past.ActiveSince.Sub(spare.until) <= stp.HoldTime
	if e.At.Sub(due) <= 2*tolerance.Tick {
		e.At, e.IsBound = min(due, e.At), !wasSeenToStart || e.At.Sub(due) < -v.Lag
	}
	if tcn := t.bridges.At(p.Bridge.Index).lastChange; e.State == stp.StateForwarding && wasSeenToStart && tcn.Time().Sub(due).Abs() <= tolerance.Hello(v.Timers) {
		e.At, e.Why.Frames[0] = tcn.At, tcn.Ref
	}
}
