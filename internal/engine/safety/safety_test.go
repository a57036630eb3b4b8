package safety

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// load returns a checker for the body of a main module, and the condition of an invariant.
func load(t *testing.T, solver, text, invariant string) (*Checker, *ts.Term) {
	t.Helper()
	found, err := smt.Find(solver)
	if err != nil {
		t.Fatal(err)
	}
	var s *ts.System
	err = budget.Catch(func() {
		s = elaborate.File(nil, &source.File{Name: "m.smv", Text: "MODULE main " + text + " INVARSPEC (" + invariant + ") = TRUE"}, elaborate.Options{})
	})
	if err != nil {
		t.Fatalf("%v:\n%s", err, text)
	}
	return New(s, found), s.Specs[0].Atoms[0].Condition
}

func within(limit time.Duration, ask func(*budget.Meter) (Result, error)) (result Result, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	err = budget.Run(ctx, 0, func(meter *budget.Meter) { result = must(ask(meter)) })
	return result, err
}

func check(c *Checker, condition *ts.Term) (Result, error) {
	return within(2*time.Minute, func(meter *budget.Meter) (Result, error) { return c.Check(meter, condition) })
}

// only leaves out the other methods for the rest of a test.
func only(t *testing.T, names ...string) {
	all := methods
	t.Cleanup(func() { methods = all })
	methods = slices.DeleteFunc(slices.Clone(all), func(m method) bool { return !slices.Contains(names, m.name) })
}

