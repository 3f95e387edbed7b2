package trees

import (
	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// hearHandshake puts proposals and agreements on the timeline.
func (n *Network) hearHandshake(v *Voice, last *lastWord) {
	proposes := v.Role == stp.RoleDesignated && v.Flags.Has(decode.FlagProposal)
	if last.lapsed {
		v.proposal, last.flags = 0, 0
	}
	switch {
	case v.Place == nil:
	case proposes && !v.Flags.Has(decode.FlagForwarding):
		if v.proposal == 0 && (!last.flags.Has(decode.FlagProposal) || last.flags.Has(decode.FlagForwarding) || v.Changed == n.Now) {
			v.proposal, v.proposedAt = n.cause, n.Now
			n.record(&Change{Kind: report.Proposal, Place: v.Place})
			n.propose(v)
		} else if v.proposal != 0 && v.Changed == n.Now {
			v.proposal, v.proposedAt = n.cause, n.Now
		}
	case v.Role == stp.RoleDesignated:
		// The proposal stays on record until the change of state that it led to has been told.
		if v.Place.State == stp.StateForwarding {
			v.proposal = 0
		}
	default:
		v.proposal = 0
		claim := v.Segment.Claim
		if v.Flags.Has(decode.FlagAgreement) && claim != nil && claim.proposal != 0 && v.Place.understands(claim) {
			if n.heard.Answers == 0 {
				n.heard.Answers, n.heard.AnsweredBy = claim.proposal, v
			}
			n.record(&Change{Kind: report.Agreement, Place: v.Place, Other: claim.Place, Frames: [3]journal.Ref{claim.proposal, n.cause}})
			claim.proposal = 0
		}
	}
}

// propose has the bridges that hold a claim sync for its proposal.
func (n *Network) propose(v *Voice) {
	for p := range v.hearers {
		if p.held.from == v {
			p.Member.proposedAt = n.Now
			n.touch(p.Member)
		}
	}
}
