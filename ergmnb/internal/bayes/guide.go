package bayes

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/newton"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// student is a multivariate t distribution, with the root L of its precision L Lᵀ.
type student struct {
	mean    []float64
	root    blas64.Triangular
	logDet  float64 // of the root
	freedom float64
}

func newStudent(mean []float64, precision *mat.SymDense, freedom float64) *student {
	s := &student{mean: mean, root: newton.Root(precision).RawTriangular(), freedom: freedom}
	for k := range mean {
		s.logDet += math.Log(s.root.Data[k*s.root.Stride+k])
	}
	return s
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

// whiten returns the standard coordinates of the first elements of x.
func (s *student) whiten(x []float64) []float64 {
	z := floats.SubTo(make([]float64, len(s.mean)), x[:len(s.mean)], s.mean)
	blas64.Trmv(blas.Trans, s.root, vector(z))
	return z
}

// place undoes whiten, into the first elements of x.
func (s *student) place(x, z []float64) {
	x = x[:copy(x, z)]
	blas64.Trsv(blas.Trans, s.root, vector(x))
	floats.Add(x, s.mean)
}

// logDensity returns the log-density at the point with the standard coordinates z.
func (s *student) logDensity(z []float64) float64 {
	p := float64(len(z))
	above, _ := math.Lgamma((s.freedom + p) / 2)
	below, _ := math.Lgamma(s.freedom / 2)
	return above - below - p/2*math.Log(s.freedom*math.Pi) + s.logDet - (s.freedom+p)/2*math.Log1p(floats.Dot(z, z)/s.freedom)
}

// draw returns fresh standard coordinates.
func (s *student) draw(r *rng.Stream) []float64 {
	return s.mix(make([]float64, len(s.mean)), 1, s.freedom, s.freedom, r)
}

// refresh returns standard coordinates with the correlation 1 − ε to z. The move
// is reversible for the distribution, and at ε = 1 it is an independent draw.
func (s *student) refresh(z []float64, epsilon float64, r *rng.Stream) []float64 {
	if epsilon >= 1 {
		return s.draw(r)
	}
	return s.mix(z, epsilon, s.freedom+float64(len(z)), s.freedom+floats.Dot(z, z), r)
}

func (s *student) mix(z []float64, epsilon, freedom, squares float64, r *rng.Stream) []float64 {
	scale := math.Sqrt(epsilon * (2 - epsilon) * squares / distuv.ChiSquared{K: freedom, Src: r}.Rand())
	fresh := make([]float64, len(z))
	for k := range z {
		fresh[k] = (1-epsilon)*z[k] + scale*r.Normal()
	}
	return fresh
}

// guide is an approximation of the posterior, from which proposals are drawn.
type guide struct {
	target *Target
	// fixed serves a model with no random effects. If that has a ridge, straight serves its straight points.
	fixed, straight *student
	ridge           *ridge
	// With effects, the log-likelihood is taken as linear·θ − ½ θᵀ information θ.
	linear      []float64
	information *mat.SymDense
	// known keeps what [guide.given] has returned, by the rounded h. Each is a matrix to factor, of the order of the nodes.
	known map[float64]*student
	lock  sync.Mutex
}

// refitted returns the guide of a model with no random effects, moved towards draws that are worth so many independent ones.
// The old guide may be nil.
func (g *guide) refitted(t *Target, points [][]float64, worth float64) *guide {
	if g == nil {
		g = &guide{}
	}
	fresh := &guide{target: t, fixed: refit(g.fixed, points, worth), ridge: g.ridge}
	if g.ridge != nil {
		straight := make([][]float64, len(points))
		for i, x := range points {
			straight[i], _ = g.ridge.straighten(x)
		}
		fresh.straight = refit(g.straight, straight, worth)
	}
	return fresh
}

// refit is [guide.refitted] for one distribution, which may be nil.
func refit(old *student, points [][]float64, worth float64) *student {
	const oldWorth = 3 // for each coordinate
	mean, covariance := moments(points, model.EachNode(len(points[0])))
	if old != nil {
		share := worth / (worth + oldWorth*float64(len(mean)))
		covariance = newton.Blend(old.covariance(), covariance, share)
		floats.Scale(share, mean)
		floats.AddScaled(mean, 1-share, old.mean)
	}
	return newStudent(mean, newton.Inverse(covariance, nil), fixedFreedom)
}

// given returns the approximation for the coordinates before h, at about the h of x.
func (g *guide) given(x []float64) *student {
	// A grid of gridStep over the root of the nodes is finer than the effects can tell. At most mostKept numbers are kept.
	const gridStep, mostKept = 0.5, 1 << 26
	if g.fixed != nil {
		return g.fixed
	}
	if g.target.Sides > 1 { // h has three coordinates, so a chain seldom returns to one
		return g.solve(x)
	}
	x, step := slices.Clone(x), gridStep/math.Sqrt(float64(g.target.Model.N))
	h := step * math.Round(x[len(x)-1]/step)
	g.lock.Lock()
	defer g.lock.Unlock()
	if g.known == nil || len(g.known)*len(x)*len(x) > mostKept {
		g.known = map[float64]*student{}
	}
	if x[len(x)-1] = h; g.known[h] == nil {
		g.known[h] = g.solve(x)
	}
	return g.known[h]
}

// solve is given, at the very h of x.
func (g *guide) solve(x []float64) *student {
	prior := g.target.normalPrior(x)
	mean, precision := newton.Times(prior.Precision, prior.Centre), prior.Precision
	whole, part := precision.RawSymmetric(), g.information.RawSymmetric()
	for k, b := range g.linear {
		mean[k] += b
		floats.Add(whole.Data[k*whole.Stride:][k:part.N], part.Data[k*part.Stride:][k:part.N])
	}
	return withNaturalMean(mean, precision, 20+2*float64(len(mean)))
}

// propose returns a point with the correlation 1 − ε to x in the standard coordinates, and the log-ratio of the proposal's densities.
func (g *guide) propose(x []float64, epsilon float64, r *rng.Stream) (y []float64, correction float64) {
	if g.ridge == nil {
		return g.given(x).propose(x, epsilon, r)
	}
	straight, here := g.ridge.straighten(x)
	straight, correction = g.straight.propose(straight, epsilon, r)
	y, there := g.ridge.bend(straight)
	return y, correction + here - there
}

// propose is [guide.propose] for the first coordinates of x.
func (s *student) propose(x []float64, epsilon float64, r *rng.Stream) (y []float64, correction float64) {
	z, y := s.whiten(x), slices.Clone(x)
	fresh := s.refresh(z, epsilon, r)
	s.place(y, fresh)
	return y, s.logDensity(z) - s.logDensity(fresh)
}

// moments returns the mean and the covariance of some coordinates of points.
func moments(points [][]float64, coordinates []int) (mean []float64, covariance *mat.SymDense) {
	table := mat.NewDense(len(points), len(coordinates), nil)
	for c, k := range coordinates {
		column := Column(points, k)
		table.SetCol(c, column)
		mean = append(mean, stat.Mean(column, nil))
	}
	covariance = &mat.SymDense{}
	stat.CovarianceMatrix(covariance, table, nil)
	return mean, covariance
}

// Column returns one coordinate of points.
func Column(points [][]float64, k int) []float64 {
	column := make([]float64, len(points))
	for i, x := range points {
		column[i] = x[k]
	}
	return column
}

func centre(points [][]float64) []float64 {
	mean := slices.Clone(points[0])
	for _, x := range points[1:] {
		floats.Add(mean, x)
	}
	floats.Scale(1/float64(len(points)), mean)
	return mean
}
