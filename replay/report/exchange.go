package report

import (
	"time"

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
	// Previous is the same sender's last BPDU, or nil, and Interval the time since then.
	Previous *Frame
	Interval Seconds
	// Repeat says that the BPDU is Previous again, but for its message age.
	Repeat bool
	// Answers is the proposal that the BPDU agrees to, or the TCN that it acknowledges, or nil.
	Answers *Frame
	// Trees has the CIST or the PVST+ VLAN first, then each MSTI. It is empty for a BPDU that no bridge takes in.
	Trees []TreeExchange
}

// TreeExchange is what a BPDU did in one tree.
type TreeExchange struct {
	Tree stp.TreeID
	// Held is the best claim to be the link's designated port before the BPDU, or nil if
	// there was none that had not aged out, and HeldFrame the last frame that made it.
	Held      *stp.Vector
	HeldFrame *Frame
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
	// RootLink is the link of the bridge's root port after the BPDU, or empty.
	RootLink LinkName
}
