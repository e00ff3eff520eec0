// Package limit holds the bounds on what is read from a file. They are far above
// real use, and keep a damaged file from taking all memory.
package limit

import (
	"bytes"
	"fmt"
	"io"
)

// Limit is the most that a file may hold of something.
type Limit struct {
	Most int
	unit string
}

// The limits. Bytes holds for a file, and again for what is unpacked from it.
var (
	Bytes      = Limit{256 << 20, "bytes (256 MiB)"}
	Nodes      = Limit{2_000_000, "nodes"}
	Ties       = Limit{10_000_000, "ties or rows"}
	Cells      = Limit{50_000_000, "cells"}
	Attributes = Limit{2_000, "attributes"}
	Networks   = Limit{1_000, "networks or sheets"}
	Depth      = Limit{64, "levels of nesting"}
)

// Check returns an error that names the limit if n is above it.
func (l Limit) Check(n int) error {
	if n <= l.Most {
		return nil
	}
	return fmt.Errorf("this is over the limit of %d %s; check that the file is whole, or keep only the part that you need", l.Most, l.unit)
}

// ReadAll reads up to [Bytes]. It refuses at once if the size, where that is known, is above it.
func ReadAll(r io.Reader, size int64) ([]byte, error) {
	if err := Bytes.Check(int(min(size, 1<<30))); err != nil {
		return nil, err
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, int64(Bytes.Most)+1)); err != nil {
		return nil, err
	}
	return buffer.Bytes(), Bytes.Check(buffer.Len())
}
