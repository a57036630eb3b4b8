package solver_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Two lanes fall to 0 at different speeds. One then polls in a cycle of two, by way of a reset; the other is stuck.
const twoLanes = `
state fast: busy
state slow: busy
start -> fast
start -> slow [c != 3]
fast -> fast [>0] -1
fast -> poll [=0]
slow -> slow [c >= 2] -2
slow -> poll [=0]
poll -> sleep +1
sleep -> poll := 0
`

var solverCommands = [][]string{{"z3", "-in"}, {"cvc5", "--strict-parsing", "--lang=smt2"}}

func emitted(t *testing.T, text string) (file []byte, want string) {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	opts := solver.Options{Engine: solver.Direct, Stutter: true}
	results, err := solver.Check(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	checker, err := solver.New(t.Context(), m, opts)
	if err == nil {
		file, err = checker.SMTLIB(t.Context(), m.Specs[0])
	}
	if err != nil {
		t.Fatal(err)
	}
	return file, map[solver.Verdict]string{solver.Holds: "sat", solver.Fails: "unsat"}[results[0].Verdict]
}

func runSolver(ctx context.Context, file []byte, command ...string) string {
	var out bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(file), &out, &out
	if err := child.Run(ctx, cmd, 0); err != nil {
		return out.String() + err.Error()
	}
	return strings.TrimSpace(out.String())
}

// firstAnswer races the solvers, as each stalls on some quantifiers that the other does not.
func firstAnswer(t *testing.T, file []byte) string {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var methods []func(*budget.Meter) string
	for _, command := range solverCommands {
		methods = append(methods, func(meter *budget.Meter) string {
			answer := runSolver(meter.Context(), file, command...)
			if answer != "sat" && answer != "unsat" {
				budget.Stop(errors.New(answer))
			}
			return answer
		})
	}
	var answer string
	if err := budget.Run(ctx, 0, func(meter *budget.Meter) { answer = budget.First(meter, 300*time.Millisecond, methods...) }); err != nil {
		t.Error(err)
	}
	return answer
}

func TestFileIsSatExactlyWhenTheSpecHolds(t *testing.T) {
	const huge = "10000000000000000000000000000000000000"
	for spec, starts := range map[string][2]string{ // where it holds, and where it fails
		"FA poll":                  {"start " + huge + "4", "start " + huge + "2"},
		"!FA poll":                 {"start [c % 4 = 2]", "start [c % 2 = 0]"},
		"(start | busy) UA poll":   {"start 3\ninit start 0", "start 3\ninit start 4"},
		"busy UE poll":             {"slow 4", "slow 5"},
		"FE sleep & GA !fast":      {"slow 2", "fast 2"},
		"GE slow":                  {"slow 5", "slow 4"},
		"GFA poll":                 {"start 4", "start 2"},
		"FGE poll":                 {"start 2", "start 4"},
		"GFE poll":                 {"slow 2", "slow 1"},
		"FGA !busy":                {"start 2", "start 1"},
		"EX !FA poll":              {"start 5", "start 3"},
		"AX FA (c = 2)":            {"slow 4", "slow 4\ninit sleep 9"},
		"AG FA poll":               {"start 0", "start 2"},
		"EF GE slow":               {"start 1", "start 2"},
		"FA FA poll <-> AX busy":   {"fast 1", "poll 0"},
		"FA poll -> c = 0 | c = 3": {"start [c < 4]", "start [c < 5]"},
	} {
		for i, start := range starts {
			file, want := emitted(t, twoLanes+"init "+start+"\nspec s: "+spec)
			if want != []string{"sat", "unsat"}[i] {
				t.Errorf("%s at %s: the direct engine says %s", spec, start, want)
			}
			if got := firstAnswer(t, file); got != want {
				t.Errorf("%s at %s: got %s, want %s", spec, start, got, want)
			}
		}
	}
}

func TestSyncOperatorUnderAFIsNotTakenOnTrust(t *testing.T) {
	const model = "a -> b [c < 2]\na -> d [c >= 2]\nb -> b\nd -> d\nspec s: AF FA b\n"
	for init, want := range map[string]string{"init a 1": "sat", "init a 2": "unsat"} {
		if file, _ := emitted(t, model+init); firstAnswer(t, file) != want {
			t.Errorf("%s: want %s", init, want)
		}
	}
	file, _ := emitted(t, model+"init a 1")
	const right, wrong = "(define-fun Set3.a ((v Int)) Bool (>= 1 v))", "(define-fun Set3.a ((v Int)) Bool (>= 2 v))"
	if got := firstAnswer(t, bytes.Replace(file, []byte(right), []byte(wrong), 1)); got != "unsat" {
		t.Errorf("with a wrong set for FA b: got %s", got)
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{`a|b) (assert false`, `a\b) (assert false`, `a_b) (assert false`, `and`, `x!2`, `; é 状態`, "\"\"", strings.Repeat("x", 300)}
	text := `spec "|) (assert false) ;": FA "and"` + "\n"
	for i, name := range names {
		text += `"` + name + `" -> "` + names[(i+1)%len(names)] + `" +1` + "\n"
	}
	file, _ := emitted(t, text)
	for _, command := range solverCommands {
		if got := runSolver(t.Context(), file, command...); got != "sat" {
			t.Errorf("%s: %s", command[0], got)
		}
	}
}

// From an odd counter, a path may also stay in idle for ever, which is not fair. From trap no fair path starts.
const fairLanes = `
start -> work
start -> trap [c % 2 = 1]
start -> idle [c = 4]
work -> work -1
work -> done [=0]
idle -> idle
idle -> done
trap -> trap
done -> done
fair done
`

func TestFilesHeedFairnessAndLTL(t *testing.T) {
	for spec, starts := range map[string][2]string{ // where it holds, and where it fails
		"spec s: FA done":                    {"start 3", "start 4"},
		"spec s: !EX trap & AF done & c < 9": {"start 3\ninit trap 20", "start 9"},
		"spec s: AX FA done":                 {"start 1", "start 4"},
		"spec s: FGA done":                   {"start 5", "start 4"},
		"spec s: AG !FA trap & c != 2":       {"start 1", "start 2"},
		"spec s: EG !FA (c = 9)":             {"start 7", "work 9"},
		"ltl s: X work | X idle":             {"start 4", "done 0"},
		"ltl s: !(X work & F FA done)":       {"done 0", "start 4"},
	} {
		for i, start := range starts {
			file, want := emitted(t, fairLanes+"init "+start+"\n"+spec)
			if got := firstAnswer(t, file); got != want || want != []string{"sat", "unsat"}[i] {
				t.Errorf("%s at %s: got %s, and the direct engine says %s", spec, start, got, want)
			}
		}
	}
}

func TestTheSizeOfAFileDoesNotFollowTheConstants(t *testing.T) {
	const model = "init up 0\nup -> up [c < %d] +1\nup -> down [c >= %[1]d]\ndown -> down -2\nspec s: FA (down & c = 0)"
	for n, want := range map[int64]string{1e12: "sat", 1e12 + 1: "unsat"} {
		file, _ := emitted(t, fmt.Sprintf(model, n))
		if got := firstAnswer(t, file); got != want || len(file) > 100_000 {
			t.Errorf("%d: got %s from %d bytes", n, got, len(file))
		}
	}
}

// The shortcuts settle this without a solver, so only the printed formulas can tell a solver that is broken.
func TestLiteralTakesNoShortcut(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte("init a 4\na -> a -2\na -> b [=0]\nb -> b\nspec s: a UE b"))
	if err != nil {
		t.Fatal(err)
	}
	for opts, want := range map[*solver.Options]solver.Verdict{
		{Solver: "z3", Literal: true}: solver.Holds, {Solver: "false", Literal: true}: solver.Unknown, {Solver: "false"}: solver.Holds,
	} {
		opts.Engine, opts.Stutter = solver.SMT, true
		if results, err := solver.Check(t.Context(), m, *opts); err != nil || results[0].Verdict != want {
			t.Errorf("%+v: got %+v, %v", opts, results, err)
		}
	}
}

// Write a spec as a benchmark for an SMT solver.
func ExampleChecker_SMTLIB() {
	model, err := oca.Parse("pairs.oca", []byte("init a 10\na -> a -2\na -> b [c < 2]\nb -> b\nspec empties: FA (b & c = 0)"))
	if err != nil {
		log.Fatal(err)
	}
	checker, err := solver.New(context.Background(), model, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	text, err := checker.SMTLIB(context.Background(), model.Specs[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", text[bytes.Index(text, []byte("(assert (= ")):])
	// Output:
	// (assert (= v1 10))
	// (assert (FA4.a v1))
	//
	// (check-sat)
	// (exit)
}
