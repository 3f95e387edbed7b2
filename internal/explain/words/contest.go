package words

import (
	"fmt"
	"slices"
	"strings"

	"bridgescope/decode"
	"bridgescope/internal/render/phrase"
	"bridgescope/reference/stp"
	"bridgescope/replay/report"
)

// Comparison is the frame's priority vector beside another.
type Comparison struct {
	Tree stp.TreeID `json:"tree"`
	// Other says whose the second vector is.
	Other string `json:"other"`
	// Better says that the frame's vector wins.
	Better bool  `json:"better"`
	Rows   []Row `json:"rows"`
}

// Row is one field of two vectors. The first that differs decides.
type Row struct {
	Field   string `json:"field"`
	This    string `json:"this"`
	Other   string `json:"other"`
	Decides bool   `json:"decides,omitempty"`
}

// compare adds a comparison of the frame's vector with another, and returns its outcome.
func (t *telling) compare(other stp.Vector, whose string) stp.Comparison {
	this := t.now.Vector
	outcome := this.Compare(other)
	comparison := Comparison{Tree: t.Tree, Other: whose, Better: outcome.Order() < 0}
	add := func(field stp.Field, this, other string) {
		comparison.Rows = append(comparison.Rows, Row{field.String(), this, other, field == outcome.Field})
	}
	if !t.isInstance() {
		add(stp.FieldRoot, this.Root.String(), other.Root.String())
		add(stp.FieldExternalCost, fmt.Sprint(this.ExternalCost), fmt.Sprint(other.ExternalCost))
	}
	if t.exchange.Kind == stp.KindMST || outcome.Field == stp.FieldRegionalRoot || outcome.Field == stp.FieldInternalCost {
		add(stp.FieldRegionalRoot, this.RegionalRoot.String(), other.RegionalRoot.String())
		add(stp.FieldInternalCost, fmt.Sprint(this.InternalCost), fmt.Sprint(other.InternalCost))
	}
	add(stp.FieldBridge, this.Bridge.String(), other.Bridge.String())
	otherPort := phrase.Unknown
	if other.Port != 0 {
		otherPort = other.Port.String()
	}
	add(stp.FieldPort, this.Port.String(), otherPort)
	t.account.Comparisons = append(t.account.Comparisons, comparison)
	return outcome
}

// rival returns another port's standing claim to the link, or nil.
func (t *telling) rival() *report.Claim {
	for _, claim := range []*report.Claim{t.Held, t.Challenge} {
		if claim != nil && !claim.Vector.SameSender(t.now.Vector) && !t.isForeignTo(claim.Vector.Bridge.Address()) {
			return claim
		}
	}
	return nil
}

// tellContest sets the frame's vector against the last claim to its link.
func (t *telling) tellContest() {
	rival, held := t.rival(), t.Held
	switch claims := t.now.Role == stp.RoleDesignated; {
	case rival != nil && !claims:
		if rival.Vector.Better(t.now.Vector) && (!t.Brief || t.was == nil || t.was.Role != t.now.Role) {
			t.why("The port is not designated, since %s has the better claim to the link in %s (%s).",
				t.name(rival.Vector.Bridge), t.Files.Frame(rival.Frame), t.compareClaim(rival))
		}
	case rival != nil && t.now.Vector.Better(rival.Vector):
		t.effect("It beats the claim of %s in %s (%s), so that port may not stay designated.",
			t.name(rival.Vector.Bridge), t.Files.Frame(rival.Frame), t.compareClaim(rival))
	case rival != nil:
		t.effect("It loses to the claim of %s in %s (%s). A port that still has that claim does not take this one.",
			t.name(rival.Vector.Bridge), t.cite(rival.Cue), t.compareClaim(rival))
		if t.now.Flags.Has(decode.FlagLearning) {
			t.rule(&t.account.Effects, "A worse claim from a port that learns is a dispute: a rapid port that hears it must stop forwarding, since it seems not to be heard itself.")
		}
	case !claims || held == nil || held.Vector == t.now.Vector || !held.Vector.SameSender(t.now.Vector):
	case t.now.Vector.Better(held.Vector):
		t.effect("It betters the port's own claim in %s (%s), and so replaces it.", t.Files.Frame(held.Frame), t.compareClaim(held))
	case isRapid(t.exchange.Kind):
		t.effect("It is worse than the port's own claim in %s (%s). A rapid neighbour believes bad news from the same port at once.",
			t.Files.Frame(held.Frame), t.compareClaim(held))
	case !t.now.Vector.Supersedes(held.Vector, 0):
		t.effect("It is worse than the port's own claim in %s (%s). A classic neighbour may keep that one until it ages out.",
			t.Files.Frame(held.Frame), t.compareClaim(held))
	}
}

func (t *telling) compareClaim(claim *report.Claim) stp.Comparison {
	return t.compare(claim.Vector, t.Files.Frame(claim.Frame))
}

// isForeignTo reports whether the tree is an MSTI that means nothing to a bridge on the link.
func (t *telling) isForeignTo(bridge decode.MAC) bool {
	return t.isInstance() && slices.ContainsFunc(t.exchange.Trees[0].Receivers, func(party report.Party) bool {
		return party.After.Address == bridge && t.isOutsider(&party)
	})
}

// isAtBoundary reports whether there are other bridges on the link, and none of them reads the BPDU's MSTIs.
func (t *telling) isAtBoundary() bool {
	others := t.exchange.Trees[0].Receivers
	return len(others) > 0 && !slices.ContainsFunc(others, func(party report.Party) bool { return !t.isOutsider(&party) })
}

