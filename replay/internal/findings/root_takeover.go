package findings

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/timeline"
	"bridgescope/replay/report"
)

var rootSettledTime = journal.NewPeriod("root-settled-time", 30*time.Second, "how long a root must have stood after a change for its loss to be a takeover")

func init() {
	register(journal.Detector{
		Code: report.CodeRootTakeover, Name: "a takeover of the root", Severity: report.Error,
		Thresholds: []journal.Threshold{rootSettledTime.Threshold},
	}, func(w *Watch) hooks {
		d := &takeovers{Watch: w, settled: w.journal.Thresholds.Period(rootSettledTime), known: map[decode.MAC]bool{}, pending: map[decode.MAC]*newRoot{}}
		return hooks{newBPDU: d.hear, event: d.event}
	})
}

const (
	// maxKnown bounds the addresses remembered. Past it no root is new any more.
	maxKnown = 16_384
	// adoptionTime is how long bridges may take to adopt a new root. A classic bridge reads nothing
	// from a rapid one until that has fallen back, which takes the migration time and some hellos.
	adoptionTime = stp.MigrateTime + 4*stp.DefaultHello
)

// takeovers finds a bridge, not heard of before, that displaces a settled root.
type takeovers struct {
	*Watch
	settled time.Duration
	// known has every bridge that a BPDU has named or come from, and pending the new roots that have yet to be judged.
	known   map[decode.MAC]bool
	pending map[decode.MAC]*newRoot
	roots   journal.Table[heldRoot]  // by TreeBridge
	boots   journal.Table[bootSigns] // by Tree
}

// heldRoot is the root that a bridge names.
type heldRoot struct {
	id    decode.BridgeID
	since journal.Stamp
	// isFirst says that the bridge has named it since it was first heard.
	isFirst bool
}

// newRoot is a root that has just been named for the first time, in the BPDU first.
type newRoot struct {
	id    decode.BridgeID
	first journal.Stamp
	tree  *identity.Tree
	link  *identity.Link
	// isPVST says that its own first BPDU, or else the first to name it, is one of PVST+.
	isPVST bool
	// wasStable says that the tree showed no sign of a boot before. wasRunning says that a bridge
	// showed that it was in the tree already, and not only a link in use, as it also is in a slow boot.
	wasStable, wasRunning bool
	// wasNeighbour says that its port was forwarding when it first sent, and had announced itself by CDP or LLDP before.
	wasNeighbour bool
	// isHeard says that its own BPDUs are captured, and usedLinks has up to two of their links that carried BPDUs before.
	isHeard   bool
	usedLinks []*identity.Link
	// adopter is a bridge that has left the settled root displaced for it, in the BPDU adoption if there is one.
	adopter   *identity.TreeBridge
	displaced heldRoot
	adoption  journal.Ref
	waited    time.Duration
	// mayBeMove says that moving the capturing PC to another switch would have shown the same.
	mayBeMove bool
	// mayBeBoot says that the displaced root claimed to be root from the start, as a classic bridge that has just booted does too.
	mayBeBoot bool
}

func (d *takeovers) remember(address decode.MAC) {
	if len(d.known) < maxKnown {
		d.known[address] = true
	}
}

// event excuses a bridge with a new priority. However lately it was first heard, it is not new under that.
func (d *takeovers) event(e *timeline.Event) {
	if e.Kind == report.PriorityChanged {
		delete(d.pending, e.Bridge.Bridge.Address)
	}
}

func (d *takeovers) hear(bpdu *identity.BPDU) {
	for _, s := range bpdu.Streams {
		if s.Bridge != nil {
			d.hearRoot(s)
		}
	}
	if s := firstStream(bpdu); s != nil && bpdu.Previous == nil {
		d.remember(bridgeOf(s).Address)
	} else if s == nil && bpdu.Port != nil {
		d.remember(bpdu.Port.Port.Bridge.Address)
	}
}

func (d *takeovers) hearRoot(s *identity.Stream) {
	root, held := rootOf(s), d.roots.At(s.Bridge.Index)
	isFirst, isLate := !held.since.IsSet(), d.now.At.Sub(linkOf(s).From) > 2*helloLimit(s)
	if root != held.id && !d.known[root.Address()] && len(d.known) < maxKnown {
		d.remember(root.Address())
		// A root that another bridge names as the capture begins has been adopted already.
		if !isFirst || isLate || claimsRoot(s) {
			d.begin(s)
		}
	}
	if r := d.pending[root.Address()]; r != nil {
		d.follow(r, s, *held)
	}
	if isFirst || root != held.id {
		*held = heldRoot{root, d.now, isFirst}
		d.boots.At(s.Tree.Index).note(s, isFirst, isLate)
	}
}

