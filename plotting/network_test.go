package plotting

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"github.com/ergmnb/lab/ergmnb"
)

func lattice(side int) (ties [][2]int) {
	for i := range side * side {
		if i%side > 0 {
			ties = append(ties, [2]int{i - 1, i})
		}
		if i >= side {
			ties = append(ties, [2]int{i - side, i})
		}
	}
	return ties
}

func TestLayoutUnfoldsALattice(t *testing.T) {
	for _, side := range []int{6, 46} { // the larger has too many pairs for a spring each
		places, _ := arrange(side*side, lattice(side), false)
		var sum, pairs, ratios, squares float64
		for i := range places {
			for j := range i {
				dx, dy := float64(i%side-j%side), float64(i/side-j/side)
				path := math.Abs(dx) + math.Abs(dy)
				ratio := math.Hypot(dx, dy) / path
				ratios, squares = ratios+ratio, squares+ratio*ratio
				sum += math.Pow(r2.Norm(r2.Sub(places[i], places[j]))/path-1, 2)
				pairs++
			}
		}
		if grid := pairs - ratios*ratios/squares; sum > 1.05*grid {
			t.Errorf("side %d: the stress is %.1f, and that of a square grid at its best scale %.1f", side, sum, grid)
		}
	}
}

func TestComponentsArePackedApart(t *testing.T) {
	const nodes = 300
	ties := lattice(6)
	for i := 36; i < 150; i += 3 {
		ties = append(ties, [2]int{i, i + 1}, [2]int{i + 1, i + 2}, [2]int{i, i + 2})
	}
	places, size := arrange(nodes, ties, false)
	for i, p := range places {
		if p.X < 0 || p.Y < 0 || p.X > size.X+1e-9 || p.Y > size.Y+1e-9 {
			t.Fatalf("node %d is at %v, outside %v", i, p, size)
		}
		for j := range i {
			if apart := r2.Norm(r2.Sub(p, places[j])); apart < 0.7 {
				t.Fatalf("nodes %d and %d are %.2f apart", i, j, apart)
			}
		}
	}
	if aspect := size.X / size.Y; aspect < 1 || aspect > 1.8 {
		t.Errorf("the whole is %v", size)
	}
}

var square = [][2]string{{"a", "b"}, {"b", "c"}, {"c", "d"}, {"d", "a"}}

func ring() ergmnb.Network { return ergmnb.NewNetwork([]string{"a", "b", "c", "d"}, square) }

func TestBothAxesHaveOneScale(t *testing.T) {
	dots := look(t, Network(ring()).Size(9, 3)).dots
	if ratio := distance(dots[0].at, dots[1].at) / distance(dots[1].at, dots[2].at); math.Abs(float64(ratio)-1) > 0.03 {
		t.Errorf("the sides of a square are in the ratio %.2f", ratio)
	}
}

func TestColorBy(t *testing.T) {
	nan := math.NaN()
	n := ring().WithText("text", []string{"y", "x", "", "y"}).WithNumbers("code", []float64{10, 2, nan, 2}).
		WithNumbers("effect", []float64{-0.5, 0, 0.5, nan}).WithNumbers("share", []float64{0.1, 0.2, 0.3, 0.3})
	viridis := newColorScale(extent{}.with(1, 2)).stops
	for attribute, want := range map[string][]color.NRGBA{
		"text":   {hue(1), hue(0), grey, hue(1)},
		"code":   {hue(1), hue(0), grey, hue(0)},
		"effect": {blue, {0xf7, 0xf7, 0xf7, 0xff}, vermillion, grey},
		"share":  {viridis[0], viridis[2], viridis[4], viridis[4]},
		"degree": {hue(0), hue(0), hue(0), hue(0)},
	} {
		seen := look(t, Network(n).ColorBy(attribute))
		rightmost := vg.Length(0)
		for i, shade := range want {
			if seen.dots[i].fill != shade {
				t.Errorf("%s: node %d is %v, want %v", attribute, i, seen.dots[i].fill, shade)
			}
			rightmost = max(rightmost, seen.dots[i].at.X+seen.dots[i].radius)
		}
		if seen.texts[attribute].Min.X <= rightmost {
			t.Errorf("%s: the legend is not clear of the nodes", attribute)
		}
	}
}

func TestAreaGrowsEvenlyWithTheValue(t *testing.T) {
	dots := look(t, Network(ring().WithNumbers("degree", []float64{16, 4, 1, 0})).SizeBy("degree")).dots
	gain := func(i int) float64 { return float64(dots[i].radius*dots[i].radius - dots[3].radius*dots[3].radius) }
	if math.Abs(gain(0)/gain(1)-4) > 1e-9 || dots[3].radius < 1 {
		t.Errorf("the nodes are %v", dots[:4])
	}
}

func TestEachDirectedTieHasAHead(t *testing.T) {
	directed := ergmnb.NewDirectedNetwork(ring().Labels(), append(slices.Clone(square), [2]string{"b", "a"}))
	if heads := look(t, Network(directed)).fills - look(t, Network(ring())).fills; heads != 5 {
		t.Errorf("%d arrowheads for 5 ties", heads)
	}
}

func TestLabelsDoNotCollide(t *testing.T) {
	var labels []string
	for i := range 100 {
		labels = append(labels, fmt.Sprint("person ", i))
	}
	var ties [][2]string
	for _, tie := range lattice(10) {
		ties = append(ties, [2]string{labels[tie[0]], labels[tie[1]]})
	}
	seen := look(t, Network(ergmnb.NewNetwork(labels, ties)).Labels().Size(4, 4))
	for a, box := range seen.texts {
		for b, other := range seen.texts {
			if a < b && overlap(box, other) {
				t.Errorf("%q covers %q", a, b)
			}
		}
	}
	seen.wantTexts(t, fmt.Sprintf("No room for %d of 100 labels", 101-len(seen.texts)))
}

func TestSecondModeIsSquare(t *testing.T) {
	n := ring().WithText("kind", []string{"actor", "film", "actor", "film"}).TwoMode("kind")
	seen, round := look(t, Network(n)), look(t, Network(ring()))
	if len(seen.dots) != 2+1 || seen.fills-round.fills != 2+1 { // each with its sample in the legend
		t.Errorf("%d circles and %d squares", len(seen.dots), seen.fills-round.fills)
	}
	seen.wantTexts(t, "first mode", "second mode")

	labels := strings.Split("abcdefghi", "")
	many := ergmnb.NewNetwork(labels, nil).WithText("name", labels).
		WithNumbers("mode", []float64{1, 1, 1, 1, 2, 2, 2, 2, 2}).TwoMode("mode")
	if _, err := Network(many).ColorBy("name").Plots(); err == nil || !strings.Contains(err.Error(), "at most 8") {
		t.Errorf("shapes stand for both modes and levels: %v", err)
	}
}

func TestUnknownDyadsAreDashed(t *testing.T) {
	n := ergmnb.NewDirectedNetwork(ring().Labels(), square)
	dashes := func(n ergmnb.Network) int {
		return bytes.Count(ergmnb.Must(ergmnb.Must(pageOf(Network(n))).encode(".svg")), []byte("stroke-dasharray"))
	}
	partial := n.WithUnknown([][2]string{{"a", "c"}, {"c", "a"}, {"d", "b"}})
	if dashes(n) != 0 || dashes(partial) != 2+1 {
		t.Errorf("%d dashed lines for two pairs and a legend, and %d for none", dashes(partial), dashes(n))
	}
	look(t, Network(partial)).wantTexts(t, "unknown dyad")
}
