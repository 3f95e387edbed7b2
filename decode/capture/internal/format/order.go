package format

import (
	"encoding/binary"
	"math/bits"
)

// byteOrder stands in for binary.ByteOrder, whose calls cannot be inlined.
type byteOrder struct{ big bool }

func (o byteOrder) uint16(data []byte) uint16 {
	value := binary.LittleEndian.Uint16(data)
	if o.big {
		return bits.ReverseBytes16(value)
	}
	return value
}

func (o byteOrder) uint32(data []byte) uint32 {
	value := binary.LittleEndian.Uint32(data)
	if o.big {
		return bits.ReverseBytes32(value)
	}
	return value
}

func (o byteOrder) uint64(data []byte) uint64 {
	value := binary.LittleEndian.Uint64(data)
	if o.big {
		return bits.ReverseBytes64(value)
	}
	return value
}

func (o byteOrder) appender() binary.AppendByteOrder {
	if o.big {
		return binary.BigEndian
	}
	return binary.LittleEndian
}
