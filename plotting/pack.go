package plotting

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// component is a connected part of a network, laid out from the corner of its box.
type component struct {
	nodes  []int
	places []r2.Vec
	size   r2.Vec
}

// arrange returns a place for each node, in lengths of a tie from the top left
// corner, and the size of the whole. Labels need wider gaps between components.
func arrange(nodes int, ties [][2]int, labelled bool) (places []r2.Vec, size r2.Vec) {
	parts := components(nodes, ties)
	largest := parts[0]
	gap := 0.8
	if nodes > 80 {
		gap = 1.5 // short ties are hard to see, so nearness must not look like one
	}
	if len(largest.nodes) > 20 && !labelled {
		// Isolates should stand no farther apart than the nodes of a dense core.
		gap = min(gap, max(largest.size.X, largest.size.Y)/math.Sqrt(float64(len(largest.nodes)))*0.8)
	}
	slices.SortStableFunc(parts[1:], func(a, b component) int {
		return cmp.Or(cmp.Compare(math.Round(10*b.size.Y), math.Round(10*a.size.Y)), len(b.nodes)-len(a.nodes))
	})
	var narrowest, area float64
	for _, part := range parts {
		narrowest, area = max(narrowest, part.size.X), area+(part.size.X+gap)*(part.size.Y+gap)
	}
	const aspect = 1.35
	var corners []r2.Vec
	for try := range 60 {
		width := narrowest + 2*math.Sqrt(area)*float64(try)/59
		c, s := shelve(parts, width, gap)
		if corners == nil || max(s.X, aspect*s.Y) < max(size.X, aspect*size.Y) {
			corners, size = c, s
		}
	}
	places = make([]r2.Vec, nodes)
	for k, part := range parts {
		for i, node := range part.nodes {
			places[node] = r2.Add(corners[k], part.places[i])
		}
	}
	return places, size
}

// shelve puts the first part in the corner, and the rest in rows: beside it while they fit, and then below.
func shelve(parts []component, width, gap float64) (corners []r2.Vec, size r2.Vec) {
	first := parts[0].size
	corners, size = make([]r2.Vec, len(parts)), first
	at, rowBottom := r2.Vec{X: first.X + gap}, -gap
	for k := 1; k < len(parts); k++ {
		part := parts[k].size
		if at.X+part.X > width {
			at = r2.Vec{X: first.X + gap, Y: rowBottom + gap}
			if at.Y > first.Y || at.X+part.X > width {
				at = r2.Vec{Y: max(at.Y, first.Y+gap)}
			}
		}
		corners[k] = at
		rowBottom = max(rowBottom, at.Y+part.Y)
		size = r2.Vec{X: max(size.X, at.X+part.X), Y: max(size.Y, rowBottom)}
		at.X += part.X + gap
	}
	return corners, size
}

// components lays out each connected part, whatever the ties' directions. The largest comes first.
func components(nodes int, ties [][2]int) []component {
	neighbours := make([][]int, nodes)
	for _, t := range ties {
		neighbours[t[0]], neighbours[t[1]] = append(neighbours[t[0]], t[1]), append(neighbours[t[1]], t[0])
	}
	var parts []component
	rank := slices.Repeat([]int32{-1}, nodes) // within the component
	for start := range nodes {
		if rank[start] >= 0 {
			continue
		}
		members := []int{start}
		rank[start] = 0
		var local [][]int32
		for next := 0; next < len(members); next++ {
			local = append(local, nil)
			for _, node := range neighbours[members[next]] {
				if rank[node] < 0 {
					rank[node] = int32(len(members))
					members = append(members, node)
				}
				local[next] = append(local[next], rank[node])
			}
		}
		parts = append(parts, boxed(members, layOut(local)))
	}
	slices.SortStableFunc(parts, func(a, b component) int { return len(b.nodes) - len(a.nodes) })
	return parts
}

func boxed(nodes []int, places []r2.Vec) component {
	var xs, ys extent
	for _, p := range places {
		xs, ys = xs.with(p.X), ys.with(p.Y)
	}
	for i, p := range places {
		places[i] = r2.Vec{X: p.X - xs.low, Y: p.Y - ys.low}
	}
	return component{nodes, places, r2.Vec{X: xs.high - xs.low, Y: ys.high - ys.low}}
}
