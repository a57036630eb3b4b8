package integers

import (
	"math/big"
	"slices"
	"sort"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file lays the integer out in segments. A finite variable says which segment it is in, and the counter how far
// along: the negative numbers are one segment, and numbers past the limit on constants fill several more.
//
// Each value of the integer is one configuration, and each comparison is written out for each segment of now and of
// the next state, so the steps are the same. A step into another segment starts from the few values next to the border.
// These are told apart one by one, which makes it a guarded reset.

const (
	// segmentLength leaves room for a step below the limit on constants.
	segmentLength = limits.Constant / 10 * 9
	// mostSegments bounds the segments on each side of 0, and widestCrossing the values from which a step can leave one.
	mostSegments   = 48
	widestCrossing = 1 << 16
)

// sides returns segments for the numbers from 0 up and, if signed, for the negative ones. On each side, the last
// starts near enough to reach for a comparison with it to need no constant above the limit.
func sides(signed bool, reach [2]*big.Int) (segments []oca.Segment) {
	for i := int64(0); ; i++ {
		start, before := new(big.Int).Mul(big.NewInt(i), big.NewInt(segmentLength)), len(segments)
		end := new(big.Int).Add(start, big.NewInt(segmentLength))
		for side, segment := range []oca.Segment{{Origin: start}, {Origin: new(big.Int).Not(start), Downward: true}} {
			if reach[side].Cmp(end) >= 0 {
				segment.Length = segmentLength
			}
			if reach[side].Cmp(start) >= 0 && (side == 0 || signed) {
				segments = append(segments, segment)
			}
		}
		if len(segments) == before {
			return segments
		}
	}
}

// layout rewrites the uses of the only integer.
type layout struct {
	*editor
	segments []oca.Segment
	// whole says that the segments cover all integers. If not, a step below the start of the first is a fault.
	whole bool
	free  box
	// segment says which one the integer is in, if there are several.
	segment *ts.Variable
}

// layOut makes the counter run along the given segments.
func (e *editor) layOut(segments []oca.Segment) {
	l := &layout{e, segments, len(segments) > 1 && slices.ContainsFunc(segments, func(s oca.Segment) bool { return s.Downward }), e.anyValues(), nil}
	if len(segments) > 1 || segments[0].Origin.Sign() != 0 || segments[0].Downward {
		e.Segments = segments
	}
	if len(segments) > 1 {
		l.segment = &ts.Variable{Name: "segment", Pos: e.counter().Pos, Type: ts.Number, High: int64(len(segments) - 1), Role: ts.Segment}
		e.Variables = append(e.Variables, l.segment)
	}
	for _, r := range e.Relations() {
		for i, c := range r.Constraints {
			if c.Assigned != nil {
				r.Constraints[i].Assigned = &ts.Assignment{Variable: e.counter()}
			}
		}
	}
	e.rewrite(e.replacer(l.rewriteUse))
	if len(segments) == 1 {
		return
	}
	pos := e.counter().Pos
	inside := l.bySegment(pos, 1, func(i int) *ts.Term {
		var bounds []*ts.Term
		if l.whole || i > 0 {
			bounds = append(bounds, e.apply(pos, ts.Less, e.b.Number(-1), e.read(pos, e.counter(), 1)))
		}
		if length := segments[i].Length; length > 0 {
			bounds = append(bounds, e.apply(pos, ts.Less, e.read(pos, e.counter(), 1), e.b.Number(length)))
		}
		return e.apply(pos, ts.And, bounds...)
	})
	for _, r := range e.Relations() {
		r.Constraints = append(r.Constraints, ts.Constraint{Condition: inside, Pos: pos})
	}
}

// bySegment returns what f makes of the segment that the integer is in at the given time.
func (l *layout) bySegment(pos ts.Pos, time int, f func(segment int) *ts.Term) *ts.Term {
	var arms []*ts.Term
	last := f(len(l.segments) - 1)
	for i := range len(l.segments) - 1 {
		if arm := f(i); arm.Op != ts.Const || last.Op != ts.Const || arm.Value != last.Value {
			arms = append(arms, l.apply(pos, ts.Equal, l.read(pos, l.segment, time), l.b.Number(int64(i))), arm)
		}
	}
	return l.apply(pos, ts.Case, append(arms, last)...)
}

// placed is a use in given segments: factors[0]·counter + factors[1]·next(counter) + offset + rest.
type placed struct {
	use
	factors [2]int64
	// values has those that the counter may have, at each time.
	values [2]interval
	offset *big.Int
	// spread has the values of the rest.
	spread interval
}

func (l *layout) rewriteUse(u use) *ts.Term {
	p := placed{use: u, offset: u.huge}
	if u.rest.Op == ts.Const {
		p.offset, p.rest = new(big.Int).Add(u.huge, big.NewInt(u.rest.Value)), l.b.Number(0)
	}
	p.spread = l.constants(sum{huge: new(big.Int), rest: p.rest}, l.free)
	x := l.place(p, 0)
	if u.isComparison() && u.rest.IsPartial() {
		// The comparison may be decided without its rest, whose faults must still show.
		return l.apply(u.pos, ts.Case, l.apply(u.pos, ts.Equal, u.rest, u.rest), x, l.b.Truth(false))
	}
	return x
}

// place goes through the segments that the integer may be in, from the given time on.
func (l *layout) place(p placed, time int) *ts.Term {
	switch {
	case time == 2 && p.isComparison():
		return l.comparison(p)
	case time == 2:
		return l.value(p)
	}
	factor := p.form.factor(leaf(time))
	if factor == 0 {
		return l.place(p, time+1)
	}
	return l.bySegment(p.pos, time, func(i int) *ts.Term {
		q, segment := p, l.segments[i]
		q.offset = new(big.Int).Mul(segment.Origin, big.NewInt(factor))
		q.offset.Add(q.offset, p.offset)
		if q.factors[time], q.values[time] = factor, (interval{0, infinity}); segment.Downward {
			q.factors[time] = -factor
		}
		if segment.Length > 0 {
			q.values[time].high = segment.Length - 1
		}
		if time == 1 && i == 0 && !l.whole {
			q.values[time].low = -infinity
		}
		return l.place(q, time+1)
	})
}

// plain writes p as it is.
func (l *layout) plain(p placed) *ts.Term {
	if p.offset.CmpAbs(big.NewInt(limits.Constant)) > 0 {
		return l.beyond(p.use)
	}
	p.form, p.huge = form{}.plus(form{{0, p.factors[0]}, {1, p.factors[1]}}, 1), new(big.Int)
	p.rest = l.add(p.pos, ts.Add, p.rest, l.b.Number(p.offset.Int64()))
	return l.restore(p.use)
}

// value writes a number. Under a modulus, a large offset gives way to a small one with the same remainder and sign.
func (l *layout) value(p placed) *ts.Term {
	sign := int64(p.offset.Sign())
	if p.op == ts.Mod && p.offset.CmpAbs(big.NewInt(segmentLength/2)) > 0 && p.spread.magnitude() < segmentLength/4 &&
		p.factors[0]*sign >= 0 && p.factors[1]*sign >= 0 {
		p.offset = new(big.Int).Rem(p.offset, big.NewInt(p.modulus))
		p.offset.Add(p.offset, big.NewInt(sign*arith.CeilDiv(p.spread.magnitude(), p.modulus)*p.modulus))
	}
	return l.plain(p)
}

// truth returns that of the comparison p, if its intervals decide it.
func (p placed) truth() (truth, ok bool) {
	var ends [2]*big.Int
	for end, sign := range []int64{-1, 1} {
		ends[end] = new(big.Int).Set(p.offset)
		for i, values := range []interval{p.values[0], p.values[1], p.spread} {
			factor, bound := append(p.factors[:], 1)[i], values.low
			if factor*sign > 0 {
				bound = values.high
			}
			if factor != 0 && arith.Abs(bound) == infinity {
				ends[end] = big.NewInt(sign)
				break
			}
			ends[end].Add(ends[end], new(big.Int).Mul(big.NewInt(factor), big.NewInt(bound)))
		}
	}
	low, high := ends[0].Sign(), ends[1].Sign()
	if p.op == ts.Less {
		return high < 0, high < 0 || low >= 0
	}
	return low == 0 && high == 0, low == high
}

func (l *layout) comparison(p placed) *ts.Term {
	if truth, ok := p.truth(); ok {
		return l.b.Truth(truth)
	}
	if divisor := arith.GCD(p.factors[0], p.factors[1]); divisor > 1 && p.rest.Op == ts.Const {
		quotient, remainder := new(big.Int).DivMod(p.offset, big.NewInt(divisor), new(big.Int))
		if p.op == ts.Equal && remainder.Sign() != 0 {
			return l.b.Truth(false)
		}
		p.factors, p.offset = [2]int64{p.factors[0] / divisor, p.factors[1] / divisor}, quotient
	}
	now, next := p.factors[0], p.factors[1]
	// A step over the end of a long segment changes the counter by about its length.
	wraps := now*next < 0 && p.offset.CmpAbs(big.NewInt(segmentLength/2)) > 0 && slices.ContainsFunc(l.segments, func(s oca.Segment) bool { return s.Length > 0 })
	if arith.Abs(now) <= 1 && arith.Abs(next) <= 1 && now*next <= 0 && !wraps {
		return l.plain(p)
	}
	time := 0
	if now == 0 {
		time = 1
	}
	if window := p.undecided(time); window.high-window.low < widestCrossing {
		return l.oneByOne(p, time, window)
	}
	if len(l.segments) > 1 && p.form.factor(0)+p.form.factor(1) == 0 && (now == next || wraps) {
		l.tooWide(p.use)
	}
	return l.plain(p)
}

// undecided returns an interval of the counter's values at the given time, on each side of which the comparison is decided.
func (p placed) undecided(time int) interval {
	all := p.values[time]
	decided := func(values interval) bool {
		p.values[time] = values
		_, ok := p.truth()
		return ok
	}
	// least returns the least value from the given one on that passes a test which all greater ones pass too.
	least := func(from int64, passes func(int64) bool) int64 {
		return from + int64(sort.Search(int(min(all.high, limits.Constant)-from), func(i int) bool { return passes(from + int64(i)) }))
	}
	low := least(max(all.low, -limits.Constant), func(v int64) bool { return !decided(interval{all.low, v}) })
	return interval{low, least(low, func(v int64) bool { return decided(interval{v + 1, all.high}) })}
}

// oneByOne writes the comparison as a search tree over the values in window, so that no leaf reads the counter at that time.
func (l *layout) oneByOne(p placed, time int, window interval) *ts.Term {
	values := p.values[time]
	cut := window.low + (window.high-window.low+1)/2
	switch truth, ok := p.truth(); {
	case ok:
		return l.b.Truth(truth)
	case values.low == values.high:
		product := new(big.Int).Mul(big.NewInt(p.factors[time]), big.NewInt(values.low))
		p.factors[time], p.offset = 0, product.Add(product, p.offset)
		return l.comparison(p)
	case values.high > window.high:
		cut = window.high + 1
	case values.low < window.low:
		cut = window.low
	}
	half := func(part interval) *ts.Term {
		q := p
		q.values[time] = values.meet(part)
		return l.oneByOne(q, time, window.meet(part))
	}
	below := l.apply(p.pos, ts.Less, l.read(p.pos, l.counter(), time), l.b.Number(cut))
	return l.apply(p.pos, ts.Case, below, half(interval{-infinity, cut - 1}), half(interval{cut, infinity}))
}
