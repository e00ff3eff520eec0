package terms_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
)

// graph is an adjacency matrix with attributes, for slow counts straight from the definitions.
type graph struct {
	y                 [][]bool
	directed, twoMode bool
	g, x              []float64
	w                 []float64
}

func one(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (a graph) nodes(f func(i int) float64) (sum float64) {
	for i := range a.y {
		sum += f(i)
	}
	return sum
}

func (a graph) dyads(f func(i, j int) float64) (sum float64) {
	for i := range a.y {
		for j := range a.y {
			if i < j || a.directed && i > j {
				sum += f(i, j)
			}
		}
	}
	return sum
}

func (a graph) ties(f func(i, j int) float64) float64 {
	return a.dyads(func(i, j int) float64 {
		if !a.y[i][j] {
			return 0
		}
		return f(i, j)
	})
}

func (a graph) out(i int) float64 { return a.nodes(func(j int) float64 { return one(a.y[i][j]) }) }
func (a graph) in(i int) float64  { return a.nodes(func(j int) float64 { return one(a.y[j][i]) }) }

func (a graph) partners(kind string, i, j int) (count float64) {
	y := a.y
	for k := range y {
		switch kind {
		case "OTP":
			count += one(y[i][k] && y[k][j])
		case "ITP":
			count += one(y[j][k] && y[k][i])
		case "OSP":
			count += one(y[i][k] && y[j][k])
		case "ISP":
			count += one(y[k][i] && y[k][j])
		case "RTP":
			count += one(y[i][k] && y[k][i] && y[j][k] && y[k][j])
		}
	}
	return count
}

func (a graph) edgewise(kind string, f func(float64) float64) float64 {
	return a.ties(func(i, j int) float64 { return f(a.partners(kind, i, j)) })
}

func (a graph) degrees(degree func(int) float64, f func(float64) float64) float64 {
	return a.nodes(func(i int) float64 { return f(degree(i)) })
}

func same(x float64) float64 { return x }

func equals(k float64) func(float64) float64 { return func(x float64) float64 { return one(x == k) } }

func geometric(decay float64) func(float64) float64 {
	return func(k float64) float64 { return math.Exp(decay) * (1 - math.Pow(1-math.Exp(-decay), k)) }
}

func stars(k float64) func(float64) float64 {
	return func(d float64) float64 {
		ways := 1.0
		for i := 0.0; i < k; i++ {
			ways *= (d - i) / (i + 1)
		}
		return ways
	}
}

type definitions map[string]func(a graph) float64

var anyDirection = definitions{
	`edges`:               func(a graph) float64 { return a.ties(func(i, j int) float64 { return 1 }) },
	`nodecov("x")`:        func(a graph) float64 { return a.ties(func(i, j int) float64 { return a.x[i] + a.x[j] }) },
	`absdiff("x", pow=2)`: func(a graph) float64 { return a.ties(func(i, j int) float64 { return math.Pow(a.x[i]-a.x[j], 2) }) },
	`nodematch("g")`:      func(a graph) float64 { return a.ties(func(i, j int) float64 { return one(a.g[i] == a.g[j]) }) },
	`nodefactor("g", levels=I(1))`: func(a graph) float64 {
		return a.ties(func(i, j int) float64 { return one(a.g[i] == 1) + one(a.g[j] == 1) })
	},
	`edgecov("w")`:             func(a graph) float64 { return a.ties(func(i, j int) float64 { return a.w[i*len(a.y)+j] }) },
	`esp(0)`:                   func(a graph) float64 { return a.edgewise("OTP", equals(0)) },
	`esp(2)`:                   func(a graph) float64 { return a.edgewise("OTP", equals(2)) },
	`gwesp(0, fixed=TRUE)`:     func(a graph) float64 { return a.edgewise("OTP", geometric(0)) },
	`gwesp(3, fixed=TRUE)`:     func(a graph) float64 { return a.edgewise("OTP", geometric(3)) },
	`gwesp(0.75, fixed=FALSE)`: func(a graph) float64 { return a.edgewise("OTP", geometric(0.75)) },
}

var undirectedOnly = definitions{
	`triangle`:                   func(a graph) float64 { return a.edgewise("OTP", same) / 3 },
	`kstar(3)`:                   func(a graph) float64 { return a.degrees(a.out, stars(3)) },
	`degree(0)`:                  func(a graph) float64 { return a.degrees(a.out, equals(0)) },
	`degree(3)`:                  func(a graph) float64 { return a.degrees(a.out, equals(3)) },
	`sociality(nodes="2")`:       func(a graph) float64 { return a.out(2) },
	`gwdegree(0, fixed=TRUE)`:    func(a graph) float64 { return a.degrees(a.out, func(d float64) float64 { return one(d > 0) }) },
	`gwdegree(1.1, fixed=FALSE)`: func(a graph) float64 { return a.degrees(a.out, geometric(1.1)) },
	`altkstar(40, fixed=FALSE)`: func(a graph) (sum float64) {
		for k := 2.0; k < 40; k++ {
			sum += a.degrees(a.out, stars(k)) * math.Pow(-1.0/40, k-2)
		}
		return sum
	},
}

var directedOnly = definitions{
	`mutual`:   func(a graph) float64 { return a.ties(func(i, j int) float64 { return one(a.y[j][i]) }) / 2 },
	`ttriple`:  func(a graph) float64 { return a.edgewise("OTP", same) },
	`ctriple`:  func(a graph) float64 { return a.edgewise("ITP", same) / 3 },
	`triangle`: func(a graph) float64 { return a.edgewise("OTP", same) + a.edgewise("ITP", same)/3 },
	`m2star`:   func(a graph) float64 { return a.ties(func(i, j int) float64 { return a.out(j) - one(a.y[j][i]) }) },
	`istar(2)`: func(a graph) float64 { return a.degrees(a.in, stars(2)) },
	`ostar(3)`: func(a graph) float64 { return a.degrees(a.out, stars(3)) },

	`sender(nodes="2")`:                   func(a graph) float64 { return a.out(2) },
	`receiver(nodes="2")`:                 func(a graph) float64 { return a.in(2) },
	`gwesp(0.5, fixed=TRUE, type="ITP")`:  func(a graph) float64 { return a.edgewise("ITP", geometric(0.5)) },
	`gwesp(0.5, fixed=TRUE, type="OSP")`:  func(a graph) float64 { return a.edgewise("OSP", geometric(0.5)) },
	`gwesp(0.5, fixed=FALSE, type="ISP")`: func(a graph) float64 { return a.edgewise("ISP", geometric(0.5)) },
}

func (a graph) dyadwise(kind string, tied float64, f func(float64) float64) float64 {
	return a.dyads(func(i, j int) float64 { return max(tied, one(!a.y[i][j])) * f(a.partners(kind, i, j)) })
}

// within returns the graph of the ties inside the levels of g.
func (a graph) within() graph {
	b := a
	b.y = make([][]bool, len(a.y))
	for i := range a.y {
		for j, tied := range a.y[i] {
			b.y[i] = append(b.y[i], tied && a.g[i] == a.g[j])
		}
	}
	return b
}

func (a graph) cycles(k int) float64 {
	var walk func(path []int) float64
	walk = func(path []int) (count float64) {
		last := path[len(path)-1]
		if len(path) == k {
			return one(a.y[last][path[0]])
		}
		for next := path[0] + 1; next < len(a.y); next++ {
			if a.y[last][next] && !slices.Contains(path, next) {
				count += walk(append(path, next))
			}
		}
		return count
	}
	return a.nodes(func(i int) float64 { return walk(append(make([]int, 0, k), i)) }) / (2 - one(a.directed))
}

// triads counts the triads with so many mutual and one-way pairs.
func (a graph) triads(mutual, oneWay float64) (count float64) {
	for i := range a.y {
		for j := range i {
			for k := range j {
				both, either := 0.0, 0.0
				for _, p := range [3][2]int{{i, j}, {j, k}, {i, k}} {
					both, either = both+one(a.y[p[0]][p[1]] && a.y[p[1]][p[0]]), either+one(a.y[p[0]][p[1]] != a.y[p[1]][p[0]])
				}
				count += one(both == mutual && either == oneWay)
			}
		}
	}
	return count
}

func atLeast(k float64) func(float64) float64 { return func(x float64) float64 { return one(x >= k) } }

// mode is 1 for the even nodes of a two-mode graph, and 2 for the odd ones.
func mode(i int) int { return 1 + i%2 }

var twoModeOnly = definitions{
	`cycle(4)`:                func(a graph) float64 { return a.cycles(4) },
	`gwdsp(0.5, fixed=FALSE)`: func(a graph) float64 { return a.dyadwise("OTP", 1, geometric(0.5)) },
	`diff("x")`: func(a graph) float64 {
		return a.ties(func(i, j int) float64 { return (a.x[i] - a.x[j]) * float64(mode(j)-mode(i)) })
	},
}

// sideDefinitions adds the terms that sum a function of the degree over the nodes of one side.
func sideDefinitions(into definitions, letter, cov, factor, vertex string, degree func(a graph, i int) float64, reads func(int) bool) {
	over := func(f func(a graph, i int, d float64) float64) func(graph) float64 {
		return func(a graph) float64 {
			return a.nodes(func(i int) float64 { return one(reads(i)) * f(a, i, degree(a, i)) })
		}
	}
	plain := func(f func(float64) float64) func(graph) float64 {
		return over(func(_ graph, _ int, d float64) float64 { return f(d) })
	}
	node := 2 + int(one(letter == "b2"))
	into[cov+`("x")`] = over(func(a graph, i int, d float64) float64 { return a.x[i] * d })
	into[factor+`("g", levels=I(1))`] = over(func(a graph, i int, d float64) float64 { return one(a.g[i] == 1) * d })
	into[fmt.Sprintf(`%s(nodes="%d")`, vertex, node)] = over(func(_ graph, i int, d float64) float64 { return one(i == node) * d })
	into[letter+`degree(0)`] = plain(equals(0))
	into[letter+`degree(2, by="g", levels=I(1))`] = over(func(a graph, i int, d float64) float64 { return one(a.g[i] == 1 && d == 2) })
	into[letter+`degrange(1, 4)`] = plain(func(d float64) float64 { return one(d >= 1 && d < 4) })
	into["gw"+letter+`degree(0.7, fixed=FALSE)`] = plain(geometric(0.7))
	into[cmp.Or(letter, "k")+`star(2, attr="g")`] = func(a graph) float64 { return plain(stars(2))(a.within()) }
	if len(letter) < 2 {
		into[letter+`degree1.5`] = plain(func(d float64) float64 { return d * math.Sqrt(d) })
	}
	if len(letter) != 1 {
		into[letter+`concurrent`] = plain(atLeast(2))
	}
}

func init() {
	all := func(int) bool { return true }
	sideDefinitions(undirectedOnly, "", "nodecov", "nodefactor", "sociality", graph.out, all)
	sideDefinitions(directedOnly, "o", "nodeocov", "nodeofactor", "sender", graph.out, all)
	sideDefinitions(directedOnly, "i", "nodeicov", "nodeifactor", "receiver", graph.in, all)
	for m, b := range []string{"b1", "b2"} {
		reads := func(i int) bool { return mode(i) == m+1 }
		sideDefinitions(twoModeOnly, b, b+"cov", b+"factor", b+"sociality", graph.out, reads)
		pairs := func(f func(a graph, i, j int, shared float64) float64) func(graph) float64 {
			return func(a graph) float64 {
				return a.dyads(func(i, j int) float64 { return one(reads(i) && reads(j)) * f(a, i, j, a.partners("OTP", i, j)) })
			}
		}
		twoModeOnly[b+`dsp(0)`] = pairs(func(_ graph, _, _ int, k float64) float64 { return one(k == 0) })
		twoModeOnly["gw"+b+`dsp(0.5, fixed=FALSE)`] = pairs(func(_ graph, _, _ int, k float64) float64 { return geometric(0.5)(k) })
		twoModeOnly[b+`nodematch("g")`] = pairs(func(a graph, i, j int, k float64) float64 { return one(a.g[i] == a.g[j]) * k })
	}
	for _, kind := range []string{"OTP", "ITP", "OSP", "ISP", "RTP"} {
		directedOnly[`esp(1, type="`+kind+`")`] = func(a graph) float64 { return a.edgewise(kind, equals(1)) }
		directedOnly[`gwdsp(0.5, fixed=FALSE, type="`+kind+`")`] = func(a graph) float64 { return a.dyadwise(kind, 1, geometric(0.5)) }
		directedOnly[`nsp(1, type="`+kind+`")`] = func(a graph) float64 { return a.dyadwise(kind, 0, equals(1)) }
	}
	maps.Copy(anyDirection, definitions{
		`density`:  func(a graph) float64 { return a.nodes(a.out) / float64(len(a.y)*(len(a.y)-1)) },
		`meandeg`:  func(a graph) float64 { return a.nodes(a.out) / float64(len(a.y)) },
		`isolates`: func(a graph) float64 { return a.nodes(func(i int) float64 { return one(a.out(i)+a.in(i) == 0) }) },
		`absdiffcat("g", levels=2)`: func(a graph) float64 {
			return a.ties(func(i, j int) float64 { return one(math.Abs(a.g[i]-a.g[j]) == 2) })
		},
		`dyadterm("w")`:               anyDirection[`edgecov("w")`],
		`dsp(0)`:                      func(a graph) float64 { return a.dyadwise("OTP", 1, equals(0)) },
		`gwnsp(0.5, fixed=FALSE)`:     func(a graph) float64 { return a.dyadwise("OTP", 0, geometric(0.5)) },
		`cycle(3)`:                    func(a graph) float64 { return a.cycles(3) },
		`cycle(5)`:                    func(a graph) float64 { return a.cycles(5) },
		`transitiveties("g")`:         func(a graph) float64 { return a.within().edgewise("OTP", atLeast(1)) },
		`cyclicalties`:                func(a graph) float64 { return a.edgewise("ITP", atLeast(1)) },
		`balance`:                     func(a graph) float64 { return a.triads(1, 0) + a.triads(3, 0) },
		`nodecov("x"):nodematch("g")`: func(a graph) float64 { return a.within().ties(func(i, j int) float64 { return a.x[i] + a.x[j] }) },
	})
	maps.Copy(undirectedOnly, definitions{
		`twopath`:                 func(a graph) float64 { return a.degrees(a.out, stars(2)) },
		`triangle("g")`:           func(a graph) float64 { return a.within().cycles(3) },
		`triadcensus(0)`:          func(a graph) float64 { return a.triads(0, 0) },
		`nodemix("g", levels2=2)`: func(a graph) float64 { return a.ties(func(i, j int) float64 { return one(a.g[i]+a.g[j] == 1) }) },
	})
	maps.Copy(directedOnly, definitions{
		`asymmetric("g")`: func(a graph) float64 { return a.within().ties(func(i, j int) float64 { return one(!a.y[j][i]) }) },
		`mutual(by="g", levels=I(1))`: func(a graph) float64 {
			return a.ties(func(i, j int) float64 { return one(a.y[j][i] && a.g[i] == 1) })
		},
		`triangle("g")`:      func(a graph) float64 { return directedOnly[`triangle`](a.within()) },
		`triadcensus("210")`: func(a graph) float64 { return a.triads(2, 1) },
		`nodemix("g", levels2=2)`: func(a graph) float64 {
			return a.ties(func(i, j int) float64 { return one(a.g[i] == 1 && a.g[j] == 0) })
		},
		`diff("x", dir="h-t", sign.action="posonly")`: func(a graph) float64 {
			return a.ties(func(i, j int) float64 { return max(a.x[j]-a.x[i], 0) })
		},
	})
}
