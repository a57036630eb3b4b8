package guard

// The guards that Formula builds have only tests, & and |, in chains that lean to the left as the parser's do.

import (
	"slices"

	"ocasmt/formula"
)

func constant(value bool) *formula.Formula {
	if value {
		return &formula.Formula{Op: formula.True}
	}
	return &formula.Formula{Op: formula.False}
}

func test(modulus int64, relation formula.Relation, value int64) *formula.Formula {
	return &formula.Formula{Op: formula.Test, Modulus: modulus, Relation: relation, Value: value}
}

// join chains the parts with op, And or Or, and leaves out those that make no difference.
func join(op formula.Op, parts ...*formula.Formula) *formula.Formula {
	neutral := constant(op == formula.And)
	chain := neutral
	for _, part := range parts {
		for _, link := range links(op, part) {
			switch {
			case link.Op == neutral.Op:
			case chain == neutral:
				chain = link
			default:
				chain = &formula.Formula{Op: op, Left: chain, Right: link}
			}
		}
	}
	return chain
}

// links undoes join.
func links(op formula.Op, f *formula.Formula) []*formula.Formula {
	var parts []*formula.Formula
	for ; f.Op == op; f = f.Left {
		parts = append(parts, f.Right)
	}
	parts = append(parts, f)
	slices.Reverse(parts)
	return parts
}

func disjuncts(f *formula.Formula) []*formula.Formula { return links(formula.Or, f) }

// tests counts the comparisons in f.
func tests(f *formula.Formula) int {
	count := 0
	for ; f.Right != nil; f = f.Left {
		count += tests(f.Right)
	}
	if f.Op == formula.Test {
		count++
	}
	return count
}

// shorter returns b only if it has fewer tests than a.
func shorter(a, b *formula.Formula) *formula.Formula {
	if tests(b) < tests(a) {
		return b
	}
	return a
}

// negate pushes a negation down into the tests of f.
func negate(f *formula.Formula) *formula.Formula {
	if f.Op == formula.Test {
		if f.Modulus == 2 && f.Relation == formula.Equal {
			return test(2, formula.Equal, 1-f.Value)
		}
		opposite := [...]formula.Relation{
			formula.Equal: formula.NotEqual, formula.NotEqual: formula.Equal,
			formula.Less: formula.GreaterEqual, formula.GreaterEqual: formula.Less,
			formula.LessEqual: formula.Greater, formula.Greater: formula.LessEqual,
		}
		return test(f.Modulus, opposite[f.Relation], f.Value)
	}
	parts := links(f.Op, f)
	for i, part := range parts {
		parts[i] = negate(part)
	}
	if f.Op == formula.And {
		return join(formula.Or, parts...)
	}
	return join(formula.And, parts...)
}
