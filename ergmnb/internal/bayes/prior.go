package bayes

import (
	"math"

	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"
)

// Family is a family of priors for one parameter.
type Family string

// The families, with the meaning of A and B.
const (
	Flat         Family = "flat"
	Normal       Family = "normal"        // mean, variance
	Logistic     Family = "logistic"      // location, scale
	Uniform      Family = "uniform"       // bounds
	Exponential  Family = "exponential"   // mean, above the lower bound
	InverseGamma Family = "inverse gamma" // shape, scale
	HalfNormal   Family = "half-normal"   // the scale of the parameter's square root
)

// Scalar is the prior of one parameter, cut to the parameter's range.
type Scalar struct {
	Family       Family
	A, B         float64
	Lower, Upper float64

	density func(float64) float64
	logMass float64
}

// NewScalar cuts a prior to a range, and reports whether any of its mass is left.
func NewScalar(family Family, a, b, lower, upper float64) (Scalar, bool) {
	s := Scalar{Family: family, A: a, B: b, Lower: lower, Upper: upper}
	var below func(float64) float64
	switch family {
	case Normal:
		d := distuv.Normal{Mu: a, Sigma: math.Sqrt(b)}
		s.density, below = d.LogProb, d.CDF
	case Logistic:
		s.density = func(x float64) float64 {
			z := math.Abs(x-a) / b
			return -z - 2*math.Log1p(math.Exp(-z)) - math.Log(b)
		}
		below = distuv.Logistic{Mu: a, S: b}.CDF
	case Uniform:
		d := distuv.Uniform{Min: a, Max: b}
		s.density, below, s.Lower, s.Upper = d.LogProb, d.CDF, max(lower, a), min(upper, b)
	case Exponential:
		if math.IsInf(lower, -1) {
			s.Lower = 0
		}
		d, from := distuv.Exponential{Rate: 1 / a}, s.Lower
		s.density, below = func(x float64) float64 { return d.LogProb(x - from) }, func(x float64) float64 { return d.CDF(x - from) }
	case InverseGamma:
		s.density = distuv.InverseGamma{Alpha: a, Beta: b}.LogProb
	case HalfNormal:
		s.density = func(x float64) float64 { return -x/(2*a*a) - math.Log(2*math.Pi*a*a*x)/2 }
	case Flat:
	}
	if below != nil {
		s.logMass = math.Log(below(s.Upper) - below(s.Lower))
	}
	return s, s.logMass > -30
}

// LogDensity returns the log-density at x. It is zero for a flat prior, and for the zero Scalar.
func (s Scalar) LogDensity(x float64) float64 {
	switch {
	case s.density == nil:
		return 0
	case !(x >= s.Lower && x <= s.Upper):
		return math.Inf(-1)
	default:
		return s.density(x) - s.logMass
	}
}

// normal returns the mean and the precision of a normal prior that is roughly the same.
func (s Scalar) normal() (mean, precision float64) {
	switch s.Family {
	case Normal:
		return s.A, 1 / s.B
	case Logistic:
		return s.A, 1 / (3 * s.B * s.B)
	case Uniform:
		return (s.Lower + s.Upper) / 2, 4 / math.Pow(s.Upper-s.Lower, 2)
	case Exponential:
		return s.Lower + s.A, 1 / (s.A * s.A)
	default:
		return 0, 0
	}
}

// Block is a joint normal prior on some coordinates.
type Block struct {
	Index  []int
	Normal *distmv.Normal
}
