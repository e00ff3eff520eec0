//go:build !amd64

package scan

// hasVectors says that there is vector code for this processor.
var hasVectors = false

// pass leaves every block to the code for single lanes.
func (*Grid) pass() (reason int) { return tooHard }
