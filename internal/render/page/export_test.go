package page

import (
	"io"
	"testing"
)

// Tab is a page in a browser, for the tests that need packages which import this one.
type Tab struct{ shown tab }

func Open(t *testing.T, write func(io.Writer) error) Tab {
	return Tab{open(startBrowser(t), t, "", write)}
}

func (t Tab) Click(selector string)       { t.shown.click(selector) }
func (t Tab) Slide(share float64)         { t.shown.slide(share) }
func (t Tab) Want(selector, words string) { t.shown.want(selector, words) }
