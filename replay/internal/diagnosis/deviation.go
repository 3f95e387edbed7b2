package diagnosis

import (
	"fmt"
	"slices"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// rule is something that the reference bridge never does.
type rule uint64

const (
	worseRoot rule = iota
	rootWithCost
	wrappedCost
	timersNotPassedOn
	ageNotRaised
	relayedBPDU
	noSync
	slowHellos
	tooManyBPDUs
	twoProtocols
	costNotRaised
	hopsNotLowered
	noticeNotPassedOn
	flagNotPassedOn
	shortChange
	ownMaxAge
)

// deviate raises the finding for a port that breaks a rule. does follows the name of the port.
func (s *scene) deviate(v *trees.Voice, broken rule, severity report.Severity, since mark, does func() string, more ...journal.Ref) {
	bridge := v.Member.Bridge
	s.raise(journal.Key{Code: codeDeviation, A: bridge.Address.Uint64(), B: uint64(broken)}, severity, since, func() journal.Text {
		return journal.Text{
			Subjects: portSubjects(v),
			Message:  fmt.Sprintf("On %s%s, %s %s.", v.Segment.Link.Name, inTree(v.Segment.Tree), bridge, does()),
			Advice:   deviationAdvice,
		}
	}, more...)
}

const deviationAdvice = "The reference bridge would not. Read the frames with 'bridgescope explain', and confirm it on the bench with 'bridgescope conform'."

// deviations holds what a bridge sends against what it was seen to receive.
type deviations struct {
	*scene
	lapses table[lapses] // by member
	echoes table[tally]  // by bridge
}

type lapses struct{ timers, age, cost, hops spell }

// word takes a changed BPDU.
func (d *deviations) word(v *trees.Voice) {
	root, cost := v.Vector.RootAndCost(v.Segment.Tree.ID)
	switch own := v.Vector.Bridge; {
	case speaksForRegion(v):
	case own < root:
		d.deviate(v, worseRoot, report.Warning, d.now, func() string {
			return fmt.Sprintf("names the root %s, though its own identifier %s is better", root, own)
		})
	case own == root && cost != 0:
		d.deviate(v, rootWithCost, report.Warning, d.now, func() string { return fmt.Sprintf("claims to be root at a cost of %d, not 0", cost) })
	case own != root && cost < stp.MaxCost && v.Changed == d.now.at:
		d.checkWrap(v)
	}
}

// checkWrap looks for the claim, close to the greatest cost, that a small cost has come from.
func (d *deviations) checkWrap(v *trees.Voice) {
	root, cost := v.Vector.RootAndCost(v.Segment.Tree.ID)
	var source *trees.Voice
	for _, place := range v.Member.Places {
		held := place.Holds()
		if held == nil || rootOf(held) != root {
			continue
		}
		_, offered := held.Vector.RootAndCost(v.Segment.Tree.ID)
		if added := cost - offered; offered <= cost || added > stp.MaxCost {
			return
		}
		source = held
	}
	if source == nil {
		return
	}
	d.deviate(v, wrappedCost, report.Error, mark{source.Heard, source.Frame}, func() string {
		_, offered := source.Vector.RootAndCost(v.Segment.Tree.ID)
		return fmt.Sprintf("sends the root path cost %d after hearing %d on %s: its sum has wrapped, so the worst path looks like the best",
			cost, offered, source.Segment.Link.Name)
	})
}

// review compares a steady BPDU with the one on the bridge's root port.
func (d *deviations) review(v *trees.Voice) {
	var held *trees.Voice
	if root := v.Member.RootPort; root != nil && !isInstance(v.Segment.Tree) && d.isCurrent(v) && d.isCurrent(root.Holds()) && isSurelyRootPort(root) {
		held = root.Holds()
	}
	l := d.lapses.at(v.Member.Index)
	if held == nil || rootOf(held) != rootOf(v) {
		*l = lapses{}
		return
	}
	sent, received := rounded(v.Times.Timers), rounded(held.Times.Timers)
	// A bridge may bring timers that are out of range back into it.
	differ := (sent.MaxAge != received.MaxAge || sent.ForwardDelay != received.ForwardDelay) && received.CheckRanges() == nil
	if l.timers.lasts(differ, d.now, 2*reviewEvery) {
		d.deviate(v, timersNotPassedOn, d.warningAcrossLinks(), l.timers.since, func() string {
			return fmt.Sprintf("sends max age %g s and forward delay %g s, though its root port on %s hears %g s and %g s",
				sent.MaxAge.Seconds(), sent.ForwardDelay.Seconds(), held.Segment.Link.Name, received.MaxAge.Seconds(), received.ForwardDelay.Seconds())
		}, held.Frame)
	}
	// Within an MST region hops are counted instead. A classic age varies with how long a BPDU was held.
	stuck := held.Sender.Kind != stp.KindMST && v.Times.MessageAge <= held.Times.MessageAge && held.Times.MessageAge%time.Second == 0 && v.Heard >= held.Heard &&
		!mayHaveYoungerSource(v)
	if l.age.lasts(stuck, d.now, 3*reviewEvery) {
		d.deviate(v, ageNotRaised, d.warningAcrossLinks(), l.age.since, func() string {
			return fmt.Sprintf("sends the message age %g s, though its root port on %s hears %g s, so old information would never expire",
				v.Times.MessageAge.Seconds(), held.Segment.Link.Name, held.Times.MessageAge.Seconds())
		}, held.Frame)
	}
	d.reviewDistance(v, held, l)
}

// reviewDistance looks for a bridge that puts itself no further from the root than the one that it follows.
func (d *deviations) reviewDistance(v, held *trees.Voice, l *lapses) {
	region := v.Member.Bridge.Region
	internal := held.Sender.Kind == stp.KindMST && region != nil && *region == held.Sender.Last.Region
	sent, received := v.Vector.ExternalCost, held.Vector.ExternalCost
	if internal {
		sent, received = v.Vector.InternalCost, held.Vector.InternalCost
	}
	// Classic BPDUs show nothing of the inside of a region, and a cost that cannot grow stays as it is.
	shown := v.Member.RootPort.Evidence == report.Observed && (!internal || v.Sender.Kind == stp.KindMST) && received <= stp.MaxCost
	if l.cost.lasts(shown && sent <= received, d.now, 2*reviewEvery) {
		d.deviate(v, costNotRaised, d.warningAcrossLinks(), l.cost.since, func() string {
			return fmt.Sprintf("sends the root path cost %d, though its root port on %s hears %d and must add its own", sent, held.Segment.Link.Name, received)
		}, held.Frame)
	}
	if l.hops.lasts(shown && internal && v.Times.RemainingHops > held.Times.NextHop(true).RemainingHops, d.now, 2*reviewEvery) {
		d.deviate(v, hopsNotLowered, d.warningAcrossLinks(), l.hops.since, func() string {
			return fmt.Sprintf("sends %d remaining hops, though its root port on %s hears %d, so old information would never expire in the region",
				v.Times.RemainingHops, held.Segment.Link.Name, held.Times.RemainingHops)
		}, held.Frame)
	}
}

// isSurelyRootPort reports whether a root port is so beyond what an outdated cost in the topology could change.
func isSurelyRootPort(root *trees.Place) bool {
	hasAnother := func(p *trees.Place) bool { return p != root && (p.Holds() != nil || !p.Port.Link.Captured) }
	return root.IsProved() || !slices.ContainsFunc(root.Member.Places, hasAnother)
}

// mayHaveYoungerSource reports whether a voice's age is more likely to show that its bridge's root port was inferred in error.
func mayHaveYoungerSource(v *trees.Voice) bool {
	return v.Member.RootPort.Evidence != report.Observed && slices.ContainsFunc(v.Member.Places, func(p *trees.Place) bool {
		held := p.Holds()
		return held != nil && rootOf(held) == rootOf(v) && held.Times.MessageAge < v.Times.MessageAge
	})
}

// fromAfar takes a BPDU of a port that is on another link. No bridge that runs a tree may relay an IEEE BPDU.
func (d *deviations) fromAfar(heard *trees.Heard) {
	if heard.Frame.BPDU.PVST {
		return
	}
	sender := heard.Sender
	for _, port := range sender.Bridge.Ports {
		if port.Source != sender.Source || port.Link == heard.Link {
			continue
		}
		if relay := bridgeBetween(port.Link, heard.Link, sender.Bridge); relay != nil {
			d.raiseRelayed(heard, port, relay)
		}
		return
	}
}

// bridgeBetween returns a bridge that runs a tree and has been heard with a port on each of two links, or nil.
func bridgeBetween(one, other *trees.Link, except *trees.Bridge) (between *trees.Bridge) {
	for _, a := range one.Ports {
		for _, b := range other.Ports {
			switch bridge := a.Bridge; {
			case bridge != b.Bridge || bridge == except || a.Number == b.Number:
			case bridge.Protocol == stp.ProtocolNone:
				return nil
			case bridge.FirstHeard != journal.Never:
				between = bridge
			}
		}
	}
	return between
}

func (d *deviations) raiseRelayed(heard *trees.Heard, from *trees.Port, relay *trees.Bridge) {
	run := d.echoes.at(relay.Index)
	if !run.add(d.now, 2*leastRounds, time.Minute) {
		return
	}
	var original journal.Ref
	if place := from.In(heard.Tree); place != nil && place.Voice != nil {
		original = place.Voice.Frame
	}
	d.raise(journal.Key{Code: codeDeviation, A: relay.Address.Uint64(), B: uint64(relayedBPDU)}, report.Warning, run.first, func() journal.Text {
		return journal.Text{
			Subjects: []string{relay.Address.String(), string(from.Link.Name), string(heard.Link.Name)},
			Message: fmt.Sprintf("The BPDUs that %s sends on %s show on %s too. %s joins the two links and must not relay them, so it does, or something else joins them as well.",
				from.Bridge, from.Link.Name, heard.Link.Name, relay),
			Advice: deviationAdvice,
		}
	}, original)
}
