// Package charset turns the bytes of a file into text.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// Text is a decoded file.
type Text struct {
	Text string
	// Guessed is a word that rests on the guess of Windows-1252, if that was made.
	Guessed string
	// Damaged is the first line with a character that could not be decoded, or 0.
	Damaged int
}

// Check returns an error if no encoding has the name.
func Check(name string) error {
	if _, err := htmlindex.Get(name); err != nil && name != "" {
		return fmt.Errorf("no encoding is called %q; give one such as windows-1250, windows-1251, macintosh, shift_jis or gbk", name)
	}
	return nil
}

// Decode reads data in the Unicode encoding that they show, or else in the named
// one, the one that an XML prolog declares, or Windows-1252. The text is [Plain].
func Decode(data []byte, name string) (Text, error) {
	scheme, guessed := wide(data), false
	if scheme == nil && !utf8.Valid(data) && !bytes.HasPrefix(data, []byte("\ufeff")) {
		if name == "" {
			name = declared(data)
		}
		if scheme, _ = htmlindex.Get(name); scheme == nil && !mostlyUTF8(data) {
			scheme, guessed = charmap.Windows1252, true
		}
	}
	if scheme != nil {
		var err error
		if data, err = scheme.NewDecoder().Bytes(data); err != nil {
			return Text{}, fmt.Errorf("%w; save the file as UTF-8", err)
		}
	}
	t := Text{Text: strings.TrimRight(Plain(string(data)), "\x1a\n")} // DOS ends a file with Ctrl-Z
	if strings.ContainsRune(t.Text, 0) {
		return t, errors.New("the file is not text; save it as CSV, xlsx, GraphML, GML, Pajek or UCINET DL")
	}
	if at := strings.IndexRune(t.Text, utf8.RuneError); at >= 0 {
		t.Damaged = 1 + strings.Count(t.Text[:at], "\n")
	}
	if guessed {
		t.Guessed = firstAccented(t.Text)
	}
	return t, nil
}

// Plain returns text with "\n" for every line end, plain spaces and composed
// accents, so that an id typed on one system matches the same id from another.
func Plain(text string) string {
	for _, pair := range [][2]string{{"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}, {"\u00a0", " "}} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return norm.NFC.String(text)
}

// wide recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by its zero bytes.
func wide(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	data = data[:min(len(data), 1<<16)]
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > 1+len(data)/16+4*zeros[0]:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case zeros[0] > 1+len(data)/16+4*zeros[1]:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// declared returns the encoding in an XML prolog, unless it is one that the data have proved wrong.
func declared(data []byte) string {
	match := regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`).FindSubmatch(data[:min(len(data), 200)])
	if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return ""
	}
	return string(match[1])
}

// mostlyUTF8 reports whether data look like UTF-8 with some damage, rather than like a code page.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance >= 0
}

// firstAccented returns the first word that is not ASCII.
func firstAccented(text string) string {
	at := strings.IndexFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
	if at < 0 {
		return ""
	}
	ends := func(r rune) bool { return r <= unicode.MaxASCII && !unicode.IsLetter(r) }
	word := text[strings.LastIndexFunc(text[:at], ends)+1:]
	if end := strings.IndexFunc(word, ends); end >= 0 {
		word = word[:end]
	}
	return word
}
