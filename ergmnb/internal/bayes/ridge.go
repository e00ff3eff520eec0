package bayes

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// ridge straightens the posterior of a curved model. That is a thin, bent ridge, along which the coefficients make up for the decays.
//
// In the natural parameters the log-likelihood is near a quadratic, and given the decays those are linear in the coefficients. So given
// the decays the coefficients are near normal. A straight point has the decays, and the standard coordinates of that normal.
// A proposal thus picks the decays first, and then coefficients that suit them.
type ridge struct {
	target *Target
	// decays and coefs are the places of each in θ.
	decays, coefs []int
	// The log-likelihood is taken as linear·η − ½ ηᵀ information η.
	linear      []float64
	information *mat.SymDense
	prior       *newton.Quadratic
}

// newRidge returns the ridge near the θ of a sample.
func newRidge(t *Target, pilot *sample.Sample) *ridge {
	r := &ridge{target: t, information: &mat.SymDense{}, prior: t.penalty(pilot.Theta)}
	for k, p := range t.Model.Params {
		if p.Decay {
			r.decays = append(r.decays, k)
		} else {
			r.coefs = append(r.coefs, k)
		}
	}
	width := max(sample.Width(pilot.Rows), sample.Width(pilot.Given))
	table := mat.NewDense(len(pilot.Rows), width, nil)
	for i, row := range pilot.Rows {
		copy(table.RawRowView(i), row)
	}
	stat.CovarianceMatrix(r.information, table, nil)
	r.linear = newton.Times(r.information, t.Model.Eta(nil, pilot.Theta, width)[:width])
	r.addMean(pilot.Given, +1)
	r.addMean(pilot.Rows, -1)
	return r
}

func (r *ridge) addMean(rows [][]float64, sign float64) {
	for _, row := range rows {
		floats.AddScaled(r.linear[:len(row)], sign/float64(len(rows)), row)
	}
}

// given returns the normal distribution of the coefficients at the decays of a point.
func (r *ridge) given(x []float64) *student {
	m, width := r.target.Model, len(r.linear)
	theta := make([]float64, len(m.Params))
	for _, k := range r.decays {
		theta[k] = min(max(x[k], m.Params[k].Lower), m.Params[k].Upper)
	}
	// η is its value at coefficients of zero, plus a slope times each coefficient.
	atZero, slopes := m.Eta(nil, theta, width)[:width], make([][]float64, len(r.coefs))
	for a, k := range r.coefs {
		theta[k] = 1
		slopes[a] = m.Eta(nil, theta, width)[:width]
		floats.Sub(slopes[a], atZero)
		theta[k] = 0
	}
	mean, precision := make([]float64, len(r.coefs)), mat.NewSymDense(len(r.coefs), nil)
	pull := newton.Times(r.prior.Precision, r.prior.Centre)
	for a, k := range r.coefs {
		response := newton.Times(r.information, slopes[a])
		mean[a] = floats.Dot(slopes[a], r.linear) - floats.Dot(response, atZero) + pull[k]
		for b, l := range r.coefs[:a+1] {
			precision.SetSym(a, b, floats.Dot(response, slopes[b])+r.prior.Precision.At(k, l))
		}
	}
	return withNaturalMean(mean, precision, 1)
}

// withNaturalMean returns the distribution whose mean, times its precision, is given.
func withNaturalMean(natural []float64, precision *mat.SymDense, freedom float64) *student {
	s := newStudent(natural, precision, freedom)
	blas64.Trsv(blas.NoTrans, s.root, vector(natural))
	blas64.Trsv(blas.Trans, s.root, vector(natural))
	return s
}

// straighten returns the straight form of a point, and the log of the factor by which that stretches volumes.
func (r *ridge) straighten(x []float64) (straight []float64, logStretch float64) {
	normal := r.given(x)
	return r.withCoefs(x, normal.whiten(r.coefsOf(x))), normal.logDet
}

// bend undoes straighten.
func (r *ridge) bend(straight []float64) (x []float64, logStretch float64) {
	normal, coefs := r.given(straight), r.coefsOf(straight)
	normal.place(coefs, coefs)
	return r.withCoefs(straight, coefs), normal.logDet
}

func (r *ridge) coefsOf(x []float64) (coefs []float64) {
	for _, k := range r.coefs {
		coefs = append(coefs, x[k])
	}
	return coefs
}

func (r *ridge) withCoefs(x, coefs []float64) []float64 {
	x = slices.Clone(x)
	for a, k := range r.coefs {
		x[k] = coefs[a]
	}
	return x
}

// firstGuess returns a distribution of straight points, with the decays as another distribution has them.
func (r *ridge) firstGuess(bent *student) *student {
	mean, variances := r.withCoefs(bent.mean, make([]float64, len(r.coefs))), bent.covariance()
	precision := mat.NewSymDense(len(mean), nil)
	for k := range mean {
		precision.SetSym(k, k, 1)
	}
	for _, k := range r.decays {
		precision.SetSym(k, k, 1/variances.At(k, k))
	}
	return newStudent(mean, precision, bent.freedom)
}
