package ties

import "unsafe"

// On a large network a step waits mostly for memory. This file has the two remedies.

// Uncached is the number of nodes from which their lists no longer stay in the nearest caches of a processor.
const Uncached = 8192

// Large returns a slice that will be read at random. Where it can, it asks for large pages, which save a look-up at each read.
func Large[T any](length int) []T {
	const leastBytes = 4 << 20
	slice := make([]T, length)
	if size := length * int(unsafe.Sizeof(slice[0])); size >= leastBytes {
		askForLargePages(unsafe.Slice((*byte)(unsafe.Pointer(&slice[0])), size))
	}
	return slice
}

// Prefetch starts to fetch some elements of a slice into the cache, and does not wait for them.
func Prefetch[T any](slice []T, places []int32) {
	prefetch(unsafe.Pointer(unsafe.SliceData(slice)), unsafe.Sizeof(slice[0]), places)
}

// Prefetch starts to fetch the lists of some nodes.
func (l *lists) Prefetch(nodes []int32) { Prefetch(l.cells, nodes) }
