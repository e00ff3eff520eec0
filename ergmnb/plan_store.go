package ergmnb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ergmnb/lab/ergmnb/internal/codec"
	"github.com/ergmnb/lab/ergmnb/internal/display"
	"github.com/ergmnb/lab/ergmnb/internal/store"
	"github.com/ergmnb/lab/ergmnb/internal/words"
)

// Store is the folder where results are kept, so that a plan used in many cells
// runs once. An entry's key is the plan, the data and the library's own source,
// so no edit brings back a stale result.
//
// Runs use the store in a notebook. The environment variable ERGMNB_STORE names
// another folder and turns it on in any program; the value "off" turns it off.
type Store struct {
	dir store.Dir
	on  bool
}

// CurrentStore returns the store that the environment selects.
func CurrentStore() Store {
	setting := os.Getenv("ERGMNB_STORE")
	if setting != "" && setting != "off" {
		return Store{store.Dir(setting), true}
	}
	home := os.Getenv("ERGMNB_HOME")
	if home == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return Store{}
		}
		home = filepath.Join(cache, "ergmnb")
	}
	return Store{store.Dir(filepath.Join(home, "store")), setting == "" && display.InNotebook()}
}

// studyKey marks the context of a study's task. Its value is the study's own store.
type studyKey struct{}

func storeOf(ctx context.Context) Store {
	if own, inStudy := ctx.Value(studyKey{}).(Store); inStudy {
		return own
	}
	return CurrentStore()
}

// Dir returns the folder.
func (s Store) Dir() string { return string(s.dir) }

// Size returns the number of stored results, and their bytes.
func (s Store) Size() (results int, bytes int64, err error) { return s.dir.Size() }

// Clear removes all stored results. Files from Save are not touched.
func (s Store) Clear() error { return s.dir.Clear() }

// Show shows the size and the place of the store.
func (s Store) Show() { NewTable(s.String()).Show() }

// String returns what [Store.Show] shows.
func (s Store) String() string {
	results, bytes, err := s.Size()
	if err != nil {
		return fmt.Sprint("The store cannot be read: ", err)
	}
	return fmt.Sprintf("The store holds %s, %.1f MB, in %s", words.Count(results, "result"), float64(bytes)/1e6, s.dir)
}

// entry is one result's place in a store, which may be off.
type entry struct {
	Store
	key store.Key
}

func (s Store) entry(made origin) entry {
	if !s.on {
		return entry{}
	}
	engine := engineKey()
	return entry{s, store.NewKey(engine[:], codec.Marshal(made.recipe), codec.Marshal(made.model.Network().data))}
}

func (e entry) get() ([]byte, bool) {
	if !e.on {
		return nil, false
	}
	return e.dir.Get(e.key)
}

func (e entry) put(result any) {
	if !e.on {
		return
	}
	if err := e.dir.Put(e.key, codec.Marshal(result)); err != nil {
		fmt.Fprintf(os.Stderr, "The result is right, but could not be stored, so the next run computes it again: "+
			"%v. Set ERGMNB_STORE to a folder with room.\n", err)
	}
}
