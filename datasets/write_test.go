package datasets_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

var awkward = []string{"<script>alert(1)</script>", "=1+1", "a_b & c", "007", `say "hi", \o/`,
	"'=x", "-1", "@me;|", "&amp;", "NA", "Zoë 李", "# 1", "*Arcs", "from", "to"}

// chain ties each label to the one before it, and leaves the last alone.
func chain(labels []string, directed bool) ergmnb.Network {
	var ties [][2]string
	for i := 1; i < len(labels)-1; i++ {
		ties = append(ties, [2]string{labels[i], labels[i-1]})
	}
	if directed {
		return ergmnb.NewDirectedNetwork(labels, ties)
	}
	return ergmnb.NewNetwork(labels, ties)
}

// saved writes a network, and returns a reader of all that was written.
func saved(t testing.TB, n ergmnb.Network, extension string, omit ...datasets.Omission) datasets.Reader {
	t.Helper()
	stem := filepath.Join(t.TempDir(), "net")
	if err := datasets.Write(n, stem+extension, omit...); err != nil {
		t.Fatal(err)
	}
	r := datasets.Open(stem + extension)
	if strings.HasSuffix(extension, ".csv") {
		r = r.Nodes(stem + ".nodes.csv")
		for _, name := range n.Covariates() {
			r = r.Covariate(name, stem+"."+name+".csv")
		}
	}
	return r
}

func wantSame(t *testing.T, r datasets.Reader, want ergmnb.Network) ergmnb.Network {
	t.Helper()
	n, err := r.Read()
	if err != nil || outline(n) != outline(want) || n.Directed() != want.Directed() {
		t.Fatalf("read %s, %v\nwant %s", outline(n), err, outline(want))
	}
	return n
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	numbers, texts := make([]float64, len(awkward)), make([]string, len(awkward))
	copy(numbers, []float64{-1.5, 1.234, 1e20, 1e-9, math.NaN(), 1.0 / 3})
	copy(texts, []string{"two\nlines", "+x", "<&>"})
	for _, isDirected := range []bool{false, true} {
		bare := chain(awkward, isDirected)
		full := bare.WithNumbers("id", numbers).WithText("=x, y", texts)
		wantSame(t, saved(t, bare, ".net"), bare)
		wantSame(t, saved(t, full, ".GraphML"), full)
		full = full.WithUnknown([][2]string{{"to", "007"}}).WithCovariateFunc("w", func(i, j int) float64 { return float64(i*j) - 0.5 })
		back := wantSame(t, saved(t, full, ".edges.csv"), full)
		if !mat.Equal(ergmnb.Must(back.Covariate("w")), ergmnb.Must(full.Covariate("w"))) {
			t.Error("the covariate changed")
		}
	}
	serial := chain([]string{"n0", "n1", "n2"}, false).WithText("name", []string{"a", "b", "c"})
	wantSame(t, saved(t, serial, ".graphml"), serial)
}

func TestModesAreWritten(t *testing.T) {
	n := chain([]string{"x", "a", "y", "b"}, false).WithNumbers("mode", []float64{2, 1, 2, 1}).TwoMode("mode")
	wantSame(t, saved(t, n, ".graphml"), n)
	wantSame(t, saved(t, n, ".csv").Mode("mode"), n)
	if got := outline(ergmnb.Must(saved(t, n, ".net").Read())); got != "a b x y | a>x a>y | modes [1 1 2 2] | mode=[1 1 2 2]" {
		t.Errorf("Pajek gave %s", got)
	}
	replaced := n.WithNumbers("mode", []float64{1, 2, 3, 4})
	wantSame(t, saved(t, replaced, ".graphml"), replaced.WithNumbers("mode_", []float64{2, 1, 2, 1}))
}

func TestNoCellIsAFormula(t *testing.T) {
	folder := t.TempDir()
	n := chain(awkward, true).WithText("=name", awkward).WithCovariateFunc("w", func(int, int) float64 { return -2 })
	if err := datasets.Write(n, filepath.Join(folder, "n.csv")); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"n.csv", "n.nodes.csv", "n.w.csv"} {
		text := string(ergmnb.Must(os.ReadFile(filepath.Join(folder, name))))
		for _, row := range ergmnb.Must(csv.NewReader(strings.NewReader(text)).ReadAll()) {
			for _, cell := range row {
				if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@") == 0 {
					t.Errorf("%s has the cell %q", name, cell)
				}
			}
		}
	}
	if html := n.Table().HTML(); strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script&gt;") {
		t.Errorf("the HTML is %s", html)
	}
}

func TestNothingIsLostInSilence(t *testing.T) {
	bare := chain([]string{"a", "b", "c"}, false)
	covariate := func(name string) ergmnb.Network {
		return bare.WithCovariateFunc(name, func(int, int) float64 { return 1 })
	}
	full := covariate("w").WithUnknown([][2]string{{"a", "c"}}).WithNumbers("x", []float64{1, 2, 3})
	folder := t.TempDir()
	for _, c := range []struct {
		network    ergmnb.Network
		name, want string
	}{
		{full, "n.graphml", "give OmitCovariates and OmitUnknown"},
		{full, "n.net", "1 node attribute and 1 covariate and 1 unknown dyad"},
		{ergmnb.Pool(bare, bare), "n.csv", "OmitPooling"},
		{bare, "n.xlsx", "use .csv"},
		{bare, "absent/n.csv", "not written"},
		{covariate("nodes"), "n.csv", "a file of its own"},
		{covariate("../w"), "n.csv", "a file of its own"},
		{chain([]string{"a ", "b"}, false), "n.csv", "would not read back"},
		{bare.WithText("x", []string{"\x01", "", ""}), "n.graphml", "would not read back"},
		{ergmnb.Network{}, "n.csv", "empty"},
	} {
		if err := datasets.Write(c.network, filepath.Join(folder, c.name)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want %q", c.name, err, c.want)
		}
	}
	if left := ergmnb.Must(os.ReadDir(folder)); len(left) > 0 {
		t.Errorf("refusals left %v", left)
	}
	pool, lookalike := ergmnb.Pool(bare, bare), bare.WithText("network", []string{"1", "1", "2"})
	wantSame(t, saved(t, pool, ".graphml", datasets.OmitPooling), pool)
	wantSame(t, saved(t, lookalike, ".graphml"), lookalike)
	wantSame(t, saved(t, full, ".net", datasets.OmitAttributes, datasets.OmitCovariates, datasets.OmitUnknown), bare)
}

func BenchmarkRead(b *testing.B) {
	for _, size := range []int{100_000, 1_000_000} {
		labels, ties := make([]string, size/10), make([][2]string, 0, size)
		for i := range labels {
			labels[i] = fmt.Sprint("p", i)
		}
		random := rand.New(rand.NewPCG(1, 1))
		for i, label := range labels {
			for step := 0; len(ties) < 10*(i+1); {
				step += 1 + random.IntN(len(labels)/11)
				ties = append(ties, [2]string{label, labels[(i+step)%len(labels)]})
			}
		}
		n := ergmnb.NewDirectedNetwork(labels, ties)
		for _, extension := range []string{".csv", ".net", ".graphml"} {
			b.Run(fmt.Sprint(extension[1:], "/", size), func(b *testing.B) {
				r := saved(b, n, extension)
				b.ReportAllocs()
				for b.Loop() {
					if back, err := r.Read(); back.NumTies() != size {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
