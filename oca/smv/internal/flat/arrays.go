package flat

import (
	"ocasmt/oca/smv/internal/syntax"
)

// This file takes arrays as wholes: one may be compared with another, assigned to another, or chosen by a case.

// array returns an array that p may stand for, or nil.
func (p place) array() *entity {
	if p.entity != nil && p.entity.isArray {
		return p.entity
	}
	for _, option := range p.options {
		if array := option.array(); array != nil {
			return array
		}
	}
	return nil
}

// size counts the things that p may stand for.
func (p place) size() int {
	size := 0
	for _, option := range p.options {
		size += option.size()
	}
	return max(size, 1)
}

// item returns element i of p, which is what e stands for, and must be an array with the indexes of like.
func (f *flattener) item(p place, e *syntax.Expr, like *entity, i int64) place {
	return p.then(func(p place) place {
		if a := p.entity; a == nil || !a.isArray || a.low != like.low || a.high != like.high {
			e.Start().Stopf("expected an array with the indexes %d..%d, as %s has", like.low, like.high, like.name)
		}
		return f.field(p, e, indexKey(i))
	})
}

// equal says that x and y, the operands of e or their elements, are the same value or the same array.
func (f *flattener) equal(e *syntax.Expr, x, y place) *Expr {
	array := x.array()
	if array == nil {
		a, b := f.single(x, e.Args[0], Boolean|Integer|Symbolic), f.single(y, e.Args[1], Boolean|Integer|Symbolic)
		checkComparable(e.Pos, a.Type, b)
		f.checkDifference(e.Pos, a, b)
		return f.compare(e.Pos, Equal, a, b)
	}
	var all []*Expr
	for i := array.low; i <= array.high; i++ {
		all = append(all, f.equal(e, f.item(x, e.Args[0], array, i), f.item(y, e.Args[1], array, i)))
	}
	return f.junction(e.Pos, And, all...)
}
