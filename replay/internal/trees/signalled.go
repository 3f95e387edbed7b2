package trees

import (
	"slices"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// A rapid bridge signals a topology change on each port that it flushes for one: with the TC flag, or towards
// classic STP with a TCN. So a port that a survey has found to signal nothing was not flushed.

// noteSignal takes a BPDU that is a TCN, or has a TC flag in any tree.
func (h *Hindsight) noteSignal(heard *Heard) {
	h.addSignal(portSource{heard.Link.Name, heard.Frame.Source}, heard.Time)
}

// noteAcknowledgement takes one on a link. Whichever TCN it answers, it also ends those that other ports there have yet to send.
func (h *Hindsight) noteAcknowledgement(heard *Heard) {
	h.addSignal(portSource{link: heard.Link.Name}, heard.Time)
}

func (h *Hindsight) addSignal(port portSource, at journal.Time) {
	if h == nil {
		return
	}
	if times := h.signals[port]; len(times) == 0 || times[len(times)-1] < at {
		h.signals[port] = append(times, at)
	}
}

// staysUnsignalled reports whether a port is known to signal no change about now, and would be heard if it did.
func (n *Network) staysUnsignalled(p *Place) bool {
	m, port := p.Member, p.Port
	// A master port sends no hellos, and classic BPDUs say nothing of an MSTI.
	audible := p.sight == watched && !isZero(port.Source) && (p.Role == stp.RoleRoot || p.Role == stp.RoleDesignated) &&
		(!m.Tree.isInstance() || !p.speaksClassic())
	// A signal that was under way may be acknowledged before it is sent again.
	from, until := n.Now.Add(-m.beat()), n.Now.Add(2*m.beat())
	if last, surveyed := n.known.lastHellos[port.Link.Name]; !audible || !surveyed || last < until {
		return false
	}
	isQuiet := func(source decode.MAC) bool {
		times := n.known.signals[portSource{port.Link.Name, source}]
		next, _ := slices.BinarySearch(times, from)
		return next == len(times) || times[next] > until
	}
	return isQuiet(port.Source) && isQuiet(decode.MAC{})
}

// flushForHiddenSignal takes an acknowledgement that a port hears. A rapid bridge waits for its next hello to send a
// TCN, so this may end one that has not shown.
func (n *Network) flushForHiddenSignal(p *Place) {
	if p.mayBeRapidRootPort() && n.otherMayHaveJoined(p) {
		n.mayFlush(p, n.cause)
	}
}

// flushForStrayNotice takes a TCN whose sender is not known, which may be any root port on the segment that has not been heard.
func (n *Network) flushForStrayNotice(s *Segment) {
	for _, p := range s.Places {
		if p.mayBeRapidRootPort() && isZero(p.Port.Source) {
			n.mayFlush(p, n.cause)
		}
	}
}

func (p *Place) mayBeRapidRootPort() bool {
	return p.Member.rapid() && p.held.from != nil && !blocked(p.Role)
}

// flushForChange takes a port that its bridge has flushed, or may have, for a change on another.
func (n *Network) flushForChange(p *Place, sure bool, frame journal.Ref) {
	if !n.staysUnsignalled(p) {
		n.tables.Flush(n.Now, p.Port, p.Member.Tree.ID, sure, frame)
	}
}
