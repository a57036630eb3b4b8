package check

import (
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/census"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file tries the values that runs have given a variable as invariants: their bounds, and that there are no others.

// always decides whether a condition holds in each reachable state that satisfies the formula.
func (s *survey) always(meter *budget.Meter, b ts.Builder, condition *ts.Term) solver.Verdict {
	atom := ts.Atom{Alias: &formula.Formula{Op: formula.Alias, Name: "bound"}, Condition: b.Implies(s.condition(b), condition)}
	spec := ts.Spec{Name: "bound", Logic: oca.Invariant, Formula: &formula.Formula{Op: formula.AG, Left: atom.Alias}, Atoms: []ts.Atom{atom}}
	c, verdict := s.checker, solver.Unknown
	_ = try(meter, 0, func(meter *budget.Meter) {
		if c.solver == nil || s.whole.integers <= 1 {
			verdict = c.decide(meter, spec, []*scope{newScope(c.influence.Of(meter, spec), false, spec)}).Verdict
		} else if a := c.prove(meter, spec, s.whole, time.Now()); a.invalid != nil {
			budget.Stop(invalidModel{a.invalid})
		} else {
			verdict = a.Verdict
		}
	})
	return verdict
}

// bound finds what it can of the values of variable i, given some that it has, in order.
func (s *survey) bound(meter *budget.Meter, i int, seen []*big.Int) {
	const fewValues = 32
	v, values, b := s.system.Variables[i], &s.Variables[i], ts.NewBuilder(meter, s.system.Main)
	x, isOrdered := b.Read(v, 0), v.Type == ts.Number || v.Type == ts.Word
	holds := func(condition *ts.Term) bool { return s.always(meter, b, condition) == solver.Holds }
	// Of a small type, each value that no run has shown is asked about.
	if !v.Unbounded && v.Type != ts.Word && v.Count(v.Low, v.High) <= fewValues {
		for k := v.Low; k <= v.High; k, _ = v.Clamp(k+1, v.High) {
			value := big.NewInt(k)
			at, isSeen := slices.BinarySearchFunc(seen, value, (*big.Int).Cmp)
			if !isSeen && s.always(meter, b, b.Not(b.Equal(x, b.ValueOf(v, value)))) == solver.Fails {
				seen = slices.Insert(seen, at, value)
			}
		}
	}
	var bounds []string
	if isOrdered && len(seen) > 0 {
		for _, least := range []*big.Int{seen[0], new(big.Int)} {
			if values.Least == "" && least.Cmp(seen[0]) <= 0 && v.Has(least) && holds(b.AtMost(b.ValueOf(v, least), x)) {
				values.Least = s.system.SpellValue(v, least)
				bounds = append(bounds, v.Name+" >= "+values.Least)
			}
		}
		if greatest := seen[len(seen)-1]; holds(b.AtMost(x, b.ValueOf(v, greatest))) {
			values.Greatest = s.system.SpellValue(v, greatest)
			bounds = append(bounds, v.Name+" <= "+values.Greatest)
		}
		if values.Condition = strings.Join(bounds, " & "); len(bounds) < 2 {
			return
		}
	}
	// The values are exact once there is proved to be no other.
	var tests []*ts.Term
	exact := census.Values{Count: big.NewInt(int64(len(seen))), Condition: "FALSE", List: []string{}, Least: values.Least, Greatest: values.Greatest}
	for _, value := range seen {
		tests, exact.List = append(tests, b.Equal(x, b.ValueOf(v, value))), append(exact.List, s.system.SpellValue(v, value))
	}
	if len(seen) > 0 {
		exact.Condition = v.Name + " in {" + strings.Join(exact.List, ", ") + "}"
	}
	if len(seen) <= census.MostListed && holds(b.Or(tests...)) {
		s.setValues(i, exact)
	}
}
