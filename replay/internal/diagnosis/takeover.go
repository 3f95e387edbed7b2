package diagnosis

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// maxNamed bounds the addresses remembered. Past it nothing is a newcomer any more.
const maxNamed = 16_384

// longestChallenge is how long a newcomer may take to be followed. A classic bridge reads
// nothing from a rapid one until that has fallen back, which takes the migration time and some hellos.
const longestChallenge = stp.MigrateTime + 4*stp.DefaultHello

// takeovers finds a bridge, not heard of before, that displaces a settled root.
type takeovers struct {
	*scene
	settledAfter time.Duration
	named        map[decode.MAC]bool
	open         map[decode.MAC]*challenge
	reigns       table[reign] // by member
	moods        table[mood]  // by tree
}

// reign is the root that a member names.
type reign struct {
	root  decode.BridgeID
	since mark
	// first says that the member has named it since it was first heard.
	first bool
}

// mood tells a tree that was running when the capture began from one that is booting.
type mood struct {
	// stirred is the last sign of a boot, and before the last that came a hold time or more before that.
	stirred, before mark
	// flagged is a root's TC flag in its first BPDU, which comes of a boot or of any other change.
	flagged mark
	// running says that a first BPDU has shown a bridge to be in the tree already.
	running bool
}

func (m *mood) stir(now mark) {
	if m.stirred.age(now) >= stp.HoldTime {
		m.before = m.stirred
	}
	m.stirred = now
}

// calmFor returns how long the tree had been calm as a newcomer came. The stir of its link coming up is its own.
func (m *mood) calmFor(first mark) time.Duration {
	last := m.stirred
	if last.age(first) < stp.HoldTime {
		last = m.before
	}
	if m.running {
		return last.age(first)
	}
	return min(last.age(first), m.flagged.age(first))
}

// challenge is a root that has just been named for the first time.
type challenge struct {
	root  decode.BridgeID
	first mark
	tree  *trees.Tree
	link  *trees.Link
	// calm says that the tree has been running, unchanged, since the capture began.
	// running says that a bridge has shown that, and not only a link in use, which is also so in a slow boot.
	calm, running bool
	// heard says that the newcomer's own BPDUs are captured, and live has those of its links that were in use before.
	heard bool
	live  []*trees.Link
	// perVLAN says that a PVST+ BPDU was the first to name it.
	perVLAN bool
	// follower is a bridge that has left a settled root for it.
	follower  *trees.Member
	displaced reign
	adoption  journal.Ref
	waited    time.Duration
}

func newTakeovers(s *scene) takeovers {
	return takeovers{
		scene: s, settledAfter: s.journal.Thresholds.Period(settledTime),
		named: map[decode.MAC]bool{}, open: map[decode.MAC]*challenge{},
	}
}

func (t *takeovers) name(address decode.MAC) {
	if len(t.named) < maxNamed {
		t.named[address] = true
	}
}

// sender takes the bridge of a BPDU, after all its trees.
func (t *takeovers) sender(bridge *trees.Bridge) { t.name(bridge.Address) }

// excuse takes a bridge with a new priority. However lately it was first heard, it is no newcomer under that.
func (t *takeovers) excuse(bridge *trees.Bridge) { delete(t.open, bridge.Address) }

func (t *takeovers) notice(heard *trees.Heard) {
	if heard.Place != nil {
		t.name(heard.Place.Port.Bridge.Address)
	}
}

func (t *takeovers) word(v *trees.Voice) {
	root, held := rootOf(v), t.reigns.at(v.Member.Index)
	first, late := !held.since.isSet(), t.now.at.Sub(v.Segment.Link.From()) > 2*beatOf(v)
	switch {
	case root == held.root || t.named[root.Address()] || len(t.named) >= maxNamed:
	case first && !late && !namesItself(v):
		// It was followed already as the capture began.
		t.name(root.Address())
	default:
		t.challenge(v)
	}
	if len(t.open) > 0 {
		if c := t.open[root.Address()]; c != nil {
			t.pursue(c, v, *held)
		}
	}
	if root == held.root && held.since.isSet() {
		return
	}
	mood := t.moods.at(v.Segment.Tree.Index)
	*held = reign{root, t.now, first}
	rapid := v.Sender.Kind != stp.KindConfig
	opening := rapid && !v.Flags.Has(decode.FlagForwarding) && v.Role == stp.RoleDesignated
	switch {
	case first && late && !namesItself(v):
		// A bridge that had no designated port speaks when one comes up, as for the newcomer itself.
	case !first, late, opening:
		mood.stir(t.now)
	case v.Flags.Has(decode.FlagTopologyChange) && namesItself(v):
		mood.flagged = t.now
	case rapid || !namesItself(v):
		mood.running = true
	}
}

func (t *takeovers) wasInUse(v *trees.Voice) bool {
	since := v.Segment.AliveSince()
	return since != journal.Never && t.now.at.Sub(since) > helloOf(v)
}

func (t *takeovers) challenge(v *trees.Voice) {
	root, tree := rootOf(v), v.Segment.Tree
	t.name(root.Address())
	c := &challenge{root: root, first: t.now, tree: tree, link: v.Segment.Link, perVLAN: v.Sender.Last.PVST}
	t.judgeCalm(c, v)
	t.open[root.Address()] = c
	t.later(func() { t.judge(c) })
}

