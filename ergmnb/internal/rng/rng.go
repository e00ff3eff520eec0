// Package rng provides the engine's random streams: one for each chain, derived
// from the seed, and cheap enough to inline in a sampler's loop.
package rng

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Stream is Wang Yi's wyrand generator. It implements [rand.Source].
type Stream struct{ State uint64 }

// New returns the root stream of a seed.
func New(seed uint64) *Stream { return &Stream{scramble(seed)} }

// Split returns a new stream whose start is drawn from r.
func (r *Stream) Split() *Stream { return &Stream{scramble(r.Uint64())} }

// scramble is the SplitMix64 finaliser, which sends nearby seeds far apart.
func scramble(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (r *Stream) Uint64() uint64 {
	r.State += 0xa0761d6478bd642f
	hi, lo := bits.Mul64(r.State, r.State^0xe7037ed1a0b428db)
	return hi ^ lo
}

// IntN returns a uniform integer in [0, n), with a bias below n/2⁶⁴.
func (r *Stream) IntN(n int) int {
	hi, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(hi)
}

// Float64 returns a uniform number in (0, 1).
func (r *Stream) Float64() float64 { return unit(r.Uint64()) }

// Normal returns a standard normal number.
func (r *Stream) Normal() float64 { return rand.New(r).NormFloat64() }

func unit(u uint64) float64 { return (float64(int64(u>>12)) + 0.5) / (1 << 52) }

// A sampler compares a log-odds with logit(U) or log(U). The top bits of U
// bracket both, so the logarithm is needed in only about one step of 400.
const cellBits = 10

var logitEdge, logEdge [1<<cellBits + 1]float64

func init() {
	for i := range logEdge {
		u := float64(i) / (1 << cellBits)
		logEdge[i] = math.Log(u)
		logitEdge[i] = math.Log(u / (1 - u))
	}
}

// LogitBracket returns bounds on [Logit](u) from a table.
func LogitBracket(u uint64) (low, high float64) {
	cell := u >> (64 - cellBits)
	return logitEdge[cell], logitEdge[cell+1]
}

// Logit turns random bits into a standard logistic number.
func Logit(u uint64) float64 {
	p := unit(u)
	return math.Log(p / (1 - p))
}

// Odds returns true with the given log-odds.
func (r *Stream) Odds(logOdds float64) bool {
	u := r.Uint64()
	low, high := LogitBracket(u)
	return logOdds > low && (logOdds >= high || logOdds > Logit(u))
}

// LogBracket returns bounds on the log of the uniform number that some random bits give.
func LogBracket(u uint64) (low, high float64) {
	cell := u >> (64 - cellBits)
	return logEdge[cell], logEdge[cell+1]
}

// Accept returns true with probability min(1, exp(logRatio)), and false for NaN.
func (r *Stream) Accept(logRatio float64) bool { return Accepts(logRatio, r.Uint64()) }

// Accepts is [Stream.Accept], with random bits that were drawn before.
func Accepts(logRatio float64, u uint64) bool {
	low, high := LogBracket(u)
	return logRatio > low && (logRatio >= high || logRatio > math.Log(unit(u)))
}
