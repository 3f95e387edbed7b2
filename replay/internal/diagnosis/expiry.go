package diagnosis

import (
	"fmt"
	"time"

	"bridgescope/reference/stp"
	"bridgescope/replay/internal/trees"
	"bridgescope/replay/report"
)

// expiryMargin covers the second that a bridge adds to an age, and its hold time.
const expiryMargin = 3 * stp.HoldTime / 2

// checkExpiry looks for a classic bridge that ages news of the root by its own max age, and not by the one that came with it.
//
// That it gives up a root early or late proves nothing, since its link may have gone down and up. But its claim to be
// root shows its own max age, and the moment fits that.
func (s *scene) checkExpiry(heard *trees.Heard, v *trees.Voice) {
	if heard.Previous == nil || heard.Kind != stp.KindConfig || v.Member.Bridge.Protocol.Rapid() || v.Vector.Root != v.Vector.Bridge || !v.Member.HasJustChanged(s.now.at) {
		return
	}
	last := stp.CISTMessage(heard.Previous, stp.KindConfig)
	if last.Vector.Root.Address() == v.Member.Bridge.Address || last.Vector.Root > v.Vector.Root || !v.Member.HadLastWord(heard.PreviousTime) {
		return
	}
	own := last.Times
	own.MaxAge = v.Times.MaxAge
	kept, due, byOwn := s.now.at.Sub(heard.PreviousTime), last.Times.Lifetime(stp.ProtocolSTP, false), own.Lifetime(stp.ProtocolSTP, false)
	if (kept-byOwn).Abs() > expiryMargin || (kept-due).Abs() <= 2*expiryMargin || kept <= 2*max(last.Times.Hello, time.Second) {
		return
	}
	s.deviate(v, ownMaxAge, report.Warning, mark{heard.PreviousTime, heard.PreviousRef}, func() string {
		return fmt.Sprintf("gave up the root %s when its news was %s old. That is its own max age, %g s, and not the root's, %g s, which is the one that counts",
			s.withID(last.Vector.Root), trees.Span(last.Times.MessageAge+kept), own.MaxAge.Seconds(), last.Times.MaxAge.Seconds())
	})
}
