package automata

import (
	"encoding/binary"
	"slices"

	"ocasmt/internal/arith"
	"ocasmt/internal/budget"
	pa "ocasmt/internal/presburger"
)

// A linear term is evaluated digit by digit, as in written addition. What is left of its constant,
// the carry, is the state: adding a letter's weight gives the term's next digit, and halving gives the next carry.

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

// fromAtoms returns an automaton for a conjunction of atoms. Each has a carry, and a modulus that
// loses a factor 2 with each digit until it is odd.
func fromAtoms(meter *budget.Meter, atoms []*pa.Formula) *Automaton {
	var terms []pa.Term
	var start []int64
	for _, f := range atoms {
		terms, start = append(terms, f.Term), append(start, f.Term.Constant, f.Modulus)
	}
	vars, weight := weights(terms)
	step := func(state []int64, letter int) bool {
		for i, f := range atoms {
			sum, modulus := arith.Add(state[2*i], weight[i][letter]), state[2*i+1]
			switch {
			case f.Kind == pa.KindNonNegative:
			case modulus&1 == 1:
				sum = arith.Add(sum, sum&1*modulus)
			case sum&1 == 1:
				return false
			default:
				modulus /= 2
			}
			if sum >>= 1; modulus > 0 {
				sum %= modulus
			}
			state[2*i], state[2*i+1] = sum, modulus
		}
		return true
	}
	return explore(meter, vars, start, step, func(state []int64) bool {
		for i, f := range atoms {
			if carry := state[2*i]; carry < 0 || carry > 0 && f.Kind != pa.KindNonNegative {
				return false
			}
		}
		return true
	})
}

// substitute returns an automaton that feeds a the digits of args, in the places of params.
// It rejects if an argument is negative.
func (a *Automaton) substitute(meter *budget.Meter, params []pa.Var, args []pa.Term) *Automaton {
	start := []int64{0} // the state of a, then a carry for each argument
	places := make([]int, len(args))
	for i, arg := range args {
		start = append(start, arg.Constant)
		if at := slices.Index(a.vars, params[i]); at >= 0 {
			places[i] = 1 << at
		}
	}
	vars, weight := weights(args)
	dead := a.sink(false)
	step := func(state []int64, letter int) bool {
		digits := 0
		for i, place := range places {
			sum := arith.Add(state[i+1], weight[i][letter])
			state[i+1], digits = sum>>1, digits+int(sum&1)*place
		}
		state[0] = int64(a.row(int32(state[0]))[digits])
		return state[0] != int64(dead)
	}
	return explore(meter, vars, start, step, func(state []int64) bool {
		if slices.Min(state) < 0 {
			return false
		}
		for len(state) > 1 && slices.Max(state[1:]) > 0 {
			step(state, 0)
		}
		return a.accept[state[0]]
	})
}
