package listing

import (
	"bytes"

	"bridgescope/decode"
	"bridgescope/internal/dissect"
	"bridgescope/internal/dissect/spell"
)

// jsonPrinter prints an object a frame. It is written out by hand since encoding/json
// would take most of the time, and allocate for every frame.
type jsonPrinter struct {
	withNodes bool
	scratch   []byte
}

// separate appends a comma, unless an object or an array has just been opened.
func separate(text []byte) []byte {
	if last := text[len(text)-1]; last == '{' || last == '[' {
		return text
	}
	return append(text, ',')
}

func appendKey(text []byte, key string) []byte {
	return append(append(append(separate(text), '"'), key...), '"', ':')
}

func (p *jsonPrinter) appendFrame(text []byte, tree *dissect.Tree) []byte {
	f := &tree.Frame
	text = p.appendColumns(append(text, '{'), frameColumns, f)
	if envelope := f.Record.Envelope; envelope != nil && len(envelope.Comments) > 0 {
		text = append(appendKey(text, "comments"), '[')
		for _, comment := range envelope.Comments {
			text = spell.JSON(separate(text), comment)
		}
		text = append(text, ']')
	}
	if f.IsBPDU() {
		text = p.appendColumns(append(appendKey(text, "bpdu"), '{'), bpduColumns, f)
		if f.HasMST() {
			text = appendInstances(text, &f.BPDU)
		}
		text = append(text, '}')
	}
	if p.withNodes {
		text = p.appendNodes(text, tree.Nodes)
	}
	return append(text, "}\n"...)
}

func (p *jsonPrinter) appendColumns(text []byte, columns []column, f *frame) []byte {
	for i := range columns {
		column := &columns[i]
		if !column.present(f) {
			continue
		}
		switch text = appendKey(text, column.key); column.syntax {
		case literal:
			text = column.value(text, f)
		case word:
			text = append(column.value(append(text, '"'), f), '"')
		case foreign:
			p.scratch = column.value(p.scratch[:0], f)
			text = spell.JSON(text, p.scratch)
		default:
			p.scratch = column.value(p.scratch[:0], f)
			text = appendList(text, p.scratch, column.syntax)
		}
	}
	return text
}

func appendList(text, list []byte, syntax syntax) []byte {
	separator := []byte(" ")
	if syntax == phrases {
		separator = []byte("; ")
	}
	for text = append(text, '['); len(list) > 0; {
		var item []byte
		if item, list, _ = bytes.Cut(list, separator); syntax == literals {
			text = append(separate(text), item...)
		} else {
			text = spell.JSON(separate(text), item)
		}
	}
	return append(text, ']')
}

func appendInstances(text []byte, b *decode.BPDU) []byte {
	text = append(appendKey(text, "mstis"), '[')
	for _, record := range b.MSTIs {
		flags := &instanceFlags()[record.Flags]
		text = appendNumber(separate(text), `{"id":`, record.ID())
		text = append(append(text, `,"role":"`...), flags.role...)
		text = appendList(append(text, `","flags":`...), flags.names, words)
		text = spell.BridgeID(append(text, `,"root":"`...), record.RegionalRoot)
		text = appendNumber(text, `","root_path_cost":`, record.InternalCost)
		text = spell.BridgeID(append(text, `,"bridge":"`...), b.MSTIBridge(record))
		text = spell.Hex(append(text, `","port":"`...), uint64(b.MSTIPort(record)), 4)
		text = append(appendNumber(text, `","remaining_hops":`, record.RemainingHops), '}')
	}
	return append(text, ']')
}

func (p *jsonPrinter) appendNodes(text []byte, nodes []dissect.Node) []byte {
	text = append(appendKey(text, "fields"), '[')
	for i := range nodes {
		node := &nodes[i]
		text = append(append(separate(text), `{"name":"`...), node.Field.Name...)
		text = appendNumber(text, `","depth":`, node.Depth)
		if node.InFrame() {
			text = appendNumber(text, `,"offset":`, uint32(node.Offset))
			text = appendNumber(text, `,"length":`, uint32(len(node.Bytes)))
		}
		if node.Outer {
			text = append(text, `,"outer":true`...)
		}
		if node.Field.Kind != dissect.KindGroup {
			p.scratch = node.AppendValue(p.scratch[:0])
			text = spell.JSON(appendKey(text, "value"), p.scratch)
		}
		text = append(text, '}')
	}
	return append(text, ']')
}
