package phrase

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/internal/render/samples"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

func filesOf(one, another string) Files {
	return FilesIn(&report.Report{Events: []report.Event{{Frames: []report.Frame{{File: one}, {File: another}}}}})
}

func TestSpelling(t *testing.T) {
	frames := []report.Frame{{File: "a", Number: 4}, {File: "a", Number: 9}, {File: "b", Number: 2}}
	names, start := NamesIn(samples.Steady()), samples.At(0)
	identifier := func(priority decode.Priority) decode.BridgeID {
		return decode.NewBridgeID(priority, samples.Address(1))
	}
	for _, c := range []struct{ got, want string }{
		{Count(1, "entry"), "1 entry"},
		{Count(65536, "entry"), "65,536 entries"},
		{Count(0, "address"), "0 addresses"},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"},
		{List([]string{"a", "b", "c"}, 1), "a and 2 more"},
		{List([]string{"a", "b", "c"}, 2), "a, b and c"},
		{strings.Join(slices.SortedFunc(slices.Values([]string{"sw10", "sw2", "core", "sw02"}), CompareNames), " "), "core sw02 sw2 sw10"},
		{Capital("élan"), "Élan"},
		{Seconds(30.0204), "30.02s"},
		{Seconds(Elapsed(start, start.AddDate(400, 0, 0))), "12622780800s"},
		{Clock(start.In(time.FixedZone("east", 3600))), "2026-01-05 10:00:00 UTC"},
		{Files{}.Frames(frames, 2), "frames 4, 9 and 1 more"},
		{filesOf("a", "b").Frames(frames, 3), "frames 4, 9 of a, 2 of b"},
		{filesOf("x/a.pcap.gz", "y/b.pcapng").Brief(report.Frame{File: "x/a.pcap.gz", Number: 7}), "a:7"},
		{filesOf("x/a.pcap", "y/a.pcap").Brief(report.Frame{File: "x/a.pcap", Number: 7}), "x/a.pcap:7"},
		{Trees([]stp.TreeID{stp.VLANTree(3), stp.VLANTree(1), stp.CIST, stp.VLANTree(2), stp.VLANTree(9), stp.InstanceTree(1)}), "cist, msti:1 and vlan:1-3,9"},
		{Ranges([]int{1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 26}), "1,3,5,7,9,11,13,15,17,19,21,23 and 2 more"},
		{PortNumber(new(decode.PortID(0x8105))), "128.261"},
		{fmt.Sprint(Priority(identifier(0x800a), stp.VLANTree(10))), "32768"},
		{fmt.Sprint(Priority(identifier(0x800a), stp.VLANTree(11))), "32778"},
		{names.Of(samples.Address(9)), "02:00:00:00:00:09"},
		{fmt.Sprint(names.Spell([]string{"02:00:00:00:00:01", "a"})), "[sw1 (02:00:00:00:00:01) a]"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
