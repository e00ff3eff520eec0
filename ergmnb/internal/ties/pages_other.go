//go:build !linux

package ties

func askForLargePages([]byte) {}
