package display

import (
	"encoding/base64"
	"fmt"
	"html"
	"os"
	"os/signal"
	"sync/atomic"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
	"github.com/janpfeifer/gonb/gonbui/dom"
	"github.com/janpfeifer/gonb/gonbui/widgets"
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
	// browserWait is how long a browser has to answer, and idleWait how long the slider may be left alone.
	browserWait, idleWait = 6 * time.Second, 5 * time.Minute
)

// Run redraws as the slider moves, until the user is done, and returns the last position. With no browser it returns the first.
func (s Slider) Run() int {
	if !InNotebook() || os.Getenv("ERGMNB_BROWSER") == "none" {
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
	id, built := "ergmnb-"+display, make(chan bool)
	gonbui.UpdateHTML(display, `<div class="ergmnb-slider" id="`+id+`" style="display:flex;gap:1em;align-items:center"></div>`)
	go func() { // a widget waits for ever if no browser is there
		comms.Subscribe("/"+id+"/position", func(_ string, at int) {
			position.Store(int64(min(max(at, 0), s.Steps)))
			select {
			case moved <- true:
			default:
			}
		})
		comms.Subscribe("/"+id+"/clicks", func(_ string, clicks int) {
			if clicks > 0 {
				done <- os.Interrupt
			}
		})
		widgets.Slider(0, s.Steps, s.Start).WithAddress("/" + id + "/position").AppendTo(id).Done()
		widgets.Button("Done").WithAddress("/" + id + "/clicks").AppendTo(id).Done()
		dom.Append(id, "<span>Other cells wait until you press Done.</span>")
		close(built)
	}()
	select {
	case <-built:
		return true
	case <-time.After(browserWait):
		return false
	}
}

func (s Slider) render(position int) string {
	caption := `<div class="ergmnb-live">` + escape(s.Caption(position)) + "</div>"
	png, width, err := s.Draw(position)
	if err != nil {
		return caption + "<div>Error: " + escape(err.Error()) + "</div>"
	}
	return caption + fmt.Sprintf(`<img width="%d" alt="%s" src="data:image/png;base64,%s">`, width, html.EscapeString(s.Caption(position)), base64.StdEncoding.EncodeToString(png))
}
