package estimate

import (
	"math"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/sampler"
)

// This file is the policy of the Monte Carlo estimators: every figure that decides how long they sample, how far
// they step and when they stop. None depends on how a graph is stored. docs/estimation.md has it in words.

// DefaultAccuracy is the default bound on a Monte Carlo error, as a share of the standard error.
const DefaultAccuracy = 0.04

// The test of convergence.
const (
	// tolerance bounds each t-ratio, and each element of the next scoring step in standard errors.
	tolerance = 0.15
	// usualTested is the effective size that an estimate should have behind it, with any gain from control variates. The noise in a t-ratio
	// is then under half the tolerance. Where the usual budget does not stretch to that, leastTested is enough to pass.
	usualTested, leastTested = 200, 100
	// mostTests is how many samples may fail the test before the search ends.
	mostTests = 8
)

// The sizes of samples. They are effective sizes, of the statistic that mixes worst.
const (
	// pilotSize is enough to say which way to step, and sizePerParam is what each parameter needs for a usable covariance.
	pilotSize, sizePerParam = 50, 8
	// pooledSize is the usual least size of a sample that counts towards the estimate.
	pooledSize = usualTested / 2
	// A sample that tests the estimate has from leastShare to mostShare of the size of those before it. A much smaller one would fail
	// by its own noise, and a much larger one would all but test itself.
	leastShare, mostShare = 0.6, 2
	// mostExtensions is how often one sample is lengthened to meet the accuracy, and mostExtension the largest factor.
	mostExtensions, mostExtension = 4, 4
	// overshoot is the factor by which a lengthened sample exceeds what its error says is needed.
	overshoot = 1.1
	// Where draws are dear, a sample of hastySize will do if it misses by hastyMiss and hastyErrors more, and
	// so cannot be near the maximum.
	hastySize, hastyMiss, hastyErrors = 12, 0.7, 2.5
	// A pilot of leastPilotSweeps may end at hastySize too, if the estimates mix so much faster that they have the pilotSize.
	leastPilotSweeps = 1000
	// A sample that counts may be up to mostRelief times smaller than the pooledSize. Control variates must make up for that in
	// the test, and a faster mixing of the estimates in the standard errors.
	mostRelief = 2
	// controlledSize is the least size that such a sample may have if control variates bring it up to pooledSize.
	controlledSize = 20
	// ampleGain is the gain from control variates at which the standard errors alone set the length of a large network's sample.
	ampleGain = 6
	// conclusiveSize is the size at which a statistic that has never varied counts as constant.
	conclusiveSize = 2000
)

// The trust region. A sample's support at some θ is the share of it that still counts after importance weighting.
const (
	// firstSupport is the least support that a step may leave, which allows about 1.3 standard deviations.
	firstSupport = 0.2
	// Each retreat raises that by supportRise, up to mostSupport.
	supportRise, mostSupport = 0.1, 0.6
	// nearSupport is the support at which a maximum counts as near, so that the sample is worth lengthening.
	nearSupport = 0.55
	// climbSteps bounds the scoring steps on one sample, and levelGain is the gain at which they have reached its maximum.
	climbSteps, levelGain = 60, 1e-6
	// cautiousShare is how much is taken of a step that a small sample puts at infinity.
	cautiousShare = 0.05
	// cliffMargin is how much less likely than the present θ an extreme graph must make another, for steps to stay out of it.
	cliffMargin = 2
	// mostRounds and mostRetreats end a search that gets nowhere.
	mostRounds, mostRetreats = 150, 8
	// mostFrozen is how often a search retreats from a θ where a statistic is constant, before it blames the data.
	mostFrozen = 4
)

// What a sample's miss says. The miss is its largest |t-ratio|, in the near phase alone.
const (
	// A step has led into another phase if the miss grows to jumpFactor times the last one, and jumpMiss more.
	jumpFactor, jumpMiss = 2, 4
	// stuckMiss is the miss beyond which chains that hardly move are not worth a step.
	stuckMiss = 2
	// ridgeMiss is the miss beyond which decays are held again, until the coefficients have caught up with them.
	ridgeMiss = 2
	// A search is fenced in if it gains less than fencedGain in log-likelihood with a miss above fencedMiss.
	fencedGain, fencedMiss = 0.01, 3
	// distantMiss is the miss from which steering closes in faster than steps do, and mostSteerings how often it is tried.
	distantMiss, mostSteerings = 4, 4
	// degenerateMiss parts the edge of degeneracy from degeneracy. A maximum that needs a second phase to meet the data is
	// returned, with a warning, only if the near phase misses them by less.
	degenerateMiss = 8
	// scatteredRatio is the spread between the means of chains, over that within one, at which they are in different states.
	scatteredRatio = 4
	// staleErrors is the gap, in Monte Carlo errors, at which a sample shows that those before it had not settled.
	staleErrors = 4.5
)

// The Monte Carlo error in the log-weight of the near phase against a far one: on the way, and for the estimate.
const roughWeight, fineWeight = 0.3, 0.1

// fewDyads is the size up to which the pseudo-likelihood is often wild, and a rare graph can carry much of the information.
const fewDyads = 64

// The budget of a search.
const (
	// usualWork is the work, in the units of [sampler.Kernel.Afford], after which a search
	// settles for passing its test, and gives up on the accuracy.
	usualWork = 23e6
	// mostUsualSweeps bounds that where sweeps cost next to nothing.
	mostUsualSweeps = 500_000
	// limitFactor is how many times that much it may take to pass the test at all.
	limitFactor = 8
	// The shares of the usual work that go to one steering and to one profile, and that a slow sample may take before a profile is made.
	steeringShare, surveyShare, patienceShare = 0.17, 0.17, 0.1
)

// budget counts sweeps.
type budget struct{ usual, limit int }

// newBudget returns the budget at an accuracy, times a factor that the user may set.
func newBudget(k sampler.Kernel, accuracy, effort float64) budget {
	finer := max(math.Pow(DefaultAccuracy/accuracy, 2), 1)
	usual := float64(min(k.Afford(usualWork), mostUsualSweeps)) * finer * effort
	return budget{usual: int(usual), limit: int(limitFactor * usual)}
}

func (b budget) share(of float64) int { return int(of * float64(b.usual)) }

// informationFactor is how many times larger a sample must be to give the information. On a tiny network a rare
// graph can carry much of it, and draws cost next to nothing. With unknown dyads it is the difference of two noisy matrices.
func informationFactor(m *model.Model) float64 {
	const tinyDyads, most = 80, 8
	factor := min(max(tinyDyads/float64(m.Dyads()), 1), most)
	if m.Incomplete() {
		factor *= 2
	}
	return factor
}
