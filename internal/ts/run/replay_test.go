package run

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

func system(t *testing.T, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() {
		s = elaborate.File(nil, &source.File{Name: "m.smv", Text: "MODULE main " + text}, elaborate.Options{})
	})
	if err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return s
}

// values gives the first variables of s the numbers.
func values(s *ts.System, numbers ...int64) ts.Valuation {
	v := ts.Valuation{}
	for i, n := range numbers {
		v[s.Variables[i]] = big.NewInt(n)
	}
	return v
}

func blockOf(times int64, gain ts.Valuation, states ...ts.Valuation) ts.Block {
	b := ts.Block{Times: big.NewInt(times), Gain: gain}
	for _, state := range states {
		b.Steps = append(b.Steps, ts.Step{State: state})
	}
	return b
}

const sawtooth = `VAR x : integer; up : boolean; floor : integer;
	ASSIGN init(x) := 0; init(up) := TRUE; init(floor) := 0;
	next(x) := up ? x + 1 : x - 1;
	next(up) := case next(x) = floor + 1000000000000000 : FALSE; next(x) = floor + 1 : TRUE; TRUE : up; esac;
	next(floor) := !up & next(up) ? floor + 1 : floor; `

func sawtoothTrace(s *ts.System, climb int64) *ts.Trace {
	return &ts.Trace{
		Loop:     []ts.Block{blockOf(climb, values(s, 1), values(s, 0, 1, 0)), blockOf(climb-1, values(s, -1), values(s, climb, 0, 0))},
		LoopGain: values(s, 1, 0, 1),
	}
}

func TestHugeBlocksInAGainingLoopAreProved(t *testing.T) {
	for extra, want := range map[string]string{
		"":                                       "",
		"INVAR x mod 7 < 7 & x / 10 <= x":        "",
		"INVAR floor != 1000":                    "step 1999999999999999000 is not a step of the model: a constraint does not hold",
		"INVAR x != 123456789012":                "step 123456789012 is not",
		"INVAR x < 5000 | x mod 1000 != 999":     "step 5999 is not",
		"INVAR 10 / (x - 3) < 100":               "step 3 is not a step of the model: division by zero",
		"INVAR floor * floor >= floor":           "the trace cannot be checked",
		"INVAR floor >= 0 | floor * floor = 169": "",
		"INIT x = 1":                             "step 0 is not an initial state",
	} {
		s := system(t, sawtooth+extra)
		_, err := Replay(nil, s, sawtoothTrace(s, 1e15), Options{})
		if (err == nil) != (want == "") || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", extra, err, want)
		}
	}
}

