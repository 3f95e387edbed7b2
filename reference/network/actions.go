package network

import "slices"

// boot plugs in the links.
type boot struct{}

func (boot) run(n *Network) {
	for _, l := range n.links {
		n.updateCarriers(l)
	}
}

// scripted is one of the topology's events.
type scripted struct{ Event }

func (s scripted) run(n *Network) {
	if n.observer.Action != nil {
		n.observer.Action(s.Event)
	}
	s.Action.apply(n)
}

func (a SetLink) apply(n *Network) {
	l := n.linkOf[a.Link]
	l.state, l.talker = a.State, nil
	n.updateCarriers(l)
}

func (a OneWay) apply(n *Network) {
	l := n.linkOf[a.Link]
	l.state, l.talker = LinkUp, n.bridges[a.From]
	n.updateCarriers(l)
}

func (a Power) apply(n *Network) {
	b := n.bridges[a.Bridge]
	switch {
	case a.On == (b.bridge != nil):
		return
	case a.On:
		n.start(b)
	default:
		b.bridge, n.changed = nil, n.now
		for _, s := range b.ports {
			s.carrier = false
		}
	}
	n.updateLinksOf(b)
}

func (a Reconfigure) apply(n *Network) {
	b := n.bridges[a.Bridge]
	if b.config = a.Config; b.bridge != nil {
		n.handle(b, validated(b.bridge.Configure(n.now, b.config)), nil)
		n.updateLinksOf(b)
	}
}

func (n *Network) updateLinksOf(b *node) {
	for _, s := range b.ports {
		n.updateCarriers(s.link)
	}
}

func (a Move) apply(n *Network) {
	station := n.stations[a.Station]
	from, to := n.linkOf[station.Link], n.linkOf[a.Link]
	from.stations = slices.DeleteFunc(from.stations, func(other *Station) bool { return other == station })
	station.Link, to.stations = a.Link, append(to.stations, station)
}

func (a Send) apply(n *Network) { (&burst{a}).run(n) }
