package datasets_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

func ExampleLazega() {
	firm := datasets.Lazega()
	fmt.Println(firm.NumNodes(), firm.NumTies(), firm.Attributes())
	// Output: 36 115 [seniority gender office years age practice school]
}

func ExampleOpen() {
	reader := datasets.Open("data/eies-t1.edges.csv").Nodes("data/eies.nodes.csv").Directed()
	friends := ergmnb.Must(reader.Threshold(3).Read())
	fmt.Println(friends.NumTies(), "ties")
	fmt.Println(friends.Notes()[0])
	// Output:
	// 153 ties
	// eies-t1.edges.csv: a tie is a value of at least 3 in column "value"; dropped 497 of 650 rows.
}

func ExampleFromMatrix() {
	nan := math.NaN()
	asks := mat.NewDense(3, 3, []float64{
		0, 1, 0,
		0, 0, 0,
		nan, nan, 0,
	})
	n := ergmnb.Must(datasets.FromMatrix(asks, []string{"Ana", "Bo", "Cy"}).Symmetrize(datasets.Either).Read())
	fmt.Println(n.Ties(), n.Unknown())
	// Output: [[0 1]] [[0 2] [1 2]]
}
