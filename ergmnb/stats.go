package ergmnb

import (
	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
)

// Statistics are a model's statistics in the observed network, under R ergm's
// names. A curved term gives its histogram, up to the largest count that occurs.
type Statistics struct {
	Names  []string  `json:"names"`
	Values []float64 `json:"values"`

	model Model
}

// Stats counts the statistics of the observed network.
func (m Model) Stats() (s Statistics, err error) {
	defer job.Recover(&err)
	m.random = false
	compiled, err := m.compile()
	if err != nil {
		return s, err
	}
	s.Names, s.Values = compiled.Summary(compiled.ObservedRow())
	s.model = m
	return s, nil
}

// Table returns what [Statistics.Show] shows.
func (s Statistics) Table() Table {
	t := display.Table{Title: "Observed statistics", Subtitle: s.model.describe()[:1], Columns: []string{"statistic", "value"}}
	for k, name := range s.Names {
		t.Rows = append(t.Rows, []string{name, display.Short(s.Values[k], 7)})
	}
	return Table{table: t}
}

// Show shows the statistics.
func (s Statistics) Show() { s.Table().Show() }

// String returns what [Statistics.Show] shows, as text.
func (s Statistics) String() string { return s.Table().String() }

// MarshalJSON writes the names and values, and the numbers of nodes and ties.
func (s Statistics) MarshalJSON() ([]byte, error) {
	return codec.Marshal(struct {
		Nodes int `json:"nodes"`
		Edges int `json:"edges"`
		Statistics
	}{s.model.network.NumNodes(), s.model.network.NumTies(), s}), nil
}
