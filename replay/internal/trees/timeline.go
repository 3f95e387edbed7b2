package trees

import (
	"cmp"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Change is an event of the timeline. It does not change once it is recorded, but may be withdrawn.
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
	// bound says that a Failover's outage may have been shorter, and that any other change may have come well before its Time.
	bound bool
	// otherUntil is when the port was last known to have another role.
	otherUntil journal.Time
	// number is the port's, if it is known, and hasTwin says that its bridge has another on the link.
	number  decode.PortNumber
	hasTwin bool
	probation
	// role is the change that this one stands or falls with, or nil.
	role      *Change
	withdrawn bool
}

// Withdrawn implements journal.Entry.
func (c *Change) Withdrawn() bool { return c.withdrawn || c.role != nil && c.role.withdrawn }

// record fills in what a change leaves out, and puts it on the timeline.
func (n *Network) record(c *Change) {
	if n.survey != nil {
		return
	}
	if c.Place != nil {
		c.Member, c.Link = c.Place.Member, cmp.Or(c.Link, c.Place.Port.Link)
		c.number, c.hasTwin = c.Place.Port.Number, c.Place.sharesLinkWithOwnBridge()
	}
	if c.Member != nil {
		c.Tree = c.Member.Tree
	}
	if c.Frames == [3]journal.Ref{} {
		c.Frames[0] = n.cause
	}
	c.network, c.Time, c.Evidence = n, cmp.Or(c.Time, n.Now), cmp.Or(c.Evidence, report.Observed)
	if n.journal.Keep(c); !c.withdrawn && !n.withhold(c) {
		n.journal.Announce(c)
	}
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
	was, m, joins := p.Verdict, p.Member, (p.use.idle || p.use.waited) && verdict.State == stp.StateForwarding
	if p.use.idle && p.rival && m.HasJustChanged(n.Now) && m.saidAt > m.FirstHeard && m.Tree.isInstance() && p.fits() {
		// It may be the root port for an instant, of which a master port gives no sign.
		n.flushForOpening(p)
	}
	p.Verdict = verdict
	n.reviewRole(p)
	if n.trackUse(p); was.Role == verdict.Role && was.State == verdict.State {
		return
	}
	n.Version++
	m.altered, m.debts.causeAt = true, n.Now
	n.flushForLeaving(p, was)
	if o := &p.opening; verdict.State == stp.StateForwarding && o.relieved != never && o.frame == 0 && (m.rapid() || o.seen) {
		o.frame = cmp.Or(n.cause, p.frames()[0])
		n.dateRelief(p)
		n.noteRelief(p)
		n.flushForOpening(p)
	} else if joins && !p.isSpared() {
		n.flushForOpening(p)
	}
	n.noteReopening(p, was)
	if was.State != stp.StateUnknown {
		p.stateKnownAt = n.Now
	}
	if verdict.Role == stp.RoleUnknown {
		p.doubtedAt = n.Now
	} else {
		n.tell(p, was.Role == stp.RoleUnknown)
	}
}
