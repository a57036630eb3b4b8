package guard

// A set is described as a disjunction: terms that cover its finite part from left to right, then its periodic tail.
// The same is done for its complement, and the one with fewer tests wins. Shortest covers are NP-hard to find,
// so the search is greedy; its cost follows the set's pieces and their periods, never the size of the constants.

import (
	"slices"
	"sort"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

const (
	// triedPeriods is how many small periods are tried at each point of the finite part.
	triedPeriods = 32
	// polishedTerms is how many terms are examined for a bound that they can do without.
	polishedTerms = 16
	// cheapBits bounds the patterns that are built only to drop a bound.
	cheapBits = 1 << 22
	// mostPassed bounds the pieces that are passed over in search of periods.
	mostPassed = 1 << 18
)

// termBytes is about what a term takes until the guard is text, with its copies in the chains and the negation.
const termBytes = 1 << 10

// checkTerms stops the computation if its budget is spent, or will not allow for so many terms.
// It looks at the heap only now and then, for a count that goes up by one or two at a time.
func checkTerms(meter *budget.Meter, terms int) {
	if meter.Check(); meter != nil && terms%4096 < 2 {
		meter.Reserve(int64(terms), termBytes)
	}
}

// Describe returns the shortest guard for s as text, with the counter under the given name.
func Describe(s sets.Set, counter string) string { return DescribeWithin(nil, s, counter) }

// DescribeWithin is Describe within a budget.
func DescribeWithin(meter *budget.Meter, s sets.Set, counter string) string {
	guard := FormulaWithin(meter, s)
	meter.Check()
	text := guard.String()
	if counter == "" {
		return text
	}
	return strings.ReplaceAll(text, "c ", counter+" ")
}

// Formula returns a guard for s, with as few tests as it can find.
func Formula(s sets.Set) *formula.Formula { return FormulaWithin(nil, s) }

// FormulaWithin is Formula within a budget. A set with a long period can need millions of tests.
func FormulaWithin(meter *budget.Meter, s sets.Set) *formula.Formula {
	if s.IsEmpty() || s.IsAll() {
		return constant(s.IsAll())
	}
	direct := cover(meter, s)
	if tests(direct) == 1 {
		return direct
	}
	return shorter(direct, negate(cover(meter, s.Complement())))
}

func cover(meter *budget.Meter, s sets.Set) *formula.Formula {
	tail, rest := coverTail(meter, s)
	meter.Check()
	guard := join(formula.Or, append(coverFinite(meter, s, rest), tail...)...)
	meter.Check()
	return guard
}

// periodicFrom returns the set that repeats, from 0 on, what s has in [from, from+period), and one period of it as bits.
func periodicFrom(s sets.Set, from, period int64) (sets.Set, bitvec.Vector) {
	window, residues := bitvec.New(period), bitvec.New(period)
	s.AddTo(window, from)
	phase := from % period
	residues.AddRange(phase, window, 0, period-phase)
	residues.AddRange(0, window, period-phase, phase)
	return sets.Repeat(residues, 0, period, 0, sets.Infinity), residues
}

// combinable reports whether s can be cheaply intersected with a set of the given period.
func combinable(s sets.Set, period int64) bool {
	for piece := range s.Pieces() {
		if min(piece.To-piece.From, arith.LCM(piece.Period, period)) > max(cheapBits, period, piece.Period) {
			return false
		}
	}
	return true
}

// coverTail returns terms for the members of s from its threshold on, and the finite set that they leave out.
func coverTail(meter *budget.Meter, s sets.Set) (terms []*formula.Formula, rest sets.Set) {
	if s.IsFinite() {
		return nil, s
	}
	from, period := s.Threshold(), s.Period()
	tail, residues := periodicFrom(s, from, period)
	pattern := describeResidues(meter, residues, period)
	meter.Check()
	if from == 0 {
		return disjuncts(pattern), sets.Set{}
	}
	rest = s.Intersect(sets.Range(0, from))
	if !combinable(s, period) {
		return []*formula.Formula{join(formula.And, atLeast(from, tail.Next(from)), pattern)}, rest
	}
	from = tail.Minus(s).Threshold()
	rest = rest.Minus(tail.Intersect(sets.Range(from, sets.Infinity)))
	if from == 0 {
		return disjuncts(pattern), rest
	}
	// Some residue classes may lie in s from 0 on. They need no bound, and then cover part of the rest.
	bounded := disjuncts(pattern)
	if len(bounded) <= polishedTerms && period <= cheapBits {
		bounded = slices.DeleteFunc(bounded, func(term *formula.Formula) bool {
			class := Set(term)
			if !class.SubsetOf(s) {
				return false
			}
			terms, rest = append(terms, term), rest.Minus(class)
			return true
		})
		pattern = join(formula.Or, bounded...)
		tail = Set(pattern)
	}
	return append(terms, join(formula.And, atLeast(from, tail.Next(from)), pattern)), rest
}

// window is a range in which a set is periodic, as a candidate for one term.
type window struct {
	// first and last are the least and the greatest of its members that are not yet covered, and gain counts those.
	first, last, gain int64
	members           sets.Set
	pattern           *formula.Formula
	// unbounded says that the term needs no lower bound.
	unbounded bool
	cost      int
}

// finiteCover looks for periodic windows in set, so as to cover rest, which is part of it.
type finiteCover struct {
	meter     *budget.Meter
	set, rest sets.Set
	pieces    []sets.Piece
	// breaks has, for a period, the numbers v for which set has just one of v and v + period.
	breaks map[int64]sets.Set
}

// coverFinite returns terms that lie in s and that cover rest.
func coverFinite(meter *budget.Meter, s, rest sets.Set) []*formula.Formula {
	set := s.Intersect(sets.Range(0, rest.Threshold()))
	c := finiteCover{meter, set, rest, slices.Collect(set.Pieces()), map[int64]sets.Set{}}
	var terms []*formula.Formula
	for v := rest.Next(0); v != sets.Infinity; {
		checkTerms(meter, len(terms))
		best := window{first: v, last: v, gain: 1, cost: 1}
		for _, period := range c.periodsAt(v) {
			if rest.Next(best.last+1) == sets.Infinity {
				break // Nothing is left that another period could cover.
			}
			best = c.improve(best, period, len(terms) < polishedTerms)
		}
		terms = append(terms, best.term())
		v = rest.Next(best.last + 1)
	}
	return terms
}

// periodsAt lists the periods with which the set may go on from its member v.
func (c *finiteCover) periodsAt(v int64) []int64 {
	periods := slices.Collect(c.set.Members(v+1, v+triedPeriods+1))
	for i := range periods {
		periods[i] -= v
	}
	if next := c.set.Next(v + 1); next != sets.Infinity && next-v > triedPeriods && next-v <= cheapBits && c.set.Has(2*next-v) {
		periods = append(periods, next-v)
	}
	piece := c.pieces[sort.Search(len(c.pieces), func(i int) bool { return c.pieces[i].To > v })]
	if piece.Period > triedPeriods && piece.To-v > 2*piece.Period {
		periods = append(periods, piece.Period)
	}
	return periods
}

// improve returns the window of the given period that starts where best does, if it covers more for each test.
func (c *finiteCover) improve(best window, period int64, polish bool) window {
	c.meter.Check()
	breaks, known := c.breaks[period]
	if !known {
		if period > 1 && len(c.breaks)*len(c.pieces) > mostPassed {
			return best // Each period takes a pass over the set, and scattered members have a period each.
		}
		breaks = Connect(formula.Iff, c.set, c.set.Shift(-period)).Complement()
		c.breaks[period] = breaks
	}
	w := window{first: best.first}
	end := breaks.Next(w.first) + period
	if end-w.first < 2*period || c.rest.Next(best.last+1) >= end {
		return best
	}
	if end-w.first <= 4096 {
		for w.last = range c.rest.Members(w.first, end) {
			w.gain++
		}
	} else {
		inside := c.rest.Intersect(sets.Range(w.first, end))
		w.gain, w.last = inside.Count(end), inside.Threshold()-1
	}
	if w.last <= best.last {
		return best
	}
	var residues bitvec.Vector
	w.members, residues = periodicFrom(c.set, w.first, period)
	w.pattern = describeResidues(c.meter, residues, w.members.Period())
	w.unbounded = polish && combinable(c.set, period) && w.members.Intersect(sets.Range(0, w.first)).SubsetOf(c.set)
	w.cost = tests(w.term())
	if float64(w.gain)/float64(w.cost) <= float64(best.gain)/float64(best.cost) {
		return best
	}
	return w
}

func (w window) term() *formula.Formula {
	if w.first == w.last {
		return test(0, formula.Equal, w.first)
	}
	lower := constant(true)
	if !w.unbounded {
		lower = test(0, formula.GreaterEqual, w.first)
	}
	return join(formula.And, lower, atMost(w.last, w.members.Next(w.last+1)-1), w.pattern)
}

// atLeast returns "c >= n" for an n in [loose, tight], all of which say the same.
func atLeast(loose, tight int64) *formula.Formula {
	if n, ok := round(loose, tight); ok {
		tight = n
	}
	return test(0, formula.GreaterEqual, tight)
}

// atMost returns "c <= n" for an n in [tight, loose], all of which say the same.
func atMost(tight, loose int64) *formula.Formula {
	if n, ok := round(tight, loose); ok {
		return test(0, formula.LessEqual, n)
	}
	if n, ok := round(tight+1, loose+1); ok {
		return test(0, formula.Less, n)
	}
	return test(0, formula.LessEqual, tight)
}

// round finds a number in [low, high] that is too round to be there by chance, and so is likely the model's own constant.
func round(low, high int64) (int64, bool) {
	unit := int64(100)
	for unit/20 <= high-low {
		unit *= 10
	}
	n := high / unit * unit
	return n, n >= low && n > 0
}
