package plotting

import (
	"bytes"
	"errors"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ergmnb/lab/ergmnb"
)

// everyFigure returns a figure of each kind in which a user's name shows.
func everyFigure(name string) map[string]Drawable {
	chains := autoregressive(0.5, 200, name, "b")
	fit := estimated{name, []ergmnb.Estimate{estimate(name, 1)}}
	curve := ergmnb.Curve{Label: name, X: []float64{1, 2}, Y: []float64{3, 4}}
	label := strings.ToValidUTF8(name, "")
	pair := ergmnb.NewNetwork([]string{label, "b", "c"}, [][2]string{{label, "b"}}).WithText("team", []string{"x", "x", ""})
	return map[string]Drawable{
		"network":         Network(pair).Labels(),
		"gallery":         Gallery(pair, pair.Named(name)).ColorBy("team"),
		"adjacency":       Adjacency(pair, "team"),
		"boxes":           Boxes(name, ergmnb.Group{Label: name, Values: []float64{1, 2, math.NaN(), 30}}),
		"degrees":         Degrees(pair).Title(name),
		"trace":           Trace(chains),
		"density":         Density(chains),
		"autocorrelation": Autocorrelation(chains),
		"pairs":           Pairs(chains),
		"coefficients":    Coefficients(fit, fit),
		"compare":         Compare(name, fit),
		"caterpillar":     Caterpillar(fit.estimates),
		"lines":           Lines(curve, curve),
		"scatter":         Scatter(curve).Title(name),
		"row":             Row(Lines(curve), Lines(curve)).Title(name),
	}
}

func TestLabelsStayTextInSVG(t *testing.T) {
	for kind, f := range everyFigure("<script>&\"θ\x00\xff") {
		if text := svgText(t, f); !strings.Contains(text, "<script>&\"θ") {
			t.Errorf("%s: the text is %q", kind, text)
		}
	}
}

func TestFiguresAreTheSameEveryTime(t *testing.T) {
	for kind, f := range everyFigure("a") {
		encode := func() []byte { return ergmnb.Must(ergmnb.Must(pageOf(f)).encode(".png")) }
		if !bytes.Equal(encode(), encode()) {
			t.Errorf("%s differs between two drawings", kind)
		}
	}
}

func TestSave(t *testing.T) {
	f := Density(autoregressive(0, 200, "σ²")).Size(4, 3)
	saved := func(name string) []byte {
		path := filepath.Join(t.TempDir(), name)
		if err := f.Save(path); err != nil {
			t.Fatal(err)
		}
		return ergmnb.Must(os.ReadFile(path))
	}
	if !bytes.HasPrefix(saved("a.PDF"), []byte("%PDF")) || !bytes.Contains(saved("a.svg"), []byte(`<svg width="288pt"`)) {
		t.Error("the PDF or the SVG is not one")
	}
	data := saved("a.png")
	m := ergmnb.Must(png.Decode(bytes.NewReader(data)))
	if size := m.Bounds().Size(); size.X != 768 || size.Y != 576 || len(data) > 40_000 {
		t.Errorf("the PNG has %v pixels in %d bytes", size, len(data))
	}
	if corner := color.NRGBAModel.Convert(m.At(0, 0)); corner != white {
		t.Errorf("the background is %v", corner)
	}
}

