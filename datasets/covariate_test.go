package datasets

import (
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/ergmnb"
)

func TestCovariatesAreAlignedByLabel(t *testing.T) {
	want := mat.NewDense(3, 3, []float64{0, 12, 13, 21, 0, 23, 31, 32.5, 0})
	for name, text := range map[string]string{
		"unlabelled":      "0,12,13\n21,0,23\n31,32.5,0",
		"blank diagonal":  ",12,13\n21,,23\n31,32.5,",
		"decimal commas":  "0;12;13\n21;0;23\n31;32,5;0",
		"spaces":          " 0 12 13\n21  0 23\n31 32.5 0",
		"two orders":      "id,3,1,2\n2,23,21,NA\n3,NA,31,32.5\n1,13,NA,12",
		"zero in corner":  "0,3,1,2\n2,23,21,0\n3,0,31,32.5\n1,13,0,12",
		"no corner":       "3,1,2\n2,23,21,0\n3,0,31,32.5\n1,13,0,12",
		"ids on top":      "3,1,2\n0,31,32.5\n13,0,12\n23,21,0",
		"ids at the side": "3,0,31,32.5\n1,13,0,12\n2,23,21,0",
		"title":           "Distances\n,1,2,3\n1,0,12,13\n2,21,0,23\n3,31,32.5,0",
	} {
		path := filepath.Join(t.TempDir(), "matrix.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Reader{}.readCovariate(covariateFile{"x", path}, ergmnb.NewDirectedNetwork([]string{"1", "2", "3"}, nil), true, new(noteList))
		if err != nil || !mat.Equal(got, want) {
			t.Errorf("%s: read %v, %v", name, got, err)
		}
	}
}
