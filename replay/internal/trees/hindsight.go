package trees

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Hindsight is what one reading of a capture learned that would have helped earlier in
// it: whose a source address is, which silent ports were there all along, and whether the
// network is wholly in sight. A nil Hindsight notes nothing.
type Hindsight struct {
	ports map[portSource]portName
	// sourced are the numbered ports among those.
	sourced map[portName]bool
	// plainSources have sent IEEE BPDUs.
	plainSources map[portSource]bool
	tunnels      bool
	// Misled says that the survey took BPDUs from afar for those of ports on their links, and must be made again.
	Misled        bool
	protocols     map[decode.MAC]stp.Protocol
	likenesses    map[decode.MAC]likeness
	regions       map[decode.MAC]*decode.Region // the first that each bridge named
	gaps          map[decode.MAC]gapSigns
	shared        map[report.LinkName]bool
	accessTrees   map[report.LinkName]stp.TreeID
	lastClaims    map[claimName]bool                 // those after which a port fell silent
	stalls        map[claimName]bool                 // or after which its bridge only waited for old news to age out
	deadLinks     map[claimName]bool                 // and after which no other port took the link over
	restarts      map[report.LinkName][]journal.Time // when links came back whose ports had been down
	signals       map[portSource][]journal.Time      // when each port sent a TCN or a TC flag; under no address, acknowledgements
	lastHellos    map[report.LinkName]journal.Time
	newCosts      map[standingChange]bool
	steps         steps
	networkGaps   networkGaps
	unrest        map[stp.TreeID]journal.Time // the first TCN, TC flag, boot or outbid claim
	longestDelay  time.Duration               // of the forward delays that BPDUs give
	hints         []hint
	defaultsWrong bool
	until         journal.Time
}

type portSource struct {
	link   report.LinkName
	source decode.MAC
}

type portName struct {
	bridge decode.MAC
	number decode.PortNumber
}

type claimName struct {
	frame journal.Ref
	tree  stp.TreeID
}

// standingChange names the moment at which a bridge announced a new standing.
type standingChange struct {
	bridge decode.MAC
	tree   stp.TreeID
	at     journal.Time
}

func (m *Member) lastChange() standingChange {
	return standingChange{m.Bridge.Address, m.Tree.ID, m.saidAt}
}

// foresight is a Hindsight in use. The zero value knows nothing.
type foresight struct {
	Hindsight
	alarm
	// end is a time that the input is known to reach.
	end journal.Time
}

// Survey makes the network gather a Hindsight, which is whole once the function that it returns is called.
func (n *Network) Survey() (finish func() *Hindsight) {
	h := &Hindsight{
		ports: map[portSource]portName{}, plainSources: map[portSource]bool{}, protocols: map[decode.MAC]stp.Protocol{},
		likenesses: map[decode.MAC]likeness{}, unrest: map[stp.TreeID]journal.Time{},
		regions: map[decode.MAC]*decode.Region{}, gaps: map[decode.MAC]gapSigns{}, newCosts: map[standingChange]bool{}, lastClaims: map[claimName]bool{},
		shared: map[report.LinkName]bool{}, accessTrees: map[report.LinkName]stp.TreeID{}, deadLinks: map[claimName]bool{}, steps: newSteps(),
		stalls: map[claimName]bool{}, sourced: map[portName]bool{}, restarts: map[report.LinkName][]journal.Time{},
		signals: map[portSource][]journal.Time{}, lastHellos: map[report.LinkName]journal.Time{},
	}
	n.survey = h
	listedTunnels := n.tunnels
	return func() *Hindsight {
		if h.tunnels = n.tunnels; h.tunnels && !n.known.tunnels && !listedTunnels {
			return &Hindsight{plainSources: h.plainSources, tunnels: true, Misled: true}
		}
		n.countHoles()
		for _, bridge := range n.Bridges {
			h.protocols[bridge.Address], h.gaps[bridge.Address] = bridge.spoken, bridge.gaps
			if seen, heard := likenessOf(bridge); heard {
				h.likenesses[bridge.Address] = seen
			}
			for _, port := range bridge.Ports {
				h.notePort(port)
			}
		}
		for _, link := range n.Links {
			h.shared[link.Name], h.accessTrees[link.Name] = link.shared || link.isCrowded(), link.accessTree
			h.lastHellos[link.Name] = link.claimedAt
		}
		h.dropGuesses(n.known.gaps)
		h.networkGaps, h.defaultsWrong, h.until = n.gaps, n.defaultsWrong, n.Now
		slices.SortStableFunc(h.hints, func(a, b hint) int { return cmp.Compare(a.from, b.from) })
		return h
	}
}

// dropGuesses forgets the ports that were put on a link before it turned out to have others, or their bridge to have sparse numbers.
func (h *Hindsight) dropGuesses(foreseen map[decode.MAC]gapSigns) {
	isRash := func(link report.LinkName, bridge decode.MAC) bool {
		return h.shared[link] || h.gaps[bridge].sparse && !foreseen[bridge].sparse
	}
	h.hints = slices.DeleteFunc(h.hints, func(guess hint) bool { return guess.guessed && isRash(guess.link, guess.bridge) })
	maps.DeleteFunc(h.ports, func(port portSource, name portName) bool { return name.number == 0 && isRash(port.link, name.bridge) })
}

