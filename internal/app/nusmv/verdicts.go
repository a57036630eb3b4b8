package nusmv

// This file checks properties, and prints their verdicts.

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/check"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// options returns those under which a model is read as NuSMV reads it.
func (s *session) options() check.Options {
	opts := check.Options{Signed: true, InitialStates: 1}
	opts.Prune, opts.Brief, opts.Memory, opts.Timeout = true, true, s.Memory, s.FiniteTimeout
	if slices.ContainsFunc(slices.Concat(s.system.Variables, s.system.Inputs), func(v *ts.Variable) bool { return v.Unbounded }) {
		opts.Timeout = s.Timeout
	}
	opts.Explain = s.isSet("counter_examples", true)
	opts.Nested, opts.LeastSteps = opts.Explain, true
	return opts
}

func isCompassion(f ts.Fairness) bool { return f.If != nil }

// ignoresCompassion reports whether the model has a constraint that NuSMV does not apply to p.
func (p *property) ignoresCompassion() bool {
	return (p.Logic == oca.CTL || p.Logic == oca.Compute) && slices.ContainsFunc(p.system.Fairness, isCompassion)
}

// model returns the one on which p is checked, with the specs of some properties that can share it.
func (p *property) model(sharing ...*property) check.Model {
	system := *p.system
	if p.ignoresCompassion() {
		system.Fairness = slices.DeleteFunc(slices.Clone(system.Fairness), isCompassion)
		system.Notes = append(slices.Clip(system.Notes), "as in NuSMV, COMPASSION does not apply to CTL or to COMPUTE")
	}
	system.Specs = nil
	for _, other := range sharing {
		system.Specs = append(system.Specs, other.Spec)
	}
	return check.Model{System: &system}
}

// check decides those of the properties that have no answer yet. The bound is "" unless bounded model checking is asked for.
// It ends at an error that all specs have.
func (s *session) check(chosen []*property, bound string) error {
	chosen = slices.DeleteFunc(slices.Clone(chosen), func(p *property) bool { return p.answer != "" })
	if s.isSet("use_coi_size_sorting", true) && bound == "" {
		inCheckingOrder(chosen)
	}
	for len(chosen) > 0 {
		first, count := chosen[0], 1
		for count < len(chosen) && chosen[count].system == first.system && chosen[count].ignoresCompassion() == first.ignoresCompassion() {
			count++
		}
		if err := s.checkTogether(chosen[:count], bound); err != nil {
			return err
		}
		chosen = chosen[count:]
	}
	return nil
}

// checkTogether is check for properties that share their model.
func (s *session) checkTogether(sharing []*property, bound string) error {
	checker, err := check.New(s.ctx, sharing[0].model(sharing...), s.options())
	if err != nil {
		return err
	}
	for i, p := range sharing {
		switch result, err := checker.Check(s.ctx, i); {
		case err == nil:
			s.print(p, result, bound)
		case isVacuous(err):
			s.note(ts.FaultOf(err).Message)
			s.print(p, vacuous(p), bound)
		case errors.As(err, new(check.SpecError)):
			s.report(err)
		default:
			return err
		}
	}
	return nil
}

// isVacuous reports whether err says that there is no path for a spec to speak of. To NuSMV that is no error,
// and its clients rely on it: they ask whether constraints can be met by claiming that they cannot.
func isVacuous(err error) bool {
	fault := ts.FaultOf(err)
	return fault != nil && (fault.Kind == ts.NoStart || fault.Kind == ts.NoFairPath)
}

// vacuous returns the result for p on a model without a path.
func vacuous(p *property) (r check.Result) {
	switch r.Verdict = solver.Holds; p.Formula.Op {
	case formula.Unchecked:
		r.Verdict, r.Reason = solver.Unknown, p.Problem
	case formula.Min:
		r.Value = solver.Infinity
	case formula.Max:
		r.Value = solver.Undefined
	}
	return r
}

func (s *session) print(p *property, r check.Result, bound string) {
	s.note(slices.Concat(r.ModelNotes, r.Notes)...)
	if last, err := strconv.Atoi(bound); err == nil && p.Logic == oca.LTL && r.Verdict == solver.Holds {
		for k := 0; k <= last && s.ctx.Err() == nil; k++ {
			s.printf("-- no counterexample found with bound %d\n", k)
		}
	}
	p.answer = cmp.Or(r.Value, map[solver.Verdict]string{solver.Holds: "true", solver.Fails: "false"}[r.Verdict])
	s.printf("-- %s %s is %s\n", p.kind.noun, p.text(), cmp.Or(p.answer, "unknown"))
	switch {
	case r.Verdict == solver.Unknown:
		s.unknown = true
		s.warn(p.Name + " is unknown: " + r.Reason)
		return
	case r.Verdict == solver.Fails && s.isSet("counter_examples", true):
		s.demonstrate(p, r)
	}
	if s.showAccepting && p.kind == ctl {
		s.report(s.printAccepting(p))
	}
}
