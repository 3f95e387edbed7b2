package trees

import (
	"cmp"
	"slices"

	"bridgescope/decode"
	"bridgescope/reference"
	"bridgescope/reference/network"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// UseTopology adds the bridges and ports of a topology, before any frame.
func (n *Network) UseTopology(topology *network.Topology) {
	for _, listed := range topology.Bridges[:min(len(topology.Bridges), maxBridges)] {
		if n.byAddress[listed.Config.Address] == nil {
			n.addListed(listed)
		}
	}
	ends := map[string]int{}
	for _, station := range topology.Stations {
		ends[station.Link]++
	}
	for _, link := range n.Links {
		link.cable = len(link.Ports) == 2 && ends[string(link.Name)] == 0 &&
			!slices.ContainsFunc(link.Ports, func(p *Port) bool { return isSet(p.Config.Shared) })
	}
	for _, listed := range topology.Links {
		if link := n.byName[report.LinkName(listed.Name)]; link != nil && isSet(listed.Shared) {
			link.cable = false
		}
	}
	n.applySpeeds(topology.Links)
	n.noteListedAccess()
	for _, bridge := range n.listed {
		n.checkSorts(bridge)
	}
}

// HasTopology reports whether a topology lists any bridge.
func (n *Network) HasTopology() bool { return len(n.listed) > 0 }

func isSet(flag *bool) bool { return flag != nil && *flag }

func (n *Network) addListed(listed network.Bridge) {
	config := listed.Config.Clone()
	bridge := n.addBridge()
	bridge.Name, bridge.Config = listed.Name, &config
	bridge.fill()
	bridge.Protocol = bridge.filled.Protocol
	if !isZero(config.Address) {
		n.setAddress(bridge, config.Address)
	}
	for i := range config.Ports {
		name := listed.Links[config.Ports[i].Number]
		if name == "" {
			continue
		}
		if port := n.addPort(bridge, n.Link(report.LinkName(name)), config.Ports[i].Number); port != nil {
			port.Config = &config.Ports[i]
		} else {
			bridge.unlisted = true
			n.passedOver++
		}
	}
	n.listed = append(n.listed, bridge)
}

// applySpeeds gives the speed of a link to those of its ports that have none, for their default cost.
func (n *Network) applySpeeds(links []network.Link) {
	for _, listed := range links {
		if link := n.byName[report.LinkName(listed.Name)]; link != nil && listed.Speed != 0 {
			for _, port := range link.Ports {
				port.Config.Speed = cmp.Or(port.Config.Speed, listed.Speed)
			}
		}
	}
	for _, bridge := range n.listed {
		bridge.fill()
	}
}

// fill works out the defaults of a bridge's entry in the topology.
func (b *Bridge) fill() {
	b.filled = new(b.Config.WithDefaults())
	if b.filled.Protocol == stp.ProtocolMSTP {
		b.listedRegion = b.Config.RegionID()
		b.Region = new(b.listedRegion)
	}
}

// listed reports whether the topology is taken to give all the ports of the bridge.
func (m *Member) listed() bool { return m.Bridge.Config != nil && !m.Bridge.unlisted }

// runs reports whether the topology has the bridge take part in a tree.
func (b *Bridge) runs(tree stp.TreeID) bool {
	if vlan, ofVLAN := tree.VLAN(); ofVLAN {
		_, has := b.filled.VLANTrees[vlan]
		return has && perVLAN(b.Protocol)
	}
	if instance, isInstance := tree.Instance(); isInstance {
		_, has := b.filled.Instances[instance]
		return has && b.Protocol == stp.ProtocolMSTP
	}
	return b.Protocol != stp.ProtocolNone && (!perVLAN(b.Protocol) || b.runs(stp.VLANTree(1)))
}

// configuredTree returns the tree whose settings hold in a tree: PVST+ runs VLAN 1 in IEEE BPDUs.
func (b *Bridge) configuredTree(tree stp.TreeID) stp.TreeID {
	if tree == stp.CIST && perVLAN(b.filled.Protocol) {
		return stp.VLANTree(1)
	}
	return tree
}

// ListedID returns the identifier that the topology gives the bridge in a tree, or 0.
func (b *Bridge) ListedID(tree stp.TreeID) decode.BridgeID {
	if b.Config == nil || isZero(b.Address) || !b.runs(tree) {
		return 0
	}
	tree = b.configuredTree(tree)
	priority := b.filled.Priority
	if vlan, ofVLAN := tree.VLAN(); ofVLAN {
		priority = b.filled.VLANTrees[vlan].Priority
	} else if instance, isInstance := tree.Instance(); isInstance {
		priority = b.filled.Instances[instance].Priority
	}
	return stp.TreeBridgeID(tree, *priority, b.Address)
}

// carries reports whether the port is known to be in a tree that its bridge runs.
func (p *Port) carries(tree stp.TreeID) bool {
	if _, isInstance := tree.Instance(); isInstance {
		return true
	}
	if p.Config == nil {
		return false
	}
	vlan, ofVLAN := p.Bridge.configuredTree(tree).VLAN()
	return !ofVLAN || p.Config.Carries(vlan)
}

// filled returns the port's entry in the topology with its defaults, or nil.
func (p *Port) filled() *reference.PortConfig {
	if p.Config == nil {
		return nil
	}
	return p.Bridge.filled.Port(p.Config.Number)
}

func (p *Port) listedID(tree stp.TreeID) decode.PortID {
	filled := p.filled()
	if filled == nil {
		return 0
	}
	return stp.NewPortID(*cmp.Or(filled.Trees[p.Bridge.configuredTree(tree)].Priority, filled.Priority), p.Number)
}

// listedCost returns the external or internal cost that the topology gives a place, or 0,
// and whether someone chose it.
func (p *Place) listedCost(internal bool) (cost decode.Cost, chosen bool) {
	port, filled := p.Port, p.Port.filled()
	if filled == nil {
		return 0, false
	}
	own := filled.Trees[port.Bridge.configuredTree(p.Member.Tree.ID)].Cost
	if !internal && port.Bridge.filled.Protocol == stp.ProtocolMSTP {
		own = 0
	}
	return cmp.Or(own, filled.Cost), own != 0 || port.Config.Cost != 0 || port.Config.Speed != 0
}

// listedCosts returns what the topology says of a place's costs. Once one default has
// proved wrong, no other is believed.
func (n *Network) listedCosts(p *Place) [2]costRange {
	costs := [2]costRange{anyCost, anyCost}
	for i := range costs {
		if cost, chosen := p.listedCost(i == 1); cost != 0 && (chosen || !n.defaultsWrong) && !p.Member.costsVary {
			costs[i] = costRange{cost, cost}
		}
	}
	return costs
}

func (p *Port) restricted() bool {
	return p.Config != nil && (p.Config.RestrictedRole || p.Config.RootGuard)
}

func (p *Place) filters() bool { return p.Port.Config != nil && p.Port.Config.BPDUFilter }

func (p *Port) edge() bool { return p.Config != nil && isSet(p.Config.Edge) }

// mayBeEdge reports whether the port may skip listening and learning, as Cisco's PortFast does.
func (p *Port) mayBeEdge() bool { return p.Config == nil || p.edge() }
