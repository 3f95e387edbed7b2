package simulate

import (
	"fmt"
	"strings"

	"bridgescope/decode"
	"bridgescope/internal/render/phrase"
	"bridgescope/reference"
	"bridgescope/reference/network"
	"bridgescope/replay/report"
)

// The kinds of event that only a simulation knows of.
const (
	linkUp           report.EventKind = "link-up"
	linkDown         report.EventKind = "link-down"
	linkSilent       report.EventKind = "link-silent"
	linkOneWay       report.EventKind = "link-one-way"
	bridgeOn         report.EventKind = "bridge-on"
	bridgeOff        report.EventKind = "bridge-off"
	settingsChanged  report.EventKind = "settings-changed"
	stationSent      report.EventKind = "station-sent"
	stationReplugged report.EventKind = "station-replugged"
	frameRelayed     report.EventKind = "frame-relayed"
	stormCutOff      report.EventKind = "storm-cut-off"
	edgeChanged      report.EventKind = "edge-changed"
	fastAgeing       report.EventKind = "fast-ageing"
	tableFull        report.EventKind = "table-full"
	guardTripped     report.EventKind = "guard-tripped"
	guardCleared     report.EventKind = "guard-cleared"
)

// tellAction puts one of the topology's events in the timeline, and returns it as a clause.
func (s *simulation) tellAction(action network.Action) (clause string) {
	event := report.Event{Time: clock(s.Now())}
	switch a := action.(type) {
	case network.SetLink:
		event.Link = report.LinkName(a.Link)
		event.Kind = []report.EventKind{linkUp, linkDown, linkSilent}[a.State]
		clause = "link " + a.Link + []string{" came up", " went down", " began to lose every frame"}[a.State]
	case network.OneWay:
		event.Link, event.Bridge = report.LinkName(a.Link), s.addressOf(a.From)
		event.Kind, clause = linkOneWay, fmt.Sprintf("link %s began to carry only what %s sends", a.Link, a.From)
	case network.Power:
		event.Kind, event.Bridge, clause = bridgeOff, s.addressOf(a.Bridge), "bridge "+a.Bridge+" was turned off"
		if a.On {
			event.Kind, clause = bridgeOn, "bridge "+a.Bridge+" was turned on"
		}
	case network.Reconfigure:
		event.Bridge = s.addressOf(a.Bridge)
		event.Kind, clause = s.settingsChange(a)
	case network.Move:
		event.Kind, event.Link = stationReplugged, report.LinkName(a.Link)
		clause = fmt.Sprintf("station %s was plugged into %s", a.Station, a.Link)
	case network.Send:
		s.timeline.followNext = true
		event.Kind, clause = stationSent, s.sending(a)
	}
	event.Message = strings.ToUpper(clause[:1]) + clause[1:] + "."
	s.timeline.add(&s.timeline.script, event)
	return clause
}

func (s *simulation) addressOf(bridge string) *decode.MAC { return &s.bridges[bridge].Config.Address }

func (s *simulation) settingsChange(change network.Reconfigure) (report.EventKind, string) {
	if running := s.Bridge(change.Bridge); running != nil {
		if before, after := *running.Config().Priority, *change.Config.WithDefaults().Priority; before != after {
			return report.PriorityChanged, fmt.Sprintf("the priority of %s changed from %d to %d", change.Bridge, before, after)
		}
	}
	return settingsChanged, "the settings of " + change.Bridge + " changed"
}

func (s *simulation) sending(send network.Send) string {
	clause := fmt.Sprintf("station %s sent a frame to %s", send.Station, s.station(send.Address))
	if send.Count > 1 {
		clause = fmt.Sprintf("station %s began to send %s to %s, one every %v",
			send.Station, phrase.Count(send.Count, "frame"), s.station(send.Address), send.Every)
	}
	if send.Forged {
		clause += ", with the source address forged"
	}
	return clause
}

// station returns the name that an address goes by.
func (s *simulation) station(address decode.MAC) string {
	if name := s.stations[address]; name != "" {
		return name
	}
	if address == (decode.MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}) {
		return "all stations"
	}
	return address.String()
}

func (s *simulation) tellChange(b *network.Bridge, change reference.Event) {
	event := report.Event{Time: clock(change.Time), Bridge: &b.Config.Address, Link: linkOf(b, change.Port)}
	port := fmt.Sprintf("Port %d of %s, on %s,", change.Port, b.Name, event.Link)
	to := &s.timeline.trees
	switch change.Kind {
	case reference.Learned, reference.Moved, reference.Aged, reference.Removed, reference.TableFull:
		to = &s.timeline.stations
		event.Kind, event.Message = s.tableChange(b, change)
	case reference.GuardTripped, reference.GuardCleared:
		event.Kind, event.Message = guardChange(port, change)
		if !shutsPort(change.Guard) {
			event.Tree = new(change.Tree)
		}
	default:
		event.Tree = new(change.Tree)
		event.Kind, event.Message = treeChange(b, port, change)
	}
	if reason := change.Reason; reason != (reference.Reason{}) {
		event.Message += " because " + reason.String()
	}
	event.Message += "."
	s.timeline.add(to, event)
}

