package direct

import (
	"fmt"
	"math/big"
	"slices"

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

// The squeeze has the machine to itself for its first rounds, and gives up at the last effort.
const (
	firstRounds   = 2
	squeezeEffort = 1 << 24
	lastEffort    = 1 << 32
)

// UE returns the configurations that satisfy a UE b. The squeeze settles most questions at once.
// For the rest, it races the automata, which are complete.
func UE(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	q := newSqueeze(meter, sys, a, b)
	rival := q.exhaust
	if !q.isBlind() {
		var played int
		q, played = q.tighten(meter, rounds[:firstRounds], squeezeEffort)
		rival = func(meter *budget.Meter) system.Region { return q.persist(meter, rounds[played:]) }
	}
	if len(q.open()) == 0 {
		return q.lower
	}
	return budget.First(meter, 0, func(meter *budget.Meter) system.Region { return q.decide(meter, witnessOf) }, rival)
}

// persist plays the rounds with ever more effort, and tries laps on what they leave open.
func (q squeeze) persist(meter *budget.Meter, rounds []round) system.Region {
	for effort := int64(4 * squeezeEffort); effort <= lastEffort && len(rounds) > 0; effort *= 4 {
		var played int
		q, played = q.tighten(meter, rounds, effort)
		rounds = rounds[played:]
	}
	return q.decide(meter, witnessByLaps)
}

// witnessMethod returns the relation that encode's Witness does.
type witnessMethod func(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate

// decide returns the answer, for which it puts Section 4's formula to the automata in each open state.
func (q squeeze) decide(meter *budget.Meter, witness witnessMethod) system.Region {
	answer, open := slices.Clone(q.lower), q.open()
	if len(open) == 0 {
		return answer
	}
	var compiler automata.Compiler
	part := q.part(q.sys.Closure(open))
	bounds := boundsOfUE(meter, &compiler, witness, part.sys, part.a, part.b)
	meter.Each(len(open), func(meter *budget.Meter, at int) {
		meter.Report(fmt.Sprintf("automata for state %d of %d", at+1, len(open)))
		answer[open[at]] = solutions(meter, &compiler, pa.Exists(bounds(at).Call(v.Term(), k.Term()), k))
	})
	return answer
}

// boundsOfUE returns the relation (v, k): k is a bound with which a UE b holds.
func boundsOfUE(meter *budget.Meter, compiler *automata.Compiler, witness witnessMethod, sys system.System, a, b system.Region) encode.Predicate {
	return encode.New(meter, sys, nil).Bounds(witness(meter, compiler, sys, a, b), b)
}

// largeThreshold is the guards' threshold from which laps are tried before pivots.
const largeThreshold = 12

// witnessOf is the method that never gives up.
func witnessOf(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) (witness encode.Predicate) {
	if threshold, _ := system.Bounds(sys.Guards(), b); threshold < largeThreshold ||
		!within(func() { witness = witnessByLaps(meter, compiler, sys, a, b) }) {
		witness = encode.New(meter, sys, nil).StepwiseWitness(a, b)
	}
	return witness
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
