// Package textfile turns text as editors save it into plain UTF-8. Constants,
// equation and mesh files all pass through [Decode]; [Nearest] helps to answer
// a misspelt word in them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

// Decode returns the text in UTF-8, with lines that end in LF and no
// byte-order mark. Every line keeps its number. The result may share data's
// storage.
//
// It reads UTF-8, UTF-16 with or without a mark, and UTF-32 with one. A line
// that is not valid UTF-8 is read as Windows-1252; see [Guessed]. Binary data
// is an error.
func Decode(data []byte) ([]byte, error) {
	text, err := narrow(data)
	if err != nil {
		return nil, err
	}
	if utf8.Valid(text) {
		return text, nil
	}
	decoded := make([]byte, 0, len(text))
	for line := range bytes.Lines(text) {
		if utf8.Valid(line) {
			decoded = append(decoded, line...)
			continue
		}
		for _, b := range line {
			decoded = utf8.AppendRune(decoded, charmap.Windows1252.DecodeByte(b))
		}
	}
	return decoded, nil
}

// Guessed returns the numbers, from 1, of the lines that [Decode] reads as
// Windows-1252. A file does not say which code page it is in, so their accented
// letters may be wrong: harmless in a comment, but not in a name.
func Guessed(data []byte) []int {
	text, err := narrow(data)
	if err != nil {
		return nil
	}
	var numbers []int
	for i, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// narrow does all of Decode's work but for code pages.
func narrow(text []byte) ([]byte, error) {
	if enc := wideEncoding(text); enc != nil {
		if len(text)%2 != 0 {
			return nil, errors.New("the file is UTF-16 but is cut short in the middle of a character: save it again, as UTF-8")
		}
		var err error
		if text, err = enc.NewDecoder().Bytes(text); err != nil {
			return nil, fmt.Errorf("cannot decode the file (%w): save it again, as UTF-8", err)
		}
	}
	text = replace(text, byteOrderMark, "") // joined files have marks in the middle
	text = replace(text, "\r\r\n", "\n")    // CRLF, converted once more
	text = replace(text, "\r\n", "\n")
	text = replace(text, "\r", "\n")
	text = bytes.TrimRight(text, "\x1a") // the end-of-file character of DOS
	if i := bytes.IndexByte(text, 0); i >= 0 {
		line := 1 + bytes.Count(text[:i], []byte("\n"))
		return nil, fmt.Errorf("line %d holds a zero byte, so this is not a text file: save it as plain text", line)
	}
	return text, nil
}

// replace is [bytes.ReplaceAll] without a copy when there is nothing to do.
func replace(text []byte, from, to string) []byte {
	if !bytes.Contains(text, []byte(from)) {
		return text
	}
	return bytes.ReplaceAll(text, []byte(from), []byte(to))
}

// wideEncoding returns the UTF-16 or UTF-32 encoding of data, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a mark, UTF-16 shows by the zero halves of its ASCII characters.
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return 8*zeros[half] > len(head) && zeros[half] > 8*zeros[1-half] }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
