package rng

import "math/bits"

// Alias draws from a finite distribution in constant time, by Walker's method.
type Alias []aliasCell

type aliasCell struct {
	keep  float64
	other int
}

// NewAlias prepares draws in proportion to weights, which must have a positive sum.
func NewAlias(weights []float64) Alias {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	cells := make(Alias, len(weights))
	var short, tall []int
	for i, w := range weights {
		cells[i] = aliasCell{w * float64(len(weights)) / total, i}
		if cells[i].keep < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[len(short)-1], tall[len(tall)-1]
		short = short[:len(short)-1]
		cells[s].other = t
		cells[t].keep -= 1 - cells[s].keep
		if cells[t].keep < 1 {
			short, tall = append(short, t), tall[:len(tall)-1]
		}
	}
	return cells
}

// Draw returns an index.
func (a Alias) Draw(r *Stream) int {
	i, rest := bits.Mul64(r.Uint64(), uint64(len(a)))
	cell, pick := &a[i], int(i)
	other := cell.other
	if unit(rest) >= cell.keep {
		pick = other
	}
	return pick
}
