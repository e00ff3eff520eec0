package datasets

// simplify turns the rows of a tie list into the ties of a graph without loops or repeats.
func (r Reader) simplify(s *sheet, listed []listedTie) ([][2]string, error) {
	var distinct []listedTie
	place := map[[2]string]int{}
	loops, repeats := 0, 0
	for _, t := range listed {
		at, repeated := place[t.ends]
		switch {
		case t.ends[0] == t.ends[1] && t.weak: // the threshold has dropped it
		case t.ends[0] == t.ends[1]:
			if !r.dropLoops {
				return nil, s.errorf(t.row, "%q is tied to itself, and an ERGM has no loops; remove the row, or use DropLoops (--drop-loops)", t.ends[0])
			}
			loops++
		case repeated:
			if !r.mergeDuplicates {
				return nil, s.errorf(t.row, "the tie from %q to %q is also in row %d; remove one, or use MergeDuplicates (--merge-duplicates)",
					t.ends[0], t.ends[1], distinct[at].row)
			}
			distinct[at].weak = distinct[at].weak && t.weak
			repeats++
		default:
			place[t.ends] = len(distinct)
			distinct = append(distinct, t)
		}
	}
	if loops > 0 {
		s.notef("dropped %s.", count(loops, "loop"))
	}
	if repeats > 0 {
		s.notef("merged %s with the first of the same tie.", count(repeats, "repeated row"))
	}
	if !r.directed {
		distinct = foldDirections(s, distinct, place)
	}
	var ties [][2]string
	for _, t := range distinct {
		if !t.weak {
			ties = append(ties, t.ends)
		}
	}
	return ties, nil
}

// foldDirections makes one undirected tie of a pair that is listed in both
// directions. The map gives each tie's place in the list.
func foldDirections(s *sheet, listed []listedTie, place map[[2]string]int) []listedTie {
	var pairs []listedTie
	ties, both, discordant := 0, 0, 0
	for i, t := range listed {
		back, twice := place[[2]string{t.ends[1], t.ends[0]}]
		switch {
		case twice && back < i:
			continue
		case twice && t.weak != listed[back].weak:
			t.weak = false
			discordant++
		case twice && !t.weak:
			both++
		}
		if !t.weak {
			ties++
		}
		pairs = append(pairs, t)
	}
	const advice = "The data may be directed: if so, use Directed (--directed)."
	switch {
	case discordant > 0:
		s.warnf("in %s, only one of the two directions reaches the threshold; either makes a tie. %s", count(discordant, "pair"), advice)
	case both > 0 && both < ties:
		s.warnf("some ties (%d of %d) are given in both directions, and are read as one tie each. %s", both, ties, advice)
	case both > 0:
		s.notef("every tie is given in both directions, and is read as one tie.")
	}
	return pairs
}
