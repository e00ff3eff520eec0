//go:build long

package benchmarks

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

const contenderFolder = "ergmnb/benchmarks/contender"

// contenders returns the program of that folder, as built against today's source and against the release.
func contenders(b *testing.B) (today, released string) {
	source := releaseSource(b)
	ergmnb.Check(os.CopyFS(filepath.Join(source, contenderFolder), os.DirFS("contender")))
	return build(b, "../..", contenderFolder), build(b, source, contenderFolder)
}

// contend runs a contender on one core. The run must converge.
func (r realNetwork) contend(b *testing.B, program, method string, seed int, flags ...string) (a answer) {
	args := []string{"-edges", r.file("edges"), "-nodes", r.file("nodes"), "-formula", r.Formula,
		"-method", method, "-seed", strconv.Itoa(seed), "-directed=" + strconv.FormatBool(r.Directed)}
	if r.TwoMode {
		args = append(args, "-mode", "kind")
	}
	var stderr bytes.Buffer
	command := exec.CommandContext(b.Context(), program, append(args, flags...)...)
	command.Env, command.Stderr = append(os.Environ(), "ERGMNB_STORE=off"), &stderr
	out, err := command.Output()
	if err != nil || json.Unmarshal(out, &a) != nil || !a.Converged {
		b.Fatalf("%s, seed %d: %v: %s%s", r.Name, seed, err, out, stderr.String())
	}
	a.seconds = (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	return a
}

// saved writes a network where a contender can read it.
func saved(b *testing.B, name string, n ergmnb.Network, formula string) realNetwork {
	r := realNetwork{Name: name, Formula: formula, Directed: n.Directed(), folder: b.TempDir()}
	ergmnb.Check(datasets.Write(n, filepath.Join(r.folder, name+".csv")))
	ergmnb.Check(os.Rename(filepath.Join(r.folder, name+".csv"), r.file("edges")))
	return r
}

// chosen returns those of some networks that -networks picks. With -short it leaves out the slow ones.
func chosen(networks []realNetwork, slow ...string) []realNetwork {
	picked := regexp.MustCompile(*only)
	return slices.DeleteFunc(networks, func(r realNetwork) bool {
		return !picked.MatchString(r.Name) || testing.Short() && slices.Contains(slow, r.Name)
	})
}

// releasedNetworks returns the published networks whose textbook model the release could fit.
func releasedNetworks(b *testing.B) []realNetwork {
	return slices.DeleteFunc(realNetworks(b), func(r realNetwork) bool { return r.Released == nil })
}

// Two answers disagree if they lie more than mostErrors of their Monte Carlo errors apart.
const mostErrors = 4

// requireAgreement fails unless two fits, or two posteriors, tell the same story.
func requireAgreement(b *testing.B, name string, ours, theirs answer) {
	const mostSpreadRatio = 1.35 // at an effective size of 100, the log of the ratio of two spreads errs by a tenth
	agree := math.Abs(ours.LogLik-theirs.LogLik) <= mostErrors*math.Hypot(ours.LogLikMCSE, theirs.LogLikMCSE)
	for k := range theirs.Coef {
		agree = agree && math.Abs(ours.Coef[k]-theirs.Coef[k]) <= mostErrors*math.Hypot(ours.MCSE[k], theirs.MCSE[k])
		agree = agree && math.Abs(math.Log(ours.SE[k]/theirs.SE[k])) <= math.Log(mostSpreadRatio)
	}
	if !agree {
		b.Errorf("%s: the two sides disagree:\n%+v\n%+v", name, ours, theirs)
	}
}

// accuracy returns the largest Monte Carlo error of an estimate, in standard errors.
func (a answer) accuracy() float64 { return distance(a.MCSE, make([]float64, len(a.MCSE)), a.SE) }

// compareFits prints a row for one network, and returns how many times as fast today's fit is, for each seed.
func compareFits(b *testing.B, r realNetwork, today, released string) (ratios []float64) {
	var times, shares []float64
	var errors [4]float64
	for seed := 1; seed <= *seeds; seed++ {
		ours, theirs := r.contend(b, today, "mle", seed), r.contend(b, released, "mle", seed)
		requireAgreement(b, r.Name, ours, theirs)
		times, ratios = append(times, ours.seconds), append(ratios, theirs.seconds/ours.seconds)
		shares = append(shares, 100*(1-r.contend(b, today, "estimates", seed).seconds/ours.seconds))
		for at, e := range []float64{ours.accuracy(), theirs.accuracy(), ours.LogLikMCSE, theirs.LogLikMCSE} {
			errors[at] += e / float64(*seeds)
		}
	}
	fmt.Printf("| %s | %.3g | %.0f%% | %s | %.3f, %.3f | %.2f, %.2f |\n",
		r.Name, median(times), median(shares), spread(ratios), errors[0], errors[1], errors[2], errors[3])
	return ratios
}

const fitsHeading = "| Network | CPU seconds | In the log-likelihood | Times as fast | Errors of estimates | Of log-likelihoods |"

func BenchmarkMLEAgainstTheRelease(b *testing.B) {
	dixon := referenceFits()[5]
	networks := append(releasedNetworks(b), saved(b, "dixon", bundled(b, dixon.Network), dixon.Formula))
	today, released := contenders(b)
	fmt.Println(fitsHeading)
	var ratios []float64
	for _, r := range chosen(networks, "dixon", "ukfaculty") {
		ratios = append(ratios, median(compareFits(b, r, today, released)))
	}
	fmt.Printf("The geometric mean is %.1f.\n", stat.GeometricMean(ratios, nil))
}

// posteriorSize is the effective size of the posteriors that are compared. Their times include the warm-up.
const posteriorSize = "200"

// drawRate returns a posterior, with its effective draws for each CPU second.
func (r realNetwork) drawRate(b *testing.B, program, method string, seed int) (answer, float64) {
	a := r.contend(b, program, method, seed, "-ess", posteriorSize)
	return a, a.ESS / a.seconds
}

func comparePosteriors(b *testing.B, r realNetwork, method, today, released string) {
	var rates, ratios []float64
	for seed := 1; seed <= *seeds; seed++ {
		ours, ourRate := r.drawRate(b, today, method, seed)
		theirs, theirRate := r.drawRate(b, released, method, seed)
		requireAgreement(b, r.Name, ours, theirs)
		rates, ratios = append(rates, ourRate), append(ratios, ourRate/theirRate)
	}
	fmt.Printf("| %s | %.3g | %s |\n", r.Name, median(rates), spread(ratios))
}

const posteriorsHeading = "| Network | Effective draws a CPU second | Times as many |"

func BenchmarkPosteriorAgainstTheRelease(b *testing.B) {
	today, released := contenders(b)
	fmt.Println(posteriorsHeading)
	for _, r := range chosen(releasedNetworks(b), "lesmis", "macaque", "lazega-friendship", "football", "ukfaculty") {
		comparePosteriors(b, r, "posterior", today, released)
	}
}

func BenchmarkRandomEffectsAgainstTheRelease(b *testing.B) {
	today, released := contenders(b)
	fmt.Println(posteriorsHeading)
	comparePosteriors(b, saved(b, "100-nodes", heterogeneous(100), "gwesp(0.3, fixed=TRUE)"), "effects", today, released)
}

// The two posteriors are of different models, so there is nothing for them to agree on.
func BenchmarkCurvedAgainstFixed(b *testing.B) {
	const fixedTerm, curvedTerm = "gwesp(0.5, fixed=TRUE)", "gwesp(0.5, fixed=FALSE)"
	today, term := build(b, "../..", contenderFolder), regexp.MustCompile(regexp.QuoteMeta(fixedTerm))
	networks := slices.DeleteFunc(releasedNetworks(b), func(r realNetwork) bool { return !term.MatchString(r.Formula) })
	for _, fixed := range chosen(networks, "lesmis", "lazega-friendship", "ukfaculty") {
		curved := fixed
		curved.Formula = term.ReplaceAllString(fixed.Formula, curvedTerm)
		var ratios []float64
		for seed := 1; seed <= *seeds; seed++ {
			_, fixedRate := fixed.drawRate(b, today, "posterior", seed)
			_, curvedRate := curved.drawRate(b, today, "posterior", seed)
			ratios = append(ratios, fixedRate/curvedRate)
		}
		fmt.Printf("%s: a curved draw takes %s times as long as a fixed one.\n", fixed.Name, spread(ratios))
	}
}

// BenchmarkScaleAgainstTheRelease fits networks of -nodes nodes.
func BenchmarkScaleAgainstTheRelease(b *testing.B) {
	today, released := contenders(b)
	fmt.Println(fitsHeading)
	networks := []realNetwork{saved(b, "drawn", clustered(*largest, 60), scaleFormula), saved(b, "grown", grown(*largest), scaleFormula)}
	for _, r := range chosen(networks) {
		compareFits(b, r, today, released)
	}
}
