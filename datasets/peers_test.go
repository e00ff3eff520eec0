//go:build long

package datasets_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// TestPeers installs networkx, igraph and openpyxl in an environment of its own, and exchanges files with them.
func TestPeers(t *testing.T) {
	folder := t.TempDir()
	run := func(program string, args ...string) []byte {
		command := exec.CommandContext(t.Context(), program, args...)
		command.Stderr = os.Stderr
		out, err := command.Output()
		if err != nil {
			t.Fatalf("%s %v: %v", program, args, err)
		}
		return out
	}
	python := filepath.Join(folder, "venv", "bin", "python")
	run("python3", "-m", "venv", filepath.Join(folder, "venv"))
	run(python, "-m", "pip", "install", "--quiet", "--no-compile", "-r", "testdata/requirements.txt")
	run(python, "testdata/peers.py", "write", folder)
	checkPeerFiles(t, folder)

	for _, name := range []string{"ours.graphml", "ours.net"} {
		labels := awkward
		if name == "ours.net" { // networkx does not know Pajek's references, which these labels need
			labels = slices.DeleteFunc(slices.Clone(awkward), func(label string) bool { return label == "&amp;" || label == awkward[4] })
		}
		ages := make([]float64, len(labels))
		copy(ages, []float64{1.5, -2, 1e20})
		for _, isDirected := range []bool{false, true} {
			path, want := filepath.Join(folder, name), chain(labels, isDirected)
			if err := datasets.Write(want.WithNumbers("age", ages), path, datasets.OmitAttributes); err != nil {
				t.Fatal(err)
			}
			var peers map[string]struct {
				Directed bool
				Labels   []string
				Ties     [][2]string
				Ages     []float64
			}
			if err := json.Unmarshal(run(python, "testdata/peers.py", "read", path), &peers); err != nil || len(peers) != 2 {
				t.Fatal(peers, err)
			}
			for peer, read := range peers {
				got := ergmnb.NewNetwork(read.Labels, read.Ties)
				if read.Directed {
					got = ergmnb.NewDirectedNetwork(read.Labels, read.Ties)
				}
				if outline(got) != outline(want) || read.Directed != isDirected ||
					name == "ours.graphml" && !slices.Equal(read.Ages, ages) {
					t.Errorf("%s reads %s as %v", peer, name, read)
				}
			}
		}
	}
}
