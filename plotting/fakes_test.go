package plotting

import (
	"encoding/xml"
	"errors"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/ergmnb/lab/ergmnb"
)

type sampled struct {
	chains ergmnb.Chains
	err    error
}

func (s sampled) Chains() (ergmnb.Chains, error) { return s.chains, s.err }

// autoregressive returns two chains for each name, standard normal, with the correlation ρ at lag 1.
func autoregressive(rho float64, draws int, names ...string) sampled {
	random := rand.New(rand.NewPCG(1, 1))
	c := ergmnb.Chains{Quantity: "statistic", Count: 2, Names: names}
	for range names {
		xs := make([]float64, draws)
		for i := 1; i < draws; i++ {
			xs[i] = rho*xs[i-1] + random.NormFloat64()*math.Sqrt(1-rho*rho)
		}
		c.Series = append(c.Series, xs)
	}
	return sampled{chains: c}
}

type estimated struct {
	label     string
	estimates []ergmnb.Estimate
}

func (e estimated) Label() string                { return e.label }
func (e estimated) Estimates() []ergmnb.Estimate { return e.estimates }

func estimate(name string, value float64) ergmnb.Estimate {
	return ergmnb.Estimate{Name: name, Value: value, SE: 0.1, Low: value - 0.2, High: value + 0.2}
}

// picture is what a figure drew.
type picture struct {
	panels [][]*plot.Plot
	tiles  []tile
	texts  map[string]vg.Rectangle
	dots   []dot // circles, in the order of drawing
	fills  int   // other filled shapes
}

type dot struct {
	node
	fill color.Color
}

func look(t *testing.T, f Drawable) picture {
	t.Helper()
	p, err := pageOf(f)
	if err != nil {
		t.Fatal(err)
	}
	var record recorder.Canvas
	c := draw.NewCanvas(&record, vg.Length(p.width)*vg.Inch, vg.Length(p.height)*vg.Inch)
	if err := p.draw(c); err != nil {
		t.Fatal(err)
	}
	seen := picture{panels: p.panels, tiles: p.tiles(c), texts: map[string]vg.Rectangle{}}
	var shade color.Color
	for _, action := range record.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			shade = a.Color
		case *recorder.FillString:
			seen.texts[a.String] = vg.Rectangle{Min: a.Point, Max: a.Point.Add(vg.Point{X: textWidth(a.String, a.Size), Y: 0.7 * a.Size})}
		case *recorder.Fill:
			if len(a.Path) == 6 && a.Path[1].Type == vg.CurveComp {
				top, bottom := a.Path[0].Pos, a.Path[2].Pos
				seen.dots = append(seen.dots, dot{node{between(top, bottom, 0.5), distance(top, bottom) / 2}, shade})
			} else {
				seen.fills++
			}
		}
	}
	return seen
}

func (p picture) wantTexts(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if _, ok := p.texts[text]; !ok {
			t.Errorf("the figure lacks the text %q", text)
		}
	}
}

// svgText parses a figure's SVG, and returns its text.
func svgText(t *testing.T, f Drawable) string {
	t.Helper()
	data := string(ergmnb.Must(ergmnb.Must(pageOf(f)).encode(".svg")))
	var text strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(data)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if characters, ok := token.(xml.CharData); ok {
			text.Write(characters)
		}
	}
}
