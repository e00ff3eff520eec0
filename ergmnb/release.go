package ergmnb

import (
	"embed"
	"fmt"
	"io/fs"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/ergmnb/lab/ergmnb/internal/store"
)

//go:embed *.go internal/*/*.go internal/*/*.s internal/*/*.h
var source embed.FS

// sourceKey stands for the library's own code.
var sourceKey = sync.OnceValue(func() store.Key {
	var parts [][]byte
	_ = fs.WalkDir(source, ".", func(path string, _ fs.DirEntry, _ error) error { // embedded files always read
		if text, err := source.ReadFile(path); err == nil && !strings.HasSuffix(path, "_test.go") {
			parts = append(parts, text)
		}
		return nil
	})
	return store.NewKey(parts...)
})

// engineKey stands for all code that a result depends on.
var engineKey = sync.OnceValue(func() store.Key {
	own, versions := sourceKey(), runtime.Version()+runtime.GOARCH
	if build, known := debug.ReadBuildInfo(); known {
		for _, dep := range build.Deps {
			if dep.Path == "gonum.org/v1/gonum" {
				versions += dep.Version
			}
		}
	}
	return store.NewKey(own[:], []byte(versions))
})

// Version names this library by a hash of its source, which tells two versions apart however they were installed, and the Go that built it.
func Version() string {
	own := sourceKey()
	return fmt.Sprintf("source %x, %s, %s", own[:4], runtime.Version(), runtime.GOARCH)
}

func (o origin) madeBy() string {
	if o.release != "" {
		return o.release
	}
	return Version()
}
