package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// excerptReach is how many bytes of a long line are shown on each side of an error.
const excerptReach = 100

// Error is a fault at a place in the input.
type Error struct {
	File string
	// Line and Column count from 1, and Column counts characters. They are 0 for a fault of the whole file.
	Line, Column int
	Message      string
	// Excerpt is the line of the input and, below it, a caret. It may be empty.
	Excerpt string
}

// Error reads "file:line:column: message", followed by the excerpt.
func (e *Error) Error() string {
	text := fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	if e.Line == 0 {
		text = e.File + ": " + e.Message
	}
	if e.Excerpt != "" {
		text += "\n" + e.Excerpt
	}
	return text
}

// Errors is the faults that one run found.
type Errors []*Error

// Error lists the faults, one below the other.
func (list Errors) Error() string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.Error()
	}
	return strings.Join(texts, "\n")
}

// Unwrap lets errors.As find the first fault.
func (list Errors) Unwrap() []error {
	errs := make([]error, len(list))
	for i, e := range list {
		errs[i] = e
	}
	return errs
}

// Errorf returns an error at a byte offset in f.Text.
func (f *File) Errorf(offset int, format string, args ...any) *Error {
	offset = min(max(offset, 0), len(f.Text))
	line, column := f.Position(offset)
	return &Error{
		File: f.NameAt(offset), Line: line, Column: column,
		Message: fmt.Sprintf(format, args...),
		Excerpt: f.excerpt(int(f.lineStarts[f.lineOf(offset)-1]), offset),
	}
}

// Position returns the line and the column of a byte offset in f.Text. The line is in the file that NameAt gives.
func (f *File) Position(offset int) (line, column int) {
	offset = min(max(offset, 0), len(f.Text))
	line = f.lineOf(offset)
	column = 1 + utf8.RuneCountInString(f.Text[f.lineStarts[line-1]:offset])
	if m, ok := f.markerBefore(offset); ok {
		line = max(1, m.line+line-f.lineOf(m.offset))
	}
	return line, column
}

// lineOf counts the lines of f.Text up to an offset in it.
func (f *File) lineOf(offset int) int {
	f.index.Do(func() {
		start := 0
		f.lineStarts = make([]int32, 0, strings.Count(f.Text, "\n")+1)
		for text := range strings.SplitAfterSeq(f.Text, "\n") {
			f.lineStarts = append(f.lineStarts, int32(start))
			start += len(text)
		}
	})
	line, _ := slices.BinarySearch(f.lineStarts, int32(offset+1))
	return line
}

func (f *File) excerpt(lineStart, offset int) string {
	before := f.Text[lineStart:offset]
	after, _, _ := strings.Cut(f.Text[offset:], "\n")
	if before+after == "" {
		return ""
	}
	if len(before) > excerptReach {
		before = "…" + strings.ToValidUTF8(before[len(before)-excerptReach:], "")
	}
	if len(after) > excerptReach {
		after = strings.ToValidUTF8(after[:excerptReach], "") + "…"
	}
	before, after = printable(before), printable(after)
	return before + after + "\n" + strings.Repeat(" ", Width(before)) + "^"
}

// printable keeps the input from sending commands to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t', r == '\r':
			return ' '
		case unicode.IsControl(r):
			return utf8.RuneError
		}
		return r
	}, text)
}

// Width returns the number of columns that text takes on a terminal.
func Width(text string) int {
	if isASCII(text) {
		return len(text)
	}
	columns := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			columns += 2
		default:
			columns++
		}
	}
	return columns
}

// WithAdvice adds a clause to the message of an error, and keeps its place.
func WithAdvice(err error, advice string) error {
	if located, ok := errors.AsType[*Error](err); ok {
		return &Error{File: located.File, Line: located.Line, Column: located.Column, Message: located.Message + "; " + advice}
	}
	return fmt.Errorf("%w; %s", err, advice)
}
