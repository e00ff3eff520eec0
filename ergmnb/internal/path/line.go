package path

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// end is a distribution at which a line ends.
type end struct {
	theta, eta []float64
	tables     *model.Tables
	// taper is the share of the model's taper that the distribution has.
	taper float64
}

func baseEnd(m *model.Model, base closed.Base) end {
	tables, eta := m.Base(base.Theta, base.Offsets)
	return end{theta: base.Theta, eta: eta, tables: tables}
}

func modelEnd(m *model.Model, theta []float64) end {
	return end{theta: theta, eta: m.Eta(nil, theta, m.Width()), tables: m.NewTables(theta), taper: 1}
}

// line is a path being integrated.
type line struct {
	Goal

	job       *job.Job
	model     *model.Model
	kernel    sampler.Kernel
	wall      *sampler.Wall
	from, to  end
	direction []float64
	// scorer, which may be nil, gives control variates.
	scorer sampler.Scorer
	rule   rule
	points []*point
	// budget is the sweeps that all points may record.
	budget int
	// start is the log of the constant where the line starts, if that is known.
	start float64
	// aim, if set, gives the error to aim at from the integral so far.
	aim func(integral float64) float64
}

const (
	// mostSweeps bounds the budget where sweeps cost next to nothing.
	mostSweeps = 4_000_000
	// hermiteSweeps is the least budget that lets [hermite] add the points that it may want.
	hermiteSweeps = 20_000
	// checkpointSteps bounds the updates of a chain between two checkpoints.
	checkpointSteps = 100_000_000
	// mostGrowth bounds the factor by which a point grows before its error is measured again, and margin is
	// the factor by which it overshoots.
	mostGrowth, margin = 6, 1.1
	// A short point has room for only some of its control variates, and more of them shrink its error faster than its length does.
	// So it grows by at most controlledGrowth.
	controlledGrowth = 2
	// A point with less than one part in slightShare of the goal may misjudge its error, and need not have the rule's least length.
	slightShare = 12
	// lagErrors is how many times the noise within the lanes half their gap must be, for them to count as unsettled.
	lagErrors = 5
)

func newLine(j *job.Job, m *model.Model, k sampler.Kernel, from, to end, wall *sampler.Wall, goal Goal) *line {
	l := &line{Goal: goal, job: j, model: m, kernel: k, wall: wall, from: from, to: to, budget: min(k.Afford(goal.Work), mostSweeps)}
	l.direction = floats.SubTo(make([]float64, len(to.eta)), to.eta, from.eta)
	if l.Typical == nil {
		l.Typical = new(m.StartList())
	}
	if l.scorer = k.Scorer(to.theta, l.Typical.Pairs, wall); l.scorer != nil {
		l.budget = int(float64(l.budget) / l.scorer.Worth())
	}
	l.rule = hermite{l}
	if !m.Forbids && (l.scorer != nil && !m.Small() || l.budget < hermiteSweeps) {
		l.rule = chebyshev{l}
	}
	return l
}

// integrate returns the log-ratio of the constants at the two ends, over the graphs that the kernel reaches.
func (l *line) integrate() (Value, error) {
	if err := l.cross(); err != nil {
		return Value{}, err
	}
	for {
		sum := l.integral()
		if l.aim != nil {
			l.Error = l.aim(sum.Value)
		}
		if !l.rule.refine() && !l.allot() {
			return sum, nil
		}
		if err := l.advance(); err != nil {
			return Value{}, err
		}
	}
}

// cross gives the first points their first draws. One chain climbs through them from the start of the line, and one comes down
// from its end. Each begins a point where it left the last, which saves burn-in, and what lag is left has opposite signs in the two.
func (l *line) cross() error {
	places := l.rule.start()
	for _, u := range places {
		l.points = append(l.points, l.newPoint(u))
	}
	states := [lanes]ties.List{l.model.StartList(), *l.Typical}
	meter := l.job.Meter(l.Stage, lanes*len(places)*l.points[0].wanted)
	stretches := make([][lanes]stretch, len(places))
	for step := range places {
		at := [lanes]int{step, len(places) - 1 - step}
		both, err := job.Step(l.job, func() (both [lanes]stretch, err error) {
			return both, l.job.Parallel(lanes, func(lane int) (err error) {
				p := l.points[at[lane]]
				p.states[lane].List = states[lane]
				both[lane], err = p.run(l, lane, p.wanted, meter)
				return err
			})
		})
		if err != nil {
			return err
		}
		for lane, s := range both {
			stretches[at[lane]][lane], states[lane] = s, s.State.List
		}
	}
	return l.job.Parallel(len(places), func(i int) error { l.points[i].add(l, stretches[i]); return nil })
}

