package trees

import (
	"fmt"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

// Event implements journal.Entry. The message does not name the tree, so that the same
// change in many VLANs reads the same.
func (c *Change) Event(j *journal.Journal) report.Event {
	tree := c.Tree.ID
	event := report.Event{
		Time: c.Time.UTC(), Kind: c.Kind, Message: c.message(), Tree: &tree, Role: c.Is.Role, State: c.Is.State,
		Duration: journal.Seconds(c.Duration), Bound: c.bound, Evidence: c.Evidence, Frames: j.Frames(c.Frames[:]...),
	}
	if c.Member != nil {
		address := c.Member.Bridge.Address
		event.Bridge = &address
	}
	if c.Kind == report.BridgeHeard || c.Kind == report.RootChanged || c.Kind == report.CostChanged {
		root, cost := c.After.RootAndCost(tree)
		event.Root, event.RootPathCost = &root, &cost
	}
	if c.Link != nil {
		event.Link = c.Link.Name
	}
	switch c.Kind {
	case report.Failover:
		event.PortNumber, event.ReliefLink = c.number, c.Place.Port.Link.Name
	case report.RoleChanged, report.StateChanged:
		event.PortNumber = c.number
	}
	return event
}

func (c *Change) message() string {
	switch c.Kind {
	case report.BridgeHeard, report.PriorityChanged, report.RootChanged, report.CostChanged:
		return c.bridgeMessage()
	case report.RoleChanged, report.StateChanged:
		return c.portMessage()
	case report.Proposal:
		return fmt.Sprintf("%s proposes to forward on %s", c.Member.Bridge, c.Link.Name)
	case report.Agreement:
		return fmt.Sprintf("%s agrees to the proposal on %s", c.Member.Bridge, c.Link.Name)
	case report.TCN:
		if c.Member == nil {
			return fmt.Sprintf("A port with the address %s sends a TCN on %s", c.Source, c.Link.Name)
		}
		return fmt.Sprintf("%s sends a TCN on %s", c.Member.Bridge, c.Link.Name)
	case report.TCNAcknowledged:
		return fmt.Sprintf("%s acknowledges the TCN on %s", c.subject(), c.Link.Name)
	case report.TCStarted:
		return fmt.Sprintf("%s flags a topology change on %s", c.subject(), c.Link.Name)
	case report.TCEnded:
		return "The topology change flag ends after " + Span(c.Duration)
	case report.PortSilent:
		return fmt.Sprintf("%s is no longer heard on %s", c.Member.Bridge, c.Link.Name)
	case report.ProtocolFallback:
		return fmt.Sprintf("%s falls back to classic STP on %s", c.Member.Bridge, c.Link.Name)
	}
	length := Span(c.Duration)
	if c.bound {
		length = "up to " + length
	}
	return fmt.Sprintf("Link %s went silent and the port of %s on %s took over, after an outage of %s",
		c.Link.Name, c.Member.Bridge, c.Place.Port.Link.Name, length)
}

func (c *Change) subject() string {
	if c.Member == nil {
		return "A bridge"
	}
	return c.Member.Bridge.String()
}

func (c *Change) bridgeMessage() string {
	m := c.Member
	rootBefore, costBefore := c.Before.RootAndCost(c.Tree.ID)
	root, cost := c.After.RootAndCost(c.Tree.ID)
	switch isRoot := m.claimsRoot(c.After); {
	case c.Kind == report.PriorityChanged:
		return fmt.Sprintf("%s changes its priority from %d to %d", m.Bridge, c.priority(c.Before.Bridge), c.priority(c.After.Bridge))
	case c.Kind == report.BridgeHeard && isRoot:
		return fmt.Sprintf("%s is first heard, on %s, as root with priority %d", m.Bridge, c.Link.Name, c.priority(root))
	case c.Kind == report.BridgeHeard:
		return fmt.Sprintf("%s is first heard, on %s, with root %s at cost %d", m.Bridge, c.Link.Name, c.network.NameOf(root), cost)
	case c.Kind == report.RootChanged && isRoot:
		return fmt.Sprintf("%s claims to be root in place of %s", m.Bridge, c.network.NameOf(rootBefore))
	case c.Kind == report.RootChanged:
		return fmt.Sprintf("%s takes %s as root in place of %s, at cost %d", m.Bridge, c.network.NameOf(root), c.network.NameOf(rootBefore), cost)
	case cost == costBefore:
		return fmt.Sprintf("%s changes its internal root path cost from %d to %d", m.Bridge, c.Before.InternalCost, c.After.InternalCost)
	}
	return fmt.Sprintf("%s changes its root path cost from %d to %d", m.Bridge, costBefore, cost)
}

// priority returns a bridge's priority without the number of the tree, where it has that in it.
func (c *Change) priority(id decode.BridgeID) decode.Priority {
	if bare := id.Priority() &^ maxVLAN; stp.TreeBridgeID(c.Tree.ID, bare, id.Address()) == id {
		return bare
	}
	return id.Priority()
}

func (c *Change) portMessage() string {
	port := fmt.Sprintf("%s on %s", c.Member.Bridge, c.Link.Name)
	if c.hasTwin && c.number != 0 {
		port = fmt.Sprintf("Port %d of %s", c.number, port)
	}
	text := port + " is now "
	if c.bound {
		text = port + " is by now "
	}
	switch {
	case c.Kind == report.StateChanged:
		text += c.Is.State.String()
	case c.Is.Role == stp.RoleDisabled:
		return text + "disabled"
	case c.Is.State == stp.StateUnknown:
		text += rolePhrase(c.Is.Role)
	default:
		text += fmt.Sprintf("%s, %s", rolePhrase(c.Is.Role), c.Is.State)
	}
	if c.Duration > 0 {
		text += fmt.Sprintf(", after %s of proposals that got no agreement", Span(c.Duration))
	}
	return text
}

func rolePhrase(role stp.Role) string {
	switch role {
	case stp.RoleAlternate:
		return "an alternate port"
	case stp.RoleBackup:
		return "a backup port"
	}
	return "the " + role.String() + " port"
}

// NameOf returns the name of the bridge with an identifier, or else its address.
func (n *Network) NameOf(id decode.BridgeID) string {
	if bridge := n.byAddress[id.Address()]; bridge != nil {
		return bridge.String()
	}
	return id.Address().String()
}

// Span words a length of time to about three figures.
func Span(d time.Duration) string {
	switch {
	case d >= time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d >= time.Millisecond:
		return fmt.Sprintf("%d ms", d.Round(time.Millisecond).Milliseconds())
	}
	return "under 1 ms"
}
