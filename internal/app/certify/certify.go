// Package certify finds certificates, and has package certificate check them.
//
// Nothing here is trusted. The finder works out the set of each part of a spec together with what
// proves it: ranks for the untils of CTL (rank.go), diagrams for UA and GFA (rows.go), and an under- and
// an over-approximation for UE (ue.go). A fault in it gives a certificate that is rejected.
package certify

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"time"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

// ErrRejected is wrapped by the error of a certificate that is malformed or does not prove its answer.
var ErrRejected = certificate.ErrRejected

// Find returns the text of a certificate for spec. It starts no solver, so the certificate is not checked yet.
// Of the options it uses Stutter, Prune, Timeout and Memory.
func Find(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options) (string, error) {
	problem, err := pose(m, spec, opts)
	if err != nil {
		return "", err
	}
	ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	var text string
	err = budget.Run(ctx, opts.Memory, func(meter *budget.Meter) {
		text = heading(spec) + "\n" + certificate.Comment(spec.Formula.String()) +
			certificate.Logic + findWitness(meter, m, problem)
		witness, err := problem.Read(text)
		if err != nil { // which is a limit on size
			budget.Stop(fmt.Errorf("the witness that was found cannot be used: %s", err.Error()))
		}
		_, answer := answerOf(meter, m, witness)
		text += "\n" + certificate.Comment("The obligations, which \"ocasmt verify\" builds again from the model. Each must be unsat.") +
			witness.Obligations(answer)
	})
	return text, err
}

// Verify checks a certificate against m and spec, and returns the result that it proves. If it proves none,
// the verdict is unknown and there is an error, which wraps ErrRejected if the certificate is at fault.
// Of the options it uses Solver, Brief, and those that Find does.
func Verify(ctx context.Context, m *oca.Model, spec oca.Spec, text string, opts solver.Options) (solver.Result, error) {
	start := time.Now()
	result := solver.Result{Name: spec.Name, Formula: spec.Formula, Logic: cmp.Or(spec.Logic, oca.CTL), Verdict: solver.Unknown}
	ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	region, answer, err := check(ctx, m, spec, text, opts)
	if result.Elapsed = time.Since(start); err != nil {
		result.Reason = err.Error()
		return result, err
	}
	result.Verdict, result.Engine = solver.Holds, solver.SMT
	if answer.Counter != nil {
		result.Verdict = solver.Fails
	}
	for _, values := range region {
		if !opts.Brief {
			result.States = append(result.States, periodic.Set(values))
		}
	}
	return result, nil
}

// Judge is Find and then Verify: an answer for all counter values that does not rest on the engines.
// An error that wraps ErrRejected shows a fault in the code that they share with the finder, or in the finder.
func Judge(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options) (solver.Result, error) {
	text, err := Find(ctx, m, spec, opts)
	if err != nil {
		return solver.Result{Name: spec.Name, Formula: spec.Formula, Verdict: solver.Unknown, Reason: err.Error()}, err
	}
	return Verify(ctx, m, spec, text, opts)
}

// FindSolver returns the path of a solver: "z3", "cvc5", or any other program. The empty name is the first of those two that is installed.
func FindSolver(name string) (string, error) {
	path, err := exec.LookPath(cmp.Or(name, "z3"))
	if err != nil && name == "" {
		path, err = exec.LookPath("cvc5")
	}
	if err != nil {
		return "", fmt.Errorf("cannot run the solver %q, which checks certificates: install z3 or cvc5, or name a program with --solver", cmp.Or(name, "z3"))
	}
	return path, nil
}

func pose(m *oca.Model, spec oca.Spec, opts solver.Options) (*certificate.Problem, error) {
	if opts.Prune && spec.Logic != oca.Invariant {
		return nil, certificate.Unsupported("--deadlock prune")
	}
	// To an invariant, a path that ends is the same as one that stays where it is.
	return certificate.New(m, spec, opts.Stutter || opts.Prune)
}

func check(ctx context.Context, m *oca.Model, spec oca.Spec, text string, opts solver.Options) (region system.Region, answer certificate.Answer, err error) {
	problem, err := pose(m, spec, opts)
	if err != nil {
		return nil, answer, err
	}
	witness, err := problem.Read(text)
	if err != nil {
		return nil, answer, err
	}
	path, err := FindSolver(opts.Solver)
	if err == nil {
		err = budget.Run(ctx, opts.Memory, func(meter *budget.Meter) { region, answer = answerOf(meter, m, witness) })
	}
	if err == nil {
		err = witness.Check(ctx, answer, path, cmp.Or(opts.Memory, budget.DefaultMemory))
	}
	return region, answer, err
}

// answerOf returns the sets that a witness claims, and the answer that the checker is to prove about them.
// The answer's guards are made from the sets, so what is proved is what is printed.
func answerOf(meter *budget.Meter, m *oca.Model, witness *certificate.Witness) (region system.Region, answer certificate.Answer) {
	for _, claim := range witness.Claims {
		meter.Check()
		values := guard.Set(claim)
		region, answer.Sets = append(region, values), append(answer.Sets, guard.Formula(values))
	}
	if failure, fails := region.Complement().FirstInitial(m.Inits); fails {
		answer.State, answer.Counter = failure.State, failure.Counter
	}
	return region, answer
}
