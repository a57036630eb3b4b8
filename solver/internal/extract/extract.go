// Package extract has an SMT solver decide the synchronization operators, for all counter values.
//
// It follows the paper's Section 4: an operator is a Presburger formula P(v) in each state, and the
// set that it defines is ultimately periodic. The set is guessed from the solver's answers, and the
// solver then proves the guess or refutes it. printed.go does that for the formulas as printed.
// Equivalent forms with fewer quantifiers are quicker, and so the default: levels.go for UA and GFA, and until.go for UE.
// Both ways remove quantifiers by the elimination of eliminate.go, or for UE by the instantiation of instantiate.go.
package extract

import (
	"fmt"
	"iter"
	"math/big"
	"runtime"
	"slices"
	"sync/atomic"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/smt"
	"ocasmt/oca"
)

// The counter at the start, the bound of the operator, and a step before the bound.
const v, k, j pa.Var = "v", "k", "j"

// maxWorkers bounds the number of states that are worked on at once.
const maxWorkers = 4

// Problem is an operator applied to operands that are known as sets.
type Problem struct {
	Sys system.System
	// Op is UA, UE or GFA. The operand of GFA is B.
	Op   formula.Op
	A, B system.Region
	// Literal asks the solver about the formula as the paper prints it.
	Literal bool
}

// Region returns the configurations in which the operator holds.
func Region(meter *budget.Meter, solver *smt.Solver, p Problem) system.Region {
	jb, all := job{meter, solver, p}, system.Uniform(len(p.Sys), sets.All())
	switch {
	case p.Literal:
		return jb.printedRegion(all)
	case p.Op == formula.UE:
		return jb.until(all)
	}
	return jb.levelsRegion(jb.levels(), all)
}

// Initially reports whether the operator has the value want in every initial configuration.
func Initially(meter *budget.Meter, solver *smt.Solver, p Problem, inits []oca.Init, want bool) bool {
	jb := job{meter, solver, p}
	switch {
	case p.Literal:
		return jb.printedInitially(inits, want)
	case p.Op == formula.UE:
		return agrees(jb.until(jb.around(inits)), inits, want)
	}
	return jb.levelsInitially(inits, want)
}

// job is a problem with the means to solve it.
type job struct {
	meter  *budget.Meter
	solver *smt.Solver
	Problem
}

// with returns the job under another meter.
func (jb job) with(meter *budget.Meter) job { return job{meter, jb.solver, jb.Problem} }

func member(values sets.Set) *pa.Formula { return encode.Member(values, v.Term()) }

// around returns a region that has the initial configurations. A value beyond the samples stands for
// all the values of its state: what is proved for it is proved for a progression anyway.
func (jb job) around(inits []oca.Init) system.Region {
	care := make(system.Region, len(jb.Sys))
	for _, init := range inits {
		values := sets.All()
		if init.Value == nil {
			values = guard.Set(init.Guard)
		} else if init.Value.Cmp(big.NewInt(sampleValues)) < 0 {
			values = sets.Single(init.Value.Int64())
		}
		care[init.State] = care[init.State].Union(values)
	}
	return care
}

// agrees reports whether every initial configuration is in holds, or none is, as want says.
func agrees(holds system.Region, inits []oca.Init, want bool) bool {
	if want {
		holds = holds.Complement()
	}
	_, found := holds.FirstInitial(inits)
	return !found
}

// eachState runs a few workers side by side. Between them they are handed the states
// that have some value in care, later components of the control graph first.
func (jb job) eachState(care system.Region, work func(jb job, states iter.Seq[int])) {
	states := slices.DeleteFunc(slices.Concat(jb.Sys.Components()...), func(s int) bool { return care[s].IsEmpty() })
	var taken atomic.Int64
	jb.meter.Each(min(len(states), maxWorkers, runtime.GOMAXPROCS(0)), func(meter *budget.Meter, _ int) {
		work(jb.with(meter), func(yield func(int) bool) {
			for at := int(taken.Add(1)); at <= len(states); at = int(taken.Add(1)) {
				meter.Report(fmt.Sprintf("solver on state %d of %d", at, len(states)))
				if !yield(states[at-1]) {
					return
				}
			}
		})
	})
}
