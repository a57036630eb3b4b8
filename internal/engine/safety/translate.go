package safety

// This file rewrites terms of the given system as terms of its reduced model.

import (
	"slices"

	"ocasmt/internal/ts"
)

// choice has, for each constant that a term may be, the condition that it is. Exactly one of them holds.
type choice struct {
	values     []int64
	conditions map[int64]*ts.Term
}

func (c *choice) add(b ts.Builder, value int64, condition *ts.Term) {
	if old := c.conditions[value]; old != nil {
		c.conditions[value] = b.Or(old, condition)
		return
	}
	c.values, c.conditions[value] = append(c.values, value), condition
}

// translation rewrites terms of the given system as terms of the model.
type translation struct {
	*model
	b       ts.Builder
	rewrite func(*ts.Term) *ts.Term
	known   map[*ts.Term]*choice
}

func (m *model) translator(b ts.Builder) func(*ts.Term) *ts.Term {
	x := &translation{model: m, b: b, known: map[*ts.Term]*choice{}}
	x.rewrite = b.Rewriter(func(t *ts.Term) *ts.Term {
		switch {
		case t.Op == ts.Var && m.replaced[t.Variable] != nil:
			return x.at(t, m.replaced[t.Variable])
		case isComparison(t):
			return x.comparison(t)
		}
		return nil
	})
	return x.rewrite
}

// at moves a term to the time of a Var.
func (x *translation) at(read, t *ts.Term) *ts.Term {
	if read.Time == 1 {
		return x.b.Prime(t)
	}
	return t
}

// comparison returns a comparison of two choices without numbers, and nil for any other.
func (x *translation) comparison(t *ts.Term) *ts.Term {
	left, right := x.choice(t.Args[0]), x.choice(t.Args[1])
	if left == nil || right == nil {
		return nil
	}
	var cases []*ts.Term
	for _, l := range left.values {
		var matches []*ts.Term
		for _, r := range right.values {
			if t.Op == ts.Equal && l == r || t.Op == ts.Less && l < r {
				matches = append(matches, right.conditions[r])
			}
		}
		if len(matches) == len(right.values) {
			matches = []*ts.Term{x.b.Truth(true)}
		}
		if len(matches) > 0 {
			cases = append(cases, x.b.And(left.conditions[l], x.b.Or(matches...)))
		}
	}
	if len(cases) == len(left.values) && len(right.values) == 1 {
		return x.b.Truth(true)
	}
	return x.b.Or(cases...)
}

// choice returns t as a choice, or nil if it is none.
func (x *translation) choice(t *ts.Term) *choice {
	c, done := x.known[t]
	if !done {
		c = x.makeChoice(t)
		x.known[t] = c
	}
	return c
}

func (x *translation) makeChoice(t *ts.Term) *choice {
	b, c := x.b, &choice{conditions: map[int64]*ts.Term{}}
	switch {
	case t.Op == ts.Const:
		c.add(b, t.Value, b.Truth(true))
	case t.Op == ts.Var && x.choices[t.Variable] != nil:
		for arm := range slices.Chunk(x.choices[t.Variable], 2) {
			c.add(b, arm[1].Value, x.at(t, arm[0]))
		}
	case t.Op == ts.Var && x.replaced[t.Variable] != nil:
		return x.choice(x.at(t, x.definitions[t.Variable]))
	case t.Op == ts.Case:
		untaken := b.Truth(true)
		for arm := range slices.Chunk(t.Args, 2) {
			inner, taken := x.choice(arm[len(arm)-1]), untaken
			if inner == nil {
				return nil
			}
			if len(arm) == 2 {
				taken, untaken = b.And(untaken, x.rewrite(arm[0])), b.And(untaken, b.Not(x.rewrite(arm[0])))
			}
			for _, value := range inner.values {
				c.add(b, value, b.And(taken, inner.conditions[value]))
			}
		}
	default:
		return nil
	}
	return c
}
