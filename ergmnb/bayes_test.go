package ergmnb_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

func TestBayesianMistakesNameTheirCause(t *testing.T) {
	families := ergmnb.NewModel(datasets.Florentine())
	plain, flat, effects := families.Edges().Triangle().Bayes(), ergmnb.FlatPrior(), families.RandomEffects()
	apart := ergmnb.NewModel(tiny("abcdef", "a-b b-c d-e").WithText("g", strings.Split("xxxyyy", ""))).Edges()
	for want, p := range map[string]ergmnb.BayesPlan{
		"a flat prior is refused":              apart.NodeMatch("g").Bayes().Prior(flat),
		"the MLE of triangle is -Inf":          apart.Triangle().Bayes().Prior(flat),
		"flat prior on gwesp.decay is refused": families.Edges().CurvedGWESP().Bayes().Prior(flat, "gwesp.decay"),
		"no mass from 0 to 8": families.Edges().CurvedGWESP().Bayes().
			Prior(ergmnb.UniformPrior(-2, -1), "gwesp.decay"),
		`no parameter "triangel"; did you mean`: plain.Prior(ergmnb.NormalPrior(0, 1), "triangel"),
		`no parameter "sigma2"`:                 plain.Prior(ergmnb.HalfNormalPrior(1)),
		"cannot be on sigma2":                   effects.Bayes().Prior(ergmnb.NormalPrior(0, 1), "sigma2"),
		"has 1 mean, but is on 2 parameters": plain.Prior(ergmnb.MultiNormalPrior([]float64{0},
			mat.NewDense(1, 1, []float64{1}))),
		"positive definite": plain.Prior(ergmnb.MultiNormalPrior([]float64{0, 0},
			mat.NewDense(2, 2, []float64{1, 2, 2, 1}))),
		"the prior is empty":                             plain.Prior(ergmnb.Prior{}),
		"mu takes the place of edges":                    effects.Edges().Bayes(),
		"mu + kstar(1): these statistics are collinear":  effects.KStar(1).Bayes(),
		"mu, which cannot be estimated given the number": effects.FixEdges().Bayes(),
		"cannot be estimated given the degrees":          effects.FixDegrees().Bayes(),
	} {
		wantError(t, errorOf(p.Run()), want)
	}
	wantError(t, errorOf(effects.MLE().Run()), "fitted by Bayes")
	wantError(t, errorOf(plain.Prior(flat).Evidence().Run()), "a flat prior has no evidence")
	wantError(t, errorOf(plain.Prior(flat).Prior(ergmnb.NormalPrior(0, 1), "edges").ESS(100).Evidence().Run()),
		"a flat prior has no evidence")
	wantError(t, errorOf(plain.ESS(200).Koskinen().Run()), "belong to the default sampler")
	wantError(t, errorOf(families.Triangle().FixEdges().Bayes().Koskinen().Run()), "not defined given the number of ties")
	weigh := func(m ergmnb.Model) ergmnb.Evidence { return ergmnb.Must(m.Bayes().ESS(100).Evidence().Run()) }
	free := weigh(families.Edges())
	wantError(t, errorOf(ergmnb.Compare(free, weigh(apart))), "different networks")
	wantError(t, errorOf(ergmnb.Compare(free, weigh(families.NodeCov("wealth").FixEdges()))), "one sample space")
}

func TestWarningsMeanSomething(t *testing.T) {
	t.Parallel()
	plan := ergmnb.NewModel(datasets.Lazega()).Edges().GWESP(0.8).NodeMatch("office").Bayes().ESS(oracle.Effort(200, 1000))
	if sound := ergmnb.Must(plan.Run()); len(sound.Warnings) > 0 || !sound.Converged {
		t.Errorf("got %v", sound)
	}
	if short := ergmnb.Must(plan.AuxSweeps(1).Run()); !warns(short.Warnings, "auxiliary chains are too short") {
		t.Errorf("got %v", short)
	}
	if cut := ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().Bayes().MaxIterations(200).Run()); cut.Converged ||
		!warns(cut.Warnings, "budget of 200 iterations") {
		t.Errorf("got %v", cut)
	}
}

// Under this wide prior the mode lies where networks mix a hundred times more slowly than in the posterior's bulk.
func TestASlowModeDoesNotSetTheAuxiliaryLength(t *testing.T) {
	t.Parallel()
	plan := ergmnb.NewModel(datasets.KrackhardtFriendship()).Edges().Mutual().TTriple().CTriple().IStar(2).OStar(2).M2Star().
		Bayes().Prior(ergmnb.NormalPrior(0, 20)).ESS(400)
	for seed := range uint64(oracle.Effort(1, 8)) {
		if got := ergmnb.Must(plan.Seed(seed + 1).Run()); !got.Converged || got.AuxSweeps > 100 {
			t.Errorf("seed %d has %d auxiliary sweeps: %v", seed+1, got.AuxSweeps, got)
		}
	}
}

