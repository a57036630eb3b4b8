// Package automata decides Presburger formulas with minimal automata over binary digits.
//
// A tuple of numbers is a word whose letters have one digit of each, most significant first.
// The tuples that satisfy an atom form a regular language; the connectives are products; and a
// quantifier is a projection, followed by the subset construction. Every result is minimised.
//
// The order of the digits matters. In this one a prefix tells roughly where a point is, so a subset
// need only record the few constraints that are nearby. In the other, it records all their carries.
//
// The procedure is complete, and shares no code with the SMT solvers that it is checked against.
// Its cost grows with the product of coprime moduli, which is where a solver does better.
package automata

import (
	"math/big"
	"math/bits"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/once"
	pa "ocasmt/internal/math/presburger"
)

// Automaton is a complete deterministic automaton that starts in state 0. Bit i of a letter is
// the digit of vars[i], and vars is sorted. Leading zeros never change whether a word is accepted.
type Automaton struct {
	vars   []pa.Var
	next   []int32
	accept []bool
	// minimal is set if no two states accept the same words.
	minimal bool
}

func (a *Automaton) letters() int { return 1 << len(a.vars) }

func (a *Automaton) row(q int32) []int32 { return a.next[int(q)<<len(a.vars):][:a.letters()] }

func constant(value bool) *Automaton { return &Automaton{next: []int32{0}, accept: []bool{value}} }

// IsEmpty reports whether no tuple is accepted.
func (a *Automaton) IsEmpty() bool { return !slices.Contains(a.accept, true) }

// Size is the number of states.
func (a *Automaton) Size() int { return len(a.accept) }

// Equal reports whether two automata from a Compiler accept the same tuples.
func (a *Automaton) Equal(meter *budget.Meter, b *Automaton) bool {
	// Both are minimal, so they have the same size if they are equal.
	return a.Size() == b.Size() && product(meter, a, b.complement(), true).IsEmpty() && product(meter, a.complement(), b, true).IsEmpty()
}

// Accepts reports whether the tuple with x in every place is accepted. It is meant for one variable.
func (a *Automaton) Accepts(x int64) bool {
	var q int32
	for place := bits.Len64(uint64(x)) - 1; place >= 0; place-- {
		q = a.row(q)[int(x>>place&1)*(a.letters()-1)]
	}
	return a.accept[q]
}

// Least returns the least value that an automaton of at most one variable accepts.
func (a *Automaton) Least() (*big.Int, bool) {
	// Breadth first, with 0 before 1, reaches the states in the order of their least values.
	values := make([]*big.Int, a.Size())
	values[0] = new(big.Int)
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		q := queue[0]
		if a.accept[q] {
			return values[q], true
		}
		for digit, to := range a.row(q) {
			if values[to] == nil {
				values[to] = new(big.Int).Lsh(values[q], 1)
				values[to], queue = values[to].SetBit(values[to], 0, uint(digit)), append(queue, to)
			}
		}
	}
	return nil, false
}

// Fix returns the automaton of the other variables for x = value.
func (a *Automaton) Fix(meter *budget.Meter, x pa.Var, value *big.Int) *Automaton {
	// State i has read the first i digits of the value. The last has read something else.
	length := value.BitLen()
	only := &Automaton{vars: []pa.Var{x}, accept: make([]bool, length+2)}
	for i := range length + 2 {
		row := [2]int32{int32(length + 1), int32(length + 1)}
		if i == 0 {
			row[0] = 0
		}
		if i < length {
			row[value.Bit(length-1-i)] = int32(i + 1)
		}
		only.next, only.accept[i] = append(only.next, row[:]...), i == length
	}
	return product(meter, a, only, true).project(meter, x)
}

// Compiler turns formulas into automata, and builds that of each definition once.
// It is safe for concurrent use, and its zero value is ready.
type Compiler struct {
	definitions once.Map[*pa.Definition, *Automaton]
	atoms       once.Map[string, *Automaton]
}

// Compile returns the minimal automaton of f.
func (c *Compiler) Compile(meter *budget.Meter, f *pa.Formula) *Automaton {
	switch f.Kind {
	case pa.KindTrue, pa.KindFalse:
		return constant(f == pa.True)
	case pa.KindNot:
		return c.Compile(meter, f.Operands[0]).complement()
	case pa.KindAnd:
		return c.conjunction(meter, f.Operands).minimize(meter)
	case pa.KindOr:
		return c.disjunction(meter, f.Operands)
	case pa.KindExists:
		return c.exists(meter, f.Operands[0], f.Vars)
	case pa.KindForall:
		return c.exists(meter, pa.Not(f.Operands[0]), f.Vars).complement()
	case pa.KindCall:
		return c.substitute(meter, c.Define(meter, f.Callee), f.Callee.Params, f.Args)
	default:
		return c.conjunction(meter, []*pa.Formula{f})
	}
}

// Define returns the automaton of a definition's body.
func (c *Compiler) Define(meter *budget.Meter, d *pa.Definition) *Automaton {
	return c.definitions.Get(d, func() *Automaton { return c.Compile(meter, d.Body) })
}

func (c *Compiler) exists(meter *budget.Meter, f *pa.Formula, vars []pa.Var) *Automaton {
	a := c.Compile(meter, f)
	for _, x := range vars {
		a = a.project(meter, x).minimize(meter)
	}
	return a
}

func (c *Compiler) conjunction(meter *budget.Meter, operands []*pa.Formula) *Automaton {
	var atoms []*pa.Formula
	result := constant(true)
	for _, f := range operands {
		if isAtom(f) {
			atoms = append(atoms, f)
		} else if result = product(meter, result.minimize(meter), c.Compile(meter, f), true); result.IsEmpty() {
			return constant(false)
		}
	}
	if len(atoms) == 0 {
		return result
	}
	together := c.atoms.Get(atomsKey(atoms), func() *Automaton { return fromAtoms(meter, atoms).minimize(meter) })
	return product(meter, result, together, true)
}

func (c *Compiler) disjunction(meter *budget.Meter, operands []*pa.Formula) *Automaton {
	parts := make([]*Automaton, len(operands))
	compile := func(meter *budget.Meter, i int) { parts[i] = c.Compile(meter, operands[i]) }
	if operands[len(operands)-1].Kind == pa.KindExists {
		meter.Each(len(parts), compile)
	} else {
		for i := range parts {
			compile(meter, i)
		}
	}
	return union(meter, parts)
}

func union(meter *budget.Meter, parts []*Automaton) *Automaton {
	if len(parts) == 1 {
		return parts[0]
	}
	half := len(parts) / 2
	return product(meter, union(meter, parts[:half]), union(meter, parts[half:]), false).minimize(meter)
}
