// Package released holds the promise that a Go program written against the release, commit c8716b1, still compiles
// and means the same. This file uses each name that the release exported, with its type, and compiles only while
// all are there. A type that was comparable is the key of a map. Add to it at each release, and take nothing out.
// The commands, flags and JSON keys are in cmd/ocasmt/released_test.go.
package released

import (
	"context"
	"io"
	"iter"
	"math/big"
	"testing"
	"time"

	"ocasmt/bench"
	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// is compiles if its argument has the type T.
func is[T any](T) bool { return true }

func same[T comparable](t *testing.T, name string, got, released T) {
	t.Helper()
	if got != released {
		t.Errorf("%s is %v, and was %v in the release", name, got, released)
	}
}

// Package bench.
var (
	_ bench.Options
	_ = is[*string](&new(bench.Options).Program)
	_ = is[*[]string](&new(bench.Options).Cases)
	_ = is[*[]string](&new(bench.Options).Engines)
	_ = is[*[]string](&new(bench.Options).Solvers)
	_ = is[*[]string](&new(bench.Options).Peers)
	_ = is[*time.Duration](&new(bench.Options).Timeout)
	_ = is[*int64](&new(bench.Options).Memory)
	_ = is[*bool](&new(bench.Options).Stutter)
	_ = is[*int](&new(bench.Options).Jobs)
	_ = is[*int](&new(bench.Options).Repeat)
	_ = is[*func(line string)](&new(bench.Options).Progress)
	_ bench.Results
	_ = is[func(*bench.Results) bool]((*bench.Results).Agree)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteCactus)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteTable)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteCSV)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteJSON)
	_ = is[func(context.Context, bench.Options) (*bench.Results, error)](bench.Run)
)

// Package encode.
var (
	_ encode.Encoder
	_ = (*encode.Encoder).Formula
	_ = is[func(*encode.Encoder, string, encode.Predicate, encode.Predicate) encode.Predicate]((*encode.Encoder).UA)
	_ = is[func(*encode.Encoder, string, encode.Predicate, encode.Predicate) encode.Predicate]((*encode.Encoder).UE)
	_ = is[func(*encode.Encoder, string, encode.Predicate) encode.Predicate]((*encode.Encoder).GFA)
	_ = (*encode.Encoder).Path
	_ = (*encode.Encoder).Levels
	_ = (*encode.Encoder).Witness
	_ = (*encode.Encoder).Reaches
	_ = (*encode.Encoder).StepwiseWitness
	_ = (*encode.Encoder).Bounds
	_ = encode.Member
	_ = encode.New
	_ map[encode.Part]bool
	_ = is[*string](&new(encode.Part).Name)
	_ = is[**formula.Formula](&new(encode.Part).Formula)
	_ = &new(encode.Part).Claim
	_ = encode.Periodic
	_ encode.Predicate
	_ = encode.Step
)

// Package formula.
var (
	_ map[formula.Formula]bool
	_ = is[*formula.Op](&new(formula.Formula).Op)
	_ = is[**formula.Formula](&new(formula.Formula).Left)
	_ = is[**formula.Formula](&new(formula.Formula).Right)
	_ = is[*string](&new(formula.Formula).Name)
	_ = is[*int64](&new(formula.Formula).Modulus)
	_ = is[*formula.Relation](&new(formula.Formula).Relation)
	_ = is[*int64](&new(formula.Formula).Value)
	_ = is[func(*formula.Formula) string]((*formula.Formula).String)
	_ map[formula.Op]bool
	_ = is[func(formula.Op) bool](formula.Op.IsSync)
	_ = is[func(formula.Op) bool](formula.Op.IsTemporal)
	_ = is[func(string) (*formula.Formula, error)](formula.Parse)
	_ map[formula.Relation]bool
	_ = formula.Scan
)

