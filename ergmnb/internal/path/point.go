package path

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/diagnose"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// Each point has two chains, or lanes: one that came from the start of the line, and one from its end.
const (
	ascending = iota
	descending
	lanes
)

const (
	// A new lane records about firstSteps updates, but from leastLane to mostLane sweeps.
	firstSteps, leastLane, mostLane = 100_000, 15, 500
	// settlingSweeps come before that. The graph of the next point may lie many standard deviations away.
	settlingSweeps = 8
	// A lane's burn-in is burnInTaus autocorrelation times, or one part in mostDropped if that is less.
	burnInTaus, mostDropped = 6, 4
	// Control variates are judged, and dropped if they do not pay, at a length of judgedTaus for each of them.
	judgedTaus = 12
	// A large network has filled up at so many ties for each observed one, and for each node.
	filledPerTie, filledPerNode = 20, 10
)

var errFilled = errors.New("the log-likelihood cannot be computed: at these coefficients the simulated networks fill up with ties, " +
	"so the model is degenerate")

// point is a place on the path. Between runs it keeps only the ties of its chains, which saves a large network's memory.
type point struct {
	u      float64
	states [lanes]sampler.State
	series [lanes][]float64   // the integrand after each sweep
	scores [lanes][][]float64 // its control variates, if the line has a scorer
	// wanted is the length that each lane is to have.
	wanted int
	// plain says that the control variates did not pay here.
	plain bool

	kept                []float64 // the lanes less their burn-in, one after the other
	controls            *diagnose.Controls
	mean, variance, tau float64
	// meanError is the Monte Carlo error of the mean, and plainError what that would be with no control variates.
	meanError, plainError float64
	// lag is half of what the mean of the descending lane exceeds that of the ascending one by, and lagError
	// its error, from within each lane.
	lag, lagError float64
}

func (l *line) newPoint(u float64) *point {
	p := &point{u: u, wanted: l.firstLength()}
	for lane := range lanes {
		p.states[lane].Rand = *l.job.Rand.Split()
	}
	return p
}

func (l *line) firstLength() int {
	return min(max(firstSteps/l.kernel.Steps(), leastLane, int(l.rule.leastLength())*3/4), mostLane)
}

// between returns a new point between two others, with each lane continued from the side that it comes from.
func (l *line) between(low, high *point, u float64) *point {
	p := l.newPoint(u)
	p.states[ascending].List, p.states[descending].List = low.states[ascending].List, high.states[descending].List
	return p
}

func (p *point) length() int  { return len(p.series[ascending]) }
func (p *point) lacking() int { return p.wanted - p.length() }

// stretch is what a lane gains in a step.
type stretch struct {
	Series []float64
	Scores [][]float64
	State  sampler.State
}

// newChain returns a lane's chain, where it was left.
func (p *point) newChain(l *line, lane int) sampler.Chain {
	c := l.kernel.Start(l.from.theta, &p.states[lane].Rand)
	c.AimBetween(l.from.tables, l.to.tables, p.u)
	c.Restrain(l.model.Taper.Scaled(l.from.taper + p.u*(l.to.taper-l.from.taper)))
	c.Restore(p.states[lane])
	c.Confine(l.wall)
	return c
}

// run sweeps on from a lane's state.
func (p *point) run(l *line, lane, sweeps int, meter *job.Meter) (s stretch, err error) {
	const reportEvery = 4
	m, c := l.model, p.newChain(l, lane)
	theta := slices.Clone(l.from.theta)
	floats.AddScaled(theta, p.u, floats.SubTo(make([]float64, len(theta)), l.to.theta, l.from.theta))
	var row []float64
	settling := 0
	if p.length() == 0 {
		settling = settlingSweeps
	}
	for ; len(s.Series) < sweeps; settling-- {
		if err := l.job.Err(); err != nil {
			return s, err
		}
		c.Sweep()
		if !m.Small() && c.Count() > filledPerTie*len(m.Observed)+filledPerNode*m.N {
			return s, errFilled
		}
		if settling > 0 {
			continue
		}
		row = c.Row(row)
		s.Series = append(s.Series, model.DotRow(l.direction, row))
		if l.scorer != nil && !p.plain {
			s.Scores = append(s.Scores, l.controls(c.Score(l.scorer, theta)))
		}
		if len(s.Series)%reportEvery == 0 {
			meter.Add(reportEvery)
		}
	}
	s.State = c.State()
	return s, nil
}

// add takes in a stretch of each lane, and drops the control variates if they do not pay.
func (p *point) add(l *line, both [lanes]stretch) {
	for lane, s := range both {
		p.series[lane], p.scores[lane] = append(p.series[lane], s.Series...), append(p.scores[lane], s.Scores...)
		p.states[lane] = s.State
	}
	p.measure(l.model)
	if p.controls == nil || float64(len(p.kept)) <= judgedTaus*max(p.tau, 1)*float64(len(p.scores[ascending][0])) {
		return
	}
	gain := math.Pow(p.plainError/p.meanError, 2)
	if gain < l.scorer.Worth() {
		p.plain, p.scores, p.controls = true, [lanes][][]float64{}, nil
		p.measure(l.model)
	}
}

// controls puts first the score in the direction of the line, which follows the integrand most closely.
func (l *line) controls(score []float64) []float64 {
	along := model.DotRow(score[1:], l.to.theta) - model.DotRow(score[1:], l.from.theta)
	return append([]float64{along}, l.scorer.Controls(score)...)
}

func (p *point) measure(m *model.Model) {
	most := p.length() / mostDropped
	p.tau = diagnose.Tau([][]float64{p.series[ascending][most:], p.series[descending][most:]})
	first := min(most, int(burnInTaus*p.tau))
	p.kept = slices.Concat(p.series[ascending][first:], p.series[descending][first:])
	if p.scores[ascending] != nil {
		p.controls = sample.NewControls(m, slices.Concat(p.scores[ascending][first:], p.scores[descending][first:]), lanes, p.tau, p.kept)
	}
	adjusted := p.controls.Adjust(p.kept)
	p.mean, p.variance = stat.Mean(adjusted, nil), stat.Variance(p.kept, nil)
	p.meanError, p.plainError = p.error(1, 0), diagnose.MeanError(diagnose.Split(p.kept, lanes))
	apart := diagnose.Split(adjusted, lanes)
	p.lag = stat.Mean(apart[descending], nil) - p.mean
	p.lagError = math.Hypot(diagnose.MeanError(apart[:descending]), diagnose.MeanError(apart[descending:])) / lanes
}

// error returns the Monte Carlo error of a × mean + b × variance.
func (p *point) error(a, b float64) float64 {
	influence := make([]float64, len(p.kept))
	for i, x := range p.kept {
		x -= p.mean
		influence[i] = x * (a + b*x)
	}
	return p.controls.MeanError(influence, lanes)
}
