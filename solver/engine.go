package solver

import (
	"errors"
	"fmt"

	"ocasmt/internal/budget"
	"ocasmt/internal/system"
)

func (c *Checker) chooseEngine() error {
	switch c.opts.Engine {
	case "", Auto, Direct, SMT:
		return nil
	}
	return fmt.Errorf("unknown engine %q: use auto, direct or smt", c.opts.Engine)
}

func (c *Checker) synchronize(*budget.Meter, *term, system.Region, system.Region) system.Region {
	budget.Stop(errors.New("no engine decides the synchronization operators"))
	return nil
}
