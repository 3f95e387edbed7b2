package trees

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// Observer watches a network being rebuilt.
type Observer interface {
	// Hear is called for every frame that has a BPDU, valid or not, once the network
	// has taken it in. Steady hellos come by the million, so look at Changed first.
	// heard is valid only during the call.
	Hear(heard *Heard)
	// Change is called for each event of the timeline. The network may be halfway
	// through its work on a frame.
	Change(change *Change)
}

// Heard is one BPDU and what was made of it.
type Heard struct {
	Time  journal.Time
	Ref   journal.Ref
	Link  *Link
	Frame *decode.Frame
	// CutShort says that the capture lacks the end of the frame.
	CutShort bool
	// Kind and Cause say what a bridge takes the BPDU for, and why.
	Kind  stp.Kind
	Cause stp.Cause
	// Tree is the CIST or the PVST+ VLAN. It is nil for an invalid BPDU, and may be past a limit.
	Tree *Tree
	// Sender is nil for a TCN, an invalid BPDU, and past a limit.
	Sender *Sender
	// Place is the sending port in Tree, if that is known. It is set for a TCN too.
	Place *Place
	// Changed is false when the BPDU is the sender's last one again, but for its message age.
	Changed bool
	// Yielded says that the port has been sent a better claim since its last BPDU, and so owed no hellos.
	Yielded bool
	// Previous is the sender's last BPDU if this one is Changed, and there was one.
	Previous *decode.BPDU
	// PreviousTime and PreviousRef are Never and 0 for a sender's first BPDU.
	PreviousTime journal.Time
	PreviousRef  journal.Ref
	// Answers is the proposal that the BPDU agrees to, or the TCN that it acknowledges.
	Answers journal.Ref
	// AnsweredBy is the voice that agrees, of the first tree if several do.
	AnsweredBy *Voice
}

// Tables hears what the spanning trees do to the filtering databases.
type Tables interface {
	// Flush says that a bridge forgets what it learned on a port in the VLANs of a tree:
	// after a topology change in a rapid protocol, or because the port left the tree.
	// sure is false where the capture leaves open whether it did.
	Flush(at journal.Time, port *Port, tree stp.TreeID, sure bool, frame journal.Ref)
	// FastAgeing says that a classic bridge ages the VLANs of a tree in so short a time
	// from now on. An ageing of 0 ends that. Unless it is sure, the bridge may not.
	FastAgeing(at journal.Time, bridge *Bridge, tree stp.TreeID, ageing time.Duration, sure bool, frame journal.Ref)
	// TopologyChange says what a bridge that listens on a link would hear: a rapid BPDU
	// with the TC flag, or the classic flag turning on, or off with an ageing of 0.
	TopologyChange(at journal.Time, link *Link, tree stp.TreeID, ageing time.Duration, rapid bool, frame journal.Ref)
}

// Observe adds an observer.
func (n *Network) Observe(observer Observer) { n.observers = append(n.observers, observer) }

// SetTables says who keeps the filtering databases.
func (n *Network) SetTables(tables Tables) { n.tables = tables }

type noTables struct{}

func (noTables) Flush(journal.Time, *Port, stp.TreeID, bool, journal.Ref)                         {}
func (noTables) FastAgeing(journal.Time, *Bridge, stp.TreeID, time.Duration, bool, journal.Ref)   {}
func (noTables) TopologyChange(journal.Time, *Link, stp.TreeID, time.Duration, bool, journal.Ref) {}
