package census

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// This file writes a set as a condition. It takes the variables in turn, and joins the values of one that leave the same
// states of the others. So a variable that does not matter is left out, and one that is independent is written once.

// A test has at most mostRuns stretches of values, and is written as those if they are at most fewRuns.
const fewRuns, mostRuns = 3, 1 << 12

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

// run is the numbers from low to high.
type run struct{ low, high *big.Int }

func (f *field) runs(taken bdd.Node) (runs []run) {
	for taken != bdd.False {
		low, _ := f.number.Min(taken)
		high, _ := bdd.Constant(0).Sub(f.number).Min(taken)
		high.Neg(high)
		if gaps := bdd.All(taken.Not(), vector(low).Less(f.number), f.number.Less(vector(high))); gaps != bdd.False {
			high, _ = f.number.Min(gaps)
			high.Sub(high, big.NewInt(1))
		}
		if runs, taken = append(runs, run{low, high}), taken.And(vector(high).Less(f.number)); len(runs) > mostRuns {
			tooLong()
		}
	}
	return runs
}

func vector(n *big.Int) bdd.Vector {
	x := make(bdd.Vector, n.BitLen()+1)
	for i := range x {
		x[i] = bdd.Bool(n.Bit(i) == 1)
	}
	return x
}

// test returns the condition that f has one of some values.
func (l *Layout) test(f *field, taken bdd.Node) phrase {
	var terms []phrase
	if f.values != nil || f.Type == ts.Boolean {
		return l.among(f, l.list(f, taken))
	}
	runs := f.runs(taken)
	if len(runs) > fewRuns && f.Type == ts.Number && max(-f.Low, f.High) < limits.Constant/2 {
		var all integers
		for _, r := range runs {
			all = all.union(progression(r.low.Int64(), 1, r.high.Int64()-r.low.Int64()+1))
		}
		return l.integerTest(f.Name, all)
	}
	for _, r := range runs {
		format := "%[1]s in %[2]s..%[3]s"
		if r.low.Cmp(r.high) == 0 {
			format = "%[1]s = %[2]s"
		} else if f.Type == ts.Word {
			format = "%[1]s >= %[2]s & %[1]s <= %[3]s"
		}
		terms = append(terms, phrase{text: fmt.Sprintf(format, f.Name, l.spell(f, r.low), l.spell(f, r.high))})
	}
	return l.or(terms)
}

func (l *Layout) among(f *field, values []string) phrase {
	switch {
	case l.IsOCA || len(values) == 0:
		terms := make([]phrase, len(values))
		for i, name := range values {
			terms[i].text = (&formula.Formula{Op: formula.Name, Name: name}).String()
		}
		return l.or(terms)
	case len(values) > 1:
		return phrase{text: f.Name + " in {" + strings.Join(values, ", ") + "}"}
	case f.Type != ts.Boolean:
		return phrase{text: f.Name + " = " + values[0]}
	case values[0] == "TRUE":
		return phrase{text: f.Name}
	}
	return phrase{text: "!" + f.Name}
}

// integerTest returns the condition that a number is in a set.
func (l *Layout) integerTest(name string, z integers) phrase {
	// The counter of a .oca file is never negative.
	text := guard.DescribeWithin(l.manager.Meter(), z.natural, "c")
	if !l.IsOCA {
		text = guard.DescribeSignedWithin(l.manager.Meter(), z.natural, z.negative, "c")
		text = strings.NewReplacer("%", "mod", "true", "TRUE", "false", "FALSE", "c ", name+" ").Replace(text)
	}
	return phrase{text, strings.Contains(text, "|")}
}
