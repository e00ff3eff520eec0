package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/ergmnb"
)

func init() { commands = append(commands, fitCommand) }

type fitFlags struct {
	question
	method, constraint      string
	constraints, reference  string
	randomEffects, evidence bool
	taper, log, robust      bool
	targets                 []float64
	taperScale              string
	priorVariance, effort   float64
	seed                    uint64
	workers, bootstrap      int
	chains                  int
}

func fitCommand() *cobra.Command {
	var f fitFlags
	command := &cobra.Command{
		Use:   "fit DATA --formula F",
		Short: "Fit a model to a network",
		Example: `  ergmnb fit --dataset lazega --formula 'edges + nodematch("office") + gwesp(0.5, fixed=TRUE)'
  ergmnb fit --dataset karate --formula 'edges + kstar(2) + triangle' --taper
  ergmnb fit --dataset karate --method bayes --random-effects --evidence`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			model, err := f.constrainedModel(command)
			if err != nil {
				return err
			}
			result, err := f.fit(command, model)
			if f.log {
				printLog(command, result, err)
			}
			return f.answer(command, result, err)
		},
	}
	f.addFlags(command)
	flags := command.Flags()
	flags.StringVar(&f.method, "method", "mle", "mle, mple, robbins-monro or bayes")
	flags.StringVar(&f.constraint, "constraint", "", "what to hold as observed: edges, degrees, odegrees or idegrees")
	flags.StringVar(&f.constraints, "constraints", "", "constraints as in R, such as '~bd(maxout=5) + blockdiag(\"class\")'")
	flags.StringVar(&f.reference, "reference", "", "for counts: Poisson, which is the default, Geometric, 'Binomial(4)' or 'DiscUnif(0, "+
		"4)'")
	flags.BoolVar(&f.randomEffects, "random-effects", false, "give each node a random effect (bayes)")
	flags.Float64Var(&f.priorVariance, "prior-var", 100, "the variance of each coefficient's normal prior (bayes)")
	flags.BoolVar(&f.evidence, "evidence", false, "also compute the log evidence (bayes)")
	flags.BoolVar(&f.taper, "taper", false, "fit the tapered model, with r = 2")
	flags.StringVar(&f.taperScale, "taper-r", "",
		"fit the tapered model with this `r`; weakest picks the largest that leaves one phase (mle)")
	flags.Float64SliceVar(&f.targets, "target-stats", nil, "fit to these `statistics`, such as 72,38,46, and not to the ties")
	flags.BoolVar(&f.robust, "robust", false, "give errors that are robust to differences between the networks of --group (mle)")
	flags.IntVar(&f.bootstrap, "bootstrap", 0, "take the errors from so many `replicates` of a bootstrap over waves or groups (mple)")
	flags.Float64Var(&f.effort, "effort", 1, "multiply the budget of the search (mle)")
	flags.BoolVar(&f.log, "log", false, "write the rounds of the search to standard error")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed; one seed gives one result on any number of workers")
	flags.IntVar(&f.chains, "chains", 4, "the number of Markov chains, which bounds the cores that sampling can use (mle, bayes)")
	flags.IntVar(&f.workers, "workers", 0, "the most cores to use; 0 for all")
	return command
}

func (f *fitFlags) constrainedModel(command *cobra.Command) (ergmnb.Model, error) {
	for _, flag := range []string{"random-effects", "prior-var", "evidence"} {
		if f.method != "bayes" && command.Flags().Changed(flag) {
			return ergmnb.Model{}, fmt.Errorf("--%s belongs to a Bayesian fit; add --method bayes", flag)
		}
	}
	if f.method != "mle" && (command.Flags().Changed("effort") || f.taperScale == weakest || f.robust) {
		return ergmnb.Model{}, errors.New("--effort, --robust and --taper-r weakest belong to the MLE; drop them, or --method")
	}
	if f.method != "mle" && f.method != "bayes" && command.Flags().Changed("chains") {
		return ergmnb.Model{}, errors.New("--chains belongs to the MLE and to a Bayesian fit; drop it, or --method")
	}
	if f.method != "mple" && command.Flags().Changed("bootstrap") {
		return ergmnb.Model{}, errors.New("--bootstrap belongs to the pseudo-likelihood; add --method mple")
	}
	model, err := f.model(command, !f.randomEffects)
	if err == nil {
		model, err = f.tapered(model)
	}
	if err != nil {
		return model, err
	}
	if f.reference != "" {
		model = model.Reference(f.reference)
	}
	if f.targets != nil {
		model = model.TargetStats(f.targets...)
	}
	if f.randomEffects {
		model = model.RandomEffects()
	}
	constrained, known := map[string]ergmnb.Model{
		"": model, "edges": model.FixEdges(), "degrees": model.FixDegrees(), "odegrees": model.FixOutDegrees(),
		"idegrees": model.FixInDegrees(),
	}[f.constraint]
	if !known {
		return model, fmt.Errorf("there is no constraint %q; use edges, degrees, odegrees or idegrees", f.constraint)
	}
	return constrained.Constraints(f.constraints), nil
}

