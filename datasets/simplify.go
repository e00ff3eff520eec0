package datasets

import (
	"slices"

	"github.com/ergmnb/lab/datasets/internal/graphfile"
)

// dyad is a pair of positions in a listing's labels, with the row and the tie that list it.
type dyad struct {
	row, tie int32
	ends     [2]int32
	state    state
	// count is set if the values are counts, and is NaN for an unknown one.
	count float64
}

// simplify returns the dyads that are present or unknown in a graph without loops or repeats.
func (r Reader) simplify(l *listing, directed bool) ([]dyad, error) {
	value, err := r.valueColumn(l)
	if err != nil {
		return nil, err
	}
	listed, err := r.listedDyads(l, value)
	if err != nil {
		return nil, err
	}
	dyads, place, err := r.distinct(l, listed, value)
	if err == nil && !directed && r.counts {
		dyads, err = r.foldCounts(l, dyads, place)
	} else if err == nil && !directed {
		dyads, err = r.foldDirections(l, dyads, place)
	}
	return slices.DeleteFunc(dyads, func(d dyad) bool { return d.state == absent }), err
}

// listedDyads returns each listed tie with its state, and any count.
func (r Reader) listedDyads(l *listing, value int) ([]dyad, error) {
	listed := make([]dyad, len(l.Ties))
	for i, t := range l.Ties {
		listed[i] = dyad{row: t.Line, tie: int32(i), ends: t.Ends}
	}
	if r.counts {
		counts, err := r.tieCounts(l, value)
		for i, count := range counts {
			listed[i].count, listed[i].state = count, stateOf(count)
		}
		return listed, err
	}
	states, err := r.states(l, value)
	for i, own := range states {
		listed[i].state = own
	}
	return listed, err
}

// distinct removes loops and repeats. The map gives each dyad's place in the list.
func (r Reader) distinct(l *listing, listed []dyad, value int) ([]dyad, map[[2]int32]int32, error) {
	dyads, place := make([]dyad, 0, len(l.Ties)), make(map[[2]int32]int32, len(l.Ties))
	loops, repeats, mutual := 0, 0, 0
	add := func(d dyad) error {
		at, repeated := place[d.ends]
		if !repeated {
			place[d.ends], dyads = int32(len(dyads)), append(dyads, d)
			return nil
		} else if !r.mergeDuplicates {
			return l.errorf(int(d.row), "the tie from %q to %q is also %s; %s", l.Labels[d.ends[0]], l.Labels[d.ends[1]],
				l.earlier(dyads[at], d), l.remedyForRepeat(int(dyads[at].tie), int(d.tie), value))
		}
		dyads[at].state, dyads[at].count = max(dyads[at].state, d.state), dyads[at].count+d.count
		if r.counts {
			dyads[at].state = stateOf(dyads[at].count)
		}
		repeats++
		return nil
	}
	for i, t := range l.Ties {
		var err error
		switch loop := t.Ends[0] == t.Ends[1]; {
		case loop && listed[i].state != present:
		case loop && !r.dropLoops && l.mayBeTwoModes:
			err = l.errorf(int(t.Line), "%q is at both ends of a tie; if the two columns are two modes, use TwoMode (--two-mode). "+
				"Otherwise remove the tie, or use DropLoops (--drop-loops)", l.Labels[t.Ends[0]])
		case loop && !r.dropLoops:
			err = l.errorf(int(t.Line), "%q is tied to itself, and an ERGM has no loops; remove the tie, "+
				"or use DropLoops (--drop-loops)", l.Labels[t.Ends[0]])
		case loop:
			loops++
		default:
			if err = add(listed[i]); err == nil && t.Mutual && l.Direction == graphfile.Directed {
				back := listed[i]
				back.ends = [2]int32{t.Ends[1], t.Ends[0]}
				err = add(back)
				mutual++
			}
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if loops > 0 {
		l.notef("dropped %s.", count(loops, "loop"))
	}
	if repeats > 0 && r.counts {
		l.notef("added %s to the count of the first of the same tie.", count(repeats, "repeated row"))
	} else if repeats > 0 {
		l.notef("merged %s with the first of the same tie.", count(repeats, "repeated row"))
	}
	if mutual > 0 {
		l.notef("the network is directed, and has %s, each read as a tie in both directions.", count(mutual, "undirected edge"))
	}
	return dyads, place, nil
}

// earlier says where a tie was first listed.
func (l *listing) earlier(first, repeat dyad) string {
	if first.row == repeat.row {
		return "given before"
	}
	return "in " + l.place(int(first.row))
}

// statedUndirected reports whether the source says that its ties have no direction, so that there is nothing to symmetrise.
func (r Reader) statedUndirected(l *listing) bool {
	return l.Direction == graphfile.Undirected && (!l.Assumed || !r.symmetrize)
}

// foldDirections makes one undirected dyad of the two directions of a pair.
func (r Reader) foldDirections(l *listing, listed []dyad, place map[[2]int32]int32) ([]dyad, error) {
	stated := r.statedUndirected(l)
	pairs := make([]dyad, 0, len(listed))
	ties, both, discordant, settled := 0, 0, 0, 0
	for i, d := range listed {
		at, twice := place[[2]int32{d.ends[1], d.ends[0]}]
		back := absent
		if twice && int(at) < i {
			continue
		} else if twice {
			back = listed[at].state
		}
		switch {
		case d.state == back:
			if back == present {
				both++
			}
		case r.symmetrize && !stated:
			settled++
		case l.Matrix && !stated:
			words := [...]string{absent: "absent", unknown: "unknown", present: "present"}
			return nil, l.errorf(int(d.row),
				`the matrix is not symmetric: the tie from %q to %q is %s, and back it is %s; `+
					`use Directed (--directed), or Symmetrize with the rule "either" or "both" (--symmetrize either, --symmetrize both)`,
				l.Labels[d.ends[0]], l.Labels[d.ends[1]], words[d.state], words[back])
		case twice:
			discordant++
		}
		if r.rule == Both && !stated {
			d.state = min(d.state, back)
		} else {
			d.state = max(d.state, back)
		}
		if pairs = append(pairs, d); d.state == present {
			ties++
		}
	}
	advice := "The data may be directed: if so, use Directed (--directed); or choose a rule with Symmetrize (--symmetrize)."
	if stated {
		advice = "The data may be directed, though they are given as undirected."
	}
	switch {
	case r.symmetrize && !stated:
		l.notef("the two directions differ in %s, settled by the rule %q.", count(settled, "pair"),
			[...]string{Either: "either", Both: "both"}[r.rule])
	case discordant > 0:
		l.warnf("in %s, only one of the two directions is known or reaches the threshold; either makes a tie. %s",
			count(discordant, "pair"), advice)
	case l.Matrix && !stated:
		l.notef("the matrix is symmetric, and is read as undirected.")
	case both > 0 && both < ties:
		l.warnf("some ties (%d of %d) are given in both directions, and are read as one tie each. %s", both, ties, advice)
	case both > 0:
		l.notef("every tie is given in both directions, and is read as one tie.")
	}
	if r.symmetrize && stated {
		l.notef("the ties are undirected already, so Symmetrize (--symmetrize) has no effect.")
	}
	return pairs, nil
}
