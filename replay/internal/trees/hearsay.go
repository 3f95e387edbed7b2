package trees

import (
	"slices"

	"bridgescope/reference/stp"
)

// A bridge that is out of sight is still named by those that take it for root.

// hearOfRoot gives a bridge that is never heard itself the identifier under which others take it for root.
func (n *Network) hearOfRoot(tree *Tree, said stp.Vector) {
	id, _ := said.RootAndCost(tree.ID)
	bridge := n.byAddress[id.Address()]
	if bridge == nil {
		return
	}
	root := bridge.byTree[tree.ID]
	if root == nil || root.ID == id || root.isOfOtherVLAN(id) {
		return
	}
	if bridge.FirstHeard != never {
		n.doubtIdentifier(root)
		return
	}
	// Without hindsight it may be about to speak, and this may be old news of a former priority.
	mayBeHeard := func(p *Place) bool { return p.sight == watched && !p.down && p.held.from == nil }
	if n.known.hears(bridge) || n.lacksHindsight() && slices.ContainsFunc(root.Places, mayBeHeard) {
		return
	}
	n.checkPriority(root, id)
	root.ID, root.altered, root.namedByOthers = id, true, true
	n.touch(root)
}

// doubtFormerRoot takes a bridge that has given up a root for a worse one. If only others have named that
// root, they may have passed on old news, of a priority that it no longer has.
func (n *Network) doubtFormerRoot(m *Member) {
	former, present := m.rootIn(m.before), m.rootIn(m.said)
	bridge := n.byAddress[former.Address()]
	if present <= former || bridge == nil {
		return
	}
	if root := bridge.byTree[m.Tree.ID]; root != nil && root.namedByOthers && root.Heard == never && root.ID == former {
		root.ID, root.altered = 0, true
		n.touch(root)
	}
}

// doubtIdentifier takes a bridge that has been heard, and that others now name by another identifier. If it
// has no port left on which to say so itself, it has a new priority or they pass on old news.
func (n *Network) doubtIdentifier(root *Member) {
	mayBeHeard := func(p *Place) bool { return p.sight != unseen && !p.down }
	if !n.speaking(root) && !slices.ContainsFunc(root.Places, mayBeHeard) {
		root.idInDoubt, root.altered = true, true
		n.touch(root)
	}
}
