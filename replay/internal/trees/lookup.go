package trees

import (
	"cmp"
	"time"

	"bridgescope/decode"
	"bridgescope/reference/stp"
	"bridgescope/replay/internal/journal"
)

// State returns the port's state for frames of a VLAN, 0 being untagged. It takes a
// look-up, so keep the answer until Network.Version changes.
func (p *Port) State(vlan decode.VLAN) stp.State { return p.verdict(vlan).State }

// Role is to a port's role what State is to its state.
func (p *Port) Role(vlan decode.VLAN) stp.Role { return p.verdict(vlan).Role }

// IsDisputed reports whether the port's state is unknown because a dispute may keep it closed for good.
func (p *Port) IsDisputed(vlan decode.VLAN) bool { return p.verdict(vlan).why == disputed }

// IsDeaf reports whether the port goes on claiming its link against a better claim.
func (p *Port) IsDeaf(vlan decode.VLAN) bool {
	place, _ := p.placeFor(vlan)
	if common := p.Bridge.byTree[stp.CIST]; common != nil && (place == nil || place.Member.Tree.isInstance()) {
		place = p.places[common.Tree]
	}
	if place == nil || !place.claims() || place.Voice.defiance < deafAfter {
		return false
	}
	better := place.Segment.Claim
	return better != nil && better != place.Voice && !better.Silent
}

func (p *Port) verdict(vlan decode.VLAN) Verdict {
	switch {
	case p.moved:
		return Verdict{Role: stp.RoleDisabled, State: stp.StateDisabled}
	case p.Bridge.Protocol == stp.ProtocolNone:
		return Verdict{Role: stp.RoleDesignated, State: stp.StateForwarding}
	}
	if place, known := p.placeFor(vlan); place != nil {
		return place.Verdict
	} else if known {
		return Verdict{}
	}
	// Any of the bridge's trees may carry the VLAN, so only what they agree on holds.
	var common Verdict
	for i, member := range p.Bridge.Members {
		var verdict Verdict
		if place := p.places[member.Tree]; place != nil {
			verdict = place.Verdict
		}
		if i == 0 {
			common = verdict
		}
		if verdict.Role != common.Role {
			common.Role = stp.RoleUnknown
		}
		if verdict.State != common.State {
			common.State = stp.StateUnknown
		}
	}
	return common
}

// placeFor returns the port's part in the tree of a VLAN, or nil, and whether that tree is known.
func (p *Port) placeFor(vlan decode.VLAN) (*Place, bool) {
	if vlan == 0 {
		vlan = p.nativeVLAN()
	}
	tree, known := p.Bridge.TreeOf(vlan)
	if member := p.Bridge.byTree[tree]; known && member != nil {
		return p.places[member.Tree], true
	}
	return nil, known
}

// nativeVLAN returns the VLAN of untagged frames, or 0 if nothing says.
func (p *Port) nativeVLAN() decode.VLAN {
	if p.Link.NativeVLAN == 0 && p.Config != nil {
		return p.Config.NativeVLAN()
	}
	return cmp.Or(p.Link.NativeVLAN, p.Link.AccessVLAN())
}

// In returns the port's part in a tree, or nil.
func (p *Port) In(tree *Tree) *Place { return p.places[tree] }

// TreeOf returns the tree that carries a VLAN through the bridge, if that is known.
func (b *Bridge) TreeOf(vlan decode.VLAN) (stp.TreeID, bool) {
	switch {
	case perVLAN(b.Protocol):
		// An access port, and VLAN 1 of a trunk, run their tree in IEEE BPDUs.
		if vlan <= 1 && b.byTree[stp.CIST] != nil {
			return stp.CIST, true
		}
		return stp.VLANTree(max(vlan, 1)), true
	case b.Protocol != stp.ProtocolMSTP:
	case b.Config == nil || b.Region == nil || b.Region.Digest != b.listedRegion.Digest:
		return stp.CIST, len(b.Members) <= 1
	default:
		for id, instance := range b.Config.Instances {
			if instance.VLANs.Contains(max(vlan, 1)) {
				return stp.InstanceTree(id), true
			}
		}
	}
	return stp.CIST, true
}

