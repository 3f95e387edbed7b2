package classic

import (
	"time"

	"bridgescope/decode"
	"bridgescope/reference/internal/engine"
	"bridgescope/reference/stp"
)

func (b *Bridge) topologyChangeDetectionAt(p *port, cause stp.Cause) {
	if !p.RestrictedTCN {
		b.topologyChangeDetection(p.Number, cause)
	}
}

// topologyChangeDetection is 8.6.14.
func (b *Bridge) topologyChangeDetection(at decode.PortNumber, cause stp.Cause) {
	reason := stp.Reason{Cause: cause, Port: at}
	b.emit(engine.Output{Kind: engine.TopologyChange, Port: at, Reason: reason})
	if b.isRoot() {
		b.setTopologyChange(true, reason)
		b.topologyChangeTimer.start(b.Now, b.config.Timers.TopologyChangeTime(stp.ProtocolSTP, b.config.Options))
	} else if !b.topologyChangeDetected {
		b.transmitTCN(reason)
	}
	b.topologyChangeDetected = true
}

// topologyChangeAcknowledged is 8.6.15.
func (b *Bridge) topologyChangeAcknowledged() {
	b.topologyChangeDetected = false
	b.tcnTimer.stop()
}

// setTopologyChange sets the flag, and keeps the ageing time in step with it (8.3.5).
func (b *Bridge) setTopologyChange(changing bool, reason stp.Reason) {
	b.topologyChange = changing
	var ageing time.Duration
	if changing {
		// A root may send a forward delay of 0, which in the output would mean the opposite.
		ageing = max(b.timers.FastAgeingTime(), time.Nanosecond)
	}
	if ageing != b.ageing {
		b.ageing = ageing
		b.emit(engine.Output{Kind: engine.FastAgeing, Ageing: ageing, Reason: reason})
	}
}
