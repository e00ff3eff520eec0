package chain

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// product is the kernel of a pool. Each network has a kernel of its own, on the layout that suits it, and a sweep takes them in turn.
type product struct {
	model    *model.Model
	division *model.Division
	kernels  []*Kernel
	imputing bool
}

// newProduct is [Tune] for a model with a division.
func newProduct(m *model.Model, d *model.Division, theta []float64, tieCount int, typical [][]ties.Pair) *product {
	byPart := make([][][]ties.Pair, len(d.Parts))
	for _, graph := range typical {
		for at, own := range d.Split(graph) {
			byPart[at] = append(byPart[at], own)
		}
	}
	p := &product{model: m, division: d}
	for at, part := range d.Parts {
		count := len(part.Own.Observed)
		for _, own := range byPart[at] {
			if tieCount != len(m.Observed) { // the chains have another density than the data
				count = max(count, len(own))
			}
		}
		p.kernels = append(p.kernels, NewKernel(part.Shared(), theta, count).follow(byPart[at]))
	}
	return p
}

func (p *product) Start(theta []float64, r *rng.Stream) sampler.Chain {
	c := &productChain{product: p, rand: *r}
	for _, k := range p.kernels {
		c.chains = append(c.chains, k.NewChain(k.Model.NewTables(theta), r))
	}
	if !p.imputing {
		c.Restrain(p.model.Taper)
	}
	return c
}

func (p *product) Given() sampler.Kernel {
	given := &product{model: p.model, division: p.division, imputing: true}
	for _, k := range p.kernels {
		given.kernels = append(given.kernels, k.Imputing())
	}
	return given
}

func (p *product) Steps() (steps int) {
	for _, k := range p.kernels {
		steps += k.Steps()
	}
	return max(steps, 1)
}

func (p *product) Afford(work float64) int {
	cost := 0.0
	for _, k := range p.kernels {
		cost += k.cost()
	}
	return sampler.Afford(p.model, work, cost)
}

func (p *product) Slow() bool { return slices.ContainsFunc(p.kernels, (*Kernel).Slow) }

// productScorer adds up the scores of those networks that have one. The sum has a mean of zero too.
type productScorer struct {
	model   *model.Model
	scorers []*model.Scorer
	worth   float64
}

func (s *productScorer) Controls(score []float64) []float64 { return s.model.Controls(score) }
func (s *productScorer) Worth() float64                     { return s.worth }
func (s *productScorer) HoldsDecays() bool                  { return s.model.Curved() }

func (p *product) Scorer(theta []float64, typical []ties.Pair, wall *sampler.Wall) sampler.Scorer {
	if p.model.Taper != nil || wall != nil {
		return nil
	}
	s, plain, scored := &productScorer{model: p.model}, 0.0, 0.0
	for at, graph := range p.division.Split(typical) {
		k := p.kernels[at]
		own := k.scorer(theta, graph)
		s.scorers, plain = append(s.scorers, own), plain+k.cost()
		if own != nil {
			scored += k.cost() * (own.Worth() - 1)
		}
	}
	if scored == 0 {
		return nil
	}
	s.worth = 1 + scored/plain
	return s
}

// productChain is a chain on each network of a pool. A restraint or a wall is on their sums, and each network meets it given the others.
type productChain struct {
	*product
	chains []*Chain
	// rand is lent to each chain in turn.
	rand rng.Stream

	// restraint and wall may be nil. The chains point to ownRestraint and ownWall, which are set before each one's turn.
	restraint    *model.Restraint
	wall         *sampler.Wall
	ownRestraint model.Restraint
	ownWall      sampler.Wall
	row          []float64
}

func (c *productChain) Aim(theta []float64) {
	for _, own := range c.chains {
		own.Aim(theta)
	}
}

func (c *productChain) AimBetween(from, to *model.Tables, u float64) {
	for _, own := range c.chains {
		own.AimBetween(from.In(own.Model), to.In(own.Model), u)
	}
}

func (c *productChain) Restrain(r *model.Restraint) {
	c.restraint = r
	var lent *model.Restraint
	if r != nil {
		c.ownRestraint, lent = model.Restraint{Centre: slices.Clone(r.Centre), Strength: r.Strength}, &c.ownRestraint
	}
	for _, own := range c.chains {
		own.Restrain(lent)
	}
}

func (c *productChain) Confine(wall *sampler.Wall) {
	c.wall = wall
	outside := !wall.Holds(c.Count())
	for _, own := range c.chains {
		own.Wall = nil
		if wall != nil {
			own.Wall = &c.ownWall
		}
		if outside {
			own.Reset()
		}
	}
}

func (c *productChain) Sweep() { c.inTurn((*Chain).Sweep) }

// inTurn moves each network, given the statistics and the ties of the others.
func (c *productChain) inTurn(move func(*Chain)) {
	var stats []float64
	if c.restraint != nil {
		stats = c.Restrained()
	}
	count := 0
	if c.wall != nil {
		count = c.Count()
	}
	for _, own := range c.chains {
		if c.restraint != nil {
			floats.Sub(stats, own.Restrained())
			floats.SubTo(c.ownRestraint.Centre, c.restraint.Centre, stats)
		}
		if c.wall != nil {
			count -= own.Count()
			c.ownWall = sampler.Wall{Least: c.wall.Least - count, Most: c.wall.Most - count}
		}
		own.Rand = c.rand
		move(own)
		c.rand, count = own.Rand, count+own.Count()
		if c.restraint != nil {
			floats.Add(stats, own.Restrained())
		}
	}
}

func (c *productChain) Activity() (activity *mat.SymDense, moves int) {
	activity = mat.NewSymDense(len(c.model.Params), nil)
	c.inTurn(func(own *Chain) {
		more, count := own.Activity()
		activity.AddSym(activity, more)
		moves += count
	})
	return activity, moves
}

func (c *productChain) Use(other sampler.Kernel) {
	c.product = other.(*product)
	for at, own := range c.chains {
		own.Use(c.kernels[at])
	}
}

func (c *productChain) Row(storage []float64) []float64 {
	return c.model.Sum(storage, c.division, func(part int) []float64 {
		c.row = c.chains[part].Row(c.row)
		return c.row
	})
}

func (c *productChain) Restrained() []float64 {
	stats := c.division.Restrained()
	for _, own := range c.chains {
		floats.Add(stats, own.Restrained())
	}
	return stats
}

func (c *productChain) Score(scorer sampler.Scorer, theta []float64) []float64 {
	score := make([]float64, 1+len(theta))
	for at, own := range scorer.(*productScorer).scorers {
		if own != nil {
			floats.Add(score, own.Score(c.chains[at].Graph, theta, &c.rand)[:len(score)])
		}
	}
	return score
}

func (c *productChain) Count() int {
	count := len(c.division.Held)
	for at, own := range c.chains {
		count += own.Count() - len(c.division.Parts[at].Borrowed())
	}
	return count
}

func (c *productChain) List() ties.List {
	graphs := make([][]ties.Pair, len(c.chains))
	for at, own := range c.chains {
		graphs[at] = own.Pairs()
	}
	return ties.List{Pairs: c.division.Join(graphs)}
}

func (c *productChain) Load(graph ties.List) {
	for at, own := range c.division.Split(graph.Pairs) {
		c.chains[at].Load(ties.List{Pairs: own})
	}
}

func (c *productChain) State() sampler.State { return sampler.State{List: c.List(), Rand: c.rand} }

func (c *productChain) Restore(s sampler.State) {
	c.Load(s.List)
	c.rand = s.Rand
}
