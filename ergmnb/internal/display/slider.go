package display

import (
	"context"
	"encoding/base64"
	"fmt"
	"html"
	"os"
	"os/signal"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
)

// Slider is a live figure.
type Slider struct {
	// Steps is the last position, and Start the first one shown.
	Steps, Start int
	Caption      func(position int) string
	// Draw returns a PNG, and its width in CSS pixels.
	Draw func(position int) ([]byte, int, error)
}

const (
	// A browser has browserWait to answer, and is asked up to mostCalls times. GoNB's script hangs up
	// if its first message is not answered in half a second, which happens on a page that is busy drawing.
	browserWait, mostCalls = 4 * time.Second, 3
	// idleWait is how long the slider may be left alone.
	idleWait = 5 * time.Minute
	// queuePoll is how often it looks whether another cell is waiting.
	queuePoll = 100 * time.Millisecond
)

// What the page sends, besides a position.
const (
	pageReady   = -1
	donePressed = -2
)

// controlsHTML is the slider and its button. Its arguments are an id, the last and the first position, pageReady and donePressed.
const controlsHTML = `<div class="ergmnb-slider" id="%[1]s" style="display:flex;gap:1em;align-items:center">
<input type="range" min="0" max="%[2]d" value="%[3]d"><button type="button">Done</button>
<span>Press Done, or run another cell, to go on.</span></div>
<script>(() => {
	const controls = document.getElementById("%[1]s");
	const send = value => globalThis.gonb_comm?.send("/%[1]s", value);
	controls.querySelector("input").addEventListener("input", event => send(Number(event.target.value)));
	controls.querySelector("button").addEventListener("click", () => send(%[5]d));
	send(%[4]d);
})()</script>`

// othersWait reports whether our kernel has another request, as it has during Run All. It says so with a file.
func othersWait() bool {
	session := os.Getenv(sessionVariable)
	_, err := os.Stat(filepath.Join(session, "waiting"))
	return session != "" && err == nil
}

// endWhenOthersWait sends to done as soon as they do, unless the context ends first.
func endWhenOthersWait(ctx context.Context, done chan os.Signal) {
	for !othersWait() {
		select {
		case <-ctx.Done():
			return
		case <-time.After(queuePoll):
		}
	}
	offer(done, os.Interrupt)
}

// Run redraws as the slider moves, until the user is done or runs another cell, and returns the last position.
// With no browser, or if other cells are waiting already, it returns the first.
func (s Slider) Run() int {
	if !InNotebook() || os.Getenv("ERGMNB_BROWSER") == "none" {
		return s.Start
	}
	if othersWait() {
		Show(Table{Notes: []string{"Other cells were waiting. Run this one by itself to move its slider."}})
		return s.Start
	}
	controls, picture := gonbui.UniqueId(), gonbui.UniqueId()
	defer gonbui.Sync()
	defer gonbui.UpdateHTML(controls, "")
	defer gonbui.UpdateHTML(picture, "")
	var position atomic.Int64
	position.Store(int64(s.Start))
	moved, done := make(chan bool, 1), make(chan os.Signal, 1)
	signal.Notify(done, os.Interrupt)
	defer signal.Stop(done)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go endWhenOthersWait(ctx, done)
	if !s.build(controls, &position, moved, done) {
		return s.Start
	}
	for shown := -1; ; {
		if now := int(position.Load()); now != shown {
			shown = now
			gonbui.UpdateHTML(picture, s.render(now))
		}
		select {
		case <-moved:
		case <-done:
			return int(position.Load())
		case <-time.After(idleWait):
			return shown
		}
	}
}

// build shows the slider and its button, and reports whether a browser answered.
func (s Slider) build(display string, position *atomic.Int64, moved chan bool, done chan os.Signal) bool {
	id, ready := "ergmnb-"+display, make(chan bool, 1)
	comms.Subscribe("/"+id, func(_ string, message int) {
		switch message {
		case pageReady:
			offer(ready, true)
		case donePressed:
			offer(done, os.Interrupt)
		default:
			position.Store(int64(min(max(message, 0), s.Steps)))
			offer(moved, true)
		}
	})
	for call := range mostCalls {
		if call > 0 {
			gonbui.UpdateHTML(display, "")
			comms.Start() // connects anew if the page has hung up
		}
		gonbui.UpdateHTML(display, fmt.Sprintf(controlsHTML, id, s.Steps, s.Start, pageReady, donePressed))
		select {
		case <-ready:
			return true
		case <-done:
			return false
		case <-time.After(browserWait):
		}
	}
	return false
}

// offer sends a value, unless one is waiting already.
func offer[T any](to chan T, value T) {
	select {
	case to <- value:
	default:
	}
}

func (s Slider) render(position int) string {
	caption := `<div class="ergmnb-live">` + escape(s.Caption(position)) + "</div>"
	png, width, err := s.Draw(position)
	if err != nil {
		return caption + "<div>Error: " + escape(err.Error()) + "</div>"
	}
	return caption + fmt.Sprintf(`<img width="%d" alt="%s" src="data:image/png;base64,%s">`,
		width, html.EscapeString(s.Caption(position)), base64.StdEncoding.EncodeToString(png))
}
