package trees

import (
	"slices"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// A rapid bridge signals a topology change on each port that it flushes for one: with the TC flag, or towards
// classic STP with a TCN. So a port that a survey has found to signal nothing was not flushed.

// noteSignal takes a BPDU that is a TCN, or has a TC flag in any tree.
func (h *Hindsight) noteSignal(heard *Heard) {
	if h == nil {
		return
	}
	port := portSource{heard.Link.Name, heard.Frame.Source}
	if times := h.signals[port]; len(times) == 0 || times[len(times)-1] < heard.Time {
		h.signals[port] = append(times, heard.Time)
	}
}

// staysUnsignalled reports whether a port is known to signal no change about now, and would be heard if it did.
func (n *Network) staysUnsignalled(p *Place) bool {
	m, port := p.Member, p.Port
	// A master port sends no hellos, and classic BPDUs say nothing of an MSTI.
	audible := p.sight == watched && !isZero(port.Source) && (p.Role == stp.RoleRoot || p.Role == stp.RoleDesignated) &&
		!(m.Tree.isInstance() && p.speaksClassic())
	// A signal that was under way may be acknowledged before it is sent again.
	from, until := n.Now.Add(-m.beat()), n.Now.Add(2*m.beat())
	if last, surveyed := n.known.lastHellos[port.Link.Name]; !audible || !surveyed || last < until {
		return false
	}
	times := n.known.signals[portSource{port.Link.Name, port.Source}]
	next, _ := slices.BinarySearch(times, from)
	return next == len(times) || times[next] > until
}

// flushForChange takes a port that its bridge has flushed, or may have, for a change on another.
func (n *Network) flushForChange(p *Place, sure bool, frame journal.Ref) {
	if !n.staysUnsignalled(p) {
		n.tables.Flush(n.Now, p.Port, p.Member.Tree.ID, sure, frame)
	}
}
