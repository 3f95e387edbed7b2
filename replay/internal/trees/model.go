// Package trees rebuilds bridges, their ports and their spanning trees from BPDUs.
//
// A [Voice] is the last thing that one port said of one tree. A [Place] is a port in a
// tree, and a [Member] a bridge in a tree. Whenever a voice changes or a timer runs
// out, the members that it concerns are solved again: what each port still holds
// (sense.go), which is the root port (rootport.go), and so each role (role.go) and state
// (state.go). Where more than one answer fits the frames, the answer is unknown.
//
// The hard part is the link that nobody captured, which can explain almost anything.
// gaps.go looks for signs of one, and decides how long old evidence stays good.
//
// Other packages read the exported fields, and never write them. Each Index counts the
// things of its type from 0, so that they can keep their own facts in slices.
package trees

import (
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Link is a cable or a shared LAN.
type Link struct {
	Index int
	Name  report.LinkName
	// Ports are the bridge ports known to be on the link.
	Ports []*Port
	// Captured is false for a link that only the topology names, and outside the time
	// that the link's capture covers.
	Captured bool
	// NativeVLAN is the VLAN that untagged PVST+ BPDUs name here; 0 if none do, or they disagree.
	NativeVLAN decode.VLAN

	clock       int          // the same for links that were captured together
	from, until journal.Time // what the capture covers; Forever where it has not begun, or not ended
	lastBridged journal.Time // the last BPDU, or frame from a station that was also seen on another link
	lastFrame   journal.Time
	claimedAt   journal.Time // its last claim in any tree
	lastData    journal.Time // its last frame with no BPDU, where several links are captured
	// lostCarrierAt is when a bridge last behaved as if the link were down, in any tree.
	lostCarrierAt journal.Time
	// quiet are the ports that are taken to be down because the link carries no frames, and
	// stirredAt is when a frame last made them be looked at again.
	quiet        []*Place
	stirredAt    journal.Time
	nativeVaries bool
	plain        bool       // it has carried an IEEE BPDU
	shared       bool       // frames have come from a port on it that is not known
	cable        bool       // the topology says that it joins two ports and no more
	plainTree    stp.TreeID // the tree of its untagged IEEE BPDUs
	accessTree   stp.TreeID // that of a PVST+ access port on it, or the CIST
	segments     []*Segment
}

// Bridge is a bridge that was heard, or that the topology names.
type Bridge struct {
	Index int
	// Address is zero for a bridge of the topology that has none, until it is heard.
	Address  decode.MAC
	Name     string
	Protocol stp.Protocol
	Ports    []*Port
	// Config is the topology's entry for the bridge, or nil.
	Config *reference.Config
	// Region is set for an MSTP bridge.
	Region *decode.Region
	// Members are the bridge in each of its trees.
	Members []*Member
	// FirstHeard is Never until the bridge sends a BPDU that names it.
	FirstHeard journal.Time

	byTree        map[stp.TreeID]*Member
	filled        *reference.Config // Config with its defaults
	signAt        journal.Time      // the last sign that it is running
	mutedAt       journal.Time      // when a port of it last fell silent
	firstPriority decode.Priority
	listedRegion  decode.Region
	spoken        stp.Protocol // the protocol that its BPDUs show
	gaps          gapSigns
	unlisted      bool // it has shown a port that the topology lacks
	otherProtocol bool // and a protocol other than the topology gives it
}

// Port is a bridge's attachment to a link.
type Port struct {
	Bridge *Bridge
	Link   *Link
	// Index is the port's place in Bridge.Ports.
	Index int
	// Number is 0 while it is not known.
	Number decode.PortNumber
	// Source is the source address of the port's BPDUs, once one is heard.
	Source decode.MAC
	// Sends is the direction in which the capture records the port's own BPDUs.
	Sends capture.Direction
	// Config is the topology's entry for the port, or nil.
	Config *reference.PortConfig

	places map[*Tree]*Place
	heard  journal.Time
	moved  bool // it has turned out to be on another link
	// plain says that it has sent an IEEE BPDU, which no bridge passes on.
	plain bool
	// attached says that it was found by frames that pass through its bridge, and not by its own.
	attached bool
}

// Tree is one spanning tree.
type Tree struct {
	Index   int
	ID      stp.TreeID
	Members []*Member

	segments map[*Link]*Segment
	change   changePeriod
	notices  noticeBurst
	outages  outages
	// formerRoot is the root that bridges already followed when they were first heard, or 0.
	formerRoot decode.BridgeID
	// stirredAt is the last sign of a change anywhere in the tree, and trusting are the
	// members that rely on there being no later one.
	stirredAt journal.Time
	trusting  []*Member
	// wokeAt is the first such sign after a calm.
	wokeAt journal.Time
	// guests has the CIST, if IEEE bridges take part in this tree by access ports.
	guests []*Tree
}

// Segment is a link in one tree.
type Segment struct {
	Link   *Link
	Tree   *Tree
	Places []*Place
	*wire

	peer *Segment // the same link in the tree that its other end runs, or nil
}

// wire is what has passed on a segment. Peers have the same one.
type wire struct {
	Index int
	// Claim is the voice that last made the best claim to be the designated port, or nil.
	Claim *Voice

	claimedAt  journal.Time // the last claim by any port
	aliveSince journal.Time // since when claims have come without a break
	worsenedAt journal.Time // when the best claim last became a worse one
	bestClaim  stp.Vector   // and what it had been
	suspectAt  journal.Time // when a bridge last behaved as if the link were down
	joinedAt   journal.Time // when a port was last heard on it whose neighbour may have been an edge port till then
	answeredAt journal.Time // the last news from any but the designated port
	crossedAt  journal.Time // when data last showed that two ends of it forward
	notices    notices
	wasDown    bool // every port on it has been found down since the last claim
	fastAgeing bool
}

// Member is a bridge in one tree.
type Member struct {
	Index  int
	Bridge *Bridge
	Tree   *Tree
	Places []*Place
	// ID is the bridge's identifier in the tree; 0 while it is not known.
	ID decode.BridgeID
	// Standing is the bridge's root and cost now.
	Standing Standing
	// RootPort is nil for a root, and where the root port is not known.
	RootPort *Place
	// Times are those of the bridge's last BPDU.
	Times stp.Times
	// FirstHeard and Heard are the times of its first and last BPDU in this tree, or Never.
	FirstHeard, Heard journal.Time

	alarm
	wake journal.Time // the first deadline that solving it has met so far
	// firmWake is the first of those that no hello puts off.
	firmWake journal.Time

	said        stp.Vector // the standing in its last BPDU
	before      stp.Vector // and the one before that
	saidFrame   journal.Ref
	saidAt      journal.Time // when said last changed
	formerly    journal.Time // and when it changed before that
	heardBefore journal.Time // its last BPDU with the standing before
	saidLink    *Link        // where said last changed
	told        stp.Vector   // the last standing that the timeline has
	age         usualAge
	innerAt     journal.Time // its last BPDU that gave the regional root and the internal cost too
	afarUntil   journal.Time // how long its last BPDU from an unknown port counts

	inputs      uint64       // how often a port has come to hold something else
	inputAt     journal.Time // and when one last did
	newsAt      journal.Time // and when that was a new claim
	lostAt      journal.Time // or the loss of one
	activeAt    journal.Time // when it last sent a BPDU, or had cause to
	resumedAt   journal.Time // the first such time after a pause
	pausedUntil journal.Time // its last BPDU that came late after the one before
	bootedAt    journal.Time
	proposedAt  journal.Time // when a port of it was last sent a new proposal
	retimedAt   journal.Time // when its forward delay last changed, from formerDelay
	formerDelay time.Duration
	offAt       journal.Time // when its entries go unless it shows that it runs: Never while it does, Forever once they have
	proof       proof
	incumbent   incumbency
	debts       debts
	fastAgeing  time.Duration // how fast it ages its entries for a change, or 0

	innerUnsaid     bool // said comes from a BPDU to a classic neighbour, which has neither
	toldInnerUnsaid bool // and so did told
	mayBeNew        bool // it has only ever claimed to be root, as a bridge does that has just started
	renewed         bool // it has passed on fresher news of the root than it began with
	flagged         bool // its last BPDU had the TC flag
	costsVary       bool // frames have contradicted the costs that were known
	stalled         bool // it is classic and has missed three hellos, as when its root port hears none
	watchful        bool // an unchanged hello is reason to solve it again
	queued          bool
	isTrusting      bool
	ageingInDoubt   bool // it may not have aged fast for all of the present period
	namedByOthers   bool // its identifier is the one under which they took it for root
	idInDoubt       bool // they have named it by another since it was last heard
	disowned        bool // all that it had said turned out to be of another tree
	altered         bool // it has changed since the history last recorded it
	recorded        int  // one more than the index of its last entry in the history
}

// InnerKnown reports whether the bridge's standing has its true regional root and internal cost.
func (m *Member) InnerKnown() bool { return !m.innerUnsaid }

// Standing is where a bridge stands in a tree.
type Standing struct {
	// Vector is the root priority vector without its sender. Only its root is set unless Known.
	Vector stp.Vector
	// RootKnown says that the root is known, and Known that the costs are too.
	RootKnown, Known bool
	Evidence         report.Evidence
}

// Place is a port in one tree.
type Place struct {
	Index   int
	Port    *Port
	Member  *Member
	Segment *Segment
	// ID is the port's identifier in the tree; 0 while it is not known.
	ID decode.PortID
	// Voice is the port's own last word, or nil.
	Voice *Voice
	Verdict

	held    holding
	heldAt  journal.Time // when held last changed; Never until it has held two things
	newsAt  journal.Time // when it was last sent a new claim, or the first that is captured
	knownAt journal.Time // when it was found
	sight   sight
	rival   bool         // it is, or may be, the root port
	costs   [2]costRange // external and internal
	// formerCosts are the costs before they were last forgotten, until the root port is known again.
	formerCosts [2]costRange
	opening     opening
	use         use
	dueAt       journal.Time // since when it has owed a BPDU, or Never
	migratedAt  journal.Time // when classic last changed
	spentUntil  journal.Time // when its hold count will be whole again
	isQuiet     bool         // it is in its link's list
	// disputedAt is when a port with a worse claim last said that it learns.
	disputedAt journal.Time
	// defiedAt is when it last claimed its link though it had long been sent a better claim.
	defiedAt journal.Time
	down     bool    // it has owed one for too long
	forsaken bool    // it owes none, and its link has long carried nothing
	classic  bool    // its last BPDU was a Configuration or TCN BPDU
	told     Verdict // the last role and state that the timeline has
	// lastRole is the last change of its role on the timeline, or nil.
	lastRole *Change
	// doubtedAt is when its role last became unknown, and stateKnownAt when it last left a known state, lastState.
	doubtedAt, stateKnownAt journal.Time
	lastState               stp.State
	replaced                replacedClaim
}

// Verdict is a port's role and state, and the grounds for them.
type Verdict struct {
	Role     stp.Role
	State    stp.State
	Evidence report.Evidence
	why      why
}

// Voice is the last thing that one port said of one tree on one link.
type Voice struct {
	stp.Message
	Sender  *Sender
	Segment *Segment
	// Member is nil where the BPDU does not name the bridge that sent it. Place is nil
	// then too, and where the BPDU came from afar.
	Member *Member
	Place  *Place
	Heard  journal.Time
	Frame  journal.Ref
	// Changed and ChangedFrame are when the role or the vector last changed, or the port took up its claim again.
	Changed      journal.Time
	ChangedFrame journal.Ref
	// Silent is set once the port has missed enough hellos, until it is heard again.
	Silent bool

	tree       stp.TreeID  // that of Segment
	age        usualAge    // since Changed
	beaten     bool        // the port has been sent a better claim since
	isLast     bool        // a survey has found the port to fall silent after this, so the first missed hello counts
	lapsing    bool        // it may be Silent, or only waiting for its root port to hear the root
	defiance   uint8       // how often it has repeated its claim after that
	defied     stp.Vector  // the better claim
	proposal   journal.Ref // the first proposal that still awaits an agreement
	proposedAt journal.Time
	crossedAt  journal.Time  // its last claim that came just after a better one
	former     replacedClaim // its last claim before it took another role
	raisedAt   journal.Time  // when its TC flag last went up
	openedAt   journal.Time  // and its forwarding flag
}

// Sender is one stream of BPDUs: a port's IEEE BPDUs, or its PVST+ BPDUs for one VLAN.
type Sender struct {
	Link   *Link
	Source decode.MAC
	// Bridge is nil where the BPDUs do not name the bridge that sent them. Port is nil
	// then too, and where they come from afar.
	Bridge *Bridge
	Port   *Port
	// Kind is what a bridge takes Last for.
	Kind  stp.Kind
	Heard journal.Time
	Frame journal.Ref
	// Voices has the CIST, or the PVST+ VLAN, first.
	Voices []*Voice

	identifiedAt journal.Time
	key          senderKey
	next         *Sender // the one that was last heard after it
	echo         *echo

	// Last is the last valid BPDU. It comes last here because a steady hello does not need it.
	Last decode.BPDU
}
