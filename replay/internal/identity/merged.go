package identity

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/evidence"
	"bridgescope/replay/internal/tolerance"
)

// A mirror, a bond or Linux's device "any" shows several links as one. Nothing then says which port receives
// which BPDU, so each port has a TreeLink to itself, on which it is known to send and may receive anything.

// Merge is the proof that a link stands for several: designated ports that cannot all be on one.
type Merge struct {
	Runs []*evidence.Run
	// IsDoubtful says that a unidirectional link could show the same.
	IsDoubtful bool
}

// checkMerged takes a BPDU of a designated port that may have a rival on its link. A port gives that role up as soon as it
// receives a superior BPDU. One fault can explain one port that does not, but not two, nor one of the same bridge.
func (n *Network) checkMerged(s *Stream) {
	link, own := s.Link, s.Run
	// PVST+ BPDUs for VLAN 1 are sent by the role that the port has in the CIST.
	if link.Link.Merge != nil || s.Port == nil || len(link.Link.known) < 2 || s.Sender.PVST && s.Tree.ID == stp.VLANTree(1) {
		return
	}
	var rival *evidence.Run
	for _, runs := range [...][]*evidence.Run{link.Runs, link.Upcoming[:min(len(link.Upcoming), maxRuns)]} {
		for _, run := range runs {
			switch other := n.Stream(run.Stream); {
			case other.Port == nil || other.Port.Port == s.Port.Port || !ignoreEachOther(own, run):
			case other.Bridge == s.Bridge:
				n.Separate(link.Link, Merge{Runs: []*evidence.Run{own, run}})
				return
			case rival != nil && n.Stream(rival.Stream).Port != other.Port && ignoreEachOther(rival, run):
				n.Separate(link.Link, Merge{Runs: []*evidence.Run{own, rival, run}})
				return
			default:
				rival = run
			}
		}
	}
}

// ignoreEachOther reports whether two runs go on side by side for longer than it takes to cross or lose a BPDU as a link comes up.
func ignoreEachOther(a, b *evidence.Run) bool {
	hello, together := max(a.Hello(), b.Hello()), min(a.Last.At, b.Last.At).Sub(max(a.First.At, b.First.At))
	bothForward := a.Flags.Has(decode.FlagForwarding) && b.Flags.Has(decode.FlagForwarding)
	// Two BPDUs of each may be two crossings.
	bothRepeat := min(a.Last.At.Sub(a.First.At), b.Last.At.Sub(b.First.At)) >= 2*hello-tolerance.Processing
	return bothRepeat && together >= hello*3/2 || bothForward && together >= hello/2
}

// Separate takes a link that proves to be several, and gives each of its ports its own part in every tree.
func (n *Network) Separate(link *Link, proof Merge) {
	link.Merge, link.isShared = &proof, true
	shared := link.Trees
	for _, port := range link.known {
		for _, tree := range n.Trees {
			if p := port.byTree[tree]; p != nil {
				n.moveApart(p)
			}
		}
	}
	for _, s := range n.streams {
		if s != nil && s.Port != nil && s.Port.Port.Link == link {
			s.Link = s.Port.Link
		}
	}
	for _, part := range shared {
		n.dropMoved(part)
	}
	n.Version++
	n.OnMerge(link)
}

// moveApart takes a port, with all that it has sent, from the TreeLink that it has shared to one of its own.
func (n *Network) moveApart(p *TreePort) {
	shared, own := p.Link, n.addTreeLink(p.Port.Link, p.Link.named)
	own.Runs, own.Upcoming = n.sentBy(p, shared.Runs), n.sentBy(p, shared.Upcoming)
	own.AliveSince, own.LastTCN, own.ahead.aliveSince, p.Link = shared.AliveSince, p.LastTCN, shared.ahead.aliveSince, own
	for _, run := range own.Runs {
		own.Designated = n.Stream(run.Stream)
	}
	for _, run := range slices.Concat(own.Runs, own.Upcoming) {
		own.ahead.designated = run
	}
	if tree := p.Bridge.Tree; p.streams > 0 {
		tree.Links = append(tree.Links, own)
	}
	if p.isPresent {
		own.Ports = []*TreePort{p}
		n.OnChange(p.Bridge)
	}
}

func (n *Network) sentBy(p *TreePort, runs []*evidence.Run) (own []*evidence.Run) {
	for _, run := range runs {
		if n.Stream(run.Stream).Port == p {
			own = append(own, run)
		}
	}
	return own
}

// dropMoved leaves a TreeLink that was shared with the BPDUs of no known port.
func (n *Network) dropMoved(part *TreeLink) {
	hasMoved := func(run *evidence.Run) bool { return n.Stream(run.Stream).Link != part }
	part.Runs, part.Upcoming = slices.DeleteFunc(part.Runs, hasMoved), slices.DeleteFunc(part.Upcoming, hasMoved)
	part.Ports = slices.DeleteFunc(part.Ports, func(p *TreePort) bool { return p.Link != part })
	if part.Designated != nil && part.Designated.Link != part {
		part.Designated = nil
	}
	part.ahead.designated = nil
}