// advance brings each point to the length that it wants, the longest first.
func (l *line) advance() error {
	order, total := slices.Clone(l.points), 0
	for _, p := range order {
		total += lanes * p.lacking()
	}
	slices.SortStableFunc(order, func(a, b *point) int { return b.lacking() - a.lacking() })
	meter, most := l.job.Meter(l.Stage, total), max(checkpointSteps/l.kernel.Steps(), leastLane)
	for {
		order = slices.DeleteFunc(order, func(p *point) bool { return p.lacking() == 0 })
		if len(order) == 0 {
			return nil
		}
		all, err := job.Step(l.job, func() ([][lanes]stretch, error) {
			all := make([][lanes]stretch, len(order))
			return all, l.job.Parallel(lanes*len(order), func(task int) (err error) {
				i, lane := task/lanes, task%lanes
				all[i][lane], err = order[i].run(l, lane, min(order[i].lacking(), most), meter)
				return err
			})
		})
		if err == nil {
			err = l.job.Parallel(len(order), func(i int) error { order[i].add(l, all[i]); return nil })
		}
		if err != nil {
			return err
		}
	}
}

// integral adds up the points. Noise differs from point to point, but a lag has one sign along the line, so it is added up apart.
func (l *line) integral() (sum Value) {
	lag, noise := 0.0, 0.0
	for i, p := range l.points {
		a, b := l.rule.weights(i)
		sum = sum.plus(Value{Value: a*p.mean + b*p.variance, Error: p.error(a, b), Sweeps: lanes * (settlingSweeps + p.length())})
		lag, noise = lag+a*p.lag, math.Hypot(noise, a*p.lagError)
	}
	if math.Abs(lag) > lagErrors*noise {
		sum.Error, sum.Unsettled = math.Hypot(sum.Error, lag), math.Abs(lag) > l.Error
	}
	sum.Error = math.Hypot(sum.Error, l.rule.error())
	return sum
}

// spare returns the sweeps of the budget that no point has asked for.
func (l *line) spare() int {
	spare := l.budget
	if l.Elastic && l.gain() >= ampleGain {
		spare *= elasticFactor
	}
	for _, p := range l.points {
		spare -= lanes * p.wanted
	}
	return spare
}

// gain returns the factor by which control variates shrink the variance of the integral.
func (l *line) gain() float64 {
	plain, controlled := 0.0, 0.0
	for i, p := range l.points {
		weight, _ := l.rule.weights(i)
		plain, controlled = math.Hypot(plain, weight*p.plainError), math.Hypot(controlled, weight*p.meanError)
	}
	return plain * plain / (controlled * controlled)
}

// allot shares out the further sweeps that the goal needs, to each point by
// its part in the error, and reports whether there are any.
func (l *line) allot() (more bool) {
	spreads, variance := make([]float64, len(l.points)), 0.0
	for i, p := range l.points {
		e := p.error(l.rule.weights(i))
		spreads[i] = e * math.Sqrt(float64(p.length()))
		variance += e * e
	}
	extra, total := make([]float64, len(l.points)), floats.Sum(spreads)
	for i, p := range l.points {
		wanted, growth := l.rule.leastLength()*p.tau/lanes, mostGrowth
		if p.controls != nil {
			growth = controlledGrowth
		}
		if p.controls != nil && p.error(l.rule.weights(i)) < l.Error/slightShare {
			wanted = 0
		}
		if variance > l.Error*l.Error {
			wanted = max(wanted, margin*spreads[i]*total/(l.Error*l.Error))
		}
		extra[i] = max(min(wanted, float64(growth*p.length()))-float64(p.length()), 0)
	}
	granted := min(float64(l.spare())/max(lanes*floats.Sum(extra), 1), 1)
	for i, p := range l.points {
		if sweeps := int(granted * extra[i]); sweeps > 0 {
			p.wanted, more = p.length()+sweeps, true
		}
	}
	return more
}

// shareInside returns the log of the probability inside the wall at the start of the line.
func (l *line) shareInside() Value {
	const steps, leastDraws, mostDraws = 200_000, 20, 10_000
	if l.wall == nil {
		return Value{}
	}
	c := l.kernel.Start(l.from.theta, l.job.Rand.Split())
	c.AimBetween(l.from.tables, l.to.tables, 0)
	c.Restrain(nil)
	draws, inside := min(max(steps/l.kernel.Steps(), leastDraws), mostDraws), 0.0
	for range draws {
		c.Sweep()
		if l.wall.Holds(c.Count()) {
			inside++
		}
	}
	share := max(inside, 1) / float64(draws)
	return Value{Value: math.Log(share), Error: math.Sqrt((1 - share) / max(inside, 1))}
}
