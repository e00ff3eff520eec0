package terms_test

import "math"

// graph is an adjacency matrix with attributes, for slow counts straight from the definitions.
type graph struct {
	y        [][]bool
	directed bool
	g, x     []float64
	w        []float64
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
