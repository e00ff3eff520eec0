package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/path"
	"github.com/ergmnb/lab/ergmnb/internal/sample"
)

// Laplace computes the evidence as section 3 of Thiemichen et al. (2016) does.
// At the posterior mean it integrates the effects out by Laplace's method, takes
// the normalising constant from path sampling, and divides by a normal fit to
// the posterior of the other parameters. The errors leave out those of the two approximations.
func (w *Weigher) Laplace() (Evidence, error) {
	likelihood, err := w.logLik()
	if err != nil {
		return Evidence{}, err
	}
	e := Evidence{Parts: []Part{likelihood}}
	if w.Model.MayDiverge() {
		e.Notes = w.approximations()
	}
	if w.Sides > 0 {
		volume, err := w.effectsVolume()
		if err != nil {
			return Evidence{}, err
		}
		e.Parts = append(e.Parts, Part{"log density of the effects there", path.Value{Value: w.logEffects(w.at)}},
			Part{"log volume of the effects, by Laplace", volume})
	}
	e.Parts = append(e.Parts, Part{"log prior density there", path.Value{Value: w.logMainPrior(w.at)}},
		Part{"less the log posterior density there, as if normal", jackknife(w.points, w.job.Chains(), func(points [][]float64) float64 {
			mean, covariance := moments(points, w.Main())
			at, fit := make([]float64, len(mean)), newStudent(mean, newton.Inverse(covariance, nil), 1e7)
			for i, k := range w.Main() {
				at[i] = w.at[k]
			}
			return -fit.logDensity(fit.whiten(at))
		})})
	return e, nil
}

// effectsVolume returns log √|2πΣ|, where Σ⁻¹ is the covariance of the degrees plus the effects' prior precision.
func (w *Weigher) effectsVolume() (path.Value, error) {
	theta, effects := w.theta(w.at), slices.Clone(w.Main()[:0])
	for k := w.Fixed(); k < len(theta); k++ {
		effects = append(effects, k)
	}
	var prior mat.SymDense
	prior.SubsetSym(w.normalPrior(w.at).Precision, effects)
	volume := func(information *mat.SymDense) float64 {
		information.AddSym(information, &prior)
		return float64(len(effects))/2*math.Log(2*math.Pi) - newStudent(make([]float64, len(effects)), information, 1).logDet
	}
	if w.exact != nil {
		var information mat.SymDense
		information.SubsetSym(w.exact.Eval(theta, true).Information, effects)
		return path.Value{Value: volume(&information)}, nil
	}
	chains := sample.NewEnsemble(w.job, w.Model, theta).Guard()
	chains.Move(theta, w.far.Near())
	chains.Stage = "evidence: the covariance of the degrees"
	drawn, err := chains.Draw(max(10_000, 30*float64(len(effects))))
	if err != nil {
		return path.Value{}, err
	}
	return jackknife(drawn.Rows, drawn.Chains, func(rows [][]float64) float64 {
		_, information := moments(rows, effects)
		return volume(information)
	}), nil
}

// jackknife returns a function of all chains' rows, with its error from leaving out one chain at a time.
func jackknife(rows [][]float64, chains int, f func([][]float64) float64) path.Value {
	length, values := len(rows)/chains, make([]float64, chains)
	for c := range values {
		values[c] = f(slices.Concat(rows[:c*length], rows[(c+1)*length:]))
	}
	floats.AddConst(-stat.Mean(values, nil), values)
	return path.Value{Value: f(rows), Error: math.Sqrt(floats.Dot(values, values) * float64(chains-1) / float64(chains))}
}
