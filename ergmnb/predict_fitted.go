package ergmnb

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// fitted is what a point estimate and a posterior share, for the work that follows a fit.
type fitted struct {
	origin
	compiled *model.Model
	names    []string
	// thetas is the estimate, with its covariance, or the draws of a posterior.
	thetas     [][]float64
	covariance *mat.SymDense
	warnings   []string
}

// fittedModel is a [Fit] or a [Posterior].
type fittedModel interface {
	Model() Model
	fitted() (fitted, error)
}

func (f Fit) fitted() (fitted, error) {
	if err := notRun(f.check()); err != nil {
		return fitted{}, err
	}
	m, theta, err := f.model.at(f.Coef)
	if err != nil {
		return fitted{}, err
	}
	var covariance []float64
	for k, row := range f.Cov {
		for j, x := range row {
			if math.IsNaN(x) {
				x = 0 // a decay on its bound is taken as known
			}
			if !math.IsInf(f.Coef[k], 0) && !math.IsInf(f.Coef[j], 0) {
				covariance = append(covariance, x)
			}
		}
	}
	return fitted{f.origin, m, m.Names(), [][]float64{theta}, mat.NewSymDense(len(theta), covariance), forwarded(f.Warnings)}, nil
}

func (p Posterior) fitted() (fitted, error) {
	if err := notRun(p.check()); err != nil {
		return fitted{}, err
	}
	t, points, err := p.target()
	if err != nil {
		return fitted{}, err
	}
	for i, x := range points {
		points[i] = x[:len(t.Model.Params)]
	}
	names := slices.Clone(t.Names[:len(t.Model.Params)])
	for k := len(names) - len(p.EffectSample.Names); k < len(names); k++ {
		names[k] = "effect of " + names[k]
	}
	return fitted{p.origin, t.Model, names, points, nil, forwarded(p.Warnings)}, nil
}

func forwarded(warnings []string) []string {
	marked := []string{}
	for _, warning := range warnings {
		marked = append(marked, "The fit warns: "+warning)
	}
	return marked
}

// spaced returns so many values of θ, evenly spaced among the draws.
func (f fitted) spaced(count int) [][]float64 {
	thetas := make([][]float64, count)
	for i := range thetas {
		thetas[i] = f.thetas[i*len(f.thetas)/count]
	}
	return thetas
}

// prediction is the settings of a plan that simulates from a fitted model.
type prediction struct {
	Draws int `json:"draws"`
	// From is the plan of the fit.
	From     recipe      `json:"from"`
	Thetas   [][]float64 `json:"thetas"`
	Warnings []string    `json:"warnings"`
}

func (f fitted) prediction(draws int) prediction {
	return prediction{draws, f.recipe, f.spaced(min(draws, len(f.thetas))), f.warnings}
}

// propagate gives functions of θ their intervals: over the draws of a posterior, or by the delta method.
func (f fitted) propagate(names []string, at func(theta []float64) []float64) []Estimate {
	estimates := make([]Estimate, len(names))
	if f.covariance == nil {
		series := make([][]float64, len(names))
		for _, theta := range f.spaced(min(len(f.thetas), 2000)) {
			for q, x := range at(theta) {
				series[q] = append(series[q], x)
			}
		}
		for q, name := range names {
			estimates[q] = summary(name, series[q])
		}
		return estimates
	}
	theta := f.thetas[0]
	slopes := mat.NewDense(len(names), len(theta), nil)
	for k, se := range newton.Deviations(f.covariance) {
		if h := 1e-4 * se; h > 0 {
			up, down := slices.Clone(theta), slices.Clone(theta)
			up[k], down[k] = theta[k]+h, theta[k]-h
			slope := at(up)
			floats.Sub(slope, at(down))
			slopes.SetCol(k, floats.ScaleTo(slope, 0.5/h, slope))
		}
	}
	for q, value := range at(theta) {
		estimates[q] = wald(names[q], value, math.Sqrt(max(mat.Inner(slopes.RowView(q), f.covariance, slopes.RowView(q)), 0)))
	}
	return estimates
}

func wald(name string, value, se float64) Estimate {
	const z = 1.959964
	return Estimate{name, value, se, value - z*se, value + z*se}
}

// requireConditional refuses a model in which a tie has no probability given all the others.
func (f fitted) requireConditional(what string) error {
	m := f.compiled
	if err := f.model.refuseCounts(what, "read the coefficients, or use Simulate"); err != nil {
		return err
	}
	if !m.Space.Toggles() {
		return fmt.Errorf("%s needs a tie to be free to change by itself, and %s none is; use Probabilities, "+
			"or fit the model without the constraint", what, m.Space.Given)
	}
	if err := f.model.refuseTaper(what +
		" leaves out the taper, which is centred on the very tie in question; use OddsRatios"); err != nil {
		return err
	}
	if m.Incomplete() && (m.HasMutual || !m.Independent()) {
		return fmt.Errorf("%s conditions on all other dyads, and %d are unknown; use Probabilities, which averages over them",
			what, len(m.Unknown))
	}
	return nil
}

// isIntercept reports whether a parameter is that of edges or of the sum of counts, by itself or with no linear model in an operator.
func isIntercept(p model.Param) bool {
	return p.Stat.Term == "edges" || p.Stat.Term == "sum" || strings.HasSuffix(p.Name, "(1)~edges")
}

// sideOf returns the side of a transition that a parameter is of, or zero.
func (f fitted) sideOf(k int) model.Side {
	if layer := f.compiled.Params[k].Stat.Layer; layer != nil {
		return layer.Side
	}
	return 0
}

// atRisk returns the model whose free dyads are those that the terms of a side act on. With no side, that is all.
func (f fitted) atRisk(side model.Side) *model.Model {
	if side == 0 {
		return f.compiled
	}
	m, err := model.New(f.compiled.FreeOn(side, f.model.network.data.Marked(network.Previous)))
	if err != nil {
		panic(job.Refusal{Err: err})
	}
	return m
}

// statistics returns the model's statistics but those of single nodes, with a curved term's taken at the decay in θ.
func (f fitted) statistics(theta []float64) (names []string, count func(*model.Graph) []float64) {
	var own []int
	for k, p := range f.compiled.Params {
		if !p.Decay && !p.Stat.Vertex {
			own, names = append(own, k), append(names, p.Name)
		}
	}
	ties := f.model.random || own == nil
	if ties {
		names = append(names, "edges")
	}
	return names, func(g *model.Graph) (values []float64) {
		all := f.compiled.Reduce(theta, g.Row(nil))
		for _, k := range own {
			values = append(values, all[k])
		}
		if ties {
			values = append(values, float64(g.Count()))
		}
		return values
	}
}
