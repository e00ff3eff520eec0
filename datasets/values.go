package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
)

// state is what is known of a dyad. In this order, the rule "either" takes the larger of two, and "both" the smaller.
type state uint8

const (
	absent state = iota
	unknown
	present
)

func isValueName(name string) bool {
	return slices.Contains([]string{"value", "weight", "strength", "edgeweight"}, nameKey(name))
}

// isRowID reports whether a column only numbers the ties, as in a multigraph or in Cytoscape's tables.
func isRowID(name string) bool {
	return slices.Contains([]string{"id", "key", "suid", "edgeid", "tieid", "rowid", "eid", "selected"}, nameKey(name))
}

// truth reads the words that R and spreadsheets write for 1 and 0.
func truth(text string) (string, bool) {
	switch {
	case strings.EqualFold(text, "true"):
		return "1", true
	case strings.EqualFold(text, "false"):
		return "0", true
	}
	return text, false
}

// describe names a column of values. One without a name of its own is called by its number, after a space.
func (l *listing) describe(c graphfile.Column) string {
	switch {
	case l.Matrix:
		return "the matrix"
	case strings.HasPrefix(c.Name, " "):
		return "column" + c.Name
	case l.unit != "":
		return fmt.Sprintf("the edge attribute %q", c.Name)
	}
	return fmt.Sprintf("column %q", c.Name)
}

// valueColumn picks the column with the ties' values, or −1, and notes the others.
func (r Reader) valueColumn(l *listing) (int, error) {
	var numeric, named, waves []int
	var names []string
	for at, c := range l.Values {
		names = append(names, strings.TrimSpace(c.Name))
		switch {
		case r.values != "":
			if strings.EqualFold(names[at], r.values) {
				named = append(named, at)
			}
		case !l.Matrix && !slices.ContainsFunc(c.Cells, func(text string) bool { return text != "" }):
		case isValueName(c.Name):
			named = append(named, at)
		case isRowID(c.Name), r.sorts(c.Name):
		case c.Numeric && isWaveName(c.Name):
			waves = append(waves, at)
		case c.Numeric:
			numeric = append(numeric, at)
		}
	}
	if r.values != "" && named == nil {
		return 0, l.errorf(0, "the ties have no column %q, only %q; give one of these to Values (--values), or leave it out",
			r.values, names)
	} else if named != nil {
		numeric = named
	} else if numeric == nil && r.hasThreshold {
		numeric = waves
	}
	if len(numeric) > 1 {
		return 0, l.errorf(0, "both %s and %s may hold the ties' values; name one to Values (--values), "+
			"or if the table is a matrix, use AsAdjacency or AsIncidence (--layout)",
			l.describe(l.Values[numeric[0]]), l.describe(l.Values[numeric[1]]))
	}
	value := append(numeric, -1)[0]
	var unread []string
	for at, c := range l.Values {
		if at != value && !r.sorts(c.Name) {
			unread = append(unread, l.describe(c))
		}
	}
	if len(unread) == 1 {
		l.notef("%s is not read.", unread[0])
	} else if unread != nil {
		l.notef("these are not read: %s.", strings.Join(unread, ", "))
	}
	r.warnOfWaves(l, value)
	return value, nil
}

// states says of each listed tie whether its value makes it present, absent or unknown.
// The values are in a column, or there are none if that is −1.
func (r Reader) states(l *listing, at int) ([]state, error) {
	states := slices.Repeat([]state{present}, len(l.Ties))
	switch {
	case l.AllTies && !r.hasThreshold && at >= 0:
		l.notef("in this format each line is a tie, whatever its weight. Threshold (--threshold) keeps only the stronger ones.")
		return states, nil
	case r.hasThreshold && l.Matrix && r.threshold <= 0:
		return nil, l.errorf(0, "a threshold of %v would make a tie of every 0 in the matrix; "+
			"give one above 0 to Threshold (--threshold)", r.threshold)
	case at < 0 && r.hasThreshold && len(l.Ties) > 0:
		return nil, l.errorf(0, "there is a threshold but no column of values; add one, or leave out Threshold (--threshold)")
	case at < 0:
		return states, nil
	}
	c := l.Values[at]
	name := l.describe(c)
	values, err := r.tieValues(l, c)
	if err != nil {
		return nil, err
	}
	least := r.threshold
	if !r.hasThreshold {
		least = 1
		// A 0 means no tie only where the numbers are known to be the ties' values.
		binary := l.Matrix || r.values != "" || isValueName(c.Name)
		if t := slices.IndexFunc(values, func(x float64) bool { return x != 1 && !math.IsNaN(x) && (x != 0 || !binary) }); t >= 0 {
			values = slices.DeleteFunc(values, math.IsNaN)
			return nil, l.errorf(int(l.Ties[t].Line), "%s holds values, from %v to %v, but a tie is present or absent; give the least "+
				"value that makes a tie to Threshold (--threshold), "+
				"or keep whole numbers with Counts (--counts)",
				name, slices.Min(values), slices.Max(values))
		}
	}
	var counts [present + 1]int
	for t, x := range values {
		if math.IsNaN(x) {
			states[t] = unknown
		} else if x < least {
			states[t] = absent
		}
		counts[states[t]]++
	}
	noun := "tie"
	if l.Matrix {
		noun = "cell"
	} else if l.unit == "" {
		noun = "row"
	}
	switch {
	case r.hasThreshold || counts[absent] > 0:
		l.notef("a tie is a value of at least %v in %s; dropped %d of %s.", least, name, counts[absent], count(len(values), noun))
	case l.unit == "" && !l.Matrix && counts[unknown] == 0:
		l.notef("every value in %s is 1, so every row is a tie.", name)
	}
	if counts[unknown] > 0 {
		l.notef("%s has no value in %s, read as unknown and not as absent.", name, count(counts[unknown], noun))
	}
	return states, nil
}

// tieValues reads a column as numbers, with NaN where it has none.
func (r Reader) tieValues(l *listing, c graphfile.Column) ([]float64, error) {
	cells := make([]cell, len(c.Cells))
	var missing []int
	for t, text := range c.Cells {
		text, _ = truth(text)
		switch {
		case text == "" && l.unit != "" && !r.hasThreshold: // an edge without a weight is still an edge
			text = "1"
		case !isNumber(text) && (isMissingNumber(text) || strings.EqualFold(text, "NaN")):
			missing, text = append(missing, t), "0"
		}
		cells[t] = cell{int(l.Ties[t].Line), text}
	}
	values, err := l.numbers(cells, "write a number in "+l.describe(c)+", or NA for an unknown dyad")
	if err != nil {
		return nil, err
	}
	for _, t := range missing {
		values[t] = math.NaN()
	}
	return values, nil
}
