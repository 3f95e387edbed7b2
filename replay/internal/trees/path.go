package trees

import (
	"bridgescope/decode"
	"bridgescope/replay/internal/fingerprint"
	"bridgescope/replay/internal/journal"
)

// path is the way of a unicast frame so far.
type path struct {
	print fingerprint.Print
	at    journal.Time
	// origin is where it was first seen, and first and second are the last two segments that it crossed.
	origin, first, second *Segment
	// turned says that it has stopped climbing towards the root, and flooded that it has since done other than descend.
	turned, flooded bool
}

// extend adds a segment. A frame that each bridge sends to one port climbs the tree, and then descends it.
func (p *path) extend(s *Segment, now journal.Time) {
	last := p.second
	p.at, p.first, p.second = now, last, s
	if last == nil || last.Tree != s.Tree || last.Claim == nil || s.Claim == nil {
		return
	}
	from, to := &last.Claim.Vector, &s.Claim.Vector
	oneBridge := s.Claim.Member != nil && s.Claim.Member == last.Claim.Member
	// Internal costs start afresh in each MST region, so they do not say who is nearer.
	p.flooded = p.flooded || p.turned && (oneBridge || to.Root == from.Root && to.ExternalCost < from.ExternalCost)
	p.turned = p.turned || oneBridge || to.Root == from.Root && to.ExternalCost > from.ExternalCost
}

// pathOf returns the place of a frame's path, which may hold that of another. Addresses would not do
// for a key: the frames of one conversation follow so closely that their paths would run together.
func (n *Network) pathOf(frame decode.Header) (*path, fingerprint.Print) {
	content := fingerprint.Of(frame)
	return &n.trails.paths[slot(uint64(content))], content
}

// breakPath takes a frame on a link that it tells nothing of. The links before and after it are no neighbours.
func (n *Network) breakPath(frame decode.Header) {
	if n.Now.Sub(n.trails.followedAt) > crossing || frame.Destination().IsGroup() {
		return
	}
	if trail, content := n.pathOf(frame); trail.print == content {
		trail.first, trail.second = nil, nil
	}
}

// followPath takes a frame that seems to show a segment in use at two ends, and looks for a silent root port
// on its way. Where one crosses three links in a row, and two neighbours among them belong to one bridge,
// the middle link leads from that bridge to the bridge of the third.
func (n *Network) followPath(s *Segment, frame decode.Header) {
	trail, content := n.pathOf(frame)
	if trail.print != content || n.Now.Sub(trail.at) > crossing || trail.origin == s || trail.first == s || trail.second == s {
		*trail = path{print: content, origin: s}
	}
	first, middle := trail.first, trail.second
	n.trails.followedAt = n.Now
	if trail.extend(s, n.Now); middle == nil || middle.Tree != s.Tree {
		n.cross(s, nil)
		return
	}
	if n.survey.noteOrder(middle.Link, s.Link, frame); !n.inStep(middle.Link, s.Link) {
		// Its order says nothing, not even that it was flooded.
		trail.turned, trail.flooded = false, false
		n.cross(s, middle)
		return
	}
	n.checkDetour(middle, s)
	n.checkDetour(s, middle)
	if trail.flooded {
		return
	}
	if first != nil && first.Tree == s.Tree && n.inStep(first.Link, middle.Link) {
		n.attachBetween(first, middle, s)
		n.attachBetween(s, middle, first)
	}
	n.cross(s, middle)
}

func (n *Network) attachBetween(below, middle, beside *Segment) {
	if below.Claim == nil || below.Claim.Member == nil || middle.Claim == nil || middle.Claim.Member == nil {
		return
	}
	m, parent := below.Claim.Member, middle.Claim.Member
	atParent := beside.Claim != nil && beside.Claim.Member == parent || parent.RootPort != nil && parent.RootPort.Segment == beside
	if !atParent || !m.mayHangOn(middle) {
		return
	}
	if p := n.attach(m, middle); p != nil {
		n.survey.noteProof(p, n.cause)
		n.prove(p, byData, n.cause)
	}
}
