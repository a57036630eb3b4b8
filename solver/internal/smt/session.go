package smt

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/presburger"
	"ocasmt/internal/math/smtlib"
	"ocasmt/solver/internal/cube"
)

// headStart is how long a tactic runs on a question before the next joins it.
const headStart = 2 * time.Second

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
	solver   *Solver
	fragment Fragment
	facts    []*presburger.Formula
	// dialogues has one for each tactic. The one that answered last is first.
	dialogues []*dialogue
}

// dialogue is the part of a session that one tactic has with its process.
type dialogue struct {
	tactic
	process *process
	// script is what the process holds, if it may be added to, and sent counts the facts in it.
	script *smtlib.Script
	sent   int
}

// Open returns a session with no facts.
func (s *Solver) Open(meter *budget.Meter, fragment Fragment) *Session {
	return &Session{meter: meter, solver: s, fragment: fragment}
}

// Close ends the session's processes.
func (s *Session) Close() {
	for _, d := range s.dialogues {
		d.close()
	}
}

func (d *dialogue) close() {
	if d.process != nil {
		d.process.stop()
	}
	d.process, d.script = nil, nil
}

// Reset forgets the facts, and keeps the processes.
func (s *Session) Reset() {
	s.facts = nil
	for _, d := range s.dialogues {
		d.script = nil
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
			budget.Stop(fmt.Errorf("the solver %s gave a value that is too large: %w", s.solver.name, arith.ErrOverflow))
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
	family := s.solver.identify(s.meter)
	if s.dialogues == nil {
		for _, t := range family.tactics[s.fragment] {
			s.dialogues = append(s.dialogues, &dialogue{tactic: t})
		}
	}
	var methods []func(*budget.Meter) presburger.Assignment
	for _, d := range s.dialogues {
		methods = append(methods, func(meter *budget.Meter) presburger.Assignment {
			solution, err := s.try(meter, family, d, q)
			if err != nil {
				d.close()
				budget.Stop(fmt.Errorf("the solver %s %w", s.solver.name, err))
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

func (s *Session) try(meter *budget.Meter, family *family, d *dialogue, q question) (solution presburger.Assignment, err error) {
	commands := s.commands(family, d, q)
	if d.process == nil {
		if d.process, err = start(s.solver.path, family.args(s.meter.Memory()), s.meter.Memory()); err != nil {
			return nil, err
		}
	}
	switch reply, err := d.process.exchange(meter.Context(), commands); {
	case err != nil:
		return nil, err
	case reply.isList:
		return nil, unexpected(reply)
	case reply.atom == "unknown":
		return nil, errUnknown
	case reply.atom == "unsat":
		return nil, nil
	}
	if s.fragment == Quantified {
		return d.solution(meter, q.vars)
	}
	if solution, err = d.solution(meter, d.script.Declared()); err != nil {
		return nil, err
	}
	if !solution.Satisfies(presburger.And(append(slices.Clip(s.facts), q.formula)...)) || q.value != nil && solution[q.fixed].Cmp(q.value) != 0 {
		return nil, errSolution
	}
	return solution, nil
}

// solution asks for the values of vars, after the answer "sat".
func (d *dialogue) solution(meter *budget.Meter, vars []presburger.Var) (presburger.Assignment, error) {
	solution := presburger.Assignment{}
	if len(vars) == 0 {
		return solution, nil
	}
	symbols := make([]string, len(vars))
	for i, x := range vars {
		symbols[i] = d.script.Symbol(x)
	}
	reply, err := d.process.exchange(meter.Context(), []byte("(get-value ("+strings.Join(symbols, " ")+"))\n"))
	if err != nil {
		return nil, err
	}
	numbers, err := values(reply, len(vars))
	for i, n := range numbers {
		solution[vars[i]] = n
	}
	return solution, err
}

// commands returns what takes the process of d from its last question to q.
func (s *Session) commands(family *family, d *dialogue, q question) []byte {
	if d.script != nil && d.incremental {
		d.script.Command("(pop 1)")
	} else {
		d.script, d.sent = smtlib.New(s.meter, smtlib.Mod), 0
		if d.process != nil {
			d.script.Command("(reset)")
		}
		d.script.Command("(set-option :print-success false) (set-option :produce-models true) " + d.options)
		d.script.Command("(set-logic " + family.logics[s.fragment] + ")")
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
	d.script.Command(cmp.Or(d.check, "(check-sat)"))
	return d.script.Take()
}
