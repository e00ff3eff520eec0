package graphfile

import (
	"cmp"
	"strconv"
	"strings"
)

// lines reads a text by lines or by words.
type lines struct {
	text       string
	number     int
	separators string // beside white space
	comments   string // the marks that start a line that is not read
	skipped    string // the first of those
	unread     []word // the rest of the present line
}

type word struct {
	text   string
	quoted bool
}

// peek returns the rest of the present line, or else the next that has words. It is empty at the end.
func (l *lines) peek() ([]word, error) {
	for len(l.unread) == 0 && l.text != "" {
		var line string
		line, l.text, _ = strings.Cut(l.text, "\n")
		l.number++
		if start := strings.TrimSpace(line); start != "" && strings.IndexByte(l.comments, start[0]) >= 0 {
			if start[0] != '%' { // which is the one that these formats define
				l.skipped = cmp.Or(l.skipped, start)
			}
			continue
		}
		if err := l.split(line); err != nil {
			return nil, err
		}
	}
	return l.unread, nil
}

// line takes what peek returns.
func (l *lines) line() ([]word, error) {
	words, err := l.peek()
	l.unread = nil
	return words, err
}

// word takes one word. The thing wanted is for the error at the end of the text.
func (l *lines) word(wanted string) (word, error) {
	words, err := l.peek()
	if err != nil {
		return word{}, err
	} else if len(words) == 0 {
		return word{}, errorf(l.number, "the file ends where %s should follow; check that it is whole, and that its sizes are right",
			wanted)
	}
	l.unread = words[1:]
	return words[0], nil
}

func (l *lines) separates(c byte) bool { return c <= ' ' || strings.IndexByte(l.separators, c) >= 0 }

func (l *lines) split(line string) error {
	for start := 0; start < len(line); start++ {
		if l.separates(line[start]) {
			continue
		}
		end, quoted := start+1, line[start] == '"'
		// A quotation ends at a mark that ends a word, so it may hold others.
		for end < len(line) && (quoted && (line[end] != '"' || end+1 < len(line) && !l.separates(line[end+1])) ||
			!quoted && !l.separates(line[end])) {
			end++
		}
		if quoted && end == len(line) {
			return errorf(l.number, "a quotation mark is not closed; close it")
		} else if quoted {
			start++
		}
		l.unread = append(l.unread, word{strings.TrimSpace(line[start:end]), quoted})
		start = end
	}
	return nil
}

// size reads a count from a header. One too large for an int comes back as the largest, for a limit to refuse.
func (l *lines) size(w word, what string) (int, error) {
	if w.text == "" || strings.Trim(w.text, "0123456789") != "" {
		return 0, errorf(l.number, "the number of %s is %.40q; give a whole number", what, w.text)
	}
	n, _ := strconv.ParseInt(w.text, 10, 32)
	return int(n), nil
}

// position reads the number of a node, from 1 to n, and returns it from 0.
func (l *lines) position(w word, n int) (int32, error) {
	i, err := strconv.Atoi(w.text)
	if err != nil || i < 1 || i > n {
		return 0, errorf(l.number, "%.40q is not the number of a node, from 1 to %d; correct it, or the size in the header", w.text, n)
	}
	return int32(i - 1), nil
}

func isZero(text string) bool {
	if len(text) == 1 {
		return text == "0"
	}
	x, err := strconv.ParseFloat(text, 64)
	return err == nil && x == 0
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return err == nil
}