// Foresee gives a new network what a survey found, and a time that the input reaches.
// If the network is a survey too, it judges afresh whether all is in sight, since it now knows more ports.
func (n *Network) Foresee(h *Hindsight, end journal.Time) {
	n.known = foresight{Hindsight: *h, alarm: newAlarm(n.takeHints), end: max(end, h.until)}
	if n.defaultsWrong = h.defaultsWrong; n.survey == nil {
		n.gaps = h.networkGaps
	}
	n.tunnels = n.tunnels || h.tunnels
	for _, link := range n.Links {
		link.shared = h.shared[link.Name]
		n.noteAccess(link, h.accessTrees[link.Name])
	}
	n.adoptForeseen(h.likenesses)
	if n.survey != nil {
		n.known.hints = slices.DeleteFunc(slices.Clone(h.hints), func(h hint) bool { return h.proof == byData })
	}
	n.awaitHint()
}

// foreseenPort returns the port that a source address on a link turns out to be, or nil.
func (n *Network) foreseenPort(link *Link, source decode.MAC) *Port {
	name, known := n.known.ports[portSource{link.Name, source}]
	if !known {
		return nil
	}
	if bridge := n.bridge(name.bridge); bridge != nil {
		return n.silentPort(bridge, link, name.number)
	}
	return nil
}

func (h *Hindsight) notePort(port *Port) {
	if h != nil && !isZero(port.Source) {
		h.ports[portSource{port.Link.Name, port.Source}] = nameOf(port)
		h.sourced[nameOf(port)] = port.Number != 0 && !port.moved
	}
}

func (h *Hindsight) noteSender(heard *Heard) {
	if h == nil {
		return
	}
	if h.longestDelay = max(h.longestDelay, min(heard.Frame.BPDU.ForwardDelay.Duration(), stp.MaxForwardDelay)); heard.Frame.BPDU.PVST {
		return
	}
	address := heard.Sender.Bridge.Address
	if heard.Kind == stp.KindMST && h.regions[address] == nil {
		h.regions[address] = new(heard.Frame.BPDU.Region)
	}
	h.plainSources[portSource{heard.Link.Name, heard.Frame.Source}] = true
}

func (h *Hindsight) noteLastClaim(v *Voice) {
	if h != nil {
		h.lastClaims[claimName{v.Frame, v.tree}] = true
	}
}

// doubtLastClaim takes a silent port that speaks again. A classic bridge that was silent on all its
// ports may only have been waiting for old news of the root to age out.
func (h *Hindsight) doubtLastClaim(v *Voice, now journal.Time) {
	m := v.Member
	if h != nil && !m.rapid() && !m.claimsRoot(standingOf(v.Vector)) && now.Sub(v.Heard) < 2*m.timers().MaxAge &&
		(m.Heard.Sub(v.Heard) <= m.beat() || now.Sub(m.resumedAt) <= slack) {
		delete(h.lastClaims, claimName{v.Frame, v.tree})
	}
}

// noteStall takes the next word on the link of a classic port that has fallen silent. If that is news, and comes as the
// last word ages out, the bridge had stopped hearing its root port, whatever the capture shows on that link.
func (h *Hindsight) noteStall(v *Voice, next *stp.Message, now journal.Time) {
	m := v.Member
	if h == nil || m.rapid() {
		return
	}
	late := now.Sub(v.Heard) - v.Times.Lifetime(stp.ProtocolSTP, false)
	silentEverywhere := m.Heard.Sub(v.Heard) <= m.beat() || now.Sub(m.saidAt) <= slack && m.heardBefore.Sub(v.Heard) <= m.beat()
	if v.Vector.Better(next.Vector) && !m.claimsRoot(standingOf(v.Vector)) && silentEverywhere && -slack <= late && late <= 2*m.beat() {
		delete(h.lastClaims, claimName{v.Frame, v.tree})
		h.stalls[claimName{v.Frame, v.tree}] = true
	}
}

// noteDeadLink takes a segment on which a port has been found down.
func (h *Hindsight) noteDeadLink(s *Segment) {
	if h != nil && s.Claim != nil && s.Claim.Silent {
		h.deadLinks[claimName{s.Claim.Frame, s.Tree.ID}] = true
	}
}

// noteNewCost says that only a new cost explains the last change of a listed bridge's standing.
// For any other bridge a port that is not known would explain it too.
func (h *Hindsight) noteNewCost(m *Member) {
	if h != nil && m.listed() && m.inputAt.Sub(m.saidAt) <= m.beat() {
		h.newCosts[m.lastChange()] = true
	}
}

func (h *Hindsight) noteUnrest(tree *Tree, at journal.Time) {
	if h == nil {
		return
	}
	if _, known := h.unrest[tree.ID]; !known {
		h.unrest[tree.ID] = at
	}
}

// calm reports whether a tree is known to signal no topology change until a while after
// a moment. A classic port that was still on its way to forwarding then would cause one.
func (f *foresight) calm(tree stp.TreeID, from journal.Time, wait time.Duration) bool {
	first, stirred := f.unrest[tree]
	if !stirred {
		first = f.until
	}
	return f.unrest != nil && first > from.Add(wait)
}

// hears reports whether the bridge is known to speak for itself, sooner or later.
func (f *foresight) hears(bridge *Bridge) bool {
	_, heard := f.likenesses[bridge.Address]
	return heard
}

// lacksHindsight reports whether the replay proper has gone past what its surveys read.
func (n *Network) lacksHindsight() bool { return n.survey == nil && n.Now > n.known.until }
