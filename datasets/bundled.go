package datasets

import (
	"bytes"
	"embed"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/ergmnb"
)

//go:embed data/*.csv
var files embed.FS

// Lazega returns the collaboration among the 36 partners of a New England law
// firm: 115 undirected ties, collected by E. Lazega (2001), The Collegial
// Phenomenon. The attributes are
//
//	seniority  rank of entry into the firm
//	gender     1 man, 2 woman
//	office     1 Boston, 2 Hartford, 3 Providence
//	years      years in the firm
//	age        in years
//	practice   1 litigation, 2 corporate (Hunter and Handcock code these 0 and 1)
//	school     1 Harvard or Yale, 2 Connecticut, 3 other
func Lazega() ergmnb.Network {
	return bundle{ties: "lazega", nodes: "lazega"}.network().Named("Lazega's law partners").
		WithNote("Collaboration among the partners of a law firm. Collected by E. Lazega (2001), The Collegial Phenomenon.")
}

// Karate returns the 78 undirected ties among the 34 members of a karate club,
// collected by W. Zachary (1977), An information flow model for conflict and
// fission in small groups, Journal of Anthropological Research 33. The attribute is
//
//	club  after the split: 1 the instructor's, 2 the officers'
func Karate() ergmnb.Network {
	return bundle{ties: "karate", nodes: "karate"}.network().Named("Zachary's karate club").WithNote(zachary)
}

// Florentine returns the 20 undirected marriage ties among 16 families of
// Renaissance Florence, collected by J. Padgett and published by Breiger and
// Pattison (1986), Social Networks 8. The labels are the families' names. The
// attributes, whose meanings are unconfirmed against the publication, are
//
//	wealth     thousands of lire in 1427
//	priorates  seats on the civic council
func Florentine() ergmnb.Network {
	return bundle{ties: "florentine", nodes: "florentine", label: "family"}.network().Named("Florentine marriages").
		WithNote("Collected by J. Padgett; published by Breiger and Pattison (1986), Social Networks 8.")
}

// KrackhardtFriendship returns the 102 directed ties of friendship among 21
// managers, collected by D. Krackhardt (1987), Cognitive social structures,
// Social Networks 9, and printed in Wasserman and Faust (1994). The attributes are
//
//	age         in years
//	tenure      in years
//	level       1 chief executive, 2 vice-president, 3 manager (unconfirmed)
//	department  1 to 4, and 0 for the chief executive
func KrackhardtFriendship() ergmnb.Network { return krackhardt("friendship") }

// KrackhardtAdvice returns the 190 directed ties of advice among the managers of
// [KrackhardtFriendship], with the same attributes. A tie runs from who asks to
// who is asked (unconfirmed).
func KrackhardtAdvice() ergmnb.Network { return krackhardt("advice") }

// KrackhardtReports returns who reports to whom among the managers of
// [KrackhardtFriendship]: 20 directed ties, with the same attributes.
func KrackhardtReports() ergmnb.Network { return krackhardt("reports") }

func krackhardt(relation string) ergmnb.Network {
	return bundle{ties: "krackhardt-" + relation, nodes: "krackhardt", directed: true}.network().
		Named("Krackhardt's managers: " + relation).
		WithNote("Collected by D. Krackhardt (1987), Cognitive social structures, Social Networks 9; " +
			"printed in Wasserman and Faust (1994).")
}

// EIES1 returns the 153 directed ties among 32 researchers at the first of two
// times, collected by L. and S. Freeman (1980), A semi-visible college, and
// printed in Wasserman and Faust (1994). Acquaintance was rated 1 heard of,
// 2 met, 3 friend or 4 close friend (unconfirmed), and a tie is a value of 3 or
// more. The attributes are
//
//	citations   a count
//	discipline  1 sociology, 2 anthropology, 3 mathematics or statistics,
//	            4 psychology or communication
func EIES1() ergmnb.Network { return eies("1") }

