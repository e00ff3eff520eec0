package newton

import (
	"math"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Inverse inverts an information matrix in the coordinates that are not held,
// and leaves zeros in the others. A direction with no information gets a huge
// variance and not an error. Held may be nil.
func Inverse(information *mat.SymDense, held []bool) *mat.SymDense {
	p := information.SymmetricDim()
	scale := make([]float64, p)
	for k := range scale {
		if held == nil || !held[k] {
			scale[k] = 1e6
			if d := information.At(k, k); d > 0 {
				scale[k] = 1 / math.Sqrt(d)
			}
		}
	}
	inverse := rescaled(information, scale)
	var factor mat.Cholesky
	for ridge := 1e-13; ridge < 1e6; ridge *= 100 {
		for k := range p {
			inverse.SetSym(k, k, 1+ridge)
		}
		if factor.Factorize(inverse) {
			_ = factor.InverseTo(inverse) // only a poor condition is reported, and the variances show that
			break
		}
	}
	return rescaled(inverse, scale)
}

func rescaled(a *mat.SymDense, scale []float64) *mat.SymDense {
	b := mat.NewSymDense(len(scale), nil)
	for i := range scale {
		for j := i; j < len(scale); j++ {
			b.SetSym(i, j, a.At(i, j)*scale[i]*scale[j])
		}
	}
	return b
}

// Times returns the product of a matrix and a vector.
func Times(a mat.Matrix, x []float64) []float64 {
	var product mat.VecDense
	product.MulVec(a, mat.NewVecDense(len(x), x))
	return product.RawVector().Data
}

// Deviations returns the square roots of the diagonal.
func Deviations(covariance *mat.SymDense) []float64 {
	sd := make([]float64, covariance.SymmetricDim())
	for k := range sd {
		sd[k] = math.Sqrt(max(covariance.At(k, k), 0))
	}
	return sd
}

// Root returns a lower triangular L with L Lᵀ equal to a covariance matrix,
// whose diagonal it raises a little if it must.
func Root(covariance *mat.SymDense) *mat.TriDense {
	p := covariance.SymmetricDim()
	raised, root := mat.NewSymDense(p, nil), mat.NewTriDense(p, mat.Lower, nil)
	for ridge := 1e-14; ridge < 1e6; ridge *= 100 {
		raised.CopySym(covariance)
		for k := 0; k < p && ridge > 1e-14; k++ {
			raised.SetSym(k, k, max(covariance.At(k, k), 1e-300)*(1+ridge))
		}
		// mat.Cholesky would also estimate the condition number, which takes as long again.
		if upper, definite := lapack64.Potrf(raised.RawSymmetric()); definite {
			var factor mat.TriDense
			factor.SetRawTriangular(upper)
			root.Copy(factor.T())
			break
		}
	}
	return root
}

// Blend returns (1 − share) a + share b.
func Blend(a, b *mat.SymDense, share float64) *mat.SymDense {
	var first, second mat.SymDense
	first.ScaleSym(1-share, a)
	second.ScaleSym(share, b)
	first.AddSym(&first, &second)
	return &first
}
