package diagnosis

import (
	"fmt"
	"time"

	"bridgescope/decode"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// rootFlaps finds a root that a bridge keeps losing and finding again.
type rootFlaps struct {
	*scene
	enough int
	window time.Duration
	swings table[swing] // by member
}

// swing is the best root that a member has named lately.
type swing struct {
	root    decode.BridgeID
	cost    uint64
	lost    mark
	instead decode.BridgeID
	returns tally
}

func newRootFlaps(s *scene) rootFlaps {
	return rootFlaps{scene: s, enough: s.journal.Thresholds.Count(flapReturns), window: s.journal.Thresholds.Period(flapWindow)}
}

// wholeCost adds the costs outside and inside a region.
func wholeCost(v *trees.Voice) uint64 {
	return uint64(v.Vector.ExternalCost) + uint64(v.Vector.InternalCost)
}

func (f *rootFlaps) word(v *trees.Voice) {
	root, s := rootOf(v), f.swings.at(v.Member.Index)
	switch {
	case s.root == 0 && !s.returns.last.isSet() || root < s.root || s.lost.isSet() && s.lost.age(f.now) > f.window:
		*s = swing{root: root, cost: wholeCost(v)}
	case root != s.root:
		if s.instead = root; !s.lost.isSet() {
			s.lost = f.now
		}
	case !s.lost.isSet():
		s.cost = wholeCost(v)
	default:
		// A dead root that circulates comes back too, each time at a higher cost.
		returned := wholeCost(v) <= s.cost && s.returns.last.age(f.now) >= time.Second
		if returned && s.returns.add(f.now, f.enough, f.window) {
			f.raiseFlap(v, s)
		}
		s.lost, s.cost = mark{}, wholeCost(v)
	}
}

func (f *rootFlaps) raiseFlap(v *trees.Voice, s *swing) {
	key, bridge := ofAddress(codeRootFlap, s.root.Address()), v.Member.Bridge
	f.raise(key, report.Warning, s.returns.first, func() journal.Text {
		instead := "took " + f.withID(s.instead)
		if s.instead.Address() == bridge.Address {
			instead = "claimed to be root itself"
		}
		return journal.Text{
			Subjects: []string{s.root.Address().String()},
			Message: fmt.Sprintf("%s lost the root %s%s, %s, and found it again, %d times in %s.",
				bridge, f.withID(s.root), inTree(v.Segment.Tree), instead, s.returns.count, f.spanSince(s.returns.first)),
			Advice: "If every bridge is affected, check whether that root keeps restarting or changing its priority. If only some are, check the link that joins them to it.",
		}
	}, s.lost.ref)
	f.journal.Raised(key).AddSubject(bridge.Address.String())
}
