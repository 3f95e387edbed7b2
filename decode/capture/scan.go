package capture

import (
	"math"

	"bridgescope/decode/capture/internal/format"
	"bridgescope/decode/capture/internal/unwrap"
)

// scanned is the packets that the parser has found in its buffer, and that are in no batch yet.
type scanned struct {
	briefs []format.Brief
	data   []byte
	room   [128]format.Brief
}

// addScanned moves scanned packets into b, at least one, until b has that many records or is full.
func (f *fileReader) addScanned(b *batch, records int) error {
	s := f.scanned
	briefs := s.briefs[:min(len(s.briefs), records-len(b.records))]
	done := f.addPlain(b, briefs, s.data)
	if f.number += uint64(done); done > 0 {
		f.packet.Time, s.briefs = briefs[done-1].Time, s.briefs[done:]
		return nil
	}
	brief := &briefs[0]
	f.packet = format.Packet{
		Interface: f.parser.Interfaces()[brief.Serial], Time: brief.Time,
		Data: s.data[brief.Start:brief.End], Length: brief.Length, Comments: f.packet.Comments[:0],
	}
	s.briefs = s.briefs[1:]
	return f.add(b, &f.packet)
}

// addPlain is what add does for plain Ethernet frames, and the loop in which reading a large file
// spends its time. It returns how many it added before one that needs add itself.
func (f *fileReader) addPlain(b *batch, briefs []format.Brief, data []byte) (done int) {
	// Copying a fixed length, though more than is kept, takes no branch on the frame's size.
	type head = [bytesPerRecord]byte
	snap := f.options.Snap
	if snap == 0 {
		snap = math.MaxInt
	}
	records, bytes, used := b.records[len(b.records):][:len(briefs)], b.bytes[:cap(b.bytes)], len(b.bytes)
	for fullAt := cap(b.records) * bytesPerRecord; done < len(briefs) && used < fullAt; done++ {
		brief := &briefs[done]
		if int(brief.Serial) >= len(f.inlets) {
			break
		}
		in, frame, time := f.inlets[brief.Serial], data[brief.Start:brief.End], Time(brief.Time)
		plain, mayBeBPDU := unwrap.Glance(frame)
		if !plain || !in.plain || time < in.last-Time(maxJitter) {
			break
		}
		kept := min(len(frame), snap)
		if mayBeBPDU {
			kept = len(frame)
		}
		if len(bytes)-used < max(kept, len(head{})) {
			break
		}
		if kept <= len(head{}) && cap(frame) >= len(head{}) {
			*(*head)(bytes[used:]) = *(*head)(frame[:len(head{})])
		} else {
			copy(bytes[used:], frame[:kept])
		}
		in.last, in.epoch = time, f.clockStep.count
		record := &records[done]
		record.Time, record.Number = time.Add(in.shift), f.number+uint64(done)+1
		record.Data, record.Interface, record.Envelope = bytes[used:used+kept:used+kept], &in.Interface, nil
		record.Length = max(brief.Length, uint32(len(frame)))
		record.Direction, record.FCS, record.NoDestination, record.Last = DirectionUnknown, FCSAbsent, false, false
		used += kept
	}
	b.records, b.bytes = b.records[:len(b.records)+done], bytes[:used]
	return done
}
