// Package probe puts questions about a system to a solver, in terms and not in text. It has what the methods for
// temporal specs share: a session, the frames of a path, the predicates of a system, and facts about its reachable states.
package probe

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Session is a stack of assumptions, which are total conditions. It declares variables as it meets them, and
// stops the computation if the solver fails or gives up.
type Session struct {
	meter *budget.Meter
	smt   *smt.Session
	// declared has the reads in scope, in order, and symbols has their names.
	declared []read
	symbols  map[read]string
}

type read struct {
	variable *ts.Variable
	time     int
}

var (
	errGaveUp = errors.New("the solver gave up")
	errWrong  = errors.New("the solver gave values that do not satisfy its question")
)

// Open returns a session for conditions over the variables of m, copies of those, and further Booleans and integers.
// The conditions use no theory that m does not.
func (m *Model) Open(meter *budget.Meter) *Session {
	config := smt.Config{Logic: m.theory, Models: true, Cores: true}
	if m.theory == "QF_LIA" {
		// Z3's older simplex is several times as fast on a series of small questions.
		config.Options = map[smt.Family][]string{smt.Z3: {":smt.arith.solver 2"}}
	}
	s := &Session{meter: meter, smt: m.Solver.Open(config), symbols: map[read]string{}}
	for _, v := range m.System.Variables {
		s.symbol(read{v, 0})
		s.symbol(read{v, 1})
	}
	for _, v := range m.System.Inputs {
		s.symbol(read{v, 0})
	}
	return s
}

// Close ends the solver's process.
func (s *Session) Close() { s.smt.Close() }

func (s *Session) symbol(r read) string {
	if s.symbols[r] == "" {
		s.symbols[r] = "v" + strconv.Itoa(len(s.declared))
		s.declared = append(s.declared, r)
		s.smt.Sendf("(declare-fun %s () %s)", s.symbols[r], logic.Sort(r.variable))
	}
	return s.symbols[r]
}

// Assume adds conditions to the innermost scope.
func (s *Session) Assume(conditions ...*ts.Term) {
	for _, c := range conditions {
		s.smt.Send("(assert " + logic.Text(c, func(t *ts.Term) string { return s.symbol(read{t.Variable, t.Time}) }) + ")")
	}
}

// Push opens a scope with the given assumptions, and returns the function that closes it.
func (s *Session) Push(conditions ...*ts.Term) (pop func()) {
	outer := len(s.declared)
	s.smt.Send("(push 1)")
	s.Assume(conditions...)
	return func() {
		s.smt.Send("(pop 1)")
		for _, r := range s.declared[outer:] {
			delete(s.symbols, r)
		}
		s.declared = s.declared[:outer]
	}
}

func (s *Session) check(literals ...string) bool {
	answer, err := s.smt.Check(s.meter, literals...)
	must(err)
	if answer == smt.Unknown {
		budget.Stop(errGaveUp)
	}
	return answer == smt.Sat
}

func must(err error) {
	if err != nil {
		budget.Stop(err)
	}
}

// Possible reports whether the conditions can hold, together with the assumptions.
func (s *Session) Possible(conditions ...*ts.Term) bool {
	defer s.Push(conditions...)()
	return s.check()
}

// Example returns values with which the conditions and the assumptions hold, or nil if there are none.
func (s *Session) Example(conditions ...*ts.Term) *ts.Evaluator {
	defer s.Push(conditions...)()
	if !s.check() {
		return nil
	}
	names := make([]string, len(s.declared))
	for i, r := range s.declared {
		names[i] = s.symbols[r]
	}
	values, err := s.smt.Values(s.meter, names...)
	must(err)
	e := &ts.Evaluator{State: ts.Valuation{}, Inputs: ts.Valuation{}, Next: ts.Valuation{}}
	for i, r := range s.declared {
		into := []ts.Valuation{e.State, e.Next}[r.time]
		if r.variable.IsInput {
			into = e.Inputs
		}
		into[r.variable] = logic.Value(r.variable, values[i])
		if into[r.variable] == nil {
			budget.Stop(errWrong)
		}
	}
	if slices.ContainsFunc(conditions, func(c *ts.Term) bool { return !e.Holds(c) }) {
		budget.Stop(errWrong)
	}
	return e
}

// Core returns the indices of some conditions that cannot hold together with the assumptions, in order.
// None of them can be left out. It reports false if they all can hold.
func (s *Session) Core(b ts.Builder, conditions []*ts.Term) (core []int, found bool) {
	defer s.Push()()
	switches := make([]string, len(conditions))
	for i, c := range conditions {
		on := Fresh(ts.Boolean)
		switches[i], core = s.symbol(read{on, 0}), append(core, i)
		s.Assume(b.Implies(b.Read(on, 0), c))
	}
	shrinksTo := func(fewer []int) bool {
		var names []string
		for _, i := range fewer {
			names = append(names, switches[i])
		}
		if s.check(names...) {
			return false
		}
		if core = fewer; len(fewer) > 1 {
			needed, err := s.smt.Core(s.meter)
			must(err)
			core = slices.DeleteFunc(core, func(i int) bool {
				return !slices.ContainsFunc(needed, func(e smt.Expr) bool { return e.Symbol() == switches[i] })
			})
		}
		return true
	}
	if !shrinksTo(core) {
		return nil, false
	}
	for _, i := range slices.Backward(slices.Clone(core)) {
		if at := slices.Index(core, i); at >= 0 {
			shrinksTo(slices.Delete(slices.Clone(core), at, at+1))
		}
	}
	return core, true
}

// Briefly calls f with a limit on the time of each question, and reports whether they were all answered.
func (s *Session) Briefly(limit time.Duration, f func()) bool {
	s.smt.Limit = limit
	err := budget.Catch(f)
	s.smt.Limit = 0
	if !errors.Is(err, errGaveUp) {
		must(err)
	}
	return err == nil
}

// Confirm asks a new process whether each condition can hold together with the common one, and stops the computation if one can.
// It first asks what it knows the answer to, which exposes a solver that calls everything impossible.
func (m *Model) Confirm(meter *budget.Meter, common *ts.Term, impossible ...*ts.Term) {
	s := m.Open(meter)
	defer s.Close()
	if s.Example(ts.NewBuilder(meter, m.System.Main).Read(Fresh(ts.Boolean), 0)) == nil {
		budget.Stop(errors.New("the solver called a question unsatisfiable that is not"))
	}
	s.Assume(common)
	for i, c := range impossible {
		if s.Possible(c) {
			budget.Stop(fmt.Errorf("step %d of a proof did not pass its second check", i+1))
		}
	}
}

// Excludes asks a session that assumes nothing whether a condition cannot hold. If so, it has confirmed that.
func (m *Model) Excludes(s *Session, condition *ts.Term) bool {
	if s.Possible(condition) {
		return false
	}
	m.Confirm(s.meter, condition, condition)
	return true
}

// Fresh returns a new input, which is a Boolean or else an unbounded integer.
func Fresh(t ts.Type) *ts.Variable {
	if t == ts.Boolean {
		return &ts.Variable{Name: "choice", Type: t, High: 1, IsInput: true, Role: ts.Monitor}
	}
	return &ts.Variable{Name: "amount", Type: t, Unbounded: true, IsInput: true, Role: ts.Monitor}
}
