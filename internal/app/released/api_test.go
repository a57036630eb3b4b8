// Package released holds the promise that a Go program written against a release, commit c8716b1 or f2071e0, still
// compiles and means the same. This file uses each name that a release exported, with its type unless that is an
// internal one, and compiles only while all are there. A type that was comparable is the key of a map.
// Add to it at each release, and take nothing out.
// The commands, flags, JSON keys, models and certificates are in cmd/ocasmt/released_test.go.
package released

import (
	"context"
	"io"
	"iter"
	"math/big"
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

// isString and isByte can be instantiated only with a type that has that underlying type.
func isString[T ~string](T) {}
func isByte[T ~uint8](T)    {}

// Package bench.
var (
	_ bench.Options
	_ = is[*string](&new(bench.Options).Program)
	_ = is[*[]string](&new(bench.Options).Cases)
	_ = is[*[]string](&new(bench.Options).Engines)
	_ = is[*[]string](&new(bench.Options).Solvers)
	_ = is[*bool](&new(bench.Options).Literal)
	_ = is[*[]string](&new(bench.Options).Peers)
	_ = is[*time.Duration](&new(bench.Options).Timeout)
	_ = is[*int64](&new(bench.Options).Memory)
	_ = is[*bool](&new(bench.Options).Stutter)
	_ = is[*bool](&new(bench.Options).Prune)
	_ = is[*int](&new(bench.Options).Jobs)
	_ = is[*int](&new(bench.Options).Repeat)
	_ = is[*func(string)](&new(bench.Options).Progress)
	_ bench.Results
	_ = is[func(*bench.Results) bool]((*bench.Results).Agree)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteCSV)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteCactus)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteJSON)
	_ = is[func(*bench.Results, io.Writer) error]((*bench.Results).WriteTable)
	_ = is[func(context.Context, bench.Options) (*bench.Results, error)](bench.Run)
)

// Package encode.
var (
	_ encode.Encoder
	_ = (*encode.Encoder).Bounds
	_ = (*encode.Encoder).Formula
	_ = is[func(*encode.Encoder, string, encode.Predicate) encode.Predicate]((*encode.Encoder).GFA)
	_ = (*encode.Encoder).Levels
	_ = (*encode.Encoder).Path
	_ = (*encode.Encoder).Reaches
	_ = (*encode.Encoder).StepwiseWitness
	_ = is[func(*encode.Encoder, string, encode.Predicate, encode.Predicate) encode.Predicate]((*encode.Encoder).UA)
	_ = is[func(*encode.Encoder, string, encode.Predicate, encode.Predicate) encode.Predicate]((*encode.Encoder).UE)
	_ = (*encode.Encoder).Witness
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
	_ map[formula.Error]bool
	_ = is[*string](&new(formula.Error).File)
	_ = is[*int](&new(formula.Error).Line)
	_ = is[*int](&new(formula.Error).Column)
	_ = is[*string](&new(formula.Error).Message)
	_ = is[*string](&new(formula.Error).Excerpt)
	_ = is[func(*formula.Error) string]((*formula.Error).Error)
	_ map[formula.Formula]bool
	_ = is[*formula.Op](&new(formula.Formula).Op)
	_ = is[**formula.Formula](&new(formula.Formula).Left)
	_ = is[**formula.Formula](&new(formula.Formula).Right)
	_ = is[*string](&new(formula.Formula).Name)
	_ = is[*int64](&new(formula.Formula).Modulus)
	_ = is[*formula.Relation](&new(formula.Formula).Relation)
	_ = is[*int64](&new(formula.Formula).Value)
	_ = is[*int64](&new(formula.Formula).From)
	_ = is[*int64](&new(formula.Formula).To)
	_ = is[func(*formula.Formula, func(formula.Op) bool) bool]((*formula.Formula).Contains)
	_ = is[func(*formula.Formula) string]((*formula.Formula).LTLString)
	_ = is[func(*formula.Formula) string]((*formula.Formula).String)
	_ map[formula.Op]bool
	_ = isByte[formula.Op]
	_ = is[func(formula.Op) int](formula.Op.Arity)
	_ = is[func(formula.Op) bool](formula.Op.IsBounded)
	_ = is[func(formula.Op) bool](formula.Op.IsLTL)
	_ = is[func(formula.Op) bool](formula.Op.IsPast)
	_ = is[func(formula.Op) bool](formula.Op.IsSync)
	_ = is[func(formula.Op) bool](formula.Op.IsTemporal)
	_ = is[func(string) (*formula.Formula, error)](formula.Parse)
	_ = is[func(string) (*formula.Formula, error)](formula.ParseLTL)
	_ map[formula.Relation]bool
	_ = isByte[formula.Relation]
	_ = formula.Scan
)

