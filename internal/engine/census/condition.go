package census

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// This file writes a set as a condition. It takes the variables in turn, and joins the values of one that leave the same
// states of the others. So a variable that does not matter is left out, and one that is independent is written once.

var errTooLong = errors.New("the condition is too long")

func tooLong() { budget.Stop(errTooLong) }

func isTooLong(err error) bool {
	return errors.Is(err, errTooLong) || errors.Is(err, sets.ErrPeriod) || errors.Is(err, sets.ErrThreshold)
}

// phrase is the text of a condition.
type phrase struct {
	text          string
	isDisjunction bool
}

func (l *Layout) constant(truth bool) phrase {
	if l.IsOCA {
		return phrase{text: fmt.Sprint(truth)}
	}
	return phrase{text: strings.ToUpper(fmt.Sprint(truth))}
}

func (l *Layout) and(a, b phrase) phrase {
	switch l.constant(true) {
	case a:
		return b
	case b:
		return a
	}
	return phrase{text: a.grouped() + " & " + b.grouped()}
}

func (p phrase) grouped() string {
	if p.isDisjunction {
		return "(" + p.text + ")"
	}
	return p.text
}

func (l *Layout) or(terms []phrase) phrase {
	switch len(terms) {
	case 0:
		return l.constant(false)
	case 1:
		return terms[0]
	}
	texts := make([]string, len(terms))
	for i, term := range terms {
		texts[i] = term.text
	}
	return phrase{strings.Join(texts, " | "), true}
}

// Condition returns one that holds in just the states of s, or "" if that would take more than so many bytes.
func (s Set) Condition(most int) (text string) {
	w := &writer{Layout: s.Layout, most: most, known: map[rest]phrase{}}
	attempt(func() {
		var terms []phrase
		length := 0
		for _, class := range s.Classes {
			term := w.states(rest{class.States, 0})
			if s.system.Counter != nil {
				term = s.and(term, s.integerTest(s.system.Counter.Name, s.integers(class)))
			}
			terms, length = append(terms, term), w.grown(length, term)
		}
		text = s.or(terms).text
	})
	return text
}

type writer struct {
	*Layout
	most  int
	known map[rest]phrase
}

// rest is some valuations of the fields from one on.
type rest struct {
	states bdd.Node
	from   int
}

func (w *writer) grown(length int, term phrase) int {
	if length += len(term.text) + len(" | "); length > w.most {
		tooLong()
	}
	return length
}

func (w *writer) states(r rest) phrase {
	if r.from == len(w.fields) {
		return w.constant(true)
	}
	if known, ok := w.known[r]; ok {
		return known
	}
	var terms []phrase
	f, length := w.fields[r.from], 0
	for left := w.only(f, r.states); left != bdd.False; {
		_, one := f.number.Min(left)
		others := r.states.Cofactor(one)
		same := left.Minus(w.only(f, r.states.Xor(others)))
		term := w.states(rest{others, r.from + 1})
		if !f.isAll(same) {
			term = w.and(w.test(f, same), term)
		}
		terms, length, left = append(terms, term), w.grown(length, term), left.Minus(same)
	}
	w.known[r] = w.or(terms)
	return w.known[r]
}

// isAll reports whether some values of f are all that its type has. An integer that a pass has given a range has more.
func (f *field) isAll(taken bdd.Node) bool {
	all := new(big.Int).Lsh(big.NewInt(1), uint(f.Word.Width))
	if f.Type != ts.Word {
		all.SetInt64(f.Count(f.Low, f.High))
	}
	return f.Meaning == nil && taken.Count(len(f.bits)).Cmp(all) == 0
}
