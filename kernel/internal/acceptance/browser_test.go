//go:build unix

package acceptance

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"
)

// newBrowser starts headless Chromium. Without one the test is skipped, except in CI.
func newBrowser(t *testing.T) context.Context {
	t.Helper()
	for _, name := range []string{os.Getenv("ERGMNB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := []chromedp.ExecAllocatorOption{
			chromedp.ExecPath(path), chromedp.WindowSize(1400, 1400), chromedp.WSURLReadTimeout(patience),
			chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		}
		for _, flag := range []string{
			"headless", "disable-gpu", "disable-quic", "no-first-run", "disable-dev-shm-usage",
			"disable-background-networking", "disable-component-update", "disable-sync",
		} {
			options = append(options, chromedp.Flag(flag, true))
		}
		allocator, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
		t.Cleanup(closeBrowser)
		tab, closeTab := chromedp.NewContext(allocator)
		t.Cleanup(closeTab)
		return tab
	}
	const reason = "found no Chromium: install it, or set ERGMNB_CHROMIUM to its program"
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
	return nil
}

// copyWithoutOutputs makes sure that whatever the page shows was computed in this test.
// It returns the number of code cells.
func copyWithoutOutputs(t *testing.T, source, target string) (codeCells int) {
	t.Helper()
	var whole map[string]any
	must(t, json.Unmarshal([]byte(readFile(t, source)), &whole))
	for _, cell := range whole["cells"].([]any) {
		if cell := cell.(map[string]any); cell["cell_type"] == "code" {
			cell["outputs"], cell["execution_count"] = []any{}, nil
			codeCells++
		}
	}
	text, err := json.Marshal(whole)
	must(t, err)
	writeFile(t, target, string(text))
	return codeCells
}

// privateHome returns a cache folder with JupyterLab settings and open tabs of its own, and an
// awkward path. It borrows the parts that are slow to install.
func privateHome(t *testing.T) string {
	t.Helper()
	home := filepath.Join(t.TempDir(), `Ann's "cache", $x`)
	must(t, os.Mkdir(home, 0o755))
	for _, part := range []string{"python", "tools"} {
		must(t, os.Symlink(filepath.Join(ready(t).Home, part), filepath.Join(home, part)))
	}
	return home
}

// A page is JupyterLab in a browser.
type page struct {
	*testing.T
	tab context.Context
	lab *session
}

// screenshot saves the page among the test's artifacts, which `go test -artifacts` keeps.
func (p page) screenshot(name string) {
	if picture, err := chromedp.Run(p.tab, chromedp.CaptureScreenshot()); err == nil {
		writeFile(p.T, filepath.Join(p.ArtifactDir(), name+".png"), string(picture))
	}
}

func (p page) holds(expression string) bool {
	answer, err := chromedp.Run(p.tab, chromedp.Evaluate[bool]("Boolean("+expression+")"))
	must(p.T, err)
	return answer
}

const failure = `document.querySelector('.jp-OutputArea [data-mime-type="application/vnd.jupyter.stderr"]')`

// await waits for an expression to hold, and fails if a cell does.
func (p page) await(expression string) {
	p.Helper()
	p.lab.await(p.T, expression, func() bool { return p.holds(failure + " || " + expression) })
	if p.holds(failure) {
		text, err := chromedp.Run(p.tab, chromedp.Evaluate[string](failure+".textContent"))
		p.Fatalf("a cell failed: %s (%v)", text, err)
	}
}

// click clicks the visible element of a kind that has a text.
func (p page) click(selector, text string) {
	p.Helper()
	element := fmt.Sprintf(`[...document.querySelectorAll(%q)].find(item => item.textContent == %q && item.checkVisibility())`,
		selector, text)
	p.await(element)
	must(p.T, chromedp.Do(p.tab, chromedp.Click(chromedp.JSPath(element))))
}

// open follows a link of the index.
func (p page) open(link, title string) {
	p.click(".lm-TabBar-tabLabel", "index.ipynb")
	p.click(".jp-RenderedMarkdown a", link)
	p.awaitKernel(title)
}

// runCell runs the cell that starts with some code.
func (p page) runCell(code string) {
	editor := fmt.Sprintf(`[...document.querySelectorAll("%s .jp-CodeCell .cm-content")].find(e => e.textContent.startsWith(%q))`,
		notebookPanel, code)
	p.await(editor)
	p.holds(editor + `.focus()`)
	p.await(activeEditor + " == " + editor)
	must(p.T, chromedp.Do(p.tab, chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierShift))))
}

// runAll opens a notebook, and runs it from the menu.
func (p page) runAll(link, title string) {
	p.open(link, title)
	p.click(".lm-MenuBar-itemLabel", "Run")
	p.click(".lm-Menu-itemLabel", "Run All Cells")
}

func (p page) awaitKernel(title string) {
	// JupyterLab drops cells that are run before it has a kernel, and its status bar may still be that of the last tab.
	const sessions = `(get => { get.open("GET", "/api/sessions", false); get.send(); return JSON.parse(get.response) })(new XMLHttpRequest())`
	p.await(fmt.Sprintf(`document.title.startsWith(%q) && %s.some(s => s.name.startsWith(%[1]q) && s.kernel?.connections > 0)
		&& document.querySelector("%[3]s .jp-Toolbar-kernelName")?.textContent == "Go (ergmnb)"`, title, sessions, notebookPanel))
}