func (d *takeovers) begin(s *identity.Stream) {
	r := &newRoot{id: rootOf(s), first: d.now, tree: s.Tree, link: linkOf(s), isPVST: s.Sender.PVST}
	d.noteStability(r, s)
	d.pending[r.id.Address()] = r
	d.later(func() { d.judge(r) })
}

// carriedBPDUs reports whether a stream's link had a designated port over a hello time ago, and ever since.
func (d *takeovers) carriedBPDUs(s *identity.Stream) bool {
	since := s.Link.AliveSince
	return since != journal.Never && d.now.At.Sub(since) > helloTime(s)
}

// noteStability takes the first BPDU of a tree that names a new root.
func (d *takeovers) noteStability(r *newRoot, s *identity.Stream) {
	boot := d.boots.At(s.Tree.Index)
	// The trees of a VLAN meet when the IEEE bridges between them come to forward, in a boot that only files yet to begin may show.
	mayBeMeeting := d.network.FloodsPVST() && d.network.IsWidening(r.first.At.Add(-2*helloLimit(s)))
	if !mayBeMeeting && boot.stableFor(r.first) >= d.settled && (boot.wasRunning || d.carriedBPDUs(s)) {
		r.wasStable, r.wasRunning = true, r.wasRunning || boot.wasRunning
	}
}

// follow takes a BPDU that names a new root, from a bridge that held another root or none.
func (d *takeovers) follow(r *newRoot, s *identity.Stream, held heldRoot) {
	if s.Tree != r.tree && r.isHeard {
		// On an access port of a PVST+ bridge, the new root's CIST is the tree of a VLAN.
		d.noteStability(r, s)
	}
	switch link := linkOf(s); {
	case claimsRoot(s):
		if !r.isHeard {
			r.isHeard, r.link, r.isPVST = true, link, s.Sender.PVST
			r.wasNeighbour = s.Flags.Has(decode.FlagForwarding) && d.network.HadAnnounced(s, d.now.At.Add(-helloTime(s)))
		}
		if (d.carriedBPDUs(s) || link.Merge != nil) && len(r.usedLinks) < 2 && !slices.Contains(r.usedLinks, link) {
			r.usedLinks = append(r.usedLinks, link)
		}
	case r.adopter == nil && d.displaces(r, rootOf(s), held):
		r.id, r.tree, r.adopter, r.displaced, r.adoption = rootOf(s), s.Tree, s.Bridge, held, d.now.Ref
		r.mayBeBoot = d.mayHaveBooted(r, held)
	}
}

// displaces reports whether a new root, by one of its identifiers, is superior to a root that had settled.
func (d *takeovers) displaces(r *newRoot, id decode.BridgeID, held heldRoot) bool {
	stood := held.since.Age(r.first)
	stoodFromStart := held.isFirst && r.wasStable && stood >= patience
	return held.since.IsSet() && id < held.id && (stood >= d.settled || stoodFromStart)
}

// mayHaveBooted reports whether nothing shows that a displaced root stood before the capture began.
func (d *takeovers) mayHaveBooted(r *newRoot, held heldRoot) bool {
	return held.since.Age(r.first) < d.settled && !r.wasRunning && !r.isHeard
}

// findSilentAdopter looks on the new root's link for a designated port that has become a root port, and so says nothing.
func (d *takeovers) findSilentAdopter(r *newRoot) {
	for _, port := range r.link.Ports {
		p := port.In(r.tree)
		if p == nil || hadStopped(p.Stream, r.first.At) {
			continue
		}
		// A rapid port that became the root port would have agreed.
		if above := p.Link.Designated; p.Stream != nil && !isClassic(p.Stream) && p.Stream.Role == stp.RoleDesignated && above != nil && stp.IsProposing(above.Flags) {
			continue
		}
		b, held := p.Bridge, *d.roots.At(p.Bridge.Index)
		if b.Status.HasRoot && r.tree.RootOf(b.Status.Root) == r.id && b.Bridge.Address != r.id.Address() && d.displaces(r, r.id, held) {
			r.adopter, r.displaced, r.mayBeBoot = b, held, d.mayHaveBooted(r, held)
			r.mayBeMove = !d.network.HasSeveralLinks() && p.Stream != nil && p.Stream.At <= r.first.At && p.Link.LastTCN.Time() < r.first.At
			return
		}
	}
}