func (t *telling) isOutsider(party *report.Party) bool {
	protocol := party.After.Protocol
	return protocol != stp.ProtocolMSTP && protocol != stp.ProtocolUnknown || t.otherRegion(party) != ""
}

// otherRegion says in what a receiver's region differs from that of an MST BPDU, if it is known to.
func (t *telling) otherRegion(party *report.Party) string {
	if t.exchange.Kind != stp.KindMST || party.After.Region == nil {
		return ""
	}
	return regionDifference(regionOf(t.frame.BPDU.Region), *party.After.Region)
}

func regionOf(region decode.Region) report.Region {
	return report.Region{Name: region.Name.String(), Revision: region.Revision, Digest: region.Digest.String()}
}

func regionDifference(one, other report.Region) string {
	var fields []string
	if one.Name != other.Name {
		fields = append(fields, "name")
	}
	if one.Revision != other.Revision {
		fields = append(fields, "revision")
	}
	if one.Digest != other.Digest {
		fields = append(fields, "digest")
	}
	return phrase.List(fields, len(fields))
}

// tellReception speaks of the bridges that do not read the BPDU as it is meant.
func (t *telling) tellReception() {
	if t.Brief && t.was != nil {
		return
	}
	if t.now.Times.Lifetime(t.frame.Addressee(), t.exchange.Kind == stp.KindMST) == 0 {
		cause := stp.CauseExpired
		if t.exchange.Kind == stp.KindMST {
			cause = stp.CauseNoHopsLeft
		}
		t.effect("Its claim is dead on arrival, because %s.", cause)
	}
	for _, party := range t.receivers() {
		if difference := t.otherRegion(&party); difference != "" {
			t.effect("%s has a region with another %s, so the link is a boundary, and it reads only the CIST's part.", t.bridge(&party), difference)
		} else if t.isLostOn(&party) {
			t.effect("%s is known to speak only classic STP, which does not know %ss. A rapid port falls back once it hears a classic BPDU.",
				t.bridge(&party), t.exchange.Kind)
		}
	}
}

func (t *telling) isLostOn(party *report.Party) bool {
	protocol := party.After.Protocol
	return isRapid(t.exchange.Kind) && (protocol == stp.ProtocolSTP || protocol == stp.ProtocolPVST)
}

func (t *telling) receivers() []report.Party {
	return t.Receivers[:min(len(t.Receivers), mostReceivers)]
}

// tellReceivers says where the BPDU leaves the other ports of its link.
func (t *telling) tellReceivers() {
	if t.Brief || t.now.Role != stp.RoleDesignated {
		return
	}
	if lifetime := t.now.Times.Lifetime(t.frame.Addressee(), false); len(t.Receivers) == 0 && lifetime > 0 && !t.isInstance() {
		family := "classic"
		if isRapid(t.exchange.Kind) {
			family = "rapid"
		}
		t.effect("No other bridge is known on %s. A %s one that takes this claim keeps it for %s, unless it is repeated.", t.exchange.Link, family, span(lifetime))
	}
	for _, party := range t.receivers() {
		if len(party.After.Ports) == 0 || t.isLostOn(&party) || t.isForeignTo(party.After.Address) {
			continue
		}
		if sentences := append(t.againstOffer(&party), t.standing(&party)...); len(sentences) > 0 {
			t.effect("%s", strings.Join(sentences, " "))
		}
	}
	if more := len(t.Receivers) - mostReceivers; more > 0 {
		t.effect("It also reaches %s.", phrase.Count(more, "more bridge"))
	}
}

// againstOffer sets the claim against the one that a receiver could make, unless it has made it.
func (t *telling) againstOffer(party *report.Party) []string {
	rival, offer, role := t.rival(), party.Offer, party.After.Ports[0].Role
	if offer == nil || rival != nil && rival.Vector.Bridge.Address() == party.After.Address {
		return nil
	}
	// A bridge's last word may be older than its port's role, which then shows it to be stale.
	name := t.bridge(party)
	if !t.now.Vector.Better(*offer) || role == stp.RoleUnknown || role == stp.RoleDisabled {
		return nil
	}
	return []string{fmt.Sprintf("It beats what %s could offer the link (%s).", name, t.compare(*offer, "offer of "+name))}
}

// standing gives the role and state of a receiver's port, unless an event does.
func (t *telling) standing(party *report.Party) []string {
	port := party.After.Ports[0]
	isTold := func(event report.Event) bool {
		return (event.Kind == report.RoleChanged || event.Kind == report.StateChanged) && event.Link == port.Link &&
			event.Bridge != nil && *event.Bridge == party.After.Address && event.Tree != nil && *event.Tree == t.Tree
	}
	if slices.ContainsFunc(t.events, isTold) {
		return nil
	}
	if port.Role == stp.RoleUnknown {
		return []string{fmt.Sprintf("The role of the port of %s is not known: %s.", t.bridge(party), port.Reason)}
	}
	verb := "has"
	if before := party.Before; before != nil && len(before.Ports) > 0 && before.Ports[0].Role == port.Role {
		verb = "keeps"
	}
	text := fmt.Sprintf("The port of %s %s the role %s", t.bridge(party), verb, port.Role)
	if port.State != stp.StateUnknown && port.State != stp.StateDisabled {
		text += ", and is " + port.State.String()
	}
	if port.Evidence == report.Inferred {
		text += " (inferred)"
	}
	return []string{text + "."}
}