func (p page) awaitCell(count int) {
	p.await(fmt.Sprintf(`[...document.querySelectorAll("%s .jp-InputPrompt")].some(p => p.textContent == "[%d]:")
		&& document.body.innerText.includes("| Idle")`, notebookPanel, count))
}

// The test does what a user does: it follows the printed address to the index, opens notebooks from there, and looks at the page.
func TestNotebooksInTheBrowser(t *testing.T) {
	env, tab := ready(t), newBrowser(t)
	dir, codeCells := t.TempDir(), map[string]int{}
	for _, name := range []string{"index", "lazega", "course/3-degeneracy", "course/1-first-model"} {
		codeCells[name] = copyWithoutOutputs(t, filepath.Join(env.Checkout, "notebooks", name+".ipynb"),
			filepath.Join(dir, "notebooks", name+".ipynb"))
	}
	committed, opened := readFile(t, filepath.Join(notebooksDir, "karate.ipynb")), filepath.Join(dir, "notebooks", "karate.ipynb")
	writeFile(t, opened, committed)
	s, lab := startLab(t, dir, "ERGMNB_HOME="+privateHome(t), "ERGMNB_STORE="+sharedStore())
	wantTokenRequired(t, lab)
	p := page{t, tab, s}
	defer p.screenshot("last")
	must(t, chromedp.Do(tab, chromedp.Navigate("http://"+lab.Host+"/lab")))
	p.await(`document.querySelector("#password_input")`)
	must(t, chromedp.Do(tab, chromedp.Navigate(lab.String())))
	p.await(`document.querySelector(".jp-RenderedMarkdown a") && !document.querySelector("#jupyterlab-splash")`)
	p.screenshot("index")

	p.runAll("A law firm", "lazega")
	p.awaitCell(codeCells["lazega"])
	if !p.holds(`[...document.querySelectorAll(".jp-OutputArea .ergmnb")].some(table => table.textContent.includes("gwesp"))`) {
		t.Error("the page has no table with gwesp in it")
	}
	p.await(`[...document.querySelectorAll('.jp-OutputArea img[src^="data:image/png"]')].some(image => image.naturalWidth > 100)`)
	if p.holds(`document.body.innerText.includes("Jupyter news")`) {
		t.Error("JupyterLab offers to fetch news")
	}
	p.screenshot("lazega")
	p.darken()

	p.runAll("3. Degeneracy", "3-degen")
	last := codeCells["course/3-degeneracy"]
	p.awaitCell(last)
	p.hangUpOnce()
	p.runCell("plotting.Slider")
	p.moveSlider()
	p.click(".ergmnb-slider button", "Done")
	p.awaitCell(last + 1)
	p.runCell("plotting.Slider")
	p.await(`document.querySelector(".ergmnb-live")`)
	p.runCell("club.Edges().Triangle().MLE()") // this ends the slider too
	p.awaitCell(last + 3)
	if p.holds(`document.querySelector(".ergmnb-slider")`) {
		t.Error("the slider is still there")
	}

	p.open("A karate club", "karate")
	p.await(`document.body.innerText.includes("| Idle")`)
	p.click(".lm-MenuBar-itemLabel", "File")
	p.click(".lm-Menu-itemLabel", "Save Notebook")
	s.await(t, "the save", func() bool { return strings.Contains(s.stderr.String(), "Saving file at /notebooks/karate.ipynb") })
	p.runAll("1. A first model", "1-first")
	p.awaitCell(codeCells["course/1-first-model"])
	if diff := cmp.Diff(committed, readFile(t, opened)); diff != "" {
		t.Errorf("opening and saving a notebook changed it:\n%.3000s", diff)
	}
	s.interrupt(t, 0)
}

// darken changes the theme, and checks that a table's text turns light.
func (p page) darken() {
	p.click(".lm-MenuBar-itemLabel", "Settings")
	p.click(".lm-Menu-itemLabel", "Theme")
	p.click(".lm-Menu-itemLabel", "JupyterLab Dark")
	const cell = `[...document.querySelectorAll(".jp-OutputArea .ergmnb td")].findLast(td => td.checkVisibility())`
	p.await(`!document.querySelector("#jupyterlab-splash") && getComputedStyle(` + cell + `).color.match(/\d+/)[0] > 200`)
	p.screenshot("dark")
}

// hangUpOnce makes GoNB's first connection time out, as it does on a busy page.
func (p page) hangUpOnce() {
	p.holds(`(later => window.setTimeout = (call, wait, ...rest) => {
		const first = !window.hungUp && String(call).includes("comm_open_ack");
		window.hungUp ||= first;
		return later(call, first ? 0 : wait, ...rest);
	})(window.setTimeout.bind(window))`)
}

func (p page) moveSlider() {
	const caption, picture = `document.querySelector(".ergmnb-live")?.textContent`, `document.querySelector(".ergmnb-live + img")`
	p.await(caption + ` == "triangle coefficient = 0.4"`)
	p.holds(`window.before = ` + picture + `.src`)
	p.holds(`(slider => { slider.scrollIntoView({block: "center"}); slider.value = 90; slider.dispatchEvent(new Event("input")) })(document.querySelector(".ergmnb-slider input"))`)
	p.await(caption + ` == "triangle coefficient = 0.9" && ` + picture + `.src != window.before && ` + picture + `.naturalWidth > 100`)
	if !p.holds(`window.hungUp`) {
		p.Error("the first connection was not cut, so the second was not tested")
	}
	p.screenshot("slider")
}
