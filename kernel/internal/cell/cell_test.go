package cell

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAddImports(t *testing.T) {
	const added = `; import "` + Module + `/datasets"`
	for name, test := range map[string]struct {
		rest string // the file after its package clause
		want string
	}{
		"used":            {"\nvar club = datasets.Karate()\n", added},
		"half typed":      {"\nfunc main() {\ndatasets.\n}\n", added},
		"a method's name": {"\nfunc (T) datasets() { datasets.Karate() }\n", added},
		"not mentioned":   {"\nfunc main() {}\n", ""},
		"imported":        {"\nimport \"example.org/datasets\"\nvar x = datasets.Iris\n", ""},
		"an alias":        {"\nimport datasets \"os\"\n", ""},
		"a variable":      {"\nvar first, datasets = 1, 2\n", ""},
		"a type":          {"\ntype datasets []int\n", ""},
		"a function":      {"\nfunc datasets() {}\n", ""},
	} {
		if got, want := AddImports("package main"+test.rest), "package main"+test.want+test.rest; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	for _, source := range []string{"", "datasets.", "package other\nvar x = datasets.Karate()"} {
		if got := AddImports(source); got != source {
			t.Errorf("%q is no cell, but became %q", source, got)
		}
	}
}

func TestInitModuleBuildsOfflineAgainstAnAwkwardPath(t *testing.T) {
	checkout, cells := filepath.Join(t.TempDir(), `it's "my", lab`), t.TempDir()
	for name, text := range map[string]string{
		filepath.Join(checkout, "go.mod"): "module " + Module +
			"\ngo 1.26.0\nrequire example.org/part v1.0.0\nreplace example.org/part => ./part\n",
		filepath.Join(checkout, "go.sum"):       "",
		filepath.Join(checkout, "ergmnb/a.go"):  "package ergmnb\nimport \"example.org/part\"\nconst Answer = part.Answer\n",
		filepath.Join(checkout, "part/go.mod"):  "module example.org/part\n",
		filepath.Join(checkout, "part/part.go"): "package part\nconst Answer = 42\n",
		filepath.Join(cells, "main.go"):         AddImports("package main\nfunc main() { print(ergmnb.Answer) }\n"),
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := InitModule(cells, "cell", checkout); err != nil {
		t.Fatal(err)
	}
	run := exec.Command("go", "run", ".")
	run.Dir, run.Env = cells, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	if output, err := run.CombinedOutput(); err != nil || string(output) != "42" {
		t.Errorf("the cell printed %q, %v", output, err)
	}
	if err := InitModule(cells, "cell", filepath.Join(checkout, "gone")); err == nil || !strings.Contains(err.Error(), "has moved") {
		t.Errorf("a missing checkout gave %v", err)
	}
}
