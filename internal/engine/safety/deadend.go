package safety

// This file looks for a reachable state that has no step.
//
// That a state has none is a statement with a quantifier. Most models have no such state at all, reachable or not, which is one question.
// For the others the solver eliminates the quantifier, and what is left is a question of safety like any other.
// Where it cannot, as with products, a dead end can still be found by bounded search.

import (
	"slices"
	"strings"
	"time"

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
	f, lively := c.formulas, b.Truth(true)
	if c.mayGetStuck(meter) {
		lively = c.reduced.original(b, budget.First(meter, time.Second, c.eliminate, c.avoidOne))
	}
	result, step := c.check(meter, lively), b.And(f.Trans, b.Prime(f.Invar))
	if result.Holds {
		known := b.And(f.Invar, result.Invariant)
		stuck := c.givenFrames.Assert(known, 0) + "(assert (not " + hasStep(c.givenFrames, s.Variables, s.Inputs, step, 0) + "))"
		c.crossExamine(meter, strings.TrimPrefix(c.logicOf(known, step), "QF_"), 1, step, []string{stuck})
		return result
	}
	tail := result.Trace.Prefix[len(result.Trace.Prefix)-1].Steps
	c.refute(meter, obligation{{b.And(step, is(b, s.Variables, tail[len(tail)-1].State)), 0}})
	return result
}

// is returns the condition that the variables have the given values.
func is(b ts.Builder, variables []*ts.Variable, values ts.Valuation) *ts.Term {
	var all []*ts.Term
	for _, v := range variables {
		all = append(all, b.Equal(b.Read(v, 0), b.ValueOf(v, values[v])))
	}
	return b.And(all...)
}

// hasStep returns the formula which says that the state in a frame has a step.
func hasStep(frames *logic.Unrolling, variables, inputs []*ts.Variable, step *ts.Term, frame int) string {
	// A quantifier must bind something.
	binders := []string{"(unused Bool)"}
	for later, unknowns := range [][]*ts.Variable{inputs, variables} {
		for _, v := range unknowns {
			binders = append(binders, "("+frames.Symbol(v, frame+later)+" "+logic.Sort(v)+")")
		}
	}
	return "(exists (" + strings.Join(binders, " ") + ") " + frames.At(step, frame) + ")"
}

// quantified returns a dialogue about the reduced model that allows quantifiers.
func (c *Checker) quantified(meter *budget.Meter) *dialogue {
	m := c.reduced
	d := c.open(meter, m.frames, strings.TrimPrefix(logic.Logic(slices.Concat(m.variables, m.inputs), m.init, m.trans), "QF_"))
	d.declare(0)
	return d
}

func (m *model) hasStep(frame int) string {
	return hasStep(m.frames, m.variables, m.inputs, m.trans, frame)
}

// mayGetStuck reports whether some state, reachable or not, has no step.
func (c *Checker) mayGetStuck(meter *budget.Meter) bool {
	d := c.quantified(meter)
	defer d.Close()
	d.assert(c.reduced.invar, 0)
	d.Send("(assert (not " + c.reduced.hasStep(0) + "))")
	return d.possible()
}

// avoidOne returns a condition that only one state breaks: a dead end that bounded search has come to.
func (c *Checker) avoidOne(meter *budget.Meter) *ts.Term {
	d, m, b := c.quantified(meter), c.reduced, ts.NewBuilder(meter, c.system.Main)
	defer d.Close()
	d.assert(m.init, 0)
	for k := 0; ; k++ {
		report(meter, "dead ends", k)
		d.Send("(push 1)(assert (not " + m.hasStep(k) + "))")
		if d.possible() {
			return b.Not(is(b, m.variables, d.steps(k, k)[0].State))
		}
		d.Send("(pop 1)")
		d.declare(k + 1)
		d.assert(m.trans, k)
	}
}

// eliminate returns the condition that a state has a step, as the solver writes it without a quantifier.
func (c *Checker) eliminate(meter *budget.Meter) *ts.Term {
	d, m, b := c.quantified(meter), c.reduced, ts.NewBuilder(meter, c.system.Main)
	defer d.Close()
	r := reader{b, map[string]*ts.Term{}}
	for _, v := range m.variables {
		r.bind(m.frames.Symbol(v, 0), v)
	}
	if must(c.solver.Identify(meter)).Family != smt.Z3 {
		return r.condition(smt.Expr{IsList: true, List: must(d.Ask(meter, "(get-qe "+m.hasStep(0)+")"))})
	}
	goals := must(d.Ask(meter, "(assert "+m.hasStep(0)+")(apply (then qe-light qe2))"))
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
