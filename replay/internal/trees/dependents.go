package trees

import (
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// maxDependents bounds the work that one change of the CIST makes.
const maxDependents = 4 * stp.MaxInstances

// dependents are the trees that depend on the CIST, among the network's first sorted ones.
type dependents struct {
	trees  []*Tree
	sorted int
	// tunnels is the network's, as they were sorted.
	tunnels   bool
	stirredAt journal.Time
}

// Dependents returns the trees that may change with a tree and not show why. An MSTI follows the CIST at
// the boundary of its region, and VLAN 1 everywhere. Other VLANs do where IEEE bridges flood their BPDUs,
// and the CIST follows a VLAN that has such bridges on its access ports.
func (n *Network) Dependents(tree *Tree) []*Tree {
	if tree.ID != stp.CIST {
		return tree.guests
	}
	d := &n.dependents
	if d.tunnels != n.tunnels {
		*d = dependents{tunnels: n.tunnels}
	}
	for ; d.sorted < len(n.Trees) && len(d.trees) < maxDependents; d.sorted++ {
		if other := n.Trees[d.sorted]; other.mayFollowCIST() || n.isTunnelled(other) {
			d.trees = append(d.trees, other)
		}
	}
	return d.trees
}

// stirDependents passes on a sign of a change. A burst of them counts once.
func (n *Network) stirDependents(tree *Tree, at journal.Time) {
	if others := n.Dependents(tree); len(others) > 0 && at.Sub(n.dependents.stirredAt).Abs() >= crossing {
		n.dependents.stirredAt = at
		for _, other := range others {
			n.stir(other, at)
		}
	}
}

func (t *Tree) mayFollowCIST() bool { return t.isInstance() || t.ID == stp.VLANTree(1) }
