package datasets_test

import (
	"fmt"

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
