//go:build !amd64

package scan

// bestVectors returns the widest vector code that this processor runs.
func bestVectors() vectorCode { return noVectors }

// pass leaves every block to the code for single lanes.
func (*Grid) pass() (reason int) { return tooHard }
