package bayes

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ergmnb/lab/ergmnb/internal/chain"
	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

func scalar(family Family, a, b float64) Scalar {
	s, _ := NewScalar(family, a, b, math.Inf(-1), math.Inf(1))
	return s
}

// reference is an exact posterior of the main coordinates.
type reference struct {
	mean, sd           []float64
	logEvidence, error float64
}

// summarise weighs points by log-weights whose mean is the evidence.
func summarise(points [][]float64, logWeights []float64) (r reference) {
	total := floats.LogSumExp(logWeights)
	for i, x := range logWeights {
		logWeights[i] = math.Exp(x - total)
	}
	for k := range points[0] {
		mean, sd := stat.PopMeanStdDev(Column(points, k), logWeights)
		r.mean, r.sd = append(r.mean, mean), append(r.sd, sd)
	}
	r.logEvidence = total - math.Log(float64(len(points)))
	return r
}

// onGrid integrates a likelihood times a prior density by the midpoint rule.
func onGrid(table *oracle.Table, logPrior func([]float64) float64, box [][2]float64, cells int) reference {
	var points [][]float64
	var logWeights []float64
	for at := range int(math.Pow(float64(cells), float64(len(box)))) {
		theta, logVolume := make([]float64, len(box)), 0.0
		for k, side := range box {
			theta[k], logVolume, at = side[0]+(side[1]-side[0])*(float64(at%cells)+0.5)/float64(cells),
				logVolume+math.Log(side[1]-side[0]), at/cells
		}
		points, logWeights = append(points, theta), append(logWeights, table.LogLik(theta)+logPrior(theta)+logVolume)
	}
	return summarise(points, logWeights)
}

func (want reference) holds(t *testing.T, target *Target, d Draws, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for i, k := range target.Main() {
		series := Column(d.Points, k)
		mean, sd := stat.MeanStdDev(series, nil)
		ess := diagnose.ESS(diagnose.Split(series, d.Chains))
		if math.Abs(mean-want.mean[i]) > want.sd[i]*(4/math.Sqrt(ess)+2*want.error) || math.Abs(sd/want.sd[i]-1) > 5/math.Sqrt(ess) {
			t.Errorf("coordinate %d: %.3f (%.3f) from an ESS of %.0f, want %.3f (%.3f)", k, mean, sd, ess, want.mean[i], want.sd[i])
		}
	}
}

// z returns an evidence's error in units of its reported error.
func (want reference) z(t *testing.T, e Evidence, err error) float64 {
	t.Helper()
	if err != nil || len(e.Warnings) > 0 {
		t.Fatal(err, e.Warnings)
	}
	value, mcse := 0.0, want.error
	for _, part := range e.Parts {
		value, mcse = value+part.Value.Value, math.Hypot(mcse, part.Error)
	}
	return (value - want.logEvidence) / mcse
}

type gridCase struct {
	name string
	oracle.Case
	scalars  []Scalar
	blocks   []Block
	logPrior func([]float64) float64
	box      [][2]float64
}

func gridCases() []gridCase {
	normal, logistic := distuv.Normal{Sigma: 2}, distuv.Logistic{Mu: -1, S: 0.7}
	joint, _ := distmv.NewNormal([]float64{-1, 0}, mat.NewSymDense(2, []float64{1, -0.4, -0.4, 0.5}), nil)
	decay, _ := NewScalar(Exponential, 1, 0, 0, 8)
	n, wide := scalar(Normal, 0, 4), [][2]float64{{-9, 9}, {-9, 9}}
	normals := func(x []float64) float64 { return normal.LogProb(x[0]) + normal.LogProb(x[1]) }
	triangles := oracle.Case{Network: oracle.Graph7, Formula: "edges + triangle"}
	return []gridCase{
		{"normal", triangles, []Scalar{n, n}, nil, normals, wide},
		{"flat", triangles, []Scalar{scalar(Flat, 0, 0), scalar(Flat, 0, 0)}, nil, func([]float64) float64 { return 0 }, wide},
		{"joint normal", oracle.Case{Network: oracle.Digraph5, Formula: "edges + ttriple"},
			make([]Scalar, 2), []Block{{[]int{0, 1}, joint}}, joint.LogProb, wide},
		{"logistic and uniform", oracle.Case{Network: oracle.Graph6, Formula: "edges + kstar(2)"},
			[]Scalar{scalar(Logistic, -1, 0.7), scalar(Uniform, -0.5, 1)}, nil,
			func(x []float64) float64 { return math.Log(logistic.Prob(x[0]) / 1.5) }, [][2]float64{{-10, 8}, {-0.5, 1}}},
		{"exact", oracle.Case{Network: oracle.Digraph4, Formula: "edges + mutual"}, []Scalar{n, n}, nil, normals, wide},
		{"curved, given ties", oracle.Case{Network: oracle.Graph7, Formula: "gwesp(fixed=FALSE)", Space: "edges"}, []Scalar{n, decay}, nil,
			func(x []float64) float64 { return normal.LogProb(x[0]) - x[1] }, [][2]float64{{-5, 7}, {0, 8}}},
		{"unknown dyads", oracle.Case{Network: oracle.Graph6 + " 0?3 2?4 1?5 0?5", Formula: "edges + triangle"},
			[]Scalar{n, n}, nil, normals, wide},
		{"two modes, bounded", oracle.Case{Network: oracle.TwoMode7, Formula: "edges + cycle(4) + bd(maxout=3)"},
			[]Scalar{n, n}, nil, normals, wide},
		{"bounded, with unknown dyads", oracle.Case{Network: oracle.Graph6 + " 0?3 1?5", Formula: "edges + triangle",
			Space: "bd(minout=1, maxout=4)"}, []Scalar{n, n}, nil, normals, wide},
		{"given degrees", oracle.Case{Network: oracle.Digraph5, Formula: "mutual + ttriple", Space: "degrees"},
			[]Scalar{n, n}, nil, normals, wide},
	}
}

