package stp_test

import (
	"encoding"
	"fmt"
	"strings"
	"testing"

	"bridgescope/reference/stp"
)

type word interface {
	comparable
	fmt.Stringer
	encoding.TextMarshaler
}

// checkWords holds values to their spellings, both ways, and a wrong word to its error.
func checkWords[T word, P interface {
	*T
	encoding.TextUnmarshaler
}](t *testing.T, words map[T]string, wrong, complaint string) {
	t.Helper()
	for value, want := range words {
		text, err := value.MarshalText()
		expect(t, "writing "+want, err, nil)
		expect(t, "text", string(text), want)
		var read T
		expect(t, "reading "+want, P(&read).UnmarshalText([]byte(strings.ToUpper(want))), nil)
		expect(t, "value", read, value)
	}
	expect(t, "error", fmt.Sprint(P(new(T)).UnmarshalText([]byte(wrong))), complaint)
}

func TestWords(t *testing.T) {
	checkWords(t, map[stp.Role]string{
		stp.RoleUnknown: "unknown", stp.RoleDisabled: "disabled", stp.RoleRoot: "root", stp.RoleDesignated: "designated",
		stp.RoleAlternate: "alternate", stp.RoleBackup: "backup", stp.RoleMaster: "master",
	}, "boss", `"boss" is not a port role: use one of disabled, root, designated, alternate, backup, master`)
	checkWords(t, map[stp.State]string{
		stp.StateUnknown: "unknown", stp.StateDisabled: "disabled", stp.StateBlocking: "blocking", stp.StateListening: "listening",
		stp.StateDiscarding: "discarding", stp.StateLearning: "learning", stp.StateForwarding: "forwarding",
	}, "", `"" is not a port state: use one of disabled, blocking, listening, discarding, learning, forwarding`)
	checkWords(t, map[stp.Protocol]string{
		stp.ProtocolUnknown: "unknown", stp.ProtocolNone: "none", stp.ProtocolSTP: "stp", stp.ProtocolRSTP: "rstp",
		stp.ProtocolMSTP: "mstp", stp.ProtocolPVST: "pvst", stp.ProtocolRapidPVST: "rapid-pvst",
	}, "spb", `"spb" is not a protocol: use one of none, stp, rstp, mstp, pvst, rapid-pvst`)
	checkWords(t, map[stp.CostTable]string{stp.LongCosts: "long", stp.ShortCosts: "short"},
		"16", `"16" is not a cost table: use one of long, short`)
	checkWords(t, map[stp.TreeID]string{stp.CIST: "cist", stp.InstanceTree(4094): "msti:4094", stp.VLANTree(1): "vlan:1"},
		"vlan:65536", `"vlan:65536" is not a tree: use cist, msti:N or vlan:N`)
	expect(t, "a value out of range", stp.Role(200).String(), "unknown")
}

func TestTreesSortAsCISTInstancesVLANs(t *testing.T) {
	expect(t, "order", stp.CIST < stp.InstanceTree(1) && stp.InstanceTree(stp.MaxMSTID) < stp.VLANTree(1), true)
}

func TestEveryCauseHasItsOwnWords(t *testing.T) {
	seen := map[string]bool{"": true}
	for cause := stp.CauseNone; cause <= stp.CauseRestrictedTCN; cause++ {
		if seen[cause.String()] {
			t.Errorf("cause %d says %q", cause, cause)
		}
		seen[cause.String()] = true
	}
}

func TestReasonNamesItsPort(t *testing.T) {
	reason := stp.Reason{Cause: stp.CausePortForwarding}
	expect(t, "without", reason.String(), "another port has begun to forward")
	reason.Port = 7
	expect(t, "with", reason.String(), "port 7 has begun to forward")
}
