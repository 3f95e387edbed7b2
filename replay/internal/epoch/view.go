// Package epoch gathers what the evidence says of one bridge in one tree at one moment, as a [View].
//
// A bridge's epoch lasts while it sends one root priority vector and each port holds the same information. Within an epoch its
// roles cannot change unless something out of sight does, so a frame from any part of it tells of the whole. Around the
// edge of an epoch the view lists everything that a port may hold. All reasoning about times is done here.
package epoch

import (
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/assume"
	"bridgescope/replay/internal/journal"
)

// View is all that package infer knows of a bridge in a tree.
type View struct {
	Tree stp.TreeID
	// Since is when the epoch began, and Until the first moment at which time alone would change the view.
	Now, Since, Until journal.Time
	// ReceivedAt is the last change to what a port is sent. It and Since may be Never.
	ReceivedAt journal.Time
	// Lag is how long ago the bridge may have changed without a sign so far.
	Lag time.Duration
	// Bridge is 0 if the identifier is not known.
	Bridge   decode.BridgeID
	Address  decode.MAC
	Protocol stp.Protocol
	// SeemsClassic is false for a bridge that may well be a rapid one, fallen back to classic STP on each port that is heard.
	// It is sure only if IsProtocolListed.
	SeemsClassic, IsProtocolListed bool
	// SimulatesPVST says that a PVST+ BPDU in any VLAN may make a port block, which it does not announce.
	SimulatesPVST bool
	// Timers are those that it works by. MinDelay and MaxDelay span the forward delays that it sends and receives.
	Timers             stp.Timers
	MinDelay, MaxDelay time.Duration
	Announced          Announced
	Ports              []Port
	// IsSettled says that the epoch is known to last for a hello time, and no port holds stale information.
	IsSettled bool
	// IsConfirmed says that each BPDU in the view has been repeated since the epoch began.
	IsConfirmed bool
	// IsSyncing says that a proposal awaits the bridge's agreement.
	IsSyncing bool
	// The tree signalled no change from CalmSince to CalmUntil, which may be in the future.
	CalmSince, CalmUntil journal.Time
	// Granted are the assumptions that nothing has spoken against. AllPorts is the one by which Ports are all the
	// bridge's ports. Premises are those, besides NoLoss, by which a port holds nothing but what the view lists.
	Granted, AllPorts, Premises assume.Set
	// RestsOnCalm says that the view would change with the tree's next change.
	RestsOnCalm bool
}

// HasPortOutOfSight reports whether a port may hold a BPDU that the view does not list.
func (v *View) HasPortOutOfSight() bool {
	return slices.ContainsFunc(v.Ports, func(p Port) bool { return p.MayHoldAnything })
}

// Continuity says how far a frame from another moment tells of this one. The zero value is not at all.
type Continuity struct {
	// IsPresent says that the frame is the latest word, and is within the lag of this moment.
	IsPresent bool
	// InEpoch says that nothing which can change the root port has reached a captured port between
	// the two moments, and InCalm that the tree has signalled no change between them either.
	InEpoch, InCalm bool
}

// Announced is the root priority vector in the bridge's last BPDU. Frame is 0 if it has sent none.
type Announced struct {
	Vector stp.Vector
	Frame  journal.Ref
	// IsExternal says that Vector lacks the regional root and the internal cost.
	IsExternal bool
	// IsSent says that a designated port is sending it, and IsRecent that its last BPDU is within the lag. It
	// may still be older than what the ports hold. Continuity says whether the bridge derived it from that.
	IsSent, IsRecent bool
	Continuity
	// Times are those of a BPDU that was sent in this epoch, if HasTimes. Only an MST BPDU has hops.
	Times             stp.Times
	HasTimes, HasHops bool
	// MinAge and MaxAge span the message ages that it has been sent with.
	MinAge, MaxAge time.Duration
}

// Port is one port of a View.
type Port struct {
	// ID is 0 if it is not known.
	ID decode.PortID
	// IsCaptured is false for a port whose link is out of sight. Nothing is then known of what it sends or receives.
	IsCaptured bool
	Sent       Sent
	// Received is what it may hold from a designated port, the latest first. It may instead hold nothing, or something that is not in the list.
	Received                        []Received
	MayHoldNothing, MayHoldAnything bool
	// Ignored is what it is being sent, and seems not to have taken. While BPDUs cross, it may have.
	Ignored []Received
	// IsListening says that it has sent nothing for a hello time while another port was designated.
	IsListening bool
	// Silence is set once its own hellos, or those of its link's designated port, have stopped.
	Silence Silence
	// TCN and Data are signs that it is the root port.
	TCN, Data Sign
	// Conversation is a time, in the same calm or in the past, at which two ports of its link forwarded. It may be no frame.
	Conversation journal.Stamp
	// IsUp says that its link is known to carry BPDUs before and after this moment.
	IsUp bool
	// IsInUse says that its link has lately carried a frame.
	IsInUse bool
	Settings
}

// Settings are what is known of a port's configuration and cabling.
type Settings struct {
	// Cost and InternalCost are the topology's, or 0.
	Cost, InternalCost                   decode.Cost
	IsRestricted, FiltersBPDUs           bool
	IsEdge, MayBeEdge, SharesLinkWithOwn bool
}

// Sent is a port's last BPDU other than a TCN. Frame is no frame if it has sent none.
type Sent struct {
	Frame journal.Stamp
	Role  stp.Role
	// State is unknown for a Configuration BPDU, for which IsClassic is set, and where a dispute may have ended it.
	State     stp.State
	IsClassic bool
	// Continuity says whether the port still has that role.
	Continuity
	// IgnoresSuperior says that it goes on as designated port though superior BPDUs are on its link.
	IgnoresSuperior bool
}

// IsDesignated reports whether the port is sending as its link's designated port.
func (s *Sent) IsDesignated() bool { return s.Role == stp.RoleDesignated && s.IsPresent }

// Received is a designated port's information, as the bridge reads it.
type Received struct {
	Vector stp.Vector
	// Internal says that it comes from the bridge's own MST region, and IsClassic that it comes in Configuration BPDUs.
	Internal, IsClassic bool
	// Times are those of its first BPDU. Its message age has been between MinAge and MaxAge.
	Times          stp.Times
	MinAge, MaxAge time.Duration
	Frame          journal.Ref
	// Stream is the index of the evidence.Stream that it comes in.
	Stream int
}

// Silence is hellos that have stopped. The zero value is none.
type Silence struct {
	// Last is the last hello, and Missed when the next was due. On a link that never had one, Last is no frame.
	Last   journal.Stamp
	Missed journal.Time
	// IsOwn says that they were the port's own, and that neither a superior BPDU nor a wait for the root's hello explains it.
	IsOwn bool
	// IsDown says that a port which was up would by now have been heard on the link, and none has.
	IsDown bool
}

// Sign is a frame that only a root port accounts for. Frame is 0 if there is none.
type Sign struct {
	Frame   journal.Ref
	Assumes assume.Set
	Continuity
}
