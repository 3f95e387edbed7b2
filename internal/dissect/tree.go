package dissect

import (
	"bridgescope/decode/capture"
)

// Tree is the fields of one frame. Used again and again, it allocates nothing.
type Tree struct {
	Frame
	// Nodes are in the order of the frame, each before the nodes within it. They are
	// valid as long as the record is, and until the next call of Dissect.
	Nodes []Node

	notes []byte
	// seen is the time of the last record that was dissected or passed, and shown of the last that was dissected.
	seen, shown moment
}

type moment struct {
	time  capture.Time
	known bool
}

// advance returns how long after the moment now is, and moves it there.
func (m *moment) advance(now capture.Time) (nanos uint64) {
	if m.known {
		nanos = uint64(now.Sub(m.time))
	}
	*m = moment{now, true}
	return nanos
}

var (
	frameGroup       = group("frame", "Frame")
	frameNumber      = decimal("frame.number", "Number", 0)
	frameFile        = define("bridgescope.file", "File", KindNote, 0)
	frameLink        = define("bridgescope.link", "Link", KindNote, 0)
	frameInterface   = decimal("frame.interface_id", "Interface", 0)
	frameName        = define("frame.interface_name", "Interface name", KindNote, 0)
	frameDescription = define("frame.interface_description", "Interface description", KindNote, 0)
	frameDirection   = hex("frame.packet_flags_direction", "Direction", 0).wide(8).named(map[uint64]string{1: "in", 2: "out"})
	frameTime        = define("frame.time", "Time", KindDate, 0)
	frameEpoch       = define("frame.time_epoch", "Unix time", KindSeconds, 0)
	frameRelative    = define("frame.time_relative", "Since the file's first frame", KindSeconds, 0)
	frameDelta       = define("frame.time_delta", "Since the frame before", KindSeconds, 0)
	frameShownDelta  = define("frame.time_delta_displayed", "Since the frame shown before", KindSeconds, 0)
	frameLength      = decimal("frame.len", "Length", 0)
	frameCaptured    = decimal("frame.cap_len", "Captured length", 0)
	frameComment     = define("frame.comment", "Comment", KindNote, 0)
	frameProblem     = define("bridgescope.problem", "Problem", KindNote, 0)
)

// Dissect replaces the tree with that of record, which must have been read without [capture.Options.Snap].
func (t *Tree) Dissect(record *capture.Record) {
	t.Read(record)
	t.Nodes, t.notes = t.Nodes[:0], t.notes[:0]
	t.describeCapture()
	t.dissectWrappers()
	if len(record.Data) > 0 {
		t.dissectEthernet()
	}
	for _, problem := range t.Problems.Texts() {
		t.note(frameProblem, problem, 0)
	}
}

// Pass notes a record that is not shown, for the sake of the time between frames.
func (t *Tree) Pass(record *capture.Record) { t.seen.advance(record.Time) }

func (t *Tree) describeCapture() {
	record := t.Record
	iface, envelope := record.Interface, record.Envelope
	t.Nodes = append(t.Nodes, Node{Field: frameGroup})
	t.fact(frameNumber, record.Number)
	t.note(frameFile, iface.File.Name, 1)
	t.note(frameLink, iface.Link.Name, 1)
	if iface.ID >= 0 {
		t.fact(frameInterface, uint64(iface.ID))
	}
	t.note(frameName, iface.Name, 1)
	t.note(frameDescription, iface.Description, 1)
	if record.Direction != capture.DirectionUnknown {
		t.fact(frameDirection, uint64(record.Direction))
	}
	if envelope == nil || !envelope.Untimed {
		t.fact(frameTime, uint64(record.Time))
		t.fact(frameEpoch, uint64(record.Time))
		t.fact(frameRelative, uint64(record.Time.Sub(iface.File.Start)))
		t.fact(frameDelta, t.seen.advance(record.Time))
		t.fact(frameShownDelta, t.shown.advance(record.Time))
	}
	if envelope == nil {
		t.fact(frameLength, uint64(record.Length))
		t.fact(frameCaptured, uint64(len(record.Data)))
		return
	}
	t.fact(frameLength, uint64(envelope.Length))
	t.fact(frameCaptured, uint64(len(envelope.Packet)))
	for _, comment := range envelope.Comments {
		t.Nodes = append(t.Nodes, Node{Field: frameComment, Bytes: comment, Depth: 1})
	}
}

func (t *Tree) fact(field *Field, value uint64) {
	t.Nodes = append(t.Nodes, Node{Field: field, Value: value, Depth: 1})
}

func (t *Tree) note(field *Field, text string, depth uint8) {
	if text != "" {
		t.notes = append(t.notes, text...)
		t.Nodes = append(t.Nodes, Node{Field: field, Bytes: t.notes[len(t.notes)-len(text):], Depth: depth})
	}
}