func TestSpecsAndFairnessOnAHugeLoop(t *testing.T) {
	for spec, want := range map[string]Truth{
		"LTLSPEC G F !up":    True,
		"LTLSPEC G F x = 5":  False,
		"LTLSPEC F G x > 50": True,
		"LTLSPEC G (up -> F [0, 1000000000000000] !up)":     True,
		"LTLSPEC G (up -> F [0, 999999999999999] !up)":      False,
		"LTLSPEC G (!up -> O [1, 999999999999999] up)":      True,
		"LTLSPEC G (!up -> O [1, 999999999999998] up)":      False,
		"LTLSPEC G (x mod 2 = 0 <-> X x mod 2 = 1)":         True,
		"LTLSPEC G (next(x) < x -> (!up S x - floor > 99))": True,
		"INVARSPEC floor < 7":                               False,
		"SPEC AG x >= 0":                                    Unknown,
		"SPEC EF x = 9":                                     True,
	} {
		s := system(t, sawtooth+"FAIRNESS !up COMPASSION (x < 9, FALSE) "+spec)
		r, err := Replay(nil, s, sawtoothTrace(s, 1e15), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := r.Value(s.Specs[0]); got != want || err != nil {
			t.Errorf("%s: got %v and %v", spec, got, err)
		}
		if isFair, met, err := r.Fair(); !isFair || err != nil || fmt.Sprint(met) != "[1000000000000000 <nil>]" {
			t.Errorf("fairness: got %t, %v and %v", isFair, met, err)
		}
	}
}

func TestTheEndOfAFiniteRun(t *testing.T) {
	s := system(t, `VAR x : 0..99; ASSIGN init(x) := 0; next(x) := x + 1; INVARSPEC next(x) < 99 INVARSPEC x < 100 FAIRNESS TRUE`)
	trace := &ts.Trace{Prefix: []ts.Block{blockOf(100, values(s, 1), values(s, 0))}}
	r, err := Replay(nil, s, trace, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range [][2]Truth{{False, False}, {True, Unknown}} {
		atEnd, _ := r.AtEnd(s.Specs[i].Atoms[0].Condition)
		if value, _ := r.Value(s.Specs[i]); atEnd != want[0] || value != want[1] {
			t.Errorf("spec %d: got %v at the end, and %v", i, atEnd, value)
		}
	}
	if isFair, _, _ := r.Fair(); isFair {
		t.Error("a finite run is taken for fair")
	}
	if _, err = Replay(nil, s, trace, Options{EndsInFault: true}); err == nil {
		t.Error("a fault is found where there is none")
	}
	trace.Prefix = append(trace.Prefix, blockOf(1, nil, values(s, 0)))
	if r, err = Replay(nil, s, trace, Options{EndsInFault: true}); err != nil || !strings.HasPrefix(r.Fault.Message, "x would become 100") {
		t.Errorf("got %v", err)
	}
	late := &ts.Trace{Prefix: []ts.Block{blockOf(3, values(s, 1), values(s, 7))}}
	if _, err = Replay(nil, s, late, Options{AnyStart: true}); err != nil {
		t.Error(err)
	}
}

type dice struct{ *rand.Rand }

func (d dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d dice) number(depth int) string {
	if depth == 0 {
		return d.pick("x", "y", "next(x)", "next(y)", fmt.Sprint(d.IntN(60)-20))
	}
	a, b, k := d.number(depth-1), d.number(d.IntN(depth)), d.pick("2", "3", "-4", "17", "40")
	return "(" + d.pick(a+" + "+b, a+" - "+b, a+" * "+k, a+" / "+k, a+" mod "+k, a+" mod "+k, d.condition(depth-1)+" ? "+a+" : "+b) + ")"
}

func (d dice) condition(depth int) string {
	if depth > 0 && d.IntN(3) == 0 {
		return "(" + d.condition(depth-1) + d.pick(" & ", " | ", " | ") + d.condition(depth-1) + ")"
	}
	return "(" + d.number(depth) + d.pick(" < ", " != ", " != ", " >= ") + d.number(d.IntN(depth+1)) + ")"
}

func (d dice) trace(s *ts.System) *ts.Trace {
	near := func(n int64) ts.Valuation { return values(s, d.Int64N(2*n+1)-n, d.Int64N(2*n+1)-n) }
	blocks := func(n int) (all []ts.Block) {
		for range n {
			all = append(all, blockOf(1+d.Int64N(12), near(3), []ts.Valuation{near(9), near(9)}[d.IntN(2):]...))
		}
		return all
	}
	return &ts.Trace{Prefix: blocks(1), Loop: blocks(d.IntN(3)), LoopGain: near(2)}
}

// horizon is how many positions of an infinite run the tests write out.
const horizon = 300

func TestReplayAgreesWithUnrolling(t *testing.T) {
	d, outcomes := dice{rand.New(rand.NewPCG(1, 1))}, map[string]int{}
	for range 500 {
		text := d.pick("TRANS "+d.condition(2)+" | "+d.condition(2), "TRANS x * y != 12 | 7 / x > 1",
			"ASSIGN next(x) := {x - 40 .. x + 9, y + 3, "+strings.ReplaceAll(d.number(2), "next", "")+" .. 90};")
		s := system(t, "VAR x : "+d.pick("integer", "-150..150")+"; y : integer; "+text)
		trace := d.trace(s)
		plain, want := newRun(nil, s, trace), -1
		for i := 0; i < horizon && want < 0 && !plain.isLast(number(i)); i++ {
			e := plain.Evaluator(number(i))
			if ok, fault := e.Allows(s, s.Step); !ok || fault != nil || !s.Variables[0].Has(e.Next[s.Variables[0]]) {
				want = i + 1
			}
		}
		_, err := Replay(nil, s, trace, Options{})
		wrong, isWrong := errors.AsType[*Mismatch](err)
		switch {
		case errors.Is(err, ErrUnproved) && strings.Contains(text, "x * y"):
		case err == nil && want < 0:
			outcomes["accepted"]++
		case isWrong && (wrong.Step.Int64() == int64(want) || want < 0 && wrong.Step.Int64() > horizon):
			outcomes[fmt.Sprint("late ", want < 0 || want > 8)]++
		default:
			t.Fatalf("%s on %v: got %v, want step %d", text, trace, err, want)
		}
	}
	if outcomes["accepted"] < 50 || outcomes["late true"] < 50 {
		t.Errorf("the test is too weak: %v", outcomes)
	}
}

func (d dice) formula(depth int) string {
	if depth == 0 {
		return d.condition(d.IntN(2))
	}
	from := d.IntN(4)
	a, b, bounds := d.formula(depth-1), d.formula(d.IntN(depth)), fmt.Sprintf(" [%d, %d] ", from, from+d.IntN(12))
	return "(" + d.pick(d.pick("! ", "X ", "Y ", "Z ", "F ", "G ", "O ", "H ")+a, d.pick("F", "G", "O", "H")+bounds+a,
		a+d.pick(" U ", " V ", " S ", " T ", " & ", " -> ", " <-> ")+b, a+d.pick(" U", " S")+bounds+b) + ")"
}

// byDefinition returns the value of f at a position, given those of its operands. An operator that waits
// for ever asks for its own value at the next position, and checkWaiting makes sure that it does not wait in vain.
func byDefinition(f *formula.Formula, i int, at func(*formula.Formula, int) bool) bool {
	a, b, step := f.Left, f.Right, 1
	if f.Op.IsPast() {
		step = -1
	}
	switch f.Op {
	case formula.Not:
		return !at(a, i)
	case formula.And:
		return at(a, i) && at(b, i)
	case formula.Implies:
		return !at(a, i) || at(b, i)
	case formula.Iff:
		return at(a, i) == at(b, i)
	case formula.Next, formula.Yesterday, formula.WeakYesterday:
		return i+step < 0 && f.Op == formula.WeakYesterday || i+step >= 0 && at(a, i+step)
	}
	want := !slices.Contains([]formula.Op{
		formula.Globally, formula.BoundedGlobally, formula.Historically, formula.BoundedHistorically, formula.Release, formula.Triggered,
	}, f.Op)
	if b == nil {
		a, b = nil, a
	}
	for k := int64(0); i >= 0 && (k <= f.To || !f.Op.IsBounded()); k, i = k+1, i+step {
		switch {
		case k == 1 && !f.Op.IsBounded():
			return at(f, i)
		case k >= f.From && at(b, i) == want:
			return want
		case a != nil && at(a, i) != want:
			return !want
		}
	}
	return !want
}

// checkWaiting makes sure that a future operator does not rest on a goal that never comes.
func checkWaiting(t *testing.T, f *formula.Formula, timelines map[*formula.Formula]Timeline) {
	goal, ok := map[formula.Op]*formula.Formula{formula.Finally: f.Left, formula.Globally: f.Left, formula.Until: f.Right, formula.Release: f.Right}[f.Op]
	want := True
	if f.Op == formula.Globally || f.Op == formula.Release {
		want = False
	}
	if ok && timelines[f].cycle.first(want) != nil && timelines[goal].cycle.first(want) == nil {
		t.Errorf("%v waits for ever", f)
	}
}

func TestTimelinesFollowTheDefinitions(t *testing.T) {
	d, holding := dice{rand.New(rand.NewPCG(2, 2))}, 0
	const trials = 200
	for range trials {
		text := d.formula(1 + d.IntN(3))
		s := system(t, "VAR x : integer; y : integer; LTLSPEC "+text)
		trace, spec := d.trace(s), s.Specs[0]
		if len(trace.Loop) == 0 {
			trace.Prefix, trace.Loop = nil, trace.Prefix
		}
		r := newRun(nil, s, trace)
		timelines, err := r.Timelines(spec)
		if err != nil || len(spec.Atoms) == 0 {
			t.Fatalf("%s: %v %v", text, err, s.Notes)
		}
		written := map[*formula.Formula][]bool{}
		for f, timeline := range timelines {
			for _, part := range timeline.window(zero, number(horizon+20)) {
				for i := range int(part.length.Int64()) {
					written[f] = append(written[f], part.pattern[i%len(part.pattern)] == True)
				}
			}
		}
		at := func(f *formula.Formula, i int) bool { return written[f][i] }
		for f := range timelines {
			checkWaiting(t, f, timelines)
			condition := spec.Condition(f)
			for i := range horizon {
				if condition != nil && at(f, i) != r.Evaluator(number(i)).Holds(condition) || condition == nil && at(f, i) != byDefinition(f, i, at) {
					t.Fatalf("%v in %s is wrong at %d of %v", f, text, i, trace)
				}
			}
		}
		if at(spec.Formula, 0) {
			holding++
		}
	}
	if holding < trials/4 || holding > trials*3/4 {
		t.Errorf("the test is too weak: %d hold", holding)
	}
}