// Package oca.
var (
	_ map[oca.Init]bool
	_ = is[*int](&new(oca.Init).State)
	_ = is[**big.Int](&new(oca.Init).Value)
	_ = is[**formula.Formula](&new(oca.Init).Guard)
	_ oca.Model
	_ = is[*string](&new(oca.Model).File)
	_ = is[*[]oca.State](&new(oca.Model).States)
	_ = is[*[]oca.Transition](&new(oca.Model).Transitions)
	_ = is[*[]oca.Init](&new(oca.Model).Inits)
	_ = is[*[]oca.Spec](&new(oca.Model).Specs)
	_ = is[*bool](&new(oca.Model).DefaultInit)
	_ = is[*[]string](&new(oca.Model).Variables)
	_ = is[*string](&new(oca.Model).Counter)
	_ = is[*bool](&new(oca.Model).Partial)
	_ = is[func(*oca.Model, string) (*formula.Formula, error)]((*oca.Model).ParseFormula)
	_ = is[func(*oca.Model, io.Writer) error]((*oca.Model).WriteOCA)
	_ = is[func(*oca.Model, io.Writer) error]((*oca.Model).WriteDOT)
	_ = is[func(*oca.Model, io.Writer, int) error]((*oca.Model).WriteSMV)
	_ = is[func(string, []byte) (*oca.Model, error)](oca.Parse)
	_ map[oca.Spec]bool
	_ = is[*string](&new(oca.Spec).Name)
	_ = is[**formula.Formula](&new(oca.Spec).Formula)
	_ oca.State
	_ = is[*string](&new(oca.State).Name)
	_ = is[*[]string](&new(oca.State).Labels)
	_ = is[*[]string](&new(oca.State).Values)
	_ = is[*int](&new(oca.State).Line)
	_ = is[*int](&new(oca.State).Column)
	_ map[oca.Transition]bool
	_ = is[*int](&new(oca.Transition).From)
	_ = is[*int](&new(oca.Transition).To)
	_ = is[**formula.Formula](&new(oca.Transition).Guard)
	_ = is[*int64](&new(oca.Transition).Update)
	_ = is[*bool](&new(oca.Transition).Reset)
	_ = is[*int](&new(oca.Transition).Line)
)

// Package periodic.
var (
	_ periodic.Set
	_ = is[func(periodic.Set, *big.Int) bool](periodic.Set.Contains)
	_ = is[func(periodic.Set, periodic.Set) bool](periodic.Set.Equal)
	_ = is[func(periodic.Set) int64](periodic.Set.Period)
	_ = is[func(periodic.Set) int64](periodic.Set.Threshold)
	_ = is[func(periodic.Set) iter.Seq[int64]](periodic.Set.Below)
	_ = is[func(periodic.Set) iter.Seq[int64]](periodic.Set.Residues)
	_ = is[func(periodic.Set) string](periodic.Set.String)
	_ = is[func(periodic.Set) ([]byte, error)](periodic.Set.MarshalJSON)
)

// Package smv.
var (
	_ smv.Options
	_ = is[*[]string](&new(smv.Options).Formulas)
	_ = is[*func(*oca.Model) error](&new(smv.Options).Start)
	_ = is[*bool](&new(smv.Options).Stutter)
	_ = is[*int64](&new(smv.Options).Memory)
	_ = is[*func(string)](&new(smv.Options).Note)
	_ = is[func(context.Context, string, []byte, smv.Options) (*oca.Model, error)](smv.Parse)
)

// Package solver.
var (
	_ solver.Block
	_ = is[*[]int](&new(solver.Block).Transitions)
	_ = is[**big.Int](&new(solver.Block).Times)
	_ = is[func(context.Context, *oca.Model, solver.Options) ([]solver.Result, error)](solver.Check)
	_ solver.Checker
	_ = is[func(*solver.Checker, context.Context, solver.Result) *solver.Evidence]((*solver.Checker).Explain)
	_ = is[func(*solver.Checker, context.Context, oca.Spec) solver.Result]((*solver.Checker).Check)
	_ map[solver.Engine]bool
	_ solver.Evidence
	_ = is[**formula.Formula](&new(solver.Evidence).Formula)
	_ = is[*bool](&new(solver.Evidence).Holds)
	_ = is[*int](&new(solver.Evidence).State)
	_ = is[**big.Int](&new(solver.Evidence).Counter)
	_ = is[*string](&new(solver.Evidence).Reason)
	_ = is[*[]solver.Block](&new(solver.Evidence).Path)
	_ = is[*[]solver.Block](&new(solver.Evidence).Loop)
	_ = is[**big.Int](&new(solver.Evidence).Bound)
	_ = is[*[]*solver.Evidence](&new(solver.Evidence).Because)
	_ = is[*bool](&new(solver.Evidence).Parts)
	_ = is[*string](&new(solver.Evidence).Missing)
	_ = is[func(context.Context, *oca.Model, solver.Options) (*solver.Checker, error)](solver.New)
	_ solver.Options
	_ = is[*solver.Engine](&new(solver.Options).Engine)
	_ = is[*string](&new(solver.Options).Solver)
	_ = is[*time.Duration](&new(solver.Options).Timeout)
	_ = is[*int64](&new(solver.Options).Memory)
	_ = is[*bool](&new(solver.Options).Stutter)
	_ = is[*bool](&new(solver.Options).Brief)
	_ = is[*bool](&new(solver.Options).Explain)
	_ = is[*bool](&new(solver.Options).Nested)
	_ = is[*func(solver.Progress)](&new(solver.Options).Progress)
	_ map[solver.Progress]bool
	_ = is[*string](&new(solver.Progress).Spec)
	_ = is[*string](&new(solver.Progress).Subformula)
	_ = is[*string](&new(solver.Progress).Status)
	_ = is[*time.Duration](&new(solver.Progress).Elapsed)
	_ solver.Result
	_ = is[*string](&new(solver.Result).Name)
	_ = is[**formula.Formula](&new(solver.Result).Formula)
	_ = is[*solver.Verdict](&new(solver.Result).Verdict)
	_ = is[*string](&new(solver.Result).Reason)
	_ = is[*solver.Engine](&new(solver.Result).Engine)
	_ = is[*[]periodic.Set](&new(solver.Result).States)
	_ = is[**solver.Evidence](&new(solver.Result).Evidence)
	_ = is[*time.Duration](&new(solver.Result).Elapsed)
	_ map[solver.Verdict]bool
)

