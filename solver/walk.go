package solver

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// evaluate returns the configurations that satisfy t.
func (c *Checker) evaluate(meter *budget.Meter, t *term) system.Region {
	if t.region == nil {
		a, b := c.operands(meter, t)
		t.region = c.apply(meter, t, a, b)
		t.left.release()
		t.right.release()
	}
	return t.region
}

// release drops an answer that is cheap to work out again and has no other use.
// Otherwise a condition of thousands of parts, as SMV gives, would keep a region for each.
func (t *term) release() {
	if t != nil && t.uses == 1 && !t.op.IsTemporal() {
		t.region = nil
	}
}

// operands evaluates the operands of t, and makes t the subformula that progress is reported on.
func (c *Checker) operands(meter *budget.Meter, t *term) (a, b system.Region) {
	if t.left != nil {
		a, t.solved = c.evaluate(meter, t.left), t.left.solved
	}
	if t.right != nil {
		b = c.evaluate(meter, t.right)
		t.solved = t.solved || t.right.solved
	}
	meter.Check()
	meter.Report("")
	c.current.Store(t.source)
	return a, b
}

func (c *Checker) apply(meter *budget.Meter, t *term, a, b system.Region) system.Region {
	switch t.op {
	case formula.True, formula.False:
		return system.Uniform(len(c.sys), sets.If(t.op == formula.True))
	case formula.Test:
		return system.Uniform(len(c.sys), guard.Set(&t.atom))
	case formula.Name:
		return c.label(t.atom.Name)
	case formula.Not:
		return a.Complement()
	case formula.And, formula.Or, formula.Implies, formula.Iff:
		return a.Combine(b, func(x, y sets.Set) sets.Set {
			meter.Check()
			return guard.Connect(t.op, x, y)
		})
	case formula.EX:
		return c.sys.Pre(meter, a)
	case formula.EU:
		return fixpoint.EU(meter, c.sys, a, b)
	case formula.AU:
		return fixpoint.AU(meter, c.sys, a, b)
	case formula.UA, formula.UE, formula.GFA:
		return c.synchronize(meter, t, a, b)
	}
	budget.Stop(fmt.Errorf("operator %d is not known", t.op))
	return nil
}

func (c *Checker) label(name string) system.Region {
	states, ok := c.named[name]
	if !ok {
		budget.Stop(fmt.Errorf("%q is neither a label nor a state", name))
	}
	region := make(system.Region, len(c.sys))
	for _, s := range states {
		region[s] = sets.All()
	}
	return region
}
