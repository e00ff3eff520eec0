package ergmnb

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"time"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/store"
)

// plan is what all plans share.
type plan struct {
	model   Model
	seed    uint64
	workers int
	// unstored marks a plan that calls a function of the user's, since an edit to it cannot be seen.
	unstored bool
}

const defaultSeed = 1

func (m Model) plan() plan { return plan{model: m, seed: defaultSeed} }

// require keeps a mistake in a setting.
func (p *plan) require(ok bool, format string, args ...any) {
	if !ok {
		p.model = p.model.fail(fmt.Errorf(format, args...))
	}
}

func (p *plan) setWorkers(n int) {
	p.require(n >= 0, "the number of workers is %d; give at least 1, or 0 for all cores", n)
	p.workers = n
}

// chainsSetting checks a number of chains, and returns it as settings hold it: with zero for the default.
func (p *plan) chainsSetting(chains int) int {
	const most = 256
	p.require(chains >= job.UsualChains && chains <= most, "the number of chains is %d; give one from %d, "+
		"since fewer seldom show that they disagree, to %d", chains, job.UsualChains, most)
	if chains == job.UsualChains {
		return 0
	}
	return chains
}

// recipe is the canonical form of a plan. With the network, it decides the result.
type recipe struct {
	Method  string  `json:"method"`
	Formula string  `json:"formula"`
	Space   string  `json:"constraint"`
	Random  bool    `json:"random_effects"`
	Taper   float64 `json:"taper_r,omitempty"`
	Seed    uint64  `json:"seed"`
	// Reference is that of a model of counts.
	Reference string `json:"reference,omitempty"`
	// Targets and TargetCovariance are those of [Model.TargetStats].
	Targets          []float64   `json:"target_stats,omitempty"`
	TargetCovariance [][]float64 `json:"target_covariance,omitempty"`
	// Settings is the JSON of the method's own settings.
	Settings string `json:"settings"`
}

func (p plan) recipe(method string, settings any) recipe {
	return recipe{Method: method, Formula: p.model.String(), Space: p.model.space.String(), Random: p.model.random, Taper: p.model.taper,
		Targets: p.model.targets.values, TargetCovariance: p.model.targets.covariance,
		Reference: p.model.ReferenceMeasure(), Seed: p.seed, Settings: string(codec.Marshal(settings))}
}

// setsChains reports whether the settings have a number of chains that is not the default.
func (r recipe) setsChains() bool {
	var settings struct{ Chains int }
	return json.Unmarshal([]byte(r.Settings), &settings) == nil && settings.Chains != 0
}

// modelOf returns the recipe's model of a network that was read from a file.
func (r recipe) modelOf(data *network.Data) Model {
	m := NewModel(Network{data: data}.edit(func(*network.Data) error { return nil }))
	if r.Formula != "" {
		m = m.Formula(r.Formula)
	}
	if r.Reference != "" {
		m = m.Reference(r.Reference)
	}
	m = m.Constraints(r.Space)
	m.random, m.targets = r.Random, targets{r.Targets, r.TargetCovariance}
	if r.Taper != 0 {
		m = m.TaperedBy(r.Taper)
	}
	return m
}

// execute returns a plan's result from the store, or else computes and stores it.
func execute[R Result](ctx context.Context, p plan, method string, settings any, compute func(*job.Job) (R, error)) (result R, err error) {
	defer job.Recover(&err)
	if err := p.model.Err(); err != nil {
		return result, err
	} else if ctx == nil {
		return result, errNoContext
	}
	made := origin{model: p.model, recipe: p.recipe(method, settings)}
	var entry entry
	if !p.unstored && !p.model.callsFunctions() {
		entry = storeOf(ctx).entry(made)
	}
	if text, found := entry.get(); found && codec.Unmarshal(text, &result) == nil {
		return stamp(result, made), nil
	}
	if result, err = supervise(ctx, p, entry, compute); err != nil {
		return result, err
	}
	entry.put(result)
	return stamp(result, made), nil
}

// supervise runs a computation with a progress bar, and lets Jupyter's stop button end it.
func supervise[R any](ctx context.Context, p plan, place entry, compute func(*job.Job) (R, error)) (none R, err error) {
	alone := ctx.Value(studyKey{}) == nil
	if display.InNotebook() && alone {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
	}
	j := job.New(ctx, p.seed, p.workers)
	if alone {
		bar := display.NewBar()
		defer bar.Close()
		if bar.Visible() {
			j.Progress, j.Standing = bar.Update, bar.Stand
		}
	}
	if place.on {
		j.Checkpoint(store.Journal{Dir: place.dir, Key: place.key})
	}
	var result R
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() { done <- err }()
		defer j.Close()
		defer job.Recover(&err)
		result, err = compute(j)
	}()
	select {
	case err = <-done:
	case <-ctx.Done():
		select { // one step on a huge graph may take long to notice
		case err = <-done:
		case <-time.After(300 * time.Millisecond):
		}
	}
	if stopped := ctx.Err(); stopped != nil {
		return none, fmt.Errorf("the run was stopped before it finished: %w", stopped)
	}
	if err != nil {
		return none, diagnosed(err, p.model)
	}
	return result, nil
}
