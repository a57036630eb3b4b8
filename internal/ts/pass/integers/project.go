package integers

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file replaces integers by the fewer linear forms through which the model reads them, such as sent - acked.
//
// Each form of a basis becomes a new integer, tied to the old ones by an equation, and the next values of the old ones
// are eliminated. Every use is then written in the new integers. One that cannot be is a fault, which asks for its form
// to be added to the basis. If no such fault is reached, configurations that agree on the forms are bisimilar.

// basis has independent forms of the current state.
type basis []form

// express returns the factors with which the forms of b add up to f, or nil if there are none.
func (b basis) express(f form) []*big.Rat {
	// Each row is an equation for one leaf, with a column for each form of b and the last for f.
	var rows [][]*big.Rat
	var leaves []leaf
	for column, g := range append(slices.Clone(b), f) {
		for _, t := range g {
			if !slices.Contains(leaves, t.leaf) {
				row := make([]*big.Rat, len(b)+1)
				for i := range row {
					row[i] = new(big.Rat)
				}
				leaves, rows = append(leaves, t.leaf), append(rows, row)
			}
			rows[slices.Index(leaves, t.leaf)][column].SetInt64(t.factor)
		}
	}
	for column := range b {
		pivot := column + slices.IndexFunc(rows[column:], func(row []*big.Rat) bool { return row[column].Sign() != 0 })
		rows[column], rows[pivot] = rows[pivot], rows[column]
		for i, row := range rows {
			if i != column && row[column].Sign() != 0 {
				ratio := new(big.Rat).Quo(row[column], rows[column][column])
				for j := range row {
					row[j].Sub(row[j], new(big.Rat).Mul(ratio, rows[column][j]))
				}
			}
		}
	}
	factors := make([]*big.Rat, len(b))
	for i, row := range rows {
		if i < len(b) {
			factors[i] = new(big.Rat).Quo(row[len(b)], row[i])
		} else if row[len(b)].Sign() != 0 {
			return nil
		}
	}
	return factors
}

// testedForms returns a basis of the forms that are asked for, and of those that the model tests where b does not decide
// the test, and a remainder is not enough for it.
func (e *editor) testedForms(b box) (forms basis) {
	wanted := slices.Clone(e.kept)
	for _, u := range e.allUses(false) {
		if len(u.form.at(1)) == 0 && len(u.form) > 0 && !e.isRemainder(u, b) {
			if _, ok := e.decide(u, b); !ok {
				wanted = append(wanted, u.form.primitive())
			}
		}
	}
	slices.SortStableFunc(wanted, func(f, g form) int { return len(f) - len(g) })
	for _, f := range wanted {
		if e.meter.Check(); forms.express(f) == nil {
			forms = append(forms, f)
		}
	}
	return forms
}

// projected returns the model over the given forms, or nil. The box has the reachable values of the old integers.
func (e *editor) projected(forms basis, b box) *editor {
	e = e.edit(e.System)
	old, remainders := len(e.Integers), e.addRemainders(forms, b)
	var next []leaf
	for _, v := range e.Integers {
		next = append(next, e.leafOf(v, 1))
	}
	for _, f := range forms {
		e.addInteger(f)
		b = append(slices.Clip(b), everything, everything)
	}
	for _, r := range e.Relations() {
		if !e.eliminateNext(r, next, forms) {
			return nil
		}
	}
	e.rewrite(e.replacer(func(u use) *ts.Term {
		rewritten := slices.DeleteFunc(slices.Clone(u.form), func(t term) bool { return t.leaf.slot() < old })
		written := u.form.plus(rewritten, -1)
		for time := range 2 {
			part := written.at(time)
			factors := forms.express(part)
			if factors == nil || slices.ContainsFunc(factors, func(k *big.Rat) bool { return !k.IsInt() || !k.Num().IsInt64() }) {
				if truth, ok := e.decide(u, b); ok {
					return e.b.Truth(truth)
				}
				if number := e.congruent(u, remainders, b); number != nil {
					return number
				}
				return e.assumption(u.pos, func() { e.keep(part.primitive()) })
			}
			for i, k := range factors {
				rewritten = rewritten.plus(form{{e.leafOf(e.Integers[old+i], time), 1}}, k.Num().Int64())
			}
		}
		u.form = rewritten
		return e.restore(u)
	}))
	e.drop(func(v *ts.Variable) bool { return e.slots[v] < old })
	return e
}

// eliminateNext writes the constraints of r in the next values of the forms, which are the last integers, and not in the given leaves.
func (e *editor) eliminateNext(r *ts.Relation, next []leaf, forms basis) bool {
	has := e.finder(func(l leaf) bool { return l.time() == 1 })
	var (
		conditions, equations []*ts.Term
		others                []ts.Constraint
	)
	pos := e.Integers[0].Pos
	for _, c := range r.Constraints {
		if has(c.Condition) {
			conditions, pos = append(conditions, c.Condition), c.Pos
		} else {
			others = append(others, ts.Constraint{Condition: c.Condition, Pos: c.Pos})
		}
	}
	for i, f := range forms {
		equations = append(equations, e.apply(pos, ts.Equal, e.read(pos, e.Integers[len(next)+i], 1), e.number(pos, f.movedTo(1), e.b.Number(0))))
	}
	// The model's own equations give the plainer result, but their cases multiply.
	const few = 3
	if len(next) > few {
		conditions, equations = equations, conditions
	}
	rest := e.exists(pos, next, append(conditions, equations...))
	if rest == nil {
		return false
	}
	r.Constraints = others
	for _, c := range conjuncts(nil, rest) {
		r.Constraints = append(r.Constraints, ts.Constraint{Condition: c, Pos: pos})
	}
	return true
}
