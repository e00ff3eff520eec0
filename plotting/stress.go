package plotting

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"
)

// mostSprings bounds the work and memory of a layout. It allows all pairs of 2,000 nodes.
const mostSprings = 2_000_000

// spring asks that two nodes be as far apart as the shortest path between them is long.
type spring struct {
	i, j   int32
	length float32
}

// layOut places a connected graph so as to minimise the stress
//
//	Σ (‖xᵢ − xⱼ‖ − dᵢⱼ)² / dᵢⱼ²,
//
// where dᵢⱼ is the length of a shortest path, by the stochastic descent of
// Zheng, Pawar and Goodman (2019). Its random stream is fixed, and a small graph
// gets the best of several starts.
func layOut(neighbours [][]int32) []r2.Vec {
	n := len(neighbours)
	if n <= 2 {
		return []r2.Vec{{}, {X: 1}}[:n]
	}
	random := rand.New(rand.NewPCG(1, 2))
	springs := findSprings(neighbours, random)
	var best []r2.Vec
	least := math.Inf(1)
	for range max(1, min(n/2, 12, 60_000/len(springs))) {
		places := descend(n, springs, random)
		if s := stress(places, springs); s < least {
			best, least = places, s
		}
	}
	level(best)
	separate(best)
	return best
}

// findSprings joins all pairs. In a large graph it joins each node only to some random pivots, and to those nearest it.
func findSprings(neighbours [][]int32, random *rand.Rand) []spring {
	n := len(neighbours)
	pivots := n
	if n*(n-1)/2 > mostSprings {
		pivots = max(20, mostSprings/n)
	}
	var springs []spring
	done, depth := make([]bool, n), make([]float32, n)
	for rank, source := range random.Perm(n) {
		queue := []int32{int32(source)}
		depth[source] = 1 // one more than the distance, so that zero is unseen
		for next := 0; next < len(queue) && (rank < pivots || len(queue) < 30); next++ {
			for _, node := range neighbours[queue[next]] {
				if depth[node] == 0 && (rank < pivots || next == 0 || len(queue) < 30) {
					depth[node] = depth[queue[next]] + 1
					queue = append(queue, node)
				}
			}
		}
		done[source] = true
		for _, node := range queue {
			if !done[node] {
				springs = append(springs, spring{int32(source), node, depth[node] - 1})
			}
			depth[node] = 0
		}
	}
	return springs
}

// descend relaxes one spring at a time from a random start, by steps that shrink geometrically.
func descend(n int, springs []spring, random *rand.Rand) []r2.Vec {
	places := make([]r2.Vec, n)
	for i := range places {
		places[i] = r2.Vec{X: random.Float64(), Y: random.Float64()}
	}
	longest := 1.0
	for _, s := range springs {
		longest = max(longest, float64(s.length))
	}
	rounds := max(25, min(80, 4_000_000/len(springs)))
	first, last := longest*longest, 0.01
	for round := range rounds {
		if round == 0 || len(springs) < 50_000 { // many springs need only one order
			random.Shuffle(len(springs), func(a, b int) { springs[a], springs[b] = springs[b], springs[a] })
		}
		step := first * math.Pow(last/first, float64(round)/float64(rounds-1))
		for _, s := range springs {
			length := float64(s.length)
			pull(&places[s.i], &places[s.j], length, min(1, step/(length*length)))
		}
	}
	return places
}

// pull moves two points a share of the way to being a length apart.
func pull(a, b *r2.Vec, length, share float64) {
	dx, dy := a.X-b.X, a.Y-b.Y
	apart := math.Sqrt(dx*dx+dy*dy) + 1e-12
	move := share * (apart - length) / (2 * apart)
	a.X, a.Y, b.X, b.Y = a.X-move*dx, a.Y-move*dy, b.X+move*dx, b.Y+move*dy
}

func stress(places []r2.Vec, springs []spring) float64 {
	sum := 0.0
	for _, s := range springs {
		d := r2.Sub(places[s.i], places[s.j])
		strain := math.Sqrt(r2.Norm2(d))/float64(s.length) - 1
		sum += strain * strain
	}
	return sum
}

// separate parts the nodes of a small graph that would hide one another.
func separate(places []r2.Vec) {
	if len(places) > 500 {
		return
	}
	var across extent
	for _, p := range places {
		across = across.with(p.X)
	}
	least := min(0.6, 0.52*(across.high-across.low)/math.Sqrt(float64(len(places))))
	for range 20 {
		for i := range places {
			for j := range i {
				if r2.Norm2(r2.Sub(places[i], places[j])) < least*least {
					pull(&places[i], &places[j], least, 0.7)
				}
			}
		}
	}
}

// level turns points so that their longest axis lies across the page.
func level(places []r2.Vec) {
	var centre r2.Vec
	for _, p := range places {
		centre = r2.Add(centre, r2.Scale(1/float64(len(places)), p))
	}
	var xx, xy, yy float64
	for _, p := range places {
		d := r2.Sub(p, centre)
		xx, xy, yy = xx+d.X*d.X, xy+d.X*d.Y, yy+d.Y*d.Y
	}
	turn := r2.NewRotation(-math.Atan2(2*xy, xx-yy)/2, centre)
	for i, p := range places {
		places[i] = turn.Rotate(p)
	}
}
