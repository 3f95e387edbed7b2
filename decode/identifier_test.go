package decode_test

import (
	"math"
	"testing"
	"time"

	"bridgescope/decode"
)

var address = decode.MAC{0x02, 0x4a, 0x58, 0xb7, 0x91, 0xd8}

func TestParseMAC(t *testing.T) {
	for _, text := range []string{"02:4a:58:b7:91:d8", "02-4A-58-B7-91-D8", "024a.58b7.91d8", "024a58-b791d8", "024A58B791D8", " 02:4a:58:b7:91:d8\n"} {
		if got, err := decode.ParseMAC(text); got != address || err != nil {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "02:4a:58:b7:91", "02:4a:58:b7:91:d8:00", "02:4a-58:b7:91:d8", "2:4a:58:b7:91:d80", "02:4a:58:b7:91:g8", "024.a58.b79.1d8", ":::::"} {
		if got, err := decode.ParseMAC(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestAddressClasses(t *testing.T) {
	for _, test := range []struct {
		address     decode.MAC
		group, garp bool
	}{
		{address, false, false},
		{decode.BridgeGroupAddress(), true, false},
		{decode.PVSTAddress(), true, false},
		{decode.MACFromUint64(0x0180c200000d), true, true},
		{decode.MACFromUint64(0x0180c200002f), true, true},
		{decode.MACFromUint64(0x0180c2000030), true, false},
	} {
		if test.address.IsGroup() != test.group || test.address.IsGARP() != test.garp {
			t.Errorf("%v: group %v, GARP %v", test.address, test.address.IsGroup(), test.address.IsGARP())
		}
	}
}

func TestBridgeID(t *testing.T) {
	id := decode.NewBridgeID(0x8001, address)
	if id != 0x8001024a58b791d8 || id.Priority() != 0x8001 || id.Address() != address || id.String() != "8001.024a58b791d8" {
		t.Errorf("%#x is %v", uint64(id), id)
	}
	for text, valid := range map[string]bool{
		"8001.024a58b791d8": true, "8001.02:4A:58:B7:91:D8": true, "8001.024a.58b7.91d8": true,
		"32769.024a58b791d8": false, "801.024a58b791d8": false, "8001": false, "+801.024a58b791d8": false,
	} {
		var got decode.BridgeID
		if err := got.UnmarshalText([]byte(text)); (err == nil) != valid || valid && got != id {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestPortID(t *testing.T) {
	var id decode.PortID
	if err := id.UnmarshalText([]byte("81Ff")); err != nil || id.Number() != 0x1ff || id.String() != "81ff" {
		t.Errorf("got %v, number %d, error %v", id, id.Number(), err)
	}
	for _, text := range []string{"", "801", "0x81", "128.1"} {
		if id.UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q is read as %v", text, id)
		}
	}
}

func TestTimer(t *testing.T) {
	for duration, want := range map[time.Duration]decode.Timer{
		-time.Second: 0, time.Millisecond: 0, 2 * time.Millisecond: 1, 20 * time.Second: 20 * decode.Second, math.MaxInt64: math.MaxUint16,
	} {
		if got := decode.TimerOf(duration); got != want {
			t.Errorf("%v is %d ticks, want %d", duration, got, want)
		}
	}
	if timer := decode.Timer(257); timer.String() != "1.00390625s" || timer.Duration() != 1003906250 {
		t.Errorf("257 ticks are %v and %v", timer, timer.Duration())
	}
}

func TestFlags(t *testing.T) {
	flags := decode.Flags(0xff).WithRole(decode.RoleRoot).With(decode.FlagProposal, false)
	if flags != 0xf9 || flags.Role() != decode.RoleRoot || flags.Has(decode.FlagProposal|decode.FlagLearning) || !flags.Has(decode.FlagLearning) {
		t.Errorf("flags are %#x", flags)
	}
}

func FuzzIdentifiers(f *testing.F) {
	for _, text := range []string{"02:4a:58:b7:91:d8", "024a.58b7.91d8", "8001.024a58b791d8"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if first, err := decode.ParseMAC(text); err == nil {
			if again, err := decode.ParseMAC(first.String()); again != first || err != nil {
				t.Errorf("%v is read back as %v, %v", first, again, err)
			}
		}
		var first, again decode.BridgeID
		if first.UnmarshalText([]byte(text)) == nil && (again.UnmarshalText([]byte(first.String())) != nil || again != first) {
			t.Errorf("%v is read back as %v", first, again)
		}
	})
}
