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
	in *Buffer
	// only is the file's one interface.
	only [1]*Interface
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
	return &pcap{layout, in, [1]*Interface{iface}, major != 2 || minor < 4}, nil
}

func (p *pcap) Interfaces() []*Interface { return p.only[:] }

func (p *pcap) Next(packet *Packet) error {
	record, err := p.in.peek(p.recordLength)
	if err != nil {
		return err
	}
	captured, length := p.order.uint32(record[8:]), p.order.uint32(record[12:])
	if p.mayBeSwapped && captured > length {
		captured, length = length, captured
	}
	if captured > MaxBlock {
		return p.in.damage(tooLong("a frame", captured))
	}
	size := p.recordLength + int(captured)
	if record, err = p.in.peek(size); err != nil {
		return err
	}
	packet.Time = p.time(record)
	packet.Interface, packet.Data, packet.Length = p.only[0], record[p.recordLength:size], length
	p.in.skip(size)
	return nil
}

func (l pcapLayout) time(record []byte) int64 {
	return int64(l.order.uint32(record))*1e9 + int64(l.order.uint32(record[4:]))*l.nanosPerTick
}

func (p *pcap) Scan(into []Brief) ([]Brief, []byte) {
	data, layout, at, count := p.in.Buffered(), p.pcapLayout, 0, 0
	for ; count < len(into) && len(data)-at >= layout.recordLength && !p.mayBeSwapped; count++ {
		header := data[at : at+pcapRecordLength]
		captured, start := layout.order.uint32(header[8:]), at+layout.recordLength
		if captured > uint32(min(len(data)-start, MaxBlock)) {
			break
		}
		at = start + int(captured)
		into[count] = Brief{Time: layout.time(header), Start: uint32(start), End: uint32(at), Length: layout.order.uint32(header[12:])}
	}
	p.in.skip(at)
	return into[:count], data
}

func tooLong(what string, length uint32) string {
	return fmt.Sprintf("%s claims %d bytes, and the limit is %d MiB", what, length, MaxBlock>>20)
}
