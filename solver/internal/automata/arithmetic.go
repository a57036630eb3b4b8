package automata

import (
	"encoding/binary"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
)

// A linear term is evaluated by Horner's rule. The state is its value, without the constant,
// on the digits read so far: each letter doubles that and adds the letter's weight.

func isAtom(f *pa.Formula) bool {
	return f.Kind == pa.KindNonNegative || f.Kind == pa.KindZero || f.Kind == pa.KindDivisible
}

func atomsKey(atoms []*pa.Formula) string {
	var key []byte
	for _, f := range atoms {
		key = append(key, byte(f.Kind), byte(len(f.Term.Monomials)))
		key = binary.AppendVarint(binary.AppendVarint(key, f.Modulus), f.Term.Constant)
		for _, m := range f.Term.Monomials {
			key = append(append(binary.AppendVarint(key, m.Coefficient), m.Var...), 0)
		}
	}
	return string(key)
}

// weights returns the variables of the terms, and what each letter adds to each term.
func weights(terms []pa.Term) (vars []pa.Var, weight [][]int64) {
	for _, t := range terms {
		for _, m := range t.Monomials {
			vars = append(vars, m.Var)
		}
	}
	slices.Sort(vars)
	vars = slices.Compact(vars)
	for _, t := range terms {
		sums := make([]int64, 1<<len(vars))
		for _, m := range t.Monomials {
			for letter, place := 0, slices.Index(vars, m.Var); letter < len(sums); letter++ {
				sums[letter] = arith.Add(sums[letter], m.Coefficient*int64(letter>>place&1))
			}
		}
		weight = append(weight, sums)
	}
	return vars, weight
}

// explore builds the automaton whose states are the vectors that step reaches from start.
// Step overwrites its vector, and returns false for the state that rejects everything.
func explore(meter *budget.Meter, vars []pa.Var, start []int64, step func(state []int64, letter int) bool, accepts func(state []int64) bool) *Automaton {
	a := &Automaton{vars: vars}
	width := len(start) + 1 // the last place is 1 in the rejecting state
	states := slices.Concat(start, []int64{0})
	index := newTable(16)
	index.find(hashOf(states), 0, nil)
	scratch := make([]int64, width)
	same := func(q int32) bool { return slices.Equal(states[int(q)*width:][:width], scratch) }
	for q := 0; q*width < len(states); q++ {
		meter.Check()
		for letter := range a.letters() {
			if copy(scratch, states[q*width:]); scratch[width-1] == 1 || !step(scratch[:width-1], letter) {
				clear(scratch)
				scratch[width-1] = 1
			}
			fresh := int32(len(states) / width)
			target := index.find(hashOf(scratch), fresh, same)
			if a.next = append(a.next, target); target == fresh {
				states = append(states, scratch...)
			}
		}
		copy(scratch, states[q*width:])
		a.accept = append(a.accept, scratch[width-1] == 0 && accepts(scratch[:width-1]))
	}
	return a
}

// fromAtoms returns an automaton for a conjunction of atoms.
func fromAtoms(meter *budget.Meter, atoms []*pa.Formula) *Automaton {
	var terms []pa.Term
	for _, f := range atoms {
		terms = append(terms, f.Term)
	}
	vars, weight := weights(terms)
	least, most := make([]int64, len(atoms)), make([]int64, len(atoms))
	for i := range atoms {
		least[i], most[i] = slices.Min(weight[i]), slices.Max(weight[i])
	}
	step := func(state []int64, letter int) bool {
		for i, f := range atoms {
			sum := arith.Add(arith.Add(state[i], state[i]), weight[i][letter])
			if f.Kind == pa.KindDivisible {
				state[i] = sum % f.Modulus
				continue
			}
			var open bool
			state[i], open = representative(sum, -f.Term.Constant, least[i], most[i])
			if !open && (f.Kind == pa.KindZero || state[i] < min(0, -f.Term.Constant)) {
				return false
			}
		}
		return true
	}
	return explore(meter, vars, make([]int64, len(atoms)), step, func(state []int64) bool {
		for i, f := range atoms {
			value := arith.Add(state[i], f.Term.Constant)
			if f.Kind == pa.KindDivisible {
				value %= f.Modulus
			}
			if value < 0 || value > 0 && f.Kind != pa.KindNonNegative {
				return false
			}
		}
		return true
	})
}

// representative returns a sum that compares with goal as the given one does, whatever letters
// follow, if their weights are between least and most. After i more letters the outcome can depend
// on them only if the sum is now close to goal / 2^i, and then it is open. Between two such places
// all sums behave alike, so a constant takes a number of states that is linear in its digits.
func representative(sum, goal, least, most int64) (same int64, open bool) {
	lowest, below, found := int64(0), int64(0), false
	for ; ; goal >>= 1 {
		from, to := goal-most-1, goal-least+1
		if from <= sum && sum <= to {
			return sum, true
		}
		if lowest = min(lowest, from); to < sum && (!found || to > below) {
			below, found = to, true
		}
		if goal == goal>>1 {
			break
		}
	}
	if !found {
		return lowest - 1, false
	}
	return below + 1, false
}

// substitute returns the automaton for a call with args in the places of params.
// It rejects if an argument that a reads is negative.
func (c *Compiler) substitute(meter *budget.Meter, a *Automaton, params []pa.Var, args []pa.Term) *Automaton {
	names := make([]pa.Var, len(a.vars))
	var hidden []int
	for at, x := range a.vars {
		arg := args[slices.Index(params, x)]
		if len(arg.Monomials) == 1 && arg.Monomials[0].Coefficient == 1 && arg.Constant == 0 {
			names[at] = arg.Monomials[0].Var
		} else {
			names[at], hidden = "\x00"+x, append(hidden, at)
		}
	}
	result := a.rename(names)
	for _, at := range hidden {
		equation := c.Compile(meter, pa.Equal(names[at].Term(), args[slices.Index(params, a.vars[at])]))
		result = product(meter, result, equation, true).project(meter, names[at]).minimize(meter)
	}
	return result
}