func length(t *testing.T, c *Checker, trace *ts.Trace) *big.Int {
	t.Helper()
	r, err := run.Replay(nil, c.system, trace, run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	states, _ := r.Lengths()
	return states
}

const (
	tokens = `FROZENVAR n : integer; IVAR move : {out, in_, back}; VAR a : integer; b : integer; c : integer; INIT n >= 1 & a = n & b = 0 & c = 0
		DEFINE x := toint(move = out & a > 0); y := toint(move = in_ & b > 0); z := toint(move = back & c > 0);
		ASSIGN next(a) := a - x + z; next(b) := b + x - y; next(c) := c + y - z;`
	upDown = `VAR pc : {up, down, done}; n : integer; i : integer; k : integer; INIT pc = up & i = 0 & k = 0 & n >= 0
		ASSIGN next(pc) := case pc = up & i >= n : down; pc = down & i <= 0 : done; TRUE : pc; esac; next(n) := n;
		next(i) := case pc = up & i < n : i + 1; pc = down & i > 0 : i - 1; TRUE : i; esac;
		next(k) := case pc = up & i < n : k + 3; pc = down & i > 0 : k + 1; TRUE : k; esac;`
	// Tokens may be lost, and anything may happen once the run is no longer sane.
	leaky = `FROZENVAR n : integer; IVAR move : 0..3; VAR a : integer; b : integer; c : integer; sane : boolean; INIT n >= 1 & a = n & b = 0 & c = 0
		DEFINE x := toint(move = 0 & a > 0); y := toint(move = 1 & b > 0); lost := toint(move = 2 & b > 0);
		ASSIGN next(sane) := sane & move < 3; next(a) := sane ? a - x : a + 5; next(b) := b + x - y - lost; next(c) := c + y;`
	swap   = "VAR x : integer; y : integer; INIT x = 0 & y = 5 ASSIGN next(x) := y; next(y) := x;"
	timers = `IVAR tick : boolean; VAR phase : 0..2; t : integer; u : integer; late : boolean; sum : integer; INIT phase = 0 & t = 0 & u = 0
		ASSIGN next(phase) := (phase + 1) mod 3; next(t) := phase = 0 ? t + 7 : t; next(u) := phase = 2 & tick ? u - 1 : u; late := t > 7000000; sum := t + u;`
	words = `IVAR a : unsigned word[8]; VAR x : unsigned word[8]; y : unsigned word[8]; s : signed word[8]; INIT x = 0ud8_3 & y = x & s = 0sd8_0
		ASSIGN next(x) := x * a; next(y) := a * y; next(s) := s < 0sd8_9 ? s + 0sd8_1 : s;`
)

func TestEachMethodAnswersAlone(t *testing.T) {
	for _, c := range []struct {
		method, text, invariant string
		// depth is that of the induction, or 0 if the invariant fails. states is then the least length of a trace.
		depth, states int64
	}{
		{"bmc", tokens, "c < 2", 0, 5},
		{"bmc", tokens, "next(c) <= c", 0, 3},
		{"bmc", "IVAR i : 1..2; VAR x : integer; INIT x = 0 ASSIGN next(x) := x + i;", "x != 3", 0, 3},
		{"bmc", words, "x != 0ud8_7 | s < 0sd8_2", 0, 3},
		{"bmc", "VAR x : integer; y : integer; INIT x = 2 ASSIGN next(x) := x * x;", "x != 256", 0, 4},
		{"k-induction", swap, "x != 3", 2, 0},
		{"k-induction", swap, "next(x) != 3", 3, 0},
		{"k-induction", words, "x = y", 1, 0},
		{"lemmas", tokens, "c <= n", 1, 0},
		{"lemmas", tokens, "next(c) <= n", 1, 0},
		{"lemmas", upDown, "pc = done -> k = 4 * n", 1, 0},
		{"lemmas", "VAR x : integer; y : integer; INIT x = 1 & y = 0 ASSIGN next(x) := x - 4; next(y) := y + 2;", "x != -98 & y != 1001", 1, 0},
		{"lemmas", leaky, "sane -> c <= n", 1, 0},
		{"lemmas", "VAR c : unsigned word[6]; d : unsigned word[6]; INIT c = 0ud6_0 & d = 0ud6_9 ASSIGN next(c) := c + 0ud6_1; next(d) := d - 0ud6_1;", "c != d", 1, 0},
		{"horn", swap, "x != 3", 1, 0},
		{"horn", upDown, "pc = done -> i = 0", 1, 0},
		{"horn", words, "s != 0sd8_20", 1, 0},
		{"horn", tokens, "c < 2", 0, 5},
		{"horn", upDown, "next(k) < 7", 0, 4},
		{"acceleration", upDown, "pc = done -> k < 4000000000000", 0, 2_000_000_000_003},
		{"acceleration", timers, "!late | u > -5000", 0, 3_000_002},
	} {
		for _, solver := range []string{"z3", "cvc5"} {
			if solver == "cvc5" && c.method == "horn" {
				continue
			}
			t.Run(c.method+" "+solver+" "+c.invariant, func(t *testing.T) {
				only(t, c.method)
				checker, condition := load(t, solver, c.text, c.invariant)
				got, err := check(checker, condition)
				switch {
				case err != nil || got.Method != c.method || int64(got.Depth) != c.depth || got.Holds != (c.depth > 0):
					t.Fatalf("got %+v, %v", got, err)
				case !got.Holds && length(t, checker, got.Trace).Cmp(big.NewInt(c.states)) < 0:
					t.Errorf("the trace has only %v states", length(t, checker, got.Trace))
				case got.Holds && !condition.IsOnSteps():
					// The invariant can be pasted into the model, and then needs no other lemma.
					methods = []method{{"k-induction", (*question).induction, 0}}
					again, err := check(load(t, solver, c.text, checker.system.Expression(nil, got.Invariant)))
					if err != nil || !again.Holds || again.Depth > got.Depth {
						t.Errorf("%s: got %+v, %v", checker.system.Expression(nil, got.Invariant), again, err)
					}
				}
			})
		}
	}
}

func TestALaterQuestionUsesEarlierLemmas(t *testing.T) {
	c, condition := load(t, "z3", tokens, "c <= n")
	if _, err := check(c, condition); err != nil {
		t.Fatal(err)
	}
	only(t, "k-induction")
	if got, err := check(c, condition); err != nil || got.Depth != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestALemmaMayNeedMoreLogicThanALaterQuestion(t *testing.T) {
	c, condition := load(t, "z3", swap, "x * y = 0")
	b := ts.NewBuilder(nil, c.system.Main)
	for i, condition := range []*ts.Term{condition, b.AtMost(b.Read(c.system.Variables[0], 0), b.Number(5))} {
		if got, err := check(c, condition); err != nil || !got.Holds {
			t.Errorf("question %d: got %+v, %v", i, got, err)
		}
		only(t, "k-induction")
	}
}

func TestFaults(t *testing.T) {
	const count = "VAR n : integer; m : integer; x : 0..3; INIT n = 0 & m = 0 ASSIGN next(n) := n + 1; next(m) := m + 2;"
	for _, c := range []struct {
		text, atom, fault string
		states            int64
	}{
		{count, "TRUE", "", 0},
		{count + "x := (m - n) mod 4;", "n / (m + 1) < 1", "", 0},
		{count + "x := n;", "TRUE", "x would become 4, which is outside its range 0..3", 4},
		{count + "init(x) := n - 1;", "TRUE", "x would become -1, which is outside its range 0..3", 0},
		{count + "next(x) := case n < 100000 : 0; esac;", "TRUE", "case", 100001},
		{count + "next(y) := (y mod 2) + 1; VAR y : 1..2;", "1 / (n - 2) < 5", ts.DivisionByZero, 3},
		{count + "TRANS n < 2", "1 / (n - 2) < 5", ts.DivisionByZero, 3},
		{count + "TRANS n < 2", "1 / (next(n) - 3) < 5", "", 0},
	} {
		checker, atom := load(t, "z3", c.text, c.atom)
		got, err := within(2*time.Minute, func(meter *budget.Meter) (Result, error) { return checker.Fault(meter, atom) })
		switch {
		case err != nil || got.Holds != (c.fault == ""):
			t.Errorf("%s, %s: got %+v, %v", c.text, c.atom, got, err)
		case got.Holds:
		case !strings.Contains(got.Fault.Message, c.fault) || c.states > 0 && length(t, checker, got.Trace).Int64() != c.states:
			t.Errorf("%s, %s: got %q after %+v", c.text, c.atom, got.Fault.Message, got.Trace)
		}
	}
}

func TestDeadEnds(t *testing.T) {
	const start = "IVAR i : integer; VAR x : integer; y : integer; e : {a, b}; INIT x = 0 & y = 0 "
	for text, states := range map[string]int64{
		"VAR w : unsigned word[8]; INIT w = 0ud8_1 TRANS next(w) = w * 0ud8_4 & next(w) / w != 0ud8_0": 4,
		"ASSIGN next(x) := x + i;":                                                  0,
		"TRANS next(x) > x + y & next(y) - next(x) = i & i > y":                     0,
		"TRANS e = a & next(x) = x + 1 | e = b & next(x) - y = x":                   0,
		"ASSIGN next(x) := x + 1; next(y) := y + 2; INVAR x <= y":                   0,
		"TRANS (x > 0 -> next(y) = x) & (x <= 0 -> next(y) = -x) & next(e) != e":    0,
		"ASSIGN next(x) := x + 1; next(y) := y + 2; INVAR x + y < 3000":             1000,
		"TRANS next(x) = x + 1 & next(y) = y & x < 2 * i & 2 * i < 5 & next(e) = a": 5,
	} {
		checker, _ := load(t, "z3", start+text, "TRUE")
		checker.witness = nil
		got, err := within(2*time.Minute, checker.DeadEnd)
		if err != nil || got.Holds != (states == 0) || !got.Holds && length(t, checker, got.Trace).Int64() != states {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
}

// TestAgreesWithEnumeration draws small finite models, in which every way of reducing a variable comes up.
func TestAgreesWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	atom := func() string {
		return pick("p", "!p", "e = a", "e != b", "e = d", "d = 1", "x < pc", "pc < 1", "pc > 1", "x = 2", "x > 0", "(p ? e : d) = b", "(p ? pc : 1) < 2")
	}
	condition := func() string { return "(" + atom() + pick(" & ", " | ") + atom() + ")" }
	verdicts := map[string]int{}
	for range 16 {
		text := fmt.Sprintf(`IVAR go : 0..1; VAR p : boolean; e : {a, b, 1}; d : {a, b, 1}; pc : 0..2; x : 0..3; INIT !p & e = a & pc = 0 & x = 0
			ASSIGN d := %s; next(p) := %s; next(e) := %s ? %s : e; next(pc) := go = 1 & %s ? %s : pc; next(x) := %s ? (x + 1) mod 4 : x; TRANS %s`,
			pick("e", "p ? b : e", "{a, e}"), condition(), condition(), pick("b", "d", "{1, b}"), condition(), pick("1", "{1, 2}"), condition(),
			pick("TRUE", atom()+" | next("+condition()+")", "!"+condition()+" | x < 2"))
		checker, invariant := load(t, "z3", text, pick("", "next")+condition()+" | "+atom())
		holds, isLive := explore(checker.system, invariant)
		got, err := check(checker, invariant)
		if err != nil || got.Holds != holds {
			t.Fatalf("got %+v, %v:\n%s", got, err, checker.system.SMV(nil))
		}
		got, err = within(2*time.Minute, checker.DeadEnd)
		if err != nil || got.Holds != isLive {
			t.Fatalf("for dead ends, got %+v, %v:\n%s", got, err, text)
		}
		verdicts[fmt.Sprint("holds ", holds)]++
		verdicts[fmt.Sprint("live ", isLive)]++
	}
	if len(verdicts) < 4 {
		t.Errorf("the models are too alike: %v", verdicts)
	}
}

func valuations(variables []*ts.Variable) []ts.Valuation {
	if len(variables) == 0 {
		return []ts.Valuation{{}}
	}
	var all []ts.Valuation
	v, values := variables[0], variables[0].Values
	for n := v.Low; v.Values == nil && n <= v.High; n++ {
		values = append(values, n)
	}
	for _, n := range values {
		for _, rest := range valuations(variables[1:]) {
			rest[v] = big.NewInt(n)
			all = append(all, rest)
		}
	}
	return all
}

// explore reports whether an invariant holds, and whether every reachable state has a step.
func explore(s *ts.System, invariant *ts.Term) (holds, isLive bool) {
	states, inputs, seen := valuations(s.Variables), valuations(s.Inputs), map[int]bool{}
	holds, isLive = true, true
	var visit func(i int)
	visit = func(i int) {
		if seen[i] {
			return
		}
		seen[i] = true
		holds = holds && (invariant.IsOnSteps() || (&ts.Evaluator{State: states[i]}).Holds(invariant))
		hasStep := false
		for j, next := range states {
			for _, input := range inputs {
				if ok, _ := s.IsStep(states[i], input, next); ok {
					hasStep, holds = true, holds && (&ts.Evaluator{State: states[i], Inputs: input, Next: next}).Holds(invariant)
					visit(j)
				}
			}
		}
		isLive = isLive && hasStep
	}
	for i, state := range states {
		if ok, _ := s.IsInitial(state); ok {
			visit(i)
		}
	}
	return holds, isLive
}

func TestABrokenSolverGivesNoWrongVerdict(t *testing.T) {
	answering := func(answer string) string {
		return `while read -r line; do
			echo "$line" | grep -o '(check-sat' | while read -r _; do echo ` + answer + `; done
			case "$line" in "(echo"*) echo "$line" | cut -d'"' -f2;; "(get-"*) echo "()";; esac
		done`
	}
	for name, script := range map[string]string{
		"always unsat": answering("unsat"),
		"always sat":   answering("sat"),
		"gives up":     answering("unknown"),
		"crashes":      "kill -SEGV $$",
		"hangs":        `[ "$1" = --version ] || exec sleep 600`,
		"flips":        `z3 -in | sed -u 's/^sat$/UNSAT/; s/^unsat$/sat/; s/^UNSAT$/unsat/'`,
		"bends values": `z3 -in | sed -u 's/ 0)/ 1)/'`,
	} {
		path := filepath.Join(t.TempDir(), "solver")
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
		for _, hasWitness := range []bool{true, false} {
			c, condition := load(t, path, tokens, "c < 1")
			if !hasWitness {
				c.witness = nil
			}
			got, err := within(700*time.Millisecond, func(meter *budget.Meter) (Result, error) { return c.Check(meter, condition) })
			if err == nil {
				t.Errorf("%s: got %+v", name, got)
			}
		}
	}
}

func TestAWrongFindingIsRefused(t *testing.T) {
	for name, wrong := range map[string]func(*question, *budget.Meter) finding{
		"not inductive": func(*question, *budget.Meter) finding { return finding{depth: 1} },
		"fails early":   func(*question, *budget.Meter) finding { return finding{depth: 4} },
		"not initial": func(q *question, meter *budget.Meter) finding {
			return finding{lemmas: []*ts.Term{q.builder(meter).Truth(false)}, depth: 1}
		},
		"ends too soon": func(q *question, meter *budget.Meter) finding {
			return finding{run: []ts.Block{once(q.boundedSearch(meter).run[0].Steps[:1])}}
		},
		"starts too late": func(q *question, meter *budget.Meter) finding {
			return finding{run: []ts.Block{once(q.boundedSearch(meter).run[0].Steps[1:])}}
		},
	} {
		only(t)
		methods = []method{{name, wrong, 0}}
		if got, err := check(load(t, "z3", swap, "x != 5")); err == nil || !strings.Contains(err.Error(), "not") {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}
