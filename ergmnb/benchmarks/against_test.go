//go:build long

package benchmarks

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// scatter returns the largest standard deviation of a coefficient over seeds, in standard errors, and that of the log-likelihood.
func scatter(fits []message, se []float64) (coef, logLik float64) {
	column := func(pick func(message) float64) float64 {
		var x []float64
		for _, fit := range fits {
			x = append(x, pick(fit))
		}
		return stat.StdDev(x, nil)
	}
	for k := range se {
		coef = max(coef, column(func(fit message) float64 { return fit.Coef[k] / se[k] }))
	}
	return coef, column(func(fit message) float64 { return fit.LogLik })
}

// compareMLE fits a model with both tools in turn. Ours is held to the peer's estimate, and to any reference.
func compareMLE(b *testing.B, m ergmnb.Model, want *referenceFit) { comparePlan(b, m.MLE(), want) }

func comparePlan(b *testing.B, plan ergmnb.MLEPlan, want *referenceFit) {
	m := plan.Model()
	b.Setenv("ERGMNB_STORE", "off")
	var ours, theirs []message
	var times, ratios, se []float64
	bound := ""
	for seed := 1; seed <= *seeds; seed++ {
		var fit ergmnb.Fit
		took := seconds(func() { fit = ergmnb.Must(plan.Seed(uint64(seed)).Run()) })
		answer := ask(b, spelled(m.Network(), message{Kind: "mle", Formula: m.String(), Reference: m.ReferenceMeasure(),
			Seed: seed, Patience: *patience * took}))
		if want != nil {
			want.holds(b, fit)
		}
		if !fit.Converged || !answer.Unfinished && distance(answer.Coef, fit.Coef, fit.SE) > 0.3 {
			b.Errorf("the peer gives %v, and we\n%v", answer.Coef, fit)
		}
		if answer.Unfinished {
			bound = "more than "
			b.Logf("with the seed %d the peer has no estimate after %.0f s", seed, answer.Seconds)
		} else {
			theirs = append(theirs, answer)
		}
		ours, times, ratios, se = append(ours, message{Coef: fit.Coef, LogLik: fit.LogLik}),
			append(times, took), append(ratios, answer.Seconds/took), fit.SE
	}
	b.Logf("%s s; %s%s times as fast", spread(times), bound, spread(ratios))
	if len(theirs) > 2 {
		ourCoef, ourLogLik := scatter(ours, se)
		theirCoef, theirLogLik := scatter(theirs, se)
		b.Logf("scatter over %d seeds, ours against theirs: estimates %.3f against %.3f s.e.; log-likelihood %.2f against %.2f",
			len(theirs), ourCoef, theirCoef, ourLogLik, theirLogLik)
	}
}

func BenchmarkMLEAgainstErgmx(b *testing.B) {
	references := referenceFits()
	for _, test := range []struct {
		name string
		want referenceFit
	}{{"mesa", references[2]}, {"magnolia", references[3]}, {"dixon", references[5]}, {"curved-mesa", references[4]}} {
		b.Run(test.name, func(b *testing.B) {
			compareMLE(b, ergmnb.NewModel(bundled(b, test.want.Network)).Formula(test.want.Formula), &test.want)
		})
	}
	b.Run("lazega", func(b *testing.B) { compareMLE(b, lazega.CurvedGWESP(), nil) })
	b.Run("households", func(b *testing.B) { compareMLE(b, households(b), nil) })
	b.Run("10000-nodes", func(b *testing.B) { compareMLE(b, ergmnb.NewModel(clustered(10_000, 60)).Formula(scaleFormula), nil) })
}

func BenchmarkRealNetworksAgainstErgmx(b *testing.B) {
	for _, r := range chosen(releasedNetworks(b), "lesmis", "macaque", "lazega-friendship", "ukfaculty") {
		reader := datasets.Open(r.file("edges")).Nodes(r.file("nodes"))
		if r.Directed {
			reader = reader.Directed()
		}
		if r.TwoMode {
			reader = reader.Mode("kind")
		}
		b.Run(r.Name, func(b *testing.B) { compareMLE(b, ergmnb.NewModel(ergmnb.Must(reader.Read())).Formula(r.Formula), nil) })
	}
}

func BenchmarkSeriesAgainstErgmx(b *testing.B) {
	b.Run("sampson", func(b *testing.B) {
		const terms = "edges + mutual + cyclicalties + transitiveties"
		compareMLE(b, ergmnb.NewModel(datasets.Sampson()).Formula("Form(~"+terms+") + Persist(~"+terms+")"), nil)
	})
	plan := ergmnb.NewModel(panel(500)).Formula(panelFormula).MLE()
	b.Run("500-nodes", func(b *testing.B) { comparePlan(b, plan, nil) })
	// By default our log-likelihood scatters a tenth as much as the peer's. These settings ask for no more than the peer gives.
	b.Run("500-nodes-as-rough", func(b *testing.B) { comparePlan(b, plan.Accuracy(0.08).LogLikError(3), nil) })
}

func BenchmarkCountsAgainstErgmx(b *testing.B) {
	b.Run("karate", func(b *testing.B) { compareMLE(b, karateCounts(), nil) })
	b.Run("sampson", func(b *testing.B) { compareMLE(b, sampsonCounts(), nil) })
	b.Run("300-nodes", func(b *testing.B) { compareMLE(b, ergmnb.NewModel(messages(300)).Formula(messagesFormula), nil) })
}

