package elaborate

import (
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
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
func (f *elaborator) item(p place, e *syntax.Expr, like *entity, i int64) place {
	return p.then(func(p place) place {
		if a := p.entity; a == nil || !a.isArray || a.low != like.low || a.high != like.high {
			e.Start().Stopf("expected an array with the indexes %d..%d, as %s has", like.low, like.high, like.name)
		}
		return f.field(p, e, indexKey(i))
	})
}

// equal says that x and y, the operands of e or their elements, are the same value or the same array.
func (f *elaborator) equal(e *syntax.Expr, x, y place) *ts.Term {
	array := x.array()
	if array == nil {
		a, b := f.single(x, e.Args[0], anyType), f.single(y, e.Args[1], anyType)
		checkComparable(e.Pos, a, b)
		return f.At(e.Pos).Equal(a, b)
	}
	var all []*ts.Term
	for i := array.low; i <= array.high; i++ {
		all = append(all, f.equal(e, f.item(x, e.Args[0], array, i), f.item(y, e.Args[1], array, i)))
	}
	return f.At(e.Pos).And(all...)
}

// newArray makes an array with the indexes of like, and the given elements.
func (f *elaborator) newArray(e *syntax.Expr, like *entity, element func(i int64) place) place {
	array := &entity{name: excerpt(e), pos: e.Pos, isArray: true, low: like.low, high: like.high}
	for i := like.low; i <= like.high; i++ {
		meaning := element(i)
		f.child(array, indexKey(i), e.Pos).meaning = &meaning
	}
	return place{entity: array}
}

// someArray returns what e stands for, and an array that has the same indexes.
func (f *elaborator) someArray(e *syntax.Expr, scope *entity) (place, *entity) {
	p := f.resolve(e, scope)
	if p.array() == nil {
		e.Start().Stopf("%s is not an array", excerpt(e))
	}
	return p, p.array()
}

// write translates WRITE(array, index, value), which is the array with one element replaced.
func (f *elaborator) write(e *syntax.Expr, scope *entity) place {
	old, like := f.someArray(e.Args[0], scope)
	index, value := f.integer(e.Args[1], scope), f.resolve(e.Args[2], scope)
	if !index.Bounded || index.Low < like.low || index.High > like.high {
		e.Args[1].Start().Stopf("this index may be outside the range %d..%d of %s", like.low, like.high, like.name)
	}
	return f.newArray(e, like, func(i int64) place {
		isHere := f.At(e.Pos).Equal(index, f.Number(i))
		p := place{conditions: []*ts.Term{isHere}, options: []place{value, f.item(old, e.Args[0], like, i)}}
		if p.array() == nil {
			return place{value: f.valueOf(p, e)}
		}
		return p
	})
}

// constantArray translates CONSTARRAY(typeof(array), value) and CONSTARRAY(type, value).
func (f *elaborator) constantArray(e *syntax.Expr, scope *entity) place {
	like := &entity{}
	switch shape := e.Args[0]; {
	case shape.Kind == syntax.ArrayOf:
		like.low, like.high = f.indexes(shape.Type, scope)
	case shape.Kind == syntax.Call && shape.Text == "typeof" && len(shape.Args) == 1:
		_, like = f.someArray(shape.Args[0], scope)
	default:
		shape.Start().Stopf("expected the type of an array, or typeof(an array)")
	}
	value := f.resolve(e.Args[1], scope)
	return f.newArray(e, like, func(int64) place { return value })
}
