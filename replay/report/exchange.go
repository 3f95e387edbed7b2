package report

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// Exchange is one BPDU, and what a replay knew before and after it.
type Exchange struct {
	Time  time.Time
	Frame Frame
	Link  LinkName
	// Kind and Cause say what a bridge takes the BPDU for, and why.
	Kind  stp.Kind
	Cause stp.Cause
	// Previous is the same sender's last BPDU, or nil. For a TCN it is one that has not been acknowledged.
	Previous *Cue
	// Repeat says that the BPDU is Previous again, but for its message age. If it is not,
	// Replaced is what Previous said.
	Repeat   bool
	Replaced *decode.BPDU
	// Answers is the proposal that the BPDU agrees to, or the TCN that it acknowledges, or nil.
	Answers *Frame
	// Trees has the CIST or the PVST+ VLAN first, then each MSTI. It is empty for a BPDU that no bridge takes in.
	Trees []TreeExchange
}

// Cue is an earlier frame that bears on a BPDU.
type Cue struct {
	Frame Frame
	Link  LinkName
	// Age is how long before the BPDU it came.
	Age time.Duration
}

// Claim is a port's claim to be the designated port of a link, in the last frame that made it.
type Claim struct {
	Cue
	Vector stp.Vector
}

// TreeExchange is what a BPDU did in one tree.
type TreeExchange struct {
	Tree stp.TreeID
	// Held is the best claim to be the link's designated port before the BPDU, or nil if
	// there was none that had not aged out. Challenge is the latest claim by another port
	// that came after it, or nil.
	Held, Challenge *Claim
	// Sender is nil where the BPDU does not show who sent it.
	Sender *Party
	// Receivers are the other bridges known to be on the link.
	Receivers []Party
}

// Party is a bridge just before and just after a BPDU, with only its ports on the BPDU's link.
// A receiver's root and cost change only when it says so, unless it is silent.
type Party struct {
	// Before is nil for a bridge that was not yet known in the tree.
	Before *Bridge
	After  Bridge
	// Offer is the claim that the bridge could make to the link just before the BPDU, or nil
	// if that is not known. Its Port is 0 where the port's identifier is not.
	Offer *stp.Vector
	// RootClaim is what the bridge's root port holds after the BPDU, or nil.
	RootClaim *Claim
	// Notice is the last TCN that reached a designated port of the bridge, and Flag the last BPDU
	// of a neighbour, if it has the topology change flag and reached a port in the active
	// topology. They are nil unless on another link than the BPDU's.
	Notice, Flag *Cue
}
