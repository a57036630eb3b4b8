package census

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// This file writes the condition that one variable has one of some values.

// A test has at most mostRuns stretches of values, and is written as those if they are at most fewRuns.
// That of a word with more than mostWordRuns speaks of its bits, in at most longestBitwise bytes.
const fewRuns, mostRuns, mostWordRuns, longestBitwise = 3, 1 << 12, 16, 1 << 20

// run is the numbers from low to high.
type run struct{ low, high *big.Int }

func (f *field) runs(taken bdd.Node, most int) (runs []run) {
	for taken != bdd.False {
		low, _ := f.number.Min(taken)
		high, _ := bdd.Constant(0).Sub(f.number).Min(taken)
		high.Neg(high)
		if gaps := bdd.All(taken.Not(), vector(low).Less(f.number), f.number.Less(vector(high))); gaps != bdd.False {
			high, _ = f.number.Min(gaps)
			high.Sub(high, big.NewInt(1))
		}
		later := taken.And(vector(high).Less(f.number))
		// A word with a bit that is constant has gaps that its other bits cannot write.
		last := taken.Minus(later).Count(len(f.bits))
		if last.Add(last, low).Sub(last, big.NewInt(1)).Cmp(high) != 0 || len(runs) == most {
			tooLong()
		}
		runs, taken = append(runs, run{low, high}), later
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
	var runs []run
	switch {
	case attempt(func() { runs = f.runs(taken, fewRuns) }):
	case f.Type == ts.Word && !attempt(func() { runs = f.runs(taken, mostWordRuns) }):
		return l.bitwise(f, rest{taken, 0}, map[rest]phrase{})
	case f.Type != ts.Word:
		return l.integerTest(f.Name, l.members(f, taken))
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

// members returns some values of a range. It tries each value of a narrow one, since a pattern has many stretches.
func (l *Layout) members(f *field, taken bdd.Node) (all integers) {
	const narrow = 20
	if len(f.bits) > narrow {
		for _, r := range f.runs(taken, mostRuns) {
			all = all.union(progression(r.low.Int64(), 1, r.high.Int64()-r.low.Int64()+1))
		}
		return all
	}
	count := f.High - f.Low + 1
	word := bitvec.New(count)
	for i := range count {
		l.manager.Meter().Check()
		if taken.Eval(func(bit bdd.Var) bool { return i>>slices.Index(f.bits, bit)&1 == 1 }) {
			word.Add(i)
		}
	}
	indexes := sets.FromBits(word, count, 0)
	return all.union(integers{indexes.Shift(f.Low), indexes.Mirror(max(1-f.Low, 0))})
}

// bitwise returns the condition that a word has one of some values, of which there is at least one. They read only its bits from one up.
func (l *Layout) bitwise(f *field, r rest, known map[rest]phrase) phrase {
	if r.from == f.Word.Width {
		return l.constant(true)
	}
	if _, ok := known[r]; ok {
		return known[r]
	}
	var terms []phrase
	bit := f.number[r.from]
	for value, literal := range []bdd.Node{bit.Not(), bit} {
		if !r.states.Intersects(literal) {
			continue
		}
		others := r.states.Cofactor(literal)
		term := l.bitwise(f, rest{others, r.from + 1}, known)
		if others == r.states && !bit.IsConstant() {
			terms = []phrase{term}
			break
		}
		terms = append(terms, l.and(phrase{text: fmt.Sprintf("%s[%d:%[2]d] = 0ub1_%d", f.Name, r.from, value)}, term))
	}
	if known[r] = l.or(terms); len(known[r].text) > longestBitwise {
		tooLong()
	}
	return known[r]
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
