package replay_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"bridgescope/decode"
	"bridgescope/decode/capture"
	"bridgescope/internal/testkit/testenv"
	"bridgescope/internal/testkit/testnet"
	"bridgescope/internal/topology"
	"bridgescope/replay"
	"bridgescope/replay/report"
)

const us, ms = time.Microsecond, time.Millisecond

// offsets says how far ahead the clock of each link is.
type offsets map[string]time.Duration

// skew is the clocks of some files: their offsets at the first frame, and how fast they gain.
type skew struct {
	ahead offsets
	drift map[string]float64
}

// read returns what the clock of a link reads at a moment of the tape.
func (k skew) read(p tape, link string, moment time.Time) time.Time {
	return moment.Add(k.ahead[link] + time.Duration(k.drift[link]*float64(moment.Sub(p.frames[0].at))))
}

// skewed returns each link as a file of its own, on its own clock.
func (p tape) skewed(t *testing.T, k skew) (sources []capture.Source) {
	for _, link := range p.links {
		one := p.only(link)
		for i := range one.frames {
			one.frames[i].at = k.read(p, link, one.frames[i].at)
		}
		sources = append(sources, one.source(t))
	}
	return sources
}

func (p tape) apart(t *testing.T, ahead offsets) []capture.Source {
	return p.skewed(t, skew{ahead: ahead})
}

// skews returns, for each of some scales, clocks that are off by up to that. In turn all links differ, two machines do, and one link does.
func (p tape) skews(maxDrift float64, scales ...time.Duration) (all []skew) {
	random := rand.New(rand.NewPCG(*firstSeed, 2))
	for turn, most := range scales {
		draw := func() (time.Duration, float64) {
			return time.Duration(random.Int64N(int64(2*most)+1)) - most, (2*random.Float64() - 1) * maxDrift
		}
		k, odd := skew{offsets{}, map[string]float64{}}, random.IntN(len(p.links))
		ahead, drift := draw()
		for i, link := range p.links {
			switch {
			case turn%3 == 0:
				k.ahead[link], k.drift[link] = draw()
			case turn%3 == 1 && random.IntN(2) == 0, turn%3 == 2 && i == odd:
				k.ahead[link], k.drift[link] = ahead, drift
			}
		}
		all = append(all, k)
	}
	return all
}

func TestTrafficFaultsBlameNoWrongPlaceOnClocksThatDiffer(t *testing.T) {
	for _, f := range trafficFaults {
		var options replay.Options
		if f.topology != "" {
			options.Topology = new(testnet.Parse(t, f.topology))
		}
		for miss := range len(f.misses) + 1 {
			var s script
			f.write(&s, miss)
			if len(s.links) < 2 {
				continue
			}
			for _, ahead := range s.skews(0, 100*us, 20*ms, 300*ms) {
				r := run(t, options, s.sorted().skewed(t, ahead)...)
				want := expected{code: f.code, culprit: f.culprit, byOrder: f.code == "mac-flap" || f.code == "loop"}
				if miss > 0 || f.severity == report.Info {
					want = expected{}
				}
				want.check(t, fmt.Sprint(f.code, " miss ", miss, " ", ahead), r)
			}
		}
	}
}

// expected is the one fault of a capture, or none.
type expected struct {
	code    report.Code
	culprit string
	// byOrder marks a fault that shows in nothing but the order of frames. It may be given up, with a note that says so.
	byOrder bool
}

func (want expected) check(t *testing.T, name string, r *report.Report) {
	t.Helper()
	found := want.code == "" || want.byOrder && hasNote(r, "may go unnoticed")
	for _, finding := range r.Findings {
		right := finding.Code == want.code && slices.Contains(finding.Subjects, want.culprit)
		if found = found || right; !right && finding.Severity != report.Info {
			t.Errorf("%s: %s: %s", name, finding.Code, finding.Message)
		}
	}
	if !found {
		t.Errorf("%s: %s is not found", name, want.code)
	}
}

func TestALongLoopIsFoundOnClocksThatDiffer(t *testing.T) {
	var s script
	for lap := range 300 {
		// The desk's port soon drops the copies, so it has too few to show the loop alone.
		s.relay(float64(lap)*150e-6, data(station(1), everyone, 0), pick(min(lap/30, 1), []string{"a", "b", "desk"}, []string{"a", "b"})...)
	}
	for _, ahead := range []offsets{nil, {"desk": -100 * ms}, {"a": -100 * ms}, {"b": ms}, {"a": 3 * time.Second}} {
		expected{code: "loop", culprit: station(1).String()}.check(t, fmt.Sprint(ahead), run(t, replay.Options{}, s.sorted().apart(t, ahead)...))
	}
}

