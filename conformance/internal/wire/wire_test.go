package wire

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"bridgescope/conformance/internal/expr"
	"bridgescope/decode"
)

func craft(t testing.TB, recipe Recipe) []byte {
	t.Helper()
	frame, err := recipe.Frame()
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

func set(instance decode.MSTID, name string, value uint64) Setting {
	return Setting{Named(instance, name), expr.Number(value)}
}

// The offsets are written here a second time, and so are held to the decoder's.
func TestFieldsAreWhereTheDecoderReadsThem(t *testing.T) {
	var frame decode.Frame
	frame.Decode(craft(t, Recipe{Kind: KindMST, Instances: []decode.MSTID{1, 9}, Settings: []Setting{
		set(0, "role", 2), set(0, "tc", 1), set(0, "root", 11), set(0, "cost", 12), set(0, "regional-root", 13), set(0, "port-id", 14),
		set(0, "message-age", 1), set(0, "max-age", 2), set(0, "hello", 3), set(0, "forward-delay", 4), set(0, "selector", 5),
		set(0, "revision", 15), set(0, "digest", 16), set(0, "region", 'x'), set(0, "internal-cost", 17), set(0, "cist-bridge", 18), set(0, "hops", 19),
		set(9, "master", 1), set(9, "cost", 21), set(9, "bridge-priority", 0x30), set(9, "port-priority", 0x40), set(9, "hops", 22),
	}}))
	b := frame.BPDU
	got := []uint64{
		uint64(b.Flags), uint64(b.Root), uint64(b.RootPathCost), uint64(b.Bridge), uint64(b.Port),
		uint64(b.MessageAge), uint64(b.MaxAge), uint64(b.HelloTime), uint64(b.ForwardDelay), uint64(b.Region.Selector),
		uint64(b.Region.Revision), uint64(b.Region.Digest[15]), uint64(b.Region.Name[31]), uint64(b.InternalCost), uint64(b.CISTBridge), uint64(b.RemainingHops),
	}
	for i, want := range []uint64{0x09, 11, 12, 13, 14, 256, 512, 768, 1024, 5, 15, 16, 'x', 17, 18, 19} {
		if got[i] != want {
			t.Errorf("value %d is %d, want %d", i, got[i], want)
		}
	}
	want := decode.MSTI{Flags: decode.FlagMaster, RegionalRoot: 9 << 48, InternalCost: 21, BridgePriority: 0x30, PortPriority: 0x40, RemainingHops: 22}
	if len(b.MSTIs) != 2 || b.MSTIs[1] != want {
		t.Errorf("the records are %+v", b.MSTIs)
	}
}

func TestMalformedFramesAreSentAsAsked(t *testing.T) {
	got := craft(t, Recipe{Kind: KindTCN, Octets: new(3), Trailer: []byte{0xee}, Unpadded: true, Tag: &decode.Tag{PCP: 7, VLAN: 10}})
	if want := "0180c2000000" + "000000000000" + "8100e00a" + "0006" + "424203" + "000000" + "ee"; hex.EncodeToString(got) != want {
		t.Errorf("got %x, want %s", got, want)
	}
}

func TestValueThatDoesNotFit(t *testing.T) {
	for _, s := range []Setting{set(0, "cost", 1<<32), set(0, "hello", 256), set(0, "role", 4), set(0, "hops", 1)} {
		if _, err := (Recipe{Kind: KindRST, Settings: []Setting{s}}).Frame(); err == nil {
			t.Errorf("%v took %v", s.Field, s.Value)
		}
	}
}

func TestPaddingIsNeitherFieldNorStray(t *testing.T) {
	for _, test := range []struct {
		octets      int
		field, want string
	}{{34, "forward-delay", "absent"}, {35, "stray", "0"}, {36, "stray", "1"}, {43, "stray", "0"}, {44, "stray", "9"}} {
		bpdu, _ := ReadBPDU(craft(t, Recipe{Kind: KindConfig, Octets: &test.octets}))
		if got := bpdu.Spell(Named(0, test.field)); got != test.want {
			t.Errorf("of %d octets, %s is %s, want %s", test.octets, test.field, got, test.want)
		}
	}
}

func TestSummaryNamesOddities(t *testing.T) {
	got := Summary(craft(t, Recipe{Kind: KindConfig, Settings: []Setting{set(0, "version", 255), set(0, "tca", 1), set(0, "cost", 19)}}))
	if !strings.HasPrefix(got, "Config version=255 [tca] root 0000.000000000000 cost 19 ") {
		t.Error(got)
	}
}

func TestRegionNameIsNoProbe(t *testing.T) {
	name := decode.NewRegionName("bridgescope")
	if _, isProbe := ReadSerial(craft(t, Recipe{Kind: KindMST, Settings: []Setting{{Named(0, "region"), expr.Octets(name[:])}}})); isProbe {
		t.Error("the BPDU is taken for a probe")
	}
}

func TestProbeIsKnownAgain(t *testing.T) {
	probe := Probe{EtherType: ProbeEtherType, Size: 64, Serial: 77}
	tagged := probe
	tagged.Tag = &decode.Tag{VLAN: 10, PCP: 5}
	if serial, ok := ReadSerial(tagged.Frame()); !ok || serial != 77 {
		t.Errorf("the serial number is %d, %v", serial, ok)
	}
	if tag, intact := probe.Compare(tagged.Frame()); !intact || SpellTag(tag) != "VLAN 10 priority 5" {
		t.Errorf("tagged: %v, %v", tag, intact)
	}
	if tag, intact := tagged.Compare(probe.Frame()); !intact || tag != nil {
		t.Errorf("untagged: %v, %v", tag, intact)
	}
	for _, changed := range [][]byte{probe.Frame()[:63], append(probe.Frame(), 0), append(probe.Frame()[:63], 0)} {
		if _, intact := probe.Compare(changed); intact {
			t.Errorf("%x is intact", changed)
		}
	}
}

// A switch may send anything.
func FuzzReadFrame(f *testing.F) {
	for kind := KindConfig; kind <= KindMST; kind++ {
		f.Add(craft(f, Recipe{Kind: kind, Instances: []decode.MSTID{1, 2}, Tag: new(decode.Tag)}))
	}
	probe := Probe{Size: 64}
	f.Add(probe.Frame())
	f.Fuzz(func(t *testing.T, frame []byte) {
		before := bytes.Clone(frame)
		probe.Compare(frame)
		if bpdu, ok := ReadBPDU(frame); ok {
			for _, id := range append(bpdu.Instances(), 0) {
				for _, field := range Fields(id) {
					bpdu.Spell(field)
				}
			}
			bpdu.Region()
		}
		if summary := Summary(frame); summary == "" || strings.ContainsAny(summary, "\n\x1b") || !bytes.Equal(frame, before) {
			t.Errorf("%x became %x, with the summary %q", before, frame, summary)
		}
	})
}
