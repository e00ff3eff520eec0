package plotting

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ergmnb/lab/ergmnb"
)

// A heat map has up to mostCells rows, and names each node if there are up to namedRows.
const mostCells, namedRows = 160, 50

// Adjacency draws the adjacency matrix as a heat map, with senders in the rows. Nodes are sorted by
// the attributes given, and then by falling degree; lines part the values of the first. Unknown dyads
// are orange. Beyond 160 nodes, a cell stands for several, and its shade follows its ties.
func Adjacency(n ergmnb.Network, orderBy ...string) Figure {
	return Figure{description: "adjacency matrix", drawing: adjacencyDrawing{n, slices.Clone(orderBy)}}
}

type adjacencyDrawing struct {
	network ergmnb.Network
	orderBy []string
}

func (d adjacencyDrawing) page() (page, error) {
	n, orderBy := d.network, d.orderBy
	h, err := newHeatMap(n, orderBy)
	if err != nil {
		return page{}, err
	}
	p, size := newPanel("", ""), float64(len(h.order))
	if n.Directed() {
		p.X.Label.Text, p.Y.Label.Text = "receiver", "sender"
	}
	p.X.Max, p.Y.Max = size, size
	h.name(p, orderBy)
	key := h.key()
	p.Add(h, layer(frame), key)
	keyWidth, _ := key.inches()
	side := min(8, max(4.2, 1.6+0.14*size))
	return onePanel(p, side+keyWidth, side), nil
}

type heatMap struct {
	network ergmnb.Network
	order   []int
	// groups are the first attribute's values, in order, and ends where each ends.
	groups []string
	ends   []float64
	// each is the nodes in a cell, and tied and unknown count the dyads of a cell.
	each          int
	tied, unknown [mostCells][mostCells]int
	most          int
}

func newHeatMap(n ergmnb.Network, orderBy []string) (*heatMap, error) {
	if err := n.Err(); err != nil {
		return nil, err
	}
	h := &heatMap{network: n, each: (n.NumNodes() + mostCells - 1) / mostCells, most: 1}
	degrees, keys := n.Degrees(), make([][]int, n.NumNodes())
	for _, attribute := range orderBy {
		levels, err := n.Levels(attribute)
		if err != nil {
			return nil, err
		}
		rank := map[string]int{"": len(levels)}
		for at, level := range levels {
			rank[level] = at
		}
		texts, _ := n.Text(attribute)
		for i, text := range texts {
			keys[i] = append(keys[i], rank[text])
		}
	}
	for i, mode := range n.Modes() {
		keys[i] = append(keys[i], mode)
	}
	for i := range keys {
		h.order = append(h.order, i)
	}
	slices.SortStableFunc(h.order, func(i, j int) int {
		return cmp.Or(slices.Compare(keys[i], keys[j]), cmp.Compare(degrees[j], degrees[i]))
	})
	h.count()
	if len(orderBy) > 0 {
		h.group(orderBy[0])
	}
	return h, nil
}

func (h *heatMap) count() {
	cell := make([]int, len(h.order))
	for place, i := range h.order {
		cell[i] = place / h.each
	}
	for counts, pairs := range map[*[mostCells][mostCells]int][][2]int{&h.tied: h.network.Ties(), &h.unknown: h.network.Unknown()} {
		for _, p := range pairs {
			if counts[cell[p[0]]][cell[p[1]]]++; !h.network.Directed() {
				counts[cell[p[1]]][cell[p[0]]]++
			}
		}
	}
	for _, row := range h.tied {
		h.most = max(h.most, slices.Max(row[:]))
	}
}

func (h *heatMap) group(attribute string) {
	texts, _ := h.network.Text(attribute)
	for place, i := range h.order {
		if place == 0 || texts[i] != texts[h.order[place-1]] {
			h.groups, h.ends = append(h.groups, cmp.Or(texts[i], "blank")), append(h.ends, 0)
		}
		h.ends[len(h.ends)-1] = float64(place + 1)
	}
	if len(h.groups) > min(20, len(h.order)/2) {
		h.groups, h.ends = nil, nil
	}
}

// name labels the columns by group, if there are groups, and the rows by node, if there are few.
func (h *heatMap) name(p *plot.Plot, orderBy []string) {
	size, labels := float64(len(h.order)), h.network.Labels()
	var nodes, groups plot.ConstantTicks
	for place := 0; len(h.order) <= namedRows && place < len(h.order); place++ {
		nodes = append(nodes, plot.Tick{Value: float64(place) + 0.5, Label: clean(labels[h.order[place]], 18)})
	}
	for g, start, last := 0, 0.0, -size; g < len(h.groups); g, start = g+1, h.ends[g] {
		if middle := (start + h.ends[g]) / 2; middle-last > size/namedRows {
			groups, last = append(groups, plot.Tick{Value: middle, Label: clean(h.groups[g], 18)}), middle
		}
	}
	columns, rows := groups, slices.Clone(nodes)
	if groups == nil {
		columns = nodes
	} else if p.X.Label.Text += ", by " + clean(orderBy[0], longestName); !h.network.Directed() {
		p.X.Label.Text = clean(orderBy[0], longestName)
	}
	if nodes == nil {
		rows = slices.Clone(groups)
	}
	for i := range rows {
		rows[i].Value = size - rows[i].Value
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = columns, rows
	p.X.Tick.Label.Font.Size, p.Y.Tick.Label.Font.Size = 8, 8
	if len(columns) > 12 || slices.ContainsFunc(columns, func(t plot.Tick) bool { return len(t.Label) > 2 }) {
		for i := range columns {
			columns[i].Label += " " // or it would touch its tick
		}
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	}
}

func (h *heatMap) shade(ties int) color.NRGBA {
	return blend(white, blue, 0.2+0.8*math.Sqrt(float64(ties)/float64(h.most)))
}

var unknownShade = blend(white, hue(1), 0.45)

func (h *heatMap) key() (key legend) {
	if h.each > 1 {
		key = legend{{label: fmt.Sprintf("ties among %d × %d", h.each, h.each)},
			areaEntry("1", h.shade(1)), areaEntry(fmt.Sprint(h.most), h.shade(h.most))}
	}
	if len(h.network.Unknown()) > 0 {
		key = append(key, areaEntry("unknown", unknownShade))
	}
	return key
}

func (h *heatMap) Plot(c draw.Canvas, p *plot.Plot) {
	size := float64(len(h.order))
	edge := func(cell int) float64 { return min(float64(cell*h.each), size) }
	for r, row := range h.tied {
		for column, ties := range row {
			if ties+h.unknown[r][column] == 0 {
				continue
			}
			if c.SetColor(h.shade(ties)); ties == 0 {
				c.SetColor(unknownShade)
			}
			low, high := locate(c, p, edge(column), size-edge(r+1)), locate(c, p, edge(column+1), size-edge(r))
			c.Fill(rectangle(low.X, low.Y, high.X, high.Y).Path())
		}
	}
	for _, end := range h.ends {
		vertical(end, solid(darkGrey, 0.5))(c, p)
		horizontal(size-end, solid(darkGrey, 0.5))(c, p)
	}
}