// EIES2 returns the 204 directed ties among the researchers of [EIES1] at the
// second time, with the same attributes. A tie is a value of 3 or more.
func EIES2() ergmnb.Network { return eies("2") }

func eies(time string) ergmnb.Network {
	return bundle{ties: "eies-t" + time, nodes: "eies", directed: true, least: "3"}.network().
		Named("EIES researchers: time " + time).
		WithNote("Collected by L. and S. Freeman (1980), A semi-visible college; printed in Wasserman and Faust (1994).").
		WithNote("Acquaintance was rated from 1 to 4. A tie is a value of 3 or more.")
}

// SouthernWomen returns which of 18 women went to which of 14 social events: a network of two modes with 89 ties,
// collected by A. Davis, B. Gardner and M. Gardner (1941), Deep South. The labels are the women's names, and the
// events' months and days. The attribute is
//
//	mode  1 woman, 2 event
func SouthernWomen() ergmnb.Network {
	return bundle{ties: "southern-women", nodes: "southern-women", label: "name"}.network().TwoMode("mode").
		Named("Southern women").WithNote("Collected by A. Davis, B. Gardner and M. Gardner (1941), Deep South.")
}

// Sampson returns three waves of liking among 18 novices in a monastery, with 55, 57 and 56 directed ties, collected by
// S. Sampson (1968), A novitiate in a period of change, PhD thesis, Cornell. Each named those whom he liked most, and any rank is a tie.
// The labels are their names. The attributes are
//
//	group          the faction, as Sampson saw it: Loyal, Outcasts, Turks or Waverers
//	cloisterville  1 if he had been at the minor seminary of that name, and else 0 (unconfirmed)
func Sampson() ergmnb.Network {
	return bundle{ties: "sampson", nodes: "sampson", directed: true, label: "name"}.series(3).Named("Sampson's monks").
		WithNote(sampson).
		WithNote("Each monk ranked those whom he liked most. Any rank is a tie.")
}

// KapfererSocial returns two waves of friendly contact among 39 workers in a tailor's shop in Zambia, with 158 and 223 undirected ties,
// collected by B. Kapferer (1972), Strategy and Transaction in an African Factory. The labels are their names.
func KapfererSocial() ergmnb.Network { return kapferer("social", false) }

// KapfererWork returns two waves of help at work among the workers of [KapfererSocial], with 109 and 147 directed ties.
func KapfererWork() ergmnb.Network { return kapferer("work", true) }

func kapferer(relation string, directed bool) ergmnb.Network {
	return bundle{ties: "kapferer-" + relation, nodes: "kapferer", directed: directed, label: "name"}.series(2).
		Named("Kapferer's tailor shop: " + relation).
		WithNote("Collected by B. Kapferer (1972), Strategy and Transaction in an African Factory.")
}

// KarateContexts returns the members of [Karate] with counts: the number of settings in which each two met.
// Its 78 ties sum to 231. The attributes are
//
//	faction_id  from −2, a strong supporter of the instructor, to 2, one of the president
//	faction     the same in words
//	club        the one joined after the split
//	role        Instructor, President or Member
func KarateContexts() ergmnb.Network {
	return bundle{ties: "karate-contexts", nodes: "karate-contexts", counts: true}.network().
		Named("Zachary's karate club, with counts").WithNote(zachary)
}

// SampsonLiking returns the monks of [Sampson] with directed counts from 0 to 3: the number of waves in which one named another.
func SampsonLiking() ergmnb.Network {
	return bundle{ties: "samplike", nodes: "sampson", directed: true, label: "name", counts: true}.network().
		Named("Sampson's monks, with counts").WithNote(sampson).WithNote("A count is the number of the three waves with a tie.")
}

// The credits of data that are bundled in two forms.
const (
	zachary = "Collected by W. Zachary (1977), An information flow model for conflict and fission in small groups, " +
		"Journal of Anthropological Research 33."
	sampson = "Collected by S. Sampson (1968), A novitiate in a period of change, PhD thesis, Cornell."
)

