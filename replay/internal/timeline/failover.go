package timeline

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/state"
	"bridgescope/replay/internal/tolerance"
	"bridgescope/replay/report"
)

// failures matches a tree's silent links with the blocked ports that have since come to forward.
// A rapid bridge has done so long before the silence is certain.
type failures struct {
	outages   []outage
	takeovers []takeover
}

// maxUnmatched bounds each of the two lists.
const maxUnmatched = 16

// outage is a link whose designated port has fallen silent. It failed between Last and Missed.
type outage struct {
	epoch.Silence
	port *identity.TreePort
	run  *evidence.Run
	// below is the bridge that is known to have had its root port on the link, or nil.
	below *identity.TreeBridge
	// isSpare says that its other ports are known to have been blocked, and isMatched that a failover has been told.
	isSpare, isMatched bool
	// noticedAt is when the silence was certain.
	noticedAt journal.Time
}

// takeover is a port that was blocked, and has come to forward.
type takeover struct {
	port    *identity.TreePort
	blocked roleSpan
	// activeAt is when it took its active role.
	activeAt journal.Time
	opening
	assumes assume.Set
}

// sureAt returns when the port is known not to have forwarded for an instant only, as a rapid one may while bridges count to infinity.
// It need not say so before its next hello.
func (took *takeover) sureAt() journal.Time {
	if b := took.port.Bridge; b.Bridge.Protocol.Rapid() {
		return took.at.Add(tolerance.Hello(b.Status.Timers))
	}
	return took.at.Add(tolerance.Processing)
}

var failover = &assume.Basis{Name: "failover", Reason: "a blocked port came to forward after a link of the active topology went silent"}

// beginOutage takes a port that has fallen silent. Behind an access port, the one that takes over is in another tree.
func (t *Timeline) beginOutage(p *identity.TreePort, silence epoch.Silence, now journal.Time) {
	o := outage{Silence: silence, port: p, run: p.Stream.Run, noticedAt: now, isSpare: p.Port.Config != nil || len(p.Link.Ports) > 1}
	trees := []*identity.Tree{p.Bridge.Tree}
	for _, other := range p.Link.Ports {
		if other == p {
			continue
		}
		role := t.ports.At(other.Index).roleAt(silence.Last.At)
		if o.isSpare = o.isSpare && isBlocked(role); role == stp.RoleRoot || role == stp.RoleMaster {
			o.below = other.Bridge
		}
		if !slices.Contains(trees, other.Bridge.Tree) {
			trees = append(trees, other.Bridge.Tree)
		}
	}
	for _, tree := range trees {
		all := &t.trees.At(tree.Index).failures
		all.outages = append(all.outages[max(len(all.outages)-maxUnmatched+1, 0):], o)
		t.await(tree, now.Add(tolerance.Processing))
	}
}

// noteForwarding takes a port that is found to forward.
func (t *Timeline) noteForwarding(s *state.Solution, i int, story *portStory, at opening) {
	p, spare := &s.Ports[i], story.spare
	if story.spare = (roleSpan{}); !isBlocked(spare.role) {
		return
	}
	all := &t.trees.At(s.Bridge.Tree.Index).failures
	all.takeovers = slices.DeleteFunc(all.takeovers, func(other takeover) bool { return other.port == p.TreePort })
	took := takeover{p.TreePort, spare, story.roles[0].since, at, p.Status.RoleWhy.Assumes | p.Status.StateWhy.Assumes | p.Past.BlockedAssumes}
	all.takeovers = append(all.takeovers[max(len(all.takeovers)-maxUnmatched+1, 0):], took)
	t.matchFailures(s.Bridge.Tree, s.View.Now)
}

// noteDiscarding takes a port that is found not to forward. If it had only just begun to, it has yet to take over.
func (t *Timeline) noteDiscarding(p *identity.TreePort, story *portStory, now journal.Time) {
	all := &t.trees.At(p.Bridge.Tree.Index).failures
	isBrief := func(took takeover) bool { return took.port == p && now <= took.sureAt() }
	if i := slices.IndexFunc(all.takeovers, isBrief); i >= 0 {
		story.spare = all.takeovers[i].blocked
		all.takeovers = slices.Delete(all.takeovers, i, i+1)
	}
}

// wasAlternate takes a port's first BPDU. If it costs no more than the superior one that the port had been
// receiving, the bridge's path to the root did not lie through this port.
func wasAlternate(p *identity.TreePort) bool {
	own := p.Stream.Run
	if !own.IsDesignated() || p.SharesLinkWithOwnBridge() {
		return false
	}
	return slices.ContainsFunc(p.Link.Runs, func(run *evidence.Run) bool {
		former, isInternal, isRead := p.Bridge.Read(run)
		if !isRead || isInternal && former.RegionalRoot != own.Vector.RegionalRoot {
			return false
		}
		costsNoMore := former.Root == own.Vector.Root && former.ExternalCost == own.Vector.ExternalCost && former.InternalCost == own.Vector.InternalCost
		hasEnded := run.Last.At <= own.First.At && own.First.At.Sub(run.Last.At) <= run.Times.MaxAge+tolerance.Hello(run.Times.Timers)
		return costsNoMore && hasEnded && former.Better(own.Vector) && run.Last.At.Sub(run.First.At) >= run.Hello()
	})
}

