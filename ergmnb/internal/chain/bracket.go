package chain

import (
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// Most of a step's time goes to its legs: the ties that the dyad gives a partner to, each of which has partners of its own to count.
// But each leg adds no more than the greatest gain, and no less than the least. So a step draws its random number first, and
// counts the partners of the legs only if those bounds leave the outcome open. The outcome is the same either way.

// brackets reports whether the steps of a model can be decided so.
func brackets(m *model.Model) bool {
	return !m.Directed && m.Uses[model.OTP] && !m.HasCounters() && !m.Space.Bounded()
}

// bracket has the tables of such a model for one sweep.
type bracket struct {
	// used says that the sweep in hand has one.
	used bool
	// Each shared partner adds middle to the log-odds, by its triangle and its two legs, give or take reach.
	middle, reach     float64
	value, degreeGain []float64
}

func newBracket(t *model.Tables) bracket {
	least, most := slices.Min(t.Gain[model.OTP]), slices.Max(t.Gain[model.OTP])
	return bracket{used: true, middle: t.Triads[0] + least + most, reach: most - least,
		value: t.Value[model.OTP], degreeGain: t.Gain[model.OutDegree]}
}

// stepInBracket is [Chain.stepOne] for a sweep that has a bracket. A run of steps is fastest if they have the same i.
func (c *Chain) stepInBracket(i, j int, tied bool, bias float64) bool {
	b, own := &c.bracket, int(bit(tied))
	partners := ties.Shared(c.Out, i, c.Out, j)
	logOdds := c.Tables.Own(i, j) + b.value[partners] + b.middle*float64(partners) - bias
	if b.degreeGain != nil {
		logOdds += b.degreeGain[c.Out.Degree(i)-own] + b.degreeGain[c.Out.Degree(j)-own]
	}
	sign, reach := float64(1-2*own), b.reach*float64(partners)
	random := c.Rand.Uint64()
	low, high := rng.LogBracket(random)
	if sign*logOdds+reach <= low {
		return false
	}
	if sign*logOdds-reach < high && !rng.Accepts(sign*(c.LogOdds(c.Tables, i, j, tied)-bias), random) {
		return false
	}
	if !c.allows(i, j, tied) {
		return false
	}
	c.Flip(i, j, tied)
	return true
}
