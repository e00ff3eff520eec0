package rng

import (
	"math"
	"testing"
)

func TestShortcutsAgreeWithTheirDefinitions(t *testing.T) {
	r, odds := New(1), New(2)
	for range 200_000 {
		x, twin := 4*odds.Normal(), *r
		if r.Odds(x) != (twin.Float64() < 1/(1+math.Exp(-x))) || r.Accept(x) != (twin.Float64() < math.Exp(x)) {
			t.Fatalf("at %g", x)
		}
	}
}

func TestAliasDrawsInProportion(t *testing.T) {
	const draws = 200_000
	weights, r, seen := []float64{5, 0, 1, 0.5, 3.5}, New(1), make([]float64, 5)
	alias := NewAlias(weights)
	for range draws {
		seen[alias.Draw(r)]++
	}
	for i, w := range weights {
		if want := draws * w / 10; math.Abs(seen[i]-want) > 4*math.Sqrt(want) {
			t.Errorf("index %d: %g draws, want %g", i, seen[i], want)
		}
	}
}
