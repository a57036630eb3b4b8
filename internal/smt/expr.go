package smt

// This file has S-expressions, and the values that they spell.

import (
	"math"
	"math/big"
	"strings"
)

// Expr is an S-expression: a list, or else an atom.
type Expr struct {
	IsList bool
	List   []Expr
	// Atom is spelled as the solver printed it, with any quotes or bars.
	Atom string
}

// Parse reads the S-expressions of a text.
func Parse(text string) ([]Expr, error) {
	r := reader{source: strings.NewReader(text), left: math.MaxInt}
	return until(func() (Expr, error) { return r.expression(0) })
}

// String is the expression as SMT-LIB, on one line unless an atom has several.
func (e Expr) String() string {
	var text strings.Builder
	e.write(&text)
	return text.String()
}

func (e Expr) write(text *strings.Builder) {
	if !e.IsList {
		text.WriteString(e.Atom)
		return
	}
	text.WriteByte('(')
	for i, item := range e.List {
		if i > 0 {
			text.WriteByte(' ')
		}
		item.write(text)
	}
	text.WriteByte(')')
}

// Symbol is an atom without its bars or quotes, so that |x| and x are the same. It is empty for a list.
func (e Expr) Symbol() string {
	if n := len(e.Atom); n >= 2 && (e.Atom[0] == '|' || e.Atom[0] == '"') {
		return e.Atom[1 : n-1]
	}
	return e.Atom
}

// Head is the atom that a list starts with, or else empty.
func (e Expr) Head() string {
	if len(e.List) == 0 {
		return ""
	}
	return e.List[0].Atom
}

// Bool reads true or false.
func (e Expr) Bool() (value, ok bool) { return e.Atom == "true", e.Atom == "true" || e.Atom == "false" }

// Int reads an integer of any size, such as 7 or (- 7).
func (e Expr) Int() (*big.Int, bool) {
	if len(e.List) != 2 || e.Head() != "-" {
		return digits(e.Atom, 10)
	}
	n, ok := digits(e.List[1].Atom, 10)
	if !ok {
		return nil, false
	}
	return n.Neg(n), true
}

// BitVector reads #b0101, #x5 or (_ bv5 4) as an unsigned number, and gives its width.
func (e Expr) BitVector() (value *big.Int, width int, ok bool) {
	switch {
	case strings.HasPrefix(e.Atom, "#b"):
		value, ok = digits(e.Atom[2:], 2)
		return value, len(e.Atom) - 2, ok
	case strings.HasPrefix(e.Atom, "#x"):
		value, ok = digits(e.Atom[2:], 16)
		return value, 4 * (len(e.Atom) - 2), ok
	case len(e.List) == 3 && e.Head() == "_" && strings.HasPrefix(e.List[1].Atom, "bv"):
		value, ok = digits(e.List[1].Atom[2:], 10)
		bits, sized := digits(e.List[2].Atom, 10)
		if ok && sized && bits.BitLen() < 31 && int64(value.BitLen()) <= bits.Int64() {
			return value, int(bits.Int64()), true
		}
	}
	return nil, 0, false
}

// digits reads a number that has no sign.
func digits(text string, base int) (*big.Int, bool) {
	if strings.ContainsAny(text, "+-") {
		return nil, false
	}
	return new(big.Int).SetString(text, base)
}
