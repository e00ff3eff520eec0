package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/phase"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// Phases is the evidence of degeneracy, as a figure would show it: the log-probability of the values of one statistic.
type Phases struct {
	Statistic string
	// Observed is its value in the data.
	Observed float64
	Parts    []Part

	// finding says in words what the figure shows.
	finding string
}

// Part is a stretch of [Phases]. Errors are Monte Carlo errors, and may be nil.
type Part struct {
	Label                     string
	Values, LogChance, Errors []float64
}

// survey is a profile, with the θ that it was made at.
type survey struct {
	*phase.Profile
	theta []float64
}

const surveyStage, profileLabel = "looking for a second phase", "networks near each value"

// lookForValley profiles the statistic most likely to have two phases. It returns the setback divided if the data lie in a valley.
func (s *search) lookForValley() error { return s.survey(s.suspects()[0]) }

// requireNoValley checks an estimate that carries no warning, though the search came round a second phase to reach it and
// its sample is lopsided. Such a model may meet the data only as a mixture, and most seeds would have stopped on the way and said so.
func (s *search) requireNoValley(e Estimate) error {
	if e.Unstable || !s.skirted || !s.watchful || s.profile != nil || lopsided(e.Sample) == "" {
		return nil
	}
	err := s.lookForValley()
	if s.valley() != nil {
		return s.diagnose()
	}
	return err
}

// suspects lists the statistics along which a model is likely to have two phases. The first is the one in which the chains have strayed
// furthest, on the scale of a taper, or the number of ties if that has strayed nearly as far. The others are the number of ties, and
// the term of dependence that adds most to the log-weight of the data.
func (s *search) suspects() []int {
	const nearlyAsFar = 0.25 // in squared distance
	m, theta := s.model, s.balanced()
	taper := model.NewTaper(m, m.Restrained(s.observed), 1)
	strayed, weights := make([]float64, len(theta)), make([]float64, len(theta))
	chains, _ := s.chains.Chains()
	for _, c := range chains {
		for k, x := range m.Restrained(c.Row(nil)) {
			strayed[k] += taper.Strength[k] * (x - taper.Centre[k]) * (x - taper.Centre[k])
		}
	}
	for k, p := range m.Params {
		weights[k] = theta[k] * taper.Centre[k]
		if p.Stat.Pairwise() || p.Decay {
			weights[k] = math.Inf(-1)
		}
	}
	furthest, heaviest := floats.MaxIdx(strayed), floats.MaxIdx(weights)
	count := slices.IndexFunc(m.Params, func(p model.Param) bool { return p.Stat.Constant() })
	switch {
	case count < 0:
		return slices.Compact([]int{furthest, heaviest})
	case strayed[count] >= nearlyAsFar*strayed[furthest]:
		return slices.Compact([]int{count, heaviest})
	}
	return []int{furthest, count}
}

// balanced returns the θ at which networks like the observed one are in balance, or else the present one.
func (s *search) balanced() []float64 {
	if s.steering == nil {
		return s.theta
	}
	return s.steering.Mean
}

func (s *search) survey(param int) error {
	m := s.model
	plan := phase.Survey{Theta: s.balanced(), Start: m.StartList(), Observed: m.Restrained(s.observed), Param: param,
		Sweeps: s.budget.share(surveyShare), Ceiling: sample.CeilingOf(m)}
	if s.steering != nil {
		plan.Start, plan.Observed = s.steering.Chain.List, s.steering.Target
	}
	profile, err := plan.Run(s.job, m)
	if err != nil {
		return err
	}
	s.profile = &survey{profile, plan.Theta}
	s.chains.Sweeps += profile.Sweeps
	if profile.Valley().Certain() {
		s.note(surveyStage, plan.Theta, nil, divided)
		return setback{divided}
	}
	s.unleash()
	s.note(surveyStage, plan.Theta, nil, surveyed)
	return nil
}

// valley returns the evidence of a profile with the data in a valley, or nil.
func (s *search) valley() *Phases {
	if s.profile == nil || !s.profile.Valley().Certain() {
		return nil
	}
	p, v := s.profile, s.profile.Valley()
	name, observed := s.model.Params[p.Param].Name, p.Centres[p.Data]
	values, errors := p.Levelled(v)
	return &Phases{Statistic: name, Observed: observed, Parts: []Part{{profileLabel, p.Centres, values, errors}},
		finding: fmt.Sprintf("it has two phases, with the data in the valley between them. The observed %s is %s. Where networks with "+
			"about %.0f and about %.0f "+
			"are equally likely, the log-probability of each exceeds that of the observed value by %.1f ± %.1f, and no coefficient of "+
			"%s removes the valley",
			name, figure(observed), p.Centres[v.Low], p.Centres[v.High], v.Depth, v.Error, name)}
}

// release starts free chains on both sides of the valley, where its two sides are equally likely, and returns their first draws, or nil.
func (s *search) release() *sample.Sample {
	const draws = 40
	p, v := s.profile, s.profile.Valley()
	theta := slices.Clone(p.theta)
	theta[p.Param] -= p.Tilt(v)
	chains := sample.NewEnsemble(s.job, s.model, theta).Guard()
	chains.Stage = "following the two phases"
	all, _ := chains.Chains()
	for i, c := range all {
		c.Load(p.Graphs[[]int{v.Low, v.High}[i%2]])
	}
	return chains.Watch(draws)
}