func treeChange(b *network.Bridge, port string, change reference.Event) (report.EventKind, string) {
	switch change.Kind {
	case reference.RootChanged, reference.CostChanged:
		return rootChange(b, change)
	case reference.RoleChanged:
		return report.RoleChanged, port + " became " + change.Role.String()
	case reference.StateChanged:
		return report.StateChanged, port + " went to " + change.State.String()
	case reference.Proposed:
		return report.Proposal, port + " proposed"
	case reference.Agreed:
		return report.Agreement, port + " agreed"
	case reference.TCNSent:
		return report.TCN, port + " sent a topology change notification"
	case reference.TCNAcknowledged:
		return report.TCNAcknowledged, port + " sent an acknowledgement"
	case reference.TCStarted:
		return report.TCStarted, port + " set the topology change flag"
	case reference.TCEnded:
		return report.TCEnded, port + " cleared the topology change flag"
	case reference.InformationAged:
		return report.PortSilent, port + " dropped what it had heard"
	case reference.Migrated:
		return report.ProtocolFallback, port + " began to speak " + strings.ToUpper(change.Speaking.String())
	case reference.Flushed:
		return report.StationFlushed, port + " forgot its addresses"
	case reference.EdgeChanged:
		if change.Edge {
			return edgeChanged, port + " became an edge port"
		}
		return edgeChanged, port + " ceased to be an edge port"
	}
	if change.Ageing == 0 {
		return fastAgeing, b.Name + " went back to its usual ageing time"
	}
	return fastAgeing, fmt.Sprintf("%s began to age addresses in %v", b.Name, change.Ageing)
}

func rootChange(b *network.Bridge, change reference.Event) (report.EventKind, string) {
	way := fmt.Sprintf("at cost %d by %s", change.Cost, b.Links[change.Port])
	switch {
	case change.Root.Address() == b.Config.Address && change.Port == 0:
		return report.RootChanged, fmt.Sprintf("%s took itself, %v, for the root", b.Name, change.Root)
	case change.Kind == reference.RootChanged:
		return report.RootChanged, fmt.Sprintf("%s took %v for the root, %s,", b.Name, change.Root, way)
	}
	return report.CostChanged, fmt.Sprintf("%s now reaches the root %s", b.Name, way)
}

func shutsPort(guard reference.Guard) bool {
	return guard == reference.GuardBPDU || guard == reference.GuardPortSecurity
}

func guardChange(port string, change reference.Event) (report.EventKind, string) {
	switch {
	case change.Kind == reference.GuardCleared:
		return guardCleared, fmt.Sprintf("%s was released by %v", port, change.Guard)
	case shutsPort(change.Guard):
		return guardTripped, fmt.Sprintf("%s was shut by %v", port, change.Guard)
	}
	return guardTripped, fmt.Sprintf("%s was blocked by %v", port, change.Guard)
}

func (s *simulation) tableChange(b *network.Bridge, change reference.Event) (report.EventKind, string) {
	entry := fmt.Sprintf("%s on %s in VLAN %d", s.station(change.Address), b.Links[change.Port], change.VLAN)
	switch change.Kind {
	case reference.Learned:
		return report.StationLearned, b.Name + " learned " + entry
	case reference.Moved:
		return report.StationMoved, b.Name + " now has " + entry
	case reference.Aged:
		return report.StationAged, b.Name + " forgot " + entry
	case reference.Removed:
		return report.StationFlushed, b.Name + " forgot " + entry
	}
	return tableFull, b.Name + " had no room for " + entry
}

// tellDecision tells what a bridge did with the first frame of a send event.
func (s *simulation) tellDecision(b *network.Bridge, port decode.PortNumber, frame network.Frame, output reference.Output) {
	if !s.timeline.tells(arrival{frame.Serial, b, port}) {
		return
	}
	var exits []string
	for _, sent := range output.Frames {
		if sent.Relayed {
			exits = append(exits, b.Links[sent.Port])
		}
	}
	onward := ""
	if len(exits) > 0 {
		const mostExits = 6
		onward = " onto " + phrase.List(exits, mostExits)
	}
	header := decode.Header(frame.Data)
	s.timeline.add(&s.timeline.stations, report.Event{
		Time: clock(s.Now()), Kind: frameRelayed, Bridge: &b.Config.Address, Link: report.LinkName(frame.Link),
		Message: fmt.Sprintf("%s heard the frame from %s to %s on %s, and %v it%s because %v.", b.Name,
			s.station(header.Source()), s.station(header.Destination()), frame.Link, output.Decision.Action, onward, output.Decision.Reason),
	})
}
