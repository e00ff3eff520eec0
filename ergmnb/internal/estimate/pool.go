package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// pool is the samples near the maximum. The estimate is a weighted mean of their own maxima.
type pool []pooled

// pooled is one sample with its maximum, and that maximum's Monte Carlo and standard errors.
type pooled struct {
	*surface
	theta, mcse, se []float64
}

func newPooled(f *surface, theta []float64) pooled {
	covariance := newton.Inverse(f.plain().at(theta, false).Information, onBound(f.sample.Model, theta))
	return pooled{f, theta, f.errors(theta), newton.Deviations(covariance)}
}

func (p pool) empty() bool { return len(p) == 0 }

// with returns the pool with one more sample, and leaves it as it is.
func (p pool) with(more pooled) pool { return append(p[:len(p):len(p)], more) }

// shares returns each sample's share of the sweeps.
func (p pool) shares() []float64 {
	weights := make([]float64, len(p))
	for i, own := range p {
		weights[i] = float64(own.sample.Sweeps())
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// weights returns the weights of the maxima, which as a rule are the shares. But the error of an ample sample is mostly that of its
// step, and not due to its length. Those are weighted by their precision, though the latest must leave the others a part to test.
func (p pool) weights() []float64 {
	weights := make([]float64, len(p))
	for i, own := range p {
		inaccuracy := worstShare(own.mcse, own.se)
		if len(p) == 1 || !ample(own.sample) || inaccuracy == 0 {
			return p.shares()
		}
		weights[i] = 1 / (inaccuracy * inaccuracy)
	}
	latest := len(p) - 1
	weights[latest] = min(weights[latest], mostShare*floats.Sum(weights[:latest]))
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// size returns the effective size of all samples, with any gain from control variates. RawSize leaves that out.
func (p pool) size() (size float64) {
	for _, own := range p {
		size += own.size()
	}
	return size
}

func (p pool) rawSize() (size float64) {
	for _, own := range p {
		size += own.sample.ESS()
	}
	return size
}

// estimate returns the mean of the maxima, and its Monte Carlo errors.
func (p pool) estimate() (theta, mcse []float64) {
	theta, mcse = append([]float64(nil), p[0].theta...), make([]float64, len(p[0].theta))
	for i, weight := range p.weights() {
		for k := range theta {
			theta[k] += weight * (p[i].theta[k] - p[0].theta[k]) // so a decay that all have on its bound stays exactly there
			mcse[k] = math.Hypot(mcse[k], weight*p[i].mcse[k])
		}
	}
	return theta, mcse
}

// inaccuracy returns the largest Monte Carlo error of the estimate, as a share of its standard error.
func (p pool) inaccuracy() float64 {
	_, mcse := p.estimate()
	se := make([]float64, len(mcse))
	for i, share := range p.shares() {
		floats.AddScaled(se, share, p[i].se)
	}
	return worstShare(mcse, se)
}

func worstShare(mcse, se []float64) (worst float64) {
	for k := range se {
		if se[k] > 0 {
			worst = max(worst, mcse[k]/se[k])
		}
	}
	return worst
}

// information returns the Fisher information at θ, in the near phase.
func (p pool) information(theta []float64) *mat.SymDense {
	sum, total := mat.NewSymDense(len(theta), nil), 0.0
	for i, weight := range p.shares() {
		total += weight
		sum = newton.Blend(sum, p[i].plain().at(theta, false).Information, weight/total)
	}
	return sum
}

// stale reports whether a later sample puts the maximum further from the pool's than noise would. The chains had then not settled.
func (p pool) stale(later pooled) bool {
	theta, mcse := p.estimate()
	for k := range theta {
		if gap := math.Abs(later.theta[k] - theta[k]); gap > staleErrors*math.Hypot(mcse[k], later.mcse[k]) && gap > tolerance*later.se[k] {
			return true
		}
	}
	return false
}
