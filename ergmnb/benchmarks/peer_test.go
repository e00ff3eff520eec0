//go:build long

package benchmarks

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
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

// message is what goes to peer.py, and what comes back.
type message struct {
	Kind, Bundled, Formula, Constraint string
	Nodes, Draws, Steps, Seed          int
	Directed                           bool
	Ties                               [][2]int
	Attributes                         map[string][]any
	Coef                               []float64
	Chains                             [][][]float64
	Seconds, LogLik                    float64
}

func ask(t testing.TB, task message) (answer message) {
	command := exec.Command(ergmnb.Must(python()), "peer.py")
	command.Stdin, command.Stderr = bytes.NewReader(ergmnb.Must(json.Marshal(task))), os.Stderr
	out, err := command.Output()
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
	for _, name := range n.Attributes() {
		for _, x := range ergmnb.Must(n.Numbers(name)) {
			task.Attributes[name] = append(task.Attributes[name], x)
		}
	}
	return task
}

type referenceFit struct {
	Network, Formula, Method string
	Names                    []string
	Coef, SE                 []float64
	LogLik                   float64
	LogLikMCSE               float64 `json:"loglik_mcse"`
}

// referenceFits returns the figures of R's ergm 4.12.
func referenceFits() (fits []referenceFit) {
	if err := json.Unmarshal(ergmnb.Must(os.ReadFile("testdata/fits.json")), &fits); err != nil {
		panic(err)
	}
	return fits
}

func (want referenceFit) holds(t testing.TB, fit ergmnb.Fit) {
	agrees := slices.Equal(fit.Names, want.Names) && fit.Converged
	for k := range want.Coef {
		agrees = agrees && math.Abs(fit.Coef[k]-want.Coef[k]) < 0.25*want.SE[k] && math.Abs(fit.SE[k]/want.SE[k]-1) < 0.15
	}
	if want.Method == "mle" {
		agrees = agrees && len(fit.Warnings) == 0 && math.Abs(fit.LogLik-want.LogLik) < 2+math.Hypot(fit.LogLikMCSE, want.LogLikMCSE)
	}
	if !agrees {
		t.Errorf("got\n%v\nwant %+v", fit, want)
	}
}

func TestFitsAgreeWithR(t *testing.T) {
	for _, want := range referenceFits() {
		t.Run(want.Network, func(t *testing.T) {
			m := ergmnb.NewModel(bundled(t, want.Network)).Formula(want.Formula)
			if want.Method == "mple" {
				want.holds(t, ergmnb.Must(m.MPLE().Run()))
			} else {
				want.holds(t, ergmnb.Must(m.MLE().Run()))
			}
		})
	}
}

func TestMesaPosteriorNeedsAndGetsALongAuxiliaryChain(t *testing.T) {
	p := ergmnb.Must(ergmnb.NewModel(bundled(t, "faux.mesa.high")).Edges().NodeMatch("Grade").GWESP(0.5).Bayes().ESS(400).Run())
	if math.Abs(p.Mean[2]-1.25) > 0.03 || len(p.Warnings) > 0 {
		t.Errorf("got %v", p)
	}
}

func BenchmarkMLEAgainstErgmx(b *testing.B) {
	for _, want := range referenceFits()[2:4] {
		b.Run(want.Network, func(b *testing.B) {
			plan := ergmnb.NewModel(bundled(b, want.Network)).Formula(want.Formula).MLE()
			for b.Loop() {
				ours := seconds(func() { want.holds(b, ergmnb.Must(plan.Run())) })
				theirs := ask(b, message{Kind: "mle", Bundled: want.Network, Formula: want.Formula, Seed: 1}).Seconds
				b.ReportMetric(ours, "s")
				b.ReportMetric(theirs/ours, "times-as-fast")
			}
		})
	}
}

// The peer's auxiliary chain starts at half of ours in dyad updates, and doubles until its posterior is right.
func BenchmarkPosteriorAgainstErgmx(b *testing.B) {
	for name, m := range map[string]ergmnb.Model{
		"florentine": ergmnb.NewModel(datasets.Florentine()).Edges().NodeCov("wealth").Triangle(),
		"lazega":     ergmnb.NewModel(datasets.Lazega()).Edges().GWESP(0.8).NodeCov("seniority").NodeCov("practice").NodeMatch("practice").NodeMatch("gender").NodeMatch("office"),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				ours, p := rate(m.Bayes().Run)
				n := m.Network().NumNodes()
				for steps := p.AuxSweeps * n * (n - 1) / 4; ; steps *= 2 {
					answer := ask(b, spelled(m.Network(), message{Kind: "bayes", Formula: m.String(), Draws: 2000, Steps: steps, Seed: 1}))
					ess := leastESS(answer.series(), len(answer.Chains))
					if samePosterior(p, answer.series(), ess) {
						b.ReportMetric(ours, "ESS/s")
						b.ReportMetric(float64(steps), "peer-steps")
						b.ReportMetric(ours/(ess/answer.Seconds), "times-as-fast")
						break
					} else if steps > 100_000 {
						b.Fatal("the two posteriors differ")
					}
				}
			}
		})
	}
}

func samePosterior(p ergmnb.Posterior, series [][]float64, ess float64) bool {
	for k, x := range series {
		if mean, sd := stat.MeanStdDev(x, nil); math.Abs(mean-p.Mean[k])/p.SD[k] > 0.1+3/math.Sqrt(ess) || math.Abs(sd/p.SD[k]-1) > 0.1+2/math.Sqrt(ess) {
			return false
		}
	}
	return true
}

// The peer's simulate runs one chain, so ours is held to one core.
func BenchmarkFixedDegreesAgainstErgmx(b *testing.B) {
	for name, m := range map[string]ergmnb.Model{
		"krackhardt": ergmnb.NewModel(datasets.KrackhardtFriendship()), "eies": ergmnb.NewModel(datasets.EIES2()),
	} {
		b.Run(name, func(b *testing.B) {
			m, coef := m.Mutual().TTriple().CTriple().FixDegrees(), []float64{2.7, 0.2, 0}
			for b.Loop() {
				var drawn ergmnb.Simulation
				took := seconds(func() { drawn = ergmnb.Must(m.Simulate(coef...).Draws(20_000).Workers(1).Run()) })
				chains := ergmnb.Must(drawn.Chains())
				ours := leastESS(chains.Series, chains.Count) / took
				answer := ask(b, spelled(m.Network(), message{Kind: "simulate", Formula: m.String(), Constraint: "degrees", Coef: coef, Draws: 20_000, Steps: 1024, Seed: 1}))
				if mean, sd := stat.MeanStdDev(answer.series()[1], nil); math.Abs(mean-drawn.Means()[1]) > 0.15*sd {
					b.Fatalf("the means differ: %g and %g", mean, drawn.Means()[1])
				}
				b.ReportMetric(ours, "ESS/s")
				b.ReportMetric(ours/(leastESS(answer.series(), 1)/answer.Seconds), "times-as-fast")
			}
		})
	}
}
