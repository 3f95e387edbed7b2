package engine_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

var kindNames = []string{
	engine.Send: "send", engine.Flush: "flush", engine.FastAgeing: "ageing", engine.RootChanged: "root",
	engine.RoleChanged: "role", engine.StateChanged: "state", engine.TopologyChange: "change",
	engine.InformationAged: "aged", engine.EdgeChanged: "edge", engine.Migrated: "speaks", engine.Ignored: "ignored",
}

type flagName struct {
	flag decode.Flags
	name string
}

var flagNames = []flagName{
	{decode.FlagProposal, "proposal"}, {decode.FlagAgreement, "agreement"}, {decode.FlagLearning, "learning"},
	{decode.FlagForwarding, "forwarding"}, {decode.FlagTopologyChange, "tc"}, {decode.FlagTopologyChangeAck, "ack"},
}

var scriptAddress = regexp.MustCompile(`\.02000000000[a-f]`)

// shorten writes 8000.02000000000a as 8000.A.
func shorten(line string) string {
	return scriptAddress.ReplaceAllStringFunc(line, func(match string) string { return "." + strings.ToUpper(match[len(match)-1:]) })
}

func (s *script) record(from *node, output engine.Output) {
	place := from.name
	if output.Port != 0 {
		place += fmt.Sprintf(":%d", output.Port)
	}
	if !s.watches(func(word string) bool { return word < "a" }, from.name, place) ||
		!s.watches(func(word string) bool { return slices.Contains(kindNames, word) }, kindNames[output.Kind]) ||
		!s.watches(func(word string) bool { return new(stp.TreeID).UnmarshalText([]byte(word)) == nil }, output.Tree.String()) {
		return
	}
	if output.Tree != stp.CIST {
		place += " " + output.Tree.String()
	}
	what := strings.TrimSpace(kindNames[output.Kind] + " " + detail(output))
	s.log = append(s.log, shorten(fmt.Sprintf("%.3f %s %s: %s", output.At.Seconds(), place, what, output.Reason)))
}

// watches reports whether one of names is watched, or no word of their sort is.
func (s *script) watches(sameSort func(string) bool, names ...string) bool {
	return !slices.ContainsFunc(s.watched, sameSort) ||
		slices.ContainsFunc(names, func(name string) bool { return slices.Contains(s.watched, name) })
}

func detail(output engine.Output) string {
	switch output.Kind {
	case engine.Send:
		return describeBPDU(output.BPDU)
	case engine.FastAgeing:
		return output.Ageing.String()
	case engine.RootChanged:
		root, cost := output.Root.RootAndCost(output.Tree)
		return fmt.Sprintf("%s cost %d", root, cost)
	case engine.RoleChanged:
		return output.Role.String()
	case engine.StateChanged:
		return output.State.String()
	case engine.EdgeChanged:
		return strconv.FormatBool(output.Edge)
	case engine.Migrated:
		return output.Speaking.String()
	}
	return ""
}

func describeBPDU(bpdu *decode.BPDU) string {
	if bpdu.Type == decode.TypeTCN {
		return "TCN"
	}
	text := fmt.Sprintf("v%d %s/%d/%s/%s %s %g/%g/%g/%g", bpdu.Version, bpdu.Root, bpdu.RootPathCost, bpdu.Bridge, bpdu.Port,
		describeFlags(bpdu.Flags), bpdu.MessageAge.Seconds(), bpdu.MaxAge.Seconds(), bpdu.HelloTime.Seconds(), bpdu.ForwardDelay.Seconds())
	if bpdu.HasMST() {
		text += fmt.Sprintf(" inside %d/%s hops %d", bpdu.InternalCost, bpdu.CISTBridge, bpdu.RemainingHops)
	}
	for _, record := range bpdu.MSTIs {
		flags := strings.Replace(describeFlags(record.Flags), "ack", "master", 1)
		text += fmt.Sprintf(" | %s/%d %s hops %d", record.RegionalRoot, record.InternalCost, flags, record.RemainingHops)
	}
	return text
}

func describeFlags(flags decode.Flags) string {
	var words []string
	if flags.Role() != decode.RoleUnknown {
		words = append(words, flags.Role().String())
	}
	for _, known := range flagNames {
		if flags.Has(known.flag) {
			words = append(words, known.name)
		}
	}
	return fmt.Sprint(words)
}

func (s *script) status(names []string) (lines []string) {
	for _, one := range s.sorted() {
		if len(names) > 0 && !slices.Contains(names, one.name) {
			continue
		}
		for _, tree := range one.Trees() {
			lines = append(lines, shorten(describeTree(one, tree)))
		}
	}
	return lines
}

func describeTree(one *node, tree stp.TreeID) string {
	status := one.Tree(tree)
	root, cost := status.Root.RootAndCost(tree)
	line := fmt.Sprintf("%s %s root %s cost %d", one.name, tree, root, cost)
	if tree == stp.CIST && one.config.Protocol == stp.ProtocolMSTP {
		line += fmt.Sprintf(" via %s cost %d", status.Root.RegionalRoot, status.Root.InternalCost)
	}
	for _, settings := range one.config.Ports {
		port := one.Port(tree, settings.Number)
		line += fmt.Sprintf(" | %d %s %s", settings.Number, port.Role, one.State(tree, settings.Number))
		if port.Edge {
			line += " edge"
		}
		if port.Boundary {
			line += " boundary"
		}
		if port.Speaking != one.config.Protocol {
			line += " " + port.Speaking.String()
		}
	}
	return line
}
