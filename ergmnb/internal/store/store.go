// Package store keeps results in a folder, under the hash of all that made them.
// Writes are atomic and entries carry a checksum, so processes can share a
// folder with no locks, and a damaged entry reads as a missing one.
package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/ergmnb/lab/internal/safe"
)

// Key identifies an entry.
type Key [sha256.Size]byte

// NewKey hashes some parts, so that no two lists of parts are confused.
func NewKey(parts ...[]byte) Key {
	var sums []byte
	for _, part := range parts {
		sum := sha256.Sum256(part)
		sums = append(sums, sum[:]...)
	}
	return sha256.Sum256(sums)
}

// Dir is a store.
type Dir string

func (d Dir) path(key Key) string {
	return filepath.Join(string(d), hex.EncodeToString(key[:])+".ergmnb")
}

// ours matches entries, and what an interrupted write leaves.
var ours = regexp.MustCompile(`^[0-9a-f]{64}\.ergmnb(\.\d+\.part)?$|^\.ergmnb-\w+\.tmp$`)

// Get returns an entry, if it is there and whole.
func (d Dir) Get(key Key) ([]byte, bool) {
	entry, err := os.ReadFile(d.path(key))
	if err != nil || len(entry) < sha256.Size {
		return nil, false
	}
	data := entry[sha256.Size:]
	sum := NewKey(key[:], data)
	return data, bytes.Equal(sum[:], entry[:sha256.Size])
}

// Put writes an entry.
func (d Dir) Put(key Key, data []byte) error {
	if err := os.MkdirAll(string(d), 0o700); err != nil {
		return err
	}
	sum := NewKey(key[:], data)
	return safe.WriteFile(d.path(key), append(sum[:], data...))
}

// Remove removes an entry, if it can.
func (d Dir) Remove(key Key) { _ = os.Remove(d.path(key)) }

// Journal is the checkpoints of the run whose result has a key.
type Journal struct {
	Dir Dir
	Key Key
}

func (j Journal) key(first int) Key { return NewKey(j.Key[:], []byte(strconv.Itoa(first))) }

// Get returns a batch of steps.
func (j Journal) Get(first int) ([]byte, bool) { return j.Dir.Get(j.key(first)) }

// Put writes a batch. If it cannot, a later run only computes those steps again.
func (j Journal) Put(first int, batch []byte) { _ = j.Dir.Put(j.key(first), batch) }

// Remove removes a batch.
func (j Journal) Remove(first int) { j.Dir.Remove(j.key(first)) }

// Size returns the number of entries, and their bytes.
func (d Dir) Size() (entries int, size int64, err error) {
	err = d.each(func(entry fs.DirEntry) error {
		info, err := entry.Info()
		if err == nil {
			entries, size = entries+1, size+info.Size()
		}
		return err
	})
	return entries, size, err
}

// Clear removes the entries, and leaves any other file in the folder alone.
func (d Dir) Clear() error {
	return d.each(func(entry fs.DirEntry) error { return os.Remove(filepath.Join(string(d), entry.Name())) })
}

// each ignores what does not exist, since another process may be clearing the store.
func (d Dir) each(visit func(fs.DirEntry) error) error {
	entries, err := os.ReadDir(string(d))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if ours.MatchString(entry.Name()) {
			if err := visit(entry); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
