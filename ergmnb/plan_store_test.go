package ergmnb_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func TestStore(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("ERGMNB_STORE", dir)
	stored := func() int {
		results, _, _ := ergmnb.CurrentStore().Size()
		return results
	}
	families := datasets.Florentine()
	plan := ergmnb.NewModel(families).Edges().GWESP(0.3).MLE()
	first := ergmnb.Must(plan.Run())
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	written := ergmnb.Must(os.Stat(files[0]))
	if again := ergmnb.Must(plan.Workers(1).Run()); again.String() != first.String() ||
		!os.SameFile(written, ergmnb.Must(os.Stat(files[0]))) {
		t.Errorf("the second run did not read the store: %v", again)
	}
	_ = os.Truncate(files[0], 100)
	if mended := ergmnb.Must(plan.Run()); mended.String() != first.String() || ergmnb.Must(os.Stat(files[0])).Size() != written.Size() {
		t.Errorf("a damaged entry gave %v", mended)
	}
	for i, edited := range []ergmnb.MLEPlan{
		plan.Seed(2), plan.Accuracy(0.1), plan.SkipLogLik(), plan.LogLikError(1),
		ergmnb.NewModel(families).Edges().GWESP(0.30000001).MLE(),
		ergmnb.NewModel(families.WithNumbers("wealth", families.Degrees())).Edges().GWESP(0.3).MLE(),
		ergmnb.NewModel(families.WithoutTie("Medici", "Albizzi")).Edges().GWESP(0.3).MLE(),
	} {
		if ergmnb.Must(edited.Run()); stored() != i+2 {
			t.Errorf("edit %d found an old result", i)
		}
	}
	if err := ergmnb.CurrentStore().Clear(); err != nil || stored() != 0 {
		t.Errorf("after Clear: %d results, %v", stored(), err)
	}
}

func TestStoreIsOffOutsideANotebook(t *testing.T) {
	t.Setenv("ERGMNB_STORE", "")
	t.Setenv("ERGMNB_HOME", t.TempDir())
	ergmnb.Must(ergmnb.NewModel(datasets.Florentine()).Edges().MLE().Run())
	if results, _, err := ergmnb.CurrentStore().Size(); results != 0 || err != nil {
		t.Errorf("%d results, %v", results, err)
	}
}
