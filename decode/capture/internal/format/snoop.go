package format

import (
	"encoding/binary"
	"fmt"
)

// The snoop format is RFC 1761.
const (
	snoopMagic        = "snoop\x00\x00\x00"
	snoopHeaderLength = 16
	snoopRecordLength = 24
)

type snoop struct {
	in    *Buffer
	iface *Interface
}

func newSnoop(in *Buffer) (Parser, error) {
	header, err := in.peek(snoopHeaderLength)
	if err != nil {
		return nil, headerError("snoop", err)
	}
	if string(header[:len(snoopMagic)]) != snoopMagic {
		return nil, foreign(in.Buffered())
	}
	if version := binary.BigEndian.Uint32(header[8:]); version < 2 || version > 5 {
		return nil, fmt.Errorf("this is snoop version %d, which is not read; %s", version, convertAdvice)
	}
	medium := binary.BigEndian.Uint32(header[12:])
	// The values are pcap's link types for 802.3, Token Ring, Ethernet and FDDI.
	linkType, known := map[uint32]uint16{0: 1, 2: 6, 4: 1, 8: 10}[medium]
	if !known {
		return nil, fmt.Errorf("this snoop file is of datalink type %d, not Ethernet; %s", medium, convertAdvice)
	}
	in.skip(snoopHeaderLength)
	return &snoop{in, &Interface{LinkType: linkType}}, nil
}

func (s *snoop) Interfaces() []*Interface { return []*Interface{s.iface} }

// Scan leaves all to Next, since nobody has a snoop file of gigabytes.
func (s *snoop) Scan([]Brief) ([]Brief, []byte) { return nil, nil }

func (s *snoop) Next(packet *Packet) error {
	header, err := s.in.peek(snoopRecordLength)
	if err != nil {
		return err
	}
	captured, size := binary.BigEndian.Uint32(header[4:]), binary.BigEndian.Uint32(header[8:])
	switch {
	case size > MaxBlock:
		return s.in.damage(tooLong("a record", size))
	case size < snoopRecordLength || captured > size-snoopRecordLength:
		return s.in.damage("a frame is longer than its record")
	}
	record, err := s.in.peek(int(size))
	if err != nil {
		return err
	}
	packet.Interface, packet.Length = s.iface, binary.BigEndian.Uint32(record)
	packet.Time = int64(binary.BigEndian.Uint32(record[16:]))*1e9 + int64(binary.BigEndian.Uint32(record[20:]))*1e3
	packet.Data = record[snoopRecordLength:][:captured]
	s.in.skip(int(size))
	return nil
}