func TestPosteriorAndEvidenceMatchEnumeration(t *testing.T) {
	calibration := oracle.NewCalibration(t)
	for _, c := range gridCases() {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			target := &Target{Model: c.Model(), Scalars: c.scalars, Blocks: c.blocks}
			want := onGrid(oracle.Enumerate(target.Model), c.logPrior, c.box, 240)
			var means, importance, chib []float64
			for seed := range oracle.Effort(2, 15) {
				j := job.New(t.Context(), uint64(seed), 1)
				d, err := Sample(j, target, Options{ESS: 1000})
				if want.holds(t, target, d, err); len(d.Warnings) > 0 {
					t.Error(d.Warnings)
				}
				series := Column(d.Points, 1)
				means = append(means, (stat.Mean(series, nil)-want.mean[1])/diagnose.MeanError(diagnose.Split(series, d.Chains)))
				w, _ := NewWeigher(j, target, d.Points, d.AuxSweeps, 0.04)
				e, err := w.Importance()
				importance = append(importance, want.z(t, e, err))
				e, err = w.ChibJeliazkov(nil)
				chib = append(chib, want.z(t, e, err))
			}
			for name, z := range map[string][]float64{"mean": means, "importance sampling": importance, "Chib and Jeliazkov": chib} {
				calibration.Add(c.name+", "+name, z...)
			}
		})
	}
}

func TestThePapersSamplersMatchEnumeration(t *testing.T) {
	for i, c := range gridCases()[:4] {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			target, j := &Target{Model: c.Model(), Scalars: c.scalars, Blocks: c.blocks}, job.New(t.Context(), 1, 1)
			want := onGrid(oracle.Enumerate(target.Model), c.logPrior, c.box, 120)
			k := Koskinen{Iterations: oracle.Effort(2500, 10_000), Steps: oracle.Effort(2500, 10_000),
				BurnIn: 500, Moves: chain.Moves{Hamming: 0.05, Complement: 0.02}}
			if i == 0 {
				k.Heats = []float64{0.5}
			}
			d, err := k.Sample(j, target)
			if want.holds(t, target, d, err); len(d.Halves) < k.Iterations/3 {
				t.Errorf("%d split halves", len(d.Halves))
			}
			d, err = Thiemichen{Iterations: oracle.Effort(8000, 40_000), BurnIn: 200, Steps: 600, ProposalSD: 0.5}.Sample(j, target)
			want.holds(t, target, d, err)
		})
	}
}

// effectsTarget has informative priors: N(0, 0.25) on the coefficient, N(−0.3, 0.25) on μ, and inverse gamma (4, 2) on a variance.
func effectsTarget(m *model.Model, sides int) *Target {
	t := &Target{Model: m, Sides: sides, Scalars: make([]Scalar, len(m.Params))}
	for k := range t.Fixed() {
		t.Scalars[k] = scalar(Normal, 0, 0.25)
	}
	variance, _ := NewScalar(InverseGamma, 4, 2, 0, math.Inf(1))
	t.Scalars = append(append(t.Scalars, scalar(Normal, -0.3, 0.25)), slices.Repeat([]Scalar{variance}, sides)...)
	return t
}