func TestPosteriorIsTheSameOnAnyWorkers(t *testing.T) {
	plan := ergmnb.NewModel(datasets.Florentine()).Triangle().RandomEffects().Bayes().ESS(100)
	text := func(workers int) string {
		return ergmnb.Must(plan.Workers(workers).Evidence().LogLikError(0.3).Run()).String()
	}
	if first := text(1); first != text(8) {
		t.Error("the result follows the workers")
	}
}

func TestDrawsExport(t *testing.T) {
	network := ergmnb.NewNetwork([]string{"=1+1", "b", "c", "d"}, [][2]string{{"=1+1", "b"}, {"b", "c"}})
	p, path := ergmnb.Must(ergmnb.NewModel(network).RandomEffects().Bayes().Prior(ergmnb.HalfNormalPrior(1)).ESS(100).Run()),
		filepath.Join(t.TempDir(), "draws.csv")
	rows, _ := p.Draws().Dims()
	within(t, "mean", floats.Sum(mat.Col(nil, 1, p.Draws()))/float64(rows), p.Mean[1], 1e-9)
	if err := p.SaveCSV(path); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Fields(string(ergmnb.Must(os.ReadFile(path)))); len(lines) != rows+1 ||
		lines[0] != "chain,draw,mu,sigma2,effect.=1+1,effect.b,effect.c,effect.d" {
		t.Errorf("%d lines for %d draws, under %s", len(lines), rows, lines[0])
	}
}

func TestLogisticPriorMakesTheDensityUniform(t *testing.T) {
	for _, y := range ergmnb.Must(ergmnb.LogisticPrior(0, 1).OnDensity()).Y {
		within(t, "density", y, 1, 1e-9)
	}
}

// The sampler works on log σ² and the result reports σ², whose R-hat can be the larger.
func TestChainsRunUntilTheResultIsSatisfied(t *testing.T) {
	t.Parallel()
	plan := ergmnb.NewModel(datasets.Florentine()).RandomEffects().Bayes().ESS(100)
	for _, seed := range seeds(15, 60) {
		if p := ergmnb.Must(plan.Seed(seed).Run()); !p.Converged {
			t.Errorf("seed %d: %v", seed, p.Warnings)
		}
	}
}

func TestRandomEffectsOnAwkwardData(t *testing.T) {
	t.Parallel()
	fit := func(n ergmnb.Network) ergmnb.Posterior {
		p := ergmnb.Must(ergmnb.NewModel(n).RandomEffects().Bayes().Prior(ergmnb.HalfNormalPrior(1)).ESS(300).Run())
		if !p.Converged {
			t.Errorf("got %v", p)
		}
		return p
	}
	if e := fit(tiny("abcdefgh", "a-b a-c a-d a-e a-f a-g a-h b-c d-e")).Effects(); e[0].Low < e[1].Value || e[0].High > 10 {
		t.Errorf("a node tied to all: %v", e)
	}
	families := fit(datasets.Florentine())
	effects := ergmnb.Must(families.Network().Numbers("effect"))
	if lowest, highest := families.Effects()[floats.MinIdx(effects)],
		families.Effects()[floats.MaxIdx(effects)]; lowest.Name != "Pucci" || highest.Name != "Medici" || math.IsInf(lowest.Low, 0) {
		t.Errorf("an isolate and a hub: %v, %v", lowest, highest)
	}
	even := ergmnb.Must(ergmnb.NewModel(datasets.Karate()).Edges().Simulate(-1).Draws(1).KeepNetworks().Run()).Network(0)
	if p := fit(even); p.High[1] > 0.3 || math.Abs(p.Mean[0]+0.5) > 3*p.SD[0] {
		t.Errorf("no heterogeneity: %v", p)
	}
}

func TestEvidenceUnderAnotherPrior(t *testing.T) {
	t.Parallel()
	plan, narrow := ergmnb.NewModel(tiny("abcdefg", "a-b a-c b-c c-d d-e b-d e-f")).Edges().
		Triangle().Bayes().Prior(ergmnb.NormalPrior(0, 4)), ergmnb.NormalPrior(0.5, 0.25)
	direct, reused := ergmnb.Must(plan.Prior(narrow, "triangle").Evidence().Run()),
		ergmnb.Must(plan.Evidence().Prior(narrow, "triangle").Run())
	within(t, "the evidence", reused.Value, direct.Value, 4*math.Hypot(reused.MCSE, direct.MCSE))
	if own := ergmnb.Must(plan.Evidence().Run()); math.Abs(own.Value-direct.Value) < 0.3 || reused.Notes[0] != direct.Notes[0] {
		t.Errorf("got\n%v\n%v\n%v", own, direct, reused)
	}
	wantError(t, errorOf(plan.Evidence().Prior(narrow).Laplace().Run()), "cannot take another prior")
}
