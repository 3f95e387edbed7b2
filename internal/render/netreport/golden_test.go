package netreport

import (
	"slices"
	"strings"
	"testing"

	"bridgescope/internal/render/samples"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

func goldenOf(t *testing.T, whole *report.Report, options Options) string {
	t.Helper()
	r, err := options.Narrow(whole)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := WriteGolden(&out, r, options); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// Users keep files in this form. If this test needs a change, the form needs a new version.
func TestGoldenFormOne(t *testing.T) {
	const want = `# bridgescope golden form 1: replay
finding severity=warning code=one-way-link subjects=02:00:00:00:00:01,b at=20s
cist bridge=sw3 protocol=rstp id=8000.020000000003 root=8000.020000000001 cost=8
cist bridge=sw3 hello=2s max-age=20s forward-delay=15s
cist bridge=sw3 region="main campus" revision=1 digest=ac36
cist bridge=sw3 link=b role=disabled state=disabled
cist bridge=sw3 link=c role=root state=forwarding
cam bridge=sw3 vlan=10 mac=02:00:00:00:00:a1 link=c
cam bridge=sw3 vlan=10 mac=02:00:00:00:00:b2 link=c
event at=20s kind=port-silent tree=cist bridge=sw1 link=b frame=31
event at=30s kind=state-changed tree=cist bridge=sw3 link=c state=forwarding frame=47
`
	r := samples.Failover()
	r.Trees[0].Bridges = r.Trees[0].Bridges[2:]
	r.Trees[0].Bridges[0].Region = &report.Region{Name: "main campus", Revision: 1, Digest: "ac36"}
	if got := goldenOf(t, r, Options{}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestGoldenIgnoresWordingOrderAndNewKinds(t *testing.T) {
	r := samples.Failover()
	r.Notes, r.Findings[0].Message, r.Findings[0].Advice, r.Events[0].Message = []string{"new"}, "new", "new", "new"
	r.Events[0].Frames[0].File = "/another/folder/lab.pcapng"
	r.Events = append(r.Events, report.Event{Time: samples.At(50), Kind: "of-a-later-release"})
	slices.Reverse(r.Trees[0].Bridges[0].Ports)
	slices.Reverse(r.Trees[0].Bridges)
	if got, want := goldenOf(t, r, Options{}), goldenOf(t, samples.Failover(), Options{}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWithoutTimesOnlyTheNetworkCounts(t *testing.T) {
	untimed := Options{NoTimes: true}
	later := samples.Steady()
	later.Start, later.End, later.At = samples.At(1000), samples.At(1300), samples.At(1300)
	later.CAM, later.Events = samples.Failover().CAM, samples.Failover().Events
	later.Findings = []report.Finding{{Code: "aside", Severity: report.Info}}
	want := goldenOf(t, samples.Steady(), untimed)
	if got := goldenOf(t, later, untimed); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	later.Trees[0].Bridges[2].Ports[1].State = stp.StateForwarding
	if goldenOf(t, later, untimed) == want {
		t.Error("a port that no longer blocks still matches")
	}
}
