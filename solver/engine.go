package solver

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/budget"
	"ocasmt/internal/system"
	"ocasmt/solver/internal/direct"
)

func (c *Checker) chooseEngine() error {
	switch c.opts.Engine {
	case "", Auto, Direct, SMT:
		return nil
	}
	return fmt.Errorf("unknown engine %q: use auto, direct or smt", c.opts.Engine)
}

// synchronize decides UA, UE or GFA, on the quotient of the system by bisimulation.
func (c *Checker) synchronize(meter *budget.Meter, t *term, a, b system.Region) system.Region {
	if t.op == formula.GFA {
		b = a
	}
	sys, class, leaders := c.sys.Quotient(meter, a, b)
	return decideDirectly(meter, t.op, sys, a.Select(leaders), b.Select(leaders)).Select(class)
}

func decideDirectly(meter *budget.Meter, op formula.Op, sys system.System, a, b system.Region) system.Region {
	switch op {
	case formula.UA:
		return direct.UA(meter, sys, a, b)
	case formula.UE:
		return direct.UE(meter, sys, a, b)
	default:
		return direct.GFA(meter, sys, b)
	}
}