// drawEffects draws θ and the main coordinates from that prior, with none of the product's densities.
func drawEffects(t *Target, r *rng.Stream) (theta, main []float64) {
	for range t.Fixed() {
		theta = append(theta, 0.5*r.Normal())
	}
	mu, rho, gamma := -0.3+0.5*r.Normal(), 2*r.Float64()-1, distuv.Gamma{Alpha: 4, Beta: 2, Src: r}
	main = append(slices.Clone(theta), mu)
	first := make([]float64, t.Model.N)
	for side := range t.Sides {
		variance := 1 / gamma.Rand()
		for i := range first {
			z := r.Normal()
			if side == 1 {
				z = rho*first[i] + math.Sqrt(1-rho*rho)*z
			}
			first[i], theta = z, append(theta, mu+math.Sqrt(variance)*z)
		}
		main = append(main, math.Log(variance))
	}
	if t.Sides == 2 {
		main = append(main, math.Atanh(rho))
	}
	return theta, main
}

func TestRandomEffectsMatchEnumeration(t *testing.T) {
	for _, c := range []oracle.Case{
		{Network: oracle.Graph5, Formula: "sociality(nodes=TRUE)"},
		{Network: oracle.Graph5, Formula: "triangle + sociality(nodes=TRUE)"},
		{Network: "3: 0>1 1>0 0>2", Formula: "ttriple + sender(nodes=TRUE) + receiver(nodes=TRUE)"},
	} {
		t.Run(c.String(), func(t *testing.T) {
			t.Parallel()
			m, sides := c.Model(), 1
			if m.Directed {
				sides = 2
			}
			target, table, r := effectsTarget(m, sides), oracle.Enumerate(m), rng.New(1)
			points, logWeights := make([][]float64, oracle.Effort(60_000, 400_000)), []float64{}
			for i := range points {
				theta, main := drawEffects(target, r)
				points[i], logWeights = main, append(logWeights, table.LogLik(theta))
			}
			want := summarise(points, logWeights)
			want.error = math.Sqrt(floats.Dot(logWeights, logWeights))
			j := job.New(t.Context(), 1, 1)
			d, err := Sample(j, target, Options{ESS: float64(oracle.Effort(2000, 10_000))})
			want.holds(t, target, d, err)
			if !m.Independent() {
				glided, err := byLangevin(j, target, oracle.Effort(1000, 5000))
				want.holds(t, target, glided, err)
			}
			w, _ := NewWeigher(j, target, d.Points, d.AuxSweeps, 0.02)
			if e, err := w.Importance(); math.Abs(want.z(t, e, err)) > 4 {
				t.Errorf("evidence %v, want %g", e, want.logEvidence)
			}
			if sides == 1 {
				d, err = Thiemichen{Iterations: oracle.Effort(8000, 40_000), BurnIn: 200,
					Steps: 120, ProposalSD: 0.6, EffectSD: 0.8}.Sample(j, target)
				want.holds(t, target, d, err)
			}
		})
	}
}

// Simulation-based calibration (Talts et al. 2018): with parameters from the
// prior and a network drawn exactly from them, the truth's rank in the posterior is uniform.
func TestSimulationBasedCalibration(t *testing.T) {
	for sides, formula := range []string{"edges + triangle", "triangle + sociality(nodes=TRUE)"} {
		t.Run(formula, func(t *testing.T) {
			t.Parallel()
			whole, r := oracle.Case{Network: oracle.Graph5, Formula: formula}.Model(), rng.New(1)
			build := func(m *model.Model) *Target {
				target := effectsTarget(m, sides)
				target.Scalars = target.Scalars[:target.location()+sides]
				return target
			}
			ranks := make([][]float64, len(build(whole).Main()))
			for seed := range oracle.Effort(50, 400) {
				theta, truth := drawEffects(build(whole), r)
				spec, best := whole.Spec, math.Inf(-1)
				enumerate.Visit(whole, func(_ uint32, g *model.Graph) {
					if x := whole.LogWeight(theta, g.Row(nil)) - math.Log(-math.Log(r.Float64())); x > best { // Gumbel's trick
						best, spec.Observed = x, g.Pairs()
					}
				})
				m, _ := model.New(spec)
				d, err := Sample(job.New(t.Context(), uint64(seed), 1), build(m), Options{ESS: 200})
				if err != nil {
					t.Fatal(err)
				}
				for i, k := range build(m).Main() {
					below := floats.Count(func(x float64) bool { return x < truth[i] }, Column(d.Points, k))
					ranks[i] = append(ranks[i], float64(below)/float64(len(d.Points)))
				}
			}
			for i, all := range ranks {
				slices.Sort(all)
				n := float64(len(all))
				if distance := stat.KolmogorovSmirnov(all, nil, floats.Span(make([]float64, 1000), 0, 1), nil); distance > 2/math.Sqrt(n) {
					t.Errorf("coordinate %d: the ranks are %.3f from uniform", i, distance)
				}
			}
		})
	}
}
