// Package certify finds certificates, and has package certificate check them.
//
// Nothing here is trusted. The finder works out the set of each part of a spec together with what
// proves it: ranks for the untils of CTL (rank.go), diagrams for UA and GFA (levels.go), an under- and
// an over-approximation for UE (ue.go), and ranks for fairness and LTL (fair.go). A spec of an SMV model may instead get
// an inductive invariant (invariant.go) or a trace (trace.go). A fault in any of this gives a certificate that is rejected.
package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

// ErrRejected is wrapped by the error of a certificate that is malformed or does not prove its answer.
var ErrRejected = certificate.ErrRejected

// engine is what a result names as its source.
const engine solver.Engine = "certificate"

// Find returns the text of a certificate for spec. It starts no solver, so the certificate is not checked yet.
// Of the options it uses Stutter, Prune, Timeout and Memory. The error for what is not covered wraps errors.ErrUnsupported.
func Find(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options) (text string, err error) {
	err = pose(ctx, m, spec, opts, func(meter *budget.Meter, problem *certificate.Problem) {
		definitions, witness := find(meter, m, problem, opts.Prune)
		_, answer := answerOf(meter, m, witness)
		text = written(spec, definitions, witness.Proof(answer))
	})
	return text, err
}

// written returns the text of the certificate that has the definitions of a witness.
func written(spec oca.Spec, definitions string, proof certificate.Proof) string {
	obligations, _ := proof.Obligations()
	text := heading(spec) + "\n" + comment(spec.Formula.String()) + definitions +
		"\n" + comment(`The obligations, which "ocasmt verify" builds again from the model. Each must be unsat.`) + obligations
	if len(text) > limits.FileSize {
		budget.Stop(fmt.Errorf("it would have more than %d MiB", limits.FileSize>>20))
	}
	return text
}

// Verify checks a certificate against m and spec, and returns the result that it proves. If it proves none,
// the verdict is unknown and there is an error, which wraps ErrRejected if the certificate is at fault.
// Of the options it uses Solver, Brief, and those that Find does.
func (p *Pool) Verify(ctx context.Context, m *oca.Model, spec oca.Spec, text string, opts solver.Options) (solver.Result, error) {
	return p.prove(ctx, m, spec, opts, func(_ *budget.Meter, problem *certificate.Problem) *certificate.Witness {
		return problem.Read(text)
	})
}

// Judge is Find and then Verify: an answer for all counter values that does not rest on the engines.
// An error that wraps ErrRejected shows a fault in the code that they share with the finder, or in the finder.
func (p *Pool) Judge(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options) (solver.Result, error) {
	return p.prove(ctx, m, spec, opts, func(meter *budget.Meter, problem *certificate.Problem) *certificate.Witness {
		_, witness := find(meter, m, problem, opts.Prune)
		return witness
	})
}

// pose calls work with the problem of spec, within the time and the memory that one spec may take.
func pose(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options, work func(*budget.Meter, *certificate.Problem)) error {
	flags := certificate.Flags{Stutter: opts.Stutter, Prune: opts.Prune}
	return within(ctx, opts, func(meter *budget.Meter) { work(meter, certificate.New(meter, m, spec, flags)) })
}

func within(ctx context.Context, opts solver.Options, work func(*budget.Meter)) error {
	ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	return budget.Run(ctx, opts.Memory, work)
}

// find returns the text of a witness, and what the checker reads in it.
func find(meter *budget.Meter, m *oca.Model, problem *certificate.Problem, prune bool) (text string, witness *certificate.Witness) {
	text = certificate.Logic + findWitness(meter, m, problem, prune)
	err := budget.Catch(func() { witness = problem.Read(text) })
	if errors.Is(err, certificate.ErrTooLarge) {
		err = errors.New("its witness would pass the limits on size and nesting")
	}
	if err != nil {
		budget.Stop(err)
	}
	return text, witness
}

// prove returns the result that the solver confirms for a witness.
func (p *Pool) prove(ctx context.Context, m *oca.Model, spec oca.Spec, opts solver.Options,
	source func(*budget.Meter, *certificate.Problem) *certificate.Witness,
) (solver.Result, error) {
	start := time.Now()
	result := solver.Result{Name: spec.Name, Formula: spec.Formula, Logic: cmp.Or(spec.Logic, oca.CTL), Verdict: solver.Unknown}
	err := pose(ctx, m, spec, opts, func(meter *budget.Meter, problem *certificate.Problem) {
		witness := source(meter, problem)
		region, answer := answerOf(meter, m, witness)
		p.check(meter, opts.Solver, witness.Proof(answer))
		if result.Verdict, result.Engine = solver.Holds, engine; answer.Counter != nil {
			result.Verdict = solver.Fails
		}
		if !opts.Brief {
			for _, values := range region {
				result.States = append(result.States, periodic.Set(values))
			}
		}
	})
	if result.Elapsed = time.Since(start); err != nil {
		result.Reason = err.Error()
	}
	return result, err
}
