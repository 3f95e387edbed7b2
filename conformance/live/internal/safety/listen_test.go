package safety

import (
	"context"
	"strings"
	"testing"
	"time"

	"bridgescope/conformance/bench"
	"bridgescope/decode"
)

// tape is a switch that plays frames back, a second apart. Anything but listening panics.
type tape struct {
	bench.Switch
	frames []bench.Frame
	now    time.Time
}

func (t *tape) Now() time.Time { return t.now }

func (t *tape) Receive(_ context.Context, deadline time.Time) (bench.Frame, bool, error) {
	if t.now = t.now.Add(time.Second); len(t.frames) == 0 || t.now.After(deadline) {
		return bench.Frame{}, false, nil
	}
	next := t.frames[0]
	t.frames = t.frames[1:]
	return next, true, nil
}

func claim(id decode.BridgeID) decode.BPDU {
	return decode.BPDU{Root: id, Bridge: id, MaxAge: 20 * 256}
}

func with(bpdu decode.BPDU, change func(*decode.BPDU)) decode.BPDU {
	change(&bpdu)
	return bpdu
}

func on(port bench.Port, source byte, bpdu decode.BPDU) bench.Frame {
	frame := decode.NewBPDUFrame(decode.MAC{2, 0, 0, 0, 0, source}, bpdu)
	return bench.Frame{Port: port, Data: frame.Encode()}
}

func TestListen(t *testing.T) {
	const own, other decode.BridgeID = 0x8000_0200_0000_0100, 0x0000_0200_0000_0001
	following := func(root decode.BridgeID) decode.BPDU {
		return with(claim(own), func(b *decode.BPDU) { b.Root, b.RootPathCost = root, 19 })
	}
	perVLAN := func(id decode.BridgeID) decode.BPDU {
		return with(claim(id), func(b *decode.BPDU) { b.PVST, b.OriginVLAN = true, 10 })
	}
	inRegion := with(claim(other), func(b *decode.BPDU) {
		b.Version, b.Type, b.CISTBridge, b.InternalCost = decode.VersionMSTP, decode.TypeRST, own, 20000
	})
	noise := bench.Frame{Port: 1, Data: make([]byte, 60)}
	for name, c := range map[string]struct {
		frames  []bench.Frame
		refused bool
	}{
		"one switch":                     {[]bench.Frame{on(1, 1, claim(own)), on(2, 2, claim(own))}, false},
		"silence":                        {nil, false},
		"a root left by the last run":    {[]bench.Frame{on(2, 2, following(0x0000_0200_00fe_ffc0))}, false},
		"a malformed BPDU":               {[]bench.Frame{on(1, 1, claim(own)), on(2, 2, with(claim(other), func(b *decode.BPDU) { b.Length = 30 }))}, false},
		"an address for each VLAN":       {[]bench.Frame{on(1, 1, perVLAN(own+10)), on(1, 1, claim(own))}, false},
		"two bridges":                    {[]bench.Frame{on(1, 1, claim(own)), on(2, 9, claim(other))}, true},
		"a root behind the switch":       {[]bench.Frame{on(1, 1, following(other))}, true},
		"a root in the same region":      {[]bench.Frame{on(1, 1, inRegion)}, true},
		"PVST+ flooded from another":     {[]bench.Frame{on(1, 9, perVLAN(other)), on(1, 1, claim(own))}, true},
		"a root heard after a long wait": {[]bench.Frame{noise, noise, noise, noise, noise, noise, on(1, 1, following(other))}, true},
	} {
		err := Listen(t.Context(), &tape{frames: c.frames}, []string{"t1", "t2"}, func(string) {})
		if (err != nil) != c.refused || c.refused && !strings.Contains(err.Error(), "--force") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
