package ergmnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/enumerate"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// EnumeratePlan is a plan to visit every network of a small sample space.
type EnumeratePlan struct{ plan plan }

// Enumerate plans a visit to every network of the sample space, which gives exact answers.
// The limit is 7 nodes, or 5 in a directed network. Decays must be fixed.
func (m Model) Enumerate() EnumeratePlan { return EnumeratePlan{m.plan()} }

// Run visits the networks.
func (p EnumeratePlan) Run() (Enumeration, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p EnumeratePlan) RunContext(ctx context.Context) (Enumeration, error) {
	return execute(ctx, p.plan, "enumerate", nil, func(*job.Job) (Enumeration, error) {
		m, err := p.plan.model.compile()
		switch {
		case err != nil:
			return Enumeration{}, err
		case m.Counting != nil:
			return Enumeration{}, m.NoCounts("enumeration", "use Simulate")
		case m.Dyads() > enumerate.MaxDyads:
			return Enumeration{}, fmt.Errorf("the networks on %d nodes are too many to visit; "+
				"the limit is 7 nodes, or 5 if directed, so use Simulate", m.N)
		case m.Curved():
			return Enumeration{}, errors.New("a curved term has no one statistic to group the networks by; fix its decay")
		}
		return newEnumeration(enumerate.New(m)), nil
	})
}

// Enumeration is a whole sample space. Networks with the same statistics are equally
// likely at any coefficients, so they are grouped, and the groups are sorted.
type Enumeration struct {
	origin

	Names []string `json:"names"`
	// Stats has a row for each group, and Counts is how many networks it has.
	Stats  [][]float64 `json:"stats"`
	Counts []float64   `json:"counts"`
	// Observed is how many of those agree with the data: one network in all, unless dyads are unknown.
	Observed []float64 `json:"observed"`
	// Offsets is what the model's offsets add to each group's log-weight.
	Offsets []float64 `json:"offsets"`
	// Ties has one network of each group, if there are at most 1,000 groups.
	Ties [][][2]int32 `json:"ties"`
}

func newEnumeration(t *enumerate.Table) Enumeration {
	e, order := Enumeration{Names: t.Model.Names()}, model.EachNode(len(t.Rows))
	slices.SortFunc(order, func(a, b int) int { return slices.Compare(t.Rows[a], t.Rows[b]) })
	for _, i := range order {
		stats, offsets := t.Rows[i][:len(e.Names)], t.Rows[i][len(e.Names):]
		if t.Model.Forbids && offsets[1] < model.Forbid/2 && t.Given[i] == 0 {
			continue
		}
		e.Stats, e.Counts, e.Observed, e.Offsets = append(e.Stats, stats), append(e.Counts, t.Counts[i]),
			append(e.Observed, t.Given[i]), append(e.Offsets, floats.Sum(offsets))
		if len(t.Examples) == len(t.Rows) {
			e.Ties = append(e.Ties, plainPairs(t.Examples[i]))
		}
	}
	return e
}

func (e Enumeration) check() error {
	n := len(e.Stats)
	return shape(n > 0 && allOf(len(e.Names), e.Stats...) && allOf(n, e.Counts, e.Observed, e.Offsets) &&
		(e.Ties == nil || len(e.Ties) == n))
}

func (e Enumeration) size() float64 { return floats.Sum(e.Counts) }

// Save writes the enumeration as JSON that [Load] reads.
func (e Enumeration) Save(path string) error { return save(path, e, e.origin) }

// weigh returns the log-weights of so many networks of each group.
func (e Enumeration) weigh(counts, coef []float64) ([]float64, error) {
	if err := notRun(e.check()); err != nil {
		return nil, err
	}
	if sum := floats.Sum(coef); len(coef) != len(e.Names) || math.IsNaN(sum-sum) {
		return nil, fmt.Errorf("the coefficients are %v; give a finite one for each of %s", coef, words.List(e.Names))
	}
	logs := make([]float64, len(e.Stats))
	for i, stats := range e.Stats {
		logs[i] = math.Log(counts[i]) + e.Offsets[i] + floats.Dot(coef, stats)
	}
	return logs, nil
}

// Probabilities returns the probability of each group at given coefficients.
func (e Enumeration) Probabilities(coef ...float64) ([]float64, error) {
	chances, err := e.weigh(e.Counts, coef)
	if err != nil {
		return nil, err
	}
	logZ := floats.LogSumExp(chances)
	for i, x := range chances {
		chances[i] = math.Exp(x - logZ)
	}
	return chances, nil
}

