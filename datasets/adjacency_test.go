package datasets_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ergmnb/lab/datasets"
	"github.com/ergmnb/lab/ergmnb"
)

var (
	directed    option = datasets.Reader.Directed
	asAdjacency option = datasets.Reader.AsAdjacency
	asIncidence option = datasets.Reader.AsIncidence
)

func TestAdjacencyMatrices(t *testing.T) {
	const path, numbered = "a b c | a>b b>c", "1 2 3 | 1>2 2>3"
	const lopsided = ",a,b,c,d\na,0,1,1,NA\nb,1,0,0,1\nc,0,0,0,NA\nd,0,NA,NA,0"
	readings{
		"no ids": {input{ties: "0,1,0\n1,0,1\n0,1,0"}, numbered, "adjacency matrix of 3 × 3, with no ids"},
		"numpy": {input{ties: "0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00"},
			numbered, "symmetric"},
		"ids":              {input{ties: ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0"}, path, "top and the side"},
		"two orders":       {input{ties: "Advice\n\nwho,c,a,b\na,0,-,1\nb,1,1,X\nc,NA,0,1"}, path, "skipped 1 row"},
		"ids on top":       {input{ties: "a,b,c\n0,1,0\n1,0,1\n0,1,0"}, path, "along the top."},
		"ids at the side":  {input{ties: "a,0,1,0\nb,1,0,1\nc,0,1,0"}, path, "along the side."},
		"numbers as ids":   {input{ties: ",007,10,3\n007,,1,0\n10,1,,1\n3,0,1,"}, "007 10 3 | 007>10 10>3", "top and the side"},
		"numbers on top":   {input{ties: "5,6,7\n0,1,0\n1,0,1\n0,1,0"}, "5 6 7 | 5>6 6>7", "along the top."},
		"zero in corner":   {input{ties: "0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0"}, numbered, "top and the side"},
		"pandas":           {input{ties: ",0,1\n0,0,1\n1,1,0"}, "0 1 | 0>1", "2 × 2"},
		"no corner":        {input{ties: "a b c\na 0 1 0\nb 1 0 1\nc 0 1 0"}, path, "3 × 3"},
		"R's names":        {input{ties: ",V1,V2,V3\n1,FALSE,TRUE,FALSE\n2,TRUE,FALSE,TRUE\n3,FALSE,TRUE,FALSE"}, numbered, `"V1" for "1"`},
		"capitals on top":  {input{ties: ",A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0"}, path, `"A" for "a"`},
		"row numbers":      {input{ties: ",a,b,c\n1,0,1,0\n2,1,0,1\n3,0,1,0"}.with(asAdjacency), path, "row numbers"},
		"crossed diagonal": {input{ties: "X,1,0,0\n1,X,1,0\n0,1,X,0\n0,0,0,X"}.with(asAdjacency), "1 2 3 4 | 1>2 2>3", "no ids"},
		"blank diagonal":   {input{ties: ",1,0\n1,,1\n0,1,"}, numbered, "no ids"},
		"blanks for zeros": {input{ties: ",a,b,c\na,,1,\nb,1,,1\nc,,1,"}, path, "a blank is read as no tie"},
		"blank and zero": {input{ties: ",a,b,c\na,0,,0\nb,1,0,1\nc,0,0,0"}.with(directed),
			"a b c | b>a b>c a?b", "Warning: ties.csv: the matrix has both zeros and blanks"},
		"one half": {input{ties: ",a,b,c\na,,,\nb,1,,\nc,0,1,"}, path, "one half"},
		"directed": {input{ties: lopsided}.with(directed), "a b c d | a>b a>c b>a b>d a?d c?d d?b d?c", "no value in 4 cells"},
		"either":   {input{ties: lopsided}.with(symmetrize(datasets.Either)), "a b c d | a>b a>c b>d a?d c?d", "3 pairs"},
		"both":     {input{ties: lopsided}.with(symmetrize(datasets.Both)), "a b c d | a>b b?d c?d", "3 pairs"},
		"values": {input{ties: "0;2,5;1;0\n2,5;0;3;0\n1;3;0;0\n0;0;0;0"}.with(threshold(2)),
			"1 2 3 4 | 1>2 2>3", "dropped 2 of 6 cells"},
		"diagonal":       {input{ties: "1,1,0\n1,1,1\n0,1,1"}.with(datasets.Reader.DropLoops), numbered, "3 loops"},
		"node table":     {input{ties: "0,1,0\n1,0,1\n0,1,0", nodes: "id\na\nb\nc"}, path, "in its order"},
		"joined by id":   {input{ties: ",a,b\na,0,1\nb,1,0", nodes: "id\nq\nb\na"}, "q b a | b>a", "lacks 1 node"},
		"stated":         {input{ties: "0,2,0\n2,0,2\n0,2,0"}.with(asAdjacency, threshold(1)), numbered, "adjacency"},
		"stated list":    {input{ties: "0,1\n1,0"}.with(datasets.Reader.AsTieList, directed), "0 1 | 0>1 1>0", ""},
		"a star of ties": {input{ties: "2,0,1\n3,0,1\n4,0,1"}, "0 2 3 4 | 0>2 0>3 0>4", "every value"},
	}.run(t)
	refusals{
		"asymmetric":         {input{ties: lopsided}, []string{"row 2", `"a" to "c"`, `"either"`, `"both"`, "--directed"}},
		"half unknown":       {input{ties: ",a,b\na,0,NA\nb,0,0"}, []string{"is unknown, and back it is absent"}},
		"values":             {input{ties: ",a,b\na,0,2\nb,2,0"}, []string{"--threshold"}},
		"threshold of 0":     {input{ties: ",a,b\na,0,2\nb,2,0"}.with(threshold(0)), []string{"every 0"}},
		"loop":               {input{ties: ",a,b\na,1,1\nb,1,0"}, []string{"row 2", "--drop-loops"}},
		"stray cell":         {input{ties: ",a,b,c\na,0,1,0\nb,1,0,l\nc,0,1,0"}, []string{"row 3", `"l" is not a number`}},
		"misspelt":           {input{ties: ",Ana,Bo,Cy\nAnna,0,1,0\nBo,1,0,1\nCy,0,1,0"}, []string{"row 2", `closest id is "Ana"`}},
		"capitals, shuffled": {input{ties: ",B,A\na,1,0\nb,0,1"}, []string{`closest id is "A"`}},
		"remarks":            {input{ties: ",a,b,why\na,0,1,seen\nb,1,0,told"}, []string{"column 4 holds text"}},
		"ids not first":      {input{ties: "x,who,y,z\n1,a,0,1\n0,b,1,1"}, []string{"column 2 holds text"}},
		"a row is lost":      {input{ties: ",a,b,c\na,0,1,0\nb,1,0,1"}, []string{`"c" has a column and no row`}},
		"id twice":           {input{ties: ",a,a,c\na,0,1,0\nb,1,0,1\nc,0,1,0"}, []string{"twice"}},
		"totals":             {input{ties: ",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2"}, []string{"totals"}},
		"list or matrix":     {input{ties: "0,2,1\n2,0,3\n1,3,0"}, []string{"AsTieList", "--layout"}},
		"numbers or nodes":   {input{ties: ",a,b,c\n1,0,1,0\n2,1,0,1\n3,0,1,0"}, []string{"AsIncidence", "--layout"}},
		"not square":         {input{ties: "0,1,0\n1,0,1"}.with(asAdjacency), []string{"2 rows and 3 columns"}},
		"short row":          {input{ties: "0,1,0,0\n1,0,1\n0,1,0,0\n0,0,0,0"}, []string{"row 2", "3 cells"}},
		"unseen isolates":    {input{ties: ",1,,1\n1,,1,\n,1,,1\n1,,1,"}, []string{"write 0"}},
		"other size":         {input{ties: "0,1,0\n1,0,1\n0,1,0", nodes: "id\na\nb"}, []string{"3 nodes", "has 2"}},
	}.run(t)
}

func TestIncidenceMatrices(t *testing.T) {
	const modes = " | modes [1 1 2 2 2] | mode=[1 1 2 2 2]"
	readings{
		"ids": {input{ties: "person,x,y,z\na,1,0,1\nb,0,1,NA"}, "a b x y z | a>x a>z b>y b?z" + modes,
			"incidence matrix of 2 × 3"},
		"square": {input{ties: ",x,y\na,1,0\nb,0,1"}, "a b x y | a>x b>y | modes [1 1 2 2] | mode=[1 1 2 2]", "incidence"},
		"years": {input{ties: "who,2019,2020,2021\na,3,0,1\nb,0,2,0"}.with(threshold(2)),
			"a b 2019 2020 2021 | a>2019 b>2020" + modes, "incidence"},
		"no ids": {input{ties: "1,0,1\n0,1,0"}.with(asIncidence), "1 2 3 4 5 | 1>3 1>5 2>4" + modes, "no ids"},
		"by its shape": {input{ties: "1,0\n1,1\n0,1"}.with(asIncidence, header(false)),
			"1 2 3 4 5 | 1>4 2>4 2>5 3>5 | modes [1 1 1 2 2] | mode=[1 1 1 2 2]", "3 × 2"},
		"guessed": {input{ties: "1,0,1,0\n0,1,0,0"}, "1 2 3 4 5 6 | 1>3 1>5 2>4 | modes [1 1 2 2 2 2] | mode=[1 1 2 2 2 2]",
			"Warning: ties.csv: read as a two-mode"},
		"shared ids": {input{ties: ",1,2\n1,1,0\n2,0,1"}.with(asIncidence),
			"row 1 row 2 column 1 column 2 | row 1>column 1 row 2>column 2 | modes [1 1 2 2] | mode=[1 1 2 2]", "share ids"},
		"mixed table": {input{ties: "1,0,1\n0,1,0", nodes: "id,m\nx,2\na,1\ny,2\nz,2\nb,1"}.with(asIncidence, mode("m")),
			"x a y z b | x>a a>z y>b | modes [2 1 2 2 1] | m=[2 1 2 2 1]", "node table"},
	}.run(t)
}

func TestCovariatesOfTwoModes(t *testing.T) {
	want := mat.NewDense(5, 5, []float64{0, 0, 1, 2, 3, 0, 0, 4, 5, 6, 1, 4, 0, 0, 0, 2, 5, 0, 0, 0, 3, 6, 0, 0, 0})
	in := input{ties: ",x,y,z\na,1,0,1\nb,0,1,0"}
	for _, in.matrix = range []string{
		"1,2,3\n4,5,6",
		",z,x,y\nb,6,4,5\na,3,1,2",
		"z,x,y\n3,1,2\n6,4,5",
		",a,b\nx,1,4\ny,2,5\nz,3,6",
		"0,9,1,2,3\nNA,0,4,5,6\n1,4,0,,0\n2,5,0,0,0\n3,6,0,0,0",
	} {
		n, err := in.read(t)
		if err != nil || !mat.Equal(ergmnb.Must(n.Covariate("distance")), want) {
			t.Errorf("%q: %v", in.matrix, err)
		}
	}
	in.matrix = "1,2\n4,5"
	refusals{"size": {in, []string{"is 2 × 2", "5 nodes", "2 × 3"}}}.run(t)
}