func TestConstantsKeepTheirValues(t *testing.T) {
	same[formula.Op](t, "formula.AF", formula.AF, 13)
	same[formula.Op](t, "formula.AG", formula.AG, 15)
	same[formula.Op](t, "formula.AR", formula.AR, 21)
	same[formula.Op](t, "formula.AU", formula.AU, 17)
	same[formula.Op](t, "formula.AW", formula.AW, 19)
	same[formula.Op](t, "formula.AX", formula.AX, 11)
	same[formula.Op](t, "formula.Alias", formula.Alias, 4)
	same[formula.Op](t, "formula.And", formula.And, 6)
	same[formula.Op](t, "formula.EF", formula.EF, 12)
	same[formula.Op](t, "formula.EG", formula.EG, 14)
	same[formula.Op](t, "formula.ER", formula.ER, 20)
	same[formula.Op](t, "formula.EU", formula.EU, 16)
	same[formula.Op](t, "formula.EW", formula.EW, 18)
	same[formula.Op](t, "formula.EX", formula.EX, 10)
	same[formula.Relation](t, "formula.Equal", formula.Equal, 0)
	same[formula.Op](t, "formula.FA", formula.FA, 24)
	same[formula.Op](t, "formula.FE", formula.FE, 25)
	same[formula.Op](t, "formula.FGA", formula.FGA, 30)
	same[formula.Op](t, "formula.FGE", formula.FGE, 31)
	same[formula.Op](t, "formula.False", formula.False, 0)
	same[formula.Op](t, "formula.GA", formula.GA, 26)
	same[formula.Op](t, "formula.GE", formula.GE, 27)
	same[formula.Op](t, "formula.GFA", formula.GFA, 28)
	same[formula.Op](t, "formula.GFE", formula.GFE, 29)
	same[formula.Relation](t, "formula.Greater", formula.Greater, 4)
	same[formula.Relation](t, "formula.GreaterEqual", formula.GreaterEqual, 5)
	same[formula.Op](t, "formula.Iff", formula.Iff, 9)
	same[formula.Op](t, "formula.Implies", formula.Implies, 8)
	same[formula.Relation](t, "formula.Less", formula.Less, 2)
	same[formula.Relation](t, "formula.LessEqual", formula.LessEqual, 3)
	same[formula.Op](t, "formula.Name", formula.Name, 2)
	same[formula.Op](t, "formula.Not", formula.Not, 5)
	same[formula.Relation](t, "formula.NotEqual", formula.NotEqual, 1)
	same[formula.Op](t, "formula.Or", formula.Or, 7)
	same[formula.Op](t, "formula.Test", formula.Test, 3)
	same[formula.Op](t, "formula.True", formula.True, 1)
	same[formula.Op](t, "formula.UA", formula.UA, 22)
	same[formula.Op](t, "formula.UE", formula.UE, 23)
	same[solver.Engine](t, "solver.Auto", solver.Auto, "auto")
	same[solver.Engine](t, "solver.Direct", solver.Direct, "direct")
	same[solver.Verdict](t, "solver.Fails", solver.Fails, "fails")
	same[solver.Verdict](t, "solver.Holds", solver.Holds, "holds")
	same[solver.Engine](t, "solver.SMT", solver.SMT, "smt")
	same[solver.Verdict](t, "solver.Unknown", solver.Unknown, "unknown")
}
