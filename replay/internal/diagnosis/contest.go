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

// leastRounds is how often the worse claim must be repeated after the better one.
const leastRounds = 3

// contests finds links on which two ports go on claiming to be the designated port. A
// port that hears a better claim gives way at once, so one of them hears nothing.
//
// A capture that mixes several links shows two claims too. The proof that they are on
// one link is that the better port reacts to the worse: it replies, or it disputes.
type contests struct {
	*scene
	lasting  time.Duration
	contests table[contest] // by segment
	unheard  table[spell]   // by place
}

type contest struct {
	better, worse *trees.Voice
	betterKind    stp.Kind
	since, last   mark
	rounds        int
	replies       int
	disputed      journal.Ref
}

func newContests(s *scene) contests {
	return contests{scene: s, lasting: s.journal.Thresholds.Period(oneWayTime)}
}

func (c *contests) word(heard *trees.Heard, v *trees.Voice) {
	claim := v.Segment.Claim
	// A rapid port that has paused did hear the better claim, and claims again only as that ages out.
	if heard.Time.Sub(heard.PreviousTime) >= 3*helloOf(v) && v.Member.Bridge.Protocol.Rapid() {
		if open := c.contests.existing(v.Segment.Index); open != nil && open.worse == v {
			*open = contest{}
		}
	}
	if claim == v {
		if open := c.contests.existing(v.Segment.Index); open != nil && open.better == v {
			open.react(heard)
		}
		return
	}
	if v.Role != stp.RoleDesignated || !c.isCurrent(claim) || claim.Member == nil || !claim.Vector.Better(v.Vector) {
		return
	}
	open := c.contests.at(v.Segment.Index)
	stale := open.last.age(c.now) > 2*beatOf(v)
	switch {
	case open.worse != v && !stale:
	case stale || open.better != claim || open.betterKind != claim.Sender.Kind || max(v.Changed, claim.Changed) > open.since.at:
		*open = contest{better: claim, worse: v, betterKind: claim.Sender.Kind, since: c.now, last: c.now}
	case claim.Heard > open.last.at:
		open.last, open.rounds = c.now, open.rounds+1
		if open.rounds >= leastRounds && open.since.age(c.now) >= c.lasting {
			c.judge(open)
		}
	}
}

// react takes a word of the better port.
func (c *contest) react(heard *trees.Heard) {
	v := c.better
	// A mirror's second copy comes sooner than any reply.
	if interval := heard.Time.Sub(heard.PreviousTime); interval > stp.HoldTime/2 && interval < helloOf(v)*3/4 {
		c.replies++
	}
	if heard.Kind != stp.KindConfig && !v.Flags.Has(decode.FlagForwarding) && c.worse.Flags.Has(decode.FlagLearning) {
		c.disputed = heard.Ref
	}
}

// isExplained reports whether the worse port has a known reason to ignore the better.
func (c *contests) isExplained(open *contest) bool {
	better, worse := open.better, open.worse
	if port := worse.Sender.Port; port != nil && port.Config != nil && (port.Config.BPDUFilter || port.Config.RootGuard) {
		return true
	}
	return better.LifetimeAt(worse.Member.Bridge) <= helloOf(better) ||
		c.journal.Raised(journal.Key{Code: codeNative, A: uint64(worse.Segment.Link.Index)}) != nil
}

func (c *contests) judge(open *contest) {
	better, worse := open.better, open.worse
	switch {
	case better.Sender.Source == worse.Sender.Source && better.Sender.Kind != worse.Sender.Kind:
		c.raiseTwoProtocols(worse, open.since)
	case c.isExplained(open):
	case better.Sender.Kind != stp.KindConfig && !worse.Member.Bridge.Protocol.Rapid():
		// The classic bridge cannot read the better claim. It is for the other to fall back, if it is on this link.
		if better.Place != nil && open.since.age(c.now) >= c.lasting+stp.MigrateTime+helloOf(better) {
			c.raiseOneWay(open, better, worse, "has gone on sending rapid BPDUs to the classic STP of")
		}
	default:
		c.raiseOneWay(open, worse, better, "has gone on claiming the link against the better claim of")
		if open.disputed != 0 {
			c.raiseDispute(open)
		}
	}
}

