package bayes

import (
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// steadied returns the information of a model with random effects, from the covariance of a sample of some effective size.
//
// A sampled matrix of that order is noisy, and the pseudo-likelihood's is not. But that leaves out how ties change together. So
// the sample corrects it in the few directions that the main parameters rest on, and by one factor in all others.
func (e *engine) steadied(theta []float64, sampled *mat.SymDense, size float64) *mat.SymDense {
	const drawsWorth, leastScale = 8, 0.5 // the sample and the rest count alike where p² is drawsWorth times its size
	pseudo := evalPseudo(closed.RoughPseudo(e.Model, theta), theta, true).Information
	directions := e.mainDirections(pseudo)
	// Loadings has the regression of each statistic on those of the main directions.
	var covariances, loadings mat.Dense
	covariances.Mul(pseudo, directions)
	ofPseudo := sandwich(directions.T(), pseudo)
	loadings.Mul(&covariances, newton.Inverse(ofPseudo, nil))

	steady, rest := sandwich(&loadings, sandwich(directions.T(), sampled)), sandwich(&loadings, ofPseudo)
	rest.ScaleSym(-1, rest)
	rest.AddSym(rest, pseudo)
	if scale := (e.traceOfEffects(sampled) - e.traceOfEffects(steady)) / e.traceOfEffects(rest); scale > 0 {
		rest.ScaleSym(max(scale, leastScale), rest)
	}
	steady.AddSym(steady, rest)
	p := float64(len(theta))
	return newton.Blend(sampled, steady, p*p/(p*p+drawsWorth*size))
}

// mainDirections has a column for the number of ties, and two for each fixed parameter: its statistic, and
// the combination of all statistics that moves its estimate.
func (e *engine) mainDirections(information *mat.SymDense) *mat.Dense {
	fixed, directions := e.Fixed(), mat.NewDense(information.SymmetricDim(), 2*e.Fixed()+1, nil)
	with := copyOf(information)
	with.AddSym(with, e.penalty(e.start()).Precision)
	covariance := newton.Inverse(with, nil)
	for k := range fixed {
		directions.Set(k, k, 1)
		directions.SetCol(fixed+k, mat.Col(nil, k, covariance))
	}
	for node := range e.Model.N {
		directions.Set(fixed+node, 2*fixed, 1)
	}
	return directions
}

func (e *engine) traceOfEffects(a *mat.SymDense) float64 {
	return mat.Trace(a.SliceSym(e.Fixed(), a.SymmetricDim()))
}

// sandwich returns a b aᵀ.
func sandwich(a mat.Matrix, b *mat.SymDense) *mat.SymDense {
	var product mat.Dense
	product.Product(a, b, a.T())
	rows, _ := a.Dims()
	return mat.NewSymDense(rows, product.RawMatrix().Data)
}