func (t *Timeline) matchFailures(tree *identity.Tree, now journal.Time) {
	story := t.trees.Existing(tree.Index)
	if story == nil || len(story.failures.outages) == 0 {
		return
	}
	all := &story.failures
	all.outages = slices.DeleteFunc(all.outages, func(o outage) bool { return now > o.lastsUntil() })
	all.takeovers = slices.DeleteFunc(all.takeovers, func(took takeover) bool {
		if due := took.sureAt(); now < due {
			t.await(tree, due)
			return false
		}
		o := t.outageEndedBy(tree, &took, now)
		if o != nil {
			o.isMatched = true
			t.tellFailover(o, &took)
		}
		return o != nil
	})
}

// lastsUntil returns the latest that a port can take over: the information ages out, perhaps twice, and the port waits for two forward delays.
func (o *outage) lastsUntil() journal.Time {
	timers := tolerance.Usable(o.run.Times.Timers)
	return o.Last.At.Add(2*timers.MaxAge + 2*timers.ForwardDelay + 3*tolerance.Hello(timers))
}

// outageEndedBy returns the outage that a port has taken over from, or nil. When a bridge stops all its links go
// silent, so only one that is known to have had a root port on it is named, the port's own bridge's first.
func (t *Timeline) outageEndedBy(tree *identity.Tree, took *takeover, now journal.Time) (ended *outage) {
	all := t.trees.At(tree.Index).failures.outages
	for i := range all {
		o := &all[i]
		switch {
		case o.isMatched || o.isSpare || !o.mayBeEndedBy(took):
		case o.below == took.port.Bridge:
			return o
		case ended != nil && ended.below != nil:
		case o.below != nil:
			ended = o
		case t.isOnlyOutage(tree, o, now):
			ended = o
		}
	}
	return ended
}

// isOnlyOutage reports whether a link has failed alone, and not with a bridge at either end.
func (t *Timeline) isOnlyOutage(tree *identity.Tree, o *outage, now journal.Time) bool {
	hello := tolerance.Hello(o.run.Times.Timers)
	if due := o.noticedAt.Add(hello); now < due {
		t.await(tree, due)
		return false
	}
	fellWithIt := func(other outage) bool {
		return other.port.Port.Link != o.port.Port.Link && other.Last.At.Sub(o.Last.At).Abs() <= hello
	}
	return o.port.Port.Bridge.LastHeard > o.Missed && !slices.ContainsFunc(t.trees.At(tree.Index).failures.outages, fellWithIt)
}

// mayBeEndedBy reports whether a port that was blocked while the link worked has put another link into the tree since, and before this one came back.
func (o *outage) mayBeEndedBy(took *takeover) bool {
	p, next := took.port, o.run.Next
	wasBlocked := took.blocked.since <= o.Last.At && took.blocked.until >= o.Last.At
	isInTree := p.Status.State == stp.StateForwarding && slices.ContainsFunc(p.Link.Ports, func(end *identity.TreePort) bool {
		return end.Status.Role == stp.RoleRoot || end.Status.Role == stp.RoleMaster
	})
	return wasBlocked && isInTree && p.Port.Link != o.port.Port.Link && took.at <= o.lastsUntil() && (next == nil || next.First.At > took.at)
}

func (t *Timeline) tellFailover(o *outage, took *takeover) {
	p := took.port
	// A port that acts before the next hello is due has seen the link go down, and so dates the failure.
	from := took.activeAt
	if !p.Port.Bridge.Protocol.Rapid() {
		listening, learning := p.Bridge.Status.Timers.ForwardingWait(stp.ProtocolSTP, stp.Options{})
		from = took.at.Add(-listening - learning)
	}
	isExact := took.isExact && from >= o.Last.At.Add(-tolerance.Tick) && from <= o.Missed.Add(tolerance.Processing)
	if from = max(from, o.Last.At); !isExact {
		from = o.Last.At
	}
	assumes := took.assumes | assume.NoLoss
	if o.below != p.Bridge {
		// A link out of sight may have failed with this one, and be the one that the port replaces.
		assumes |= assume.NoHiddenPort
	}
	t.record(&Event{
		Kind: report.Failover, At: took.at, Port: p, Link: o.port.Port.Link, Duration: max(took.at.Sub(from), 0), IsBound: !isExact,
		Why: assume.Support{Rule: failover, Assumes: assumes, Frames: [2]journal.Ref{o.Last.Ref, took.frame}},
	})
}
