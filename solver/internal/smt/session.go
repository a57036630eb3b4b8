package smt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/presburger"
	"ocasmt/internal/math/smtlib"
	"ocasmt/solver/internal/cube"
)

// firstSlice is how long a tactic runs before the next is tried. It doubles when all have been.
const firstSlice = 2 * time.Second

// ErrUnknown is wrapped by the error of a question on which every tactic gave up.
var ErrUnknown = errors.New("answered unknown")

var errSlice = errors.New("the tactic's time is up")

// Fragment says what kind of formulas a session is for.
type Fragment uint8

// The fragments.
const (
	QuantifierFree Fragment = iota
	Quantified
)

// Session asks a series of questions, given some facts. It starts a process when it needs one.
// Free variables stand for natural numbers. A session is for one goroutine, and must be closed.
type Session struct {
	meter    *budget.Meter
	solver   *Solver
	fragment Fragment
	facts    []*presburger.Formula
	process  *process
	// tactic is the index of the tactic that answered last.
	tactic int
	// script is what the process holds, if it may be added to, and sent counts the facts in it.
	script *smtlib.Script
	sent   int
}

// Open returns a session with no facts.
func (s *Solver) Open(meter *budget.Meter, fragment Fragment) *Session {
	return &Session{meter: meter, solver: s, fragment: fragment}
}

// Close ends the session's process.
func (s *Session) Close() {
	if s.process != nil {
		s.process.stop()
	}
	s.process, s.script = nil, nil
}

// Reset forgets the facts, and keeps the process.
func (s *Session) Reset() { s.facts, s.script, s.tactic = nil, nil, 0 }

// Assume adds a fact.
func (s *Session) Assume(f *presburger.Formula) { s.facts = append(s.facts, f) }

// Solve reports whether f and the facts can hold together, and if so at what values of vars.
func (s *Session) Solve(f *presburger.Formula, vars ...presburger.Var) (cube.Point, bool) {
	if f == presburger.False || slices.Contains(s.facts, presburger.False) {
		return nil, false
	}
	return s.ask(question{formula: f, vars: vars})
}

// SolveAt reports whether f and the facts can hold together where x has a value of any size.
func (s *Session) SolveAt(f *presburger.Formula, x presburger.Var, value *big.Int) bool {
	_, sat := s.ask(question{formula: f, fixed: x, value: value})
	return sat
}

type question struct {
	formula *presburger.Formula
	vars    []presburger.Var
	// If value is not nil, the variable fixed has it.
	fixed presburger.Var
	value *big.Int
}

// ask gives each tactic in turn a slice of time, until one answers or all have given up.
func (s *Session) ask(q question) (cube.Point, bool) {
	family := s.solver.identify(s.meter)
	tactics := family.ground
	if s.fragment == Quantified {
		tactics = family.quantified
	}
	gaveUp := map[int]bool{}
	for turn := 0; len(gaveUp) < len(tactics); turn, s.tactic, s.script = turn+1, (s.tactic+1)%len(tactics), nil {
		if gaveUp[s.tactic] {
			continue
		}
		slice := firstSlice << min(turn/len(tactics), 20)
		if len(gaveUp) == len(tactics)-1 {
			slice = firstSlice << 30 // there is nothing else to try
		}
		answer, model, err := s.try(family, tactics[s.tactic], slice, q)
		switch {
		case s.meter.Context().Err() != nil:
			budget.Stop(context.Cause(s.meter.Context()))
		case errors.Is(err, errSlice):
			s.Close()
		case err != nil:
			s.Close()
			budget.Stop(fmt.Errorf("the solver %s %w", s.solver.name, err))
		case answer == "unknown":
			gaveUp[s.tactic] = true
		default:
			return model, answer == "sat"
		}
	}
	budget.Stop(fmt.Errorf("the solver %s %w", s.solver.name, ErrUnknown))
	return nil, false
}

func (s *Session) try(family *family, t tactic, slice time.Duration, q question) (answer string, model cube.Point, err error) {
	commands, symbols := s.commands(family, t, q)
	if s.process == nil {
		if s.process, err = start(s.solver.path, family.args(s.meter.Memory()), s.meter.Memory()); err != nil {
			return "", nil, err
		}
	}
	ctx, cancel := context.WithTimeoutCause(s.meter.Context(), slice, errSlice)
	defer cancel()
	reply, err := s.process.exchange(ctx, commands)
	if err == nil && reply.isList {
		err = unexpected(reply)
	}
	if answer = reply.atom; err != nil || answer != "sat" || len(symbols) == 0 {
		return answer, nil, err
	}
	reply, err = s.process.exchange(s.meter.Context(), []byte("(get-value ("+strings.Join(symbols, " ")+"))\n"))
	if err != nil {
		return "", nil, err
	}
	numbers, err := values(reply, len(symbols))
	model = cube.Point{}
	for i, n := range numbers {
		model[q.vars[i]] = n
	}
	return answer, model, err
}

// commands returns what takes the process from its last question to q, and the symbols of q's variables.
func (s *Session) commands(family *family, t tactic, q question) (commands []byte, symbols []string) {
	if s.script != nil && t.incremental {
		s.script.Command("(pop 1)")
	} else {
		s.script, s.sent = smtlib.New(s.meter, smtlib.Mod), 0
		if s.process != nil {
			s.script.Command("(reset)")
		}
		s.script.Command("(set-option :print-success false) (set-option :produce-models true) " + t.options)
		s.script.Command("(set-logic " + family.logics[s.fragment] + ")")
	}
	for ; s.sent < len(s.facts); s.sent++ {
		s.script.Assert(s.facts[s.sent])
	}
	// Declarations must come before the push, since the script takes them to last.
	s.script.Prepare(q.formula)
	for _, x := range q.vars {
		s.script.Declare(x)
		symbols = append(symbols, s.script.Symbol(x))
	}
	if q.value != nil {
		s.script.Declare(q.fixed)
	}
	if t.incremental {
		s.script.Command("(push 1)")
	}
	s.script.Assert(q.formula)
	if q.value != nil {
		s.script.Fix(q.fixed, q.value)
	}
	s.script.Command(cmp.Or(t.check, "(check-sat)"))
	return s.script.Take(), symbols
}