// LogLik returns the exact log-likelihood at given coefficients, on the scale that [Fit] describes.
func (e Enumeration) LogLik(coef ...float64) (float64, error) {
	all, err := e.weigh(e.Counts, coef)
	if err != nil {
		return 0, err
	}
	agreeing, _ := e.weigh(e.Observed, coef)
	value := floats.LogSumExp(agreeing) - floats.LogSumExp(all)
	if e.model.space.FixesDegrees() {
		value += math.Log(e.size())
	}
	return value, nil
}

// Distribution returns the exact distribution of one statistic at given coefficients.
func (e Enumeration) Distribution(name string, coef ...float64) (Curve, error) {
	chances, err := e.Probabilities(coef...)
	if err != nil {
		return Curve{}, err
	}
	return distribution("exact", name, e.Names, e.Stats, chances)
}

// Distribution returns the share of the draws at each value of one statistic.
func (s Simulation) Distribution(name string) (Curve, error) {
	return distribution(words.Count(len(s.Stats), "draw"), name, s.Names, s.Stats,
		slices.Repeat([]float64{1 / float64(len(s.Stats))}, len(s.Stats)))
}

func distribution(label, name string, names []string, stats [][]float64, chances []float64) (Curve, error) {
	k := slices.Index(names, name)
	if k < 0 {
		return Curve{}, noStatistic(name, names)
	}
	c, sums := Curve{Label: label, XLabel: name, YLabel: "probability"}, map[float64]float64{}
	for i, row := range stats {
		sums[math.Round(1e9*row[k])/1e9] += chances[i]
	}
	for _, x := range slices.Sorted(maps.Keys(sums)) {
		c.X, c.Y = append(c.X, x), append(c.Y, sums[x])
	}
	return c, nil
}

// Networks returns one network of each group, named for its statistics and for the size of the group.
func (e Enumeration) Networks() []Network {
	if err := notRun(e.check()); err != nil || e.Ties == nil {
		return []Network{{err: cmp.Or(err, fmt.Errorf("there are %d groups, and networks are kept for at most %d; use fewer terms",
			len(e.Stats), enumerate.MaxExamples))}}
	}
	var networks []Network
	for i, pairs := range e.Ties {
		var parts []string
		for k, name := range e.Names {
			parts = append(parts, name+" "+display.Short(e.Stats[i][k], 3))
		}
		name := fmt.Sprintf("%s (×%.0f)", strings.Join(parts, ", "), e.Counts[i])
		networks = append(networks, e.model.network.rewired(name, "One of the networks with these statistics.",
			ties.List{Pairs: enginePairs(pairs)}))
	}
	return networks
}

// Table returns what [Enumeration.Show] shows: a row for each group, up to 100.
func (e Enumeration) Table() Table { return e.table(nil) }

// At returns [Enumeration.Table] with the probabilities at given coefficients.
func (e Enumeration) At(coef ...float64) Table {
	chances, err := e.Probabilities(coef...)
	if err != nil {
		return Table{err: err}
	}
	return e.table(chances).Note(fmt.Sprintf("Probabilities are at the coefficients %.4g.", coef))
}

func (e Enumeration) table(chances []float64) Table {
	if err := notRun(e.check()); err != nil {
		return Table{err: err}
	}
	const most = 100
	t := e.heading(fmt.Sprintf("All %.0f networks, in %s", e.size(), words.Count(len(e.Stats), "group")))
	if t.Columns = append(slices.Clone(e.Names), "networks"); chances != nil {
		t.Columns = append(t.Columns, "probability of each", "of the group")
	}
	t.Columns = append(t.Columns, "")
	for i, stats := range e.Stats[:min(most, len(e.Stats))] {
		var row []string
		for _, x := range append(slices.Clip(stats), e.Counts[i]) {
			row = append(row, display.Short(x, 5))
		}
		if chances != nil {
			row = append(row, display.Number(chances[i]/e.Counts[i], 4), display.Number(chances[i], 4))
		}
		if e.Observed[i] > 0 {
			row = append(row, "observed")
		}
		t.Rows = append(t.Rows, row)
	}
	if len(e.Stats) > most {
		t.Notes = []string{fmt.Sprintf("These are the first %d groups. The field Stats has them all.", most)}
	}
	return Table{table: t}
}

// Show shows the groups.
func (e Enumeration) Show() { e.Table().Show() }

// String returns what [Enumeration.Show] shows, as text.
func (e Enumeration) String() string { return e.Table().String() }