// weigh says how sure it is that the link works one way, and what else would look the same.
func (c *contests) weigh(open *contest) (report.Severity, string) {
	better, worse := open.better, open.worse
	isListed := func(v *trees.Voice) bool { return v.Place != nil && v.Place.Port.Config != nil }
	mixed := slices.ContainsFunc(worse.Segment.Places, func(p *trees.Place) bool {
		return p.Voice != worse && p.Member == worse.Member && c.isCurrent(p.Voice)
	})
	oneLink := open.replies >= leastRounds || open.disputed != 0 || isListed(better) && isListed(worse)
	switch guarded := rootOf(better) != rootOf(worse) && !worse.Flags.Has(decode.FlagLearning); {
	case !oneLink && (mixed || open.since.at.Sub(worse.Segment.Link.From()) <= 2*beatOf(worse)):
		return report.Info, " A capture that mixes several links, as a mirror of several ports does, looks the same."
	case guarded && worse.Sender.Kind != stp.KindConfig:
		return report.Info, " The port does not forward, so root guard may be holding it."
	case guarded:
		return report.Warning, " Root guard on the port would look the same."
	case !oneLink:
		return report.Warning, ""
	}
	return report.Error, ""
}

const oneWayAdvice = "Unless the port filters BPDUs, frames do not reach it: check the fibre pair or the transceivers. It may open a loop; loop guard or UDLD would block it."

func (c *contests) raiseOneWay(open *contest, deaf, other *trees.Voice, does string) {
	link := deaf.Segment.Link
	severity, doubt := c.weigh(open)
	c.raise(journal.Key{Code: codeOneWay, A: uint64(link.Index)}, severity, open.since, func() journal.Text {
		return journal.Text{
			Subjects: []string{string(link.Name), deaf.Member.Bridge.Address.String(), other.Member.Bridge.Address.String()},
			Message: fmt.Sprintf("%s seems not to hear %s: for %s it %s %s%s.%s",
				deaf.Member.Bridge, link.Name, c.spanSince(open.since), does, other.Member.Bridge, inTree(deaf.Segment.Tree), doubt),
			Advice: oneWayAdvice,
		}
	}, open.better.Frame)
}

func (c *contests) raiseDispute(open *contest) {
	better, worse := open.better, open.worse
	c.raise(ofPort(codeDispute, better.Member.Bridge.Address, better.Segment.Link), report.Warning, open.since, func() journal.Text {
		return journal.Text{
			Subjects: []string{string(better.Segment.Link.Name), worse.Member.Bridge.Address.String(), better.Member.Bridge.Address.String()},
			Message: fmt.Sprintf("%s keeps its port on %s from forwarding%s, because %s is learning there too, with a worse claim.",
				better.Member.Bridge, better.Segment.Link.Name, inTree(better.Segment.Tree), worse.Member.Bridge),
			Advice: "The dispute prevents a loop, and ends when the other port hears this one again. Mend the link.",
		}
	}, open.disputed)
}

// review looks for a port that should be winning its cable, and is not heard while the
// other end claims it. That is how a one-way link looks from the end that hears nothing.
func (c *contests) review(v *trees.Voice) {
	m := v.Member
	if isInstance(m.Tree) || !m.InnerKnown() {
		return
	}
	for _, p := range m.Places {
		if !p.Port.Link.IsCable() {
			continue
		}
		claim := p.Segment.Claim
		missing := m.Standing.Evidence == report.Observed && c.isCurrent(claim) && claim.Member != nil && claim.Member != m && !c.isCurrent(p.Voice) &&
			p.OfferAgainst(claim, m.Standing.Vector).Better(claim.Vector) && !p.Port.Config.BPDUFilter
		// While news of a lost root goes round, neither end's last word lasts.
		missing = missing && c.now.at.Sub(claim.Changed) > reviewEvery
		// A classic port keeps what it last heard until that is max age old.
		if silence := c.unheard.at(p.Index); silence.lasts(missing, c.now, v.Times.MaxAge+c.lasting) {
			c.raiseUnheard(p, silence.since)
		}
	}
}

func (c *contests) raiseUnheard(p *trees.Place, since mark) {
	link, claim := p.Port.Link, p.Segment.Claim
	c.raise(journal.Key{Code: codeOneWay, A: uint64(link.Index)}, c.warningAcrossLinks(), since, func() journal.Text {
		return journal.Text{
			Subjects: []string{string(link.Name), claim.Member.Bridge.Address.String(), p.Port.Bridge.Address.String()},
			Message: fmt.Sprintf("%s has claimed %s%s for %s. The topology puts %s at the other end, which has a better claim and is not heard there.",
				claim.Member.Bridge, link.Name, inTree(p.Member.Tree), c.spanSince(since), p.Port.Bridge),
			Advice: oneWayAdvice,
		}
	}, claim.Frame)
}