func (d *takeovers) judge(r *newRoot) {
	if r.waited += patience; r.adopter == nil {
		d.findSilentAdopter(r)
	}
	if r.adopter == nil && r.isHeard && r.waited < adoptionTime {
		d.later(func() { d.judge(r) })
		return
	}
	address := r.id.Address()
	delete(d.pending, address)
	var listed decode.BridgeID
	if bridge := d.network.Bridge(address); bridge != nil {
		listed = bridge.ListedID(r.tree.ID)
	}
	// A bridge that the topology gives another priority is a known one, reconfigured.
	if r.adopter != nil && (listed == 0 || listed == r.id) {
		o := occurrence{key: perBridge(report.CodeRootTakeover, address), since: r.first, until: r.first, proof: proof(r.adoption, r.displaced.since.Ref)}
		d.raise(o, func() journal.Text { return d.describe(r, listed != 0) })
	}
}

// mayHaveBeenCutOff reports whether the displaced root had stood no longer than IEEE bridges can keep PVST+ BPDUs from passing as they boot.
func (d *takeovers) mayHaveBeenCutOff(r *newRoot) bool {
	mayCrossIEEEBridges := d.network.FloodsPVST() || d.network.IsWidening(r.displaced.since.At)
	return r.isPVST && mayCrossIEEEBridges && r.displaced.since.Age(r.first) <= convergenceTime(r.adopter.Status.Timers)
}

func (d *takeovers) describe(r *newRoot, isListed bool) journal.Text {
	newID, displaced := d.withID(r.id), d.withID(r.displaced.id)+inTree(r.tree)
	text := journal.Text{
		Subjects: []string{r.id.Address().String(), string(r.link.Name)},
		Message:  fmt.Sprintf("%s, not heard before, appeared on %s and displaced the root %s.", newID, r.link.Name, displaced),
		Advice:   "Find the device on that link. If it must not be root, put root guard or BPDU guard on the port that leads to it.",
	}
	switch {
	case d.mayHaveBeenCutOff(r):
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s, not named before, displaced the root %s. It may only have been cut off until the IEEE bridges between them came to forward.", newID, displaced)
		text.Advice = "If the network was not starting, check that it is meant to be root."
	case r.mayBeBoot:
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s, not named before, displaced the root %s, %s after that was first heard. It looks the same when switches start one after another.",
			newID, displaced, journal.Span(r.displaced.since.Age(r.first)))
		text.Advice = "If the network was running, follow root ports from there to the device, and check that it is meant to be root."
	case r.wasNeighbour && !d.network.HasTopology():
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s displaced the root %s. CDP or LLDP shows that it was on %s already, and its port was forwarding, so most likely it was given a better priority.", newID, displaced, r.link.Name)
		text.Advice = "Check that the change of priority was meant."
	case r.mayBeMove && r.isHeard && r.adopter.Bridge.Protocol.Rapid() && !d.timeline.IsChanging(r.tree):
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s, not heard before, replaced the root %s on %s, where %s fell silent and sent no agreement. The capturing PC may have been moved to another switch.",
			newID, displaced, r.link.Name, r.adopter.Bridge)
		text.Advice = "If it was not moved, find the device on that link, and check whether BPDU guard has shut the port."
	case r.mayBeMove && !r.isHeard && !d.timeline.IsChanging(r.tree):
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s, not named before, replaced the root %s on %s, with no topology change. The capturing PC may have been moved to another switch.", newID, displaced, r.link.Name)
		text.Advice = "If it was not moved, follow root ports from there to the device."
	case !r.isHeard:
		text.Severity = report.Warning
		text.Message = fmt.Sprintf("%s, not named before, displaced the root %s. Its own BPDUs are not captured; it was first named on %s.", newID, displaced, r.link.Name)
		text.Advice = "Follow root ports from there to the device. It is new, or a bridge out of sight that was given a better priority."
	case len(r.usedLinks) > 1:
		text.Severity = report.Info
		text.Message += fmt.Sprintf(" It is on %s too, which was also in use, so it is most likely a silent bridge that was given a better priority.", r.usedLinks[1].Name)
		text.Advice = "Check that the change of priority was meant."
	case isListed:
		text.Severity = report.Warning
		text.Message += " The topology lists it with that priority."
	case len(r.usedLinks) == 1 && !d.network.HasTopology():
		text.Severity = report.Warning
		text.Message += " It is new there, or was silent there and has been given a better priority."
	}
	if r.mayBeMove && text.Severity != report.Info {
		text.Advice += " If the capturing PC was moved to another switch just then, that is the cause."
	}
	return text
}
