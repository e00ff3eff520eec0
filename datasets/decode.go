package datasets

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// decode returns a file's text with "\n" for every line end, plain spaces and
// composed accents, so that an id typed on one system matches the same id from another.
func (s *sheet) decode(data []byte) (string, error) {
	for _, format := range [][2]string{
		{"PK\x03\x04", "a workbook or a zip archive"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook"},
		{"\x1f\x8b", "compressed"},
	} {
		if bytes.HasPrefix(data, []byte(format[0])) {
			return "", s.errorf(0, "the file is %s, not CSV; save the table as CSV UTF-8", format[1])
		}
	}
	if wide := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", fmt.Errorf("%s: %w; save it as CSV UTF-8", s.path, err)
		}
		data = decoded
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\u00a0", " ").Replace(string(data))
	text = strings.TrimRight(text, "\x1a\n") // DOS ends a file with Ctrl-Z
	if strings.ContainsRune(text, 0) {
		return "", s.errorf(0, "the file is not text; save the table as CSV UTF-8")
	}
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return "", s.errorf(1+strings.Count(text[:at], "\n"),
			"a character is damaged, or in an old encoding that the file does not name; save the file as CSV UTF-8")
	}
	return norm.NFC.String(text), nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by its zero bytes.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(data)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(data)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
