// Package identity says whose the evidence is: which port of which bridge sent a BPDU, in which
// tree, and which link each port is on. It merges in what a topology file says.
//
// [Network.Learn] takes observations as soon as they are recorded, which may be well ahead of the
// replay. A port is listed on its link and in its trees only from the moment at which it is known to be
// there. [Network.Hear] keeps each port's and each link's last BPDUs as the replay passes them.
//
// Other packages only read the exported fields, except that package state writes each Status. Each
// Index counts the things of its type from 0, so that others can keep their own facts in a [journal.Table].
package identity

import (
	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/journal"
)

// Link is a cable or a shared LAN.
type Link struct {
	*evidence.Link
	// Ports are the bridge ports known to be on the link by now.
	Ports []*Port
	// Captured is false for a link that only the topology names, and outside the time that its capture covers.
	Captured bool
	// NativeVLAN is the one that untagged PVST+ BPDUs name here; 0 if none do, or they disagree.
	NativeVLAN decode.VLAN
	// AccessVLAN is that of a PVST+ bridge's access port on the link, or 0.
	AccessVLAN decode.VLAN
	// LastFrame and LastBPDU are Never before the first.
	LastFrame, LastBPDU journal.Time
	// IsAnyInterface says that the capture does not tell a host's interfaces apart. Merge is set once BPDUs show that the link is several.
	IsAnyInterface bool
	Merge          *Merge
	// Trees are the link's parts in each tree.
	Trees []*TreeLink

	known         []*Port // Ports, and those that come later
	byTree        map[stp.TreeID]*TreeLink
	isCable       bool // the topology says that it joins two ports and nothing else
	isShared      bool // frames have come from more ports than are known
	hasIEEEBPDUs  bool
	nativesDiffer bool
}

// Bridge is a bridge that was heard, or that the topology lists.
type Bridge struct {
	Index int
	// Address is zero for a bridge of the topology that has none, until it is heard.
	Address  decode.MAC
	Name     string
	Protocol stp.Protocol
	// Region is set for an MSTP bridge.
	Region *decode.Region
	// Ports has every port that the capture shows at any time.
	Ports []*Port
	// Trees are the bridge's parts in the trees that it is known to be in by now.
	Trees []*TreeBridge
	// Config is the topology's entry for the bridge, or nil.
	Config *reference.Config
	// FirstHeard and LastHeard are the times of its BPDUs so far, or Never.
	FirstHeard, LastHeard journal.Time

	byTree       map[stp.TreeID]*TreeBridge
	filled       *reference.Config // Config with its defaults
	listedRegion decode.Region
	shown        stp.Protocol    // the protocol that its BPDUs show
	priority     decode.Priority // in its first BPDU
	plainVLAN    plainVLAN
	streams      []*Stream
	numbering    numbering
	// cistRun and vlanRun are its latest runs of IEEE and of PVST+ BPDUs whose identifier has no VLAN in it.
	cistRun, vlanRun *evidence.Run
	simulatesPVST    bool
	hasOtherPorts    bool // it has shown a port that the topology lacks
}

// Port is a bridge's attachment to a link.
type Port struct {
	// Index is the port's place in Bridge.Ports.
	Index  int
	Bridge *Bridge
	Link   *Link
	// Number is 0 if no BPDU or topology gives it. A port that the topology lists by name alone has a made-up one until it is heard.
	Number decode.PortNumber
	// Source is the source address of the port's BPDUs, or zero.
	Source decode.MAC
	// Sends is the direction in which the capture records the port's own BPDUs.
	Sends capture.Direction
	// Config is the topology's entry for the port, or nil.
	Config *reference.PortConfig

	byTree       map[*Tree]*TreePort
	lastRun      *evidence.Run // the latest that has been learned of
	isPresent    bool
	isUnnumbered bool // Number is made up
	sendsIEEE    bool // it is heard in BPDUs that no bridge floods
	hasMoved     bool // it turns out to be on another link
}

// Tree is one spanning tree.
type Tree struct {
	Index int
	ID    stp.TreeID
	// Bridges are those known to be in the tree by now.
	Bridges []*TreeBridge
	// Links are those on which BPDUs of the tree are sent at any time.
	Links []*TreeLink

	listed    []*TreeBridge
	tcns      []strayTCN
	isPresent bool
}

