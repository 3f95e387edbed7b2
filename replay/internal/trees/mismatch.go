package trees

import (
	"fmt"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// CodeTopologyMismatch is the finding for frames that contradict the topology file.
const CodeTopologyMismatch report.Code = "topology-mismatch"

// aspect is the part of a bridge's entry that a mismatch is about.
type aspect uint64

const (
	ofPresence aspect = iota
	ofProtocol
	ofPriority
	ofRegion
	ofWayToRoot
	ofCabling
	ofCost
)

// mismatch raises the finding. link is nil where it is about the bridge as a whole.
func (n *Network) mismatch(b *Bridge, link *Link, what aspect, frame journal.Ref, format string, args ...any) {
	key := journal.Key{Code: CodeTopologyMismatch, A: uint64(b.Index), B: uint64(what)}
	subjects := []string{b.Address.String()}
	if link != nil {
		key.B |= uint64(link.Index+1) << 8
		subjects = append(subjects, string(link.Name))
	}
	severity := report.Warning
	// A cost is the step between what two links say at one moment, so clocks that differ can fake it.
	// What others say of a bridge that is never heard may be old news.
	if what == ofPresence || what == ofPriority && b.FirstHeard == never || what == ofCost && !n.OneClock() {
		severity = report.Info
	}
	n.journal.Raise(key, n.Now, func() journal.Text {
		return journal.Text{
			Severity: severity, Subjects: subjects, Message: fmt.Sprintf(format, args...),
			Advice: "The report follows the frames. Correct the topology file, or the network if the file is how it should be.",
		}
	}, frame)
}

func (n *Network) checkListed(b *Bridge) {
	if len(n.listed) > 0 && b.Config == nil {
		n.mismatch(b, n.heard.Link, ofPresence, n.cause, "%s is heard on %s, and is not in the topology.", b, n.heard.Link.Name)
		// It may give a listed neighbour a way to the root that the topology does not show.
		n.heard.Link.cable = false
	}
}

func (n *Network) checkProtocol(b *Bridge) {
	if b.Config != nil && b.Config.Protocol != stp.ProtocolUnknown && b.Protocol != b.Config.Protocol && !b.otherProtocol {
		b.otherProtocol = true
		n.mismatch(b, nil, ofProtocol, n.cause, "%s sends the BPDUs of %s, and the topology gives it the protocol %s.", b, b.Protocol, b.Config.Protocol)
	}
}

// checkPriority compares a bridge's first BPDU with the topology. A later change is an event, not a mismatch.
func (n *Network) checkPriority(m *Member, id decode.BridgeID) {
	b := m.Bridge
	chosen := b.Config != nil && (b.Config.Priority != nil || m.Tree.ID != stp.CIST)
	// A switch may put a VLAN in the low bits, which the topology leaves out.
	if chosen && m.ID != 0 && id != 0 && m.ID.Priority()&^maxVLAN != id.Priority()&^maxVLAN {
		n.mismatch(b, nil, ofPriority, n.cause, "%s has the priority %d in %s, and the topology gives it %d.",
			b, id.Priority()&^maxVLAN, m.Tree.ID, m.ID.Priority()&^maxVLAN)
	}
}

func (n *Network) checkRegion(b *Bridge, region decode.Region) {
	if b.Config == nil || b.Config.Protocol != stp.ProtocolMSTP || b.Config.Region.Name == nil || region == b.listedRegion {
		return
	}
	listed := b.listedRegion
	if region.Name == listed.Name && region.Revision == listed.Revision {
		n.mismatch(b, nil, ofRegion, n.cause, "%s puts VLANs in other MST instances than the topology does: the digests differ.", b)
		return
	}
	n.mismatch(b, nil, ofRegion, n.cause, "%s is in the MST region %q, revision %d, and the topology gives it %q, revision %d.",
		b, region.Name, region.Revision, listed.Name, listed.Revision)
}

// renumber returns the bridge's one unheard port on a link, which turns out to have another number.
func (n *Network) renumber(b *Bridge, link *Link, number decode.PortNumber) *Port {
	index := slices.IndexFunc(link.Ports, func(p *Port) bool { return p.Bridge == b && p.Config != nil && p.heard == never })
	if index < 0 {
		return nil
	}
	port := link.Ports[index]
	n.mismatch(b, link, ofCabling, n.cause, "%s is on %s with port %d, and the topology says port %d.", b, link.Name, number, port.Number)
	port.Number = number
	return port
}

// checkNewPort takes a port that the topology does not have on its link. former is the same port elsewhere, or nil.
func (n *Network) checkNewPort(port, former *Port) {
	b, link := port.Bridge, port.Link
	switch {
	case b.Config == nil:
		return
	case former != nil && former.Config != nil:
		n.mismatch(b, link, ofCabling, n.cause, "Port %d of %s is heard on %s, and the topology puts it on %s.", port.Number, b, link.Name, former.Link.Name)
	default:
		n.mismatch(b, link, ofCabling, n.cause, "%s has port %d on %s, which the topology lacks.", b, port.Number, link.Name)
	}
	b.unlisted, link.cable = true, false
}

func (n *Network) checkCost(p *Place, cost decode.Cost) {
	listed, chosen := p.listedCost(p.held.internal)
	switch b, link := p.Port.Bridge, p.Port.Link; {
	case listed == 0 || listed == cost || len(n.skewed) > 0:
	case chosen:
		n.mismatch(b, link, ofCost, p.Member.saidFrame, "The port of %s on %s has the cost %d, and the topology gives it %d.", b, link.Name, cost, listed)
	default:
		n.defaultsWrong = true
	}
}

func (n *Network) checkLeastCost(p *Place, least decode.Cost) {
	listed, chosen := p.listedCost(p.held.internal)
	if b, link := p.Port.Bridge, p.Port.Link; chosen && listed < least && len(n.skewed) == 0 {
		n.mismatch(b, link, ofCost, p.Member.saidFrame, "The port of %s on %s would be its root port with the cost %d that the topology gives it, and is not.",
			b, link.Name, listed)
	}
}

// checkWayToRoot takes a bridge whose standing no port of the topology accounts for.
func (n *Network) checkWayToRoot(m *Member) {
	b, timers := m.Bridge, m.timers()
	// News of a lost root may go round for a while, and a capture's first hellos take time.
	if m.watchful = true; m.Heard < max(max(m.saidAt, m.inputAt).Add(timers.MaxAge), m.Tree.stirredAt).Add(m.beat()) || len(n.skewed) > 0 {
		return
	}
	b.unlisted = true
	n.mismatch(b, nil, ofWayToRoot, m.saidFrame, "%s has a way to the root %s that none of its ports in the topology offers.", b, n.NameOf(m.rootIn(m.said)))
	n.touch(m)
}

// checkClocks warns when a bridge has passed on news before it came, on a link of another capture.
func (n *Network) checkClocks(p *Place, claim stp.Vector, internal bool) {
	m, link := p.Member, p.Port.Link
	lead := n.Now.Sub(m.saidAt)
	if n.Warn == nil || m.saidAt <= m.FirstHeard || m.saidLink.clock == link.clock || lead <= slack || m.saidAt < link.from.Add(m.beat()) {
		return
	}
	former, root := m.rootIn(p.held.vector), m.rootIn(claim)
	// The root itself must be the late one: any other bridge may have had the news late.
	_, follows := m.impliedCost(claim, internal)
	pair := [2]int{link.clock, m.saidLink.clock}
	if follows && former != root && root == claim.Bridge && n.heard.Sender != nil && n.heard.Sender.Bridge != nil &&
		n.claimsAnew(n.heard.Sender.Bridge.byTree[m.Tree.ID]) && !n.skewed[pair] {
		n.skewed[pair] = true
		n.Warn(fmt.Sprintf("%s names the root %s on %s %s before that bridge claims it on %s, so the clocks of the captures seem to differ: try --shift %s=-%v",
			m.Bridge, n.NameOf(root), m.saidLink.Name, Span(lead), link.Name, link.Name, lead.Round(crossing/100)))
	}
}

func (n *Network) claimsAnew(m *Member) bool { return m != nil && m.HasJustChanged(n.Now) }
