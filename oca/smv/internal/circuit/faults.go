package circuit

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// This file finds the configurations in which the model makes an error, and says which.
//
// A fault in an assignment or a constraint counts only if the others allow a step. So the faulty configurations
// are those with a step of the relaxed relation, in which each rule holds or is a fault, and one is a fault.

// Problem is an error that the model makes when it runs.
type Problem struct {
	Pos     syntax.Pos
	Message string
}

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

// Problem says what is wrong with a configuration, if it is faulty.
func (c *Circuit) Problem(configuration []bool) (Problem, bool) {
	state := c.State(configuration)
	for _, f := range c.faults.ofSteps {
		steps := c.faults.stepsWith(f)
		step, ok := steps.PickStep(configuration, bdd.True)
		if ok && f.expr == nil {
			return c.step.counterProblem("%s would go below 0"), true
		} else if ok {
			return c.explain(f.rule, bdd.All(state, c.Manager.Minterm(steps.Inputs, step.Inputs), c.Manager.Minterm(c.Next, step.To))), true
		}
	}
	if state.Intersects(c.faults.open) {
		return c.step.counterProblem("next(%s) is left open: " + flat.OneCounter), true
	}
	for _, f := range c.faults.ofStates {
		if state.Intersects(f.fault) {
			return c.explain(f.rule, state), true
		}
	}
	return Problem{}, false
}

// counterProblem blames the first constraint on the counter's next value.
func (r *relation) counterProblem(format string) Problem {
	var pos syntax.Pos
	for _, rule := range r.rules {
		if slices.Contains(rule.holds.Support(), r.counter.next[0]) {
			pos = cmp.Or(pos, rule.pos)
		}
	}
	return Problem{cmp.Or(pos, r.model.Counter.Pos), fmt.Sprintf(format, r.model.Counter.Name)}
}

// initialFault returns a fault of r, the initial relation, if it has one.
func (r *relation) initialFault() (Problem, bool) {
	mayFail := slices.ContainsFunc(r.rules, func(rule rule) bool { return rule.fault != bdd.False })
	if !mayFail && !r.source.AssignsCounter {
		return Problem{}, false
	}
	possible, vars := bdd.All(r.relaxed()...), r.vars.Next
	if r.counter != nil {
		vars = append(slices.Clone(vars), r.sign)
	}
	if !r.source.AssignsCounter {
		possible = possible.Minus(r.below())
	}
	for _, rule := range r.rules {
		if faulty := possible.And(rule.fault); faulty != bdd.False {
			return r.explain(rule, r.vars.Manager.Minterm(vars, faulty.Pick(vars))), true
		}
	}
	if possible.Intersects(r.below()) {
		return r.counterProblem("%s would start below 0"), true
	}
	return Problem{}, false
}

// explain returns the problem of a rule at a point, which fixes all that the rule reads, and at which it is a fault.
func (e *encoding) explain(r rule, point bdd.Node) Problem {
	ev := e.evaluator()
	ev.fixed = point
	expr := r.expr
	for r.assigned >= 0 {
		var arms []*flat.Expr
		switch expr.Op {
		case flat.Union:
			arms = expr.Args
		case flat.Case:
			arms = []*flat.Expr{ev.decisive(expr)}
		}
		i := slices.IndexFunc(arms, func(arm *flat.Expr) bool { return ev.offer(r.assigned, arm).fault == bdd.True })
		if i < 0 {
			break
		}
		expr = arms[i]
	}
	ends := []*flat.Expr{expr, expr}
	if expr.Op == flat.Range {
		ends = expr.Args
	}
	if i := slices.IndexFunc(ends, ev.fails); i >= 0 {
		return ev.failure(ends[i])
	}
	f := e.field(r.assigned)
	stray := ev.known(ends[0])
	for _, run := range f.runs() {
		if run[0] <= stray && stray <= run[1] {
			stray = run[1] + 1
		}
	}
	bounds := "its enumeration"
	if f.Values == nil {
		bounds = fmt.Sprintf("its range %d..%d", f.Low, f.High)
	}
	return Problem{r.pos, fmt.Sprintf("%s would become %s, which is outside %s", f.Name, e.model.Text(f.Type, stray), bounds)}
}

// The methods below are for an evaluator that has every variable fixed.

func (ev *evaluator) fails(e *flat.Expr) bool { return ev.value(e).fault == bdd.True }

func (ev *evaluator) known(e *flat.Expr) int64 {
	v := ev.value(e)
	n, _ := v.number.Min(bdd.True)
	if v.isSymbol == bdd.True {
		return n.Int64() + flat.FirstSymbol
	}
	return n.Int64()
}

// decisive returns the value that a Case takes, or else the condition that is an error.
func (ev *evaluator) decisive(e *flat.Expr) *flat.Expr {
	for i := 0; i+1 < len(e.Args); i += 2 {
		if ev.fails(e.Args[i]) {
			return e.Args[i]
		} else if ev.known(e.Args[i]) == 1 {
			return e.Args[i+1]
		}
	}
	return e.Args[len(e.Args)-1]
}

// failure returns the problem of an expression that is an error.
func (ev *evaluator) failure(e *flat.Expr) Problem {
	switch e.Op {
	case flat.Fail:
		return Problem{e.Pos, e.Message}
	case flat.Case:
		return ev.failure(ev.decisive(e))
	}
	if i := slices.IndexFunc(e.Args, ev.fails); i >= 0 {
		return ev.failure(e.Args[i])
	}
	if e.Op == flat.Div || e.Op == flat.Mod {
		return Problem{e.Pos, flat.DivisionByZero}
	}
	return Problem{e.Pos, flat.TooLarge}
}
