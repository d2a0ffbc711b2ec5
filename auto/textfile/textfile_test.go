package textfile

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecode(t *testing.T) {
	const want = "a = 1\n\n# déjà “vu”\n"
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); err != nil || string(got) != want {
				t.Errorf("%v with %q: got %q, %v", enc, end, got, err)
			}
		}
	}
}

func TestOnlyInvalidLinesAreGuessed(t *testing.T) {
	data := []byte("λ\r\n\xe9\r\n")
	if got, _ := Decode(data); string(got) != "λ\né\n" || !slices.Equal(Guessed(data), []int{2}) {
		t.Errorf("got %q, with lines %v guessed", got, Guessed(data))
	}
}

func TestDecodeRefusals(t *testing.T) {
	for data, want := range map[string]string{"some text\nand \x00\x00\x01": "line 2", "\xff\xfea\x00b": "cut short"} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestNearest(t *testing.T) {
	known := []string{"NMX", "NINT", "DS", "DSMIN", "DSMAX"}
	for word, want := range map[string]string{"nmax": "NMX", "DSMXA": "DSMAX", "ds_min": "DSMIN"} {
		if got, edits := Nearest(word, known); got != want || edits != 1 {
			t.Errorf("%s: got %s at distance %d, want %s at 1", word, got, edits, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00\n\x00"))
	f.Add([]byte("\xef\xbb\xbfa\r\n\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data); err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) {
			t.Errorf("%q is not clean", text)
		}
	})
}
