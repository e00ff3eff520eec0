//go:build long

package oracle

// Long says that the slow statistical checks are asked for, with the build tag long.
const Long = true
