package direct

// The complete method for UE: Section 4's formula, decided with automata over binary digits.
// It is for the few questions on which the approximations do not meet.

import (
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/automata"
)

// The counter value and the bound.
const v, k pa.Var = "v", "k"

// UE returns the configurations that satisfy a UE b.
func UE(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	q := enclose(meter, sys, a, b)
	if len(q.open()) == 0 {
		return q.lower
	}
	return refine(meter, q)
}

// automataDelay is the head start of a method that is usually the quicker.
const automataDelay = 100 * time.Millisecond

// witnessMethod returns the relation that encode's Witness does.
type witnessMethod func(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate

// byAutomata returns the attempt that closes the enclosure: it puts Section 4's formula to the automata in each open state.
func byAutomata(witness witnessMethod) attempt {
	return func(meter *budget.Meter, q enclosure) (sufficient, necessary system.Region) {
		var compiler automata.Compiler
		open := q.open()
		sys, a, b := q.part(open)
		answer, bounds := slices.Clone(q.lower), boundsOfUE(meter, &compiler, witness, sys, a, b)
		for at, s := range open {
			meter.Report(fmt.Sprintf("automata for state %d of %d", at+1, len(open)))
			answer[s] = solutions(meter, &compiler, pa.Exists(bounds(at).Call(v.Term(), k.Term()), k))
		}
		q.include(meter, answer)
		return q.lower, q.lower
	}
}

// withEachWitness races use on the two ways to the witness relation.
func withEachWitness[T any](meter *budget.Meter, use func(*budget.Meter, witnessMethod) T) T {
	return budget.First(meter, automataDelay,
		func(meter *budget.Meter) T { return use(meter, witnessByPivots) },
		func(meter *budget.Meter) T { return use(meter, witnessByAcceleration) })
}

// boundsOfUE returns the relation (v, k): k is a bound with which a UE b holds.
func boundsOfUE(meter *budget.Meter, compiler *automata.Compiler, witness witnessMethod, sys system.System, a, b system.Region) encode.Predicate {
	return encode.New(meter, sys, nil).Bounds(witness(meter, compiler, sys, a, b), b)
}

// witnessByPivots is the method that never gives up. It is for nested cycles, on which acceleration does not end.
func witnessByPivots(meter *budget.Meter, _ *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate {
	return encode.New(meter, sys, nil).Witness(a, b)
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
