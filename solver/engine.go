package solver

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/oca"
	"ocasmt/solver/internal/direct"
	"ocasmt/solver/internal/extract"
)

// headStart is how long the direct method has the machine to itself before a solver races it.
const headStart = 2 * time.Second

// chooseEngine finds the solver, if one is needed or wanted. Under Auto, only one that was asked for must exist.
func (c *Checker) chooseEngine() (err error) {
	switch c.opts.Engine {
	case Direct:
		return nil
	case SMT:
		c.solver, err = smt.Find(c.opts.Solver)
		if err != nil {
			return fmt.Errorf("%w; the direct engine needs no solver", err)
		}
		return nil
	case Auto, "":
		c.solver, err = smt.Find(c.opts.Solver)
		if c.opts.Solver == "" {
			return nil
		}
		return err
	}
	return fmt.Errorf("unknown engine %q: use auto, direct or smt", c.opts.Engine)
}

// engineSpace is the space of a listed model, with the engines for the synchronization operators.
type engineSpace struct {
	*listed.Space
	*Checker
}

// problemOf poses a UA b, a UE b or GFA b on the system that is cut down to alive, and then
// divided by bisimulation, unless the formulas are to be literal. It also returns the class of each state.
func (c *Checker) problemOf(meter *budget.Meter, sys system.System, op formula.Op, a, b, alive system.Region) (extract.Problem, []int) {
	a, b = a.Intersect(alive), b.Intersect(alive)
	if sys = sys.CutDown(meter, alive); c.opts.Literal {
		class := make([]int, len(sys))
		for s := range class {
			class[s] = s
		}
		return extract.Problem{Sys: sys, Op: op, A: a, B: b, Literal: true}, class
	}
	sys, class, leaders := sys.Quotient(meter, a, b)
	return extract.Problem{Sys: sys, Op: op, A: a.Select(leaders), B: b.Select(leaders)}, class
}

// Synchronize is that of walk.Space.
func (c engineSpace) Synchronize(meter *budget.Meter, op formula.Op, a, b, alive system.Region) (system.Region, bool) {
	return c.synchronize(meter, c.sys, op, a, b, alive)
}

// synchronize is a walk.Synchronizer.
func (c *Checker) synchronize(meter *budget.Meter, sys system.System, op formula.Op, a, b, alive system.Region) (system.Region, bool) {
	problem, class := c.problemOf(meter, sys, op, a, b, alive)
	var region system.Region
	solved := c.opts.Engine == SMT
	switch {
	case solved:
		region = extract.Region(meter, c.solver, problem)
	case c.solver == nil:
		region = decideDirectly(meter, problem)
	default:
		region, solved = c.race(meter, problem)
	}
	return region.Select(class), solved
}

// askInitially has the solver decide a spec whose outermost operator, under any negation, is a
// synchronization operator, by asking about the initial configurations alone.
// It reports false if the spec is not of that form, or if its sets are wanted or known.
func (c *Checker) askInitially(meter *budget.Meter, t *walk.Term) (holds, asked bool) {
	want := t.Op != walk.Not
	if !want {
		t = t.Left
	}
	op, isSync := t.Op.Sync()
	if c.opts.Engine != SMT || !c.opts.Brief || !isSync || c.model.IsExcerpt() || c.walk.IsKnown(t) {
		return false, false
	}
	a, b := c.walk.List(meter, t.Left), c.walk.List(meter, cmp.Or(t.Right, t.Left))
	problem, class := c.problemOf(meter, c.sys, op, a, b, c.walk.List(meter, c.walk.Alive))
	inits := slices.Clone(c.model.Inits)
	for i, init := range inits {
		inits[i] = oca.Init{State: class[init.State], Value: init.Value, Guard: init.Guard}
	}
	return extract.Initially(meter, c.solver, problem, inits, want), true
}

func decideDirectly(meter *budget.Meter, p extract.Problem) system.Region {
	switch p.Op {
	case formula.UA:
		return direct.UA(meter, p.Sys, p.A, p.B)
	case formula.UE:
		return direct.UE(meter, p.Sys, p.A, p.B)
	default:
		return direct.GFA(meter, p.Sys, p.B)
	}
}

// race runs the direct method, and the solver too once that is slow or has failed.
// It returns the first answer, and whether it is the solver's.
func (c *Checker) race(meter *budget.Meter, problem extract.Problem) (region system.Region, solved bool) {
	delay := headStart
	if c.opts.Timeout > 0 {
		delay = min(delay, c.opts.Timeout/4)
	}
	region, winner, err := budget.Race(meter, delay,
		func(meter *budget.Meter) system.Region { return decideDirectly(meter, problem) },
		func(meter *budget.Meter) system.Region { return extract.Region(meter, c.solver, problem) })
	if err != nil {
		budget.Stop(err)
	}
	return region, winner == 1
}
