package predict

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/closed"
	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
)

// Inflation returns the variance inflation factors of some estimates, from their covariance: each one's variance, over what it would be
// if the others were known. With the intercept left out of the covariance, that is the 1 / (1 − R²) of a regression.
func Inflation(covariance *mat.SymDense) (factors []float64) {
	information := newton.Inverse(covariance, make([]bool, covariance.SymmetricDim()))
	for k := range covariance.SymmetricDim() {
		factors = append(factors, covariance.At(k, k)*information.At(k, k))
	}
	return factors
}

// Interaction is three parameters of a model with no curved term, of which Product's
// change statistic is that of Term times that of Moderator.
type Interaction struct {
	Term, Moderator, Product int
	designs                  []closed.Design
	centre                   []float64
	dyads                    float64
}

func changeOf(d closed.Design, k int) float64 {
	for _, e := range d.Change {
		if e.Param == k {
			return e.Value
		}
	}
	return 0
}

// FindInteraction reports whether the model has the product of two statistics. It reads the observed dyads, or a sample of them, near a θ.
func FindInteraction(m *model.Model, centre []float64, term, moderator int) (in Interaction, found bool) {
	in = Interaction{Term: term, Moderator: moderator, centre: centre}
	in.designs = closed.Designs(m.ObservedGraph(), centre, m.NewSampling(centre, m.RoughDraws()))
	in.dyads, _ = m.Free()
	for in.Product = range m.Params {
		differs := func(d closed.Design) bool {
			const rounding = 1e-9
			product := changeOf(d, term) * changeOf(d, moderator)
			return math.Abs(changeOf(d, in.Product)-product) > rounding*(1+math.Abs(product))
		}
		if in.Product != term && in.Product != moderator && !slices.ContainsFunc(in.designs, differs) {
			return in, true
		}
	}
	return in, false
}

// UsualValues returns the values that the moderator takes, if they are few, and else its mean and a standard deviation to each side.
func (in Interaction) UsualValues() []float64 {
	const few = 5
	var values, counts []float64
	for _, d := range in.designs {
		values, counts = append(values, changeOf(d, in.Moderator)), append(counts, d.Count)
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(values))); len(distinct) <= few {
		return distinct
	}
	mean, sd := stat.PopMeanStdDev(values, counts)
	return []float64{mean - sd, mean, mean + sd}
}

// Effect returns the mean slope of a tie's probability in the term's change statistic, if every dyad had one value of the moderator.
func (in Interaction) Effect(theta []float64, value float64) (mean float64) {
	for _, d := range in.designs {
		slope := theta[in.Moderator] + theta[in.Product]*changeOf(d, in.Term)
		logOdds := d.LogOdds + model.Dot(d.Change, theta) - model.Dot(d.Change, in.centre) + slope*(value-changeOf(d, in.Moderator))
		p := model.Logistic(logOdds)
		mean += d.Count * p * (1 - p) / in.dyads
	}
	return mean * (theta[in.Term] + theta[in.Product]*value)
}

// JointCovariance returns the covariance of the estimates of a smaller model, followed by those of a larger one that is taken to be true.
// Places has the position in the larger of each parameter of the smaller.
//
// Each estimate moves by its own covariance V times the move in its statistics. Those of the larger model have the
// covariance V₂⁻¹, and those of the smaller are among them. So the smaller's estimate moves by V₁ (V₂⁻¹)[places, ·] times
// the move in the larger's.
func JointCovariance(smaller, larger *mat.SymDense, places []int) *mat.SymDense {
	p, q := smaller.SymmetricDim(), larger.SymmetricDim()
	information, shared := newton.Inverse(larger, make([]bool, q)), mat.NewDense(p, q, nil)
	for k, place := range places {
		shared.SetRow(k, mat.Row(nil, place, information))
	}
	moves := mat.NewDense(p+q, q, nil)
	moves.Slice(0, p, 0, q).(*mat.Dense).Mul(smaller, shared)
	for k := range q {
		moves.Set(p+k, k, 1)
	}
	var joint mat.Dense
	joint.Product(moves, larger, moves.T())
	return mat.NewSymDense(p+q, joint.RawMatrix().Data)
}
