package run

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// This file decides whether a trace is a run of a system.

// Options say what counts as a run. The zero value asks for one from an initial state.
type Options struct {
	// AnyStart lets it start in any state that satisfies Always.
	AnyStart bool
	// Stutter lets a dead end step to itself, with any inputs.
	Stutter bool
	// EndsInFault asks for a finite run whose last step, or whose only state, is allowed but for a fault.
	EndsInFault bool
}

// Mismatch says where a trace stops being a run.
type Mismatch struct {
	// Step is the position of the first state that cannot be entered. It is 0 if the trace starts wrongly.
	Step   *big.Int
	Reason string
	// Pos is the part of the model that forbids the step, if one does.
	Pos ts.Pos
	// Fault is set if the step is allowed but for this error of the model.
	Fault *ts.Fault
	// mayBeLate says that some step could not be checked, which may be an earlier one.
	mayBeLate bool
}

func (m *Mismatch) Error() string {
	text := fmt.Sprintf("step %v is not a step of the model: %s", m.Step, m.Reason)
	if m.Step.Sign() == 0 {
		text = "step 0 is not an initial state: " + m.Reason
	}
	if m.Pos.File != nil {
		text += fmt.Sprintf(" (%v)", m.Pos)
	}
	return text
}

// Replay proves that a trace is a run of s. If it is not, the error is a *Mismatch for the first step that is proved wrong.
// Variables that s does not have are ignored.
func Replay(meter *budget.Meter, s *ts.System, trace *ts.Trace, opts Options) (*Run, error) {
	if err := checkShape(s, trace); err != nil {
		return nil, err
	}
	r := newRun(meter, s, trace)
	if err := r.checkValues(); err != nil {
		return nil, err
	}
	wrong, err := r.firstWrong(opts)
	switch {
	case wrong != nil && opts.EndsInFault && wrong.Fault != nil && r.isLast(wrong.Step) && err == nil:
		r.Fault = wrong.Fault
	case wrong != nil:
		wrong.mayBeLate = err != nil
		return nil, wrong
	case err != nil:
		return nil, err
	case opts.EndsInFault:
		return nil, errors.New("the trace does not end in an error of the model")
	}
	return r, nil
}

// firstWrong returns the first step that is wrong, if it finds one. The error says that some step could not be checked.
func (r *Run) firstWrong(opts Options) (wrong *Mismatch, err error) {
	s, start := r.System, r.System.Init
	if opts.AnyStart {
		start = ts.Relation{}
	}
	wrong = r.explain(&ts.Evaluator{Next: r.At(zero).State}, s.Entering(start), zero)
	if wrong != nil {
		return wrong, nil
	}
	stepping := s.Entering(s.Step)
	parts := r.parts(stepping)
	// isWrong notes the step that leaves the first position of p, if it is wrong and earlier than any other.
	isWrong := func(p *probe) bool {
		found := r.explain(p.Evaluator, stepping, add(p.position, one))
		if found != nil && opts.Stutter {
			isIdle, problem := r.isIdle(p.Evaluator)
			err = cmp.Or(err, problem)
			if isIdle {
				return false
			}
		}
		if found != nil {
			wrong = found
		}
		return found != nil
	}
	isLate := func(p *probe) bool { return wrong != nil && add(p.position, one).Cmp(wrong.Step) >= 0 }
	for _, b := range r.blocks() {
		for _, c := range b.cells(b.allLaps()) {
			whole := r.probe(c)
			if whole.Next == nil || isLate(whole) || isWrong(whole) || whole.isStill() {
				continue
			}
			for _, part := range parts {
				problem := attempt(func() {
					r.divide(whole, func(p *probe) *cut {
						if isLate(p) || !part.allows(p.Evaluator) && isWrong(p) {
							return nil
						}
						return part.steady(p)
					})
				})
				err = cmp.Or(err, problem)
			}
		}
	}
	return wrong, err
}

