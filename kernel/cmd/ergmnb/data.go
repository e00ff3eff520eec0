package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

// data is the flags that say which network to read.
type data struct {
	edges, nodes, dataset, mode          string
	covariates                           []string
	threshold                            float64
	directed, dropLoops, mergeDuplicates bool
}

func (d *data) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&d.dataset, "dataset", "", "a bundled network: "+strings.Join(datasets.Names(), ", "))
	flags.StringVar(&d.edges, "edges", "", "a `file` that lists the ties")
	flags.StringVar(&d.nodes, "nodes", "", "a `file` of node ids and attributes")
	flags.BoolVar(&d.directed, "directed", false, "read the ties as directed")
	flags.StringVar(&d.mode, "mode", "", "the `column` of the node table that gives each node's mode")
	flags.StringArrayVar(&d.covariates, "covariate", nil, "a dyadic covariate, as `NAME=FILE`; may be repeated")
	flags.Float64Var(&d.threshold, "threshold", 0, "keep the ties whose value is at least this")
	flags.BoolVar(&d.dropLoops, "drop-loops", false, "drop ties from a node to itself")
	flags.BoolVar(&d.mergeDuplicates, "merge-duplicates", false, "merge ties that are listed twice")
}

// read returns the network, and tells of all that was merged, dropped or guessed in a file.
func (d *data) read(command *cobra.Command) (ergmnb.Network, error) {
	if d.dataset != "" {
		for _, flag := range []string{"edges", "nodes", "directed", "mode", "covariate", "threshold", "drop-loops", "merge-duplicates"} {
			if command.Flags().Changed(flag) {
				return ergmnb.Network{}, fmt.Errorf("--%s is for your own files, so it does not go with --dataset", flag)
			}
		}
		return datasets.ByName(d.dataset)
	}
	if d.edges == "" {
		return ergmnb.Network{}, errors.New("there is no network; give --edges FILE or --dataset NAME")
	}
	reader := datasets.Open(d.edges)
	if d.nodes != "" {
		reader = reader.Nodes(d.nodes)
	}
	if d.directed {
		reader = reader.Directed()
	}
	if d.dropLoops {
		reader = reader.DropLoops()
	}
	if d.mergeDuplicates {
		reader = reader.MergeDuplicates()
	}
	if command.Flags().Changed("threshold") {
		reader = reader.Threshold(d.threshold)
	}
	for _, covariate := range d.covariates {
		name, path, found := strings.Cut(covariate, "=")
		if !found {
			return ergmnb.Network{}, fmt.Errorf("--covariate %s: write NAME=FILE", covariate)
		}
		reader = reader.Covariate(name, path)
	}
	network, err := reader.Read()
	if err == nil && d.mode != "" {
		network = network.TwoMode(d.mode)
		err = network.Err()
	}
	for _, note := range network.Notes() {
		fmt.Fprintln(command.ErrOrStderr(), note)
	}
	return network, err
}
