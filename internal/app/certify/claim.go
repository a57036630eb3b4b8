package certify

// This file turns the claims of a witness into the answer that is reported. The obligations prove that it did so rightly.

import (
	"fmt"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/oca"
)

// answerOf returns the sets that a witness claims, and the answer that the checker is to prove about them.
// The answer's guards are made from the sets, so what is proved is what is printed.
func answerOf(meter *budget.Meter, m *oca.Model, witness *certificate.Witness) (region system.Region, answer certificate.Answer) {
	for _, claim := range witness.Claims {
		values := claimed(meter, claim)
		region, answer.Sets = append(region, values), append(answer.Sets, guard.FormulaWithin(meter, values))
	}
	if failure, fails := region.Complement().FirstInitial(m.Inits); fails {
		answer.State, answer.Counter = failure.State, failure.Counter
	}
	return region, answer
}

var relations = map[string]formula.Relation{
	"=": formula.Equal, "distinct": formula.NotEqual,
	"<": formula.Less, "<=": formula.LessEqual, ">": formula.Greater, ">=": formula.GreaterEqual,
}

// claimed returns the values that satisfy a claim, which may use only what a guard can say.
func claimed(meter *budget.Meter, t certificate.Term) sets.Set {
	meter.Check()
	switch t.Head {
	case "true", "false":
		return sets.If(t.Head == "true")
	case "not":
		return claimed(meter, t.Args[0]).Complement()
	case "and", "or":
		if len(t.Args) == 1 {
			return claimed(meter, t.Args[0])
		}
		half := len(t.Args) / 2 // From one end, a long list would take quadratic time.
		left := claimed(meter, certificate.Term{Head: t.Head, Args: t.Args[:half]})
		right := claimed(meter, certificate.Term{Head: t.Head, Args: t.Args[half:]})
		if t.Head == "and" {
			return left.Intersect(right)
		}
		return left.Union(right)
	}
	if relation, ok := relations[t.Head]; ok {
		test, tested := &formula.Formula{Op: formula.Test, Relation: relation, Value: numberOf(t.Args[1], limits.Threshold)}, t.Args[0]
		if tested.Head == "mod" {
			test.Modulus, tested = numberOf(tested.Args[1], limits.Period), tested.Args[0]
		}
		if tested.Head == "v" {
			return guard.Set(test)
		}
	}
	budget.Stop(fmt.Errorf("%w: a claim may only compare v, or its remainder, with a number", ErrRejected))
	return sets.Set{}
}

func numberOf(t certificate.Term, most int64) int64 {
	n, err := strconv.ParseInt(t.Head, 10, 64)
	if err != nil || n > most {
		budget.Stop(fmt.Errorf("%w: a claim needs a number up to %d in the place of %.40q", ErrRejected, most, t.Head))
	}
	return n
}
