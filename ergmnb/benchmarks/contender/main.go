// Command contender fits one model, and prints the answer as JSON. The benchmarks build it once against today's
// source and once against the first release, so it may use only what that release offered.
package main

import (
	"encoding/json"
	"flag"
	"log"
	"os"
	"slices"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

var (
	edges    = flag.String("edges", "", "the `file` of ties")
	nodes    = flag.String("nodes", "", "the `file` of nodes")
	directed = flag.Bool("directed", false, "read the ties as directed")
	mode     = flag.String("mode", "", "the `column` with each node's mode")
	formula  = flag.String("formula", "", "the terms")
	method   = flag.String("method", "mle", "mle, estimates (with no log-likelihood), posterior or effects")
	size     = flag.Int("ess", 400, "the effective size of a posterior")
	seed     = flag.Uint64("seed", 1, "the seed")
	workers  = flag.Int("workers", 1, "the most cores to use")
)

// answer has a posterior's means and standard deviations in Coef and SE.
type answer struct {
	Coef, SE, MCSE []float64
	LogLik         float64
	LogLikMCSE     float64 `json:"loglik_mcse"`
	ESS            float64
	Converged      bool
	Warnings       []string
}

func main() {
	flag.Parse()
	reader := datasets.Open(*edges).Nodes(*nodes).Mode(*mode)
	if *directed {
		reader = reader.Directed()
	}
	model := ergmnb.NewModel(ergmnb.Must(reader.Read())).Formula(*formula)
	var a answer
	switch *method {
	case "mle", "estimates":
		a = estimate(model)
	case "posterior":
		a = posterior(model)
	case "effects":
		a = posterior(model.RandomEffects())
	default:
		log.Fatalf("there is no method %q", *method)
	}
	ergmnb.Check(json.NewEncoder(os.Stdout).Encode(a))
}

func estimate(model ergmnb.Model) answer {
	plan := model.MLE().Seed(*seed).Workers(*workers)
	if *method == "estimates" {
		plan = plan.SkipLogLik()
	}
	fit := ergmnb.Must(plan.Run())
	a := answer{Coef: fit.Coef, SE: fit.SE, MCSE: fit.MCSE, Converged: fit.Converged, Warnings: fit.Warnings}
	if *method == "mle" {
		a.LogLik, a.LogLikMCSE = fit.LogLik, fit.LogLikMCSE
	}
	return a
}

func posterior(model ergmnb.Model) answer {
	p := ergmnb.Must(model.Bayes().ESS(*size).Seed(*seed).Workers(*workers).Run())
	return answer{Coef: p.Mean, SE: p.SD, MCSE: p.MCSE, ESS: slices.Min(p.ESS), Converged: p.Converged, Warnings: p.Warnings}
}
