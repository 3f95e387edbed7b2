package report

import (
	"time"

	"bridgescope/decode"
)

// Relay is what one bridge did with one data frame.
type Relay struct {
	Time time.Time `json:"time"`
	// First is the frame's first sighting on any link, and so the same in all its relays.
	First Frame `json:"first"`
	// Frames are the frame's sightings on the bridge's links, the one on In first.
	Frames []Frame `json:"frames"`
	// Bridge is the zero address for a bridge that is assumed to listen on the captured links.
	Bridge      decode.MAC  `json:"bridge"`
	BridgeName  string      `json:"bridge_name,omitempty"`
	VLAN        decode.VLAN `json:"vlan"`
	Source      decode.MAC  `json:"source"`
	Destination decode.MAC  `json:"destination"`
	// In is the link that the frame came in on, or empty where that cannot be known.
	In       LinkName `json:"in,omitempty"`
	Learning Learning `json:"learning"`
	// MovedFrom is the source's former link, when Learning is SourceMoved.
	MovedFrom LinkName `json:"moved_from,omitempty"`
	Action    Action   `json:"action"`
	// Out are the captured links that the bridge sent the frame to.
	Out []LinkName `json:"out,omitempty"`
	// Reason is a clause in lower case that can follow the action and "because".
	Reason string `json:"reason"`
}

// Learning is what a frame's source address did to a bridge's table.
type Learning string

// The effects of a source address.
const (
	SourceUnknown    Learning = "unknown"
	SourceNotLearned Learning = "not-learned"
	SourceLearned    Learning = "learned"
	SourceRefreshed  Learning = "refreshed"
	SourceMoved      Learning = "moved"
)

// Action is the fate of a frame in a bridge.
type Action string

// The fates of a frame. Discarded is at a port that does not forward; Filtered is for a
// station on the link that the frame came from.
const (
	ActionUnknown Action = "unknown"
	Discarded     Action = "discarded"
	Filtered      Action = "filtered"
	Forwarded     Action = "forwarded"
	Flooded       Action = "flooded"
)
