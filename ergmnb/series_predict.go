package ergmnb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/predict"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// PredictPlan is a plan to predict a wave that a fit has not seen.
type PredictPlan struct {
	plan   plan
	fitted Model
	source coefSource
	draws  int
}

const predictionMethod, defaultPredictionDraws = "predict-wave", 1000

// Predict plans a check of a fit on a wave that was held out. The fit is to series.WithoutLastWave(), and this gets the whole series.
// It draws the last wave given the one before, and compares the draws with what was observed.
func (f Fit) Predict(series Network) PredictPlan { return f.model.predict(series, f.asSource()) }

// Predict is [Fit.Predict], averaged over the posterior.
func (p Posterior) Predict(series Network) PredictPlan { return p.model.predict(series, p.asSource()) }

func (m Model) predict(series Network, source coefSource) PredictPlan {
	whole := m.on(series).fail(source.err).fail(series.requireSeries("Predict"))
	if whole.err == nil && sameNetwork(m, m.on(series.WithoutLastWave())) != nil {
		whole = whole.fail(errors.New("the fit is not of this series less its last wave; fit the model to series.WithoutLastWave(), " +
			"and give Predict the whole series"))
	}
	return PredictPlan{whole.plan(), m, source, defaultPredictionDraws}
}

// Draws sets the number of simulated waves, which is 1,000 by default.
func (p PredictPlan) Draws(n int) PredictPlan {
	p.plan.requireCount("the number of draws", n, 20)
	p.draws = n
	return p
}

// Seed is [MLEPlan.Seed].
func (p PredictPlan) Seed(seed uint64) PredictPlan { p.plan.seed = seed; return p }

// Workers is [MLEPlan.Workers].
func (p PredictPlan) Workers(n int) PredictPlan { p.plan.setWorkers(n); return p }

// Run draws and compares.
func (p PredictPlan) Run() (Prediction, error) { return p.RunContext(context.Background()) }

// RunContext is Run with a context that can stop it.
func (p PredictPlan) RunContext(ctx context.Context) (Prediction, error) {
	return execute(ctx, p.plan, predictionMethod, p.source.settings(p.draws), p.simulate)
}

func (p PredictPlan) simulate(j *job.Job) (Prediction, error) {
	if err := p.fitted.refuseCounts("a prediction's precision and recall", "check each wave with GOF().Wave"); err != nil {
		return Prediction{}, err
	}
	own, err := p.fitted.compile()
	if err != nil {
		return Prediction{}, err
	}
	e, err := p.plan.model.extending(own, p.fitted.network.data)
	if err != nil {
		return Prediction{}, err
	}
	thetas, err := p.source.finite(own, p.draws)
	if err != nil {
		return Prediction{}, err
	}
	heldOut := p.plan.model.lastTransitions()
	last, err := e.division.Holding(func(part int) bool { return !heldOut[e.division.Parts[part].Network] })
	if err != nil {
		return Prediction{}, err
	} else if free, _ := last.Free(); free == 0 {
		return Prediction{}, errors.New("the last wave has no known dyad among the nodes of the wave before, so there is nothing to " +
			"predict")
	}
	var counts [job.UsualChains]map[ties.Pair]float64
	for chain := range counts {
		counts[chain] = map[ties.Pair]float64{}
	}
	if _, err = sample.Predict(j, last, thetas, func(at sample.Prediction) {
		for _, tie := range at.Drawn.Pairs() {
			counts[at.Chain][tie]++
		}
	}); err != nil {
		return Prediction{}, fmt.Errorf("the last wave cannot be predicted: %w", err)
	}
	for _, tie := range slices.Concat(e.data.Ties, e.data.Marked(network.Previous)) {
		counts[0][tie] += 0 // each of these is listed, even if no draw had it
	}
	for _, own := range counts[1:] {
		for tie, count := range own {
			counts[0][tie] += count
		}
	}
	result := Prediction{Draws: p.draws, Warnings: p.source.warnings}
	result.Candidates, _ = last.Free()
	for _, dyad := range slices.SortedFunc(maps.Keys(counts[0]), ties.Compare) {
		if last.Pin(int(dyad[0]), int(dyad[1])) == 0 && !last.IsUnknown(dyad) {
			result.Dyads, result.Probability = append(result.Dyads, dyad), append(result.Probability, counts[0][dyad]/float64(p.draws))
		}
	}
	return result, nil
}

// lastTransitions tells of each transition whether it leads to the last wave of its series.
func (m Model) lastTransitions() (last []bool) {
	s := m.series.data.Series
	for _, turnover := range m.series.data.Turnovers() {
		if turnover.Stayed > 0 {
			last = append(last, !s.Follows(turnover.Wave+1))
		}
	}
	return last
}

// Prediction compares what a fit expected of a held-out wave with what was observed.
type Prediction struct {
	origin

	// Candidates counts the dyads that were predicted: those of the last wave that are known and not held, among the nodes
	// of the one before.
	Candidates float64 `json:"candidates"`
	// Dyads are those of them that are tied in either wave or in a draw, as positions in the labels of [Network.Transitions].
	Dyads [][2]int32 `json:"dyads"`
	// Probability has the share of the Draws in which each is tied. That of all others is 0.
	Probability []float64 `json:"probability"`
	Draws       int       `json:"draws"`
	Warnings    []string  `json:"warnings"`
}

