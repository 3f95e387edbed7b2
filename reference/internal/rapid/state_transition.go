package rapid

import (
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

// stepStateTransition is the Port State Transition machine. A discarding port whose
// role is Disabled is shown as disabled.
func (x *treePort) stepStateTransition() bool {
	var next stp.State
	switch {
	case x.role == stp.RoleDisabled:
		next = stp.StateDisabled
	case !x.learn || x.forwarding && !x.forward:
		next = stp.StateDiscarding
	case x.learning && x.forward:
		next = stp.StateForwarding
	default:
		next = stp.StateLearning
	}
	if next == x.state {
		return false
	}
	x.enterState(next, x.moveReason)
	return true
}

func (x *treePort) enterState(state stp.State, reason stp.Reason) {
	x.state, x.stateReason, x.edgeLost = state, reason, false
	x.learning, x.forwarding = state.Learns(), state == stp.StateForwarding
	x.emit(engine.Output{Kind: engine.StateChanged, Role: x.role, State: state, Reason: reason})
}
