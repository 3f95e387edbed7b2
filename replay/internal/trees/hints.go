package trees

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// hint says that a port was on a link from a moment on and, if proof is set, that it was the root port.
type hint struct {
	from journal.Time
	portName
	link  report.LinkName
	tree  stp.TreeID
	id    decode.PortID
	proof why
	frame journal.Ref
	// noted is when the survey came upon it.
	noted journal.Time
	// guessed says that the port had not named itself, so that on a hub it may be another.
	guessed bool
}

func (n *Network) awaitHint() {
	if len(n.known.hints) > 0 {
		n.set(&n.known.alarm, n.known.hints[0].from+1)
	}
}

func (n *Network) takeHints() {
	for ; len(n.known.hints) > 0 && n.known.hints[0].from < n.Now; n.known.hints = n.known.hints[1:] {
		hint := &n.known.hints[0]
		bridge, tree, link := n.byAddress[hint.bridge], n.byID[hint.tree], n.byName[hint.link]
		if bridge == nil || tree == nil || link == nil || tree.ID == stp.CIST && link.accessTree != stp.CIST && perVLAN(bridge.Protocol) {
			continue
		}
		port := n.silentPort(bridge, link, hint.number)
		if port == nil {
			continue
		}
		port.attached = port.attached || hint.guessed
		p := n.place(port, tree)
		if p == nil {
			continue
		}
		if n.survey != nil && hint.proof == notHeard && p.Voice == nil && hint.number == 0 {
			// A port that is known from the start is not found again.
			n.survey.hints = append(n.survey.hints, *hint)
		}
		switch p.ID = cmp.Or(p.ID, hint.id); {
		case hint.proof == byData:
			n.prove(p, byData, hint.frame)
			// After a change, the ports of its link may have had to open first.
			if p.Member.proof.early = tree.stirredAt != never; !p.Member.proof.early {
				p.Segment.crossedAt = n.Now + 1
			}
		case hint.proof == byHindsight && !n.HasGaps() && !n.isTunnelled(tree) && !bridge.gaps.numbersLeaveRoom() && !p.Member.listed():
			n.prove(p, byHindsight, hint.frame)
		}
	}
	n.awaitHint()
}

// silentPort returns a bridge's port on a link, adding it unless it is known to be on another.
func (n *Network) silentPort(bridge *Bridge, link *Link, number decode.PortNumber) *Port {
	for _, port := range link.Ports {
		if port.Bridge == bridge && (port.Number == number || number == 0 || port.Number == 0) {
			port.Number = cmp.Or(port.Number, number)
			return port
		}
	}
	if bridge.Config != nil || number == 0 && bridge.gaps.hiddenPort || number != 0 && slices.ContainsFunc(bridge.Ports, func(p *Port) bool { return p.Number == number && !p.moved }) {
		return nil
	}
	return n.addPort(bridge, link, number)
}

// notePresence says that a port has been on its link for as long as the link has been
// up and its bridge has been heard.
func (h *Hindsight) notePresence(p *Place, id decode.PortID) {
	if h != nil && p.Member.FirstHeard != never && p.Segment.aliveSince != never {
		h.add(p, hint{from: max(p.Member.FirstHeard, p.Segment.aliveSince), id: id})
	}
}

// noteProof says that a port has been the root port since the last thing that could have made it so.
func (h *Hindsight) noteProof(p *Place, frame journal.Ref) {
	m := p.Member
	from := max(m.Tree.stirredAt, m.saidAt, p.heldAt, p.Segment.aliveSince)
	if h != nil && (m.proof.place != p || m.proof.at < from) {
		h.add(p, hint{from: from, proof: byData, frame: frame})
	}
}

// noteEarlierRoot says that a port which has just been heard for the first time has been
// the root port since its bridge's standing last changed, at since. With notHeard for proof, it may have been.
func (h *Hindsight) noteEarlierRoot(p *Place, since, now journal.Time, frame journal.Ref, proof why) {
	if h == nil || since == never || p.Segment.aliveSince == never || p.hasRival() {
		return
	}
	earlier := hint{from: max(since, p.Segment.aliveSince), proof: proof, frame: frame, noted: now}
	for i := range h.latest() {
		// Two ports that show it at once cannot both be right.
		if other := &h.latest()[i]; other.isOf(p.Member) && other.noted != 0 && now.Sub(other.noted) <= crossing && other.portName != nameOf(p.Port) {
			other.proof, earlier.proof = notHeard, notHeard
		}
	}
	h.add(p, earlier)
}

// latest returns as many of the last hints as one change can give.
func (h *Hindsight) latest() []hint { return h.hints[max(0, len(h.hints)-maxBurst):] }

func (h *hint) isOf(m *Member) bool { return h.bridge == m.Bridge.Address && h.tree == m.Tree.ID }

func nameOf(port *Port) portName {
	return portName{port.Bridge.Address, port.Number}
}

// doubtEarlierRoot takes back noteEarlierRoot for a bridge whose standing changes just after.
// The port may have become the root port only then, as when its cost is set.
func (h *Hindsight) doubtEarlierRoot(m *Member, now journal.Time) {
	if h == nil {
		return
	}
	for i := len(h.hints) - 1; i >= max(0, len(h.hints)-maxBurst); i-- {
		hint := &h.hints[i]
		ofThisStanding := hint.isOf(m) && hint.from >= m.saidAt
		if hint.proof == byHindsight && ofThisStanding && now.Sub(hint.noted) <= m.beat() {
			h.hints = slices.Delete(h.hints, i, i+1)
		}
	}
}

func (h *Hindsight) add(p *Place, hint hint) {
	hint.portName, hint.link, hint.tree = nameOf(p.Port), p.Port.Link.Name, p.Member.Tree.ID
	hint.guessed = p.Port.attached && p.Port.Number == 0
	h.hints = append(h.hints, hint)
}
