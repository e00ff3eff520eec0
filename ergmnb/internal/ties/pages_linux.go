package ties

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func askForLargePages(memory []byte) {
	toPageStart := -uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(memory[toPageStart:], unix.MADV_HUGEPAGE) // a system that refuses is only slower
}