// RunsTreePerVLAN reports whether the bridge runs PVST+ or Rapid-PVST+.
func (b *Bridge) RunsTreePerVLAN() bool { return perVLAN(b.Protocol) }

// In returns the bridge's part in a tree, or nil.
func (b *Bridge) In(tree stp.TreeID) *Member { return b.byTree[tree] }

// String returns the bridge's name, or its address if it has none.
func (b *Bridge) String() string {
	if b.Name != "" {
		return b.Name
	}
	return b.Address.String()
}

// On returns the tree's part of a link, or nil.
func (t *Tree) On(link *Link) *Segment { return t.segments[link] }

func (t *Tree) isInstance() bool {
	_, is := t.ID.Instance()
	return is
}

// From returns when the link's capture began, or Forever.
func (l *Link) From() journal.Time { return l.from }

// IsCable reports whether the topology says that the link joins two bridge ports and nothing else.
func (l *Link) IsCable() bool { return l.cable }

// OneClock reports whether all links were captured together, so that their times compare.
func (n *Network) OneClock() bool { return n.clocks <= 1 }

// IsWidening reports whether the capture of some link began after a moment, or has yet to.
func (n *Network) IsWidening(since journal.Time) bool { return n.awaited > 0 || n.widenedAt > since }

// LifetimeAt returns how long a bridge keeps the claim. Within its MST region that goes by the hops left.
func (v *Voice) LifetimeAt(b *Bridge) time.Duration {
	internal := v.Sender.Kind == stp.KindMST && b.Protocol == stp.ProtocolMSTP && sameRegion(b.Region, &v.Sender.Last.Region)
	return v.Times.Lifetime(b.Protocol, internal)
}

// AliveSince returns since when designated ports have been heard on the segment without a break, or Never.
func (s *Segment) AliveSince() journal.Time { return s.aliveSince }

// LastNotice returns the time of the segment's last TCN, or Never.
func (s *Segment) LastNotice() journal.Time { return s.notices.latest.at }

// RaisedAt returns when the voice's TC flag last went up.
func (v *Voice) RaisedAt() journal.Time { return v.raisedAt }

// OpenedAt returns when the voice's forwarding flag last went up.
func (v *Voice) OpenedAt() journal.Time { return v.openedAt }

// Cost returns the cost that the port adds to what it holds, if that is known.
func (p *Place) Cost() (decode.Cost, bool) { return p.cost().least, p.cost().exact() }

// Holds returns the voice whose claim the port holds as the best on its link, or nil.
func (p *Place) Holds() *Voice { return p.held.from }

// HoldsLastWord reports whether the port has taken the last BPDU of that voice. A classic one ignores worse news.
func (p *Place) HoldsLastWord() bool { return p.held.from != nil && p.held.frame == p.held.from.Frame }

// claims reports whether the port's last word was that it is the designated port, and
// nothing has since said otherwise.
func (p *Place) claims() bool {
	v := p.Voice
	return v != nil && v.Role == stp.RoleDesignated && !v.beaten && !v.Silent && p.sight != unseen
}

// HasBeenRootPortSince reports whether the port is the root port, and has not changed its role after a moment.
func (p *Place) HasBeenRootPortSince(moment journal.Time) bool {
	return p.Role == stp.RoleRoot && (p.lastRole == nil || p.lastRole.Time <= moment)
}

// BootedAt returns when the bridge was seen to start, or Never.
func (m *Member) BootedAt() journal.Time { return m.bootedAt }

// MayHaveSynced reports whether the bridge has just had cause to close its designated ports: news, or a proposal.
func (m *Member) MayHaveSynced(now journal.Time) bool {
	leader := m.leader()
	return now.Sub(max(m.saidAt, m.newsAt, m.proposedAt)) <= slack || leader != nil && leader.MayHaveSynced(now)
}

