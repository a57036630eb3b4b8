package probe

import (
	"cmp"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// This file has a system in the form in which it is asked about, and its paths and predicates.

// Model is a system with its total formulas. It is safe for concurrent use.
type Model struct {
	System *ts.System
	Solver *smt.Solver
	Safety *safety.Checker
	// State holds of the states, Init of the initial ones, and Step of the steps from a state.
	State, Init, Step *ts.Term
	Fairness          []Streett

	theory string
	// proved has the facts that have been learnt so far.
	proved []*ts.Term
	mutex  sync.Mutex
	// lemmaTime says how much time has been given to the search for each kind of lemma. Once that is complete, it is the most there is.
	lemmaTime [safety.PairsByControl + 1]atomic.Int64
}

// Streett is a fairness constraint: a path that has If infinitely often has Often infinitely often. Both speak of steps.
type Streett struct{ If, Often *ts.Term }

// NewModel returns the model of s. The atoms of its specs tell which theories will be asked about.
func NewModel(meter *budget.Meter, s *ts.System, solver *smt.Solver) *Model {
	b := ts.NewBuilder(meter, s.Main)
	f, total := logic.Of(b, s), logic.NewTotaliser(b)
	m := &Model{System: s, Solver: solver, Safety: safety.New(s, solver), State: f.Invar}
	m.Init, m.Step = b.And(f.Invar, f.Init), b.And(f.Trans, b.Prime(f.Invar))
	for _, c := range s.Fairness {
		pair := Streett{b.Truth(true), total.IsTrue(c.Often.Condition)}
		if c.If != nil {
			pair.If = total.IsTrue(c.If.Condition)
		}
		m.Fairness = append(m.Fairness, pair)
	}
	m.theory = logic.Logic(slices.Concat(s.Variables, s.Inputs), append(s.Terms(), b.Number(0))...)
	return m
}

// Path has a copy of the variables for each frame of a path. The state of frame 0 is the current one, and all else is an input.
type Path struct {
	b      ts.Builder
	copies map[read]*ts.Variable
	frames map[int]func(*ts.Term) *ts.Term
}

// NewPath returns a path whose terms are made by b.
func NewPath(b ts.Builder) *Path {
	return &Path{b, map[read]*ts.Variable{}, map[int]func(*ts.Term) *ts.Term{}}
}

// Copy returns the variable that stands for v in a frame.
func (p *Path) Copy(v *ts.Variable, frame int) *ts.Variable {
	if frame == 0 && !v.IsInput {
		return v
	}
	if p.copies[read{v, frame}] == nil {
		own := *v
		own.IsInput = true
		p.copies[read{v, frame}] = &own
	}
	return p.copies[read{v, frame}]
}

// At returns t with its current state and inputs in a frame, and its next state in the one after.
func (p *Path) At(t *ts.Term, frame int) *ts.Term {
	if p.frames[frame] == nil {
		p.frames[frame] = p.b.Rewriter(func(t *ts.Term) *ts.Term {
			if t.Op != ts.Var {
				return nil
			}
			return p.b.Read(p.Copy(t.Variable, frame+t.Time), 0)
		})
	}
	return p.frames[frame](t)
}

// Step returns the step that leaves a frame, with the values in an example. What the example lacks is read by nothing.
func (p *Path) Step(example *ts.Evaluator, s *ts.System, frame int) *ts.Evaluator {
	values := func(variables []*ts.Variable, frame int) ts.Valuation {
		found := ts.Valuation{}
		for _, v := range variables {
			own := p.Copy(v, frame)
			found[v] = cmp.Or(example.Inputs[own], example.State[own], big.NewInt(v.Low))
		}
		return found
	}
	return &ts.Evaluator{State: values(s.Variables, frame), Inputs: values(s.Inputs, frame), Next: values(s.Variables, frame+1)}
}

// Steps returns the run from one frame to another in an example. Its last state has no inputs.
func (p *Path) Steps(example *ts.Evaluator, s *ts.System, first, last int) (steps []ts.Step) {
	for frame := first; frame <= last; frame++ {
		step := p.Step(example, s, frame)
		steps = append(steps, ts.Step{State: step.State, Inputs: step.Inputs})
	}
	steps[len(steps)-1].Inputs = nil
	return steps
}

// Predicates returns conditions on a state that may decide how m behaves: the values of its small variables, the comparisons
// of numbers in the given terms and in m, and the signs of its other numbers. An equation of numbers gives two inequalities.
func (m *Model) Predicates(b ts.Builder, terms ...*ts.Term) []*ts.Term {
	const fewValues, fewBits = 16, 8
	var found, signs []*ts.Term
	names, seen := logic.NewUnrolling(m.System.Variables, nil), map[string]bool{}
	add := func(p *ts.Term) {
		if p.Uses&ts.UsesNext != 0 && !slices.ContainsFunc(p.Reads(0), func(r *ts.Term) bool { return r.Time == 0 }) {
			p = b.Unprime(p)
		}
		if !p.IsOnSteps() && p.Op != ts.Const && !seen[names.At(p, 0)] {
			found, seen[names.At(p, 0)] = append(found, p), true
		}
	}
	small := map[*ts.Variable]bool{}
	for _, v := range m.System.Variables {
		x := b.Read(v, 0)
		switch {
		case v.Type == ts.Boolean:
			add(x)
		case v.Type == ts.Word && v.Word.Width <= fewBits:
			for i := range v.Word.Width {
				add(b.BitOf(v, i))
			}
		case v.Type == ts.Word:
		case v.Values != nil:
			small[v] = true
			for _, value := range v.Values {
				add(b.Equal(x, b.ValueOf(v, big.NewInt(value))))
			}
		case !v.Unbounded && v.High-v.Low < fewValues:
			small[v] = true
			for value := v.Low; value <= v.High; value++ {
				add(b.Equal(x, b.Number(value)))
			}
		default:
			signs = append(signs, b.Less(x, b.Number(0)), b.Less(b.Number(0), x))
		}
	}
	walk := ts.Walker(func(t *ts.Term) bool {
		if t.Op != ts.Less && t.Op != ts.Equal || t.Args[0].Type|t.Args[1].Type != ts.Number && t.Args[0].Type != ts.Word {
			return true
		}
		if slices.ContainsFunc(t.Reads(0), func(r *ts.Term) bool { return !small[r.Variable] && r.Type != ts.Boolean }) {
			add(b.Less(t.Args[0], t.Args[1]))
			if t.Op == ts.Equal {
				add(b.Less(t.Args[1], t.Args[0]))
			}
		}
		return true
	})
	for _, c := range m.Fairness {
		terms = append(slices.Clip(terms), c.If, c.Often)
	}
	for _, t := range append(slices.Clip(terms), m.Step) {
		walk(t)
	}
	for _, sign := range signs {
		add(sign)
	}
	return found
}

// Literals returns each condition, or its negation, whichever e makes true.
func Literals(b ts.Builder, e *ts.Evaluator, conditions []*ts.Term) []*ts.Term {
	literals := slices.Clone(conditions)
	for i, c := range conditions {
		if !e.Holds(c) {
			literals[i] = b.Not(c)
		}
	}
	return literals
}

// Equations returns the conditions that say that the variables have the given values now.
func Equations(b ts.Builder, variables []*ts.Variable, values ts.Valuation) (all []*ts.Term) {
	for _, v := range variables {
		all = append(all, b.Equal(b.Read(v, 0), b.ValueOf(v, values[v])))
	}
	return all
}

// Pick returns the terms that have the given indices.
func Pick(terms []*ts.Term, indices []int) (picked []*ts.Term) {
	for _, i := range indices {
		picked = append(picked, terms[i])
	}
	return picked
}
