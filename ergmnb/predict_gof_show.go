package ergmnb

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/gof"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// GOF compares simulated networks with the observed one. Package plotting draws it.
type GOF struct {
	origin

	Panels   []GOFPanel `json:"panels"`
	Warnings []string   `json:"warnings"`
	Notes    []string   `json:"notes"`
}

// GOFPanel is one feature, such as the degrees, with an element for each of its values.
type GOFPanel struct {
	// Name is the feature, and Unit what is counted at each of its Labels.
	Name   string   `json:"name"`
	Unit   string   `json:"unit"`
	Labels []string `json:"labels"`
	// Observed is, if dyads are unknown, the mean given the known ones.
	Observed []float64 `json:"observed"`
	// Simulated has the count in each simulated network.
	Simulated [][]float64 `json:"simulated"`
	// P is the two-sided Monte Carlo p-value. The fit saw the same data, so it errs on the large side.
	P []float64 `json:"p"`
}

func (g GOF) check() error {
	return shape(len(g.Panels) > 0 && !slices.ContainsFunc(g.Panels, func(p GOFPanel) bool {
		n := len(p.Labels)
		return n == 0 || !allOf(n, p.Observed, p.P) || len(p.Simulated) != n || len(p.Simulated[0]) == 0 ||
			!allOf(len(p.Simulated[0]), p.Simulated...)
	}))
}

// Save writes the result as JSON that [Load] reads.
func (g GOF) Save(path string) error { return save(path, g, g.origin) }

// Only returns the result with just the features of some names, such as "degree", for a smaller table or figure.
// A mistake in a name is kept, and reported when the result is shown.
func (g GOF) Only(names ...string) GOF {
	var known []string
	for _, p := range g.Panels {
		known = append(known, p.Name)
	}
	all := g.Panels
	g.Panels = nil
	for _, name := range names {
		at := slices.Index(known, name)
		if at < 0 {
			g.model = g.model.fail(fmt.Errorf("no feature %q%s There are %s", name, words.Suggest(name, known), words.List(known)))
			g.Panels = nil
			break
		}
		g.Panels = append(g.Panels, all[at])
	}
	return g
}

// Misses says in a sentence where the model makes too many or too few, with a p-value below 0.05.
func (g GOF) Misses() string {
	var parts []string
	counts := 0
	for _, p := range g.Panels {
		var many, few []string
		for i, label := range p.Labels {
			if counts++; p.P[i] >= 0.05 {
				continue
			} else if stat.Mean(p.Simulated[i], nil) > p.Observed[i] {
				many = append(many, label)
			} else {
				few = append(few, label)
			}
		}
		for i, labels := range [][]string{many, few} {
			if labels != nil {
				parts = append(parts, p.miss(i == 0, labels))
			}
		}
	}
	if parts == nil {
		return fmt.Sprintf("Among %s, none has a p-value below 0.05.", words.Count(counts, "count"))
	}
	return fmt.Sprintf("The model makes %s. Among %s, one in twenty may miss by chance.",
		strings.Join(parts, "; "), words.Count(counts, "count"))
}

// miss words the labels at which the model makes too many, or too few.
func (p GOFPanel) miss(over bool, labels []string) string {
	amount, size, list := "few", "low", words.List(labels)
	if over {
		amount, size = "many", "high"
	}
	start := "too " + amount + " " + p.Unit
	switch last := len(labels) - 1; {
	case p.Unit == unitless:
		return "too " + size + " a value of " + list
	case p.Name == gof.Formed || p.Name == gof.Lost:
		return "too " + amount + " " + p.Name + " " + list
	case p.Name == "triad census" && len(p.Labels[0]) == 1:
		return start + " with " + list + " ties"
	case p.Name == "triad census":
		return start + " of type " + list
	case strings.HasSuffix(p.Name, "shared partners"):
		return start + " with " + list + " shared partners"
	case labels[last] == "no path" && last == 0:
		return start + " with no path"
	case labels[last] == "no path":
		return start + " at distance " + words.List(labels[:last]) + ", or with no path"
	case p.Name == gof.Count:
		return start + " with the count " + list
	case p.Unit == "dyads":
		return start + " at distance " + list
	default:
		return start + " of " + p.Name + " " + list
	}
}

// Table returns what [GOF.Show] shows. It leaves out counts that are zero in the data and in nearly every simulation.
func (g GOF) Table() Table {
	if err := cmp.Or(g.model.err, notRun(g.check())); err != nil {
		return Table{err: err}
	}
	t := g.heading("Goodness of fit, from " + words.Count(len(g.Panels[0].Simulated[0]), "simulated network"))
	t.Columns, t.Notes, t.Warnings = []string{"feature", "at", "observed", "mean", "2.5%", "97.5%", "p"},
		append([]string{g.Misses()}, g.Notes...), g.Warnings
	t.Verbatim = []int{1}
	for _, p := range g.Panels {
		for i, label := range p.Labels {
			sorted := slices.Sorted(slices.Values(p.Simulated[i]))
			if low, high := stat.Quantile(0.025, stat.Empirical, sorted, nil),
				stat.Quantile(0.975, stat.Empirical, sorted, nil); low != 0 || high != 0 || p.Observed[i] != 0 {
				t.Rows = append(t.Rows, []string{p.Name, label, display.Short(p.Observed[i], 4), display.Short(stat.Mean(sorted, nil), 3),
					display.Short(low, 4), display.Short(high, 4), display.Number(p.P[i], 2)})
			}
		}
	}
	return Table{table: t}
}

// Show shows each count beside its simulated range, and where the model misses.
func (g GOF) Show() { g.Table().Show() }

// String returns what [GOF.Show] shows, as text.
func (g GOF) String() string { return g.Table().String() }
