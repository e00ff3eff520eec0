package ergmnb

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/gof"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// GOFPlan is a plan to check a fitted model against features of the observed network.
type GOFPlan struct {
	plan      plan
	of        fittedModel
	draws     int
	functions []function
	// wave names the one transition to check, by its later wave. It is empty for all.
	wave string
}

const defaultGOFDraws = 200

// GOF plans a check of goodness of fit. It simulates networks from the fit, in
// its sample space, and compares their degrees, shared partners, geodesic
// distances, triads and model statistics with the observed ones. In a series it draws each wave
// given the observed one before it, and also compares the ties formed and lost in each transition.
// With counts it first compares their distribution, the nodes' strengths and the dispersion, and warns if that is too small.
func (f Fit) GOF() GOFPlan { return GOFPlan{plan: f.model.plan(), of: f, draws: defaultGOFDraws} }

// GOF is [Fit.GOF] with each network simulated at its own draw from the posterior, random effects included.
func (p Posterior) GOF() GOFPlan { return GOFPlan{plan: p.model.plan(), of: p, draws: defaultGOFDraws} }

// Seed is [MLEPlan.Seed].
func (p GOFPlan) Seed(seed uint64) GOFPlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p GOFPlan) Workers(n int) GOFPlan { p.plan.setWorkers(n); return p }

// Draws sets the number of simulated networks, which is 200 by default.
func (p GOFPlan) Draws(n int) GOFPlan {
	p.plan.require(n >= 20 && n <= 100_000, "the number of draws is %d; give a number from 20 to 100,000", n)
	p.draws = n
	return p
}

// Statistic also compares a function of the network, which chains call in parallel.
// The result is then not stored, since an edit to a function cannot be seen.
func (p GOFPlan) Statistic(name string, count func(Network) float64) GOFPlan {
	p.plan.require(count != nil, "the statistic %q has no function", name)
	p.plan.unstored, p.functions = true, append(slices.Clip(p.functions), function{name, count})
	return p
}

// Wave checks one transition of a series, by the name of its later wave, or one network of a pool. Otherwise counts are sums over all.
// The model's own statistics are then left out: [Fit.Residuals] has those of each transition.
func (p GOFPlan) Wave(name string) GOFPlan {
	d := p.plan.model.network.read()
	p.plan.require(d.Blocks != nil, "Wave picks one transition of a series, or one network of a pool, and this is a single network")
	if d.Blocks != nil && !slices.Contains(d.NetworkNames(), name) {
		p.plan.model = p.plan.model.fail(fmt.Errorf("among the waves that follow another, %w", noWave(name, d.NetworkNames())))
	}
	p.wave = name
	return p
}

// Run simulates and compares.
func (p GOFPlan) Run() (GOF, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p GOFPlan) RunContext(ctx context.Context) (GOF, error) {
	method := "gof"
	if p.wave != "" {
		method += " of " + p.wave
	}
	return fromFit(ctx, p.plan, method, p.of, p.draws, p.simulate)
}

// unitless is the unit of a panel whose labels are statistics, each on its own scale.
const unitless = gof.Unitless

func (p GOFPlan) features(f fitted) ([]gof.Feature, error) {
	n := p.plan.model.network
	if p.wave != "" {
		var nodes []int
		picked := slices.Index(n.data.NetworkNames(), p.wave)
		for i, block := range n.data.Blocks {
			if block == picked {
				nodes = append(nodes, i)
			}
		}
		part := n.data.Induced(nodes)
		features, err := p.featuresOf(Network{data: &part}, nil)
		return gof.Among(features, nodes), err
	}
	names, count := f.statistics(f.centre())
	label := func(bin int) string { return names[bin] }
	return p.featuresOf(n, []gof.Feature{{Name: "model statistics", Unit: unitless, Count: count, Label: label}})
}

