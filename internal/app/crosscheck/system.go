package crosscheck

// The judges that start from the system of an SMV model, and not from its automaton.

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/unfold"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// specIndex returns that of the system's spec which q asks about, or -1 if it is about a subformula.
func (s Subject) specIndex(q question) int {
	if !q.whole {
		return -1
	}
	return slices.IndexFunc(s.System.Specs, func(spec ts.Spec) bool { return spec.Name == q.Name })
}

// patience is the time for a solver's incomplete methods, on a spec that the exact engines have too.
const patience = 2 * time.Second

// prepareChecker asks as solve does, for the verdict on each spec's own cone: without a solver, or by a solver alone.
func prepareChecker(ctx context.Context, s Subject, opts solver.Options, bySolver bool) (asker, error) {
	if s.System == nil {
		return notAsked, nil
	}
	opts.Engine, opts.Literal, opts.Brief = solver.Direct, false, true
	if bySolver {
		opts.Engine = solver.Auto
	}
	if bySolver && !s.unlisted && (opts.Timeout == 0 || opts.Timeout > patience) {
		opts.Timeout = patience
	}
	checker, err := check.New(ctx, check.Model{System: s.System}, check.Options{Options: opts, Signed: s.Signed, SolverOnly: bySolver})
	return func(q question) Answer {
		i := s.specIndex(q)
		if i < 0 {
			return Answer{}
		}
		r, err := checker.Check(ctx, i)
		if err != nil && !s.unlisted {
			return faulty("the model is refused: " + err.Error())
		} else if err != nil {
			return unknown(err.Error())
		}
		return answerOf(r.Result)
	}, err
}

// prepareEvaluator unfolds the system. The automaton was read without an error of the model, so it must find none.
func prepareEvaluator(ctx context.Context, s Subject, opts solver.Options) asker {
	if s.System == nil || s.System.Starts != nil {
		return notAsked
	}
	integers := slices.DeleteFunc(slices.Concat(s.System.Variables, s.System.Inputs), func(v *ts.Variable) bool { return !v.Unbounded })
	u := unfold.New(s.System, unfold.Options{Prune: s.Prune, Signed: s.Signed || len(integers) > 1})
	return func(q question) Answer {
		i := s.specIndex(q)
		switch {
		case i < 0 || s.unlisted && u.Fault != nil:
			return Answer{}
		case u.Fault != nil:
			return faulty("the engines miss an error of the model: " + u.Fault.Reached().Error())
		case u.HasDeadEnd && !s.Stutter && !s.Prune && !s.unlisted:
			return faulty("the engines miss a dead end")
		}
		ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
		defer cancel()
		each, verdict := u.Judge(ctx, s.System.Specs[i])
		a := Answer{Result: solver.Result{Verdict: map[brute.Truth]solver.Verdict{brute.True: solver.Holds, brute.False: solver.Fails}[verdict]}}
		for j, state := range u.Initial {
			if each[j] != brute.Open {
				a.points = append(a.points, point{state, each[j]})
			}
		}
		return a
	}
}

// point is an initial state, with the truth of a spec there.
type point struct {
	state ts.Valuation
	truth brute.Truth
}

// comparePoints holds the sets of the judges against the evaluator's points, where the automaton is in the model's own variables.
func (c *Comparison) comparePoints(s Subject) {
	points, m := c.Answers[Evaluator].points, s.Model
	if len(points) == 0 || m.Partial || s.unlisted || len(s.System.Integers()) > 1 || len(m.Variables) != len(s.System.Finite()) {
		return
	}
	states := map[string]int{}
	for i, state := range slices.Backward(m.States) {
		states[strings.Join(state.Values, ", ")] = i
	}
	for _, p := range points {
		var values []string
		value := new(big.Int)
		for _, v := range s.System.Variables {
			if v.Unbounded {
				value = p.state[v]
			} else {
				values = append(values, s.System.SpellValue(v, p.state[v]))
			}
		}
		c.comparePoint(m, states, strings.Join(values, ", "), value, p.truth)
	}
}

func (c *Comparison) comparePoint(m *oca.Model, states map[string]int, values string, value *big.Int, truth brute.Truth) {
	listed, isListed := states[values]
	state, counter, ok := m.Locate(listed, value)
	if !isListed || !ok {
		if c.Difference == nil {
			c.Difference = &Difference{fmt.Sprintf("on the initial state (%s) at %v, which the automaton lacks", values, value), []Judge{Evaluator, Direct}}
		}
		return
	}
	c.note(fmt.Sprintf("in %q at %v", m.States[listed].Name, value), brute.Open, func(a Answer) brute.Truth {
		if a.points != nil {
			return truth
		}
		if set, ok := a.set(state); ok {
			return brute.Of(set.Contains(counter))
		}
		return brute.Open
	})
}
