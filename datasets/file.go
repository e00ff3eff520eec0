package datasets

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/ergmnb/lab/datasets/internal/charset"
	"github.com/ergmnb/lab/datasets/internal/graphfile"
	"github.com/ergmnb/lab/datasets/internal/limit"
	"github.com/ergmnb/lab/datasets/internal/xlsx"
)

// noteList gathers the notes of one reading.
type noteList []string

// file is where data come from, for errors and notes.
type file struct {
	path      string
	part      string // the sheet of a workbook
	unit      string // what an error counts, if not rows
	separator byte   // between cells, which tells the usual decimal mark
	notes     *noteList
	book      *xlsx.Workbook // nil unless it is one
	margin    int            // the columns that were cut off at its left
}

// cellName names a cell as a spreadsheet does, such as B4. The column counts from 0.
func (f *file) cellName(row, column int) (name string) {
	const letters = 26
	for n := f.margin + column + 1; n > 0; n = (n - 1) / letters {
		name = string(rune('A'+(n-1)%letters)) + name
	}
	return name + strconv.Itoa(row)
}

func (f *file) name(path string) string {
	if f.part != "" {
		return fmt.Sprintf("%s, sheet %q", path, f.part)
	}
	return path
}

// place names a row, or a line.
func (f *file) place(row int) string { return cmp.Or(f.unit, "row") + " " + strconv.Itoa(row) }

// errorf returns an error about a row, or about the whole file if the row is 0.
func (f *file) errorf(row int, format string, args ...any) error {
	place := f.name(f.path)
	if row > 0 {
		place += ", " + f.place(row)
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// wrap gives an error, which may be nil, the file's name.
func (f *file) wrap(err error) error {
	if err == nil {
		return nil
	} else if located, ok := errors.AsType[*graphfile.Error](err); ok {
		return f.errorf(located.Line, "%w", err)
	}
	return f.errorf(0, "%w", err)
}

const warning = "Warning: "

func (f *file) notef(format string, args ...any) {
	*f.notes = append(*f.notes, f.name(filepath.Base(f.path))+": "+fmt.Sprintf(format, args...))
}

func (f *file) warnf(format string, args ...any) {
	*f.notes = append(*f.notes, warning+f.name(filepath.Base(f.path))+": "+fmt.Sprintf(format, args...))
}

// load returns the file's bytes, unpacked if they are gzip's.
func (f *file) load() ([]byte, error) {
	source, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) && !filepath.IsAbs(f.path) {
		folder, _ := os.Getwd()
		return nil, fmt.Errorf("%w; the path is relative to %s", err, folder)
	} else if err != nil {
		return nil, err
	}
	defer source.Close()
	info, err := source.Stat()
	if err != nil {
		return nil, err
	} else if info.IsDir() {
		return nil, f.errorf(0, "this is a folder; name a file in it")
	}
	data, err := limit.ReadAll(source, info.Size())
	if err != nil || !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, f.wrap(err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = limit.ReadAll(unpacker, 0)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return nil, f.errorf(0, "the compressed file is damaged (%w); copy it again", err)
	} else if err != nil {
		return nil, f.errorf(0, "unpacked, %w", err)
	}
	return data, nil
}

// decode returns the text in a file's bytes. The encoding, which may be empty, is for a file that is not Unicode.
func (f *file) decode(data []byte, encoding string) (string, error) {
	t, err := charset.Decode(data, encoding)
	switch {
	case err != nil:
		return "", f.wrap(err)
	case t.Damaged > 0:
		return "", f.errorf(t.Damaged, "a character is damaged, or in another encoding; save the file as UTF-8, "+
			"or name its encoding to Encoding (--encoding)")
	case t.Guessed != "":
		tell := f.notef
		if regexp.MustCompile(`[^[:ascii:]]{3}`).MatchString(t.Guessed) { // as another script comes out
			tell = f.warnf
		}
		tell("the file is not UTF-8, and is read as Windows-1252, which gives %.40q. If that is wrong, "+
			"name the encoding to Encoding (--encoding).", t.Guessed)
	}
	return t.Text, nil
}

// choose finds a sheet or a network by its name in any case, or else by its number from 1.
func (f *file) choose(names []string, wanted, noun, remedy string) (int, error) {
	if wanted == "" && len(names) == 1 {
		return 0, nil
	}
	list := make([]string, len(names))
	for i, name := range names {
		if wanted != "" && strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(wanted)) {
			return i, nil
		}
		list[i] = strings.TrimSuffix(fmt.Sprintf("%d %q", i+1, name), ` ""`)
	}
	if number, err := strconv.Atoi(wanted); err == nil && number >= 1 && number <= len(names) {
		return number - 1, nil
	}
	has := fmt.Sprintf("the file has %s (%s)", count(len(names), noun), strings.Join(list, ", "))
	if wanted != "" {
		has = fmt.Sprintf("no %s is called %q: %s", noun, wanted, has)
	}
	return 0, f.errorf(0, "%s; %s", has, remedy)
}
