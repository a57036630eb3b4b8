package diagram

// The values that a moving part of a row passes over, at a cost that does not follow the distance.

import (
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// shortPiece is the length up to which a piece of a set is written out to be spread.
const shortPiece = 1 << 12

// spread returns the union of s + i·step for i from 0 to n. If n is sets.Infinity, step is not negative.
func spread(meter *budget.Meter, s sets.Set, step, n int64) (union sets.Set) {
	if step == 0 || s.IsEmpty() || n == 0 {
		return s
	}
	if step < 0 {
		// Nothing that is spread passes below 0.
		return spread(meter, s, -step, n).Shift(arith.Mul(n, step))
	}
	for piece := range s.Pieces() {
		if n == sets.Infinity {
			// Each residue of step has its least member below this.
			piece.To = min(piece.To, arith.Add(piece.From, arith.LCM(piece.Period, step)))
		}
		part := s.Intersect(sets.Range(piece.From, piece.To))
		if short := piece.To-piece.From <= max(shortPiece, step, piece.Period); !part.IsEmpty() && (short || n == sets.Infinity) {
			part = spreadShort(meter, part, step, n)
		} else {
			part = double(meter, part, step, n)
		}
		union = union.Union(part)
	}
	return union
}

// double is spread by doubling. It is quick if the copies overlap, or are few.
func double(meter *budget.Meter, s sets.Set, step, n int64) sets.Set {
	for done := int64(1); done <= n && !s.IsEmpty(); done *= 2 {
		meter.Check()
		s = s.Union(s.Shift(arith.Mul(min(done, n+1-done), step)))
	}
	return s
}

// spreadShort is spread for a finite set. From the end of the first copy to the start of the last,
// the union has the period step, and more copies only make that part longer.
func spreadShort(meter *budget.Meter, s sets.Set, step, n int64) sets.Set {
	end := s.Threshold()
	few := (end-s.Next(0))/step + 2
	if n <= few {
		return double(meter, s, step, n)
	}
	meter.Reserve((few+1)*step/8, 4)
	s = double(meter, s, step, few)
	word := bitvec.New(step)
	s.AddTo(word, end)
	head := s.Intersect(sets.Range(0, end))
	if n == sets.Infinity {
		return head.Union(sets.Repeat(word, 0, step, end, n))
	}
	more := arith.Mul(n-few, step)
	return head.Union(sets.Repeat(word, 0, step, end, arith.Add(end, more))).Union(s.Minus(head).Shift(more))
}

// wedge returns the union of s + i·a + j·b for i + j up to n, where b is positive.
func wedge(meter *budget.Meter, s sets.Set, a, b, n int64) (union sets.Set) {
	if n == sets.Infinity {
		return spread(meter, spread(meter, s, a, n), b, n)
	}
	// So many steps of a can be traded for as many of b, or cancel them. So one kind need never be taken more often.
	if few := max(arith.Abs(a), b) / arith.GCD(a, b); n > 2*few {
		for _, steps := range [][2]int64{{a, b}, {b, a}} {
			often, seldom := steps[0], steps[1]
			union = union.Union(spread(meter, spread(meter, s, seldom, few), often, n-few)).
				Union(wedge(meter, s.Shift(arith.Mul(n-few, often)), a, b, few))
		}
		return union
	}
	// A triangle is a square and two triangles of half its size.
	for ; n >= 0 && !s.IsEmpty(); n -= n/2 + 1 {
		union = union.Union(spread(meter, spread(meter, s, a, n/2), b, n/2))
		s = s.Shift((n/2 + 1) * a).Union(s.Shift((n/2 + 1) * b))
	}
	return union
}