func TestMistakesAreKept(t *testing.T) {
	chains := autoregressive(0, 10, "edges", "triangle")
	broken := autoregressive(0, 10, "edges")
	broken.chains.Series[0][2] = math.NaN()
	fit := estimated{"MLE", []ergmnb.Estimate{estimate("edges", 1)}}
	curve := ergmnb.Curve{X: []float64{0, 1}, Y: []float64{1, 2}}
	pair := ergmnb.NewNetwork([]string{"a", "b"}, nil).WithText("office", []string{"x", "y"})
	for want, f := range map[string]interface{ Save(string) error }{
		"figure is empty":             Figure{},
		"network is empty":            NetworkFigure{},
		"at least one curve":          XYFigure{},
		`did you mean "office"`:       Network(pair).ColorBy("ofice"),
		"show it with ColorBy":        Network(pair).SizeBy("office"),
		"choose from edges, triangle": Trace(chains, "gwesp").Title("kept"),
		"give the names of those":     Density(autoregressive(0, 10, strings.Split("abcdefghijklm", "")...)),
		"an exact fit":                Pairs(sampled{err: errors.New("an exact fit has no draws")}),
		"result is nil":               Autocorrelation(nil),
		"cannot be drawn":             Trace((*sampled)(nil)),
		`draw 3 of "edges"`:           Trace(broken),
		"equal chains":                Trace(autoregressive(0, 9, "edges")),
		`"MLE" has no parameter`:      Compare("gwesp", fit),
		"result 2 is nil":             Coefficients(fit, nil),
		"no estimates":                Caterpillar(nil),
		"only positive":               Lines(curve).LogX(),
		"2 values of X, 0 of Y":       Scatter(ergmnb.Curve{X: curve.X}),
		"figure 2 of the row is not":  Row(Lines(curve), Trace(chains)),
		"from 1 to 50":                Lines(curve).Size(math.NaN(), 3).Size(3, 3),
		"larger with Size":            Trace(chains).Size(1, 1),
	} {
		path := filepath.Join(t.TempDir(), "a.png")
		if err := f.Save(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s: a file was written", want)
		}
	}
	if err := Lines(curve).Save("a.gif"); err == nil || !strings.Contains(err.Error(), ".svg") {
		t.Errorf("error %v", err)
	}
}

func TestFiguresAreValues(t *testing.T) {
	curve := ergmnb.Curve{X: []float64{1, 2}, Y: []float64{1, 2}}
	base := Lines(curve)
	titled := base.Title("title")
	curve.X[1] = 100
	ergmnb.Must(base.Plots())[0][0].Title.Text = "changed"
	if p := ergmnb.Must(base.Plots())[0][0]; p.Title.Text != "" || p.X.Max > 3 {
		t.Errorf("title %q, x up to %v", p.Title.Text, p.X.Max)
	}
	look(t, Row(titled, base)).wantTexts(t, "title")
}

func TestAnyFiniteNumbersCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e150, 1e150), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 1e15 + 1, 1e15, 5e-324}))
	rapid.Check(t, func(t *rapid.T) {
		xs := rapid.SliceOfN(number, 1, 5).Draw(t, "xs")
		chains := sampled{chains: ergmnb.Chains{Count: 1, Names: []string{"a", "b"}, Series: [][]float64{xs, xs}}}
		n := ergmnb.NewNetwork(strings.Split("abcdef"[:len(xs)+1], ""), nil).WithNumbers("x", append(slices.Clone(xs), math.NaN()))
		for i, f := range []Drawable{
			Trace(chains), Density(chains), Autocorrelation(chains), Pairs(chains), Network(n).ColorBy("x").SizeBy("x"),
			Lines(ergmnb.Curve{X: xs, Y: xs, MCSE: xs}), Caterpillar([]ergmnb.Estimate{estimate("a", xs[0])}),
		} {
			p, err := pageOf(f)
			var svg []byte
			if err == nil {
				svg, err = p.encode(".svg")
			}
			if err != nil || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
				t.Fatalf("figure %d has an error (%v), or a point that is not finite", i, err)
			}
		}
	})
}

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		ticks     numberTicks
		low, high float64
		want      string
	}{
		{numberTicks{most: 5}, -0.31, 0.45, "−0.2 0.0 0.2 0.4"},
		{numberTicks{most: 6, whole: true}, -0.1, 2.1, "0 1 2"},
		{numberTicks{most: 4}, 0, 1.6e8, "0 5e7 1e8 1.5e8"},
		{numberTicks{most: 6, log: true}, 0.009, 200, "0.01 0.1 1 10 100"},
	} {
		var labels []string
		for _, tick := range c.ticks.Ticks(c.low, c.high) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("ticks %q, want %q", got, c.want)
		}
	}
}
