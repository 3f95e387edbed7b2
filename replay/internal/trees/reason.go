package trees

import (
	"fmt"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// why is the ground for a port's role.
type why uint8

const (
	notHeard why = iota
	byOwnWord
	byNotice
	byData
	byCost
	byRelay
	byHindsight
	byElection
	byElimination
	byIncumbency
	outbid
	atBoundary
	asCommonTree
	filtersBPDUs
	filtersUnseen
	linkDown
	linkInDoubt
	linkInUse
	notCaptured
	severalFit
	mayBeElsewhere
	mayBeOff
	offerIgnored
	mayBeDeaf
	disputed
	mayBeBackup
)

var reasons = [...]string{
	notHeard:       "it has not been heard, and holds no better claim from another port",
	byOwnWord:      "its BPDUs say so",
	byNotice:       "it sent a TCN, which only a root port does",
	byData:         "data frames cross its link both ways, and another port is designated there",
	byCost:         "what it hears, plus its cost, gives the root path cost that the bridge announces",
	byRelay:        "of its captured ports, it alone hears a claim that leads to the cost and message age that the bridge passes on",
	byHindsight:    "it is silent now, but what it sends later shows it to have been the root port",
	byElection:     "it has the best way to the root, going by what each port hears and its cost",
	byElimination:  "no captured link accounts for the bridge's cost, and the topology leaves only this one",
	byIncumbency:   "it was the root port, and another that took over would have signalled that",
	atBoundary:     "it is at the boundary of its MST region, where it follows the CIST",
	asCommonTree:   "VLAN 1 follows the tree of the IEEE BPDUs",
	filtersBPDUs:   "the topology says that it filters BPDUs",
	filtersUnseen:  "the topology says that it filters BPDUs, and nothing else shows that it is up",
	linkDown:       "its link has gone silent",
	linkInDoubt:    "its link may be down: a hello is missing, or a bridge has stopped using it",
	linkInUse:      "it sends no BPDUs, though its link carries other frames",
	notCaptured:    "its link is not captured at this time",
	severalFit:     "it is the root port or an alternate port, and the frames fit both",
	mayBeElsewhere: "it is the root port, unless that is on a link that is not captured",
	mayBeOff:       "its bridge is not heard on any link, and may be off",
	mayBeDeaf:      "it has just claimed its link against a better claim, which it may not be hearing",
	disputed:       "its BPDUs say so, but a port with a worse claim is learning too, which may have closed it",
	mayBeBackup:    "it is an alternate or a backup port, as it may still hold a claim of its own bridge",
	offerIgnored:   "it is sent a better way to the root than its bridge uses",
}

// reason says why the port has its role and state.
func (p *Place) reason() string {
	text := reasons[p.why]
	switch {
	case p.why == outbid && p.held.from != nil:
		text = fmt.Sprintf("%s makes a better claim to its link, and it is not the root port", p.held.from.name())
	case p.why == byOwnWord && p.classic:
		text = "it sends Configuration BPDUs"
	}
	switch timed := active(p.Role) && !p.FollowsCIST() && (!p.Member.rapid() || p.classic && p.Role == stp.RoleDesignated); {
	case timed && p.State == stp.StateUnknown:
		text += "; classic BPDUs give no state, and the timers allow more than one"
	case timed:
		text += "; its state follows from the forward delay"
	}
	if p.sight == frozen {
		text += "; as last seen before the capture of its link ended"
	}
	return text
}

func (v *Voice) name() string {
	if v.Member != nil {
		return v.Member.Bridge.String()
	}
	return v.Vector.Bridge.Address().String()
}

// frames returns the frames behind the port's verdict.
func (p *Place) frames() (frames [3]journal.Ref) {
	p = p.source()
	m := p.Member
	switch {
	case p.Voice != nil && (p.why == byOwnWord || p.Evidence == report.Observed || p.Voice.Silent):
		frames[0] = p.Voice.Frame
	case m.proof.place == p:
		frames[0], frames[1] = m.proof.frame, p.held.frame
	case p.held.from != nil:
		frames[0], frames[1] = p.held.frame, m.saidFrame
	case p.Segment.Claim != nil:
		frames[0] = p.Segment.Claim.Frame
	case p.why == byElimination:
		frames[0] = m.saidFrame
	}
	return frames
}