// Package oca.
var (
	_ map[oca.Error]bool
	_ = is[*string](&new(oca.Error).File)
	_ = is[*int](&new(oca.Error).Line)
	_ = is[*int](&new(oca.Error).Column)
	_ = is[*string](&new(oca.Error).Message)
	_ = is[*string](&new(oca.Error).Excerpt)
	_ = is[func(*oca.Error) string]((*oca.Error).Error)
	_ = is[func(error) []*oca.Error](oca.Errors)
	_ map[oca.Fairness]bool
	_ = is[**formula.Formula](&new(oca.Fairness).Often)
	_ = is[**formula.Formula](&new(oca.Fairness).If)
	_ = is[*int](&new(oca.Fairness).Line)
	_ = is[func(oca.Fairness) string](oca.Fairness.String)
	_ map[oca.Init]bool
	_ = is[*int](&new(oca.Init).State)
	_ = is[**big.Int](&new(oca.Init).Value)
	_ = is[**formula.Formula](&new(oca.Init).Guard)
	_ map[oca.Logic]bool
	_ = isString[oca.Logic]
	_ oca.Model
	_ = is[*string](&new(oca.Model).File)
	_ = is[*[]oca.State](&new(oca.Model).States)
	_ = is[*[]oca.Transition](&new(oca.Model).Transitions)
	_ = is[*[]oca.Init](&new(oca.Model).Inits)
	_ = is[*[]oca.Spec](&new(oca.Model).Specs)
	_ = is[*[]oca.Fairness](&new(oca.Model).Fairness)
	_ = is[*[]string](&new(oca.Model).Notes)
	_ = is[*bool](&new(oca.Model).DefaultInit)
	_ = is[*[]string](&new(oca.Model).Variables)
	_ = is[*string](&new(oca.Model).Counter)
	_ = is[*[]oca.Segment](&new(oca.Model).Segments)
	_ = is[*bool](&new(oca.Model).Partial)
	_ = is[*bool](&new(oca.Model).Reduced)
	_ = is[*oca.Symbolic](&new(oca.Model).Symbolic)
	_ = is[func(*oca.Model, int, []periodic.Set) (periodic.Set, periodic.Set, bool)]((*oca.Model).Integers)
	_ = is[func(*oca.Model) bool]((*oca.Model).IsSigned)
	_ = is[func(*oca.Model, int, *big.Int) (int, *big.Int, bool)]((*oca.Model).Locate)
	_ = is[func(*oca.Model, string) (*formula.Formula, error)]((*oca.Model).ParseFormula)
	_ = is[func(*oca.Model, string) (*formula.Formula, error)]((*oca.Model).ParseLTL)
	_ = is[func(*oca.Model, int) int]((*oca.Model).Principal)
	_ = is[func(*oca.Model, int, *big.Int) *big.Int]((*oca.Model).Value)
	_ = is[func(*oca.Model, io.Writer) error]((*oca.Model).WriteDOT)
	_ = is[func(*oca.Model, io.Writer) error]((*oca.Model).WriteOCA)
	_ = is[func(*oca.Model, io.Writer, int) error]((*oca.Model).WritePrunedSMV)
	_ = is[func(*oca.Model, io.Writer, int) error]((*oca.Model).WriteSMV)
	_ = is[func(string, []byte) (*oca.Model, error)](oca.Parse)
	_ = is[func(context.Context, string, []byte, int64) (*oca.Model, error)](oca.ParseContext)
	_ map[oca.Segment]bool
	_ = is[**big.Int](&new(oca.Segment).Origin)
	_ = is[*bool](&new(oca.Segment).Downward)
	_ = is[*int64](&new(oca.Segment).Length)
	_ map[oca.Spec]bool
	_ = is[*string](&new(oca.Spec).Name)
	_ = is[**formula.Formula](&new(oca.Spec).Formula)
	_ = is[*oca.Logic](&new(oca.Spec).Logic)
	_ = is[**[]int](&new(oca.Spec).Offending)
	_ oca.State
	_ = is[*string](&new(oca.State).Name)
	_ = is[*[]string](&new(oca.State).Labels)
	_ = is[*[]string](&new(oca.State).Values)
	_ = is[*int](&new(oca.State).Repeats)
	_ = is[*int](&new(oca.State).Line)
	_ = is[*int](&new(oca.State).Column)
	_ map[oca.Symbolic]bool
	_ = is[oca.Symbolic](interface{ InitialOmitted() string }(nil))
	_ map[oca.Transition]bool
	_ = is[*int](&new(oca.Transition).From)
	_ = is[*int](&new(oca.Transition).To)
	_ = is[**formula.Formula](&new(oca.Transition).Guard)
	_ = is[*int64](&new(oca.Transition).Update)
	_ = is[*bool](&new(oca.Transition).Reset)
	_ = is[*int](&new(oca.Transition).Line)
	_ = is[*string](&new(oca.Transition).Inputs)
)

