package listing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bridgescope/internal/dissect"
	"bridgescope/internal/dissect/spell"
)

// fieldPrinter prints chosen fields, those that repeat joined by commas.
type fieldPrinter struct {
	format Format
	names  []string
	// columnsOf has the columns that each field goes to, by its index.
	columnsOf [][]int
	cells     []cell
}

type cell struct {
	text   []byte
	values int
	// foreign says that the cell holds a stranger's text.
	foreign bool
}

// FieldLabels returns the label of every name that can be asked for.
func FieldLabels() map[string]string {
	labels := map[string]string{}
	for _, field := range slices.Backward(dissect.Fields()) {
		for _, name := range field.Names() {
			labels[name] = field.Label
		}
	}
	return labels
}

func newFieldPrinter(names []string, format Format) (*fieldPrinter, error) {
	p := &fieldPrinter{format: format, columnsOf: make([][]int, len(dissect.Fields())), cells: make([]cell, len(names))}
	for column, name := range names {
		name = strings.ToLower(strings.TrimSpace(name))
		known := false
		for _, field := range dissect.Fields() {
			if slices.Contains(field.Names(), name) {
				p.columnsOf[field.Index], known = append(p.columnsOf[field.Index], column), true
				p.cells[column].foreign = field.Kind == dissect.KindText || field.Kind == dissect.KindNote
			}
		}
		if !known {
			return nil, unknownField(name)
		}
		p.names = append(p.names, name)
	}
	return p, nil
}

// unknownField suggests the names that share the longest start with name.
func unknownField(name string) error {
	const shortestStart, mostSuggested = 4, 6
	known := slices.Sorted(maps.Keys(FieldLabels()))
	for length := len(name); length >= shortestStart; length-- {
		near := slices.DeleteFunc(slices.Clone(known), func(other string) bool { return !strings.HasPrefix(other, name[:length]) })
		if len(near) > 0 && len(near) <= mostSuggested {
			return fmt.Errorf("there is no field %q; near it are %s; --list-fields lists all", name, strings.Join(near, ", "))
		}
	}
	return fmt.Errorf("there is no field %q; --list-fields lists them", name)
}

func (p *fieldPrinter) heading() []byte {
	if p.format != CSV {
		return nil
	}
	return []byte(strings.Join(p.names, ",") + "\n")
}

func (p *fieldPrinter) appendFrame(text []byte, tree *dissect.Tree) []byte {
	p.collect(tree)
	if p.format == JSON {
		return p.appendJSON(text)
	}
	for column := range p.cells {
		if cell := &p.cells[column]; p.format == CSV {
			text = append(appendCell(text, cell.text, cell.foreign), ',')
		} else {
			text = append(append(text, cell.text...), '\t')
		}
	}
	text[len(text)-1] = '\n'
	return text
}

func (p *fieldPrinter) collect(tree *dissect.Tree) {
	for column := range p.cells {
		p.cells[column].text, p.cells[column].values = p.cells[column].text[:0], 0
	}
	for i := range tree.Nodes {
		node := &tree.Nodes[i]
		for _, column := range p.columnsOf[node.Field.Index] {
			cell := &p.cells[column]
			if cell.values++; cell.values > 1 {
				cell.text = append(cell.text, ',')
			}
			cell.text = node.AppendValue(cell.text)
		}
	}
}

func (p *fieldPrinter) appendJSON(text []byte) []byte {
	text = append(text, '{')
	for column, name := range p.names {
		if cell := &p.cells[column]; cell.values > 0 && slices.Index(p.names, name) == column {
			text = spell.JSON(appendKey(text, name), cell.text)
		}
	}
	return append(text, "}\n"...)
}
