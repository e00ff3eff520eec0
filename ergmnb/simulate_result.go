package ergmnb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Simulation is draws from a model. The four chains take turns to give them.
type Simulation struct {
	origin

	// Names are the statistics with a finite coefficient. A curved term's is taken at its decay.
	Names []string `json:"names"`
	// Observed is, if dyads are unknown, the mean given the known ones.
	Observed []float64 `json:"observed"`
	// Stats has a row for each draw.
	Stats [][]float64 `json:"stats"`
	// Ties holds the ties of each draw, as [Network.Ties] does, if the plan kept them.
	Ties [][][2]int32 `json:"ties"`
	// Counts holds the count of each of those, in a model of counts.
	Counts [][]int32 `json:"counts,omitempty"`
	// Interval is the number of sweeps between two draws of a chain.
	Interval int      `json:"interval"`
	Warnings []string `json:"warnings"`
}

func newSimulation(drawn *sample.Sample, draws int) Simulation {
	m, graphs := drawn.Model, drawn.Graphs()
	s := Simulation{Stats: make([][]float64, draws), Interval: drawn.Thin, Warnings: []string{}}
	place := func(i int) int { return i%job.UsualChains*drawn.Length() + i/job.UsualChains }
	for k, x := range drawn.Observed() {
		if m.Params[k].Decay {
			continue
		}
		s.Names, s.Observed = append(s.Names, m.Params[k].Name), append(s.Observed, x)
		for i := range draws {
			s.Stats[i] = append(s.Stats[i], drawn.Series[k][place(i)])
		}
	}
	for i := range min(draws, len(graphs)) {
		s.Ties = append(s.Ties, plainPairs(graphs[place(i)].Pairs))
		if m.Counting != nil {
			s.Counts = append(s.Counts, graphs[place(i)].Counts)
		}
	}
	return s
}

func (s Simulation) check() error {
	return shape(len(s.Stats) > 0 && len(s.Observed) == len(s.Names) && allOf(len(s.Names), s.Stats...) &&
		(len(s.Counts) == 0 || len(s.Counts) == len(s.Ties)))
}

// Save writes the simulation as JSON that [Load] reads.
func (s Simulation) Save(path string) error { return save(path, s, s.origin) }

// Network returns draw i, counted from 0, with the attributes of the observed network.
func (s Simulation) Network(i int) Network {
	if s.Ties == nil {
		return Network{err: errors.New("the simulation kept only statistics; add KeepNetworks to its plan")}
	}
	if i < 0 || i >= len(s.Ties) {
		return Network{err: fmt.Errorf("there is no draw %d; the draws run from 0 to %d", i, len(s.Ties)-1)}
	}
	return s.model.network.rewired(fmt.Sprint("Simulated network ", i+1), "Simulated from "+s.model.terms()+".", s.graph(i))
}

// graph returns a draw that was kept.
func (s Simulation) graph(i int) ties.List {
	list := ties.List{Pairs: enginePairs(s.Ties[i])}
	if len(s.Counts) > 0 {
		list.Counts = s.Counts[i]
	}
	return list
}

// rewired returns the network with other ties, all of them known.
func (n Network) rewired(name, note string, list ties.List) Network {
	return n.edit(func(d *network.Data) error {
		d.Name, d.Notes, d.Unknown = name, []string{note}, nil
		d.Ties, d.Counts = append([]ties.Pair{}, list.Pairs...), slices.Clone(list.Counts)
		return nil
	})
}

func plainPairs(pairs []ties.Pair) [][2]int32 {
	plain := make([][2]int32, len(pairs))
	for t, p := range pairs {
		plain[t] = p
	}
	return plain
}

// Networks returns all the draws, as [Simulation.Network] does.
func (s Simulation) Networks() []Network {
	networks := make([]Network, max(len(s.Ties), 1))
	for i := range networks {
		networks[i] = s.Network(i)
	}
	return networks
}

// Series returns one statistic of every draw.
func (s Simulation) Series(name string) ([]float64, error) {
	k := slices.Index(s.Names, name)
	if k < 0 {
		return nil, noStatistic(name, s.Names)
	}
	return s.column(k), nil
}

func noStatistic(name string, names []string) error {
	return fmt.Errorf("no statistic %q%s There are %s", name, words.Suggest(name, names), words.List(names))
}

// Means returns the mean of each statistic.
func (s Simulation) Means() []float64 {
	means := make([]float64, len(s.Names))
	for k := range means {
		means[k] = stat.Mean(s.column(k), nil)
	}
	return means
}

func (s Simulation) column(k int) []float64 {
	series := make([]float64, len(s.Stats))
	for i, row := range s.Stats {
		series[i] = row[k]
	}
	return series
}

// Chains returns the statistics by chain, with the observed ones as the reference.
func (s Simulation) Chains() (Chains, error) {
	length := len(s.Stats) / job.UsualChains
	if length < 2 {
		return Chains{}, fmt.Errorf("%s cannot show how chains behave; draw more", words.Count(len(s.Stats), "draw"))
	}
	c := Chains{Quantity: "statistic", Count: job.UsualChains, Names: s.Names, Reference: s.Observed}
	for k := range s.Names {
		series := make([]float64, length*job.UsualChains)
		for i := range series {
			series[i] = s.Stats[i%length*job.UsualChains+i/length][k]
		}
		c.Series = append(c.Series, series)
	}
	return c, nil
}

// Table returns what [Simulation.Show] shows.
func (s Simulation) Table() Table {
	if err := notRun(s.check()); err != nil {
		return Table{err: err}
	}
	t := s.heading(words.Count(len(s.Stats), "simulated network"))
	t.Columns, t.Warnings = []string{"statistic", "observed", "mean", "sd", "2.5%", "97.5%", "ESS"}, s.Warnings
	chains, short := s.Chains()
	hidden := s.parameters.folded(s.Names)
	for k, name := range s.Names {
		if hidden(name) {
			continue
		}
		sorted, ess := slices.Sorted(slices.Values(s.column(k))), math.NaN()
		mean, sd := stat.MeanStdDev(sorted, nil)
		if short == nil && sd > 0 {
			ess = diagnose.ESS(diagnose.Split(chains.Series[k], chains.Count))
		}
		decimals := display.Decimals(sd, 3)
		t.Rows = append(t.Rows, []string{name, display.Short(s.Observed[k], 5),
			display.Number(mean, decimals), display.Number(sd, decimals),
			display.Short(stat.Quantile(0.025, stat.Empirical, sorted, nil), 5),
			display.Short(stat.Quantile(0.975, stat.Empirical, sorted, nil), 5), display.Number(ess, 0)})
	}
	return Table{table: t}
}

// Show shows the simulated statistics beside the observed ones.
func (s Simulation) Show() { s.Table().Show() }

// String returns what [Simulation.Show] shows, as text.
func (s Simulation) String() string { return s.Table().String() }
