package certify

// This file writes the witness of a condition that always holds in an SMV model.
//
// The exact engines give a set, which may be far harder for a solver to check than the few lemmas that it would find itself.
// So where there is a solver, the two race, and the set counts only once the solver has confirmed it.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/internal/ts/run"
)

const (
	// lead is how long the kind of engine that gave the verdict has the machine to itself.
	lead = time.Second
	// grace is how long the race goes on once there is a set, at most. After that the set is written unconfirmed.
	grace = 10 * time.Second
)

// number stands for the sort of a constant that belongs to no variable.
var number = &ts.Variable{Type: ts.Number}

func count(role string, n int) string {
	return certificate.Constant(role, number, big.NewInt(int64(n)))
}

// invariantWitness returns the definitions that prove the condition of p, or stops the computation.
func (m *Model) invariantWitness(meter *budget.Meter, p *certificate.System, solverFirst bool) string {
	p.RequireInductive()
	s := check.Started(meter, m.source.System, m.opts)
	start := startWitness(meter, p, m.source.System, s)
	find := func(meter *budget.Meter, by *smt.Solver) string {
		invariant, depth := check.Inductive(meter, s, p.Condition, p.Atoms(), by)
		return certificate.Logic + count(certificate.Depth, depth) + invariantDefinition(withoutCases(ts.NewBuilder(meter, s.Main), invariant)) + start
	}
	solver, err := smt.Find(m.opts.Solver)
	if err != nil {
		return find(meter, nil)
	}
	ctx, cancel := context.WithCancel(meter.Context())
	defer cancel()
	var witness, unconfirmed string
	methods := []func(*budget.Meter) string{
		unlessRefuted(func(meter *budget.Meter) string {
			unconfirmed = find(meter, nil)
			wait := grace
			if deadline, ok := ctx.Deadline(); ok {
				wait = min(wait, time.Until(deadline)/2)
			}
			defer time.AfterFunc(wait, cancel).Stop()
			proof, _ := p.Within(meter).Read(unconfirmed)
			var unpooled *Pool
			if err := budget.Catch(func() { unpooled.check(meter, m.opts.Solver, proof) }); errors.Is(err, ErrRejected) {
				unconfirmed = ""
				budget.Stop(err)
			}
			return unconfirmed
		}),
		unlessRefuted(func(meter *budget.Meter) string { return find(meter, solver) }),
	}
	if solverFirst {
		slices.Reverse(methods)
	}
	err = meter.Within(ctx, func(meter *budget.Meter) { witness = budget.First(meter, lead, methods...) })
	switch {
	case err != nil && unconfirmed != "":
		return unconfirmed
	case err != nil:
		budget.Stop(err)
	case witness == "":
		budget.Stop(check.ErrNoInvariant)
	}
	return witness
}

// unlessRefuted returns a method that gives "" where the given one finds that there is no invariant, and so ends a race.
func unlessRefuted(method func(*budget.Meter) string) func(*budget.Meter) string {
	return func(meter *budget.Meter) (witness string) {
		if err := budget.Catch(func() { witness = method(meter) }); err != nil && !errors.Is(err, check.ErrNoInvariant) {
			budget.Stop(err)
		}
		return witness
	}
}

// withoutCases writes with and and or each case that is a condition or one side of a comparison.
// Z3 4.8 takes time exponential in the number of ites to define a function that has parameters.
func withoutCases(b ts.Builder, condition *ts.Term) *ts.Term {
	var rewrite func(*ts.Term) *ts.Term
	choose := func(choice *ts.Term, with func(value *ts.Term) *ts.Term) *ts.Term {
		rest := rewrite(with(choice.Args[len(choice.Args)-1]))
		for i := len(choice.Args) - 3; i >= 0; i -= 2 {
			taken := rewrite(choice.Args[i])
			rest = b.Or(b.And(taken, rewrite(with(choice.Args[i+1]))), b.And(b.Not(taken), rest))
		}
		return rest
	}
	rewrite = b.Rewriter(func(t *ts.Term) *ts.Term {
		switch isComparison := t.Op == ts.Equal || t.Op == ts.Less; {
		case t.Op == ts.Case && t.Type == ts.Boolean:
			return choose(t, func(value *ts.Term) *ts.Term { return value })
		case isComparison && t.Args[0].Op == ts.Case:
			return choose(t.Args[0], func(value *ts.Term) *ts.Term { return b.Apply(t.Op, value, t.Args[1]) })
		case isComparison && t.Args[1].Op == ts.Case:
			return choose(t.Args[1], func(value *ts.Term) *ts.Term { return b.Apply(t.Op, t.Args[0], value) })
		}
		return nil
	})
	return rewrite(condition)
}

func invariantDefinition(invariant *ts.Term) string {
	var params []string
	seen := map[*ts.Variable]bool{}
	body := logic.Text(invariant, func(read *ts.Term) string {
		name := certificate.Name(certificate.Now, read.Variable)
		if !seen[read.Variable] {
			seen[read.Variable], params = true, append(params, certificate.Apply(name, logic.Sort(read.Variable)))
		}
		return name
	})
	return fmt.Sprintf("(define-fun %s (%s) Bool %s)\n", certificate.Invariant, strings.Join(params, " "), body)
}

// startWitness returns an initial state of started, which is s without the negative initial values that do not count.
// If there are such values, it shows that there are infinitely many.
func startWitness(meter *budget.Meter, p *certificate.System, s, started *ts.System) string {
	example := func(role string, init ts.Relation) string {
		move, err := run.States(meter, s, init).From(nil, run.NoFault)
		if err != nil {
			budget.Stop(fmt.Errorf("the certificate needs an initial state, but %w", err))
		}
		return values(role, s.Variables, move.Next, nil)
	}
	text := example(certificate.Example, started.Init)
	if len(started.Init.Constraints) == len(s.Init.Constraints) {
		return text
	}
	// Far below all constants, the initial values repeat with the product of all divisors.
	far, period := big.NewInt(-1<<40), big.NewInt(1)
	walk := ts.Walker(func(t *ts.Term) bool {
		if n := t.Constant(); n != nil && t.Type == ts.Number && n.CmpAbs(far) > 0 {
			far = new(big.Int).Neg(new(big.Int).Abs(n))
		}
		if (t.Op == ts.Div || t.Op == ts.Mod) && t.Args[1].Op == ts.Const && t.Args[1].Value != 0 {
			period.Abs(period.Mul(period, t.Args[1].Constant()))
		}
		return true
	})
	for _, t := range slices.Concat(s.Init.Terms(), s.Always.Terms()) {
		walk(t)
	}
	b, below := ts.NewBuilder(meter, s.Main), s.Clone().Init
	below.Require(b.Less(b.Read(p.Integer, 1), b.BigNumber(far.Lsh(far, 16))), s.Main)
	return text + example(certificate.Negative, below) + certificate.Constant(certificate.Descent, number, period)
}

// values defines, with a role, those of some variables that have a value, and not the one that they had before.
func values(role string, variables []*ts.Variable, now, before ts.Valuation) string {
	var text strings.Builder
	for _, v := range variables {
		if now[v] != nil && (before[v] == nil || before[v].Cmp(now[v]) != 0) {
			text.WriteString(certificate.Constant(certificate.Name(role, v), v, now[v]))
		}
	}
	return text.String()
}
