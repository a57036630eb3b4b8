package circuit

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// This file finds the configurations in which the model makes an error, and says which.
//
// A fault in an assignment or a constraint counts only if the others allow a step. So the faulty configurations
// are those with a step of the relaxed relation, in which each rule holds or is a fault, and one is a fault.

type faults struct {
	// relaxed has the steps that would be possible but for their faults. The counter's sign is one of its inputs.
	relaxed *kripke.Machine
	// ofSteps and ofStates have what may go wrong in a step, and in a condition on a configuration.
	ofSteps, ofStates []*fault
	// open has the control states in which a step may give the counter any of infinitely many values.
	open bdd.Node
}

type fault struct {
	rule
	// steps has those of relaxed that have the fault. It is made when it is first needed.
	steps *kripke.Machine
}

func (fs *faults) add(r rule, onSteps bool) {
	switch {
	case r.fault == bdd.False:
	case onSteps:
		fs.ofSteps = append(fs.ofSteps, &fault{rule: r})
	default:
		fs.ofStates = append(fs.ofStates, &fault{rule: r})
	}
}

func (c *Circuit) findFaults() *faults {
	f, vars := &faults{}, c.vars
	for _, r := range c.step.rules {
		f.add(r, true)
	}
	if c.counter != nil {
		vars.Inputs = append(slices.Clone(vars.Inputs), c.sign)
		f.add(rule{condition: condition{fault: c.below()}}, true)
	}
	f.relaxed = kripke.New(vars, c.States, c.step.relaxed())
	if c.counter != nil {
		// No step that adds a constant, or resets to one, goes this far.
		far := int64(1) << (len(c.Digits) - 2)
		now, next := c.Manager.Unsigned(c.Digits), c.Manager.Unsigned(c.NextDigits)
		jump := next.Within(0, far).Or(next.Sub(now).Within(-far, far)).Not()
		f.open = c.Constrained(jump).Enabled(c.States).Exists(c.Manager.Cube(c.Digits))
	}
	return f
}

// Faulty returns the configurations among the given ones that have a fault. It is cheap if there are none.
func (c *Circuit) Faulty(among bdd.Node) bdd.Node {
	found := c.faults.open.And(among)
	for _, f := range c.faults.ofStates {
		found = found.Or(f.fault.And(among))
	}
	for _, f := range c.faults.ofSteps {
		if f.fault.Intersects(among) {
			found = found.Or(c.faults.stepsWith(f).Enabled(among))
		}
	}
	return found
}

func (fs *faults) stepsWith(f *fault) *kripke.Machine {
	if f.steps == nil {
		f.steps = fs.relaxed.Constrained(f.fault)
	}
	return f.steps
}

// Fault returns that of a configuration, or nil. The evaluator puts it into words.
func (c *Circuit) Fault(configuration []bool) *ts.Fault {
	state := c.State(configuration)
	for _, f := range c.faults.ofSteps {
		steps := c.faults.stepsWith(f)
		step, ok := steps.PickStep(configuration, bdd.True)
		if ok && f.source.Terms() == nil {
			return c.step.counterFault(ts.BelowZero)
		} else if ok {
			return c.explain(f.rule, bdd.All(state, c.Manager.Minterm(steps.Inputs, step.Inputs), c.Manager.Minterm(c.Next, step.To)))
		}
	}
	if state.Intersects(c.faults.open) {
		return c.step.counterFault(ts.Unsupported)
	}
	for _, f := range c.faults.ofStates {
		if state.Intersects(f.fault) {
			return c.explain(f.rule, state)
		}
	}
	return nil
}

// counterFault blames the first constraint on the counter's next value.
func (r *relation) counterFault(kind ts.FaultKind) *ts.Fault {
	var pos ts.Pos
	for _, rule := range r.rules {
		if slices.Contains(rule.holds.Support(), r.counter.next[0]) {
			pos = cmp.Or(pos, rule.pos)
		}
	}
	return r.model.CounterFault(cmp.Or(pos, r.model.Counter.Pos), kind)
}

// initialFault returns a fault of r, the initial relation, or nil.
func (r *relation) initialFault() *ts.Fault {
	mayFail := slices.ContainsFunc(r.rules, func(rule rule) bool { return rule.fault != bdd.False })
	if !mayFail && !r.source.AssignsInteger() {
		return nil
	}
	possible, vars := bdd.All(r.relaxed()...), r.vars.Next
	if r.counter != nil {
		vars = append(slices.Clone(vars), r.sign)
	}
	if !r.source.AssignsInteger() {
		possible = possible.Minus(r.below())
	}
	for _, rule := range r.rules {
		if faulty := possible.And(rule.fault); faulty != bdd.False {
			return r.explain(rule, r.vars.Manager.Minterm(vars, faulty.Pick(vars)))
		}
	}
	if possible.Intersects(r.below()) {
		return r.counterFault(ts.BelowZero)
	}
	return nil
}

// explain returns the fault of a rule at a point, which fixes all that the rule reads, and at which it has one.
func (e *encoding) explain(r rule, point bdd.Node) *ts.Fault {
	ev, at := e.evaluator(), ts.Evaluator{State: ts.Valuation{}, Inputs: ts.Valuation{}, Next: ts.Valuation{}}
	b := ts.NewBuilder(nil, r.pos)
	terms := r.source.Terms()
	for _, a := range r.source.Assignments {
		terms = append(terms, b.Read(a.Variable, 1))
	}
	for _, t := range terms {
		for _, read := range t.Reads(0) {
			v := ev.value(read)
			number, _ := v.number.Min(point)
			if v.isSymbol.Intersects(point) {
				number.Add(number, big.NewInt(ts.FirstSymbol))
			}
			at.Values(read)[read.Variable] = number
		}
	}
	_, fault := at.Allows(e.model.System, r.source)
	if fault == nil {
		budget.Stop(fmt.Errorf("%w: %v: the diagrams have a fault that the evaluator lacks", budget.ErrInternal, r.pos))
	}
	return fault
}
