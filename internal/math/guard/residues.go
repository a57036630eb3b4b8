package guard

// A set of residues is described by its coarsest classes first: for each divisor d of the period,
// those classes modulo d that lie wholly in the set, and in no coarser class that does.

import (
	"ocasmt/formula"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
)

// describeResidues returns a guard for the numbers whose remainder is a set bit of members, of which there is one at least.
func describeResidues(meter *budget.Meter, members bitvec.Vector, period int64) *formula.Formula {
	if period == 1 {
		return constant(true)
	}
	others := inverse(members)
	if only := others.Next(0, period); others.Next(only+1, period) == period {
		return negate(test(period, formula.Equal, only))
	}
	best := coverClasses(meter, members, others, period)
	if tests(best) > 1 {
		best = shorter(best, negate(coverClasses(meter, others, members, period)))
	}
	return best
}

func inverse(v bitvec.Vector) bitvec.Vector {
	inverted := make(bitvec.Vector, len(v))
	for i, word := range v {
		inverted[i] = ^word
	}
	return inverted
}

func coverClasses(meter *budget.Meter, members, others bitvec.Vector, period int64) *formula.Formula {
	divisors := arith.Divisors(period)
	var primes []int64
	for rest, i := period, 1; rest > 1; i++ {
		if rest%divisors[i] == 0 {
			primes = append(primes, divisors[i])
		}
		for rest%divisors[i] == 0 {
			rest /= divisors[i]
		}
	}
	// spoiled has, for each divisor, the classes with a number outside the set. It is folded from a finer one.
	spoiled := map[int64]bitvec.Vector{period: others}
	for i := len(divisors) - 2; i > 0; i-- {
		meter.Check()
		d := divisors[i]
		spoiled[d] = bitvec.New(d)
		for _, p := range primes {
			if finer, ok := spoiled[d*p]; ok {
				for k := range p {
					spoiled[d].AddRange(0, finer, k*d, d)
				}
				break
			}
		}
	}
	var terms []*formula.Formula
	whole := map[int64]bitvec.Vector{}
	for _, d := range divisors[1:] {
		meter.Check()
		free := inverse(spoiled[d])
		if free.Next(0, d) == d {
			continue
		}
		whole[d] = free
		settled := append(bitvec.Vector(nil), spoiled[d]...)
		for _, p := range primes {
			if coarser, ok := whole[d/p]; ok && d%p == 0 {
				for k := range p {
					settled.AddRange(k*(d/p), coarser, 0, d/p)
				}
			}
		}
		terms = append(terms, coverRuns(meter, inverse(settled), spoiled[d], d, period)...)
	}
	coarse := join(formula.Or, terms...)
	meter.Check()
	// A long run, as in c % 1000 < 600, holds whole classes by accident.
	if plain := coverRuns(meter, members, others, period, int64(tests(coarse))); plain != nil {
		return shorter(coarse, join(formula.Or, plain...))
	}
	return coarse
}

// coverRuns covers the needed remainders by comparisons that avoid the spoiled ones.
// It returns nil if that takes more than limit terms.
func coverRuns(meter *budget.Meter, needed, spoiled bitvec.Vector, modulus, limit int64) []*formula.Formula {
	var terms []*formula.Formula
	firstSpoiled := spoiled.Next(0, modulus)
	for from := needed.Next(0, modulus); from < modulus; {
		if int64(len(terms)) > limit {
			return nil
		}
		checkTerms(meter, len(terms))
		to := spoiled.Next(from, modulus)
		second := needed.Next(from+1, to)
		lower, upper := test(modulus, formula.GreaterEqual, from), test(modulus, formula.Less, to)
		switch {
		case second == to:
			terms = append(terms, test(modulus, formula.Equal, from))
		case to == firstSpoiled:
			terms = append(terms, upper)
		case to == modulus:
			terms = append(terms, lower)
		case needed.Next(second+1, to) == to:
			terms = append(terms, test(modulus, formula.Equal, from), test(modulus, formula.Equal, second))
		default:
			terms = append(terms, join(formula.And, lower, upper))
		}
		from = needed.Next(to, modulus)
	}
	return terms
}
