package stp_test

import (
	"testing"

	"bridgescope/decode"
	"bridgescope/reference/stp"
)

func newBPDU(version decode.Version, kind decode.Type, records int) decode.BPDU {
	bpdu := decode.BPDU{
		Version: version, Type: kind, Root: bridge(1), RootPathCost: 4, Bridge: bridge(2), Port: 0x8003,
		MessageAge: decode.Second, MaxAge: 20 * decode.Second, HelloTime: 2 * decode.Second, ForwardDelay: 15 * decode.Second,
		MSTIs: make([]decode.MSTI, records),
	}
	bpdu.FixLengths()
	return bpdu
}

func TestClassify(t *testing.T) {
	const no, config, tcn, rst, mst = stp.KindDiscarded, stp.KindConfig, stp.KindTCN, stp.KindRST, stp.KindMST
	type kinds [3]stp.Kind // what STP, RSTP and MSTP take it for
	configBPDU, tcnBPDU := newBPDU(0, decode.TypeConfig, 0), newBPDU(0, decode.TypeTCN, 0)
	rstBPDU, mstBPDU := newBPDU(2, decode.TypeRST, 0), newBPDU(3, decode.TypeRST, 2)
	same := func(*decode.BPDU) {}
	for _, test := range []struct {
		name   string
		bpdu   decode.BPDU
		change func(*decode.BPDU)
		want   kinds
		cause  stp.Cause // for MSTP
	}{
		{"Configuration", configBPDU, same, kinds{config, config, config}, stp.CauseWellFormed},
		{"version 255", configBPDU, func(b *decode.BPDU) { b.Version = 255 }, kinds{config, config, config}, stp.CauseWellFormed},
		{"long Configuration", configBPDU, func(b *decode.BPDU) { b.Length = 60 }, kinds{config, config, config}, stp.CauseWellFormed},
		{"34 octets", configBPDU, func(b *decode.BPDU) { b.Length = 34 }, kinds{}, stp.CauseTooShort},
		{"protocol 1", configBPDU, func(b *decode.BPDU) { b.ProtocolID = 1 }, kinds{}, stp.CauseProtocolIdentifier},
		{"type 1", configBPDU, func(b *decode.BPDU) { b.Type = 1 }, kinds{}, stp.CauseUnknownType},
		{"expired", configBPDU, func(b *decode.BPDU) { b.MessageAge = b.MaxAge }, kinds{no, config, config}, stp.CauseWellFormed},
		{"nearly expired", configBPDU, func(b *decode.BPDU) { b.MessageAge = b.MaxAge - 1 }, kinds{config, config, config}, stp.CauseWellFormed},
		{"TCN", tcnBPDU, same, kinds{tcn, tcn, tcn}, stp.CauseWellFormed},
		{"3 octets", tcnBPDU, func(b *decode.BPDU) { b.Length = 3 }, kinds{}, stp.CauseTooShort},
		{"RST", rstBPDU, same, kinds{no, rst, rst}, stp.CauseWellFormed},
		{"RST of 35 octets", rstBPDU, func(b *decode.BPDU) { b.Length = 35 }, kinds{}, stp.CauseTooShort},
		{"RST of version 1", rstBPDU, func(b *decode.BPDU) { b.Version = 1 }, kinds{}, stp.CauseVersionTooLow},
		{"MST", mstBPDU, same, kinds{no, rst, mst}, stp.CauseWellFormed},
		{"version 4", mstBPDU, func(b *decode.BPDU) { b.Version = 4 }, kinds{no, rst, mst}, stp.CauseWellFormed},
		{"64 instances", newBPDU(3, decode.TypeRST, 64), same, kinds{no, rst, mst}, stp.CauseWellFormed},
		{"65 instances", newBPDU(3, decode.TypeRST, 65), same, kinds{no, rst, rst}, stp.CauseBadMSTPart},
		{"MST of 35 octets", mstBPDU, func(b *decode.BPDU) { b.Length = 35 }, kinds{no, no, rst}, stp.CauseBadMSTPart},
		{"MST of 101 octets", mstBPDU, func(b *decode.BPDU) { b.Length = 101 }, kinds{no, rst, rst}, stp.CauseBadMSTPart},
		{"Version 1 Length 1", mstBPDU, func(b *decode.BPDU) { b.Version1Length = 1 }, kinds{no, rst, rst}, stp.CauseBadMSTPart},
		{"Version 3 Length 0", mstBPDU, func(b *decode.BPDU) { b.Version3Length = 0 }, kinds{no, rst, rst}, stp.CauseBadMSTPart},
		{"part of a record", mstBPDU, func(b *decode.BPDU) { b.Version3Length++ }, kinds{no, rst, rst}, stp.CauseBadMSTPart},
	} {
		test.change(&test.bpdu)
		var got kinds
		var cause stp.Cause
		for i, receiver := range []stp.Protocol{stp.ProtocolSTP, stp.ProtocolRSTP, stp.ProtocolMSTP} {
			got[i], cause = stp.Classify(&test.bpdu, receiver, stp.Options{})
		}
		expect(t, test.name, got, test.want)
		expect(t, test.name, cause, test.cause)
	}
}

