package scan

import "golang.org/x/sys/cpu"

// hasVectors says that there is vector code for this processor.
var hasVectors = cpu.X86.HasAVX512F && cpu.X86.HasBMI1

// pass takes blocks from the one in hand on, and returns why it stopped. It draws their pairs, or adds to the sums of a score.
// A block is too hard if there is no vector code, or if a count of partners is above [Grid.mostCount].
func (g *Grid) pass() (reason int) {
	switch {
	case !hasVectors:
		return tooHard
	case g.directed:
		return passPairs(g)
	}
	return passDyads(g)
}

//go:noescape
func passDyads(grid *Grid) (reason int)

//go:noescape
func passPairs(grid *Grid) (reason int)