// HasJustChanged reports whether the bridge's BPDU at a moment was its first with a new standing.
func (m *Member) HasJustChanged(now journal.Time) bool { return m.saidAt == now }

// HasHeardSince reports whether a port of the bridge has come to hold something else since a moment.
func (m *Member) HasHeardSince(moment journal.Time) bool { return m.inputAt >= moment }

// HadLastWord reports whether a BPDU at a moment was among the bridge's last with its former standing.
func (m *Member) HadLastWord(at journal.Time) bool {
	return at >= m.formerly && m.heardBefore.Sub(at) <= slack
}

// DeclaredRootPort returns the port whose last word was that it forwards as the root port, if the bridge has had no news since.
func (m *Member) DeclaredRootPort() *Place {
	p := m.proof.place
	if p == nil || m.proof.kind != byOwnWord || p.classic || !p.Voice.Flags.Has(decode.FlagForwarding) || m.proof.at < max(m.saidAt, m.inputAt) {
		return nil
	}
	return p
}

// IsChanging reports whether BPDUs of the tree have lately had the TC flag.
func (t *Tree) IsChanging() bool { return t.change.running }

// PausedSince reports whether the bridge has missed a hello on all its ports since a moment.
func (m *Member) PausedSince(moment journal.Time) bool {
	return max(m.pausedUntil, m.resumedAt) > moment
}

// IsRoot reports whether the bridge is known to take itself for the root.
func (m *Member) IsRoot() bool { return m.Standing.Known && m.claimsRoot(m.Standing.Vector) }

// rootIn returns the root that a vector names in the member's tree.
func (m *Member) rootIn(vector stp.Vector) decode.BridgeID {
	root, _ := vector.RootAndCost(m.Tree.ID)
	return root
}

// claimsRoot is false for a bridge that passes on old news of itself, under a former priority.
func (m *Member) claimsRoot(vector stp.Vector) bool {
	root, cost := vector.RootAndCost(m.Tree.ID)
	return root.Address() == m.Bridge.Address && cost == 0 && vector.InternalCost == 0
}

func (m *Member) rapid() bool { return m.Bridge.Protocol.Rapid() }

// timers returns the times that the bridge works by, made fit to wait for.
func (m *Member) timers() stp.Timers {
	timers := m.Times.Timers
	if m.Heard == journal.Never && m.Bridge.filled != nil && timers == (stp.Timers{}) {
		timers = m.Bridge.filled.Timers
	}
	return usable(timers)
}

// usable keeps timers of zero from making everything overdue at once.
func usable(timers stp.Timers) stp.Timers {
	if timers == (stp.Timers{}) {
		return timers.WithDefaults()
	}
	timers.Hello = max(timers.Hello, stp.MinHello)
	timers.MaxAge = max(timers.MaxAge, 2*timers.Hello)
	return timers
}

// beat is the longest that a port which is due to speak takes to do so.
func (m *Member) beat() time.Duration { return m.timers().Hello + slack }

// beat is that of the voice's own bridge, whose hello time may differ from a listener's.
func (v *Voice) beat() time.Duration { return usable(v.Times.Timers).Hello + slack }

func perVLAN(protocol stp.Protocol) bool {
	return protocol == stp.ProtocolPVST || protocol == stp.ProtocolRapidPVST
}

func active(role stp.Role) bool {
	return role == stp.RoleRoot || role == stp.RoleDesignated || role == stp.RoleMaster
}

func blocked(role stp.Role) bool { return role == stp.RoleAlternate || role == stp.RoleBackup }

// standingOf strips a vector of its sender and receiver.
func standingOf(vector stp.Vector) stp.Vector {
	vector.Bridge, vector.Port, vector.Receiver = 0, 0, 0
	return vector
}

func isZero(address decode.MAC) bool { return address == decode.MAC{} }
