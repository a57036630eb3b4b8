// Package lexer cuts formulas and .oca files into tokens, for the parsers in formula and oca.
//
// It has no keywords: whether a word is one depends on where it stands, so that a state may be called
// c, A or init. A parser reports a fault with Fail, which unwinds to Try.
package lexer

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/source"
)

// Dialect says which operators a formula may have.
type Dialect uint8

// The dialects.
const (
	CTL Dialect = iota
	LTL
	Fairness // no temporal operator
	Guard    // no name either
)

// Scanner reads the tokens of a range of a file.
type Scanner struct {
	File *source.File
	// Token is the next one that the parser has not taken.
	Token Token
	// Dialect tells the parser of formulas how to read the next one.
	Dialect Dialect
	// Atoms collects the names, and the words for true and false, that the parser of formulas meets.
	Atoms []Token

	at, end int
}

// ForFormula returns a scanner for a formula that stands alone, outside any file.
func ForFormula(text string, dialect Dialect) *Scanner {
	return &Scanner{File: &source.File{Name: "formula", Text: source.Normalize(text)}, Dialect: dialect}
}

type failure struct{ err *source.Error }

// Try calls parse with the scanner on File.Text[from:to], and returns the fault that it met, if any.
func (s *Scanner) Try(from, to int, parse func()) (err *source.Error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.err
		default:
			panic(r)
		}
	}()
	s.at, s.end = from, to
	s.Next()
	parse()
	return nil
}

// Fail abandons the range, with an error at t.
func (s *Scanner) Fail(t Token, format string, args ...any) {
	panic(failure{s.File.Errorf(t.Offset, format, args...)})
}

// Expected fails because the next token is not what is described.
func (s *Scanner) Expected(what string) {
	s.Fail(s.Token, "expected %s, found %v", what, s.Token)
}

// Accept takes the next token if it has the given kind.
func (s *Scanner) Accept(kind Kind) bool {
	if s.Token.Kind != kind {
		return false
	}
	s.Next()
	return true
}

// Expect takes the next token, which must have the given kind.
func (s *Scanner) Expect(kind Kind, what string) {
	if !s.Accept(kind) {
		s.Expected(what)
	}
}

// Constant takes the next token, which must be a number within limits.Constant.
func (s *Scanner) Constant() int64 {
	if s.Token.Kind == Minus {
		s.Fail(s.Token, "expected a number that is not negative: the counter is never below 0")
	}
	if s.Token.Kind != Number {
		s.Expected("a number")
	}
	n, err := strconv.ParseInt(s.Token.Text, 10, 64)
	if err != nil || n > limits.Constant {
		s.Fail(s.Token, "this constant is above the limit of 10^18; only initial values may be larger")
	}
	s.Next()
	return n
}

// Rest returns the text from the next token to the end of the range.
func (s *Scanner) Rest() string { return s.File.Text[s.Token.Offset:s.end] }

// Skip passes over n bytes of Rest.
func (s *Scanner) Skip(n int) {
	s.at = s.Token.Offset + n
	s.Next()
}

// Next takes the next token and returns it.
func (s *Scanner) Next() Token {
	taken := s.Token
	text := s.File.Text[:s.end]
	for s.at < len(text) {
		if c := text[s.at]; c == ' ' || '\t' <= c && c <= '\r' {
			s.at++
		} else if c == '#' && strings.Contains(text[s.at:], "\n") {
			s.at += strings.IndexByte(text[s.at:], '\n') // A formula that stands alone goes on below a comment.
		} else {
			break
		}
	}
	s.Token = Token{Offset: s.at}
	s.at += s.scan(text[s.at:])
	return taken
}

// scan fills in Token from the start of text, and returns its length.
func (s *Scanner) scan(text string) int {
	if text == "" || text[0] == '#' {
		return 0
	}
	if n := wordLength(text); n > 0 {
		s.Token.Kind, s.Token.Text = Word, text[:n]
		if text[0] <= '9' && strings.TrimLeft(text[:n], "0123456789") == "" {
			s.Token.Kind = Number
		}
		return n
	}
	if strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*") || strings.HasPrefix(text, "-- ") {
		s.Fail(s.Token, "a comment starts with #")
	}
	for i := range symbols {
		if symbol := &symbols[i]; text[0] == symbol.text[0] && strings.HasPrefix(text, symbol.text) {
			s.Token.Kind, s.Token.Text = symbol.kind, symbol.text
			return len(symbol.text)
		}
	}
	r, _ := utf8.DecodeRuneInString(text)
	switch r {
	case '"':
		return s.scanQuoted(text, `"`, `"`)
	case '“':
		return s.scanQuoted(text, "“", "”")
	case ';':
		s.Fail(s.Token, "unexpected \";\": each declaration has a line of its own, with nothing to end it")
	case '□', '◻', '☐':
		s.Fail(s.Token, "%c is written G", r)
	case '◇', '◊', '♢', '⋄':
		s.Fail(s.Token, "%c is written F", r)
	case '○', '◯':
		s.Fail(s.Token, "%c is written X", r)
	case '~':
		s.Fail(s.Token, "unexpected \"~\": negation is written !")
	}
	s.Fail(s.Token, "unexpected character %q; a name with anything but letters, digits and _ goes in double quotes", r)
	return 0
}

// scanQuoted reads a name in quotes, in which a doubled closing quote stands for one.
func (s *Scanner) scanQuoted(text, opening, closing string) int {
	n := len(opening)
	for {
		length := strings.Index(text[n:], closing)
		if length < 0 {
			s.Fail(s.Token, "this quote is not closed on its line")
		}
		n += length + len(closing)
		if !strings.HasPrefix(text[n:], closing) {
			break
		}
		n += len(closing)
	}
	name := strings.ReplaceAll(text[len(opening):n-len(closing)], closing+closing, closing)
	if !Writable(name) {
		s.Fail(s.Token, "a name may not be empty or hold a control character")
	}
	s.Token.Kind, s.Token.Text = Quoted, name
	return n
}

// Writable reports whether name can stand in quotes.
func Writable(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r != '\t' && unicode.IsControl(r) })
}
