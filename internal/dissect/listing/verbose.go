package listing

import (
	"encoding/hex"

	"bridgescope/internal/dissect"
	"bridgescope/internal/dissect/spell"
	"bridgescope/reference/stp"
)

// The columns of a tree: an offset, the first octets of the field, and its label.
const (
	shownOctets = 8
	labelColumn = len("0000  ") + 2*shownOctets + len("+ ")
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
	if field.Kind != dissect.KindGroup {
		text = node.AppendShown(append(text, ": "...))
	}
	if meaning := node.Meaning(); meaning != "" {
		text = append(append(append(text, " ("...), meaning...), ')')
	}
	return append(text, '\n')
}

// appendOctets appends the offset and the octets of a field, or its bits if it has only some.
func appendOctets(text []byte, node *dissect.Node) []byte {
	if node.HasBits() {
		return node.AppendBits(append(text, "      "...))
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
