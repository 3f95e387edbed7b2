package state

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/epoch"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/infer"
	"bridgescope/replay/internal/journal"
)

// Solution is what has just been worked out for a bridge. It is good during the call that it is given to.
type Solution struct {
	Bridge  *identity.TreeBridge
	View    *epoch.View
	Domains *infer.Domains
	// Ports are in the order of the bridge's, as are those of the view and the domains.
	Ports []PortSolution
}

// PortSolution is one port of a Solution. Its Status is the new one.
type PortSolution struct {
	*identity.TreePort
	Was  identity.PortStatus
	Past *infer.Past
	// Silence is that of the port's link, which for a port that follows the CIST is as seen there.
	Silence epoch.Silence
}

func (t *Tracker) solve(record *bridgeRecord) {
	b := record.bridge
	if cist := b.CIST(); cist != nil && t.record(cist).isQueued {
		t.solve(t.record(cist))
	}
	view := t.cutter.View(b, t.Now)
	record.isQueued = false
	in := t.prepare(b, view)
	if t.OnInput != nil {
		t.OnInput(b, in)
	}
	domains, refuted := t.solver.Solve(in, view.Granted)
	if refuted != 0 && view.IsConfirmed {
		t.refute(b, view, refuted)
	}
	t.publish(record, view, domains)
	if view.RestsOnCalm {
		t.restOnCalm(record)
	}
	t.agenda.expire(record, max(min(view.Until, domains.Until), t.Now+1))
}

func (t *Tracker) prepare(b *identity.TreeBridge, view *epoch.View) *infer.Input {
	in := &t.input
	in.View, in.Past, in.CISTPort, in.CIST, in.CISTSince = view, in.Past[:0], in.CISTPort[:0], nil, 0
	cist, offered := b.CIST(), 0
	if cist != nil {
		in.CIST, in.CISTSince = &t.record(cist).root, t.record(cist).since
	}
	for i, p := range b.Ports {
		past := &t.portRecord(p).past
		if past.Begin(view); t.defaultsAreWrong {
			_, isChosen := p.ListedCost(b.Tree.IsInstance())
			past.IsCostUnlisted = past.IsCostUnlisted || !isChosen
		}
		if in.Past = append(in.Past, past); cist != nil {
			var domain *infer.PortDomain
			if common := p.Port.In(cist.Tree); common != nil {
				domain = t.portRecord(common).cist
			}
			in.CISTPort = append(in.CISTPort, domain)
		}
		offered += len(view.Ports[i].Received)
		t.agenda.spent += 1 + len(p.Link.Runs)*len(p.Link.Runs)
	}
	t.agenda.spent += 4 + offered*offered/4 + len(b.Tree.Bridges)/32
	return in
}

// publish sets the Status of a bridge and its ports, and hands the solution on.
func (t *Tracker) publish(record *bridgeRecord, view *epoch.View, domains *infer.Domains) {
	b, s := record.bridge, &t.solution
	s.Bridge, s.View, s.Domains, s.Ports = b, view, domains, slices.Grow(s.Ports[:0], len(b.Ports))[:len(b.Ports)]
	hasChanged := publishRoot(b, view, &domains.Root)
	for i, p := range b.Ports {
		d, port := &domains.Ports[i], t.portRecord(p)
		t.checkCost(p, view, view.Ports[i].Received, d)
		port.past.Take(view, d)
		solved := &s.Ports[i]
		solved.TreePort, solved.Was, solved.Past = p, p.Status, &port.past
		solved.Silence = t.silenceOf(p, &view.Ports[i])
		hasChanged = t.publishPort(p, &view.Ports[i], d) || hasChanged
		if p.Status.Role == stp.RoleRoot {
			b.Status.RootPort = p
		}
		if b.Tree.ID == stp.CIST && (b.Bridge.Protocol == stp.ProtocolMSTP || b.Bridge.RunsTreePerVLAN()) {
			hasChanged = port.keepCIST(d, view.Ports[i].Silence) || hasChanged
		}
	}
	since := view.Since
	if view.IsSyncing {
		since = view.Now
	}
	if hasChanged = hasChanged || since > record.since; hasChanged {
		t.touchDependents(b)
	}
	record.root = domains.Root
	record.since = max(since, record.since)
	t.remember(record)
	t.OnSolved(s)
}

// publishRoot sets the Status of a bridge, but for its root port.
func publishRoot(b *identity.TreeBridge, view *epoch.View, root *infer.RootDomain) (hasChanged bool) {
	is := &b.Status
	hasChanged = is.ID != view.Bridge || is.Root != root.Vector || is.HasCost != root.HasCost || is.Why.Observed != root.Why.Observed
	is.ID, is.ReceivedAt, is.RootPort = view.Bridge, view.ReceivedAt, nil
	is.HasRoot, is.HasCost, is.IsExternal = root.HasRoot, root.HasCost, root.IsExternal
	is.Root = root.Vector
	is.Why = root.Why
	if is.Timers = view.Timers; b.Last != nil && root.Why.Observed {
		is.Timers = b.Last.Times.Timers
	}
	return hasChanged
}