// judgeCalm takes the first word of a tree that names the newcomer.
func (t *takeovers) judgeCalm(c *challenge, v *trees.Voice) {
	mood := t.moods.at(v.Segment.Tree.Index)
	// The trees of a VLAN meet when the IEEE bridges between them open, as in a boot that only files yet to begin would show.
	mayBeMeeting := t.network.HasTunnels() && t.network.IsWidening(c.first.at.Add(-2*beatOf(v)))
	if !mayBeMeeting && mood.calmFor(c.first) >= t.settledAfter && (mood.running || t.wasInUse(v)) {
		c.calm, c.running = true, c.running || mood.running
	}
}

// pursue takes a word that names the newcomer, from a bridge that held another root or none.
func (t *takeovers) pursue(c *challenge, v *trees.Voice, held reign) {
	if v.Segment.Tree != c.tree && c.heard {
		// On an access port of PVST+, the newcomer's CIST is the tree of a VLAN.
		t.judgeCalm(c, v)
	}
	switch link := v.Segment.Link; {
	case namesItself(v):
		if !c.heard {
			c.heard, c.link = true, link
		}
		if t.wasInUse(v) && len(c.live) < 2 && !slices.Contains(c.live, link) {
			c.live = append(c.live, link)
		}
	case c.follower == nil && t.isDisplaced(c, rootOf(v), held):
		c.root, c.tree, c.follower, c.displaced, c.adoption = rootOf(v), v.Segment.Tree, v.Member, held, t.now.ref
	}
}

func (t *takeovers) isDisplaced(c *challenge, root decode.BridgeID, held reign) bool {
	stood := held.since.age(c.first)
	return held.since.isSet() && root < held.root && (stood >= t.settledAfter || held.first && c.calm && (c.running || c.heard) && stood >= patience)
}

// findSilentFollower looks on the newcomer's link for a bridge that has stopped claiming it.
func (t *takeovers) findSilentFollower(c *challenge) {
	segment := c.tree.On(c.link)
	if segment == nil {
		return
	}
	for _, place := range segment.Places {
		m, held := place.Member, *t.reigns.at(place.Member.Index)
		root, _ := m.Standing.Vector.RootAndCost(c.tree.ID)
		if m.Standing.RootKnown && root == c.root && m.Bridge.Address != root.Address() && t.isDisplaced(c, root, held) {
			c.follower, c.displaced = m, held
			return
		}
	}
}

func (t *takeovers) judge(c *challenge) {
	if c.waited += patience; c.follower == nil {
		t.findSilentFollower(c)
	}
	if c.follower == nil && c.heard && c.waited < longestChallenge {
		t.later(func() { t.judge(c) })
		return
	}
	address := c.root.Address()
	delete(t.open, address)
	var listed decode.BridgeID
	if bridge := t.network.Bridge(address); bridge != nil {
		listed = bridge.ListedID(c.tree.ID)
	}
	// A bridge that the topology gives another priority is a known one, reconfigured.
	if c.follower == nil || listed != 0 && listed != c.root {
		return
	}
	t.journal.Raise(ofAddress(codeTakeover, address), c.first.at, func() journal.Text { return t.describe(c, listed != 0) },
		c.first.ref, c.adoption, c.displaced.since.ref)
}

// mayHaveBeenCutOff reports whether the displaced root had stood no longer than IEEE bridges can keep PVST+ BPDUs from passing as they start.
func (t *takeovers) mayHaveBeenCutOff(c *challenge) bool {
	timers := c.follower.Times.WithDefaults()
	mayHaveTunnels := t.network.HasTunnels() || t.network.IsWidening(c.displaced.since.at)
	return c.perVLAN && mayHaveTunnels && c.displaced.since.age(c.first) <= timers.MaxAge+2*timers.ForwardDelay
}

func (t *takeovers) describe(c *challenge, listed bool) journal.Text {
	text := journal.Text{
		Severity: report.Error,
		Subjects: []string{c.root.Address().String(), string(c.link.Name)},
		Message: fmt.Sprintf("%s, not heard before, appeared on %s and displaced the root %s%s.",
			t.withID(c.root), c.link.Name, t.withID(c.displaced.root), inTree(c.tree)),
		Advice: "Find the device on that link. If it must not be root, put root guard or BPDU guard on the port that leads to it.",
	}
	switch {
	case t.mayHaveBeenCutOff(c):
		text.Severity = report.Info
		text.Message = fmt.Sprintf("%s, not named before, displaced the root %s%s. It may only have been cut off until the IEEE bridges between them came to forward.",
			t.withID(c.root), t.withID(c.displaced.root), inTree(c.tree))
		text.Advice = "If the network was not starting, check that it is meant to be root."
	case !c.heard:
		text.Severity = report.Warning
		text.Message = fmt.Sprintf("%s, not named before, displaced the root %s%s. Its own BPDUs are not captured; the news came first on %s.",
			t.withID(c.root), t.withID(c.displaced.root), inTree(c.tree), c.link.Name)
		text.Advice = "Follow root ports from there to the device. It is new, or a bridge out of sight that was given a better priority."
	case len(c.live) > 1:
		text.Severity = report.Info
		text.Message += fmt.Sprintf(" It is on %s too, which was also in use, so it is most likely a silent bridge that was given a better priority.", c.live[1].Name)
		text.Advice = "Check that the change of priority was meant."
	case listed:
		text.Severity = report.Warning
		text.Message += " The topology lists it with that priority."
	case len(c.live) == 1 && !t.network.HasTopology():
		text.Severity = report.Warning
		text.Message += " It is new there, or was silent there and has been given a better priority."
	}
	return text
}
