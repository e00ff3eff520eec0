package model

import (
	"math"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/rng"
)

// Proposal draws dyads about in proportion to their probability under the dyadic statistics
// alone, so that few draws are wasted on ties that the covariates rule out. Chains share it.
type Proposal struct {
	model *Model
	// tails draws a class, and heads one for each class of tail.
	tails rng.Alias
	heads []rng.Alias
	// weight is by dyad type, rowTotal that of the dyads from a node by its class, and total that of all.
	weight, logWeight     []float64
	rowTotal, logRowTotal []float64
	total                 float64

	// appeal, if set, is a factor for each node as a head, and members draws by it within each class.
	appeal  []float64
	members []rng.Alias
	// mixture is nil if the classes tell all.
	mixture *mixture
}

const (
	// floorShare of the mean probability is added to each dyad's, which keeps it within reach at a θ far from the one given.
	floorShare = 0.02
	// barredWeight scales the weight of dyads that can have no tie in either direction.
	barredWeight = 1e-9
	// mostAppeal bounds the log of a node's appeal.
	mostAppeal = 6
)

// NewProposal returns the proposal for graphs near θ with about so many ties.
func (m *Model) NewProposal(theta []float64, tieCount int) *Proposal {
	t := m.NewTables(theta)
	p := &Proposal{model: m}
	target := min(max(float64(tieCount), 0.5), max(m.Varying()-0.5, 0.5))
	shift := t.intercept(target)
	p.weighTypes(t, shift, target*floorShare/max(m.Varying(), 1))
	p.weighNodes(t)
	p.weighClasses()
	if m.fine {
		p.mixture = newMixture(p, t, shift, tieCount)
	}
	return p
}

// Logistic turns log-odds into a probability.
func Logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// intercept returns what must be added to the log-odds of independent free dyads for them to have a mean number of ties.
func (t *Tables) intercept(target float64) float64 {
	const closeEnough = 0.01
	var counts, logOdds []float64
	t.EachOwn(func(count, own, _ float64) bool {
		counts, logOdds = append(counts, count), append(logOdds, own)
		return true
	})
	expected := func(shift float64) (sum float64) {
		for at, x := range logOdds {
			sum += counts[at] * Logistic(x+shift)
		}
		return sum
	}
	low, high := -1.0, 1.0
	for low > -Certain/4 && expected(low) > target {
		low, high = 2*low, low
	}
	for high < Certain/4 && expected(high) < target {
		low, high = high, 2*high
	}
	for high-low > closeEnough {
		if middle := (low + high) / 2; expected(middle) < target {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

func (p *Proposal) weighTypes(t *Tables, shift, floor float64) {
	m := p.model
	if m.loose != nil { // the loose statistics take their own part of the intercept, which the table must not
		tabulated := &Tables{model: &Model{Types: m.Types}, Dyad: t.Dyad}
		shift = tabulated.intercept(floor / floorShare * m.Varying())
	}
	for kind, x := range t.Dyad {
		weight := Logistic(x+shift) + floor
		if m.Types[kind].Pin > 0 {
			weight = floor
		} else if m.Types[kind].Pin < 0 && (!m.Directed || m.barsBothWays()) {
			weight *= barredWeight
		}
		p.weight, p.logWeight = append(p.weight, weight), append(p.logWeight, math.Log(weight))
	}
}

// barsBothWays reports whether the table bars a dyad only if it bars the reverse one.
// A draw of heads for a node can then stand in for one of tails.
func (m *Model) barsBothWays() bool { return len(m.holders) == 0 }

// weighNodes gives each node the appeal that the loose statistics give it as a head.
func (p *Proposal) weighNodes(t *Tables) {
	asHeads := t.loose.ends[asHead]
	if len(asHeads) == 0 {
		return
	}
	typical := slices.Sorted(slices.Values(asHeads))[len(asHeads)/2]
	for _, x := range asHeads {
		p.appeal = append(p.appeal, math.Exp(min(x-typical, mostAppeal))+floorShare)
	}
	for _, members := range p.model.classes.members {
		weights := make([]float64, len(members))
		for at, i := range members {
			weights[at] = p.appeal[i]
		}
		p.members = append(p.members, rng.NewAlias(weights))
	}
}

func (p *Proposal) weighClasses() {
	m, members := p.model, p.model.classes.members
	sizes := make([]float64, len(members))
	for i, class := range m.classes.of {
		sizes[class] += p.appealOf(i)
	}
	tails, heads := make([]float64, len(members)), make([]float64, len(members))
	for a := range members {
		sum := 0.0
		for b := range members {
			heads[b] = p.weight[m.TypeOf[a*len(members)+b]] * sizes[b]
			sum += heads[b]
		}
		p.heads = append(p.heads, rng.NewAlias(heads))
		p.rowTotal, p.logRowTotal = append(p.rowTotal, sum), append(p.logRowTotal, math.Log(sum))
		tails[a] = sum * float64(len(members[a]))
		p.total += tails[a]
	}
	p.tails = rng.NewAlias(tails)
}

func (p *Proposal) appealOf(head int) float64 {
	if p.appeal == nil {
		return 1
	}
	return p.appeal[head]
}

// Head draws a head for a tail. It may draw the tail itself.
func (p *Proposal) Head(tail int, r *rng.Stream) int {
	if p.mixture != nil {
		return p.mixture.head(tail, r)
	}
	members := p.model.classes.members[p.heads[p.model.classes.of[tail]].Draw(r)]
	return int(members[r.IntN(len(members))])
}

// LogHead returns the log of the chance that [Proposal.Head] draws a head.
func (p *Proposal) LogHead(tail, head int) float64 {
	if p.mixture != nil {
		return math.Log(p.mixture.chance(tail, head))
	}
	return p.logWeight[p.model.ClassType(tail, head)] - p.logRowTotal[p.model.classes.of[tail]]
}

// HeadChance returns the chance itself.
func (p *Proposal) HeadChance(tail, head int) float64 {
	if p.mixture != nil {
		return p.mixture.chance(tail, head)
	}
	return p.weight[p.model.ClassType(tail, head)] / p.rowTotal[p.model.classes.of[tail]]
}

// Dyad draws a tail and a head, which may be the same.
func (p *Proposal) Dyad(r *rng.Stream) (tail, head int) {
	if p.mixture != nil {
		tail = r.IntN(p.model.N)
	} else {
		members := p.model.classes.members[p.tails.Draw(r)]
		tail = int(members[r.IntN(len(members))])
	}
	return tail, p.Head(tail, r)
}

// DyadChance returns the chance that [Proposal.Dyad] draws a dyad. In an undirected graph it is the mean for its two orders.
func (p *Proposal) DyadChance(tail, head int) float64 {
	if p.mixture == nil {
		return p.weight[p.model.ClassType(tail, head)] / p.total
	}
	chance := p.mixture.chance(tail, head)
	if !p.model.Directed {
		chance = (chance + p.mixture.chance(head, tail)) / 2
	}
	return chance / float64(p.model.N)
}

// LogDyad returns the log of that chance, plus a constant.
func (p *Proposal) LogDyad(tail, head int) float64 {
	if p.mixture == nil {
		return p.logWeight[p.model.ClassType(tail, head)]
	}
	return math.Log(p.DyadChance(tail, head))
}