func TestRecordedFaultsOnClocksThatDiffer(t *testing.T) {
	for _, path := range testenv.Shared(t, "recordings/faults/*") {
		want := readRecorded(t, filepath.Join(path, "truth.json")).Finding
		described, err := topology.Read(filepath.Join(path, "topology.yaml"))
		if err != nil {
			t.Fatal(err)
		}
		whole := readTape(t, capture.FileSource(filepath.Join(path, "capture.pcapng")))
		for _, ahead := range whole.skews(0, 100*us, 20*ms, 300*ms) {
			r := run(t, replay.Options{Topology: &described}, whole.skewed(t, ahead)...)
			expected{want.Code, want.Subject, want.Code == "mac-flap"}.check(t, fmt.Sprint(filepath.Base(path), " ", ahead), r)
		}
	}
}

func TestACostIsBlamedOnlyOnOneClock(t *testing.T) {
	options := replay.Options{Topology: new(testnet.Parse(t, strings.Replace(inARow, "cost: 4", "cost: 7", 1)))}
	for name, test := range map[string]struct {
		sources []capture.Source
		want    report.Severity
	}{
		"one file":      {[]capture.Source{row().sorted().source(t)}, report.Warning},
		"aligned files": {row().sorted().apart(t, offsets{"b": time.Minute}), report.Warning},
		"one file with no data frames": {slices.Concat(
			row().sorted().only("a", "trunk", "b").apart(t, nil), row().sorted().only("spare").bpdus().apart(t, nil)), report.Info},
	} {
		found := run(t, options, test.sources...).Findings
		if len(found) != 1 || found[0].Code != "topology-mismatch" || found[0].Severity != test.want {
			t.Errorf("%s: got %+v, want a mismatch of the severity %s", name, found, test.want)
		}
	}
}

func TestRecordingsInAFileForEachLink(t *testing.T) {
	for _, name := range []string{"linux-stp-failover", "ovs-rstp-vlans"} {
		stem := testenv.Path(t, "captures", name)
		checkSkewed(t, stem+".pcapng", stem+".yaml", stem+".truth.json")
	}
	for _, path := range testenv.Shared(t, "recordings/networks/*") {
		checkSkewed(t, filepath.Join(path, "capture.pcapng"), filepath.Join(path, "topology.yaml"), filepath.Join(path, "truth.json"))
	}
}

// checkSkewed holds a network of real bridges to what they reported, and to a share of what one file shows.
func checkSkewed(t *testing.T, capturePath, topologyPath, truthPath string) {
	described, err := topology.Read(topologyPath)
	if err != nil {
		t.Fatal(err)
	}
	whole := readTape(t, capture.FileSource(capturePath))
	moments, truths := readRecorded(t, truthPath).facts()
	count := func(options replay.Options, k skew, sources ...capture.Source) (found int) {
		r, reference := run(t, options, sources...), whole.links[0]
		if len(r.Clocks) > 0 {
			reference = strings.TrimSuffix(r.Clocks[0].Reference, ".pcapng")
		}
		for i, moment := range moments {
			got := factsAt(r.History, k.read(whole, reference, moment)).withoutNumbers().ofRunning(truths[i])
			// A checkpoint has the entries of only those stations that have just spoken.
			spoken := strings.Join(truths[i].keys(), " ")
			maps.DeleteFunc(got, func(key, _ string) bool {
				return strings.HasPrefix(key, "cam ") && !strings.Contains(spoken, strings.Fields(key)[2])
			})
			faults, right := compare(got, truths[i], func(string) bool { return false })
			if found += right; len(faults) > 0 {
				t.Errorf("%s, topology %v, checkpoint %d, %v: %s", capturePath, options.Topology != nil, i, k, strings.Join(faults, "; "))
			}
		}
		// The topologies have the priorities at boot.
		if codes := faultCodes(r); len(codes) > 0 && options.Topology == nil {
			t.Errorf("%s, %v: %v", capturePath, k, codes)
		}
		return found
	}
	options := [...]replay.Options{{History: true}, {History: true, Topology: &described}}
	inOneFile := [...]int{count(options[0], skew{}, whole.source(t)), count(options[1], skew{}, whole.source(t))}
	var shares []int
	sum := 0
	for i, k := range slices.Concat(whole.skews(0, 100*us, ms, 0, time.Hour), whole.skews(50e-6, 5*time.Second, time.Hour)) {
		shares = append(shares, 100*count(options[i%2], k, whole.skewed(t, k)...)/inOneFile[i%2])
		sum += shares[i]
	}
	if t.Logf("%s: of %v facts, %v%%", capturePath, inOneFile, shares); sum < 75*len(shares) {
		t.Errorf("%s: too few of the facts are found", capturePath)
	}
}

// conversing is row with unicast in both directions.
func conversing() tape {
	s := row()
	for i := range 4 {
		s.relay(10.7+float64(i), data(station(1), station(2), i), "a", "trunk", "b")
	}
	return s.sorted()
}

