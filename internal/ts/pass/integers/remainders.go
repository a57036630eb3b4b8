package integers

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/ts"
)

// This file lets a projection do without an integer whose remainders are read, as those of a clock or of an index
// into a ring are. A finite variable follows the remainder. Since mod keeps the sign, its operand must not be negative.

const (
	// largestModulus limits the values of such a variable.
	largestModulus = 1 << 12
	// headroom is the longest step down that its definition allows for.
	headroom = 1 << 30
)

// isRemainder reports whether u is the remainder of a sum that is not negative in b, where each of its integers has a floor.
func (e *editor) isRemainder(u use, b box) bool {
	if u.op != ts.Mod || u.modulus > largestModulus || u.huge.Sign() != 0 {
		return false
	}
	rest := e.constants(u.sum, b)
	return rest.magnitude() < infinity && b.of(u.form.at(0)).plus(b.of(u.form.at(1))).plus(rest).low >= 0 &&
		!slices.ContainsFunc(u.form, func(t term) bool { return t.factor != 1 || b[2*t.leaf.slot()].low < -headroom })
}

// addRemainders adds a finite variable for each integer whose remainders are read, and that is no sum of the forms.
// It returns them by the slot of the integer.
func (e *editor) addRemainders(forms basis, b box) map[int]*ts.Variable {
	moduli := make([]int64, len(e.Integers))
	for _, u := range e.allUses(false) {
		for _, t := range u.form {
			if e.isRemainder(u, b) && forms.express(u.form.at(t.leaf.time())) == nil {
				moduli[t.leaf.slot()] = min(arith.LCM(max(moduli[t.leaf.slot()], 1), u.modulus), largestModulus)
			}
		}
	}
	remainders := map[int]*ts.Variable{}
	for slot, modulus := range moduli {
		if modulus == 0 {
			continue
		}
		v := e.Integers[slot]
		lifted := e.apply(v.Pos, ts.Add, e.read(v.Pos, v, 0), e.b.Number(2*headroom/modulus*modulus))
		remainder := &ts.Variable{
			Name: fmt.Sprintf("(%s mod %d)", v.Name, modulus), Pos: v.Pos, Type: ts.Number, High: modulus - 1,
			Meaning: e.apply(v.Pos, ts.Mod, lifted, e.b.Number(modulus)),
		}
		remainders[slot], e.Variables = remainder, append(e.Variables, remainder)
		tie := e.apply(v.Pos, ts.Equal, e.read(v.Pos, remainder, 1), e.b.Prime(remainder.Meaning))
		for _, r := range e.Relations() {
			r.Constraints = append(r.Constraints, ts.Constraint{Condition: tie, Pos: v.Pos})
		}
	}
	return remainders
}

// congruent returns a number that has the same remainder as the sum of u and reads the given variables in place of its integers, or nil.
func (e *editor) congruent(u use, remainders map[int]*ts.Variable, b box) *ts.Term {
	if !e.isRemainder(u, b) {
		return nil
	}
	total := e.add(u.pos, ts.Add, u.rest, e.b.Number(arith.CeilDiv(max(-e.constants(u.sum, b).low, 0), u.modulus)*u.modulus))
	for _, t := range u.form {
		v := remainders[t.leaf.slot()]
		if v == nil || (v.High+1)%u.modulus != 0 {
			return nil
		}
		total = e.add(u.pos, ts.Add, total, e.read(u.pos, v, t.leaf.time()))
	}
	return total
}
