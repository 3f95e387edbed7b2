package trees

import (
	"slices"

	"bridgescope/decode"
)

// What was not read ahead may show that a port is not where it was put. It is then taken out
// again, with all that was concluded from its being there.

// retire takes a port off its link.
func (n *Network) retire(port *Port) {
	port.moved = true
	port.Link.Ports = slices.DeleteFunc(port.Link.Ports, func(p *Port) bool { return p == port })
	for _, member := range port.Bridge.Members {
		if place := port.places[member.Tree]; place != nil {
			n.withdraw(place)
			n.tables.Flush(n.Now, port, member.Tree.ID, false, n.cause)
		}
	}
	n.Version++
}

// retireGuesses takes a link that has turned out to have more ports. Those that were put on it by inference may be others.
func (n *Network) retireGuesses(link *Link) {
	// A survey drops its guesses as it ends.
	if n.survey != nil {
		return
	}
	for _, port := range slices.Clone(link.Ports) {
		if port.attached && port.Number == 0 {
			n.retire(port)
		}
	}
}

// nameGuess gives a port the number of the first that its bridge names on the link. If it was put there by
// inference it may be a second one, and so may its cost and its state.
func (n *Network) nameGuess(port *Port, number decode.PortNumber) {
	port.Number = number
	n.recountHoles()
	if port.attached {
		for _, place := range port.places {
			place.costs, place.Member.altered = [2]costRange{anyCost, anyCost}, true
			place.opening.resume(n.Now, place.Member.timers().ForwardDelay)
		}
	}
}

// withdraw takes a port out of one tree.
func (n *Network) withdraw(place *Place) {
	m := place.Member
	isPlace := func(p *Place) bool { return p == place }
	m.Places = slices.DeleteFunc(m.Places, isPlace)
	place.Segment.Places = slices.DeleteFunc(place.Segment.Places, isPlace)
	delete(place.Port.places, m.Tree)
	if place.Voice != nil {
		place.Voice.Place = nil
	}
	if m.proof.place == place {
		m.proof = proof{}
	}
	m.altered = true
	n.touch(m)
	n.Version++
}

// disown takes back all that a bridge has said in a tree, which was meant for another.
func (n *Network) disown(m *Member) {
	for len(m.Places) > 0 {
		if v := m.Places[0].Voice; v != nil {
			v.Heard = never
		}
		n.withdraw(m.Places[0])
	}
	// A new index makes other packages forget it too.
	fresh := newMember(n.members, m.Bridge, m.Tree)
	n.members++
	fresh.alarm, fresh.queued, fresh.isTrusting, fresh.recorded, fresh.disowned = m.alarm, m.queued, m.isTrusting, m.recorded, true
	*m = fresh
	n.touch(m)
}
