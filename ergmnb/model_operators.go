package ergmnb

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
)

// Interact replaces the two terms added last by their interaction, a:b, whose
// weight for a dyad is the product of theirs. Both must be terms of single dyads.
func (m Model) Interact() Model {
	n := len(m.calls)
	if n < 2 {
		return m.fail(errors.New("an interaction is of the two terms added last, so add both first"))
	}
	m.calls = append(slices.Clone(m.calls[:n-2]), formula.Interact(m.calls[n-2], m.calls[n-1]))
	return m
}

// Offset holds the coefficients of the term added last at known values: one for
// all its statistics, or one for each. −Inf forbids what the term counts. A
// result lists only the coefficients that were estimated.
func (m Model) Offset(coef ...float64) Model {
	n := len(m.calls)
	if n == 0 {
		return m.fail(errors.New("an offset is of the term added last, so add it first"))
	}
	m.calls = append(slices.Clone(m.calls[:n-1]), formula.Call{Name: formula.Offset,
		Parts: m.calls[n-1 : n : n], Args: []formula.Arg{{Value: formula.Number(slices.Clone(coef)...)}}})
	return m
}

// Forbid makes structural zeros of the dyads where a covariate is above 0.
func (m Model) Forbid(covariate string) Model { return m.EdgeCov(covariate).Offset(math.Inf(-1)) }

// Require makes structural ones of the dyads where a covariate is above 0.
func (m Model) Require(covariate string) Model { return m.EdgeCov(covariate).Offset(math.Inf(1)) }

// Terms returns the terms whose name, meaning or kind of network has all the
// words of a search, in any letter case. An empty search gives all.
func Terms(search string) Table {
	t := NewTable("Terms", "term", "networks", "meaning")
	for _, name := range terms.Names() {
		e := terms.Describe(name)
		entry := strings.ToLower(e.Usage + " " + e.Networks + " " + e.Meaning)
		if !slices.ContainsFunc(strings.Fields(strings.ToLower(search)), func(word string) bool { return !strings.Contains(entry, word) }) {
			t = t.Row(e.Usage, e.Networks, e.Meaning)
		}
	}
	if len(t.table.Rows) == 0 {
		return t.Note("No term has all of these words; try fewer.")
	}
	return t
}
