package chain

import (
	"math/bits"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/model"
	"github.com/ergmnb/lab/ergmnb/internal/rng"
	"github.com/ergmnb/lab/ergmnb/internal/scan"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
)

// gibbs returns the move for a small or dense graph in which dyads can change by themselves.
func (k *Kernel) gibbs() move {
	own := move{run: (*Chain).gibbsSweep, steps: k.Model.Dyads()}
	if scan.Covers(k.Model) {
		k.blocks = scan.OrderOf(k.Model)
	}
	if k.blocks != nil {
		own.run = (*Chain).scanSweep
	}
	if k.blocks == nil && !k.Model.Space.AllDyadsFree() {
		if free, found := k.Model.FreeDyads(); found {
			own.run = func(c *Chain, backward bool) { c.drawEach(free, backward) }
		}
	}
	// On one-word rows a sweep with no branches is as fast as a scan, but it updates the two dyads of a pair one by one.
	// Drawing them together pays only where a step must also search for shared partners.
	pairsPay := k.blocks != nil && k.Model.HasMutual && k.Model.Uses[model.OTP] && k.Model.Varying() >= leastScored
	if !k.onWords || pairsPay {
		return own
	}
	own.onWords, k.order = (*Chain).wordSweep, wordOrder(k.Model)
	if k.Model.Directed {
		own.onWords = (*Chain).directedWordSweep
	}
	return own
}

// gibbsSweep draws every dyad in turn from its conditional distribution.
func (c *Chain) gibbsSweep(backward bool) {
	for a := range c.N {
		i := inOrder(a, 0, c.N, backward)
		first := i + 1
		if c.Directed {
			first = 0
		}
		for b := first; b < c.N; b++ {
			j := inOrder(b, first, c.N, backward)
			if i == j || c.Tables.Barred(i, j) {
				continue
			}
			tied := c.Has(i, j)
			if c.bounded && !c.MayToggle(i, j, tied) {
				continue
			}
			if c.Rand.Odds(c.LogOdds(c.Tables, i, j, tied)) != tied && c.allows(i, j, tied) {
				c.Toggle(i, j, tied)
			}
		}
	}
}

// listSweep draws each dyad of the kernel's list from its conditional distribution.
func (c *Chain) listSweep(backward bool) { c.drawEach(c.kernel.list, backward) }

// drawEach draws each of some free dyads from its conditional distribution.
func (c *Chain) drawEach(list []ties.Pair, backward bool) {
	for at := range list {
		p := list[inOrder(at, 0, len(list), backward)]
		i, j := int(p[0]), int(p[1])
		tied := c.Has(i, j)
		if c.MayToggle(i, j, tied) && c.Rand.Odds(c.LogOdds(c.Tables, i, j, tied)) != tied && c.allows(i, j, tied) {
			c.Toggle(i, j, tied)
		}
	}
}

// inOrder returns i, or its mirror image in the range from first up to end.
func inOrder(i, first, end int, backward bool) int {
	if backward {
		return first + end - 1 - i
	}
	return i
}

// wordDyad is a dyad of a network whose rows fit one word.
type wordDyad struct {
	tail, head uint8
	kind       uint16
}

// wordOrder lists the dyads by diagonals. Successive dyads then share no node,
// so the processor can work on several at once.
func wordOrder(m *model.Model) [2][]wordDyad {
	var order []wordDyad
	for shift := 1; shift < m.N; shift++ {
		for start := range 2 {
			for i := start; i < m.N; i += 2 {
				if j := (i + shift) % m.N; (m.Directed || i < j) && m.Pin(i, j) >= 0 {
					order = append(order, wordDyad{uint8(i), uint8(j), uint16(m.Type(i, j))})
				}
			}
		}
	}
	backward := slices.Clone(order)
	slices.Reverse(backward)
	return [2][]wordDyad{order, backward}
}

func (k *Kernel) dyads(backward bool) []wordDyad {
	if backward {
		return k.order[1]
	}
	return k.order[0]
}

func count(row uint64) int { return bits.OnesCount64(row) }

func bit(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// wordSweep is gibbsSweep for an undirected network on one-word rows, with
// [model.Graph.LogOdds] written into the loop and no branch on the outcome.
func (c *Chain) wordSweep(backward bool) {
	rows, r := c.Out.Words(), c.Rand
	dyad, triangle := c.Tables.Dyad, c.Tables.Triads[0]
	histograms := c.Model.Uses[model.OutDegree] || c.Model.Uses[model.OTP]
	for _, d := range c.kernel.dyads(backward) {
		i, j := d.tail&63, d.head&63
		a, b := rows[i]&^(1<<j), rows[j]&^(1<<i)
		x := dyad[d.kind] + triangle*float64(count(a&b))
		if histograms {
			x += wordHistograms(c.Tables, rows, a, b)
		}
		u := r.Uint64()
		low, high := rng.LogitBracket(u)
		tied := bit(x >= high)
		if tied != bit(x > low) {
			tied = bit(x > rng.Logit(u))
		}
		rows[i], rows[j] = a|tied<<j, b|tied<<i
	}
	c.Rand = r
	c.Recount()
}

// wordHistograms returns the degree and shared-partner part of the log-odds of
// a tie whose ends have, apart from each other, the neighbours a and b.
func wordHistograms(t *model.Tables, rows *[64]uint64, a, b uint64) (x float64) {
	if gain := t.Gain[model.OutDegree]; gain != nil {
		x = gain[count(a)] + gain[count(b)]
	}
	if gain := t.Gain[model.OTP]; gain != nil {
		x += t.Value[model.OTP][count(a&b)]
		for both := a & b; both != 0; both &= both - 1 {
			partner := rows[bits.TrailingZeros64(both)&63]
			x += gain[count(a&partner)] + gain[count(b&partner)]
		}
	}
	return x
}

// directedWordSweep is wordSweep for a digraph.
func (c *Chain) directedWordSweep(backward bool) {
	m, t := c.Model, c.Tables
	out, in, r := c.Out.Words(), c.In.Words(), c.Rand
	outGain, inGain := t.Gain[model.OutDegree], t.Gain[model.InDegree]
	for _, d := range c.kernel.dyads(backward) {
		i, j := d.tail&63, d.head&63
		a, b := out[i]&^(1<<j), in[j]&^(1<<i)
		returned := int(out[j] >> i & 1)
		x := t.Dyad[d.kind]
		if m.HasMutual {
			x += t.Mutual[d.kind] * float64(returned)
		}
		if m.HasTriads {
			x += t.Triads[0]*float64(count(a&b)+count(a&out[j])+count(in[i]&b)) + t.Triads[1]*float64(count(in[i]&out[j])) +
				t.Triads[2]*float64(count(in[i])+count(out[j])-2*returned)
		}
		if outGain != nil {
			x += outGain[count(a)]
		}
		if inGain != nil {
			x += inGain[count(b)]
		}
		u := r.Uint64()
		low, high := rng.LogitBracket(u)
		tied := bit(x >= high)
		if tied != bit(x > low) {
			tied = bit(x > rng.Logit(u))
		}
		out[i], in[j] = a|tied<<j, b|tied<<i
	}
	c.Rand = r
	c.Recount()
}
