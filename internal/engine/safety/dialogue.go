package safety

// This file has a session with a solver about the frames of a run. Whatever goes wrong in it stops the method.

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

type dialogue struct {
	*smt.Session
	meter  *budget.Meter
	frames *logic.Unrolling
	// command, unless it is empty, stands for check-sat.
	command string
	// declared is how many frames have been declared.
	declared int
}

var errGaveUp = errors.New("the solver gave up on a question")

func (c *Checker) open(meter *budget.Meter, frames *logic.Unrolling, logic string) *dialogue {
	return &dialogue{Session: c.solver.Open(smt.Config{Logic: logic, Models: true}), meter: meter, frames: frames, command: checkCommand(meter, c.solver, logic)}
}

// logicOf returns a logic that has the variables of the system as it was given, and the terms.
func (c *Checker) logicOf(terms ...*ts.Term) string {
	return logic.Logic(slices.Concat(c.system.Variables, c.system.Inputs), terms...)
}

// talk returns a dialogue about the reduced model.
func (q *question) talk(meter *budget.Meter, config smt.Config) *dialogue {
	config.Logic = cmp.Or(config.Logic, q.logic)
	if config.Logic == "QF_LIA" {
		// Z3's older simplex takes half the time on these questions.
		config.Options = map[smt.Family][]string{smt.Z3: {":smt.arith.solver 2"}}
	}
	return &dialogue{Session: q.solver.Open(config), meter: meter, frames: q.frames, command: checkCommand(meter, q.solver, config.Logic)}
}

// checkCommand returns the command that asks a solver a question in a logic. With words or quantifiers, Z3 is made to start afresh.
// Only then does it put equal words in each other's place, and so see that two products are the same, or eliminate a quantifier.
func checkCommand(meter *budget.Meter, solver *smt.Solver, logic string) string {
	if logic != "QF_LIA" && logic != "QF_NIA" && must(solver.Identify(meter)).Family == smt.Z3 {
		return "(check-sat-using (then simplify propagate-values solve-eqs default))"
	}
	return "(check-sat)"
}

// declare makes sure that the frames up to the given one are declared.
func (d *dialogue) declare(frame int) {
	for ; d.declared <= frame; d.declared++ {
		d.Send(d.frames.Declare(d.declared))
	}
}

func (d *dialogue) assert(t *ts.Term, frame int) { d.Send(d.frames.Assert(t, frame)) }

// possible reports whether the assertions and the assumptions can hold together.
func (d *dialogue) possible(assumptions ...string) bool {
	var answer smt.Answer
	if d.command != "" && len(assumptions) == 0 {
		answer = must(d.CheckWith(d.meter, d.command))
	} else {
		answer = must(d.Check(d.meter, assumptions...))
	}
	if answer == smt.Unknown {
		budget.Stop(errGaveUp)
	}
	return answer == smt.Sat
}

// allows reports whether t can hold in a frame, together with the assertions.
func (d *dialogue) allows(t *ts.Term, frame int) bool {
	d.Send("(push 1)")
	defer d.Send("(pop 1)")
	d.assert(t, frame)
	return d.possible()
}

// example returns the frames from 0 to last of a solution in which t holds in the given frame, or nil if there is none.
func (d *dialogue) example(t *ts.Term, frame, last int) (steps []ts.Step) {
	d.Send("(push 1)")
	d.assert(t, frame)
	if d.possible() {
		steps = d.steps(0, last)
	}
	d.Send("(pop 1)")
	return steps
}

func (d *dialogue) steps(first, last int) []ts.Step {
	return must(d.frames.Steps(d.meter, d.Session, first, last))
}

// pin returns the command that gives variables their values in a frame.
func pin(frames *logic.Unrolling, variables []*ts.Variable, values ts.Valuation, frame int) string {
	var text strings.Builder
	for _, v := range variables {
		text.WriteString("(assert (= " + frames.Symbol(v, frame) + " " + logic.Constant(v.Type, v.Word, values[v]) + "))")
	}
	return text.String()
}

func must[T any](value T, err error) T {
	if err != nil {
		budget.Stop(err)
	}
	return value
}
