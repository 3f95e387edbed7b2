package trees

import (
	"cmp"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Change is an event of the timeline. It does not change once it is recorded.
type Change struct {
	Kind report.EventKind
	// Time may be earlier than the network's: a silence is dated from its start.
	Time journal.Time
	// Tree is always set, and Link, Member and Place where the event has one. The Link of
	// a Failover is the one that went silent, and its Place the port that took over.
	Tree   *Tree
	Link   *Link
	Member *Member
	Place  *Place
	// Other is the port whose proposal an Agreement answers, or nil.
	Other *Place
	// Before and After are the standings of a RootChanged or a CostChanged. A
	// BridgeHeard has After alone, and a PriorityChanged only their Bridge.
	Before, After stp.Vector
	// Was and Is are the verdicts of a RoleChanged or a StateChanged.
	Was, Is Verdict
	// Duration is that of a TC period or an outage, or for a port that has come to
	// forward, the time for which it proposed in vain.
	Duration time.Duration
	// Source is the source address of a TCN.
	Source   decode.MAC
	Evidence report.Evidence
	Frames   [3]journal.Ref

	network *Network
	rough   bool // Duration counts from the last BPDU, so it may be up to a hello too long
}

// record fills in what a change leaves out, and puts it on the timeline.
func (n *Network) record(c *Change) {
	if n.survey != nil {
		return
	}
	if c.Place != nil {
		c.Member, c.Link = c.Place.Member, cmp.Or(c.Link, c.Place.Port.Link)
	}
	if c.Member != nil {
		c.Tree = c.Member.Tree
	}
	if c.Frames == [3]journal.Ref{} {
		c.Frames[0] = n.cause
	}
	c.network, c.Time, c.Evidence = n, cmp.Or(c.Time, n.Now), cmp.Or(c.Evidence, report.Observed)
	n.journal.Record(c)
	for _, observer := range n.observers {
		observer.Change(c)
	}
}

func (n *Network) setStanding(m *Member, standing Standing) {
	if standing == m.Standing {
		return
	}
	m.Standing, m.altered = standing, true
	before, after := m.told, standing.Vector
	if !standing.Known || before == after {
		return
	}
	innerKnown := !m.innerUnsaid && !m.toldInnerUnsaid
	m.told, m.toldInnerUnsaid, m.debts.causeAt = after, m.innerUnsaid, n.Now
	rootBefore, costBefore := before.RootAndCost(m.Tree.ID)
	rootAfter, costAfter := after.RootAndCost(m.Tree.ID)
	change := Change{Member: m, Before: before, After: after, Evidence: standing.Evidence}
	switch {
	case before == stp.Vector{}:
		return
	case rootBefore.Address() != rootAfter.Address():
		change.Kind = report.RootChanged
	case costBefore != costAfter || before.InternalCost != after.InternalCost && innerKnown:
		change.Kind = report.CostChanged
	default:
		return
	}
	if standing.Evidence == report.Observed {
		change.Link, change.Frames[0] = m.saidLink, m.saidFrame
	}
	recorded := change
	n.record(&recorded)
}

func (n *Network) setVerdict(p *Place, verdict Verdict) {
	was, m, joins := p.Verdict, p.Member, p.use.idle && verdict.State == stp.StateForwarding
	p.Verdict = verdict
	if n.trackUse(p); was.Role == verdict.Role && was.State == verdict.State {
		return
	}
	n.Version++
	m.altered, m.debts.causeAt = true, n.Now
	n.flushForLeaving(p, was)
	if o := &p.opening; verdict.State == stp.StateForwarding && o.relieved != never && o.frame == 0 && (m.rapid() || o.seen) {
		if o.forwardedAt < o.relieved {
			o.forwardedAt = n.Now
		}
		o.frame = cmp.Or(n.cause, p.frames()[0])
		n.noteRelief(p)
		n.flushForOpening(p)
	} else if joins && !p.isSpared() {
		n.flushForOpening(p)
	}
	if verdict.Role == stp.RoleUnknown {
		p.doubtedAt = n.Now
	} else {
		n.tell(p, was.Role == stp.RoleUnknown)
	}
}

// tell puts a port's verdict on the timeline if it differs from the last that is there.
// To learn a role or a state that was unknown is not a change. resolved says that the role was unknown until now.
func (n *Network) tell(p *Place, resolved bool) {
	was, is := p.told, p.Verdict
	if p.told = is; is.State == stp.StateUnknown && was.State != stp.StateForwarding {
		p.told.State = was.State
	}
	kind := report.StateChanged
	switch {
	case was.Role == stp.RoleUnknown:
		if p.Voice == nil || p.Voice.Changed != n.Now || n.Now.Sub(p.Port.Link.from) <= 2*p.Member.beat() {
			return
		}
		kind = report.RoleChanged
	case was.Role != is.Role:
		kind = report.RoleChanged
	case is.State == stp.StateUnknown || is.State == was.State || was.State == stp.StateUnknown && !p.opening.seen:
		return
	}
	o, v := &p.opening, p.Voice
	if kind == report.RoleChanged && is.Role == stp.RoleRoot && o.seen && o.done && o.latest < o.forwardedAt && o.latest >= o.relieved.Add(-p.Member.beat()) {
		// The port took its role well before the frames showed it.
		took := inferred(is.Role, is.why)
		n.record(&Change{Kind: kind, Time: o.latest, Place: p, Was: was, Is: took, Evidence: took.Evidence, Frames: p.frames()})
		kind, was = report.StateChanged, took
	} else if kind == report.RoleChanged && resolved && was.Role != stp.RoleUnknown && is.Evidence == report.Inferred && is.Role != stp.RoleDisabled {
		// Date a role that shows only long afterwards from the last thing that can have caused it.
		if m := p.Member; n.Now.Sub(max(p.doubtedAt, m.inputAt, m.saidAt)) > m.beat() {
			if active(is.Role) {
				is.State = stp.StateUnknown
			}
			n.record(&Change{Kind: kind, Time: max(p.doubtedAt, m.inputAt, m.saidAt), Place: p, Was: was, Is: is, Evidence: is.Evidence, Frames: p.frames()})
			return
		}
	}
	change := &Change{Kind: kind, Place: p, Was: was, Is: is, Evidence: is.Evidence, Frames: p.frames()}
	switch timed := is.Evidence == report.Inferred && kind == report.StateChanged; {
	case timed && is.State == stp.StateLearning:
		change.Time = o.latest.Add(o.longest)
	case timed && is.State == stp.StateForwarding && o.forwardedAt >= o.latest:
		change.Time, change.Frames[2] = min(o.forwardedAt, n.Now), n.cause
	case is.State == stp.StateForwarding && v != nil && v.proposal != 0 && is.Role == stp.RoleDesignated:
		// A port that forwards at once has not waited: it is an edge port, or kept an earlier agreement.
		if waited := n.Now.Sub(v.proposedAt); waited >= tick {
			change.Duration, change.Frames[1] = waited, v.proposal
		}
		v.proposal = 0
	}
	if is.Evidence == report.Observed && was.Role != stp.RoleUnknown {
		n.stir(p.Member.Tree, n.Now)
	}
	n.record(change)
}