// farLogOdds returns the log-odds of the second phase against the near one, where the surface was sampled.
func (f *surface) farLogOdds() float64 { return f.far.LogZ - f.nearLogZ }

// outweighed reports that a second phase too large to sample is so heavy that, by the time θ had
// moved far enough to balance it, the near phase would miss the data by more than degenerateMiss.
func (s *search) outweighed(f *surface) bool {
	if f.far == nil || s.model.Small() {
		return false
	}
	theta := f.sample.Theta
	gap := s.model.Reduce(theta, f.far.End)
	floats.Sub(gap, f.sample.Observed())
	distance := math.Sqrt(floats.Dot(gap, newton.Times(newton.Inverse(f.at(theta, false).Information, nil), gap)))
	return (f.farLogOdds()-staleErrors*s.levelError)/distance > degenerateMiss
}

// farPhase returns the evidence of a nearly complete or empty phase that outweighs the near one in the last sample, or nil.
func (s *search) farPhase() *Phases {
	f := s.last
	if f == nil || f.far == nil || f.farLogOdds() < staleErrors*s.levelError {
		return nil
	}
	k, logOdds := f.widestGap(), f.farLogOdds()
	name, series, observed := s.model.Params[k].Name, f.sample.Series[k], f.sample.Observed()[k]
	far := Part{Label: f.far.Kind + " networks", Values: []float64{s.model.Reduce(f.sample.Theta, f.far.End)[k]},
		LogChance: []float64{logOdds}}
	return &Phases{Statistic: name, Observed: observed, Parts: []Part{histogram(series), far},
		finding: fmt.Sprintf("it has a second phase that takes over. Where its other networks have a mean %s of %.1f, beside the "+
			"observed %s, "+
			"the log-probability of %s networks exceeds theirs by %.0f ± %.0f", name, stat.Mean(series, nil), figure(observed),
			f.far.Kind, logOdds, math.Ceil(s.levelError))}
}

// cliff returns the extreme graph that by itself makes the steered θ less likely than the base, or nil.
func (s *search) cliff() *phase.End {
	if s.steering == nil || !s.base.Extends(s.model) {
		return nil
	}
	end, bound := s.heaviestEnd(s.steering.Mean)
	if s.penalised(bound, s.steering.Mean) >= s.baseLevel()-cliffMargin {
		return nil
	}
	return end
}

// cliffPhase returns the evidence of such a graph, beside the latest profile, or nil.
func (s *search) cliffPhase() *Phases {
	end := s.cliff()
	if end == nil || s.profile == nil || !s.steering.settled {
		return nil
	}
	p := s.profile
	_, bound := s.heaviestEnd(p.theta)
	bound = s.penalised(bound, p.theta)
	name, observed := s.model.Params[p.Param].Name, p.Centres[p.Data]
	values, errors := p.FromData()
	// Within their own phase the data are at least as likely as under the base, which bounds that phase's weight from above.
	far := Part{Label: end.Kind() + " networks, at least", Values: []float64{s.model.Restrained(end.Row())[p.Param]},
		LogChance: []float64{s.baseLevel() - bound}}
	return &Phases{Statistic: name, Observed: observed, Parts: []Part{{profileLabel, p.Centres, values, errors}, far},
		finding: fmt.Sprintf("it has a second phase that takes over. At the coefficients that balance networks like the observed one, "+
			"%s networks alone "+
			"bring the log-likelihood down to %.0f or less, against %.0f without these terms. Short of those coefficients, its "+
			"networks are unlike the data",
			end.Kind(), bound, s.baseLevel())}
}

// widestGap returns the statistic in which the near phase misses the data most, among those that the second phase lies beyond.
func (f *surface) widestGap() (param int) {
	m, widest := f.sample.Model, math.Inf(-1)
	observed, end := f.sample.Observed(), m.Reduce(f.sample.Theta, f.far.End)
	for k, series := range f.sample.Series {
		mean, sd := stat.MeanStdDev(series, nil)
		if gap := math.Copysign(1, end[k]-mean) * (observed[k] - mean) / sd; gap > widest && !m.Params[k].Decay {
			param, widest = k, gap
		}
	}
	return param
}

// histogram returns the log of the share of a series in each of a few bins, with their middles.
func histogram(series []float64) Part {
	const bins = 9
	low, width := floats.Min(series), (floats.Max(series)-floats.Min(series))/bins
	counts := make([]float64, bins)
	for _, x := range series {
		counts[min(int((x-low)/max(width, math.SmallestNonzeroFloat64)), bins-1)]++
	}
	part := Part{Label: "networks that chains reach"}
	for bin, count := range counts {
		if count > 0 {
			part.Values = append(part.Values, low+(float64(bin)+0.5)*width)
			part.LogChance = append(part.LogChance, math.Log(count/float64(len(series))))
		}
	}
	return part
}
