package format

import (
	"fmt"
)

const (
	pcapHeaderLength = 24
	pcapRecordLength = 16
	// The modified form adds an interface index, a protocol and a packet type to each record.
	modifiedRecordLength = 24

	pcapHasFCS   = 1 << 26
	pcapFCSShift = 28
)

type pcapLayout struct {
	order        byteOrder
	nanosPerTick int64
	recordLength int
}

func pcapLayoutOf(magic []byte) (pcapLayout, bool) {
	for _, order := range []byteOrder{{big: false}, {big: true}} {
		switch order.uint32(magic) {
		case 0xa1b2c3d4:
			return pcapLayout{order, 1000, pcapRecordLength}, true
		case 0xa1b23c4d:
			return pcapLayout{order, 1, pcapRecordLength}, true
		case 0xa1b2cd34:
			return pcapLayout{order, 1000, modifiedRecordLength}, true
		}
	}
	return pcapLayout{}, false
}

type pcap struct {
	pcapLayout
	in    *Buffer
	iface *Interface
	// mayBeSwapped is set for versions before 2.4, some writers of which swapped the two lengths.
	mayBeSwapped bool
}

func newPcap(in *Buffer, layout pcapLayout) (Parser, error) {
	header, err := in.peek(pcapHeaderLength)
	if err != nil {
		return nil, headerError("pcap", err)
	}
	order := layout.order
	major, minor := order.uint16(header[4:]), order.uint16(header[6:])
	if major < 2 {
		return nil, fmt.Errorf("this is pcap version %d.%d, and only version 2 is read; %s", major, minor, convertAdvice)
	}
	link := order.uint32(header[20:])
	iface := &Interface{LinkType: uint16(link), SnapLength: order.uint32(header[16:])}
	if link&pcapHasFCS != 0 {
		iface.FCSLength = uint8(link>>pcapFCSShift) * 2
	}
	in.skip(pcapHeaderLength)
	return &pcap{layout, in, iface, major != 2 || minor < 4}, nil
}

func (p *pcap) Interfaces() []*Interface { return []*Interface{p.iface} }

func (p *pcap) Next(packet *Packet) error {
	record := p.in.Buffered()
	if len(record) < p.recordLength {
		if err := p.in.fill(p.recordLength); err != nil {
			return err
		}
		record = p.in.Buffered()
	}
	header := (*[pcapRecordLength]byte)(record)
	captured, length := p.order.uint32(header[8:]), p.order.uint32(header[12:])
	if p.mayBeSwapped && captured > length {
		captured, length = length, captured
	}
	if captured > MaxBlock {
		return p.in.damage(tooLong("a frame", captured))
	}
	packet.Time = int64(p.order.uint32(header[:]))*1e9 + int64(p.order.uint32(header[4:]))*p.nanosPerTick
	size := p.recordLength + int(captured)
	if len(record) < size {
		if err := p.in.fill(size); err != nil {
			return err
		}
		record = p.in.Buffered()
	}
	packet.Interface, packet.Data, packet.Length = p.iface, record[p.recordLength:size], length
	p.in.skip(size)
	return nil
}

func tooLong(what string, length uint32) string {
	return fmt.Sprintf("%s claims %d bytes, and the limit is %d MiB", what, length, MaxBlock>>20)
}
