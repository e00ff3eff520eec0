package wedge

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
)

// The sums of residuals, each times what its name says. They are in the order of their likely use.
const (
	// What partners and triads add to the log-odds, what degrees do, and the degrees of the dyad's ends.
	byPartnersOdds = iota
	byDegreesOdds
	byDegrees
	// Whether the dyad has a two-path, and how many. Their value is what they add to the log-odds, apart from its legs.
	// The dyad's odds are the dyadic part of its log-odds.
	byNearness
	byValueAndDegrees
	byValueAndDyadOdds
	byValue
	byPaths
	byPartnersOddsAndDegrees
	byDegreesOddsAndDegrees
	sumCount
)

// typeSums are the sums of the residuals of one type of dyad: plain, and times the value of their two-paths.
type typeSums struct{ plain, byValue float64 }

// chance returns the probability that goes with some odds, which may be infinite.
func chance(odds float64) float64 { return 1 - 1/(1+odds) }

// group is nodes whose far dyads have the same odds.
type group struct {
	class, degree int
	// size counts them, and degrees is the sum of theirs.
	size, degrees float64
}

// groups sorts the nodes by their classes, and by their degrees if the model reads those.
func (p *Pass) groups() (groups []group) {
	places := make([]int, len(p.ofDegree)) // of each degree's group in the class, plus one
	for class, members := range p.model.Classes() {
		first := len(groups)
		for _, i := range members {
			degree := p.rows.Degree(int(i))
			key := 0
			if p.model.Uses[model.OutDegree] {
				key = degree
			}
			if places[key] <= first {
				groups = append(groups, group{class: class, degree: key})
				places[key] = len(groups)
			}
			own := &groups[places[key]-1]
			own.size, own.degrees = own.size+1, own.degrees+float64(degree)
		}
	}
	return groups
}

// typesOf returns the types of the dyads from a class, by the class of their other end.
func (p *Pass) typesOf(class int) []int32 {
	classes := len(p.model.Classes())
	return p.model.TypeOf[class*classes:][:classes]
}

// addAllAsFar adds the residual that each free dyad would have if it were far.
func (p *Pass) addAllAsFar() {
	groups := p.groups()
	for at, a := range groups {
		types := p.typesOf(a.class)
		for other, b := range groups[:at+1] {
			kind, dyads := types[b.class], a.size*b.size
			if other == at {
				dyads = a.size * (a.size - 1) / 2
			}
			if dyads == 0 || p.model.Types[kind].Pin != 0 {
				continue
			}
			ends, degrees := p.ofDegree[a.degree].times(p.ofDegree[b.degree]), a.degrees/a.size+b.degrees/b.size
			residual := -dyads * chance(p.ofType[kind]*ends.odds)
			p.byType[kind].plain += residual
			p.sums[byDegreesOdds] += residual * ends.log
			p.sums[byDegrees] += residual * degrees
			p.sums[byDegreesOddsAndDegrees] += residual * ends.log * degrees
		}
	}
}

// correctNear gives each near dyad of a node its true residual, in place of the one that it would have if it were far.
func (p *Pass) correctNear(i int) {
	types, degree, sums := p.typesOf(p.model.ClassOf(i)), int32(p.rows.Degree(i)), &p.sums
	ofDegree, anyHeld := p.ofDegree, !p.model.Space.AllDyadsFree()
	for at := range p.near {
		d := &p.near[at]
		kind := types[d.end.class]
		if anyHeld && p.model.Types[kind].Pin != 0 {
			continue
		}
		farEnds, farDegrees := ofDegree[degree].times(ofDegree[d.end.degree]), float64(degree+d.end.degree)
		far := chance(p.ofType[kind] * farEnds.odds)

		ends, degrees := ofDegree[degree-d.tied].times(ofDegree[d.end.degree-d.tied]), float64(degree+d.end.degree-2*d.tied)
		value := p.ofPaths[d.paths]
		partners := value.times(d.legs)
		residual := float64(d.tied) - chance(p.ofType[kind]*ends.odds*partners.odds)

		own := &p.byType[kind]
		own.plain += residual + far
		own.byValue += residual * value.log
		sums[byPartnersOdds] += residual * partners.log
		sums[byDegreesOdds] += residual*ends.log + far*farEnds.log
		sums[byDegrees] += residual*degrees + far*farDegrees
		sums[byNearness] += residual * float64(min(d.paths, 1))
		sums[byPaths] += residual * float64(d.paths)
		sums[byValueAndDegrees] += residual * degrees * value.log
		sums[byPartnersOddsAndDegrees] += residual * degrees * partners.log
		sums[byDegreesOddsAndDegrees] += residual*degrees*ends.log + far*farDegrees*farEnds.log
	}
}

// collect returns a score from the sums, and clears them.
func (p *Pass) collect() []float64 {
	m := p.model
	score := make([]float64, 1+len(m.Params), 1+len(m.Params)+sumCount)
	for kind, own := range p.byType {
		score[0] += own.plain
		for _, e := range m.Types[kind].Tie {
			score[1+e.Param] += own.plain * e.Value
		}
		p.sums[byValue] += own.byValue
		p.sums[byValueAndDyadOdds] += own.byValue * p.tables.Dyad[kind]
	}
	score = append(score, p.sums[:]...)
	clear(p.byType)
	clear(p.sums[:])
	return score
}

// Controls orders a score by the likely use of its elements.
func Controls(score []float64) []float64 {
	sums := len(score) - sumCount
	return slices.Concat(score[:1], score[sums:sums+byNearness], score[1:sums], score[sums+byNearness:])
}
