package direct

import (
	"fmt"
	"math/big"

	"ocasmt/encode"
	"ocasmt/internal/bitvec"
	"ocasmt/internal/budget"
	"ocasmt/internal/fixpoint"
	"ocasmt/internal/limits"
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
	var compiler automata.Compiler
	bounds := boundsOfUE(meter, &compiler, sys.Select(states), a.Select(states), b.Select(states))
	meter.Each(len(open), func(meter *budget.Meter, at int) {
		meter.Report(fmt.Sprintf("automata for state %d of %d", at+1, len(open)))
		answer[open[at]] = solutions(meter, &compiler, pa.Exists(bounds(at).Call(v.Term(), k.Term()), k))
	})
	return answer
}

// largeThreshold is the guards' threshold from which laps are tried before pivots.
const largeThreshold = 12

// boundsOfUE returns the relation (v, k): k is a bound with which a UE b holds.
func boundsOfUE(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate {
	e := encode.New(meter, sys, nil)
	var witness encode.Predicate
	if threshold, _ := system.Bounds(sys.Guards(), b); threshold < largeThreshold ||
		!within(func() { witness = witnessByLaps(meter, compiler, sys, a, b) }) {
		witness = e.StepwiseWitness(a, b)
	}
	return e.Bounds(witness, b)
}

// solutions returns the values of v that satisfy f. It guesses a pattern from samples, has the
// automata find the first value at which that is wrong, and goes on from there until there is none.
func solutions(meter *budget.Meter, compiler *automata.Compiler, f *pa.Formula) sets.Set {
	relation := &pa.Definition{Params: []pa.Var{v}, Body: f}
	automaton := compiler.Define(meter, relation)
	var found sets.Set
	for from, count := int64(0), int64(128); ; {
		meter.Reserve(count, 9)
		samples := bitvec.New(count)
		for x := range count {
			if meter.Check(); automaton.Accepts(from + x) {
				samples.Add(x)
			}
		}
		guess := sets.Guess(samples, count)
		if guess.Threshold()+2*guess.Period() > count {
			count *= 2
			continue
		}
		guess = guess.Shift(from)
		wrong := pa.And(pa.AtMost(pa.Number(from), v.Term()), pa.Not(pa.Iff(relation.Call(v.Term()), encode.Member(guess, v.Term()))))
		to, ok := compiler.Compile(meter, wrong).Least()
		if !ok {
			return found.Union(guess)
		}
		if to.Cmp(big.NewInt(limits.Threshold)) > 0 {
			budget.Stop(sets.ErrThreshold)
		}
		// Taking ever more samples makes sure that a long period is seen in the end.
		found, from, count = found.Union(guess.Intersect(sets.Range(0, to.Int64()))), to.Int64(), count+count/2
	}
}