func TestClocksAreAlignedAndTheReportSaysSo(t *testing.T) {
	const right = "1:1@a 1:2@trunk 2:1@trunk 2:2@b"
	options := replay.Options{Topology: new(testnet.Parse(t, inARow))}
	for _, fast := range []string{"a", "trunk", "b"} {
		for _, ahead := range []time.Duration{-time.Hour, -ms, 0, 300 * us, 700 * ms} {
			r := run(t, options, conversing().apart(t, offsets{fast: ahead})...)
			if got := entries(r); got != right || hasNote(r, "The clock of "+fast+".pcapng is") != (ahead != 0) {
				t.Errorf("with %s ahead by %v: %q and the notes %q", fast, ahead, got, r.Notes)
			}
			for _, clock := range r.Clocks {
				want := map[string]time.Duration{fast + ".pcapng": -ahead}[clock.File]
				if math.Abs(float64(clock.Offset)-want.Seconds()) > float64(clock.Within) {
					t.Errorf("with %s ahead by %v: %+v", fast, ahead, clock)
				}
			}
		}
	}
}

func TestAShiftWinsOverTheFrames(t *testing.T) {
	sources := row().sorted().apart(t, offsets{"b": 10 * time.Second})
	for shift, advice := range map[time.Duration]bool{-10 * time.Second: false, 0: true, -4 * time.Second: true} {
		r := run(t, replay.Options{Shift: map[string]time.Duration{"b": shift}}, sources...)
		first := r.Links[slices.IndexFunc(r.Links, func(l report.Link) bool { return l.Name == "b" })].First
		if want := at(10.1).Add(shift); !first.Equal(want) || hasNote(r, "The same frames show") != advice {
			t.Errorf("shifted by %v, b begins at %v; the notes are %q", shift, first, r.Notes)
		}
	}
}

func TestTheTwoEndsOfALinkAreAlignedByTheirBPDUs(t *testing.T) {
	var s script
	for _, end := range []string{"near", "far"} {
		for from := 0.0; from < 60; from += 20 {
			s.hellos(classic(core, 1, end), from, from+10)
			s.hellos(classic(core, 1, end).flagged(changeFlag).aged(decode.Timer(from/20)), from+10, from+20)
		}
	}
	if r := run(t, replay.Options{}, s.sorted().apart(t, offsets{"far": 7 * time.Second})...); len(r.Clocks) != 1 || r.Clocks[0].Offset != -7 {
		t.Errorf("got %+v", r.Clocks)
	}
}

func TestSlowHellosAreNoChangesToAlignClocksBy(t *testing.T) {
	var s script
	s.say(classic(core, 1, "early").timed(4, 20, 15), every(4, 0, 60)...)
	s.say(classic(core, 2, "late").timed(4, 20, 15), every(4, 200, 260)...)
	if r := run(t, replay.Options{}, s.sorted().apart(t, nil)...); len(r.Clocks) > 0 {
		t.Errorf("got %+v", r.Clocks)
	}
}

// Nothing ties the files together, since no bridge is heard in both.
func TestANewRootBridgeThatShowsLateGetsAWarning(t *testing.T) {
	var s script
	s.hellos(rapid(west, 1, "up").under(core, 4), 0, 30)
	s.hellos(rapid(east, 2, "down").under(core, 8).aged(2), 0, 30)
	better := decode.NewBridgeID(0, west.Address())
	s.hellos(rapid(better, 1, "up"), 30, 50)
	s.hellos(rapid(east, 2, "down").under(better, 4), 30.001, 50)
	for ahead, want := range map[time.Duration]bool{0: false, 5 * time.Second: true} {
		if r := run(t, replay.Options{}, s.sorted().apart(t, offsets{"up": ahead})...); hasNote(r, "--shift down=4.999s") != want {
			t.Errorf("with a clock %v ahead the notes are %q", ahead, r.Notes)
		}
	}
}

func TestASilentRootPortIsFoundInSeparateFiles(t *testing.T) {
	for _, ahead := range []time.Duration{0, ms, time.Minute} {
		r := run(t, replay.Options{History: true}, conversing().apart(t, offsets{"trunk": ahead})...)
		if !factsAt(r.History, r.End).holds("cist "+addressOf(east)+" trunk# role", "root") {
			t.Errorf("with a clock %v ahead, the root port is not found", ahead)
		}
	}
}

func TestAFileMergedFromClocksThatDifferGetsNoEntries(t *testing.T) {
	merged := row()
	for i, f := range merged.frames {
		if f.link == "b" {
			merged.frames[i].at = f.at.Add(2200 * ms)
		}
	}
	r := run(t, replay.Options{Topology: new(testnet.Parse(t, inARow))}, merged.sorted().source(t))
	if len(r.CAM) > 0 || !hasNote(r, "try --shift b=-2.19995s") {
		t.Errorf("got %q and the notes %q", entries(r), r.Notes)
	}
}
