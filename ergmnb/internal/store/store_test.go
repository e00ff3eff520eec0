package store

import (
	"bytes"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

func TestDamagedEntryReadsAsMissing(t *testing.T) {
	d, key, other := Dir(filepath.Join(t.TempDir(), "new")), NewKey([]byte("ab"), []byte("c")), NewKey([]byte("a"), []byte("bc"))
	if err := d.Put(key, []byte("result")); err != nil {
		t.Fatal(err)
	}
	if data, found := d.Get(key); !found || string(data) != "result" {
		t.Fatalf("got %q, %v", data, found)
	}
	whole, _ := os.ReadFile(d.path(key))
	_ = os.WriteFile(d.path(other), whole, 0o600)
	if _, found := d.Get(other); found {
		t.Error("an entry was accepted under another key")
	}
	for _, damaged := range [][]byte{nil, whole[:len(whole)-1], bytes.Replace(whole, []byte("res"), []byte("ins"), 1)} {
		_ = os.WriteFile(d.path(key), damaged, 0o600)
		if _, found := d.Get(key); found {
			t.Errorf("%q was accepted", damaged)
		}
	}
}

func TestReadersNeverSeeAPartOfAWrite(t *testing.T) {
	d, key := Dir(t.TempDir()), NewKey()
	var group sync.WaitGroup
	for writer := range 4 {
		group.Go(func() {
			for range 20 {
				err := d.Put(key, bytes.Repeat([]byte{byte(writer)}, 200_000))
				if _, found := d.Get(key); err != nil || !found {
					t.Errorf("found %v, %v", found, err)
				}
			}
		})
	}
	group.Wait()
}

func TestClearLeavesOtherFiles(t *testing.T) {
	d := Dir(t.TempDir())
	mine := filepath.Join(string(d), "thesis.ergmnb")
	_ = os.WriteFile(mine, nil, 0o600)
	_ = d.Put(NewKey(), make([]byte, 68))
	if entries, size, err := d.Size(); entries != 1 || size != 100 || err != nil {
		t.Errorf("before: %d entries, %d bytes, %v", entries, size, err)
	}
	if err := d.Clear(); err != nil {
		t.Fatal(err)
	}
	if left, _ := filepath.Glob(filepath.Join(string(d), "*")); len(left) != 1 || left[0] != mine {
		t.Errorf("left: %v", left)
	}
}
