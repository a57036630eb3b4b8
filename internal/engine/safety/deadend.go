package safety

// This file looks for a reachable state that has no step.
//
// That a state has none is a statement with a quantifier. Most models have no such state at all, reachable or not, which is one question.
// For the others the solver eliminates the quantifier, and what is left is a question of safety like any other.

import (
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// DeadEnd decides whether every reachable state has a step. A trace ends in one that has none.
// It takes for granted that no error of the model can be reached, which Fault decides.
func (c *Checker) DeadEnd(meter *budget.Meter) (result Result, err error) {
	err = budget.Catch(func() { result = c.deadEnd(meter) })
	return result, err
}

func (c *Checker) deadEnd(meter *budget.Meter) Result {
	b, s := c.prepare(meter), c.system
	if alwaysSteps(s.Step) && alwaysSteps(s.Always) {
		return c.check(meter, b.Truth(true))
	}
	f, m := c.formulas, c.reduced
	d := c.open(meter, m.frames, strings.TrimPrefix(logic.Logic(slices.Concat(m.variables, m.inputs), m.trans), "QF_"))
	defer d.Close()
	reduced := hasStep(m.frames, m.variables, m.inputs, m.trans)
	d.declare(0)
	d.assert(m.invar, 0)
	d.Send("(assert (not " + reduced + "))")
	lively := b.Truth(true)
	if d.possible() {
		d.Reset()
		d.Send(m.frames.Declare(0))
		lively = m.original(b, c.eliminate(d, b, reduced))
	}
	result, step := c.check(meter, lively), b.And(f.Trans, b.Prime(f.Invar))
	if result.Holds {
		known := b.And(f.Invar, result.Invariant)
		stuck := c.givenFrames.Assert(known, 0) + "(assert (not " + hasStep(c.givenFrames, s.Variables, s.Inputs, step) + "))"
		c.crossExamine(meter, strings.TrimPrefix(c.logicOf(known, step), "QF_"), 1, step, []string{stuck})
		return result
	}
	tail, end := result.Trace.Prefix[len(result.Trace.Prefix)-1].Steps, []*ts.Term{step}
	for _, v := range s.Variables {
		end = append(end, b.Equal(b.Read(v, 0), b.ValueOf(v, tail[len(tail)-1].State[v])))
	}
	c.refute(meter, obligation{{b.And(end...), 0}})
	return result
}

// hasStep returns the formula which says that the state in frame 0 has a step.
func hasStep(frames *logic.Unrolling, variables, inputs []*ts.Variable, step *ts.Term) string {
	// A quantifier must bind something.
	binders := []string{"(unused Bool)"}
	for frame, unknowns := range [][]*ts.Variable{inputs, variables} {
		for _, v := range unknowns {
			binders = append(binders, "("+frames.Symbol(v, frame)+" "+logic.Sort(v)+")")
		}
	}
	return "(exists (" + strings.Join(binders, " ") + ") " + frames.At(step, 0) + ")"
}

// eliminate returns a condition on the current state that the solver says is the same as a formula with a quantifier.
func (c *Checker) eliminate(d *dialogue, b ts.Builder, formula string) *ts.Term {
	r := reader{b, map[string]*ts.Term{}}
	for _, v := range c.reduced.variables {
		r.bind(d.frames.Symbol(v, 0), v)
	}
	if must(c.solver.Identify(d.meter)).Family != smt.Z3 {
		return r.condition(smt.Expr{IsList: true, List: must(d.Ask(d.meter, "(get-qe "+formula+")"))})
	}
	goals := must(d.Ask(d.meter, "(assert "+formula+")(apply (then qe-light qe2))"))
	require(len(goals) == 2 && goals[1].Head() == "goal")
	var parts []*ts.Term
	for _, e := range goals[1].List[1:] {
		if strings.HasPrefix(e.Atom, ":") {
			break
		}
		parts = append(parts, r.condition(e))
	}
	return b.And(parts...)
}

// alwaysSteps reports whether r has only assignments, and no range in them that may be empty.
func alwaysSteps(r ts.Relation) bool {
	total := !slices.ContainsFunc(r.Constraints, func(c ts.Constraint) bool { return !c.Condition.Is(true) })
	walk := ts.Walker(func(t *ts.Term) bool {
		if t.Op == ts.Range {
			total = total && t.Args[0].Bounded && t.Args[1].Bounded && t.Args[0].High <= t.Args[1].Low
		}
		return t.IsSet
	})
	for _, a := range r.Assignments {
		walk(a.Value)
	}
	return total
}
