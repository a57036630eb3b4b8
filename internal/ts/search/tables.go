package search

import "ocasmt/internal/ts"

// This file takes a long table of the integer's values, as in n in {0, 3, 12, …}, as one set.
// Taken one by one, each entry would split the integer, and be tested again after every other split.

// wide is the number of operands above which a junction is worth special care.
const wide = 12

// tabulate replaces the operands of a wide junction that only compare the current integer with constants by one table.
func tabulate(e *node) {
	var (
		entries []integers
		others  []*node
	)
	for _, arg := range e.Args {
		if values, ok := valuesOf(arg.Term, 2); ok {
			entries = append(entries, values)
		} else {
			others = append(others, arg)
		}
	}
	if len(entries) > wide {
		table := join(e.Op, entries)
		e.Args = append([]*node{{Term: e.Term, table: &table}}, others...)
	}
}

// valuesOf returns the values of the integer at which t holds, if it is made of comparisons with constants, by at most so many junctions in a row.
func valuesOf(t *ts.Term, depth int) (values integers, ok bool) {
	switch {
	case t.Op == ts.Not:
		values, ok = valuesOf(t.Args[0], depth)
		return allIntegers.minus(values), ok
	case (t.Op == ts.And || t.Op == ts.Or) && depth > 0:
		parts := make([]integers, len(t.Args))
		for i, arg := range t.Args {
			if parts[i], ok = valuesOf(arg, depth-1); !ok {
				return values, false
			}
		}
		return join(t.Op, parts), true
	case t.Op != ts.Equal && t.Op != ts.Less:
		return values, false
	}
	for side, x := range t.Args {
		k := t.Args[1-side]
		switch {
		case !x.IsInteger() || x.Time != 0 || k.Op != ts.Const || k.Type != ts.Number:
		case t.Op == ts.Equal:
			return between(k.Value, k.Value), true
		case side == 0:
			return between(minusInfinity, k.Value-1), true
		default:
			return between(k.Value+1, plusInfinity), true
		}
	}
	return values, false
}

// join returns the intersection of some sets if op is And, and else their union.
func join(op ts.Op, parts []integers) integers {
	if len(parts) == 1 {
		return parts[0]
	}
	a, b := join(op, parts[:len(parts)/2]), join(op, parts[len(parts)/2:])
	if op == ts.And {
		return a.intersect(b)
	}
	return integers{a.natural.Union(b.natural), a.negative.Union(b.negative)}
}
