package strategy

// This file turns one path from one state into a move that serves many states.
//
// It replaces each choice on the path by a term in the first state. Whatever the terms are, what is left of the path's
// formula implies that there is such a path. They are picked to have the values that the choices had, and to keep
// the equations and the tightest bounds that held of those.

import (
	"maps"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// move is a path whose choices are functions of its first state.
type move struct {
	// guard says where it can be taken, and isRound that it meets every constraint of justice.
	guard, isRound *ts.Term
	// atEnd returns a term as it is in the last state.
	atEnd func(*ts.Term) *ts.Term
}

// choices replaces the inputs of a path's formula.
type choices struct {
	ts.Builder
	example *ts.Evaluator
	terms   map[*ts.Variable]*ts.Term
	// open has the numbers that no equation has fixed.
	open []*ts.Variable
}

// generalise returns the move for the first steps of an example, which also satisfies the aim.
func (s *search) generalise(example *ts.Evaluator, length int, aim *ts.Term) move {
	c := &choices{Builder: s.Builder, example: example, terms: map[*ts.Variable]*ts.Term{}}
	fixed := substitution(s.Builder, c.terms)
	guard := s.admits(length)
	for frame := range length {
		step := s.step(frame)
		guard = s.And(guard, step)
		for _, v := range s.model.System.Inputs {
			c.leave(s.path.Copy(v, frame))
		}
		var next []*ts.Variable
		for _, v := range s.model.System.Variables {
			next = append(next, s.path.Copy(v, frame+1))
		}
		c.solve(next, step, fixed)
	}
	terms := []*ts.Term{fixed(s.And(guard, aim)), fixed(guard), fixed(s.isRound(length))}
	for _, v := range s.model.System.Variables {
		terms = append(terms, fixed(s.path.At(s.Read(v, 0), length)))
	}
	for _, v := range slices.Backward(c.open) {
		replace := substitution(s.Builder, map[*ts.Variable]*ts.Term{v: c.tightest(v, terms[0])})
		for i, t := range terms {
			terms[i] = replace(t)
		}
	}
	end := map[*ts.Variable]*ts.Term{}
	for i, v := range s.model.System.Variables {
		end[v] = terms[i+3]
	}
	// Constants that have been put in may overflow.
	total, atEnd := logic.NewTotaliser(s.Builder), substitution(s.Builder, end)
	return move{total.IsTrue(terms[1]), total.IsTrue(terms[2]), atEnd}
}

func substitution(b ts.Builder, terms map[*ts.Variable]*ts.Term) func(*ts.Term) *ts.Term {
	return b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op != ts.Var || t.Time != 0 {
			return nil
		}
		return terms[t.Variable]
	})
}

func (c *choices) value(v *ts.Variable) *ts.Term {
	if c.example.Inputs[v] == nil {
		return c.ValueOf(v, big.NewInt(v.Low)) // Nothing reads it.
	}
	return c.ValueOf(v, c.example.Inputs[v])
}

// leave fixes a choice at its value in the example, unless it is a number with many values.
func (c *choices) leave(v *ts.Variable) {
	const few = 16
	c.terms[v] = c.value(v)
	if v.Type == ts.Number && (v.Unbounded || v.High-v.Low > few) && c.example.Inputs[v] != nil {
		c.terms[v], c.open = c.Read(v, 0), append(c.open, v)
	}
}

// solve fixes the variables of a state by the equations of the step into it.
func (c *choices) solve(variables []*ts.Variable, step *ts.Term, fixed func(*ts.Term) *ts.Term) {
	isFree := func(t *ts.Term) bool { return t.Op == ts.Var && t.Variable.IsInput && c.terms[t.Variable] == nil }
	var equations [][2]*ts.Term
	defined := map[*ts.Variable]bool{}
	for _, t := range slices.Concat(step.Conjuncts(), c.comparisons(step)) {
		if t.Op != ts.Equal || !c.example.Holds(t) {
			continue
		}
		for _, sides := range [][2]*ts.Term{{t.Args[0], t.Args[1]}, {t.Args[1], t.Args[0]}} {
			if isFree(sides[0]) && !defined[sides[0].Variable] {
				equations, defined[sides[0].Variable] = append(equations, sides), true
			}
		}
	}
	// What has no equation goes first, since others may read it.
	for _, v := range variables {
		if !defined[v] {
			c.leave(v)
		}
	}
	for len(equations) > 0 {
		i := slices.IndexFunc(equations, func(sides [2]*ts.Term) bool { return !slices.ContainsFunc(sides[1].Reads(ts.UsesInput), isFree) })
		if i < 0 {
			i = 0
			c.leave(equations[0][0].Variable)
		} else {
			c.terms[equations[i][0].Variable] = fixed(equations[i][1])
		}
		equations = slices.Delete(equations, i, i+1)
	}
}

// comparisons returns those on which the value of a term rests in the example.
func (c *choices) comparisons(root *ts.Term) (found []*ts.Term) {
	var walk func(*ts.Term)
	walk = ts.Walker(func(t *ts.Term) bool {
		switch t.Op {
		case ts.Equal, ts.Less:
			found = append(found, t)
		case ts.And, ts.Or:
			if i := slices.IndexFunc(t.Args, func(arg *ts.Term) bool { return c.example.Holds(arg) == (t.Op == ts.Or) }); i >= 0 {
				walk(t.Args[i])
				return false
			}
		case ts.Case:
			i := 0
			for ; i+1 < len(t.Args) && !c.example.Holds(t.Args[i]); i += 2 {
				walk(t.Args[i])
			}
			for _, arg := range t.Args[i:min(i+2, len(t.Args))] {
				walk(arg)
			}
			return false
		}
		return t.Uses&ts.UsesInput != 0
	})
	walk(root)
	return found
}

// tightest returns a term for v that keeps the sides of a comparison as far apart as they are in the example.
// It takes the comparison with the least slack.
func (c *choices) tightest(v *ts.Variable, condition *ts.Term) *ts.Term {
	one := big.NewInt(1)
	moved := &ts.Evaluator{State: c.example.State, Inputs: maps.Clone(c.example.Inputs)}
	moved.Inputs[v] = new(big.Int).Add(moved.Inputs[v], one)
	best, frozen := c.value(v), substitution(c.Builder, map[*ts.Variable]*ts.Term{v: c.value(v)})
	var least *big.Int
	for _, t := range c.comparisons(condition) {
		if t.Args[0].Type|t.Args[1].Type != ts.Number || t.Op == ts.Equal && !c.example.Holds(t) {
			continue
		}
		gap := c.Arithmetic(ts.Sub, t.Args[0], t.Args[1])
		before, _ := c.example.Value(gap)
		after, _ := moved.Value(gap)
		if before == nil || after == nil || new(big.Int).Sub(after, before).CmpAbs(one) != 0 {
			continue
		}
		slack := new(big.Int)
		if t.Op == ts.Less {
			slack.Abs(slack.Add(slack.Lsh(before, 1), one))
		}
		if least == nil || slack.Cmp(least) < 0 {
			op := ts.Add
			if after.Cmp(before) > 0 {
				op = ts.Sub
			}
			least, best = slack, c.Arithmetic(op, c.value(v), c.Arithmetic(ts.Sub, frozen(gap), c.BigNumber(before)))
		}
	}
	return best
}
