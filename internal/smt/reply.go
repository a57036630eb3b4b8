package smt

// This file reads what a solver prints.

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// These bounds only stop a solver that pours out noise. Data are values, models and cores.
const (
	mostAnswerBytes = 1 << 20
	mostDataBytes   = 1 << 28
	mostDepth       = 100_000
)

var errEndless = errors.New("printed far more than an answer")

// Answer is a reply to check-sat.
type Answer string

// The answers. One that comes with an error is Unknown.
const (
	Sat     Answer = "sat"
	Unsat   Answer = "unsat"
	Unknown Answer = "unknown"
)

func isAnswer(e Expr) bool {
	answer := Answer(e.Atom)
	return answer == Sat || answer == Unsat || answer == Unknown
}

func unexpected(text string) error {
	return fmt.Errorf("printed %q, which is not an answer", shorten(text))
}

// shorten makes one short line of a solver's text, with nothing that a terminal would obey.
func shorten(text string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " "))
	if len(runes) > 200 {
		return string(runes[:200]) + "…"
	}
	return string(runes)
}

// reader reads S-expressions. Its error is io.EOF only between two of them.
type reader struct {
	source io.ByteScanner
	// left is how many more bytes it will read.
	left int
}

// reply reads a list or an answer.
func (r *reader) reply() (Expr, error) {
	e, err := r.response()
	if err == nil && !e.IsList && !isAnswer(e) {
		return Expr{}, unexpected(e.Atom)
	}
	return e, err
}

// rest reads replies up to the end of the output.
func (r *reader) rest() ([]Expr, error) { return until(r.reply) }

// until collects what read gives before io.EOF.
func until(read func() (Expr, error)) ([]Expr, error) {
	var all []Expr
	for {
		e, err := read()
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		if err != nil {
			return nil, err
		}
		all = append(all, e)
	}
}

// expect reads the marker, which must be the next thing after the reply.
func (r *reader) expect(marker string, reply Expr) error {
	end, err := r.response()
	if err == nil && end.Symbol() != marker {
		return unexpected(reply.String() + " " + end.String())
	}
	return err
}

// response reads the next expression other than an acknowledgement. An error message is an error.
func (r *reader) response() (Expr, error) {
	for {
		e, err := r.expression(0)
		if e.Head() == "error" {
			message := e.List[len(e.List)-1].Symbol()
			if outOfMemory(message) {
				return Expr{}, ErrMemory
			}
			return Expr{}, fmt.Errorf("reported an error: %s", shorten(message))
		}
		if err != nil || e.Atom != "success" {
			return e, err
		}
	}
}

func (r *reader) expression(depth int) (Expr, error) {
	first, err := r.skipBlanks()
	switch {
	case err != nil:
		return Expr{}, err
	case first == ')' || depth > mostDepth:
		return Expr{}, errors.New("printed unbalanced parentheses")
	case first != '(':
		atom, err := r.atom(first)
		return Expr{Atom: atom}, err
	}
	e := Expr{IsList: true}
	for {
		c, err := r.skipBlanks()
		if err != nil || c == ')' {
			return e, midway(err)
		}
		if err := r.source.UnreadByte(); err != nil {
			return e, err
		}
		item, err := r.expression(depth + 1)
		if err != nil {
			return e, err
		}
		e.List = append(e.List, item)
		if depth == 0 && len(e.List) == 2 && e.Head() == "error" {
			// Solvers do not escape the quotes in a message, so its end may never be found.
			return e, errors.New("an error message is no expression")
		}
	}
}

// atom reads the rest of a word, a string or a quoted symbol.
func (r *reader) atom(first byte) (string, error) {
	quoted, text := first == '"' || first == '|', []byte{first}
	for {
		c, err := r.next()
		switch {
		case quoted && err == nil && c == first:
			return string(append(text, c)), nil
		case !quoted && errors.Is(err, io.EOF):
			return string(text), nil
		case err != nil:
			return "", midway(err)
		case !quoted && strings.IndexByte(" \t\r\n();", c) >= 0:
			return string(text), r.source.UnreadByte()
		}
		text = append(text, c)
	}
}

// midway is the error of a read inside an expression.
func midway(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// skipBlanks returns the first byte after any white space and comments.
func (r *reader) skipBlanks() (byte, error) {
	for comment := false; ; {
		c, err := r.next()
		comment = c == ';' || comment && c != '\n'
		if err != nil || !comment && strings.IndexByte(" \t\r\n", c) < 0 {
			return c, err
		}
	}
}

func (r *reader) next() (byte, error) {
	r.left--
	if r.left < 0 {
		return 0, errEndless
	}
	return r.source.ReadByte()
}
