package direct

// The bounds at all counter values at once, as an automaton.

import (
	"math/big"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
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
	if bs.op == formula.UA {
		return firstToFinish(meter, []method[*relation]{bs.cellsOfUA, bs.lapsOfUA})
	}
	if bs.ofUE == nil {
		bs.ofUE = newRelation(meter, func(compiler *automata.Compiler) *pa.Formula {
			return boundsOfUE(meter, compiler, witnessOf, bs.sys, bs.a, bs.b)(0).Call(v.Term(), k.Term())
		})
	}
	return bs.ofUE
}

func (bs *Bounds) cellsOfUA(meter *budget.Meter) *relation {
	return newRelation(meter, func(*automata.Compiler) *pa.Formula {
		return encode.New(meter, bs.sys, nil).Levels(bs.a, bs.b)(0).Call(v.Term(), k.Term())
	})
}

// lapsOfUA says that no path of k steps ends outside b. Its cost does not follow the guards' constants.
func (bs *Bounds) lapsOfUA(meter *budget.Meter) *relation {
	paths := pathsInto(meter, bs.unsettled(meter), bs.b.Complement())
	return newRelation(meter, func(compiler *automata.Compiler) *pa.Formula { return pa.Not(paths(compiler)) })
}

// pathsInto says that some path of k steps leads from v, in state 0, into target.
func pathsInto(meter *budget.Meter, sys system.System, target system.Region) func(*automata.Compiler) *pa.Formula {
	return func(compiler *automata.Compiler) *pa.Formula {
		paths := closure{meter, sys, compiler, findLaps(meter, sys)}.leadingInto(func(s int) *pa.Formula {
			return pa.And(encode.Member(target[s], v.Term()), pa.Equal(m.Term(), pa.Number(0)))
		})
		return paths[0].Call(v.Term(), k.Term(), pa.Number(0))
	}
}
