package ergmnb

import (
	"errors"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
)

// Statistics are a model's statistics in the observed network, under R ergm's
// names. A curved term gives its histogram, up to the largest count that occurs, or to any cutoff beyond that.
type Statistics struct {
	Names  []string  `json:"names"`
	Values []float64 `json:"values"`

	model Model
}

// Stats counts the statistics of the observed network.
func (m Model) Stats() (s Statistics, err error) {
	defer job.Recover(&err)
	if err := m.Err(); err != nil {
		return s, err
	}
	if len(m.calls) == 0 {
		return s, errors.New("the model has no terms to count; add one, such as Edges")
	}
	s.Names, s.Values = []string{}, []float64{}
	for _, call := range m.calls {
		part := terms.Count(m.network.data, call, m.changes())
		if len(part.Stats) == 0 {
			continue
		}
		compiled, err := model.New(part)
		if err != nil {
			return Statistics{}, err
		}
		names, values := compiled.Summary(compiled.ObservedRow())
		s.Names, s.Values = append(s.Names, names...), append(s.Values, values...)
	}
	s.model = m
	s.model.targets = targets{} // these are the counts of the network itself
	return s, nil
}

func (s Statistics) check() error { return shape(len(s.Values) == len(s.Names)) }

// Table returns what [Statistics.Show] shows.
func (s Statistics) Table() Table {
	if err := notRun(s.check()); err != nil {
		return Table{err: err}
	}
	t := display.Table{Title: "Observed statistics", Subtitle: s.model.describe()[:1], Columns: []string{"statistic", "value"}}
	for k, name := range s.Names {
		t.Rows = append(t.Rows, []string{name, display.Short(s.Values[k], 7)})
	}
	if len(s.model.network.read().Unknown) > 0 {
		t.Notes = []string{"These are counts of the known ties alone. A fit averages over the unknown dyads."}
	}
	return Table{table: t}
}

// Show shows the statistics.
func (s Statistics) Show() { s.Table().Show() }

// String returns what [Statistics.Show] shows, as text.
func (s Statistics) String() string { return s.Table().String() }

// MarshalJSON writes the names and values, and the numbers of nodes and ties.
// A series has each node once, and the ties of all waves.
func (s Statistics) MarshalJSON() ([]byte, error) {
	nodes := s.model.network.NumNodes()
	if s.model.isOfSeries() {
		nodes = s.model.series.actors()
	}
	return codec.Marshal(struct {
		Nodes int `json:"nodes"`
		Edges int `json:"edges"`
		Statistics
	}{nodes, s.model.Network().NumTies(), s}), nil
}
