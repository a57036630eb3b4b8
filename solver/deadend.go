package solver

import (
	"fmt"

	"ocasmt/internal/budget"
	"ocasmt/internal/fixpoint"
	"ocasmt/internal/system"
)

// findDeadEnd returns an error if one of the dead ends can be reached.
func (c *Checker) findDeadEnd(meter *budget.Meter, dead system.Region) error {
	start, ok := fixpoint.EF(meter, c.sys, dead).FirstInitial(c.model.Inits)
	if !ok {
		return nil
	}
	return fmt.Errorf("%s: a dead end can be reached from %s:%v", c.model.File, c.model.States[start.State].Name, start.Counter)
}
