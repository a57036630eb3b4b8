// Package lia asks a solver about Presburger formulas, which SMT-LIB calls linear integer arithmetic.
//
// Solvers stall on different questions under different settings, so a slow question is raced under several.
// If none of them gives sat or unsat, the computation stops with the reason.
package lia

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/presburger"
	"ocasmt/internal/math/smtlib"
	"ocasmt/internal/smt"
	"ocasmt/solver/internal/cube"
)

// headStart is how long a tactic runs on a question before the next joins it.
const headStart = 500 * time.Millisecond

var (
	errUnknown  = errors.New("answered unknown")
	errSolution = errors.New("gave a solution that does not satisfy the question")
)

// Fragment says what kind of formulas a session is for.
type Fragment uint8

// The fragments. Each "sat" in a quantifier-free session is checked against the solver's solution.
// In a quantified one it cannot be, so a conclusion should rest on "unsat".
const (
	QuantifierFree Fragment = iota
	Quantified
)

// Session asks a series of questions, given some facts. It starts processes when it needs them.
// Free variables stand for natural numbers. A session is for one goroutine, and must be closed.
type Session struct {
	meter    *budget.Meter
	solver   *smt.Solver
	fragment Fragment
	facts    []*presburger.Formula
	// dialogues has one for each tactic. The one that answered last is first.
	dialogues []*dialogue
}

// dialogue is the part of a session that one tactic has with its process.
type dialogue struct {
	tactic
	session *smt.Session
	// script is what the process holds, if there is one, and sent counts the facts in it.
	script *smtlib.Script
	sent   int
	// stale says that those facts have been forgotten.
	stale bool
}

// Open returns a session with no facts.
func Open(meter *budget.Meter, solver *smt.Solver, fragment Fragment) *Session {
	return &Session{meter: meter, solver: solver, fragment: fragment}
}

// Close ends the session's processes.
func (s *Session) Close() {
	for _, d := range s.dialogues {
		d.session.Close()
	}
}

// Reset forgets the facts, and keeps the processes.
func (s *Session) Reset() {
	s.facts = nil
	for _, d := range s.dialogues {
		d.stale = true
	}
}

// Assume adds a fact.
func (s *Session) Assume(f *presburger.Formula) { s.facts = append(s.facts, f) }

// Solve reports whether f and the facts can hold together, and if so at what values of vars.
func (s *Session) Solve(f *presburger.Formula, vars ...presburger.Var) (cube.Point, bool) {
	if f == presburger.False || slices.Contains(s.facts, presburger.False) {
		return nil, false
	}
	solution := s.ask(question{formula: f, vars: vars})
	if solution == nil {
		return nil, false
	}
	point := cube.Point{}
	for _, x := range vars {
		if !solution[x].IsInt64() {
			budget.Stop(fmt.Errorf("the solver %s gave a value that is too large: %w", s.solver.Name(), arith.ErrOverflow))
		}
		point[x] = solution[x].Int64()
	}
	return point, true
}

// SolveAt reports whether f and the facts can hold together where x has a value of any size.
func (s *Session) SolveAt(f *presburger.Formula, x presburger.Var, value *big.Int) bool {
	return s.ask(question{formula: f, fixed: x, value: value}) != nil
}

type question struct {
	formula *presburger.Formula
	vars    []presburger.Var
	// If value is not nil, the variable fixed has it.
	fixed presburger.Var
	value *big.Int
}

// ask races the tactics, and returns a solution, or nil if there is none. A tactic that fails,
// as one that needs push does on a solver without it, gives way to the next at once.
func (s *Session) ask(q question) presburger.Assignment {
	if s.dialogues == nil {
		identity, err := s.solver.Identify(s.meter)
		if err != nil {
			budget.Stop(err)
		}
		for _, t := range tactics[identity.Family][s.fragment] {
			s.dialogues = append(s.dialogues, s.dialogue(identity.Family, t))
		}
	}
	var methods []func(*budget.Meter) presburger.Assignment
	for _, d := range s.dialogues {
		methods = append(methods, func(meter *budget.Meter) presburger.Assignment {
			solution, err := s.try(meter, d, q)
			if err != nil {
				d.session.Close()
				d.script = nil
				budget.Stop(err)
			}
			return solution
		})
	}
	solution, winner, err := budget.Race(s.meter, headStart, methods...)
	if err != nil {
		budget.Stop(err)
	}
	s.dialogues[0], s.dialogues[winner] = s.dialogues[winner], s.dialogues[0]
	return solution
}

func (s *Session) dialogue(family smt.Family, t tactic) *dialogue {
	config := smt.Config{Logic: logic(family, s.fragment), Models: true, OneShot: !t.incremental, Options: map[smt.Family][]string{family: t.options}}
	return &dialogue{tactic: t, session: s.solver.Open(config)}
}

func (s *Session) try(meter *budget.Meter, d *dialogue, q question) (presburger.Assignment, error) {
	s.pose(d, q)
	answer, err := d.session.CheckWith(meter, cmp.Or(d.check, "(check-sat)"))
	switch {
	case err != nil || answer == smt.Unsat:
		return nil, err
	case answer == smt.Unknown:
		return nil, s.blame(errUnknown)
	case s.fragment == Quantified:
		return s.solution(meter, d, q.vars)
	}
	solution, err := s.solution(meter, d, d.script.Declared())
	if err != nil {
		return nil, err
	}
	if !solution.Satisfies(presburger.And(append(slices.Clip(s.facts), q.formula)...)) || q.value != nil && solution[q.fixed].Cmp(q.value) != 0 {
		return nil, s.blame(errSolution)
	}
	return solution, nil
}

func (s *Session) blame(err error) error { return fmt.Errorf("the solver %s %w", s.solver.Name(), err) }

// solution asks for the values of vars, after the answer "sat".
func (s *Session) solution(meter *budget.Meter, d *dialogue, vars []presburger.Var) (presburger.Assignment, error) {
	symbols := make([]string, len(vars))
	for i, x := range vars {
		symbols[i] = d.script.Symbol(x)
	}
	values, err := d.session.Values(meter, symbols...)
	solution := presburger.Assignment{}
	for i, value := range values {
		n, ok := value.Int()
		if !ok || n.Sign() < 0 {
			return nil, s.blame(errSolution)
		}
		solution[vars[i]] = n
	}
	return solution, err
}

// begin starts a script with no facts.
func (d *dialogue) begin(meter *budget.Meter) {
	d.script, d.sent, d.stale = smtlib.New(meter, smtlib.Mod), 0, false
	if d.incremental {
		d.script.Command("(push 1)")
	}
}

// pose sends what takes the process of d from its last question to q.
func (s *Session) pose(d *dialogue, q question) {
	// An incremental process has the facts in one scope and the question in another. A pop is far cheaper than a reset.
	switch {
	case d.script == nil || !d.incremental:
		d.session.Reset()
		d.begin(s.meter)
	case d.stale:
		d.session.Send("(pop 2)")
		d.begin(s.meter)
	default:
		d.script.Command("(pop 1)")
	}
	for ; d.sent < len(s.facts); d.sent++ {
		d.script.Assert(s.facts[d.sent])
	}
	// Declarations must come before the push, since the script takes them to last.
	d.script.Prepare(q.formula)
	for _, x := range q.vars {
		d.script.Declare(x)
	}
	if q.value != nil {
		d.script.Declare(q.fixed)
	}
	if d.incremental {
		d.script.Command("(push 1)")
	}
	d.script.Assert(q.formula)
	if q.value != nil {
		d.script.Fix(q.fixed, q.value)
	}
	d.session.Send(string(d.script.Take()))
}
