package dissect

import (
	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/reference/stp"
)

// Frame is a decoded record, with what follows from knowing how it was captured.
type Frame struct {
	decode.Frame
	Record *capture.Record
	// Variant names a protocol that borrows the layout of a BPDU, such as Cisco's root link
	// query. Then BPDU is decoded, though HasBPDU is false, since no spanning tree acts on it.
	Variant string
	// Cut says that the capture lacks the end of the frame's headers or of its BPDU.
	// What follows from that is taken out of Problems.
	Cut bool
}

// problemsOfLength are those that a frame also shows if it was captured only in part.
const problemsOfLength = decode.ProblemShortHeader | decode.ProblemLengthPastEnd | decode.ProblemShortLLC |
	decode.ProblemShortBPDU | decode.ProblemVersion3Length | decode.ProblemNoOriginVLAN

// etherTypeBPDU is followed by a BPDU with no LLC header.
const etherTypeBPDU = 0x8181

// Read replaces f with the frame in record.
func (f *Frame) Read(record *capture.Record) {
	f.Decode(record.Data)
	f.Record, f.Variant, f.Cut = record, "", false
	if len(record.Data) == 0 {
		f.Problems = 0
		return
	}
	if !f.HasBPDU && len(f.Payload) > 0 && f.borrowsBPDU() && !f.Destination.IsGARP() {
		f.Variant = f.Protocol()
		if f.BPDU.UnmarshalBinary(f.Payload) != nil {
			f.Problems |= decode.ProblemShortBPDU
		}
	}
	if lost := f.lost(); lost > 0 && f.Problems&problemsOfLength != 0 {
		f.excuseLength(lost)
	}
}

func (f *Frame) lost() int { return int(f.Record.Length) - len(f.Record.Data) }

func (f *Frame) borrowsBPDU() bool {
	if f.SNAP.OUI == decode.OUICisco && f.LLC.Control == decode.ControlUI {
		return f.SNAP.PID == pidRootLinkQuery || f.SNAP.PID == pidRootLinkReply || f.SNAP.PID == pidVLANBridge
	}
	return f.EtherType == etherTypeBPDU
}

// excuseLength blames the capture for a short frame, unless the length field shows that it was sent so.
func (f *Frame) excuseLength(lost int) {
	pastEnd := f.Problems&decode.ProblemLengthPastEnd != 0
	if f.EtherType.IsLength() && !pastEnd && f.Problems&decode.ProblemShortHeader == 0 {
		return
	}
	f.Cut, f.Problems = true, f.Problems&^problemsOfLength
	if pastEnd {
		if _, payload := decode.Header(f.Record.Data).Payload(); int(f.EtherType) > len(payload)+lost {
			f.Problems |= decode.ProblemLengthPastEnd
		}
	}
}

// IsEthernet reports whether the record holds at least an Ethernet header.
func (f *Frame) IsEthernet() bool { return decode.Header(f.Record.Data).Valid() }

// IsBPDU reports whether the frame holds a BPDU, valid or not, or a variant of one.
func (f *Frame) IsBPDU() bool { return f.HasBPDU || f.Variant != "" }

// Part is a field of a BPDU, by the octet at which it ends.
type Part int

// The parts that a Configuration BPDU and all later kinds have.
const (
	PartType   Part = 4
	PartFlags  Part = 5
	PartRoot   Part = 13
	PartCost   Part = 17
	PartBridge Part = 25
	PartPort   Part = 27
	PartTimers Part = 35
)

// Has reports whether the frame holds a BPDU whose type has that part, and is long enough for it.
func (f *Frame) Has(part Part) bool {
	return f.BPDU.Length >= int(part) && (part == PartType || hasVector(f.BPDU.Type))
}

func hasVector(kind decode.Type) bool { return kind == decode.TypeConfig || kind == decode.TypeRST }

// IsStub reports whether the frame's BPDU is so short that Wireshark does not call it one.
func (f *Frame) IsStub() bool {
	return f.IsBPDU() && (!f.Has(PartType) || hasVector(f.BPDU.Type) && !f.Has(PartPort))
}

// HasMST reports whether the frame holds the fields of an MST BPDU in their standard form.
func (f *Frame) HasMST() bool {
	b := &f.BPDU
	return b.Length > 0 && b.HasMST() && b.Version1Length == 0 && b.Version3Length != 0
}

// HasSender reports whether the BPDU names the bridge that sent it. An MST BPDU does
// so only near its end, which a capture may have cut off.
func (f *Frame) HasSender() bool {
	return f.Has(PartBridge) && (f.HasMST() || !f.Cut || f.Addressee() != stp.ProtocolMSTP)
}

// Sender returns the identifier of the bridge that sent the BPDU, if HasSender is true.
func (f *Frame) Sender() decode.BridgeID {
	if f.HasMST() {
		return f.BPDU.CISTBridge
	}
	return f.BPDU.Bridge
}

// Addressee returns the protocol of the bridges that the BPDU is meant for.
func (f *Frame) Addressee() stp.Protocol {
	switch rapid := f.BPDU.Type == decode.TypeRST; {
	case f.BPDU.PVST && rapid:
		return stp.ProtocolRapidPVST
	case f.BPDU.PVST:
		return stp.ProtocolPVST
	case rapid && f.BPDU.Version >= decode.VersionMSTP:
		return stp.ProtocolMSTP
	case rapid:
		return stp.ProtocolRSTP
	}
	return stp.ProtocolSTP
}

// Judgeable reports whether there is a BPDU of which enough was captured for Reception.
func (f *Frame) Judgeable() bool { return f.HasBPDU && !f.Cut }

// Reception says what a bridge that runs receiver takes the frame for, and why.
func (f *Frame) Reception(receiver stp.Protocol) (stp.Kind, stp.Cause) {
	return stp.ClassifyFrame(&f.Frame, receiver, stp.Options{})
}
