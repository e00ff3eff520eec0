//go:build long

package benchmarks

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/ergmnb/lab/ergmnb"
)

var python = sync.OnceValues(func() (string, error) {
	if given := os.Getenv("ERGMNB_PEER"); given != "" {
		return given, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "ergmnb", "peer")
	if err := exec.Command("python3", "-m", "venv", dir).Run(); err != nil {
		return "", err
	}
	path := filepath.Join(dir, "bin", "python")
	return path, exec.Command(path, "-m", "pip", "install", "--quiet", "ergmx==0.5.0", "igraph").Run()
})

var patience = flag.Float64("patience", 0, "stop a fit of the peer after this many times ours, and count that as a lower bound; 0 waits")

// message is what goes to peer.py, and what comes back.
type message struct {
	Kind, Bundled, Formula, Constraint string
	Nodes, Draws, Steps, Seed          int
	Directed, Series                   bool
	Modes                              []int
	Ties                               [][2]int
	Counts                             []float64 // of the ties, if there is a Reference
	Reference                          string
	Attributes                         map[string][]any
	Groups                             [][]int // the nodes of each network of a pool, or wave of a series
	Coef                               []float64
	Chains                             [][][]float64
	Seconds, LogLik                    float64
	// Patience, if set, is the seconds after which the peer is stopped, and Unfinished says that it was, or gave up.
	Patience   float64
	Unfinished bool
}

func ask(t testing.TB, task message) (answer message) {
	const startUp = 5 // seconds, more than Python needs to load the network
	ctx := t.Context()
	if task.Patience > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, time.Duration(task.Patience+startUp)*time.Second)
		defer cancel()
	}
	command := exec.CommandContext(ctx, ergmnb.Must(python()), "peer.py")
	command.Stdin, command.Stderr = bytes.NewReader(ergmnb.Must(json.Marshal(task))), os.Stderr
	out, err := command.Output()
	if err != nil && ctx.Err() != nil {
		return message{Seconds: task.Patience, Unfinished: true}
	}
	if err != nil || json.Unmarshal(out, &answer) != nil {
		t.Fatalf("ergmx: %v: %.200s", err, out)
	}
	return answer
}

// series returns an answer's draws by coordinate, one chain after another.
func (m message) series() [][]float64 {
	series := make([][]float64, len(m.Chains[0][0]))
	for _, draw := range slices.Concat(m.Chains...) {
		for k, x := range draw {
			series[k] = append(series[k], x)
		}
	}
	return series
}

// bundled returns a network that ergmx ships, which its licence keeps out of this project.
func bundled(t testing.TB, name string) ergmnb.Network {
	data := ask(t, message{Kind: "export", Bundled: name})
	labels, list := make([]string, data.Nodes), [][2]string{}
	for i := range labels {
		labels[i] = strconv.Itoa(i)
	}
	for _, tie := range data.Ties {
		list = append(list, [2]string{labels[tie[0]], labels[tie[1]]})
	}
	n := ergmnb.NewNetwork(labels, list)
	if data.Directed {
		n = ergmnb.NewDirectedNetwork(labels, list)
	}
	for attribute, values := range data.Attributes {
		for i, value := range values {
			labels[i] = value.(string)
		}
		n = n.WithText(attribute, labels)
	}
	return n
}

func spelled(n ergmnb.Network, task message) message {
	task.Nodes, task.Ties, task.Directed, task.Attributes = n.NumNodes(), n.Ties(), n.Directed(), map[string][]any{}
	task.Modes = n.Modes()
	if n.HasCounts() {
		task.Counts = n.Counts()
	}
	for _, name := range n.Attributes() {
		numbers, _ := n.Numbers(name) // nil for text
		for i, text := range ergmnb.Must(n.Text(name)) {
			if task.Attributes[name] = append(task.Attributes[name], text); numbers != nil {
				task.Attributes[name][i] = numbers[i]
			}
		}
	}
	place := map[any]int{}
	task.Series = n.Waves() != nil
	for i := 0; (n.Pooled() || task.Series) && i < n.NumNodes(); i++ {
		name := task.Attributes["network"][i]
		if _, known := place[name]; !known {
			place[name], task.Groups = len(task.Groups), append(task.Groups, nil)
		}
		task.Groups[place[name]] = append(task.Groups[place[name]], i)
	}
	return task
}
