// Package decode turns bytes into Ethernet frames and spanning tree BPDUs, and back.
//
// Decoding and validity are separate. [Frame.Decode] reads whatever is there and
// lists what is wrong with its form; what a bridge would take the BPDU for is a
// rule of the protocol, and lives in bridgescope/reference/stp. Encoding writes
// any field value, so that a test can send frames that no bridge should.
//
// A [Frame] that is decoded into again and again allocates nothing. [Header]
// reads the addresses and the VLAN of a frame in place, for programs that want
// no more from most frames. Package bridgescope/decode/layer offers the BPDU to gopacket.
package decode
