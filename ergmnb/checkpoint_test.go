package ergmnb

import (
	"bytes"
	"context"
	"slices"
	"testing"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/infer"
	"github.com/ergmnb/lab/ergmnb/internal/job"
	"github.com/ergmnb/lab/ergmnb/internal/oracle"
)

type memoryJournal map[int][]byte

func (m memoryJournal) Get(first int) ([]byte, bool) { return m[first], m[first] != nil }
func (m memoryJournal) Put(first int, batch []byte)  { m[first] = batch }
func (m memoryJournal) Remove(first int)             { delete(m, first) }

// A run is stopped twice, each time after two fifths of the work, which it counts in reports of progress.
func TestAResumedRunGivesTheDigitsOfAnUnbrokenOne(t *testing.T) {
	small, gaps := Network{data: oracle.Network(oracle.Graph7)}, Network{data: oracle.Network(oracle.Graph7 + " 2?5")}
	larger, tiny := Network{data: oracle.Network("9" + oracle.Graph7[1:] + " 6-7 7-8 2?5")}, Network{data: oracle.Network(oracle.Graph5)}
	fit := func(m Model) func(*job.Job) (any, error) {
		return func(j *job.Job) (any, error) {
			return newFit(infer.MLE(j, Must(m.compile()), infer.Settings{Accuracy: 0.1, LogLikError: 0.2}))
		}
	}
	posterior := func(m Model) func(*job.Job) (any, error) {
		return func(j *job.Job) (any, error) {
			_, draws, err := m.Bayes().ESS(100).settings.Run(j, Must(m.target(nil)))
			return draws.Points, err
		}
	}
	for name, run := range map[string]func(*job.Job) (any, error){
		"sparse":        fit(NewModel(Pool(slices.Repeat([]Network{small}, 10)...)).NodeMatch("g").GWESP(0.3).FixEdges()),
		"pool":          fit(NewModel(Pool(larger, larger, tiny)).Edges().GWESP(0.3)),
		"given degrees": fit(NewModel(small).NodeMatch("g").FixDegrees()),
		"bounded":       fit(NewModel(gaps).Edges().Triangle().Constraints("~bd(minout=1, maxout=4)")),
		"unknown dyads": fit(NewModel(gaps).Edges().GWESP(0.3)),
		"posterior":     posterior(NewModel(gaps).Edges().GWESP(0.3)),
	} {
		attempt := func(journal job.Journal, budget int) (text []byte, work int) {
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			j := job.New(ctx, 1, 1)
			j.Progress = func(string, float64) {
				if work++; work == budget {
					stop()
				}
			}
			if journal != nil {
				j.Checkpoint(journal)
			}
			result, err := run(j)
			if j.Close(); err != nil || j.Err() != nil {
				return nil, work
			}
			return codec.Marshal(result), work
		}
		want, whole := attempt(nil, -1)
		journal := memoryJournal{}
		for range 2 {
			if text, _ := attempt(journal, 2*whole/5); text != nil {
				t.Fatalf("%s: the run was not stopped", name)
			}
		}
		if got, rest := attempt(journal, -1); want == nil || !bytes.Equal(got, want) || rest > 9*whole/10 || len(journal) > 0 {
			t.Errorf("%s: resumed with %d of %d units of work, and %d batches left; the same: %v",
				name, rest, whole, len(journal), bytes.Equal(got, want))
		}
	}
}
