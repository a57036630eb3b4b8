package smt

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"
	"unicode"
)

// Replies are small, so these bounds only stop a solver that pours out noise.
const (
	maxReplyBytes = 1 << 20
	maxReplyDepth = 32
)

var errEndless = errors.New("printed far more than an answer")

// expression is an S-expression: a list, or else an atom without its quotes.
type expression struct {
	isList bool
	list   []expression
	atom   string
}

func (e expression) String() string {
	if !e.isList {
		return e.atom
	}
	parts := make([]string, len(e.list))
	for i, item := range e.list {
		parts[i] = item.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// readReply reads one reply, which must be followed by the marker. An error message is an error.
func readReply(source io.ByteScanner, marker string) (expression, error) {
	r := reader{source, maxReplyBytes}
	reply, err := r.response()
	if err != nil {
		return expression{}, err
	}
	if !reply.isList && reply.atom != "sat" && reply.atom != "unsat" && reply.atom != "unknown" {
		return expression{}, unexpected(reply)
	}
	end, err := r.response()
	if err != nil {
		return expression{}, err
	}
	if end.isList || end.atom != marker {
		return expression{}, unexpected(expression{atom: reply.String() + " " + end.String()})
	}
	return reply, nil
}

// values reads the reply to get-value for n natural numbers.
func values(reply expression, n int) ([]*big.Int, error) {
	if len(reply.list) != n {
		return nil, unexpected(reply)
	}
	numbers := make([]*big.Int, n)
	for i, pair := range reply.list {
		if len(pair.list) != 2 {
			return nil, unexpected(reply)
		}
		value, ok := new(big.Int).SetString(pair.list[1].atom, 10)
		if !ok || value.Sign() < 0 {
			return nil, unexpected(reply)
		}
		numbers[i] = value
	}
	return numbers, nil
}

func unexpected(e expression) error {
	return fmt.Errorf("printed %q, which is not an answer", shorten(e.String()))
}

// shorten makes one short line of a solver's text, with nothing that a terminal would obey.
func shorten(text string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " "))
	if len(runes) > 200 {
		return string(runes[:200]) + "…"
	}
	return string(runes)
}

type reader struct {
	source io.ByteScanner
	left   int
}

// response reads the next expression other than an acknowledgement.
func (r *reader) response() (expression, error) {
	for {
		e, err := r.expression(0)
		switch {
		case err != nil:
			return e, err
		case len(e.list) > 0 && e.list[0].atom == "error":
			if message := e.list[len(e.list)-1].String(); !outOfMemory(message) {
				return e, fmt.Errorf("reported an error: %s", shorten(message))
			}
			return e, errMemory
		case e.atom != "success":
			return e, nil
		}
	}
}

func (r *reader) expression(depth int) (expression, error) {
	first, err := r.skipBlanks()
	switch {
	case err != nil:
		return expression{}, err
	case first == ')' || depth > maxReplyDepth:
		return expression{}, errors.New("printed unbalanced parentheses")
	case first != '(':
		atom, err := r.atom(first)
		return expression{atom: atom}, err
	}
	e := expression{isList: true}
	for {
		if c, err := r.skipBlanks(); err != nil || c == ')' {
			return e, err
		}
		if err := r.source.UnreadByte(); err != nil {
			return e, err
		}
		item, err := r.expression(depth + 1)
		if err != nil {
			return e, err
		}
		e.list = append(e.list, item)
	}
}

// atom reads the rest of a word, a string or a quoted symbol.
func (r *reader) atom(first byte) (string, error) {
	quoted, text := first == '"' || first == '|', []byte{first}
	for {
		c, err := r.next()
		switch {
		case quoted && err == nil && c == first:
			return string(text[1:]), nil
		case !quoted && errors.Is(err, io.EOF):
			return string(text), nil
		case err != nil:
			return "", err
		case !quoted && strings.IndexByte(" \t\r\n();", c) >= 0:
			return string(text), r.source.UnreadByte()
		}
		text = append(text, c)
	}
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
	if r.left--; r.left < 0 {
		return 0, errEndless
	}
	return r.source.ReadByte()
}
