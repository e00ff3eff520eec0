package bayes

import (
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// steadied returns the information of a model with random effects, from the covariance of a sample of some effective size.
//
// A sampled matrix of that order is noisy, and the pseudo-likelihood's is not. But that leaves out how the ties swell and shrink together.
// So the sample gives all that goes with the number of ties and with the other statistics, and the pseudo-likelihood gives the rest.
func (e *engine) steadied(theta []float64, sampled *mat.SymDense, size float64) *mat.SymDense {
	const drawsWorth = 8 // the sample and the rest count alike where p² is so many times its size
	pseudo := evalPseudo(closed.RoughPseudo(e.Model, theta), theta, true).Information
	steady, sampledRest := e.split(sampled)
	_, rest := e.split(pseudo)
	if scale := mat.Trace(sampledRest) / mat.Trace(rest); scale > 0 {
		rest.ScaleSym(scale, rest)
		steady.AddSym(steady, rest)
	}
	p := float64(len(theta))
	return newton.Blend(sampled, steady, p*p/(p*p+drawsWorth*size))
}

// split divides a covariance of the statistics into what the number of ties and those of the fixed parameters explain, and the rest.
func (e *engine) split(covariance *mat.SymDense) (explained, rest *mat.SymDense) {
	p, fixed := covariance.SymmetricDim(), e.Fixed()
	explained, rest = mat.NewSymDense(p, nil), copyOf(covariance)
	for k := range fixed + 1 {
		direction := mat.NewVecDense(p, nil)
		direction.SetVec(k, 1)
		for node := 0; k == fixed && node < e.Model.N; node++ {
			direction.SetVec(fixed+node, 1)
		}
		var with mat.VecDense
		with.MulVec(rest, direction)
		const rounding = 1e-10
		if variance := mat.Dot(&with, direction); variance > rounding*mat.Inner(direction, covariance, direction) {
			explained.SymRankOne(explained, 1/variance, &with)
			rest.SymRankOne(rest, -1/variance, &with)
		}
	}
	return explained, rest
}