// isIdle reports whether the evaluator's step may be that of a dead end to itself. The error says that this is not proved.
//
// It is enough to ask at the first position of a cell: all steps of that cell then change nothing, and no other can follow a dead end.
func (r *Run) isIdle(e *ts.Evaluator) (bool, error) {
	for _, v := range r.System.Variables {
		if e.State[v].Cmp(e.Next[v]) != 0 {
			return false, nil
		}
	}
	if slices.ContainsFunc(r.System.Inputs, func(v *ts.Variable) bool { return !v.Has(e.Inputs[v]) }) {
		return false, nil
	}
	if r.steps == nil {
		r.steps = Steps(r.meter, r.System)
	}
	_, err := r.steps.From(e.State, MayFault)
	if errors.Is(err, ErrGaveUp) {
		return true, fmt.Errorf("%w: a state that steps to itself may not be a dead end", ErrUnproved)
	}
	return err != nil, nil
}

// part is one of the things that a step must satisfy. Each is proved on its own, so that their cuts do not multiply.
type part struct {
	allows func(*ts.Evaluator) bool
	steady func(*probe) *cut
}

func (r *Run) parts(stepping ts.Relation) (parts []part) {
	for _, v := range slices.Concat(r.System.Variables, r.System.Inputs) {
		if v.Type == ts.Number && !v.Unbounded {
			parts = append(parts, part{
				func(e *ts.Evaluator) bool { return v.Has(entered(e, v)) },
				func(p *probe) *cut { return p.typed(line{entered(p.Evaluator, v), p.gainOf(v)}, v) },
			})
		}
	}
	for _, a := range stepping.Assignments {
		allows := func(e *ts.Evaluator) bool {
			ok, fault := e.Allows(r.System, ts.Relation{Assignments: []ts.Assignment{a}})
			return ok && fault == nil
		}
		parts = append(parts, part{allows, func(p *probe) *cut { return p.assigned(a) }})
	}
	for _, c := range stepping.Constraints {
		parts = append(parts, part{
			func(e *ts.Evaluator) bool { return e.Holds(c.Condition) },
			func(p *probe) *cut { return p.steady(c.Condition) },
		})
	}
	return parts
}

// entered returns the value that a step gives to an input, or to a variable in the next state.
func entered(e *ts.Evaluator, v *ts.Variable) *big.Int {
	if v.IsInput {
		return e.Inputs[v]
	}
	return e.Next[v]
}

// explain returns why a relation does not allow the evaluator's step, or nil if it does.
func (r *Run) explain(e *ts.Evaluator, relation ts.Relation, step *big.Int) *Mismatch {
	s := r.System
	for _, variables := range [][]*ts.Variable{s.Inputs, s.Variables} {
		for _, v := range variables {
			if value := entered(e, v); value != nil && !v.Has(value) {
				return r.outside(v, value, step)
			}
		}
	}
	ok, fault := e.Allows(s, relation)
	if fault != nil {
		return &Mismatch{Step: step, Reason: fault.Message, Pos: fault.Pos, Fault: fault}
	}
	if ok {
		return nil
	}
	for _, a := range relation.Assignments {
		if ok, _ := e.Allows(s, ts.Relation{Assignments: []ts.Assignment{a}}); !ok {
			v := a.Variable
			reason := fmt.Sprintf("%s cannot become %s", v.Name, s.SpellValue(v, e.Next[v]))
			if offers, _ := e.Offers(s, a); len(offers) == 1 && offers[0].Low.Cmp(offers[0].High) == 0 {
				reason = fmt.Sprintf("%s must become %s, not %s", v.Name, s.SpellValue(v, offers[0].Low), s.SpellValue(v, e.Next[v]))
			}
			return &Mismatch{Step: step, Reason: reason, Pos: a.Pos}
		}
	}
	broken := slices.IndexFunc(relation.Constraints, func(c ts.Constraint) bool {
		value, _ := e.Value(c.Condition)
		return value != nil && value.Sign() == 0
	})
	return &Mismatch{Step: step, Reason: "a constraint does not hold", Pos: relation.Constraints[broken].Pos}
}