func TestClassifyFrame(t *testing.T) {
	for _, test := range []struct {
		name     string
		pvst     bool
		change   func(*decode.Frame)
		receiver stp.Protocol
		want     stp.Cause
	}{
		{"plain", false, func(*decode.Frame) {}, stp.ProtocolSTP, stp.CauseWellFormed},
		{"no protocol", false, func(*decode.Frame) {}, stp.ProtocolNone, stp.CauseNoProtocol},
		{"another reserved address", false, func(f *decode.Frame) { f.Destination[5] = 8 }, stp.ProtocolSTP, stp.CauseWrongAddress},
		{"LLC control", false, func(f *decode.Frame) { f.LLC.Control = 0x13 }, stp.ProtocolSTP, stp.CauseWrongLLC},
		{"data", false, func(f *decode.Frame) { f.HasBPDU = false }, stp.ProtocolSTP, stp.CauseNotBPDU},
		{"expired", false, func(f *decode.Frame) { f.BPDU.MaxAge = 0 }, stp.ProtocolRSTP, stp.CauseExpired},
		{"IEEE to PVST+", false, func(*decode.Frame) {}, stp.ProtocolPVST, stp.CauseWellFormed},
		{"PVST+ to PVST+", true, func(*decode.Frame) {}, stp.ProtocolRapidPVST, stp.CauseWellFormed},
		{"PVST+ to IEEE", true, func(*decode.Frame) {}, stp.ProtocolRSTP, stp.CauseWrongAddress},
	} {
		bpdu := newBPDU(0, decode.TypeConfig, 0)
		bpdu.PVST = test.pvst
		frame := decode.NewBPDUFrame(bridge(2).Address(), bpdu)
		test.change(&frame)
		kind, cause := stp.ClassifyFrame(&frame, test.receiver, stp.Options{DiscardExpired: true})
		expect(t, test.name, cause, test.want)
		expect(t, test.name+" is taken", kind == stp.KindConfig, test.want == stp.CauseWellFormed)
	}
}

func TestMessageHasOnlyTheFlagsOfItsKind(t *testing.T) {
	const all, classic = decode.Flags(0xff), decode.FlagTopologyChange | decode.FlagTopologyChangeAck
	for _, test := range []struct {
		name       string
		kind       stp.Kind
		sent, want decode.Flags
		role       stp.Role
	}{
		{"Configuration", stp.KindConfig, all.WithRole(decode.RoleRoot), classic, stp.RoleDesignated},
		{"role Unknown", stp.KindRST, all.WithRole(decode.RoleUnknown), classic, stp.RoleDesignated},
		{"RST", stp.KindRST, all.WithRole(decode.RoleRoot), all.WithRole(decode.RoleRoot) &^ decode.FlagTopologyChangeAck, stp.RoleRoot},
	} {
		message := stp.CISTMessage(&decode.BPDU{Flags: test.sent}, test.kind)
		expect(t, test.name, message.Flags, test.want)
		expect(t, test.name, message.Role, test.role)
	}
}

func TestMessagesOfAnMSTBPDU(t *testing.T) {
	bpdu := newBPDU(3, decode.TypeRST, 0)
	bpdu.InternalCost, bpdu.CISTBridge, bpdu.RemainingHops = 7, bridge(3), 19
	expect(t, "read by RSTP", stp.CISTMessage(&bpdu, stp.KindRST).Vector, stp.NewVector(bridge(1), 4, bridge(2), 0x8003))

	cist := stp.CISTMessage(&bpdu, stp.KindMST)
	expect(t, "CIST vector", cist.Vector,
		stp.Vector{Root: bridge(1), ExternalCost: 4, RegionalRoot: bridge(2), InternalCost: 7, Bridge: bridge(3), Port: 0x8003})
	expect(t, "CIST times", cist.Times, stp.Times{Timers: timers(2, 20, 15), MessageAge: s, RemainingHops: 19})

	root := decode.NewBridgeID(0x1005, bridge(4).Address())
	record := decode.MSTI{RegionalRoot: root, InternalCost: 9, BridgePriority: 0x20, PortPriority: 0x30, RemainingHops: 18}
	expect(t, "instance", stp.InstanceMessage(&bpdu, record), stp.Message{
		Vector: stp.Vector{RegionalRoot: root, InternalCost: 9, Bridge: decode.NewBridgeID(0x2005, bridge(3).Address()), Port: 0x3003},
		Times:  stp.Times{RemainingHops: 18},
		Role:   stp.RoleMaster,
	})
}

func TestRolesOnTheWire(t *testing.T) {
	for role, want := range map[stp.Role]decode.Role{
		stp.RoleMaster: 0, stp.RoleAlternate: 1, stp.RoleBackup: 1, stp.RoleRoot: 2, stp.RoleDesignated: 3,
	} {
		expect(t, role.String(), role.Wire(), want)
	}
}