// No choice in the engine was made on these.
func BenchmarkUntunedAgainstErgmx(b *testing.B) {
	b.Run("advice", func(b *testing.B) {
		compareMLE(b, ergmnb.NewModel(datasets.KrackhardtAdvice()).
			Formula(`edges + mutual + nodeicov("tenure") + nodematch("department") + gwesp(0.5, fixed=TRUE)`), nil)
	})
	b.Run("600-nodes", func(b *testing.B) {
		const formula = `edges + nodefactor("group") + gwdegree(0.4, fixed=TRUE) + gwesp(0.6, fixed=TRUE)`
		drawn := ergmnb.Must(ergmnb.NewModel(clustered(600, 0)).Formula(formula).
			Simulate(-5.8, 0.1, -0.1, 0.2, -0.2, 0.6, 0.7).Draws(1).KeepNetworks().Run())
		compareMLE(b, ergmnb.NewModel(drawn.Network(0)).Formula(formula), nil)
	})
}

// The peer's auxiliary chain has about as many updates as ours.
func BenchmarkPosteriorAgainstErgmx(b *testing.B) {
	compare := func(b *testing.B, m ergmnb.Model, steps, draws int) {
		var rates, ratios []float64
		for seed := 1; seed <= *seeds; seed++ {
			ours, p := rate(m.Bayes().Seed(uint64(seed)).Run)
			answer := ask(b, spelled(m.Network(), message{Kind: "bayes", Formula: m.String(), Draws: draws, Steps: steps, Seed: seed}))
			ess := leastESS(answer.series(), len(answer.Chains))
			rates, ratios = append(rates, ours), append(ratios, ours/(ess/answer.Seconds))
			if !samePosterior(p, answer.series(), ess) || len(p.Warnings) > 0 {
				b.Errorf("after %d auxiliary steps the peer's %.0f effective draws disagree with\n%v", steps, ess, p)
			}
		}
		b.Logf("%s effective draws a second; %s times as many", spread(rates), spread(ratios))
	}
	b.Run("florentine", func(b *testing.B) {
		compare(b, ergmnb.NewModel(datasets.Florentine()).Edges().NodeCov("wealth").Triangle(), 500, 10_000)
	})
	b.Run("lazega", func(b *testing.B) { compare(b, lazega.GWESP(0.8), 5000, 1500) })
	b.Run("mesa", func(b *testing.B) {
		compare(b, ergmnb.NewModel(bundled(b, "faux.mesa.high")).Edges().NodeMatch("Grade").GWESP(0.5), 100_000, 400)
	})
}

func samePosterior(p ergmnb.Posterior, series [][]float64, ess float64) bool {
	for k, x := range series {
		if mean, sd := stat.MeanStdDev(x, nil); math.Abs(mean-p.Mean[k])/p.SD[k] > 0.1+3/math.Sqrt(ess) ||
			math.Abs(sd/p.SD[k]-1) > 0.1+2/math.Sqrt(ess) {
			return false
		}
	}
	return true
}

// The peer's simulate runs one chain, so ours is held to one core. Both record many times in an
// autocorrelation time, so neither wastes steps.
func BenchmarkSimulationAgainstErgmx(b *testing.B) {
	compare := func(b *testing.B, m ergmnb.Model, task message, sweeps, interval int) {
		var rates, ratios []float64
		for task.Seed = 1; task.Seed <= *seeds; task.Seed++ {
			var drawn ergmnb.Simulation
			took := seconds(func() {
				drawn = ergmnb.Must(m.Simulate(task.Coef...).Draws(sweeps / interval).
					BurnIn(10 * interval).Interval(interval).Seed(uint64(task.Seed)).Workers(1).Run())
			})
			task.Kind, task.Formula = "simulate", m.String()
			chains, answer := ergmnb.Must(drawn.Chains()), ask(b, spelled(m.Network(), task))
			ours, theirs := leastESS(chains.Series, chains.Count), leastESS(answer.series(), 1)
			if mean, sd := stat.MeanStdDev(answer.series()[1], nil); math.Abs(mean-drawn.Means()[1]) > 4*sd*math.Sqrt(1/ours+1/theirs) {
				b.Fatalf("the means differ: %g and %g", mean, drawn.Means()[1])
			}
			rates, ratios = append(rates, ours/took), append(ratios, ours/took/(theirs/answer.Seconds))
		}
		b.Logf("%s effective draws a second; %s times as many", spread(rates), spread(ratios))
	}
	references := referenceFits()
	b.Run("mesa", func(b *testing.B) {
		compare(b, ergmnb.NewModel(bundled(b, references[2].Network)).Formula(references[2].Formula),
			message{Coef: references[2].Coef, Draws: 5000, Steps: 4096}, 48_000, 8)
	})
	b.Run("magnolia", func(b *testing.B) {
		compare(b, ergmnb.NewModel(bundled(b, references[3].Network)).Formula(references[3].Formula),
			message{Coef: references[3].Coef, Draws: 1500, Steps: 16_384}, 4000, 1)
	})
	b.Run("fixed-degrees", func(b *testing.B) {
		compare(b, ergmnb.NewModel(datasets.EIES2()).Mutual().TTriple().CTriple().FixDegrees(),
			message{Constraint: "degrees", Coef: []float64{2.7, 0.2, 0}, Draws: 5000, Steps: 1024}, 10_000, 1)
	})
}