// TreeLink is the BPDUs of one tree on one link. The access port of a PVST+ bridge runs the tree of
// its VLAN in BPDUs that name the CIST, so the ports of one TreeLink can be in two trees.
type TreeLink struct {
	Index int
	Link  *Link
	// Ports are those known to be on it by now.
	Ports []*TreePort
	// Designated is the stream with the best priority vector of those that are being sent, or the last such. It may be nil.
	Designated *Stream
	// Runs are the latest of its designated ports, oldest first. Any that is left out ended by ForgottenUntil.
	Runs           []*evidence.Run
	ForgottenUntil journal.Time
	// Upcoming are such runs that have been recorded, and that the replay has yet to reach.
	Upcoming []*evidence.Run
	// AliveSince is since when designated ports have been heard without a break, or Never.
	AliveSince journal.Time
	// LastTCN is the last from any port, or no frame.
	LastTCN journal.Stamp

	named     stp.TreeID // the tree as its BPDUs name it
	ahead     linkAhead
	strayTCNs []strayTCN // those whose senders are not known
}

// TreeBridge is a bridge in one tree.
type TreeBridge struct {
	Index  int
	Bridge *Bridge
	Tree   *Tree
	// Ports are those known to be in the tree by now.
	Ports []*TreePort
	// ID is the bridge's identifier in its last BPDU, or else in the topology, or 0.
	ID decode.BridgeID
	// Last is the stream of its last BPDU, or nil.
	Last *Stream
	// Announced is the root priority vector in its BPDUs, and Former the one before that.
	Announced, Former Announcement
	// NamedAs is the identifier by which another bridge last named it as root bridge, at NamedAt.
	NamedAs decode.BridgeID
	NamedAt journal.Time
	// FirstHeard is Never until it sends a BPDU, and BootedAt unless it was seen to start.
	FirstHeard, BootedAt journal.Time
	// WasRoot says that it has been the root bridge with every link in sight, and so was heard on all its ports.
	WasRoot bool
	Status  BridgeStatus

	ahead     bridgeAhead
	isPresent bool
}

// Announcement is a root priority vector, and the BPDU in which its bridge first sent it.
type Announcement struct {
	// Vector has no designated bridge or port.
	Vector stp.Vector
	journal.Stamp
	// IsExternal says that it comes from an MSTP bridge's BPDU that has neither regional root nor internal cost.
	IsExternal bool
	// Until is the bridge's last BPDU with it, once there is another.
	Until journal.Time
}

// TreePort is a port in one tree.
type TreePort struct {
	Index  int
	Port   *Port
	Bridge *TreeBridge
	Link   *TreeLink
	// ID is the port's identifier, or 0 if no BPDU or topology gives it.
	ID decode.PortID
	// Stream is that of the port's last BPDU other than a TCN, or nil.
	Stream *Stream
	// Signs are the frames that only a root port accounts for: the last, and any that are to come.
	Signs []RootPortSign
	// Conversations are those on its link in the VLANs that it has in the tree: the last to have begun, and any that are to come.
	Conversations []*evidence.Conversation
	// LastTCN is its last TCN, or no frame.
	LastTCN journal.Stamp
	Status  PortStatus

	streams   int
	isPresent bool
}

// RootPortSign is a TCN from a port, or a data frame that its bridge relayed through it towards the root.
type RootPortSign struct {
	journal.Stamp
	IsTCN bool
	// IsAttributed says that the TCN's source address is taken for the port's because no other is known to fit.
	IsAttributed bool
}

// Stream is one sender's BPDUs for one tree, and whose they are.
type Stream struct {
	*evidence.Stream
	Tree *Tree
	Link *TreeLink
	// Bridge is nil where the BPDUs do not name the bridge that sent them. Port is nil then too, and
	// where they were flooded here from another link.
	Bridge *TreeBridge
	Port   *TreePort
	// Yielded says that the link had another designated port between the stream's last two BPDUs.
	Yielded bool

	latest *evidence.Run // the latest that has been learned of
}