// featuresOf returns the features that suit a network, then some others, and then the user's.
func (p GOFPlan) featuresOf(observed Network, others []gof.Feature) ([]gof.Feature, error) {
	features, err := gof.Features(observed.data)
	features = slices.Concat(features, gof.Turnover(observed.data), others)
	if p.functions == nil {
		return features, err
	}
	return append(features, gof.Feature{Name: "your statistics", Unit: unitless,
		Label: func(bin int) string { return p.functions[bin].name },
		Count: func(g *model.Graph) (values []float64) {
			n := observed.rewired("", "", g.List())
			for _, own := range p.functions {
				x := own.count(n)
				if math.IsNaN(x - x) {
					panic(job.Refusal{Err: fmt.Errorf("%s: the statistic is %g in a network of %d ties; "+
						"give it a finite value for all", own.name, x, g.Count())})
				}
				values = append(values, x)
			}
			return values
		}}), err
}

func (p GOFPlan) simulate(j *job.Job, f fitted) (GOF, error) {
	features, err := p.features(f)
	if err != nil {
		return GOF{}, err
	}
	measure := func(g *model.Graph) (counts [][]float64) {
		for _, feature := range features {
			counts = append(counts, feature.Count(g))
		}
		return counts
	}
	simulated, observed := make([][][]float64, p.draws), slices.Repeat([][][]float64{measure(f.compiled.ObservedGraph())}, p.draws)
	if _, err = sample.Predict(j, f.compiled, f.spaced(p.draws), func(at sample.Prediction) {
		if simulated[at.Index] = measure(at.Drawn); f.compiled.Incomplete() {
			observed[at.Index] = measure(at.Data)
		}
	}); err != nil {
		return GOF{}, err
	}
	result := GOF{Warnings: f.warnings}
	if p.wave != "" {
		result.Notes = []string{"These counts are of " + p.wave + " alone."}
	}
	for at, feature := range features {
		if panel := newPanel(feature, at, simulated, observed); len(panel.Labels) > 0 {
			result.Panels = append(result.Panels, panel)
		}
		if feature.Note != "" {
			result.Notes = append(result.Notes, feature.Note)
		}
	}
	result.Warnings = append(slices.Clip(result.Warnings), missedDispersion(result.Panels)...)
	return result, nil
}

// missedDispersion warns if the observed counts vary more than in all but a few simulated networks.
func missedDispersion(panels []GOFPanel) []string {
	const variance, rare = 1, 0.02 // its place in the panel, and the p-value
	at := slices.IndexFunc(panels, func(p GOFPanel) bool { return p.Name == gof.Dispersion })
	if at < 0 {
		return nil
	}
	observed, simulated := panels[at].Observed[variance], stat.Mean(panels[at].Simulated[variance], nil)
	if observed <= simulated || panels[at].P[variance] > rare {
		return nil
	}
	return []string{fmt.Sprintf("The counts are overdispersed: their variance is %s, and the model's networks have %s. Standard errors "+
		"are then too small. Add nonzero, sum(pow=0.5) or CMP, or terms for what makes some nodes more active, or use the geometric "+
		"reference.", display.Short(observed, 3), display.Short(simulated, 3))}
}

// newPanel collects one feature. With unknown dyads each simulated network is compared with its own completion of the data.
func newPanel(f gof.Feature, at int, simulated, observed [][][]float64) GOFPanel {
	panel, bins := GOFPanel{Name: f.Name, Unit: f.Unit}, 0
	for i := range simulated {
		bins = max(bins, len(simulated[i][at]), len(observed[i][at]))
	}
	count := func(counts []float64, bin int) float64 {
		if bin < len(counts) {
			return counts[bin]
		}
		return 0
	}
	for place := range bins {
		bin := place
		if f.Name == "geodesic distance" {
			bin = (place + 1) % bins // no path comes last
		}
		draws, gaps, mean := make([]float64, len(simulated)), make([]float64, len(simulated)), 0.0
		for i := range draws {
			draws[i] = count(simulated[i][at], bin)
			gaps[i], mean = draws[i]-count(observed[i][at], bin), mean+(count(observed[i][at], bin)-mean)/float64(i+1)
		}
		lower, upper := tails(gaps, 0)
		panel.Labels, panel.Observed = append(panel.Labels, f.Label(bin)), append(panel.Observed, mean)
		panel.Simulated, panel.P = append(panel.Simulated, draws), append(panel.P, min(2*lower, 2*upper, 1))
	}
	return panel
}