type entry struct {
	name    string
	network func() ergmnb.Network
}

func catalogue() []entry {
	return []entry{
		{"lazega", Lazega},
		{"karate", Karate},
		{"florentine", Florentine},
		{"krackhardt-friendship", KrackhardtFriendship},
		{"krackhardt-advice", KrackhardtAdvice},
		{"krackhardt-reports", KrackhardtReports},
		{"eies-t1", EIES1},
		{"eies-t2", EIES2},
		{"southern-women", SouthernWomen},
		{"sampson", Sampson},
		{"kapferer-social", KapfererSocial},
		{"kapferer-work", KapfererWork},
		{"karate-contexts", KarateContexts},
		{"sampson-liking", SampsonLiking},
	}
}

// Names returns the names that [ByName] knows.
func Names() []string {
	var names []string
	for _, e := range catalogue() {
		names = append(names, e.name)
	}
	return names
}

// ByName returns the bundled network with one of the [Names], in any case.
func ByName(name string) (ergmnb.Network, error) {
	for _, e := range catalogue() {
		if strings.EqualFold(e.name, name) {
			return e.network(), nil
		}
	}
	return ergmnb.Network{}, fmt.Errorf("no bundled network is called %q; choose one of %s", name, strings.Join(Names(), ", "))
}

// bundle names the embedded files of a network. Their form is fixed, and the tests recount them.
type bundle struct {
	ties, nodes string
	directed    bool
	counts      bool   // the third column has them
	label       string // the column of labels, if it is not the ids
	least       string // the least one-digit value that makes a tie
	wave        string // the value in the last column of the rows to keep
}

func (b bundle) series(count int) ergmnb.Network {
	var waves []ergmnb.Network
	for _, b.wave = range ergmnb.Numbered(count) {
		waves = append(waves, b.network())
	}
	return ergmnb.Series(waves...)
}

func (b bundle) network() ergmnb.Network {
	nodes := embedded(b.nodes + ".nodes.csv")
	header, nodes := nodes[0], nodes[1:]
	labelColumn := 0
	if b.label != "" {
		labelColumn = 1
	}
	var labels []string
	labelOf := map[string]string{}
	for _, row := range nodes {
		labels = append(labels, row[labelColumn])
		labelOf[row[0]] = row[labelColumn]
	}
	var ties [][2]string
	var counts []float64
	for _, row := range embedded(b.ties + ".edges.csv")[1:] {
		if (b.least == "" || row[2] >= b.least) && (b.wave == "" || row[len(row)-1] == b.wave) {
			ties = append(ties, [2]string{labelOf[row[0]], labelOf[row[1]]})
		}
		if b.counts {
			count, _ := strconv.ParseFloat(row[2], 64)
			counts = append(counts, count)
		}
	}
	n := newNetwork(labels, ties, b.directed)
	if b.counts {
		n = n.WithCounts(ties, counts)
	}
	for column := labelColumn + 1; column < len(header); column++ {
		values, texts := make([]float64, len(nodes)), make([]string, len(nodes))
		for i, row := range nodes {
			values[i], _ = strconv.ParseFloat(row[column], 64)
			texts[i] = row[column]
		}
		if n = n.WithText(header[column], texts); isNumber(texts[0]) {
			n = n.WithNumbers(header[column], values)
		}
	}
	return n
}

func embedded(name string) [][]string {
	data, _ := files.ReadFile("data/" + name)
	rows, _ := csv.NewReader(bytes.NewReader(data)).ReadAll()
	return rows
}

func newNetwork(labels []string, ties [][2]string, directed bool) ergmnb.Network {
	if directed {
		return ergmnb.NewDirectedNetwork(labels, ties)
	}
	return ergmnb.NewNetwork(labels, ties)
}
