package ergmnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/constraint"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Model is a network, terms and a sample space. Each method returns a new
// model, so one base can branch. A mistake is kept, and returned by [Model.Err]
// and by the Run of every plan.
type Model struct {
	// network is what the terms count in. For a series, that is its transitions, and treated says what became of any unknown dyads.
	network Network
	series  Network
	treated string
	calls   []formula.Call
	space   constraint.Set
	random  bool
	// reference is that of counts, if the user named one.
	reference string
	// taper is the r of the taper, or zero.
	taper   float64
	targets targets
	// users holds the functions of the terms that ChangeTerm added.
	users map[string]Change
	err   error
}

// NewModel returns a model of a network, with no terms yet.
func NewModel(network Network) Model { return Model{}.on(network) }

// Network returns the observed network, or series.
func (m Model) Network() Network {
	if m.isOfSeries() {
		return m.series
	}
	return m.network
}

func (m Model) fail(err error) Model {
	if m.err == nil {
		m.err = err
	}
	return m
}

func (m Model) add(name string, args ...formula.Arg) Model {
	m.calls = append(slices.Clip(m.calls), formula.Call{Name: name, Args: args})
	return m
}

// Formula adds terms written as in R's ergm, such as
//
//	edges + nodematch("office") + gwesp(0.5, fixed=TRUE)
func (m Model) Formula(text string) Model {
	calls, err := formula.Parse(text)
	m.calls = slices.Concat(m.calls, calls)
	return m.fail(err)
}

// String returns the terms as a formula that [Model.Formula] reads back.
func (m Model) String() string { return formula.Format(m.calls) }

// Table returns what [Model.Show] shows.
func (m Model) Table() Table {
	if err := m.Err(); err != nil {
		return Table{err: err}
	}
	t := display.Table{Title: "Model", Subtitle: m.describe(), Notes: []string{"Fit it with MLE().Run(), or Bayes().Run()."}}
	if m.targets.values != nil {
		t.Notes = []string{"Fit it with MLE().Run()."}
	}
	if m.terms() == "" {
		t.Subtitle, t.Notes = t.Subtitle[:1], []string{"It has no terms yet. Add one, such as Edges()."}
	}
	return Table{table: t}
}

// Show shows the model's network, sample space and terms.
func (m Model) Show() { m.Table().Show() }

// Err returns the first mistake in the model or its network.
func (m Model) Err() (err error) {
	defer job.Recover(&err)
	_, err = m.spec()
	return err
}

func (m Model) spec() (model.Spec, error) {
	if err := cmp.Or(m.network.Err(), m.err, m.refuseForSeries()); err != nil {
		return model.Spec{}, err
	}
	spec, err := terms.Compile(m.network.data, m.calls, m.changes())
	if err == nil {
		err = terms.Constrain(&spec, m.network.data, m.space)
	}
	if err == nil {
		err = m.refer(&spec)
	}
	if err == nil && spec.Incomplete() {
		err = m.refuseTaper(fmt.Sprintf("a taper is centred on the observed statistics, which its %s leave open; "+
			"drop the taper, or the nodes with unknown ties", words.Count(len(spec.Unknown), "unknown dyad")))
	}
	if err == nil {
		err = m.targets.aim(&spec)
	}
	if err == nil && spec.Targeted && m.random {
		err = errors.New("random effects need each node's own ties, which target statistics do not give; drop one or the other")
	}
	spec.TaperScale = m.taper
	return spec, err
}

// compile returns the engine's model of an observed network.
func (m Model) compile() (*model.Model, error) {
	if m.targets.values != nil {
		return nil, errTargeted
	}
	return m.compileAny()
}

func (m Model) compileAny() (*model.Model, error) {
	spec, err := m.spec()
	switch {
	case err != nil:
		return nil, err
	case m.random:
		return nil, errors.New("a model with random effects is fitted by Bayes; for one fixed parameter a node, " +
			"use Sociality, or Sender and Receiver")
	case len(spec.Stats) == 0:
		return nil, errors.New("the model has no terms to estimate; add one, such as Edges")
	}
	compiled, err := model.New(spec)
	if err != nil {
		return nil, err
	}
	return compiled, m.checkSymmetry(compiled)
}

// at compiles the model for given coefficients, and returns the finite ones.
func (m Model) at(coef []float64) (*model.Model, []float64, error) {
	whole, err := m.compile()
	if err != nil {
		return nil, nil, err
	}
	return infer.At(whole, coef)
}

// callsFunctions reports whether the model calls a function of the user's.
// No key of the store can stand for one, since an edit to it cannot be seen.
func (m Model) callsFunctions() bool { return m.users != nil || m.network.read().Computed() }

// describe returns the lines that say what a result is of.
func (m Model) describe() []string {
	data := m.data()
	if name := m.Network().Name(); name != "" {
		data = name + ": " + data
	}
	if !m.space.None() {
		data = fmt.Sprintf("%s; %s", data, m.space.Given())
	}
	if reference := m.ReferenceMeasure(); reference != "" {
		data = fmt.Sprintf("%s; %s reference", data, reference)
	}
	return []string{data, m.terms() + m.tapering("; ")}
}

// data says what the model is fitted to.
func (m Model) data() string {
	if m.targets.values == nil && m.isOfSeries() {
		return m.series.size() + m.conditioning()
	} else if m.targets.values == nil {
		return m.network.size()
	}
	data := fmt.Sprintf("%s, with the target statistics %s", m.network.nodes(), m.targets)
	if count := m.network.NumTies(); count > 0 {
		data += " in place of its " + words.Count(count, "tie")
	}
	return data
}

// terms returns the formula, with any random effects.
func (m Model) terms() string {
	if m.random {
		return strings.TrimPrefix(m.String()+" + random effects", " + ")
	}
	return m.String()
}
