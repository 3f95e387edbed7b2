package trees

import (
	"cmp"
	"maps"
	"slices"

	"bridgescope/decode"
	"bridgescope/replay/report"
)

// A topology may leave a bridge's address out. The bridge is then known by the links and
// the numbers of the ports that are heard, and where two fit, by its priority.

// likeness is what a capture shows of a bridge.
type likeness struct {
	priority decode.Priority
	ports    []cabling
}

type cabling struct {
	link   report.LinkName
	number decode.PortNumber
}

// nameless returns the bridges of the topology that have no address yet, and fit.
func (n *Network) nameless(seen likeness) (fitting []*Bridge) {
	for _, bridge := range n.listed {
		lacks := func(c cabling) bool {
			return !slices.ContainsFunc(bridge.Ports, func(p *Port) bool { return !p.moved && p.Link.Name == c.link && p.Number == c.number })
		}
		if isZero(bridge.Address) && !slices.ContainsFunc(seen.ports, lacks) {
			fitting = append(fitting, bridge)
		}
	}
	differs := func(b *Bridge) bool { return *b.filled.Priority&^maxVLAN != seen.priority&^maxVLAN }
	if alike := slices.DeleteFunc(slices.Clone(fitting), differs); len(alike) > 0 {
		return alike
	}
	return fitting
}

// adoptForeseen gives addresses by all that a survey heard. Each that is given may settle another.
func (n *Network) adoptForeseen(seen map[decode.MAC]likeness) {
	addresses := slices.SortedFunc(maps.Keys(seen), func(a, b decode.MAC) int { return cmp.Compare(a.Uint64(), b.Uint64()) })
	for progress := slices.ContainsFunc(n.listed, func(b *Bridge) bool { return isZero(b.Address) }); progress; {
		progress = false
		for _, address := range addresses {
			if n.byAddress[address] != nil {
				continue
			}
			if fitting := n.nameless(seen[address]); len(fitting) == 1 {
				n.name(fitting[0], address)
				progress = true
			}
		}
	}
}

// adopt returns the bridge of the topology that a first BPDU is from, or nil. If several
// fit they are given up, since any of them would else be counted twice.
func (n *Network) adopt(link *Link, number decode.PortNumber, id decode.BridgeID) *Bridge {
	if !slices.ContainsFunc(link.Ports, func(p *Port) bool { return isZero(p.Bridge.Address) }) {
		return nil
	}
	fitting := n.nameless(likeness{id.Priority(), []cabling{{link.Name, number}}})
	if len(fitting) == 1 {
		n.name(fitting[0], id.Address())
		return fitting[0]
	}
	for _, bridge := range fitting {
		n.journal.Note("The topology's %s is left out: it has no address, and the frames fit another of its bridges as well.", bridge)
		for _, port := range bridge.Ports {
			n.retire(port)
		}
	}
	return nil
}

func (n *Network) name(bridge *Bridge, address decode.MAC) {
	bridge.Config.Address = address
	bridge.fill()
	n.setAddress(bridge, address)
	for _, member := range bridge.Members {
		member.ID = bridge.ListedID(member.Tree.ID)
	}
}

// likenessOf returns what has been heard of a bridge, if anything has.
func likenessOf(bridge *Bridge) (seen likeness, heard bool) {
	for _, port := range bridge.Ports {
		if port.heard != never && port.Number != 0 && !port.moved {
			seen.ports = append(seen.ports, cabling{port.Link.Name, port.Number})
		}
	}
	seen.priority = bridge.firstPriority
	return seen, len(seen.ports) > 0
}
