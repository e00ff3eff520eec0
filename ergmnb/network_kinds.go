package ergmnb

import (
	"fmt"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/network"
	"github.com/ergmnb/lab/ergmnb/internal/ties"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// TwoMode returns the network as a two-mode one, such as people and events, in
// which ties join only nodes of different modes. The attribute must have two
// levels: the first, as [Network.Levels] orders them, is the first mode.
func (n Network) TwoMode(attribute string) Network {
	return n.edit(func(d *network.Data) error {
		a, err := d.Attribute(attribute)
		if err != nil {
			return err
		}
		levels, codes := a.Levels()
		if len(levels) != 2 || slices.Contains(codes, -1) {
			return fmt.Errorf("the attribute %q cannot give the modes: it must have two levels and no blanks, and has the levels %s",
				attribute, words.List(levels))
		}
		d.Modes = make([]int, len(codes))
		for i, code := range codes {
			d.Modes[i] = code + 1
		}
		return nil
	})
}

// Modes returns the mode of each node, 1 or 2, or nil for a one-mode network.
func (n Network) Modes() []int { return slices.Clone(n.read().Modes) }

// WithUnknown returns the network with some dyads marked as not observed. They
// must not be ties. Estimators average over their states, unless a constraint holds them.
func (n Network) WithUnknown(dyads [][2]string) Network {
	return n.edit(func(d *network.Data) error {
		pairs, err := findPairs(d, dyads)
		d.Unknown = slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(d.Unknown, pairs)), ties.Compare))
		return err
	})
}

// WithNonResponse marks as unknown each dyad from the given nodes that is not a tie. In a digraph, someone
// who gave no answer should have sent no tie, and the network gets a warning if one has.
func (n Network) WithNonResponse(labels ...string) Network {
	d := n.read()
	var dyads [][2]string
	sent := 0
	for _, label := range labels {
		i := slices.Index(d.Labels, label)
		if i < 0 {
			return n.WithUnknown([][2]string{{label, label}}) // which reports the label
		}
		for j, other := range d.Labels {
			if d.Possible(i, j) && !d.Has(i, j) {
				dyads = append(dyads, [2]string{label, other})
			} else if d.Directed && d.Possible(i, j) {
				sent++
			}
		}
	}
	if sent > 0 {
		n = n.WithNote(fmt.Sprintf("Warning: those who are marked as not answering have sent %s. These stay, and only their absent ties "+
			"become unknown, which makes a fit too dense. Remove them with WithoutTie, unless they are known from others.",
			words.Count(sent, "tie")))
	}
	return n.WithUnknown(dyads)
}

// Unknown returns the dyads that were not observed, as [Network.Ties] does ties.
func (n Network) Unknown() [][2]int { return positions(n.read().Unknown) }

func positions(pairs []ties.Pair) [][2]int {
	list := make([][2]int, len(pairs))
	for t, p := range pairs {
		list[t] = [2]int{int(p[0]), int(p[1])}
	}
	return list
}
