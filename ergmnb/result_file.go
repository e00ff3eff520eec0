package ergmnb

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
	"github.com/ergmnb/lab/internal/safe"
)

// formatVersion is the latest version of the files that Save writes. Version 2 adds the taper. Version 3 adds
// constraints beyond those on the ties and the degrees, and covariates that are not tables. Version 4 adds target statistics and residuals.
// Version 5 adds series, with their forecasts and predictions, and the replicates of a bootstrap. Version 6 adds counts, and the
// number of chains.
const formatVersion = 6

// version returns the earliest format that holds a result, so that an earlier release opens all that it can, and misreads nothing.
func (o origin) version() int {
	switch {
	case o.model.network.data.Counted || o.recipe.setsChains():
		return 6
	case o.model.network.data.HasPast() || o.recipe.Method == "mple" && o.recipe.Settings != "null":
		return 5
	case o.model.targets.values != nil || o.recipe.Method == residualsMethod:
		return 4
	case !o.model.space.Classic() || !o.model.network.data.Tabulated():
		return 3
	case o.model.taper != 0:
		return 2
	}
	return 1
}

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Kind    string `json:"kind"`
}

type file[R any] struct {
	Format  string        `json:"format"`
	Version int           `json:"version"`
	Kind    string        `json:"kind"`
	Name    string        `json:"name"`
	Release string        `json:"release"`
	Plan    recipe        `json:"plan"`
	Result  R             `json:"result"`
	Network *network.Data `json:"network"`
}

func kindOf[R any]() string { return reflect.TypeFor[R]().Name() }

func save[R Result](path string, result R, made origin) error {
	if err := notRun(errors.Join(result.check(), made.model.network.Err())); err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	text := codec.Marshal(file[R]{
		Format: "ergmnb", Version: made.version(), Kind: kindOf[R](), Name: made.name, Release: made.madeBy(),
		Plan: made.recipe, Result: result, Network: made.model.Network().data,
	})
	if err := safe.WriteFile(path, append(text, '\n')); err != nil {
		return fmt.Errorf("cannot save %w", err)
	}
	return nil
}

// Load reads a result that Save wrote, with this release or an earlier one:
//
//	fit, err := ergmnb.Load[ergmnb.Fit]("fit.json")
func Load[R Result](path string) (none R, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return none, err
	}
	result, err := decodeResult[R](text)
	if err != nil {
		return none, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

func decodeResult[R Result](text []byte) (none R, err error) {
	text = []byte(strings.TrimPrefix(string(text), "\ufeff"))
	if !utf8.Valid(text) {
		return none, errors.New("the file is damaged, or was saved again in another encoding; it must be UTF-8")
	}
	var h header
	switch err := codec.Unmarshal(text, &h); {
	case err != nil:
		return none, fmt.Errorf("this is not a whole file from Save (%w); save the result again", err)
	case h.Format != "ergmnb" || h.Version < 1:
		return none, errors.New("this is not a file from Save; the output of --json cannot be loaded")
	case h.Version > formatVersion:
		return none, fmt.Errorf("the file has format version %d, and this release reads up to %d; update ergmnb", h.Version, formatVersion)
	case h.Kind != kindOf[R]():
		return none, fmt.Errorf("the file holds a %s; read it with Load[ergmnb.%s]", h.Kind, h.Kind)
	}
	var f file[R]
	if err := codec.Unmarshal(text, &f); err != nil {
		return none, fmt.Errorf("the file is damaged: %w", err)
	}
	m := f.Plan.modelOf(f.Network)
	if err := terms.CheckConstraints(m.space); err != nil {
		return none, fmt.Errorf("the file is damaged: it has the unknown constraint %q", f.Plan.Space)
	}
	result := stamp(f.Result, origin{model: m, recipe: f.Plan, name: f.Name, release: f.Release})
	if err = cmp.Or(m.network.Err(), m.err); err == nil {
		err = result.check()
	}
	if err != nil {
		return none, fmt.Errorf("the file is damaged: %w", err)
	}
	return result, nil
}
