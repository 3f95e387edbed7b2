package simulate

import (
	"io"
	"slices"

	"bridgescope/decode/capture"
	"bridgescope/reference/network"
	"bridgescope/replay/report"
)

// tap counts the frames on every link, and writes them if asked to.
type tap struct {
	links  []report.Link
	index  map[string]int
	frames uint64
	writer *capture.Writer
	err    error
}

func newTap(links []network.Link, out io.Writer) *tap {
	t := &tap{links: make([]report.Link, len(links)), index: map[string]int{}}
	if out != nil {
		t.writer = capture.NewWriter(out)
	}
	for i, l := range links {
		t.links[i].Name, t.index[l.Name] = report.LinkName(l.Name), i
		if out != nil {
			t.writer.AddInterface(l.Name)
		}
	}
	return t
}

func (t *tap) add(frame network.Frame) {
	index := t.index[frame.Link]
	l := &t.links[index]
	t.frames++
	l.Frames++
	if frame.Serial == 0 {
		l.BPDUs++
	}
	if l.Last = clock(frame.Time); l.Frames == 1 {
		l.First = l.Last
	}
	if t.writer == nil || t.err != nil {
		return
	}
	packet := capture.Packet{Interface: index, Time: capture.TimeOf(l.Last), Data: frame.Data}
	if frame.Lost {
		packet.Comment = "Lost: the link is one-way."
	}
	t.err = t.writer.Write(packet)
}

func (t *tap) counts() []report.Link { return slices.Clone(t.links) }

func (t *tap) flush() error {
	if t.writer == nil {
		return nil
	}
	return t.writer.Flush()
}
