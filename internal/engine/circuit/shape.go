package circuit

import (
	"ocasmt/internal/analysis/symbolic"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file reads off a model's expressions how they can depend on the integer: near which values they may change,
// with which period they repeat elsewhere, and how far a step may go. It is an interval analysis, so it may say too
// much, which costs time, but never too little.

// coefficients are the factors of the integer's current and next value in a number.
type coefficients struct{ now, next int }

// offsets is a range of numbers, both ends included. Its ends stay within ±farthest.
type offsets struct{ low, high int64 }

// linear lists what a number may be: for each multiple of the integer, what may be added to it.
type linear map[coefficients]offsets

const farthest = 2 * limits.Constant

func (l linear) include(c coefficients, o offsets) {
	if old, ok := l[c]; ok {
		o = offsets{min(o.low, old.low), max(o.high, old.high)}
	}
	l[c] = offsets{max(-farthest, min(o.low, farthest)), max(-farthest, min(o.high, farthest))}
}

// plus returns what l + sign·m may be.
func (l linear) plus(sign int, m linear) linear {
	sum := linear{}
	for c, o := range l {
		for d, p := range m {
			if sign < 0 {
				p = offsets{-p.high, -p.low}
			}
			sum.include(coefficients{c.now + sign*d.now, c.next + sign*d.next}, offsets{o.low + p.low, o.high + p.high})
		}
	}
	return sum
}

type shapeFinder struct {
	meter  *budget.Meter
	model  *ts.Slots
	shape  symbolic.Shape
	values map[*ts.Term]linear
}

// Shape is what the diagrams must know of the integer.
type Shape struct {
	// The period of steps is one of the initial states, the specs and the fairness constraints too.
	steps  symbolic.Shape
	digits int
}

// Span is that of the steps.
func (s Shape) Span() int64 { return s.steps.Span() }

// ShapeOf returns the shape of m. It stops the computation if the integer may be used in a way that it cannot follow.
func ShapeOf(meter *budget.Meter, m *ts.Slots) Shape {
	if m.Counter == nil {
		return Shape{}
	}
	f := shapeFinder{meter, m, symbolic.Shape{Period: 1}, map[*ts.Term]linear{}}
	f.relation(m.Step)
	for _, atom := range m.Atoms() {
		if atom.Condition.IsOnSteps() {
			f.value(atom.Condition)
		}
	}
	steps, threshold := f.shape, int64(0)
	for _, r := range m.Initials() {
		f.relation(*r)
	}
	for _, atom := range m.Atoms() {
		f.value(atom.Condition)
	}
	steps.Period = f.shape.Period
	for _, zone := range f.shape.Zones {
		threshold = max(threshold, zone.To)
	}
	return Shape{steps, steps.Digits(threshold)}
}

func (f *shapeFinder) relation(r ts.Relation) {
	for _, a := range r.Assignments {
		if a.Value.Uses&ts.UsesInteger != 0 {
			f.compare(a.Value, f.value(a.Value).plus(-1, domain(a.Variable)))
		}
	}
	for _, c := range r.Constraints {
		f.value(c.Condition)
	}
}

// domain returns the numbers among the values of a finite variable.
func domain(v *ts.Variable) linear {
	if v.Low >= ts.FirstSymbol {
		return nil
	}
	low, high := v.Clamp(v.Low, ts.FirstSymbol-1)
	return linear{{}: {low, high}}
}

// value returns the numbers that e may have, and notes the comparisons in it.
func (f *shapeFinder) value(e *ts.Term) linear {
	if e.Type == ts.Boolean && e.Uses&ts.UsesInteger == 0 {
		return linear{{}: {0, 1}}
	}
	known, ok := f.values[e]
	if !ok {
		f.meter.Check()
		known = f.evaluate(e)
		f.values[e] = known
	}
	return known
}

func (f *shapeFinder) evaluate(e *ts.Term) linear {
	switch e.Op {
	case ts.Const:
		if e.Type == ts.Symbol {
			return nil
		}
		return linear{{}: {e.Value, e.Value}}
	case ts.Var:
		if !e.IsInteger() {
			return domain(e.Variable)
		}
		return linear{{1 - e.Time, e.Time}: {}}
	case ts.Add:
		return f.value(e.Args[0]).plus(1, f.value(e.Args[1]))
	case ts.Sub:
		return f.value(e.Args[0]).plus(-1, f.value(e.Args[1]))
	case ts.Mul, ts.Div:
		return f.scaled(e)
	case ts.Mod:
		return f.remainder(e)
	case ts.Equal, ts.Less:
		f.compare(e, f.value(e.Args[0]).plus(-1, f.value(e.Args[1])))
		return linear{{}: {0, 1}}
	}
	either := linear{}
	for i, arg := range e.Args {
		if values := f.value(arg); e.Op != ts.Case || e.IsValue(i) {
			for c, o := range values {
				either.include(c, o)
			}
		}
	}
	return either
}

// finite returns the range of e, which must not be a multiple of the integer.
func (f *shapeFinder) finite(e *ts.Term) offsets {
	values := f.value(e)
	for c := range values {
		if c != (coefficients{}) {
			f.refuse(e)
		}
	}
	return values[coefficients{}]
}

func (f *shapeFinder) refuse(e *ts.Term) {
	(&ts.Fault{Pos: e.Pos, Message: f.model.Counter.Name + " may be multiplied, divided or a divisor here: " + ts.OneCounter, Kind: ts.Unsupported}).Stop()
}

func (f *shapeFinder) scaled(e *ts.Term) linear {
	x, y := f.finite(e.Args[0]), f.finite(e.Args[1])
	most, factor := max(x.high, -x.low), max(y.high, -y.low, 1)
	if e.Op == ts.Mul {
		most = min(most, farthest/factor) * factor
	}
	if x.low >= 0 && y.low >= 0 {
		return linear{{}: {0, most}}
	}
	return linear{{}: {-most, most}}
}

// remainder notes the moduli of e, and the place where its left side changes sign.
func (f *shapeFinder) remainder(e *ts.Term) linear {
	x, y := f.value(e.Args[0]), f.finite(e.Args[1])
	if _, ok := x[coefficients{}]; !ok || len(x) > 1 {
		f.compare(e, x)
		f.moduli(e.Pos, e.Args[1])
	}
	most := max(y.high, -y.low, 1) - 1
	return linear{{}: {-most, most}}
}

// moduli makes the period a multiple of each value that e may have.
func (f *shapeFinder) moduli(pos ts.Pos, e *ts.Term) {
	if f.meter.Check(); e.Op == ts.Case {
		for i, arg := range e.Args {
			if e.IsValue(i) {
				f.moduli(pos, arg)
			}
		}
		return
	}
	values := f.finite(e)
	for m := values.low; m <= values.high; m++ {
		if f.shape.Period = arith.LCM(f.shape.Period, max(m, -m, 1)); f.shape.Period > limits.Period {
			pos.Stopf("the moduli of %s have a common multiple above the limit of %d", f.model.Counter.Name, limits.Period)
		}
	}
}

// compare notes where a number, which e compares with 0, may change its sign.
func (f *shapeFinder) compare(e *ts.Term, difference linear) {
	for c, o := range difference {
		if c.now+c.next > 0 {
			c, o = coefficients{-c.now, -c.next}, offsets{-o.high, -o.low}
		}
		switch {
		case c == coefficients{}:
		case c.now+c.next == 0:
			f.shape.Stride = max(f.shape.Stride, o.high, -o.low)
		case c.now*c.next < 0:
			f.refuse(e)
		case o.high < 0: // The number is negative for every value of the integer.
		case c.now+c.next == -1:
			f.shape.Zones = append(f.shape.Zones, symbolic.Interval{From: max(o.low, 0), To: o.high + 1})
		default:
			f.shape.Zones = append(f.shape.Zones, symbolic.Interval{To: o.high + 1})
		}
	}
}
