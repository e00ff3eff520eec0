//go:build long

package benchmarks

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

type referenceFit struct {
	Network, Formula, Method string
	Names                    []string
	Coef, SE                 []float64
	LogLik                   float64
	LogLikMCSE               float64 `json:"loglik_mcse"`
}

// referenceFits returns the figures of R's ergm 4.12.
func referenceFits() (fits []referenceFit) {
	if err := json.Unmarshal(ergmnb.Must(os.ReadFile("testdata/fits.json")), &fits); err != nil {
		panic(err)
	}
	return fits
}

func (want referenceFit) holds(t testing.TB, fit ergmnb.Fit) {
	agrees := slices.Equal(fit.Names, want.Names) && fit.Converged
	for k := range want.Coef {
		agrees = agrees && math.Abs(fit.Coef[k]-want.Coef[k]) < 0.25*want.SE[k] && math.Abs(fit.SE[k]/want.SE[k]-1) < 0.15
	}
	if want.Method == "mle" {
		agrees = agrees && len(fit.Warnings) == 0 && math.Abs(fit.LogLik-want.LogLik) < 2+math.Hypot(fit.LogLikMCSE, want.LogLikMCSE)
	}
	if !agrees {
		t.Errorf("got\n%v\nwant %+v", fit, want)
	}
}

func TestFitsAgreeWithR(t *testing.T) {
	for _, want := range referenceFits() {
		t.Run(want.Network, func(t *testing.T) {
			m := ergmnb.NewModel(bundled(t, want.Network)).Formula(want.Formula)
			if want.Method == "mple" {
				want.holds(t, ergmnb.Must(m.MPLE().Run()))
			} else {
				want.holds(t, ergmnb.Must(m.MLE().Run()))
			}
		})
	}
}

func TestMesaPosteriorNeedsAndGetsALongAuxiliaryChain(t *testing.T) {
	p := ergmnb.Must(ergmnb.NewModel(bundled(t, "faux.mesa.high")).Edges().NodeMatch("Grade").GWESP(0.5).Bayes().ESS(400).Run())
	if math.Abs(p.Mean[2]-1.25) > 0.03 || len(p.Warnings) > 0 {
		t.Errorf("got %v", p)
	}
}
