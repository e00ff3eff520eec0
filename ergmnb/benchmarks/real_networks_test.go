package benchmarks

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

// realSetting names the folder of published networks. They are under various terms, so none is in the project.
const realSetting = "ERGMNB_REAL"

// realNetwork is an entry of that folder's index.json. Its files are NAME.edges.csv and NAME.nodes.csv.
type realNetwork struct {
	Name, Formula string
	Directed      bool
	TwoMode       bool `json:"two_mode"`
	Ties          int
	// Released is the fit of release 594aa91, where that converged.
	Released *struct{ Coef, SE []float64 }

	// folder, if set, has the files in place of that one.
	folder string
}

func realNetworks(t testing.TB) (all []realNetwork) {
	if os.Getenv(realSetting) == "" {
		t.Skipf("this needs published networks; set %s to their folder", realSetting)
	}
	ergmnb.Check(json.Unmarshal(ergmnb.Must(os.ReadFile(filepath.Join(os.Getenv(realSetting), "index.json"))), &all))
	return all
}

func (r realNetwork) file(kind string) string {
	return filepath.Join(cmp.Or(r.folder, os.Getenv(realSetting)), r.Name+"."+kind+".csv")
}
