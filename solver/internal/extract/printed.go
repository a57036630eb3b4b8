package extract

// The formulas as printed. The solver first gets each one whole, from the extractor of periodic.go. It seldom finishes that
// on more than a few states, so the rest are asked in pieces: UA and GFA by eliminate.go, and UE by instantiate.go.
// Every piece is a subformula of the printed one, over the same relation Path.

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math/big"
	"slices"
	"time"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver/internal/lia"
)

// wholeTime is how long the solver has the whole formulas before it is asked in pieces.
const wholeTime = time.Second

// printed is the paper's formula for a problem, with its parts.
type printed struct {
	*encode.Encoder
	a, b, operator encode.Predicate
}

func (jb job) printed() printed {
	p := printed{Encoder: encode.New(jb.meter, jb.Sys, nil), a: encode.Periodic("a", nil, jb.A), b: encode.Periodic("b", nil, jb.B)}
	switch jb.Op {
	case formula.UA:
		p.operator = p.UA("UA", p.a, p.b)
	case formula.UE:
		p.operator = p.UE("UE", p.a, p.b)
	default:
		p.operator = p.GFA("GFA", p.b)
	}
	return p
}

// measurePrinted builds the formula in the states that have a value in care, and counts its size and that of Path.
func (jb job) measurePrinted(p printed, care system.Region) {
	jb.measure(care, p.operator)
	var paths []*pa.Definition
	for s, values := range care {
		for t := 0; t < len(care) && !values.IsEmpty(); t++ {
			paths = append(paths, p.Path(s, t))
		}
	}
	jb.meter.Peak(pathSize, pa.Size(paths...))
}

func (jb job) printedRegion(all system.Region) system.Region {
	p := jb.printed()
	jb.measurePrinted(p, all)
	ctx, cancel := context.WithTimeout(jb.meter.Context(), wholeTime)
	defer cancel()
	holds, open := make(system.Region, len(all)), slices.Clone(all)
	err := jb.meter.Within(ctx, func(meter *budget.Meter) {
		jb.with(meter).eachState(all, func(jb job, states iter.Seq[int]) {
			session := lia.Open(jb.meter, jb.solver, lia.Quantified)
			defer session.Close()
			for s := range states {
				holds[s] = periodicSet(jb.meter, session, p.operator(s).Call(v.Term()))
				open[s] = sets.Set{}
				jb.meter.Count(wholeFormulas, 1)
			}
		})
	})
	if errors.Is(err, errInconsistent) || errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	}
	return holds.Union(jb.inPieces(p, open))
}

func (jb job) printedInitially(inits []oca.Init, want bool) bool {
	p, care := jb.printed(), jb.around(inits)
	jb.measurePrinted(p, care)
	return budget.First(jb.meter, wholeTime,
		func(meter *budget.Meter) bool { return jb.with(meter).wholeInitially(p, inits, want) },
		func(meter *budget.Meter) bool { return agrees(jb.with(meter).inPieces(p, care), inits, want) })
}

// wholeInitially asks about the whole formula in each initial configuration.
func (jb job) wholeInitially(p printed, inits []oca.Init, want bool) bool {
	session := lia.Open(jb.meter, jb.solver, lia.Quantified)
	defer session.Close()
	for _, init := range inits {
		right := p.operator(init.State).Call(v.Term())
		if !want {
			right = pa.Not(right)
		}
		value := init.Value
		if value == nil {
			at, found := session.Solve(pa.And(member(guard.Set(init.Guard)), pa.Not(right)), v)
			if !found {
				continue
			}
			if !guard.Set(init.Guard).Has(at[v]) {
				budget.Stop(errInconsistent)
			}
			value = big.NewInt(at[v])
		} else if !session.SolveAt(pa.Not(right), v, value) {
			continue
		}
		// A "sat" with quantifiers cannot be checked, so the opposite must be "unsat".
		if session.SolveAt(right, v, value) {
			budget.Stop(errInconsistent)
		}
		return false
	}
	return true
}

// inPieces returns the configurations of care in which the formula holds.
func (jb job) inPieces(p printed, care system.Region) system.Region {
	if jb.Op != formula.UE {
		return jb.solutions(p.operator, care)
	}
	holds, open := jb.B.Intersect(care), care.Minus(jb.B)
	if open.IsEmpty() {
		return holds
	}
	return jb.instantiate(jb.printedWitnesses(p), holds, open, func(r system.Region) system.Region { return r }).Intersect(care)
}

// printedWitnesses returns what the formula for UE says of each step. The quantifiers of its second Path are eliminated beforehand.
func (jb job) printedWitnesses(p printed) witnesses {
	someOfLevel, ahead := p.SomeOfLevel(p.b), make([]*pa.Definition, len(jb.Sys))
	jb.eachState(jb.A, func(jb job, states iter.Seq[int]) {
		e := newEliminator(jb)
		defer e.close()
		for t := range states {
			d := *someOfLevel(t)
			d.Body = e.formula(d.Body)
			ahead[t] = &d
		}
	})
	// Where a never holds, the formula does not look ahead.
	witness := p.PrintedWitness(p.a, func(t int) *pa.Definition { return cmp.Or(ahead[t], &pa.Definition{Body: pa.False}) })
	return newWitnesses(witness, nil)
}
