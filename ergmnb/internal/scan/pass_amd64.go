package scan

import "golang.org/x/sys/cpu"

// bestVectors returns the widest vector code that this processor runs.
func bestVectors() vectorCode {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1:
		return noVectors
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

// pass takes blocks from the one in hand on, and returns why it stopped. It draws their pairs, or adds to the sums of a score.
// A block is too hard if there is no vector code, or if a count of partners is above [Grid.mostCount].
func (g *Grid) pass() (reason int) {
	switch {
	case vectors == avx512 && g.directed:
		return pairsAVX512(g)
	case vectors == avx512:
		return dyadsAVX512(g)
	case vectors == avx2 && g.directed:
		return pairsAVX2(g)
	case vectors == avx2:
		return dyadsAVX2(g)
	}
	return tooHard
}

//go:noescape
func dyadsAVX512(grid *Grid) (reason int)

//go:noescape
func pairsAVX512(grid *Grid) (reason int)

//go:noescape
func dyadsAVX2(grid *Grid) (reason int)

//go:noescape
func pairsAVX2(grid *Grid) (reason int)

// bytePatterns are the constants of avx2_amd64.s. A shuffle moves bytes only within each half of a register.
//
//nolint:unused // the assembly reads it
type bytePatterns struct {
	// Of the two bytes that have a bit for each lane, byteOfBit picks the lane's, and bit masks it.
	byteOfBit, bit [registerBytes]uint8
	// lowLanes and highLanes repeat the byte of each lane in a half of the block, to the width of a number.
	lowLanes, highLanes [registerBytes]uint8
	// numbers puts the low two bytes of each of four numbers beside its high two.
	numbers [registerBytes]uint8
	// last is the last place in a short table, and part the size of a part of a plane. Adding toSign takes that size to 128.
	last, part, toSign [registerBytes]uint8
}

//nolint:unused // the assembly reads it
var patterns = func() (p bytePatterns) {
	for at := range uint8(registerBytes) {
		lane := at % Lanes
		p.byteOfBit[at], p.bit[at] = lane/8, 1<<(lane%8)
		p.lowLanes[at], p.highLanes[at] = at/4, Lanes/2+at/4
		p.numbers[at] = lane/4*2 + lane%2 + lane%4/2*8
		p.last[at], p.part[at], p.toSign[at] = shortTable-1, Lanes, 128-Lanes
	}
	return p
}()
