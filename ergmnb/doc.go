// Package ergmnb fits and simulates exponential random graph models (ERGMs),
//
//	P(Y = y) = exp(η(θ)·s(y)) / κ(θ),
//
// where s(y) are statistics of the network y.
//
// All work follows one path. A [Network] is data. A [Model] adds terms and a
// sample space. A plan, such as [MLEPlan], adds a method, its settings and a
// seed. Its Run method returns a result, such as a [Fit], which prints as text,
// shows as HTML in a notebook, and saves as JSON.
//
//	model := ergmnb.NewModel(datasets.Florentine()).Edges().NodeCov("wealth").GWESP(0.5)
//	fit, err := model.MLE().Seed(1).Run()
//
// Networks, models and plans are immutable values: each method returns a new
// one. Building them does no sampling and never panics. A mistake is kept, and
// Run returns it.
package ergmnb
