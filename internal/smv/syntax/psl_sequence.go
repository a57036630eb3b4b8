package syntax

// This file turns PSL's sequences, which are regular expressions over conditions, into LTL. That is possible because
// only single conditions are repeated without bound. A sequence is multiplied out into alternatives, each a row
// of conditions, and a row is then read from its end: a condition becomes an X, and a repeated one an until.

import (
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
)

// letter is a condition that holds for one step or, if it is starred, for any number of steps from 0 up.
type letter struct {
	condition *Expr
	isStarred bool
}

// row matches its letters one after the other.
type row []letter

func (r row) hasStar() bool {
	return slices.ContainsFunc(r, func(l letter) bool { return l.isStarred })
}

func (r row) canBeEmpty() bool {
	return !slices.ContainsFunc(r, func(l letter) bool { return !l.isStarred })
}

// endings returns rows that end in a letter without a star, and together have the matches of r that are not empty.
func (r row) endings() (rows []row) {
	for i, last := range slices.Backward(r) {
		if !last.isStarred {
			return append(rows, r[:i+1])
		}
		rows = append(rows, slices.Concat(r[:i+1], row{{condition: last.condition}}))
	}
	return rows
}

// beginnings is like endings, for the first letter.
func (r row) beginnings() (rows []row) {
	for i, first := range r {
		if !first.isStarred {
			return append(rows, r[i:])
		}
		rows = append(rows, slices.Concat(row{{condition: first.condition}}, r[i:]))
	}
	return rows
}

// match returns the formula which says that the sequence e has a match that starts now.
func (t *translator) match(e *Expr) *Expr {
	var alternatives []*Expr
	for _, r := range t.rows(e) {
		if r.canBeEmpty() {
			notChecked(e, "[*] in a sequence that can be empty")
		}
		// What follows the last step that the row needs cannot spoil a match.
		for r[len(r)-1].isStarred {
			r = r[:len(r)-1]
		}
		rest := r[len(r)-1].condition
		for _, l := range slices.Backward(r[:len(r)-1]) {
			if l.isStarred {
				rest = t.temporal(e, "U", l.condition, rest)
			} else {
				rest = t.connect(e, "&", l.condition, t.temporal(e, "X", rest))
			}
		}
		alternatives = append(alternatives, rest)
	}
	if len(alternatives) == 0 {
		return &Expr{Kind: Boolean, Pos: e.Pos}
	}
	return t.connect(e, "|", alternatives...)
}

// suffixImplication says that the conclusion holds at the last step of every match of the premise, or one step later.
func (t *translator) suffixImplication(e *Expr) *Expr {
	if !strings.HasSuffix(e.Text, "!") {
		notChecked(e, "weak "+e.Text+", which lacks the form {a} "+e.Text+" {b}!,")
	}
	conclusion := t.property(e.Args[1])
	if stem(e.Text) == "|=>" {
		conclusion = t.temporal(e, "X", conclusion)
	}
	var demands []*Expr
	for _, r := range t.rows(e.Args[0]) {
		if r.hasStar() {
			notChecked(e, "[*] or [+] before "+stem(e.Text))
		}
		rest := t.connect(e, "->", r[len(r)-1].condition, conclusion)
		for _, l := range slices.Backward(r[:len(r)-1]) {
			rest = t.connect(e, "->", l.condition, t.temporal(e, "X", rest))
		}
		demands = append(demands, rest)
	}
	if len(demands) == 0 {
		return &Expr{Kind: Boolean, Value: 1, Pos: e.Pos}
	}
	return t.connect(e, "&", demands...)
}

// joinsSequences reports whether e is a sequence in braces, or is made of such with &, && and |.
func joinsSequences(e *Expr) bool {
	if e.Kind == Operator && (e.Text == "&" || e.Text == "&&" || e.Text == "|") {
		return joinsSequences(e.Args[1]) || joinsSequences(e.Args[0])
	}
	return e.Kind == pslOperator && e.Text == "{}"
}

// rows returns the alternatives of a sequence. None of them is without letters.
func (t *translator) rows(e *Expr) []row {
	switch {
	case e.Kind == Operator && joinsSequences(e):
		return t.joined(e, t.rows(e.Args[0]), t.rows(e.Args[1]))
	case e.Kind != pslOperator:
	case e.Text == "{}":
		return t.rows(e.Args[0])
	case e.Text == ":":
		return t.pairs(e, t.rows(e.Args[0]), t.rows(e.Args[1]), func(a, b row) []row { return t.fused(e, a, b) })
	case e.Text == ";":
		rows := t.rows(e.Args[0])
		for _, arg := range e.Args[1:] {
			rows = t.pairs(e, rows, t.rows(arg), concatenated)
		}
		return rows
	case strings.HasPrefix(e.Text, "["):
		return t.repeated(e, t.rows(e.Args[0]))
	}
	condition := t.property(e)
	if condition.HasTemporal {
		notChecked(e, e.Text+" inside a sequence")
	}
	return []row{{{condition: condition}}}
}

func concatenated(a, b row) []row { return []row{slices.Concat(a, b)} }

// pairs combines each row on the left with each on the right.
func (t *translator) pairs(at *Expr, left, right []row, combine func(a, b row) []row) (rows []row) {
	letters := 0
	for _, a := range left {
		for _, b := range right {
			t.meter.Check()
			for _, r := range combine(a, b) {
				rows, letters = append(rows, r), letters+len(r)
				t.checkSize(at, int64(letters))
			}
		}
	}
	return rows
}

// fused lets b start in the last step of a.
func (t *translator) fused(at *Expr, a, b row) []row {
	return t.pairs(at, a.endings(), b.beginnings(), func(a, b row) []row {
		last := len(a) - 1
		shared := letter{condition: t.connect(at, "&", a[last].condition, b[0].condition)}
		return []row{slices.Concat(a[:last], row{shared}, b[1:])}
	})
}

// joined translates |, and the two conjunctions: both sides start together, and under && they end together too.
func (t *translator) joined(e *Expr, left, right []row) []row {
	if e.Text == "|" {
		return slices.Concat(left, right)
	}
	return t.pairs(e, left, right, func(a, b row) []row {
		if a.hasStar() || b.hasStar() {
			notChecked(e, e.Text+" of sequences with [*] or [+]")
		}
		if e.Text == "&&" && len(a) != len(b) {
			return nil
		}
		if len(a) < len(b) {
			a, b = b, a
		}
		both := slices.Clone(a)
		for i := range b {
			both[i].condition = t.connect(e, "&", a[i].condition, b[i].condition)
		}
		return []row{both}
	})
}

func (t *translator) repeated(e *Expr, once []row) []row {
	switch {
	case e.Text == "[=]" || e.Text == "[->]":
		notChecked(e, e.Text)
	case e.Steps != nil && e.Steps.From != e.Steps.To:
		notChecked(e, "[*] with a range")
	case e.Steps != nil:
		times, _ := t.numbers(e, 1)
		if times > limits.Nesting {
			e.Pos.Stopf("this count is above the limit of %d", limits.Nesting)
		}
		rows := once
		for range times - 1 {
			rows = t.pairs(e, rows, once, concatenated)
		}
		return rows
	case len(once) != 1 || len(once[0]) != 1 || once[0].hasStar():
		notChecked(e, e.Text+" of anything but a condition")
	}
	star := row{{once[0][0].condition, true}}
	if e.Text == "[+]" {
		return concatenated(once[0], star)
	}
	return []row{star}
}
