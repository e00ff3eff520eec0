//go:build !amd64

package ties

import (
	"runtime"
	"unsafe"
)

// prefetch reads a byte of each element. The reads wait for memory side by side, where steps would wait one after another.
func prefetch(first unsafe.Pointer, size uintptr, places []int32) {
	var sum byte
	for _, place := range places {
		sum += *(*byte)(unsafe.Add(first, uintptr(place)*size))
	}
	runtime.KeepAlive(sum) // or the compiler would drop the reads
}
