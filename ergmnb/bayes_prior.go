package ergmnb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/bayes"
)

// Prior is a prior distribution, for [BayesPlan.Prior]. On a decay it is cut to the decay's range.
type Prior struct {
	spec bayes.Prior
	err  error
}

func newPrior(family bayes.Family, a, b float64, valid bool, needs string) Prior {
	p := Prior{spec: bayes.Prior{Family: family, A: a, B: b}}
	if !valid || !(math.Abs(a)+math.Abs(b) < 1e100) {
		p.err = fmt.Errorf("the prior %v is not valid: it needs finite numbers, with %s", p, needs)
	}
	return p
}

// NormalPrior is N(mean, variance), independently for each parameter. The default for a coefficient is N(0, 100).
func NormalPrior(mean, variance float64) Prior {
	return newPrior(bayes.Normal, mean, variance, variance > 0, "a variance above 0")
}

// MultiNormalPrior is a joint normal prior, with an element of the mean for each parameter that it is on.
func MultiNormalPrior(mean []float64, covariance mat.Matrix) Prior {
	p, n := Prior{spec: bayes.Prior{Family: bayes.Normal, Mean: slices.Clone(mean)}}, len(mean)
	if rows, columns := dims(covariance); n == 0 || rows != n || columns != n {
		return Prior{err: fmt.Errorf("a joint normal prior has %d means, but a covariance of %d × %d; "+
			"give a row and a column for each", n, rows, columns)}
	}
	p.spec.Covariance = mat.DenseCopyOf(covariance).RawMatrix().Data
	finite := !slices.ContainsFunc(mean, func(x float64) bool { return !(math.Abs(x) < 1e100) })
	if !finite || !mat.EqualApprox(covariance, covariance.T(), 1e-12) || !new(mat.Cholesky).
		Factorize(mat.NewSymDense(n, p.spec.Covariance)) {
		p.err = errors.New("a joint normal prior needs finite means, and a covariance that is symmetric and positive definite")
	}
	return p
}

// LogisticPrior is the logistic distribution. On edges, LogisticPrior(0, 1) makes the density of a Bernoulli graph uniform.
func LogisticPrior(location, scale float64) Prior {
	return newPrior(bayes.Logistic, location, scale, scale > 0, "a scale above 0")
}

// UniformPrior is uniform between two bounds. An evidence depends on their distance.
func UniformPrior(low, high float64) Prior {
	return newPrior(bayes.Uniform, low, high, low < high, "the lower bound first")
}

// FlatPrior is the improper uniform prior. It gives a posterior only where the
// MLE exists, and never an evidence. It cannot be on a decay, μ or a variance.
func FlatPrior() Prior { return Prior{spec: bayes.Prior{Family: bayes.Flat}} }

// ExponentialPrior is exponential with a mean, above 0 or above the least value
// of a decay. The default for a decay has the mean 1.
func ExponentialPrior(mean float64) Prior {
	return newPrior(bayes.Exponential, mean, 0, mean > 0, "a mean above 0")
}

// InverseGammaPrior is a prior for a variance σ². The default is InverseGammaPrior(0.001, 0.001),
// which puts little mass near zero or on any likely value, and so lowers the evidence.
func InverseGammaPrior(shape, scale float64) Prior {
	return newPrior(bayes.InverseGamma, shape, scale, shape > 0 && scale > 0, "a shape and a scale above 0")
}

// HalfNormalPrior is a prior for a variance σ², under which σ is half-normal with a scale.
func HalfNormalPrior(scale float64) Prior {
	return newPrior(bayes.HalfNormal, scale, 0, scale > 0, "a scale above 0")
}

// String names the distribution.
func (p Prior) String() string { return p.spec.String() }

// OnDensity returns the prior that this one, on edges, induces on the tie
// probability of a Bernoulli graph (Koskinen 2004, section 2.1).
func (p Prior) OnDensity() (Curve, error) {
	if p.err != nil {
		return Curve{}, p.err
	}
	if p.spec.Mean != nil || !slices.Contains([]bayes.Family{bayes.Normal, bayes.Logistic, bayes.Uniform}, p.spec.Family) {
		return Curve{}, fmt.Errorf("the prior %v has no density for one coefficient; use a normal, logistic or uniform one", p)
	}
	scalar, _ := bayes.NewScalar(p.spec.Family, p.spec.A, p.spec.B, math.Inf(-1), math.Inf(1))
	c := Curve{Label: p.String(), XLabel: "probability of a tie", YLabel: "prior density"}
	const cells = 200
	for i := range cells {
		x := (float64(i) + 0.5) / cells
		c.X, c.Y = append(c.X, x), append(c.Y, math.Exp(scalar.LogDensity(math.Log(x/(1-x))))/(x*(1-x)))
	}
	return c, nil
}
