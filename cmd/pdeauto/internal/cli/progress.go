package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"github.com/pdeauto/pdeauto/auto/store"
)

const redrawEvery = 100 * time.Millisecond

// A progress is the live last line of a terminal. Its methods are called under
// the lock given to startProgress, and do nothing on nil.
type progress struct {
	terminal *os.File
	start    time.Time
	timer    *time.Timer // nil once stopped
	header   *store.Header
	latest   *store.Point
	activity string
	shown    int // the width of what is on the line
}

// startProgress returns nil unless w is a terminal. The line is redrawn by the
// clock, so that it shows life during a long step too.
func startProgress(w io.Writer, lock sync.Locker) *progress {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) {
		return nil
	}
	p := &progress{terminal: f, start: time.Now()}
	lock.Lock()
	defer lock.Unlock()
	p.timer = time.AfterFunc(redrawEvery, func() {
		lock.Lock()
		defer lock.Unlock()
		if p.timer != nil {
			p.draw(progressText(p.header, p.latest, p.activity, time.Since(p.start)))
			p.timer.Reset(redrawEvery)
		}
	})
	return p
}

// terminalWidth returns 0 unless w is a terminal that knows its width.
func terminalWidth(w io.Writer) int {
	if f, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(f.Fd())); err == nil {
			return columns
		}
	}
	return 0
}

func progressText(h *store.Header, p *store.Point, activity string, elapsed time.Duration) string {
	clock := fmt.Sprintf("%.1f s", elapsed.Seconds())
	if p == nil {
		return clock + "  " + cmp.Or(activity, "starting")
	}
	activity = cmp.Or(activity, fmt.Sprintf("norm = %.6g", p.Norm))
	return fmt.Sprintf("%s  branch %d  point %d  %s = %.6g  %s", clock, p.Branch, p.Index, h.Columns()[0], h.Values(p)[0], activity)
}

func (p *progress) reach(h *store.Header, point *store.Point) {
	if p != nil {
		p.header, p.latest, p.activity = h, point, ""
	}
}

func (p *progress) describe(activity string) {
	if p != nil {
		p.activity = activity
	}
}

// draw overwrites the line, which must not wrap, and leaves the cursor at its
// start. It needs no escape codes.
func (p *progress) draw(text string) {
	if columns := terminalWidth(p.terminal); columns > 1 {
		text, p.shown = runewidth.Truncate(text, columns-1, ""), min(p.shown, columns-1)
	}
	width := runewidth.StringWidth(text)
	_, _ = fmt.Fprint(p.terminal, "\r", text, strings.Repeat(" ", max(0, p.shown-width)), "\r") // it is only decoration
	p.shown = width
}

func (p *progress) erase() {
	if p != nil && p.shown > 0 {
		p.draw("")
	}
}

func (p *progress) stop() {
	if p != nil && p.timer != nil {
		p.timer.Stop()
		p.timer = nil
		p.erase()
	}
}
