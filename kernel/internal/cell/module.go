package cell

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"
)

// InitModule makes dir a module of the given name that requires the library in checkout.
// It takes over the library's requirements and checksums, so that it builds with the same
// versions and needs no network.
func InitModule(dir, name, checkout string) error {
	source := filepath.Join(checkout, "go.mod")
	text, err := os.ReadFile(source)
	if err != nil {
		return fmt.Errorf("%w; if the checkout has moved, run `go tool ergmnb lab` or `install` from its new place", err)
	}
	library, err := modfile.Parse(source, text, nil)
	if err != nil {
		return err
	}
	sums, err := os.ReadFile(filepath.Join(checkout, "go.sum"))
	if err != nil {
		return err
	}
	text, err = dependentModule(library, name, checkout)
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, "go.mod"), text, 0o644),
		os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o644),
	)
}

func dependentModule(library *modfile.File, name, checkout string) ([]byte, error) {
	file := new(modfile.File)
	errs := []error{file.AddModuleStmt(name)}
	if library.Go != nil {
		errs = append(errs, file.AddGoStmt(library.Go.Version))
	}
	file.AddNewRequire(Module, "v0.0.0", false)
	for _, require := range library.Require {
		file.AddNewRequire(require.Mod.Path, require.Mod.Version, require.Indirect)
	}
	errs = append(errs, file.AddReplace(Module, "", checkout, ""))
	for _, replace := range library.Replace {
		target := replace.New.Path
		if replace.New.Version == "" && !filepath.IsAbs(target) {
			target = filepath.Join(checkout, target)
		}
		errs = append(errs, file.AddReplace(replace.Old.Path, replace.Old.Version, target, replace.New.Version))
	}
	text, err := file.Format()
	return text, errors.Join(append(errs, err)...)
}
