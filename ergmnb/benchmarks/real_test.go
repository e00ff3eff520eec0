package benchmarks

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/ergmnb/lab/ergmnb"
)

var only = flag.String("networks", "", "a regular `expression` for the published networks to fit")

const (
	// release is the commit whose CPU time on unitNetwork is the unit.
	release, unitNetwork = "594aa91", "lesmis"
	// A network is allowed allowedUnits, or as many for each allowedTies.
	allowedUnits, allowedTies = 4, 10_000
)

// answer is what the command printed, and the CPU seconds that it took.
type answer struct {
	Coef, SE, MCSE []float64
	ESS            float64
	LogLik         float64
	LogLikMCSE     float64 `json:"loglik_mcse"`
	Converged      bool
	Diagnosis      string

	seconds float64
}

const commandFolder = "kernel/cmd/ergmnb"

// build compiles the program in one folder of some source.
func build(b *testing.B, source, folder string) string {
	program := filepath.Join(b.TempDir(), "ergmnb")
	if out, err := exec.Command("go", "build", "-C", source, "-o", program, "./"+folder).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return program
}

// releaseSource returns a folder with the source of the release, from the checkout's history.
func releaseSource(b *testing.B) string {
	source, archive := b.TempDir(), filepath.Join(b.TempDir(), "release.tar")
	for _, command := range [][]string{{"git", "-C", "../..", "archive", "-o", archive, release}, {"tar", "-xf", archive, "-C", source}} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, out)
		}
	}
	return source
}

// fit runs a program on one core.
func (r realNetwork) fit(b *testing.B, program, formula string, flags ...string) (a answer) {
	args := []string{"fit", "--json", "--workers", "1", "--edges", r.file("edges"), "--nodes", r.file("nodes"), "--formula", formula}
	if r.Directed {
		args = append(args, "--directed")
	}
	if r.TwoMode {
		args = append(args, "--mode", "kind")
	}
	var stderr bytes.Buffer
	command := exec.CommandContext(b.Context(), program, append(args, flags...)...)
	command.Stderr = &stderr
	out, _ := command.Output() // a diagnosis has the status 1
	if err := json.Unmarshal(out, &a); err != nil {
		b.Errorf("%s: %v: %s", r.Name, err, stderr.String())
		return a
	}
	a.seconds = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	return a
}

// distance returns the largest gap between two fits, in the standard errors of the second.
func distance(coef, want, se []float64) (worst float64) {
	for k := range want {
		worst = max(worst, math.Abs(coef[k]-want[k])/se[k])
	}
	return worst
}

// row fits a network's textbook model, and tapers it if it is degenerate. It fails on a wrong answer, and marks a slow one.
func (r realNetwork) row(b *testing.B, program string, unit float64) string {
	allowed := allowedUnits * max(1, float64(r.Ties)/allowedTies)
	units := func(a answer) string {
		if a.seconds/unit > allowed {
			return fmt.Sprintf("**%.1f**", a.seconds/unit)
		}
		return fmt.Sprintf("%.1f", a.seconds/unit)
	}
	plain := r.fit(b, program, r.Formula)
	outcome, tapered := plain.Diagnosis, ""
	switch {
	case plain.Converged && r.Released != nil:
		gap := distance(plain.Coef, r.Released.Coef, r.Released.SE)
		if outcome = fmt.Sprintf("fit, %.2f s.e. from the release", gap); gap > 0.25 {
			b.Errorf("%s: got %v, and the release %v", r.Name, plain.Coef, r.Released.Coef)
		}
	case plain.Converged:
		outcome = "fit"
	case r.Released != nil || plain.Diagnosis == string(ergmnb.Budget):
		b.Errorf("%s: the diagnosis is %q", r.Name, plain.Diagnosis)
	case plain.Diagnosis == string(ergmnb.Degenerate):
		second := r.fit(b, program, r.Formula, "--taper")
		if tapered = units(second); !second.Converged {
			tapered += ", then " + second.Diagnosis
			b.Errorf("%s: tapered, the diagnosis is %q", r.Name, second.Diagnosis)
		}
	}
	return fmt.Sprintf("| %s | %d | %.1f | %s | %s | %s |", r.Name, r.Ties, allowed, outcome, units(plain), tapered)
}

// stivala fits the tapered model of Table 2 in Stivala (2023), arXiv:2312.06047, and sets it beside the published figures.
func stivala(b *testing.B, yeast realNetwork, program string, unit float64) string {
	published, se := []float64{-6.215, -2.478, 0.015, 0.100}, []float64{0.013, 0.125, 0.002, 0.005}
	a := yeast.fit(b, program, "edges + gwdegree(0.1, fixed=TRUE) + twopath + triangle", "--taper")
	if !a.Converged {
		b.Errorf("Stivala's model: the diagnosis is %q", a.Diagnosis)
		return ""
	}
	return fmt.Sprintf("Stivala's model of yeast took %.1f units: computed %.4f (%.4f), published %.3f (%.3f), "+
		"at most %.1f published s.e. apart.",
		a.seconds/unit, a.Coef, a.SE, published, se, distance(a.Coef, published, se))
}

// BenchmarkRealNetworks prints a table of the CPU time to an answer on each published network. Two fits run at a time.
func BenchmarkRealNetworks(b *testing.B) {
	networks, program, chosen := realNetworks(b), build(b, "../..", commandFolder), regexp.MustCompile(*only)
	named := func(name string) realNetwork {
		return networks[slices.IndexFunc(networks, func(r realNetwork) bool { return r.Name == name })]
	}
	unit := named(unitNetwork).fit(b, build(b, releaseSource(b), commandFolder), named(unitNetwork).Formula).seconds
	fmt.Printf("A unit is %.1f CPU seconds.\n", unit)
	rows := make([]string, len(networks)+1)
	var group errgroup.Group
	group.SetLimit(2)
	for i := len(networks); i >= 0; i-- { // the slowest first
		group.Go(func() error {
			if i == len(networks) && chosen.MatchString("stivala") {
				rows[i] = stivala(b, named("yeast"), program, unit)
			} else if i < len(networks) && chosen.MatchString(networks[i].Name) {
				rows[i] = networks[i].row(b, program, unit)
			} else {
				return nil
			}
			fmt.Println("done:", rows[i])
			return nil
		})
	}
	_ = group.Wait() // the rows report through b
	fmt.Println("| Network | Ties | Allowed | Answer | Units | Tapered |\n|---|---|---|---|---|---|")
	fmt.Println(strings.Join(slices.DeleteFunc(rows, func(row string) bool { return row == "" }), "\n"))
}
