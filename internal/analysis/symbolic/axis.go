package symbolic

// This file has the operations on the counter of a region. A model without a counter has no digits, and only the value 0.

import (
	"errors"
	"math/bits"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
)

// Interval is the counter values from From up to, but without, To.
type Interval struct{ From, To int64 }

// Shape says how a system depends on its counter. A step moves the counter by at most Stride, or into one of the Zones.
// Between the zones, which are called bands, the steps repeat with Period.
type Shape struct {
	Zones          []Interval
	Period, Stride int64
}

// Span returns the length of the longest stretch in which the system does not repeat: a zone, or the period.
func (s Shape) Span() int64 {
	span := s.Period
	for _, zone := range s.Zones {
		span = max(span, zone.To-zone.From)
	}
	return span
}

// The digits leave room for thresholds 2^spareDigits times the model's constants, as far as an int64 goes.
const (
	spareDigits = 20
	mostDigits  = 62
)

// Digits returns how many binary digits the counter needs, in a system that is periodic from threshold on.
func (s Shape) Digits(threshold int64) int {
	return min(mostDigits, spareDigits+bits.Len64(uint64(max(threshold, s.Period, s.Stride))))
}

var errDigits = errors.New("a set of counter values has a threshold or a period too large for the symbolic representation")

// axis has the operations on the counter's digits.
type axis struct {
	manager *bdd.Manager
	// digits write the counter, the least significant first, and spare are variables that no region depends on.
	digits, spare []bdd.Var
	value         bdd.Vector
	// top is the least value that the digits cannot write. Every region repeats with period from top/2 on.
	top, period int64

	cube, others bdd.Node
	// variables is how many the manager had when others, the cube of all but the digits, was made.
	variables int
	fromSpare *bdd.Renaming
	moves     map[int64]bdd.Node
	// parameters are variables that no step reads or changes.
	parameters []bdd.Var
}

func newAxis(manager *bdd.Manager, digits, spare []bdd.Var, period int64) *axis {
	return &axis{
		manager: manager, digits: digits, spare: spare, value: manager.Unsigned(digits), top: 1 << len(digits), period: period,
		cube: manager.Cube(digits), fromSpare: manager.NewRenaming(spare, digits), moves: map[int64]bdd.Node{},
	}
}

// finite reports whether the model has no counter.
func (x *axis) finite() bool { return len(x.digits) == 0 }

// lower returns the configurations in the lower half of the axis, which determine a region.
func (x *axis) lower() bdd.Node { return x.within(Interval{0, max(x.top/2, 1)}) }

// within returns the configurations whose counter is in one of the intervals.
func (x *axis) within(intervals ...Interval) bdd.Node {
	var union bdd.Node
	for _, in := range intervals {
		if from, to := max(in.From, 0), min(in.To, x.top); from < to {
			union = union.Or(x.value.Within(from, to-1))
		}
	}
	return union
}

// at returns the control states that r has with the counter at v.
func (x *axis) at(r bdd.Node, v int64) bdd.Node {
	return r.Cofactor(x.is(v))
}

// is returns the configurations whose counter is v.
func (x *axis) is(v int64) bdd.Node {
	values := make([]bool, len(x.digits))
	for i := range values {
		values[i] = v>>i&1 == 1
	}
	return x.manager.Minterm(x.digits, values)
}

// states returns the control states that r has with any value of the counter.
func (x *axis) states(r bdd.Node) bdd.Node { return r.Exists(x.cube) }

// values returns the counter values that r has with any control state.
func (x *axis) values(r bdd.Node) bdd.Node {
	if n := x.manager.Vars(); n != x.variables {
		all := make([]bdd.Var, n)
		for v := range all {
			all[v] = bdd.Var(v)
		}
		x.others, x.variables = x.manager.Cube(all).Exists(x.cube), n
	}
	return r.Exists(x.others)
}

// least returns the least of a set of counter values, or top if it is empty.
func (x *axis) least(values bdd.Node) int64 {
	if values == bdd.False {
		return x.top
	}
	v, _ := x.value.Min(values)
	return v.Int64()
}

// end returns one more than the greatest of a set of counter values, or 0 if it is empty.
func (x *axis) end(values bdd.Node) int64 {
	if values == bdd.False {
		return 0
	}
	v, _ := bdd.Constant(0).Sub(x.value).Min(values)
	return 1 - v.Int64()
}