// weakest is the value of --taper-r that leaves the choice to the fit.
const weakest = "weakest"

func (f *fitFlags) tapered(model ergmnb.Model) (ergmnb.Model, error) {
	switch {
	case f.taperScale == "" && !f.taper:
		return model, nil
	case f.taperScale == "" || f.taperScale == weakest:
		return model.Tapered(), nil
	}
	r, err := strconv.ParseFloat(f.taperScale, 64)
	if err != nil {
		return model, fmt.Errorf("--taper-r is %q; give a number, such as 3, or %s", f.taperScale, weakest)
	}
	return model.TaperedBy(r), nil
}

// printLog writes the rounds of a fit, or of a search that ended in a diagnosis.
func printLog(command *cobra.Command, result fmt.Stringer, err error) {
	if diagnosis, found := errors.AsType[*ergmnb.Diagnosis](err); found {
		fmt.Fprintln(command.ErrOrStderr(), diagnosis.Log())
	} else if fit, isFit := result.(ergmnb.Fit); isFit && err == nil {
		fmt.Fprintln(command.ErrOrStderr(), fit.Log())
	}
}

func (f *fitFlags) fit(command *cobra.Command, model ergmnb.Model) (fmt.Stringer, error) {
	ctx := command.Context()
	switch f.method {
	case "mle":
		plan := model.MLE().Chains(f.chains).Seed(f.seed).Workers(f.workers)
		if f.taperScale == weakest {
			plan = plan.WeakestTaper()
		}
		if command.Flags().Changed("effort") {
			plan = plan.Effort(f.effort)
		}
		if f.robust {
			plan = plan.RobustErrors()
		}
		return plan.RunContext(ctx)
	case "mple":
		if command.Flags().Changed("bootstrap") {
			return model.MPLE().Bootstrap(f.bootstrap).Seed(f.seed).Workers(f.workers).RunContext(ctx)
		}
		return model.MPLE().RunContext(ctx)
	case "robbins-monro":
		return model.RobbinsMonro().Seed(f.seed).Workers(f.workers).RunContext(ctx)
	case "bayes":
		plan := model.Bayes().Prior(ergmnb.NormalPrior(0, f.priorVariance)).Chains(f.chains)
		posterior, err := plan.Seed(f.seed).Workers(f.workers).RunContext(ctx)
		if err != nil || !f.evidence {
			return posterior, err
		}
		evidence, err := posterior.Evidence().Workers(f.workers).RunContext(ctx)
		return weighed{posterior, evidence}, err
	default:
		return nil, fmt.Errorf("there is no method %q; use mle, mple, robbins-monro or bayes", f.method)
	}
}

// weighed is a posterior with its evidence.
type weighed struct {
	posterior ergmnb.Posterior
	evidence  ergmnb.Evidence
}

func (w weighed) String() string { return w.posterior.String() + "\n\n" + w.evidence.String() }

// MarshalJSON adds the evidence, and its own warnings, to the posterior's object.
func (w weighed) MarshalJSON() ([]byte, error) {
	own := w.evidence.Warnings[:len(w.evidence.Warnings)-len(w.posterior.Warnings)]
	w.posterior.Warnings = append(slices.Clone(w.posterior.Warnings), own...)
	var object, evidence map[string]json.RawMessage
	first, errFirst := w.posterior.MarshalJSON()
	second, errSecond := w.evidence.MarshalJSON()
	if err := errors.Join(errFirst, errSecond, json.Unmarshal(first, &object), json.Unmarshal(second, &evidence)); err != nil {
		return nil, err
	}
	object["log_evidence"], object["log_evidence_mcse"] = evidence["log_evidence"], evidence["log_evidence_mcse"]
	return json.Marshal(object)
}
