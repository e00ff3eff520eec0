package scan

import "math"

// vectorCode names an implementation of [Grid.pass]. A processor that runs one runs those before it.
type vectorCode int

const (
	noVectors vectorCode = iota
	avx2
	avx512
)

// vectors is the implementation in use. The setting GODEBUG=cpu.avx2=off, or cpu.avx512f=off, hides one.
var vectors = bestVectors()

// registerBytes is the width of a register of AVX2.
const registerBytes = 32

// planes is a short table for AVX2, which can look up only bytes, and only among sixteen. So the table is cut into two parts,
// and each number into its four bytes. The first plane has the bytes 0 and 2 of each number, and the second the bytes 1 and 3.
type planes [2][shortTable / Lanes][registerBytes]uint8

func (p *planes) fill(table []float32) {
	for at, x := range table[:shortTable] {
		bits, part, place := math.Float32bits(x), at/Lanes, at%Lanes
		p[0][part][place], p[0][part][Lanes+place] = uint8(bits), uint8(bits>>16)
		p[1][part][place], p[1][part][Lanes+place] = uint8(bits>>8), uint8(bits>>24)
	}
}
