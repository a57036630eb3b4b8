// Package extract has an SMT solver decide the synchronization operators, for all counter values.
//
// It follows the paper's Section 4: an operator is a Presburger formula P(v) in each state, and the
// set that it defines is ultimately periodic. The set is guessed from the solver's answers, and the
// solver then proves the guess or refutes it. periodic.go does that for the formulas as printed.
// Solvers seldom finish on those, so equivalent forms with fewer quantifiers get a head start:
// levels.go for UA and GFA, and until.go for UE, with game.go and its opening in rays.go and priming.go.
package extract

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver/internal/smt"
)

// The counter at the start, the bound of the operator, and a step before the bound.
const v, k, j pa.Var = "v", "k", "j"

const (
	// headStart is how long the cheaper forms run before the printed formula joins in.
	headStart = 20 * time.Second
	// maxWorkers bounds the number of states that are worked on at once.
	maxWorkers = 4
)

// Problem is an operator applied to operands that are known as sets.
type Problem struct {
	Sys system.System
	// Op is UA, UE or GFA. The operand of GFA is B.
	Op   formula.Op
	A, B system.Region
}

// Region returns the configurations in which the operator holds.
func Region(meter *budget.Meter, solver *smt.Solver, p Problem) system.Region {
	return race(meter, func(meter *budget.Meter) system.Region {
		return job{meter, solver, p}.within(system.Uniform(len(p.Sys), sets.All()))
	}, func(meter *budget.Meter) system.Region {
		return job{meter, solver, p}.printedRegion()
	})
}

// Initially reports whether the operator has the value want in every initial configuration.
func Initially(meter *budget.Meter, solver *smt.Solver, p Problem, inits []oca.Init, want bool) bool {
	return race(meter, func(meter *budget.Meter) bool {
		return job{meter, solver, p}.initially(inits, want)
	}, func(meter *budget.Meter) bool {
		return job{meter, solver, p}.printedInitially(inits, want)
	})
}

// job is a problem with the means to solve it.
type job struct {
	meter  *budget.Meter
	solver *smt.Solver
	Problem
}

// within returns a region that is right about the configurations in care.
func (jb job) within(care system.Region) system.Region {
	if jb.Op == formula.UE {
		return jb.until(care)
	}
	return jb.levelsRegion(jb.levels(), care)
}

func (jb job) initially(inits []oca.Init, want bool) bool {
	if jb.Op != formula.UE {
		return jb.levelsInitially(inits, want)
	}
	return agrees(jb.until(jb.around(inits)), inits, want)
}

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
		work(job{meter, jb.solver, jb.Problem}, func(yield func(int) bool) {
			for at := int(taken.Add(1)); at <= len(states); at = int(taken.Add(1)) {
				meter.Report(fmt.Sprintf("solver on state %d of %d", at, len(states)))
				if !yield(states[at-1]) {
					return
				}
			}
		})
	})
}

// race returns the first answer of two methods. The second starts when the first has had its head
// start, or has met a limit of its own. If neither answers, the reason is that of the first.
func race[T any](meter *budget.Meter, first, second func(*budget.Meter) T) T {
	ctx, cancel := context.WithCancel(meter.Context())
	defer cancel()
	var answer, late T
	gaveUp, lateErr := make(chan struct{}), make(chan error)
	go func() {
		select {
		case <-time.After(headStart):
		case <-gaveUp:
		case <-ctx.Done():
			lateErr <- ctx.Err()
			return
		}
		err := meter.Within(ctx, func(meter *budget.Meter) { late = second(meter) })
		if err == nil {
			cancel()
		}
		lateErr <- err
	}()
	err := meter.Within(ctx, func(meter *budget.Meter) { answer = first(meter) })
	if errors.Is(err, smt.ErrUnknown) || errors.Is(err, arith.ErrOverflow) {
		close(gaveUp)
	} else {
		cancel()
	}
	if <-lateErr == nil {
		return late
	}
	if err != nil {
		budget.Stop(err)
	}
	return answer
}
