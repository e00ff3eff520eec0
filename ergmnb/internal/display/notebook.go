package display

import (
	"encoding/base64"
	"fmt"
	"html"
	"os"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// InNotebook reports whether the program is a GoNB cell.
func InNotebook() bool { return gonbui.IsNotebook }

// Show shows a table.
func Show(t Table) {
	if !InNotebook() {
		fmt.Println(t.Text())
		return
	}
	send(map[protocol.MIMEType]any{protocol.MIMETextHTML: t.HTML(), protocol.MIMETextPlain: t.Text()}, nil)
}

// ShowPNG shows an image in a notebook, at a width in CSS pixels.
func ShowPNG(png []byte, width int, description string) {
	send(map[protocol.MIMEType]any{protocol.MIMEImagePNG: base64.StdEncoding.EncodeToString(png), protocol.MIMETextPlain: description},
		map[string]any{string(protocol.MIMEImagePNG): map[string]int{"width": width}})
}

func send(data map[protocol.MIMEType]any, metadata map[string]any) {
	gonbui.SendData(&protocol.DisplayData{Data: data, Metadata: metadata})
	gonbui.Sync()
}

// Fail ends a cell with an error, and with no stack trace.
func Fail(err error) {
	gonbui.Sync()
	fmt.Fprintln(os.Stderr, "Error:", err)
	os.Exit(1)
}

// Bar is a progress bar. It appears only in a notebook, and only once a run has lasted a while.
type Bar struct {
	id   string
	next time.Time
}

// NewBar starts the clock of a bar.
func NewBar() *Bar { return &Bar{next: time.Now().Add(700 * time.Millisecond)} }

// Update shows the stage, and the share of it that is done.
func (b *Bar) Update(stage string, done float64) {
	if !InNotebook() || time.Now().Before(b.next) {
		return
	}
	if b.id == "" {
		b.id = gonbui.UniqueId()
	}
	b.next = time.Now().Add(200 * time.Millisecond)
	const bar = `<div class="ergmnb-progress"><div style="display:inline-block;width:16em;height:0.7em;background:rgba(128,128,128,0.25)">` +
		`<div style="width:%.0f%%;height:100%%;background:#0072b2"></div></div> %s</div>`
	gonbui.UpdateHTML(b.id, fmt.Sprintf(bar, 100*done, html.EscapeString(stage)))
}

// Close removes the bar.
func (b *Bar) Close() {
	if b.id != "" {
		gonbui.UpdateHTML(b.id, "")
		gonbui.Sync()
	}
}
