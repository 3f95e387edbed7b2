package findings

import (
	"fmt"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/identity"
	"bridgescope/replay/internal/journal"
	"bridgescope/replay/report"
)

func init() {
	register(journal.Detector{Code: report.CodeBadTimers, Name: "timers that break the standard", Severity: report.Warning},
		func(w *Watch) hooks {
			return hooks{newBPDU: (&badTimers{Watch: w, valid: stp.Timers{}.WithDefaults()}).check}
		})
}

// badTimers finds timers that are out of range, or out of relation to one another.
type badTimers struct {
	*Watch
	// valid are the last that met the standard just as they were sent. Most BPDUs have the same.
	valid stp.Timers
}

func (d *badTimers) check(bpdu *identity.BPDU) {
	s := firstStream(bpdu)
	if s == nil || s.Times.Timers == d.valid {
		return
	}
	if s.Times.Validate() == nil {
		d.valid = s.Times.Timers
		return
	}
	timers, root := roundedTimers(s), rootOf(s)
	culprit := root.Address()
	// A rapid bridge sends its own hello time, and the root's other timers.
	if bridgeOf(s).Protocol.Rapid() && !claimsRoot(s) {
		if stp.MinHello <= timers.Hello && timers.Hello <= stp.MaxHello {
			timers.Hello = stp.MinHello
		} else {
			culprit = bridgeOf(s).Address
		}
	}
	err := timers.Validate()
	if err == nil {
		return
	}
	d.raise(occurrence{key: perBridge(report.CodeBadTimers, culprit), since: d.now}, func() journal.Text {
		whose := "the root " + d.withID(root)
		if culprit != root.Address() {
			whose = bridgeOf(s).String()
		}
		return journal.Text{
			Subjects: []string{culprit.String(), string(bpdu.Link.Name)},
			Message:  fmt.Sprintf("The timers of %s%s, as sent on %s, break the standard: %v.", whose, inTree(s.Tree), bpdu.Link.Name, err),
			Advice:   "Every bridge works by the root's max age and forward delay. Set them there; the defaults are hello 2 s, max age 20 s, forward delay 15 s.",
		}
	})
}
