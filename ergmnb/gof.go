package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/gof"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// GOFPlan is a plan to check a fitted model against features of the observed network.
type GOFPlan struct {
	plan plan
	// thetas returns the compiled model and so many values of θ to simulate at.
	thetas   func(count int) (*model.Model, [][]float64, error)
	draws    int
	warnings []string
}

const defaultGOFDraws = 200

// GOF plans a check of goodness of fit. It simulates networks from the fit, in
// its sample space, and compares their degrees, shared partners, geodesic
// distances, triads and model statistics with the observed ones.
func (f Fit) GOF() GOFPlan {
	return GOFPlan{f.model.plan(), func(count int) (*model.Model, [][]float64, error) {
		m, theta, err := f.model.at(f.Coef)
		return m, slices.Repeat([][]float64{theta}, count), err
	}, defaultGOFDraws, f.Warnings}
}

// GOF is [Fit.GOF] with each network simulated at its own draw from the posterior, random effects included.
func (p Posterior) GOF() GOFPlan {
	return GOFPlan{p.model.plan(), func(count int) (*model.Model, [][]float64, error) {
		if err := notRun(p.check()); err != nil {
			return nil, nil, err
		}
		t, points, err := p.target()
		if err != nil {
			return nil, nil, err
		}
		thetas := make([][]float64, count)
		for i := range thetas {
			thetas[i] = points[i*len(points)/count][:len(t.Model.Params)]
		}
		return t.Model, thetas, nil
	}, defaultGOFDraws, p.Warnings}
}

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

// Run simulates and compares.
func (p GOFPlan) Run() (GOF, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p GOFPlan) RunContext(ctx context.Context) (result GOF, err error) {
	defer job.Recover(&err)
	if err := p.plan.model.Err(); err != nil {
		return result, err
	}
	m, thetas, err := p.thetas(p.draws)
	if err != nil {
		return result, err
	}
	settings := struct {
		Thetas   [][]float64 `json:"thetas"`
		Draws    int         `json:"draws"`
		Warnings []string    `json:"warnings"`
	}{slices.CompactFunc(slices.Clone(thetas), slices.Equal), p.draws, p.warnings}
	return execute(ctx, p.plan, "gof", settings, func(j *job.Job) (GOF, error) {
		g, err := p.simulate(j, m, thetas)
		if errors.Is(err, sample.ErrExploded) {
			err = fmt.Errorf("%w, so the fitted model is degenerate, and fits nothing", err)
		}
		return g, err
	})
}

func (p GOFPlan) simulate(j *job.Job, m *model.Model, thetas [][]float64) (GOF, error) {
	features, err := gof.Features(p.plan.model.network.data)
	if err != nil {
		return GOF{}, err
	}
	pilot, err := sample.NewEnsemble(j, m, thetas[0]).Guard().Draw(100)
	if err != nil {
		return GOF{}, err
	}
	var own []int
	for k, param := range m.Params {
		if !param.Decay && !param.Stat.Vertex {
			own = append(own, k)
		}
	}
	simulated, observed, err := sample.Predict(j, m, thetas, int(math.Ceil(3*min(pilot.Tau*float64(pilot.Thin), 1000))), func(g *model.Graph, theta []float64) (counts [][]float64) {
		for _, f := range features {
			counts = append(counts, f.Count(g))
		}
		all, kept := m.Reduce(theta, g.Row(nil)), []float64{}
		for _, k := range own {
			kept = append(kept, all[k])
		}
		return append(counts, kept)
	})
	if err != nil {
		return GOF{}, err
	}
	result := GOF{Warnings: []string{}}
	features = append(features, gof.Feature{Name: modelStatistics, Unit: "value", Label: func(bin int) string { return m.Params[own[bin]].Name }})
	for at, f := range features {
		if panel := newPanel(f, at, simulated, observed); len(panel.Labels) > 0 {
			result.Panels = append(result.Panels, panel)
		}
	}
	for _, warning := range p.warnings {
		result.Warnings = append(result.Warnings, "The fit warns: "+warning)
	}
	return result, nil
}

const modelStatistics = "model statistics"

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
			gaps[i], mean = draws[i]-count(observed[i][at], bin), mean+count(observed[i][at], bin)
		}
		lower, upper := tails(gaps, 0)
		panel.Labels, panel.Observed = append(panel.Labels, f.Label(bin)), append(panel.Observed, mean/float64(len(draws)))
		panel.Simulated, panel.P = append(panel.Simulated, draws), append(panel.P, min(2*lower, 2*upper, 1))
	}
	return panel
}
