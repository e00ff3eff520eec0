package ergmnb_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

const lazegaCovariates = `nodecov("seniority") + nodecov("practice") + nodematch("practice") + nodematch("gender") + nodematch("office")`

func TestLazegaReproducesHunterAndHandcock(t *testing.T) {
	firm := ergmnb.NewModel(datasets.Lazega())
	null, covariates := ergmnb.Must(firm.Edges().MLE().Run()), ergmnb.Must(firm.Edges().Formula(lazegaCovariates).MLE().Run())
	for _, seed := range seeds(3, 12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			fixed := ergmnb.Must(firm.GWESP(math.Log(3)).Formula(lazegaCovariates).FixEdges().MLE().Accuracy(0.025).Seed(seed).Run())
			curved := ergmnb.Must(firm.CurvedGWESP().Formula(lazegaCovariates).FixEdges().MLE().Accuracy(0.025).Seed(seed).Run())
			for k, independent := range []float64{0.606, 0.024, 0.377, 0.764, 0.706, 1.132} {
				within(t, fixed.Names[k], fixed.Coef[k], independent, 0.15*fixed.SE[k])
			}
			for k, published := range []float64{0.878, 0.814, 0.023, 0.390, 0.757, 0.688, 1.123} {
				within(t, curved.Names[k], curved.Coef[k], published, 0.25*curved.SE[k])
			}
			if !fixed.Converged || !curved.Converged || len(fixed.Warnings)+len(curved.Warnings) > 0 {
				t.Errorf("not clean:\n%v\n%v", fixed, curved)
			}
			table := ergmnb.Must(ergmnb.Deviances(null, covariates, fixed, curved))
			for i, want := range []float64{598.78, 501.80, 457.4, 456.5} {
				within(t, "deviance", table.Deviance[i], want, 0.6)
				within(t, "df", float64(table.Tests[i].DF), []float64{0, 5, 1, 1}[i], 0)
			}
			within(t, "conditional deviance", fixed.Deviance(), 451.0, 0.6)
			within(t, "conditional deviance", curved.Deviance(), 450.2, 0.6)
			if !warns([]string{table.String()}, "mixes two scales") {
				t.Errorf("the table does not say that it mixes scales:\n%v", table)
			}
		})
	}
}

func TestProfilePeaksNearTheEstimatedDecay(t *testing.T) {
	curve := ergmnb.Must(ergmnb.NewModel(datasets.Lazega()).CurvedGWESP().Formula(lazegaCovariates).
		FixEdges().MLE().Profile("gwesp.decay", 0.3, 0.8, 1.6).Run()).Curve
	within(t, "at 0.8", curve.Y[1], -450.2/2, 0.3)
	if curve.Y[0] > curve.Y[1]-1 || curve.Y[2] > curve.Y[1]-1 {
		t.Errorf("profile: %v", curve.Y)
	}
}

func TestReportedErrorsMatchTheSpreadOverSeeds(t *testing.T) {
	t.Parallel()
	plan := ergmnb.NewModel(datasets.Lazega()).CurvedGWESP().Formula(lazegaCovariates).FixEdges().MLE()
	values, errors := make([][]float64, 8), make([][]float64, 8)
	for _, seed := range seeds(8, 60) {
		fit := ergmnb.Must(plan.Seed(seed).Run())
		for k, x := range append(fit.Coef, fit.LogLik) {
			values[k], errors[k] = append(values[k], x), append(errors[k], append(fit.MCSE, fit.LogLikMCSE)[k])
		}
	}
	calibration := oracle.NewCalibration(t)
	for k, z := range values {
		floats.AddConst(-stat.Mean(z, nil), z)
		floats.Scale(math.Sqrt(float64(len(z))/float64(len(z)-1)), z) // for the mean that was taken out
		calibration.Add(fmt.Sprint("figure ", k), floats.DivTo(z, z, errors[k])...)
	}
}
