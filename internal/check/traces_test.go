package check_test

import (
	"errors"
	"fmt"
	"math/big"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/app/explain"
	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
	"ocasmt/solver"
)

// refutation says what is wrong with the trace of a failed invariant or spec of LTL, once it has been through JSON.
func refutation(s *ts.System, r check.Result, stutter bool) error {
	if r.Trace == nil {
		return fmt.Errorf("there is no trace: %w", r.NoTrace)
	}
	var trace *ts.Trace
	if err := budget.Catch(func() { trace = traces.Read(nil, s, &source.File{Text: string(traces.JSON(r.Trace))}) }); err != nil {
		return err
	}
	replayed, err := run.Replay(nil, s, trace, run.Options{Stutter: stutter})
	if err != nil {
		return err
	}
	hasCTL := r.Logic == oca.LTL && r.Spec.Formula.Contains(func(op formula.Op) bool { return op.IsTemporal() && !op.IsLTL() })
	if value, err := replayed.Value(*r.Spec); value == run.True || value == run.Unknown && !hasCTL {
		return errors.Join(fmt.Errorf("the spec is %v on its trace", value), err)
	}
	if isFair, _, err := replayed.Fair(); r.Logic == oca.LTL && !isFair {
		return errors.Join(errors.New("the trace is not fair"), err)
	}
	return nil
}

func TestEveryFailureHasATraceThatRefutesIt(t *testing.T) {
	refuted, deadEnds := 0, 0
	for seed := uint64(100); seed < 220; seed++ {
		text := random.New(23, seed, random.Options{}).SMV(seed%2 == 0)
		m, err := load.SMV(t.Context(), "m.smv", []byte(text), load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		opts := check.Options{
			Options:        solver.Options{Engine: solver.Direct, Explain: true, Nested: seed%5 < 3, Brief: true, Stutter: seed%3 == 0, Prune: seed%3 == 1},
			Representation: []check.Representation{check.Listed, check.Symbolic}[seed/2%2],
		}
		for r, err := range check.All(t.Context(), m, opts) {
			if fault := ts.FaultOf(err); fault != nil && fault.Kind == ts.DeadEnd {
				deadEnds++
				traced, ok := errors.AsType[check.TracedError](err)
				if !ok {
					t.Fatalf("seed %d: %v has no trace, in\n%s", seed, err, text)
				}
				length, _ := traced.Run.Lengths()
				last := traced.Run.At(new(big.Int).Sub(length, big.NewInt(1)))
				if _, err := run.Steps(nil, m.System).From(last.State, run.MayFault); !errors.Is(err, run.ErrNone) {
					t.Errorf("seed %d: the trace does not end in a dead end, in\n%s", seed, text)
				}
			}
			problem := r.NoTrace
			if r.Verdict == solver.Fails && r.Logic != oca.CTL {
				refuted, problem = refuted+1, refutation(m.System, r, opts.Stutter)
			}
			if problem != nil || r.Evidence != nil && explain.Text(nil, r) == "" {
				t.Errorf("seed %d: %s: %v, in\n%s", seed, r.Name, problem, text)
			}
		}
	}
	if refuted < 60 || deadEnds < 3 {
		t.Errorf("the test is too weak: %d failures and %d dead ends", refuted, deadEnds)
	}
}
