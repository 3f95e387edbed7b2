package rapid

import (
	"time"

	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

type changeState uint8

const (
	changeInactive changeState = iota
	changeLearning
	changeActive
)

// stepTopologyChange is the Topology Change machine.
func (x *treePort) stepTopologyChange() bool {
	switch {
	case x.change == changeActive:
		return x.stepChangeActive()
	case x.change == changeInactive && !x.learn:
		return false
	case x.change == changeInactive:
		x.enterChangeLearning()
	case x.activeRole() && x.forward && !x.port.operEdge: // DETECTED
		reason := stp.Reason{Cause: stp.CausePortForwarding, Port: x.port.Number}
		if x.edgeLost {
			reason.Cause = stp.CauseEdgeLost
		}
		x.change = changeActive
		x.newTcWhile(reason)
		x.setTcPropTree(reason)
		x.setNewInfo(reason)
	case x.rcvdTc || x.tcProp || x.rcvdTcn() || x.rcvdTcAck():
		x.enterChangeLearning()
	case !x.activeRole() && !x.learn && !x.learning: // INACTIVE
		x.change, x.tcWhile = changeInactive, 0
		if x.tree.isCIST() {
			x.port.tcAck = false
		}
		x.emit(engine.Output{Kind: engine.Flush, Reason: because(stp.CauseLeftTree)})
	default:
		return false
	}
	return true
}

func (x *treePort) stepChangeActive() bool {
	p := x.port
	switch {
	case !x.activeRole() || p.operEdge:
		x.enterChangeLearning()
	case x.rcvdTcn(): // NOTIFIED_TCN
		reason := stp.Reason{Cause: stp.CauseNotification, Port: p.Number}
		x.newTcWhile(reason)
		x.notifiedTC(reason)
	case x.rcvdTc:
		x.notifiedTC(stp.Reason{Cause: stp.CauseChangeHeard, Port: p.Number})
	case x.tcProp: // PROPAGATING
		x.newTcWhile(x.tcReason)
		x.fdbFlush()
		x.tcProp = false
	case x.rcvdTcAck(): // ACKNOWLEDGED
		x.tcWhile, p.rcvdTcAck = 0, false
	default:
		return false
	}
	return true
}

func (x *treePort) rcvdTcn() bool { return x.port.rcvdTcn && x.tree.isCIST() }

func (x *treePort) rcvdTcAck() bool { return x.port.rcvdTcAck && x.tree.isCIST() }

// enterChangeLearning is the LEARNING state.
func (x *treePort) enterChangeLearning() {
	x.change, x.rcvdTc, x.tcProp = changeLearning, false, false
	if x.tree.isCIST() {
		x.port.rcvdTcn, x.port.rcvdTcAck = false, false
	}
}

// notifiedTC is the NOTIFIED_TC state.
func (x *treePort) notifiedTC(reason stp.Reason) {
	x.rcvdTc = false
	if x.tree.isCIST() {
		x.port.rcvdTcn = false
		x.port.tcAck = x.port.tcAck || x.role == stp.RoleDesignated
	}
	if x.port.RestrictedTCN {
		x.ignore(because(stp.CauseRestrictedTCN))
	}
	x.setTcPropTree(reason)
}

func (x *treePort) newTcWhile(reason stp.Reason) {
	if x.tcWhile != 0 {
		return
	}
	p := x.port
	x.tcWhile, x.tcReason = toSeconds(p.timers().TopologyChangeTime(p.speaking(), *x.options())), reason
	if p.sendRSTP {
		x.setNewInfo(reason)
	}
}

func (x *treePort) setTcPropTree(reason stp.Reason) {
	if x.port.RestrictedTCN {
		return
	}
	x.emit(engine.Output{Kind: engine.TopologyChange, Reason: reason})
	for _, other := range x.tree.ports {
		if other != x {
			other.tcProp, other.tcReason = true, reason
		}
	}
}

// fdbFlush asks for a flush, or with Force Protocol Version 0 for a spell of fast ageing.
func (x *treePort) fdbFlush() {
	b := x.tree.bridge
	if b.rstpVersion() {
		x.emit(engine.Output{Kind: engine.Flush, Reason: x.tcReason})
		return
	}
	if b.ageingWhile == 0 {
		ageing := max(x.port.timers().FastAgeingTime(), time.Second)
		b.Emit(engine.Output{Kind: engine.FastAgeing, Tree: x.tree.id, Ageing: ageing, Reason: x.tcReason})
	}
	b.ageingWhile = max(1, x.port.fwdDelay())
}
