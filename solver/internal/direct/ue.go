package direct

import (
	"fmt"

	"ocasmt/encode"
	"ocasmt/internal/bitvec"
	"ocasmt/internal/budget"
	"ocasmt/internal/fixpoint"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
	"ocasmt/solver/internal/automata"
)

// The counter value and the bound.
const v, k pa.Var = "v", "k"

// UE returns the configurations that satisfy a UE b.
func UE(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	// One path may serve every j. At least, some path serves j = 0 and some path j = k-1.
	answer := fixpoint.EU(meter, sys, a, b)
	upper := b.Union(a.Intersect(fixpoint.EF(meter, sys, a.Intersect(sys.Pre(meter, b)))))
	var open []int
	for s := range sys {
		if !answer[s].Equal(upper[s]) {
			open = append(open, s)
		}
	}
	if len(open) == 0 {
		return answer
	}
	states := sys.Closure(open)
	bounds := encode.New(meter, sys.Select(states), nil).Bounds(a.Select(states), b.Select(states))
	var compiler automata.Compiler
	meter.Each(len(open), func(meter *budget.Meter, at int) {
		meter.Report(fmt.Sprintf("automata for state %d of %d", at+1, len(open)))
		answer[open[at]] = solutions(meter, &compiler, pa.Exists(bounds(at).Call(v.Term(), k.Term()), k))
	})
	return answer
}

// solutions returns the values of v that satisfy f. It guesses them from ever more samples,
// until the automaton of the guess is that of f.
func solutions(meter *budget.Meter, compiler *automata.Compiler, f *pa.Formula) sets.Set {
	relation := &pa.Definition{Params: []pa.Var{v}, Body: f}
	automaton := compiler.Define(meter, relation)
	for n := int64(64); ; n *= 4 {
		meter.Reserve(n, 9)
		samples := bitvec.New(n)
		for x := range n {
			if meter.Check(); automaton.Accepts(x) {
				samples.Add(x)
			}
		}
		guess := sets.Guess(samples, n)
		if guess.Threshold()+2*guess.Period() <= n &&
			compiler.Compile(meter, pa.Not(pa.Iff(relation.Call(v.Term()), encode.Member(guess, v.Term())))).IsEmpty() {
			return guess
		}
	}
}
