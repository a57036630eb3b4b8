// Package source is the one place where input becomes text, and where errors get their position in it.
package source

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

// File is a decoded input.
type File struct {
	Name string
	// Text is UTF-8 in normal form C. Its lines end in "\n", and its no-break spaces have become plain ones.
	// A "\r" stands for a line end of another kind than the file's own, such as a lone CR in a file with LFs.
	// NuSMV reads a comment on past it.
	Text string

	index      sync.Once
	lineStarts []int32
	markers    []marker
}

// Decode reads data as UTF-8, or as UTF-16 or UTF-32 where its first bytes say so.
// A line that is not valid UTF-8 is read as Windows-1252.
func Decode(file string, data []byte) (*File, error) { return DecodeWithin(nil, file, data) }

// DecodeWithin is Decode within a budget.
func DecodeWithin(meter *budget.Meter, file string, data []byte) (*File, error) {
	if len(data) > limits.FileSize {
		return nil, &Error{File: file, Message: fmt.Sprintf("the file is larger than the limit of %d MiB", limits.FileSize>>20)}
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, &Error{File: file, Message: err.Error()}
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, &Error{File: file, Line: 1, Column: 1, Message: "this is a binary file, not the text of a model"}
	}
	text := strings.TrimSuffix(string(data), "\x1a") // DOS marks the end of a file so.
	text = strings.ReplaceAll(text, "\r\n", "\n")
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	if isASCII(text) {
		return &File{Name: file, Text: text}, nil
	}
	hasLineFeeds := strings.Contains(text, "\n")
	var decoded strings.Builder
	decoded.Grow(len(text))
	for line := range strings.Lines(text) {
		meter.Check()
		if !utf8.ValidString(line) {
			line = fromWindows1252(line)
		}
		if hasLineFeeds {
			line = otherLineEnds.Replace(line)
		}
		decoded.WriteString(Normalize(line))
	}
	return &File{Name: file, Text: decoded.String()}, nil
}

var otherLineEnds = strings.NewReplacer("\u0085", "\r", "\u2028", "\r", "\u2029", "\r")

// Normalize puts text in normal form C, makes unusual spaces plain, and drops invisible marks such as that of byte order.
func Normalize(text string) string {
	if isASCII(text) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r == '\ufeff', r == '\u200b', r == '\u2060', r == '\u00ad', r == '\u200e', r == '\u200f':
			return -1
		case r == '\u0085', r == '\u2028', r == '\u2029':
			return '\n'
		case unicode.Is(unicode.Zs, r):
			return ' '
		}
		return r
	}, text))
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// wideEncoding recognizes UTF-16 and UTF-32 by the byte-order mark, and UTF-16 without one by its zero bytes.
func wideEncoding(data []byte) encoding.Encoding {
	little, big := utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return little
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return big
	}
	head := data[:min(len(data), 1024)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case len(data)%2 == 0 && zeros[1] > len(head)/8+8*zeros[0]:
		return little
	case len(data)%2 == 0 && zeros[0] > len(head)/8+8*zeros[1]:
		return big
	}
	return nil
}

// fromWindows1252 goes line by line, so that one line added by an old editor does not garble the others.
func fromWindows1252(text string) string {
	var out strings.Builder
	for text = strings.TrimPrefix(text, "\ufeff"); text != ""; {
		line := text
		if end := strings.IndexAny(text, "\r\n"); end >= 0 {
			line = text[:end+1]
		}
		text = text[len(line):]
		if utf8.ValidString(line) {
			out.WriteString(line)
			continue
		}
		for i := range len(line) {
			out.WriteRune(charmap.Windows1252.DecodeByte(line[i]))
		}
	}
	return out.String()
}
