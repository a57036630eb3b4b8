package emit

import (
	"bytes"
	"context"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/child"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Two lanes fall to 0 at different speeds. One then polls in a cycle of two, by way of a reset; the other is stuck.
const lanes = `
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

var solvers = [][]string{{"z3", "-in"}, {"cvc5", "--strict-parsing", "--lang=smt2"}}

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
	e, err := New(t.Context(), m, opts)
	if err == nil {
		file, err = e.Text(t.Context(), m.Specs[0])
	}
	if err != nil {
		t.Fatal(err)
	}
	return file, map[solver.Verdict]string{solver.Holds: "sat", solver.Fails: "unsat"}[results[0].Verdict]
}

func run(ctx context.Context, file []byte, command ...string) string {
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
	answers := make(chan string, len(solvers))
	for _, command := range solvers {
		go func() { answers <- run(ctx, file, command...) }()
	}
	if answer := <-answers; answer != "unknown" {
		return answer
	}
	return <-answers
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
			file, want := emitted(t, lanes+"init "+start+"\nspec s: "+spec)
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
	for _, command := range solvers {
		if got := run(t.Context(), file, command...); got != "sat" {
			t.Errorf("%s: %s", command[0], got)
		}
	}
}

func TestFileNames(t *testing.T) {
	var specs []oca.Spec
	var want []string
	for _, pair := range [][2]string{
		{"a/b", "a_b-3"}, {"a_b", "a_b"}, {"A_B", "A_B-2"}, {"a_b-2 ", "a_b-2_"}, {"../x", "_._x"}, {"-rf", "_rf"}, {"", "_"},
		{"nul", "_nul"}, {"=1+1", "_1_1"}, {`C:\x`, "C__x"}, {"größe.1", "größe.1"}, {strings.Repeat("状", 100), strings.Repeat("状", 60)},
	} {
		specs, want = append(specs, oca.Spec{Name: pair[0]}), append(want, pair[1]+".smt2")
	}
	if got := FileNames(specs); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