func (p Prediction) check() error {
	outside := func(dyad [2]int32) bool {
		return min(dyad[0], dyad[1]) < 0 || int(max(dyad[0], dyad[1])) >= p.model.network.NumNodes()
	}
	return shape(p.Draws > 0 && p.model.isOfSeries() && len(p.Dyads) == len(p.Probability) && p.Candidates >= float64(len(p.Dyads)) &&
		!slices.ContainsFunc(p.Dyads, outside))
}

// Save writes the prediction as JSON that [Load] reads.
func (p Prediction) Save(path string) error { return save(path, p, p.origin) }

// question is something that a prediction answers for each dyad, as ranked by the model and by the guess that nothing changes.
type question struct {
	name             string
	model, unchanged predict.Ranking
}

// questions asks which dyads are tied, which of those with no tie form one, and which ties are lost.
func (p Prediction) questions() []question {
	d := p.model.network.data
	previous, _ := d.Covariate(network.Previous)
	wasTied, unlisted := previous.Reader(len(d.Labels)), predict.Case{Count: p.Candidates - float64(len(p.Dyads))}
	tied, asBefore, formed := []predict.Case{unlisted}, []predict.Case{unlisted}, []predict.Case{unlisted}
	var lost []predict.Case
	for at, dyad := range p.Dyads {
		c, before := predict.Case{Chance: p.Probability[at], Count: 1}, wasTied(int(dyad[0]), int(dyad[1]))
		if d.Has(int(dyad[0]), int(dyad[1])) {
			c.True = 1
		}
		tied, asBefore = append(tied, c), append(asBefore, predict.Case{Chance: before, Count: 1, True: c.True})
		if before == 0 {
			formed = append(formed, c)
		} else {
			lost = append(lost, predict.Case{Chance: 1 - c.Chance, Count: 1, True: 1 - c.True})
		}
	}
	change := func(name string, cases []predict.Case) question {
		q := question{name: name, model: predict.NewRanking(cases)}
		for at := range cases {
			cases[at].Chance = 0
		}
		q.unchanged = predict.NewRanking(cases)
		return q
	}
	return []question{{"ties", predict.NewRanking(tied), predict.NewRanking(asBefore)}, change("ties formed", formed),
		change("ties lost", lost)}
}

// predictionMeasures are the columns of a prediction's tables, after the question and the guess.
var predictionMeasures = []string{"observed", "predicted", "right", "precision", "recall", "average precision"}

// eachGuess visits the [predictionMeasures] of each guess at each question.
func (p Prediction) eachGuess(visit func(question, guess string, measures []float64)) {
	for _, q := range p.questions() {
		for at, ranking := range []predict.Ranking{q.unchanged, q.model} {
			expected, observed := ranking.Totals()
			picked := math.Round(expected)
			hits := ranking.Hits(picked)
			visit(q.name, []string{"no change", "model"}[at],
				[]float64{observed, picked, hits, hits / picked, hits / observed, ranking.AveragePrecision()})
		}
	}
}

// Table returns what [Prediction.Show] shows.
func (p Prediction) Table() Table {
	if err := notRun(p.check()); err != nil {
		return Table{err: err}
	}
	t := p.heading("The last wave, predicted from the others")
	t.Columns, t.Warnings = append([]string{"of", "guess"}, predictionMeasures...), p.Warnings
	p.eachGuess(func(question, guess string, measures []float64) {
		row := []string{question, guess}
		for k, decimals := range []int{0, 0, 0, 2, 2, 2} {
			row = append(row, display.Number(measures[k], decimals))
		}
		t.Rows = append(t.Rows, row)
	})
	t.Notes = []string{fmt.Sprintf("The model picks the likeliest dyads in %d simulated waves, as many as it expects. Precision is the "+
		"share of "+
		"those picked that are right, and recall the share of those observed that were picked. Average precision judges "+
		"the whole ranking; for a guess that ranks nothing, it is the share that were observed.", p.Draws)}
	return Table{table: t}
}

// Show shows the precision and the recall, beside those of the guess that nothing changes.
func (p Prediction) Show() { p.Table().Show() }

// String returns what [Prediction.Show] shows, as text.
func (p Prediction) String() string { return p.Table().String() }

// Tidy is [Fit.Tidy], with the rows of [Prediction.Show].
func (p Prediction) Tidy() Table {
	columns := append([]string{"of", "guess"}, predictionMeasures...)
	columns[len(columns)-1] = "average_precision"
	return tidy(p, p.Warnings, columns, func(d *data) {
		p.eachGuess(func(question, guess string, measures []float64) { d.add(withFigures(measures, question, guess)...) })
	})
}

// Curves returns the precision against the recall of the wave's ties, for the model and for the guess that nothing changes.
// That guess is a step: the ties of the wave before come first, and then all other dyads.
func (p Prediction) Curves() (curves []Curve) {
	if p.check() != nil {
		return nil
	}
	q := p.questions()[0]
	if _, observed := q.model.Totals(); observed == 0 {
		return nil
	}
	for at, ranking := range []predict.Ranking{q.model, q.unchanged} {
		c, from := Curve{Label: []string{"model", "no change"}[at], XLabel: "recall", YLabel: "precision"}, 0.0
		recall, precision := ranking.Curve()
		for k, to := range recall {
			if to > from {
				c.X, c.Y, from = append(c.X, from, to), append(c.Y, precision[k], precision[k]), to
			}
		}
		curves = append(curves, c)
	}
	return curves
}

// Methods is [Fit.Methods].
func (p Prediction) Methods() string {
	return p.paragraph(fmt.Sprintf("The model was fitted without the last wave, which was then simulated %d times given the one before, "+
		"%s.",
		p.Draws, p.source()), p.Warnings)
}
