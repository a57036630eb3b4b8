package direct

// The bounds at all counter values at once, as an automaton.

import (
	"math/big"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/solver/internal/automata"
)

// relation is a set of pairs (v, k) that has been compiled. Each has a compiler of its own, since one that was stopped is of no more use.
type relation struct {
	compiler *automata.Compiler
	*pa.Definition
}

func newRelation(meter *budget.Meter, body func(*automata.Compiler) *pa.Formula) *relation {
	r := &relation{compiler: new(automata.Compiler)}
	r.Definition = &pa.Definition{Params: []pa.Var{v, k}, Body: body(r.compiler)}
	r.compiler.Define(meter, r.Definition)
	return r
}

// least returns the least k at a counter value that has one.
func (r *relation) least(meter *budget.Meter, counter *big.Int) *big.Int {
	least, _ := r.compiler.Define(meter, r.Definition).Fix(meter, v, counter).Least()
	return found(least)
}

// relation returns one whose least k is the least bound, wherever the formula holds.
func (bs *Bounds) relation(meter *budget.Meter) *relation {
	if bs.known != nil {
		return bs.known
	}
	if bs.op == formula.UA {
		bs.known = newRelation(meter, func(*automata.Compiler) *pa.Formula {
			return encode.New(meter, bs.sys, nil).Levels(bs.a, bs.b)(0).Call(v.Term(), k.Term())
		})
		return bs.known
	}
	bs.known = withEachWitness(meter, func(meter *budget.Meter, witness witnessMethod) *relation {
		return newRelation(meter, func(compiler *automata.Compiler) *pa.Formula {
			return boundsOfUE(meter, compiler, witness, bs.sys, bs.a, bs.b)(0).Call(v.Term(), k.Term())
		})
	})
	return bs.known
}
