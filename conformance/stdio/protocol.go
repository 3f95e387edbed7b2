// Package stdio tests a spanning tree engine through a line protocol on a program's standard
// input and output, in virtual time. [Connect] is the tester's side, and [Serve] the program's
// side for the reference bridge. docs/firmware.md defines the protocol.
package stdio

import (
	"bridgescope/conformance/dut"
	"bridgescope/decode"
	"bridgescope/reference/stp"
)

// Version is the version of the protocol.
const Version = 1

// The limits of the protocol.
const (
	// MaxLine is the longest line either way, in bytes. A list of every VLAN fits.
	MaxLine = 32 << 10
	// maxReplyLines is the most lines in one reply.
	maxReplyLines = 100_000
)

// Input says which frames a program is given, and in what form.
type Input string

// The inputs.
const (
	// BPDUs are the octets after the LLC header. The tester does the framing and relays the rest.
	BPDUs Input = "bpdus"
	// BPDUFrames are the whole frames for the spanning tree's addresses. The tester relays the rest.
	BPDUFrames Input = "bpdu-frames"
	// AllFrames is for a program that has its own relay, VLANs and filtering database.
	AllFrames Input = "all-frames"
)

// Inputs lists the inputs.
func Inputs() []Input { return []Input{BPDUs, BPDUFrames, AllFrames} }

// dataPlaneFeatures are the settings that the tester's own relay takes.
var dataPlaneFeatures = []dut.Feature{dut.FeatureAgeing, dut.FeatureStatic, dut.FeatureVLANs}

// treeOf reads a tree's number: a VLAN under PVST+, and else an MSTI, or 0 for the CIST.
func treeOf(protocol stp.Protocol, number uint16) stp.TreeID {
	if protocol.PerVLAN() {
		return stp.VLANTree(decode.VLAN(number))
	}
	return stp.InstanceTree(decode.MSTID(number))
}

func treeNumber(tree stp.TreeID) uint16 {
	vlan, _ := tree.VLAN()
	return uint16(vlan)
}

// treePort is a port in one tree.
type treePort struct {
	tree stp.TreeID
	port dut.Port
}
