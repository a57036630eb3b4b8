package prover_test

import (
	"context"
	"errors"
	"flag"
	"math/big"
	"slices"
	"testing"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/prover"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

var (
	firstModel = flag.Uint64("first", 0, "the stream of the first random model")
	models     = flag.Uint64("models", 4, "how many random models to compare")
)

// exactVerdicts returns those of the exact checker, or nil if it finds an error in the model.
func exactVerdicts(t *testing.T, text string, deadEnds prover.DeadEnds) (verdicts []solver.Verdict) {
	stutter, prune := deadEnds == prover.Stutter, deadEnds == prover.Prune
	m, err := smv.Parse(t.Context(), "m.smv", []byte(text), smv.Options{Stutter: stutter, Prune: prune, Signed: true})
	if err != nil {
		return nil
	}
	results, _ := solver.Check(t.Context(), m, solver.Options{Engine: solver.Direct, Stutter: stutter, Prune: prune})
	for _, r := range results {
		verdicts = append(verdicts, r.Verdict)
	}
	return verdicts
}

func TestAgreesWithTheExactCheckerOnOneCounter(t *testing.T) {
	compared, open := 0, 0
	for stream := *firstModel; stream < *firstModel+*models; stream++ {
		text, deadEnds := random.Mixed(1, stream).SMV(stream%4 != 3), prover.DeadEnds(stream%3)
		s, want := system(t, text), exactVerdicts(t, text, deadEnds)
		p := prover.New(s, prover.Options{Solver: installed(t), DeadEnds: deadEnds})
		for i, spec := range s.Specs {
			var answer prover.Answer
			var problem error
			// A spec that takes longer stays open, which is no disagreement.
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
			err := budget.Run(ctx, 0, func(meter *budget.Meter) { answer, problem = p.Check(meter, spec) })
			cancel()
			_, isInvalid := errors.AsType[*ts.Reached](problem)
			switch {
			case err != nil, errors.Is(problem, budget.ErrInternal):
				t.Errorf("stream %d, %s: %v %v", stream, spec.Name, err, problem)
			case isInvalid && want != nil, want == nil && problem == nil && answer.Holds && spec.Logic != oca.Invariant && answer.Notes == nil:
				t.Errorf("stream %d, %s: got %+v and %v, want %v, in\n%s", stream, spec.Name, answer, problem, want, text)
			case want == nil || want[i] == solver.Unknown:
			case problem != nil:
				open++
				t.Logf("stream %d, %s: %v: %v", stream, spec.Name, spec.Formula, problem)
			case answer.Holds != (want[i] == solver.Holds):
				t.Errorf("stream %d, %s: got %+v, want %v, in\n%s", stream, spec.Name, answer, want[i], text)
			default:
				compared++
			}
		}
	}
	if t.Logf("%d verdicts agree, and %d specs stay open", compared, open); compared == 0 {
		t.Error("no verdict was compared")
	}
}

// The system has one path, on which package run evaluates a formula from the definitions.
func TestAgreesWithTheDefinitionsOfLTL(t *testing.T) {
	s := system(t, `MODULE main VAR x : 0..6; ASSIGN init(x) := 0; next(x) := x = 6 ? 2 : x + 1;
		LTLSPEC x in {0, 3, 4}  LTLSPEC x != 1 & x != 5  LTLSPEC next(x) = 2`)
	var steps []ts.Step
	for x := range int64(7) {
		steps = append(steps, ts.Step{State: ts.Valuation{s.Variables[0]: big.NewInt(x)}})
	}
	once := func(steps []ts.Step) []ts.Block { return []ts.Block{{Steps: steps, Times: big.NewInt(1)}} }
	path, err := run.Replay(nil, s, &ts.Trace{Prefix: once(steps[:2]), Loop: once(steps[2:])}, run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, atoms, leaves := prover.New(s, prover.Options{Solver: installed(t)}), s.Atoms(), 0
	var overAtoms func(f *formula.Formula) *formula.Formula
	overAtoms = func(f *formula.Formula) *formula.Formula {
		if f == nil {
			return nil
		}
		leaves++
		if f.Op.Arity() == 0 {
			return atoms[leaves%len(atoms)].Alias
		}
		return &formula.Formula{Op: f.Op, Left: overAtoms(f.Left), Right: overAtoms(f.Right), From: f.From % 4, To: f.From%4 + (f.To-f.From)%4}
	}
	for stream := *firstModel; stream < *firstModel+3**models; stream++ {
		f := random.New(1, stream, random.Options{}).Formula(3, slices.Concat(random.Boolean, random.Future, random.Future, random.Past)...)
		spec := ts.Spec{Logic: oca.LTL, Formula: overAtoms(f), Atoms: atoms}
		want, _ := path.Value(spec)
		if answer, err := check(t, p, spec); err != nil || answer.Holds != (want == run.True) {
			t.Errorf("stream %d, %v: got %v and %v, want %v", stream, spec.Formula, answer.Holds, err, want)
		}
	}
}