// Package periodic.
var (
	_ = is[func(int64, int64, []int64, []int64) (periodic.Set, error)](periodic.New)
	_ = is[func(string) (periodic.Set, error)](periodic.Parse)
	_ periodic.Set
	_ = is[func(periodic.Set) iter.Seq[int64]](periodic.Set.Below)
	_ = is[func(periodic.Set, *big.Int) bool](periodic.Set.Contains)
	_ = is[func(periodic.Set, string) string](periodic.Set.Describe)
	_ = is[func(periodic.Set, periodic.Set) bool](periodic.Set.Equal)
	_ = is[func(periodic.Set) ([]byte, error)](periodic.Set.MarshalJSON)
	_ = is[func(periodic.Set) int64](periodic.Set.Period)
	_ = is[func(periodic.Set) iter.Seq[int64]](periodic.Set.Residues)
	_ = is[func(periodic.Set) string](periodic.Set.String)
	_ = is[func(periodic.Set) int64](periodic.Set.Threshold)
	_ = is[func(*periodic.Set, []byte) error]((*periodic.Set).UnmarshalJSON)
)

// Package smv.
var (
	_ smv.Options
	_ = is[*[]string](&new(smv.Options).Formulas)
	_ = is[*[]oca.Logic](&new(smv.Options).Logics)
	_ = is[*[]string](&new(smv.Options).At)
	_ = is[*func(*oca.Model) error](&new(smv.Options).Start)
	_ = is[*bool](&new(smv.Options).Stutter)
	_ = is[*bool](&new(smv.Options).Prune)
	_ = is[*bool](&new(smv.Options).Signed)
	_ = is[*smv.Representation](&new(smv.Options).Representation)
	_ = is[*int](&new(smv.Options).InitialStates)
	_ = is[*int64](&new(smv.Options).Memory)
	_ = is[*func(string)](&new(smv.Options).Note)
	_ = is[func(context.Context, string, []byte, smv.Options) (*oca.Model, error)](smv.Parse)
	_ map[smv.Representation]bool
	_ = isString[smv.Representation]
)

// Package solver.
var (
	_ solver.Block
	_ = is[*[]int](&new(solver.Block).Transitions)
	_ = is[**big.Int](&new(solver.Block).Times)
	_ = is[func(context.Context, *oca.Model, solver.Options) ([]solver.Result, error)](solver.Check)
	_ solver.Checker
	_ = is[func(*solver.Checker, context.Context, oca.Spec) solver.Result]((*solver.Checker).Check)
	_ = is[func(*solver.Checker, context.Context, solver.Result) *solver.Evidence]((*solver.Checker).Explain)
	_ = is[func(*solver.Checker, context.Context, oca.Spec) ([]byte, error)]((*solver.Checker).SMTLIB)
	_ map[solver.Engine]bool
	_ = isString[solver.Engine]
	_ solver.Evidence
	_ = is[**formula.Formula](&new(solver.Evidence).Formula)
	_ = is[*bool](&new(solver.Evidence).Holds)
	_ = is[*int](&new(solver.Evidence).State)
	_ = is[**big.Int](&new(solver.Evidence).Counter)
	_ = is[*string](&new(solver.Evidence).Reason)
	_ = is[*[]solver.Block](&new(solver.Evidence).Path)
	_ = is[*[]solver.Block](&new(solver.Evidence).Loop)
	_ = is[*[]solver.Meeting](&new(solver.Evidence).Fair)
	_ = is[**big.Int](&new(solver.Evidence).Bound)
	_ = is[*[]*solver.Evidence](&new(solver.Evidence).Because)
	_ = is[*bool](&new(solver.Evidence).Parts)
	_ = is[*string](&new(solver.Evidence).Missing)
	_ map[solver.Group]bool
	_ = is[*string](&new(solver.Group).Where)
	_ = is[*int](&new(solver.Group).State)
	_ map[solver.Meeting]bool
	_ = is[*int](&new(solver.Meeting).Constraint)
	_ = is[*int](&new(solver.Meeting).Block)
	_ = is[*int](&new(solver.Meeting).Step)
	_ = is[**big.Int](&new(solver.Meeting).Round)
	_ = is[*bool](&new(solver.Meeting).Vacuous)
	_ = is[func(context.Context, *oca.Model, solver.Options) (*solver.Checker, error)](solver.New)
	_ solver.Options
	_ = is[*solver.Engine](&new(solver.Options).Engine)
	_ = is[*string](&new(solver.Options).Solver)
	_ = is[*time.Duration](&new(solver.Options).Timeout)
	_ = is[*int64](&new(solver.Options).Memory)
	_ = is[*bool](&new(solver.Options).Stutter)
	_ = is[*bool](&new(solver.Options).Prune)
	_ = is[*bool](&new(solver.Options).Literal)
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
	_ = is[*oca.Logic](&new(solver.Result).Logic)
	_ = is[*solver.Verdict](&new(solver.Result).Verdict)
	_ = is[*string](&new(solver.Result).Reason)
	_ = is[*solver.Engine](&new(solver.Result).Engine)
	_ = is[*[]periodic.Set](&new(solver.Result).States)
	_ = is[*[]solver.Group](&new(solver.Result).Groups)
	_ = is[*[]string](&new(solver.Result).Notes)
	_ = is[**solver.Evidence](&new(solver.Result).Evidence)
	_ = is[*time.Duration](&new(solver.Result).Elapsed)
	_ map[solver.Verdict]bool
	_ = isString[solver.Verdict]
)
