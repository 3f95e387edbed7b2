// Package dissect takes a captured frame apart into a tree of fields, each with the
// octets that it came from. Fields have Wireshark's names and are spelled as tshark spells them.
package dissect

import (
	"slices"
)

// Kind says how a field's value is read and spelled.
type Kind uint8

// The kinds of field.
const (
	// KindGroup has no value of its own, only the fields within it. Its name is not Wireshark's
	// unless it is a protocol.
	KindGroup Kind = iota
	KindDecimal
	KindHex
	KindFlag
	KindMAC
	KindIP
	KindOctets
	// KindText is octets of ASCII, padded with zeros.
	KindText
	// KindNote is text that is not in the frame.
	KindNote
	KindTimer
	KindSeconds
	KindDate
	// KindBridgeID is a group whose value is a whole bridge identifier.
	KindBridgeID
)

// Field says what one kind of node is. Several fields may share a name, as they do in Wireshark.
type Field struct {
	Name, Label string
	Kind        Kind
	// Mask is the field's bits within its octets, or 0 if it has them all.
	Mask uint64
	// Index is the field's place in [Fields].
	Index int

	// at is where the field starts within the one that it is part of, and size its octets.
	at, size int
	// inPlace says that the bits under Mask are not shifted down, as in a priority of 32768.
	inPlace bool
	// digits is the width in hex, where that is not two for each octet.
	digits  int
	alias   string
	parts   []*Field
	meaning func(value uint64) string
}

var fields []*Field

// Fields returns every field that a tree can hold.
func Fields() []*Field { return slices.Clip(fields) }

// Names returns the names under which the field's value can be asked for. Only a group has none.
func (f *Field) Names() []string {
	switch {
	case f.Kind == KindGroup, f.Kind == KindBridgeID:
		return nil
	case f.alias != "":
		return []string{f.Name, f.alias}
	}
	return []string{f.Name}
}

func define(name, label string, kind Kind, size int) *Field {
	field := &Field{Name: name, Label: label, Kind: kind, size: size, Index: len(fields)}
	fields = append(fields, field)
	return field
}

func group(name, label string) *Field             { return define(name, label, KindGroup, 0) }
func decimal(name, label string, size int) *Field { return define(name, label, KindDecimal, size) }
func hex(name, label string, size int) *Field     { return define(name, label, KindHex, size) }
func mac(name, label string) *Field               { return define(name, label, KindMAC, 6) }
func octets(name, label string, size int) *Field  { return define(name, label, KindOctets, size) }
func flag(name, label string, mask uint64) *Field { return define(name, label, KindFlag, 1).bits(mask) }

func (f *Field) bits(mask uint64) *Field {
	f.Mask = mask
	return f
}

func (f *Field) unshifted() *Field {
	f.inPlace = true
	return f
}

func (f *Field) wide(digits int) *Field {
	f.digits = digits
	return f
}

func (f *Field) from(at int) *Field {
	f.at = at
	return f
}

func (f *Field) also(alias string) *Field {
	f.alias = alias
	return f
}

func (f *Field) of(parts ...*Field) *Field {
	f.parts = parts
	return f
}

func (f *Field) means(meaning func(value uint64) string) *Field {
	f.meaning = meaning
	return f
}

func (f *Field) named(names map[uint64]string) *Field {
	return f.means(func(value uint64) string { return names[value] })
}

// header defines a group of a fixed size, which is shown whole or not at all.
func header(name, label string, size int, parts ...*Field) *Field {
	return define(name, label, KindGroup, size).of(parts...)
}
