package ties

import "unsafe"

//go:noescape
func prefetch(first unsafe.Pointer, size uintptr, places []int32)
