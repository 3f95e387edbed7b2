package reference_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/stp"
)

var (
	own      = decode.MAC{2, 0, 0, 0, 0, 0x50}
	alice    = decode.MAC{2, 0, 0, 0, 1, 0xa}
	bob      = decode.MAC{2, 0, 0, 0, 1, 0xb}
	carol    = decode.MAC{2, 0, 0, 0, 1, 0xc}
	everyone = decode.MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}
)

// bench is a bridge with every link up, a clock, and a note of all that the bridge has done.
type bench struct {
	*reference.Bridge
	t      *testing.T
	now    time.Duration
	events []reference.Event
	sent   []reference.Transmission
}

// newBench numbers the ports from 1 and makes up three if there are none. The default protocol is none.
func newBench(t *testing.T, config reference.Config) *bench {
	t.Helper()
	config.Address = own
	if config.Protocol == 0 {
		config.Protocol = stp.ProtocolNone
	}
	if config.Ports == nil {
		config.Ports = make([]reference.PortConfig, 3)
	}
	for i := range config.Ports {
		config.Ports[i].Number = decode.PortNumber(i + 1)
	}
	bridge, err := reference.New(0, config)
	if err != nil {
		t.Fatal(err)
	}
	b := &bench{Bridge: bridge, t: t}
	for _, port := range config.Ports {
		b.keep(b.SetLink(0, port.Number, true))
	}
	return b
}

func (b *bench) keep(output reference.Output) reference.Output {
	b.events, b.sent = append(b.events, output.Events...), append(b.sent, output.Frames...)
	return output
}

func (b *bench) wait(length time.Duration) {
	b.now += length
	b.keep(b.Advance(b.now))
}

func (b *bench) give(port decode.PortNumber, frame decode.Frame) reference.Output {
	return b.keep(b.Receive(b.now, port, frame.Encode()))
}

func (b *bench) change(edit func(*reference.Config)) {
	b.t.Helper()
	config := b.Config()
	edit(&config)
	output, err := b.Configure(b.now, config)
	if err != nil {
		b.t.Fatal(err)
	}
	b.keep(output)
}

func data(from, to decode.MAC, tags ...decode.VLAN) decode.Frame {
	frame := decode.Frame{Source: from, Destination: to, EtherType: 0x0800, Payload: []byte("payload")}
	for _, vlan := range tags {
		frame.Tags = append(frame.Tags, decode.Tag{VLAN: vlan})
	}
	return frame
}

// fate spells a decision as its action, then each port that the frame left by, with its tag.
func fate(output reference.Output) string {
	text := output.Decision.Action.String()
	for _, sent := range output.Frames {
		if header := decode.Header(sent.Data); sent.Relayed && header.EtherType().IsTag() {
			text += fmt.Sprintf(" %d/%d", sent.Port, header.VLAN())
		} else if sent.Relayed {
			text += fmt.Sprint(" ", sent.Port)
		}
	}
	return text
}

func (b *bench) expect(port decode.PortNumber, frame decode.Frame, want string) {
	b.t.Helper()
	output := b.give(port, frame)
	if got := fate(output); got != want || output.Decision.Reason == (reference.Reason{}) {
		b.t.Errorf("at %v, %v to %v on port %d: %s because %q; want %s", b.now, frame.Source, frame.Destination, port, got, output.Decision.Reason, want)
	}
}

// expectTable wants entries spelled as VLAN:last octet@port.
func (b *bench) expectTable(want string) {
	b.t.Helper()
	var entries []string
	for _, entry := range b.Entries(b.now) {
		entries = append(entries, fmt.Sprintf("%d:%x@%d", entry.Key.VLAN(), entry.Key.Address()[5], entry.Port))
	}
	if got := strings.Join(entries, " "); got != want {
		b.t.Errorf("at %v the table is %q, want %q", b.now, got, want)
	}
}

func (b *bench) expectPort(tree stp.TreeID, port decode.PortNumber, role stp.Role, state stp.State, guard reference.Guard) {
	b.t.Helper()
	if got, _ := b.PortStatus(tree, port); got.Role != role || got.State != state || got.Guard != guard {
		b.t.Errorf("at %v port %d in %v is %v, %v, guard %d; want %v, %v, guard %d", b.now, port, tree, got.Role, got.State, got.Guard, role, state, guard)
	}
}

func (b *bench) expectEvent(kind reference.EventKind, port decode.PortNumber) reference.Event {
	b.t.Helper()
	at := slices.IndexFunc(b.events, func(event reference.Event) bool { return event.Kind == kind && event.Port == port })
	if at < 0 {
		b.t.Fatalf("there was no event of kind %d on port %d", kind, port)
	}
	return b.events[at]
}

func (b *bench) root(tree stp.TreeID) decode.MAC {
	status, _ := b.TreeStatus(tree)
	root, _ := status.Root.RootAndCost(tree)
	return root.Address()
}

// claim is the RST BPDU of a neighbour that takes itself for the root.
func claim(priority decode.Priority, from decode.MAC) decode.BPDU {
	id := decode.NewBridgeID(priority, from)
	return decode.BPDU{
		Version: decode.VersionRSTP, Type: decode.TypeRST, Flags: decode.Flags(0).WithRole(decode.RoleDesignated),
		Root: id, Bridge: id, Port: 0x8001, MaxAge: 20 * decode.Second, HelloTime: 2 * decode.Second, ForwardDelay: 15 * decode.Second,
	}
}

func superior() decode.Frame { return decode.NewBPDUFrame(bob, claim(0, bob)) }
