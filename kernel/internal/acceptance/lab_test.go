//go:build unix

package acceptance

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ergmnb/lab/kernel/internal/process"
)

var printedAddress = regexp.MustCompile(`http://\S+\n`)

// startLab serves dir, and returns the address that the command prints.
func startLab(t *testing.T, dir string, variables ...string) (*session, *url.URL) {
	t.Helper()
	s := start(t, dir, variables, "lab", "--no-browser", "--port", "0", "--verbose")
	s.await(t, "the address", func() bool { return printedAddress.MatchString(s.stdout.String()) })
	address, err := url.Parse(strings.TrimSpace(printedAddress.FindString(s.stdout.String())))
	must(t, err)
	return s, address
}

// call makes one request of the lab's API, with the token if there is one.
func call(t *testing.T, lab *url.URL, method, path, token string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, "http://"+lab.Host+path, nil)
	must(t, err)
	if token != "" {
		request.Header.Set("Authorization", "token "+token)
	}
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, string(text)
}

func wantTokenRequired(t *testing.T, lab *url.URL) {
	t.Helper()
	for token, want := range map[string]int{"": http.StatusForbidden, "wrong": http.StatusForbidden,
		lab.Query().Get("token"): http.StatusOK} {
		if status, _ := call(t, lab, "GET", "/api/contents", token); status != want {
			t.Errorf("with the token %q: status %d, want %d", token, status, want)
		}
	}
}

func TestLabIsPrivateAndIgnoresTheUsersJupyter(t *testing.T) {
	user := t.TempDir()
	writeFile(t, filepath.Join(user, "jupyter_server_config.json"),
		`{"ServerApp": {"allow_origin": "*", "shutdown_no_activity_timeout": 1}}`)
	writeFile(t, filepath.Join(user, "jupyterlab.py"), `raise SystemExit("the user's package was imported")`)
	s, lab := startLab(t, user, "JUPYTER_TOKEN=wrong", "PYTHONPATH="+user,
		"JUPYTER_CONFIG_DIR="+user, "JUPYTER_DATA_DIR="+user, "JUPYTER_RUNTIME_DIR="+user)
	token := lab.Query().Get("token")
	if strings.Contains(s.stderr.String(), "installing") {
		t.Errorf("a second start installed something:\n%s", &s.stderr)
	}
	wantTokenRequired(t, lab)

	// Jupyter's own record of the server tells which address it has bound.
	records, err := filepath.Glob(filepath.Join(ready(t).Home, "jupyter", "runtime", "jpserver-*.json"))
	must(t, err)
	bound := slices.ContainsFunc(records, func(name string) bool {
		var record struct{ Hostname, Token string }
		text, _ := os.ReadFile(name)
		return json.Unmarshal(text, &record) == nil && record.Token == token && record.Hostname == "127.0.0.1"
	})
	if !bound || lab.Hostname() != "127.0.0.1" {
		t.Errorf("the server of %s is not on loopback", lab)
	}

	_, kernel := call(t, lab, "POST", "/api/kernels", token)
	wantText(t, "the default kernel", kernel, `"name": "ergmnb"`)
	s.await(t, "GoNB", func() bool { return strings.Contains(s.stderr.String(), "GoNB: jupyter root") })
	s.interrupt(t, 0)
	if entries, _ := os.ReadDir(user); len(entries) != 2 {
		t.Errorf("the user's Jupyter folder now holds %v", entries)
	}
}

func TestAKilledLabLeavesNoServer(t *testing.T) {
	s, lab := startLab(t, t.TempDir(), "TMPDIR="+t.TempDir())
	call(t, lab, "POST", "/api/kernels", lab.Query().Get("token"))
	s.await(t, "GoNB", func() bool { return strings.Contains(s.stderr.String(), "GoNB: jupyter root") })
	children := process.Descendants(s.Process.Pid)
	must(t, s.Process.Kill())
	<-s.ended
	new(session).await(t, "the children to end", func() bool { return !slices.ContainsFunc(children, process.Alive) })
}
