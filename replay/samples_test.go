package replay_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/decode/capture"
	"bridgescope/internal/testkit/testenv"
	"bridgescope/internal/testkit/testnet"
	"bridgescope/internal/topology"
	"bridgescope/reference/stp"
	"bridgescope/replay"
	"bridgescope/replay/report"
)

// recorded is what real bridges reported while they were captured.
type recorded struct {
	Finding struct {
		Code    report.Code
		Subject string
	}
	Checkpoints []struct {
		Time    float64
		Bridges map[string]struct {
			Trees map[string]struct {
				ID, Root string
				Cost     int `json:"root_path_cost"`
				Ports    map[string]struct{ Role, State string }
			}
			CAM []struct{ MAC, Link string }
		}
	}
}

func readRecorded(t *testing.T, path string) (all recorded) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &all)
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func (r recorded) facts() (moments []time.Time, truths []facts) {
	for _, checkpoint := range r.Checkpoints {
		truth := facts{}
		for address, bridge := range checkpoint.Bridges {
			for name, tree := range bridge.Trees {
				where := name + " " + address + " "
				truth[where+"id"], truth[where+"root"], truth[where+"cost"] = tree.ID, tree.Root, fmt.Sprint(tree.Cost)
				for link, port := range tree.Ports {
					truth[where+link+"# exists"], truth[where+link+"# role"], truth[where+link+"# state"] = "yes", port.Role, port.State
					if slices.Contains([]string{"blocking", "listening", "discarding"}, port.State) {
						truth[where+link+"# state"] = "closed"
					}
					if port.Role == "disabled" {
						truth[where+link+"# state"] = "disabled"
					}
				}
			}
			for _, entry := range bridge.CAM {
				truth["cam "+address+" "+entry.MAC+" vlan# link"] = entry.Link
			}
		}
		moments, truths = append(moments, time.UnixMicro(int64(checkpoint.Time*1e6))), append(truths, truth)
	}
	return moments, truths
}

// withoutNumbers drops the numbers of ports and VLANs, which the recordings lack.
func (f facts) withoutNumbers() facts {
	bare := facts{}
	for key, value := range f {
		if before, after, numbered := strings.Cut(key, "#"); numbered {
			key = before + "#" + strings.TrimLeft(after, "0123456789")
		}
		bare[key] = value
	}
	return bare
}

// ofRunning drops what a topology says of a bridge that is off, and so reports nothing: its identifier and its cables.
func (f facts) ofRunning(truth facts) facts {
	maps.DeleteFunc(f, func(key, _ string) bool {
		words := strings.Fields(key)
		return truth["cist "+words[1]+" id"] == "" && slices.Contains([]string{"id", "exists"}, words[len(words)-1])
	})
	return f
}

// TestSamplesMatchTheirBridges holds the replay of each sample to what its bridges reported.
func TestSamplesMatchTheirBridges(t *testing.T) {
	for name, code := range map[string]report.Code{
		"linux-stp-failover": "", "ovs-rstp-vlans": "", "linux-root-takeover": "root-takeover", "ovs-one-way": "one-way-link", "ovs-tc-storm": "tc-storm",
	} {
		stem := testenv.Path(t, "captures", name)
		described, err := topology.Read(stem + ".yaml")
		if err != nil {
			t.Fatal(err)
		}
		moments, truths := readRecorded(t, stem+".truth.json").facts()
		for _, options := range []replay.Options{{History: true}, {History: true, Topology: &described}} {
			r := run(t, options, capture.FileSource(stem+".pcapng"))
			for i, moment := range moments {
				faults, found := compare(factsAt(r.History, moment).withoutNumbers().ofRunning(truths[i]), truths[i], func(string) bool { return false })
				if len(faults) > 0 || found == 0 {
					t.Errorf("%s, topology %v, checkpoint %d: %d facts found; %s", name, options.Topology != nil, i, found, strings.Join(faults, "; "))
				}
			}
			worst := slices.DeleteFunc(r.Findings, func(f report.Finding) bool { return f.Severity == report.Info })
			if code == "" && len(worst) > 0 || code != "" && !slices.ContainsFunc(worst, func(f report.Finding) bool { return f.Code == code }) {
				t.Errorf("%s: got %+v, want %q", name, worst, code)
			}
		}
	}
}

// Both captures begin in mid-life, so root and blocked ports are silent until something changes.
func TestClassicSamplesLeaveNoPortUnknownWithoutATopology(t *testing.T) {
	for _, name := range []string{"linux-root-takeover", "linux-stp-failover"} {
		r := run(t, replay.Options{}, capture.FileSource(testenv.Path(t, "captures", name+".pcapng")))
		for _, bridge := range r.Trees[0].Bridges {
			for _, port := range bridge.Ports {
				if port.Role == stp.RoleUnknown || port.State == stp.StateUnknown {
					t.Errorf("%s: %s on %s is %s, %s", name, bridge.Address, port.Link, port.Role, port.State)
				}
			}
		}
		for _, event := range r.Events {
			if event.Kind == report.TCN && event.Bridge == nil {
				t.Errorf("%s: %s", name, event.Message)
			}
		}
	}
}

