package listing

import (
	"bytes"
	"encoding/hex"

	"bridgescope/internal/dissect"
	"bridgescope/internal/dissect/spell"
	"bridgescope/reference/stp"
)

// The columns of a tree: an offset, the first octets of the field, and its label.
const (
	shownOctets = 8
	labelColumn = len("0000  ") + 2*shownOctets + len("+ ")
	// longestValue is the most octets of a payload that are printed.
	longestValue = 32
)

// treePrinter prints every field of a frame, beside its octets.
type treePrinter struct{ started bool }

func (p *treePrinter) appendFrame(text []byte, tree *dissect.Tree) []byte {
	if p.started {
		text = append(text, '\n')
	}
	p.started = true
	for i := range tree.Nodes {
		text = appendNode(text, &tree.Nodes[i])
	}
	switch {
	case tree.Cut:
		text = append(indent(text, len(text), 0), "The capture holds only the start of this frame\n"...)
	case tree.HasBPDU:
		text = append(indent(text, len(text), 0), "Reception\n"...)
		receivers := []stp.Protocol{stp.ProtocolSTP, stp.ProtocolRSTP, stp.ProtocolMSTP}
		if tree.BPDU.PVST {
			receivers = []stp.Protocol{stp.ProtocolPVST, stp.ProtocolRapidPVST}
		}
		for _, receiver := range receivers {
			kind, cause := tree.Reception(receiver)
			text = append(appendReception(indent(text, len(text), 1), receiver, kind, cause), '\n')
		}
	}
	return text
}

// indent fills the line that began at start up to where a label of that depth goes.
func indent(text []byte, start int, depth uint8) []byte {
	for len(text) < start+labelColumn+2*int(depth) {
		text = append(text, ' ')
	}
	return text
}

func appendNode(text []byte, node *dissect.Node) []byte {
	start, field := len(text), node.Field
	if node.InFrame() {
		text = appendOctets(text, node)
	}
	text = append(indent(text, start, node.Depth), field.Label...)
	switch {
	case field.Kind == dissect.KindGroup:
	case field.Kind == dissect.KindOctets && len(node.Bytes) > longestValue:
		text = append(spell.Decimal(append(text, ": "...), uint64(len(node.Bytes))), " octets"...)
	case field.Kind == dissect.KindFlag:
		text = append(text, [...]string{": no", ": yes"}[node.Value]...)
	case field.Kind == dissect.KindText:
		text = append(spell.Line(append(text, `: "`...), bytes.TrimRight(node.Bytes, "\x00")), '"')
	case field.Kind == dissect.KindTimer:
		text = append(node.AppendValue(append(text, ": "...)), " s"...)
	default:
		text = node.AppendValue(append(text, ": "...))
	}
	if meaning := node.Meaning(); meaning != "" {
		text = append(append(append(text, " ("...), meaning...), ')')
	}
	return append(text, '\n')
}

// appendOctets appends the offset and the octets of a field, or its bits if it has only some.
func appendOctets(text []byte, node *dissect.Node) []byte {
	if mask := node.Field.Mask; mask != 0 && len(node.Bytes) <= 2 {
		text = append(text, "      "...)
		for at := range 8 * len(node.Bytes) {
			digit := byte('.')
			if mask>>(8*len(node.Bytes)-1-at)&1 != 0 {
				digit = '0' + node.Bytes[at/8]>>(7-at%8)&1
			}
			text = append(text, digit)
		}
		return text
	}
	digits := 4
	for node.Offset>>(4*digits) != 0 {
		digits++
	}
	text = spell.Hex(text, uint64(node.Offset), digits)
	if node.Field.Kind == dissect.KindGroup {
		return text
	}
	text = hex.AppendEncode(append(text, "  "...), node.Bytes[:min(len(node.Bytes), shownOctets)])
	if len(node.Bytes) > shownOctets {
		text = append(text, '+')
	}
	return text
}