// silenceOf returns the silence on a port's link. The CIST says whether that is down, also for the trees that depend on it.
func (t *Tracker) silenceOf(p *identity.TreePort, view *epoch.Port) epoch.Silence {
	if cist := p.CIST(); cist != nil {
		silence := t.portRecord(cist).silence
		// A port may be designated in an MSTI alone, and then its own hellos date the silence.
		own := p.Stream
		isOwn := silence.Missed != 0 && own != nil && own.Run.IsDesignated() && own.Run.TimedOut && own.At >= silence.Last.At.Add(-own.Run.Hello())
		if isOwn && !silence.IsOwn && silence.IsDown {
			return epoch.Silence{Last: own.Stamp, Missed: own.At.Add(own.Run.Hello()), IsOwn: true, IsDown: true}
		}
		silence.IsOwn = silence.IsOwn && isOwn
		return silence
	}
	return view.Silence
}

func (r *portRecord) keepCIST(d *infer.PortDomain, silence epoch.Silence) (hasChanged bool) {
	if r.cist == nil {
		r.cist = new(infer.PortDomain)
	}
	was := *r.cist
	hasChanged = r.silence != silence || was.Roles != d.Roles || was.States != d.States || was.IsBoundary != d.IsBoundary || was.MayBeBoundary != d.MayBeBoundary
	*r.cist, r.silence = *d, silence
	return hasChanged
}

func (t *Tracker) touchDependents(b *identity.TreeBridge) {
	switch bridge := b.Bridge; {
	case b.Tree.ID != stp.CIST:
	case bridge.Protocol == stp.ProtocolMSTP:
		for _, other := range bridge.Trees {
			if other != b {
				t.touch(other)
			}
		}
	case bridge.In(stp.VLANTree(1)) != nil:
		t.touch(bridge.In(stp.VLANTree(1)))
	}
}

func (t *Tracker) publishPort(p *identity.TreePort, view *epoch.Port, d *infer.PortDomain) (hasChanged bool) {
	was := p.Status
	is := identity.PortStatus{
		Role: d.Roles.Only(), State: stateOf(d, p.Port.Bridge.Protocol), RoleSince: was.RoleSince, RoleWhy: d.RoleWhy, StateWhy: d.StateWhy,
		IsProved: d.IsProved, IgnoresSuperior: view.Sent.IgnoresSuperior, MayBeClosed: !d.Roles.Within(infer.Active),
	}
	isInternal := p.Bridge.Tree.IsInstance()
	if len(view.Received) == 1 {
		is.Received, isInternal = t.network.StreamAt(view.Received[0].Stream), view.Received[0].Internal
	}
	if is.Cost = d.Costs.Of(isInternal).Only(); is.Cost == 0 && len(view.Received) == 0 {
		is.Cost = d.Costs.Of(!isInternal).Only()
	}
	if cist := p.CIST(); cist != nil {
		domain := t.portRecord(cist).cist
		if is.FollowsCIST = !p.Bridge.Tree.IsInstance() || domain != nil && domain.IsBoundary; !p.Bridge.Tree.IsInstance() {
			is.Cost = cist.Status.Cost
		}
	}
	if is.Role == stp.RoleUnknown {
		is.RoleWhy = whyUnknown(view, d, p.Port.Link)
	}
	if is.Role != was.Role {
		is.RoleSince = t.Now
	}
	p.Status = is
	if hasChanged = is.Role != was.Role || is.State != was.State || is.MayBeClosed != was.MayBeClosed || is.IgnoresSuperior != was.IgnoresSuperior; hasChanged {
		t.network.Version++
	}
	return hasChanged
}

// stateOf names a port's one state as its protocol does.
func stateOf(d *infer.PortDomain, protocol stp.Protocol) stp.State {
	switch {
	case d.States != infer.Discarding || protocol.Rapid():
		return d.States.Only()
	case d.Roles.Within(infer.Blocked):
		return stp.StateBlocking
	}
	return stp.StateListening
}

// The reasons for which a role is not known.
var (
	notCaptured = &assume.Basis{Reason: "its link is not captured at this time"}
	linkInDoubt = &assume.Basis{Reason: "hellos are missing on its link, which may be down"}
	rootOrNot   = &assume.Basis{Reason: "it is the root port or an alternate port, and the frames fit both"}
	notSettled  = &assume.Basis{Reason: "the frames do not yet show what its bridge has made of the last change"}
	linksMerged = &assume.Basis{Reason: "the capture holds several links, and does not show which BPDUs the port receives"}
	notHeard    = &assume.Basis{Reason: "it sends no BPDUs, and receives none that its bridge would read"}
)

func whyUnknown(view *epoch.Port, d *infer.PortDomain, link *identity.Link) assume.Support {
	why := assume.Support{Rule: notSettled, Assumes: d.RoleWhy.Assumes, Frames: [2]journal.Ref{view.Sent.Frame.Ref}}
	switch {
	case !view.IsCaptured:
		why.Rule = notCaptured
	case link.Merge != nil:
		why.Rule = linksMerged
	case view.Silence.Missed != 0:
		why.Rule, why.Frames[0] = linkInDoubt, view.Silence.Last.Ref
	case d.Roles == infer.Root|infer.Alternate:
		why.Rule, why.Frames = rootOrNot, d.RoleWhy.Frames
	case len(view.Received) == 0 && !view.Sent.IsPresent:
		why.Rule = notHeard
	}
	return why
}
