package solver

import (
	"fmt"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
	"ocasmt/solver/internal/direct"
	"ocasmt/solver/internal/extract"
	"ocasmt/solver/internal/smt"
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
		return err
	case Auto, "":
		if c.solver, err = smt.Find(c.opts.Solver); c.opts.Solver != "" {
			return err
		}
		if err != nil {
			c.solver, _ = smt.Find("cvc5")
		}
		return nil
	}
	return fmt.Errorf("unknown engine %q: use auto, direct or smt", c.opts.Engine)
}

// problemOf poses t, which is UA, UE or GFA, on the quotient of the system by bisimulation.
// It also returns the class of each state.
func (c *Checker) problemOf(meter *budget.Meter, t *term, a, b system.Region) (extract.Problem, []int) {
	if t.op == formula.GFA {
		b = a
	}
	sys, class, leaders := c.sys.Quotient(meter, a, b)
	return extract.Problem{Sys: sys, Op: t.op, A: a.Select(leaders), B: b.Select(leaders)}, class
}

// synchronize returns the configurations that satisfy t, which is UA, UE or GFA.
func (c *Checker) synchronize(meter *budget.Meter, t *term, a, b system.Region) system.Region {
	problem, class := c.problemOf(meter, t, a, b)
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
	t.solved = t.solved || solved
	return region.Select(class)
}

// askInitially has the solver decide a spec whose outermost operator, under any negation, is a
// synchronization operator, by asking about the initial configurations alone.
// It reports false if the spec is not of that form, or if its sets are wanted or known.
func (c *Checker) askInitially(meter *budget.Meter, t *term) (holds, asked bool) {
	want := t.op != formula.Not
	if !want {
		t = t.left
	}
	if c.opts.Engine != SMT || !c.opts.Brief || !t.op.IsSync() || t.region != nil {
		return false, false
	}
	a, b := c.operands(meter, t)
	problem, class := c.problemOf(meter, t, a, b)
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
	region, directErr, solverErr := budget.Race(meter, delay,
		func(meter *budget.Meter) system.Region { return decideDirectly(meter, problem) },
		func(meter *budget.Meter) system.Region { return extract.Region(meter, c.solver, problem) })
	if directErr != nil && solverErr != nil {
		meter.Check()
		budget.Stop(fmt.Errorf("%w; and with a solver: %w", directErr, solverErr))
	}
	return region, directErr != nil
}