func TestFailoverIsTimedWithoutATopology(t *testing.T) {
	r := run(t, replay.Options{}, capture.FileSource(testenv.Path(t, "captures", "linux-stp-failover.pcapng")))
	if event := onlyFailover(t, r); event.Link != "core-west" || event.Duration < 29.5 || event.Duration > 30.5 {
		t.Errorf("got %+v, want an outage of core-west of twice the forward delay", event)
	}
}

func onlyFailover(t *testing.T, r *report.Report) report.Event {
	t.Helper()
	events := slices.DeleteFunc(slices.Clone(r.Events), func(e report.Event) bool { return e.Kind != report.Failover })
	if len(events) != 1 {
		t.Fatalf("got %d failovers: %+v", len(events), events)
	}
	return events[0]
}

func replayShared(t *testing.T, pattern string) *report.Report {
	t.Helper()
	var sources []capture.Source
	for _, path := range testenv.Shared(t, filepath.Join("public", pattern)) {
		sources = append(sources, capture.FileSource(path))
	}
	return run(t, replay.Options{}, sources...)
}

func TestCiscoRing(t *testing.T) {
	r := replayShared(t, "cisco-ring/*")
	var costs []int
	for _, bridge := range r.Trees[0].Bridges {
		if bridge.Root.String() != "0001.fa163eca4096" {
			t.Errorf("%s has the root %s", bridge.Address, bridge.Root)
		}
		costs = append(costs, int(*bridge.RootPathCost))
	}
	if slices.Sort(costs); !slices.Equal(costs, []int{0, 4, 8, 12, 16}) {
		t.Errorf("the costs are %v", costs)
	}
	// Max age and twice the forward delay, less the age that the information had.
	event := onlyFailover(t, r)
	if event.Link != "sw1-sw2" || !strings.Contains(event.Message, "fa:16:3e:d6:a5:2b on sw4-sw5") || event.Duration < 45 || event.Duration > 50 {
		t.Errorf("got %+v", event)
	}
}

func TestCiscoTriangle(t *testing.T) {
	r := replayShared(t, "cisco-triangle/*")
	for _, bridge := range r.Trees[0].Bridges {
		if bridge.Root.String() != "1001.aabbcc000400" {
			t.Errorf("%s has the root %s", bridge.Address, bridge.Root)
		}
	}
	var unanswered []string
	for _, finding := range r.Findings {
		if finding.Code == "proposal-unanswered" {
			unanswered = append(unanswered, finding.Subjects[0])
		} else if finding.Severity != report.Info {
			t.Errorf("%s: %s", finding.Code, finding.Message)
		}
	}
	if slices.Sort(unanswered); !slices.Equal(unanswered, []string{"iou2-iou3", "iou3-iou4"}) {
		t.Errorf("proposals went unanswered on %v", unanswered)
	}
}

func TestRapidPortOpensByItsTimers(t *testing.T) {
	frames := map[stp.State]uint64{}
	for _, event := range replayShared(t, "single/802.1w_rapid_STP.pcap").Events {
		if event.Kind == report.StateChanged {
			frames[event.State] = event.Frames[0].Number
		}
	}
	if len(frames) != 2 || frames[stp.StateLearning] != 9 || frames[stp.StateForwarding] != 16 {
		t.Errorf("the states change at the frames %v", frames)
	}
}

func TestBridgesWithoutAddressesAreKnownByTheirPorts(t *testing.T) {
	described, err := topology.Read(testenv.Path(t, "examples", "failure-stp.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	r := run(t, replay.Options{Topology: &described}, source("all.pcapng", testnet.Capture(t, described)))
	var names []string
	for _, bridge := range r.Trees[0].Bridges {
		names = append(names, bridge.Name)
	}
	if !slices.Equal(names, []string{"sw1", "sw2", "sw3"}) || len(r.Findings) > 0 {
		t.Errorf("got the bridges %q and the findings %+v", names, r.Findings)
	}
}

// For 5.5 s these bridges count to infinity, and several ports forward for a moment.
func TestTheOutageOfACountToInfinityLastsUntilItsEnd(t *testing.T) {
	path := testenv.Shared(t, "recordings/networks/rstp-b/capture.pcapng")[0]
	if event := onlyFailover(t, run(t, replay.Options{}, capture.FileSource(path))); event.ReliefLink != "l6" || event.Duration < 5 {
		t.Errorf("got %+v", event)
	}
}