// shift adds d to the counter of each configuration in r, and drops those that the digits then cannot write.
func (x *axis) shift(r bdd.Node, d int64) bdd.Node {
	if d == 0 || r == bdd.False {
		return r
	}
	move, ok := x.moves[d]
	if !ok {
		const remembered = 1024
		if len(x.moves) == remembered {
			clear(x.moves)
		}
		move = x.manager.Unsigned(x.spare).Equal(x.value.Add(bdd.Constant(d)))
		x.moves[d] = move
	}
	return r.AndExists(move, x.cube).Rename(x.fromSpare)
}

// repeat fills band with copies of the first |period| values of r there, or of the last ones if period is negative.
func (x *axis) repeat(r bdd.Node, band Interval, period int64) bdd.Node {
	first := Interval{band.From, band.From + period}
	if period < 0 {
		first = Interval{band.To + period, band.To}
	}
	r = r.And(x.within(first))
	if r == bdd.False {
		return r
	}
	if length := arith.Abs(period); length == 1 {
		return x.at(r, first.From).And(x.within(band))
	}
	for d := period; arith.Abs(d) < band.To-band.From; d *= 2 {
		r = r.Or(x.shift(r, d))
	}
	return r.And(x.within(band))
}

// widenPeriod makes the period of all regions a multiple of p.
func (x *axis) widenPeriod(p int64) {
	period := arith.LCM(x.period, p)
	if period > limits.Period {
		budget.Stop(sets.ErrPeriod)
	}
	x.need(8 * period)
	x.period = period
}

// need stops the computation unless v is well below the values at which all regions must be periodic.
func (x *axis) need(v int64) {
	if v > x.top/4 && !x.finite() {
		budget.Stop(errDigits)
	}
}

// changes returns the counter values v in the lower half at which r differs from what it is at v + period.
func (x *axis) changes(r bdd.Node, period int64) bdd.Node {
	return x.values(r.Xor(x.shift(r, -period))).And(x.lower())
}

// clusters covers a set of counter values with intervals that are more than gap apart.
func (x *axis) clusters(values bdd.Node, gap int64) []Interval {
	var found []Interval
	for from := x.least(values); from < x.top; {
		to := from + 1
		for {
			// The gap grows with the cluster, so that a dense one takes few steps.
			end := x.end(values.And(x.within(Interval{from, to + max(gap, (to-from)/8)})))
			if end == to {
				break
			}
			to = end
		}
		found = append(found, Interval{from, to})
		from = x.least(values.And(x.within(Interval{to, x.top})))
	}
	return found
}

// set returns the numbers of a region that depends on the counter alone.
func (x *axis) set(values bdd.Node) sets.Set {
	if values.IsConstant() {
		return sets.If(values == bdd.True)
	}
	var set sets.Set
	changes := x.changes(values, x.period)
	for from := int64(0); from < x.top; {
		// The values repeat up to a period past the next change.
		x.manager.Meter().Check()
		to := min(x.top, x.least(changes.And(x.within(Interval{from, x.top})))+x.period)
		end := to
		if to == x.top {
			end = sets.Infinity
		}
		set = set.Union(sets.Repeat(x.word(values, from, x.period), 0, x.period, from, end))
		from = to
	}
	return set
}

// word returns which of the n numbers from first on are among values.
func (x *axis) word(values bdd.Node, first, n int64) bitvec.Vector {
	place := map[bdd.Var]int{}
	for i, digit := range x.digits {
		place[digit] = i
	}
	word := bitvec.New(n)
	for i := range n {
		x.manager.Meter().Check()
		if values.Eval(func(digit bdd.Var) bool { return (first+i)>>place[digit]&1 == 1 }) {
			word.Add(i)
		}
	}
	return word
}

// region is the inverse of set.
func (x *axis) region(set sets.Set) bdd.Node {
	if x.finite() {
		return bdd.Bool(set.Has(0))
	}
	var values bdd.Node
	for piece := range set.Pieces() {
		x.need(piece.From)
		to := min(piece.To, x.top)
		var first bdd.Node
		for v := range set.Members(piece.From, min(to, piece.From+piece.Period)) {
			first = first.Or(x.is(v))
		}
		if to-piece.From > 2*piece.Period {
			x.widenPeriod(piece.Period)
		}
		values = values.Or(x.repeat(first, Interval{piece.From, to}, piece.Period))
	}
	return values
}
