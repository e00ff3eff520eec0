//go:build unix

package acceptance

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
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

// screenshot saves the page among the test's artifacts, which `go test -artifacts` keeps.
func screenshot(t *testing.T, tab context.Context) {
	if picture, err := chromedp.Run(tab, chromedp.CaptureScreenshot()); err == nil {
		writeFile(t, filepath.Join(t.ArtifactDir(), "lab.png"), string(picture))
	}
}

func TestLazegaInTheBrowser(t *testing.T) {
	env, tab := ready(t), newBrowser(t)
	dir := t.TempDir()
	const name = "notebooks/lazega.ipynb"
	codeCells := copyWithoutOutputs(t, filepath.Join(env.Checkout, name), filepath.Join(dir, name))
	s, lab := startLab(t, dir, "ERGMNB_HOME="+privateHome(t))
	wantTokenRequired(t, lab)
	runAllCells(t, tab, s, lab, codeCells)
	s.interrupt(t, 0)
}

// runAllCells does what a user does: it opens the notebook from the file browser, runs it from
// the menu, and looks at the page.
func runAllCells(t *testing.T, tab context.Context, s *session, lab *url.URL, codeCells int) {
	defer screenshot(t, tab)
	holds := func(expression string) bool {
		answer, err := chromedp.Run(tab, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		must(t, err)
		return answer
	}
	await := func(expression string) {
		t.Helper()
		s.await(t, expression, func() bool { return holds(expression) })
	}
	must(t, chromedp.Do(tab, chromedp.Navigate("http://"+lab.Host+"/lab")))
	await(`document.querySelector("#password_input")`)

	must(t, chromedp.Do(tab, chromedp.Navigate(lab.String())))
	const file = `.jp-DirListing-item[title*="lazega.ipynb"]`
	await(fmt.Sprintf(`document.querySelector(%q) && !document.querySelector("#jupyterlab-splash")`, file))
	must(t, chromedp.Do(tab, chromedp.DoubleClick(chromedp.CSS(file))))
	// JupyterLab may show a new kernel as Unknown until its first cell.
	await(`/Go \(ergmnb\) \| (Idle|Unknown)/.test(document.body.innerText)`)
	click := func(element string) {
		t.Helper()
		await(element)
		must(t, chromedp.Do(tab, chromedp.Click(chromedp.JSPath(element))))
	}
	click(`[...document.querySelectorAll(".lm-MenuBar-itemLabel")].find(item => item.textContent == "Run")`)
	click(`[...document.querySelectorAll(".lm-Menu-itemLabel")].find(item => item.textContent == "Run All Cells")`)

	const failure = `document.querySelector('.jp-OutputArea [data-mime-type="application/vnd.jupyter.stderr"]')`
	await(fmt.Sprintf(`%s || [...document.querySelectorAll(".jp-CodeCell .jp-InputPrompt")].some(p => p.textContent == "[%d]:")
		&& document.body.innerText.includes("| Idle")`, failure, codeCells))
	if holds(failure) {
		text, err := chromedp.Run(tab, chromedp.Evaluate[string](failure+".textContent"))
		t.Fatalf("a cell failed: %s (%v)", text, err)
	}
	if !holds(`[...document.querySelectorAll(".jp-OutputArea .ergmnb")].some(table => table.textContent.includes("gwesp"))`) {
		t.Error("the page has no table with gwesp in it")
	}
	await(`[...document.querySelectorAll('.jp-OutputArea img[src^="data:image/png"]')].some(image => image.naturalWidth > 100)`)
	if holds(`document.body.innerText.includes("Jupyter news")`) {
		t.Error("JupyterLab offers to fetch news")
	}
}
