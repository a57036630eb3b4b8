package run

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/ts"
)

func written(trace *ts.Trace) (steps int) {
	for _, b := range slices.Concat(trace.Prefix, trace.Loop) {
		steps += len(b.Steps)
	}
	return steps
}

const window = `IVAR send : boolean; VAR sent : integer; acked : integer;
	ASSIGN init(sent) := 5; init(acked) := 5; next(sent) := send ? sent + 2 : sent; next(acked) := acked + 1; `

// gapRun returns a run over (sent - acked), by way of a copy of it, and a hidden variable.
func gapRun(s *ts.System, loops bool) *ts.Trace {
	b := ts.NewBuilder(nil, s.Main)
	form := &ts.Variable{Type: ts.Number, Unbounded: true, Meaning: b.Arithmetic(ts.Sub, b.Read(s.Variables[0], 0), b.Read(s.Variables[1], 0))}
	gap, hidden := &ts.Variable{Type: ts.Number, Unbounded: true, Meaning: b.Read(form, 0)}, &ts.Variable{Type: ts.Boolean, Role: ts.Monitor}
	at := func(n int64) ts.Valuation { return ts.Valuation{gap: big.NewInt(n), hidden: one} }
	trace := &ts.Trace{Prefix: []ts.Block{blockOf(1e15, ts.Valuation{gap: one}, at(0))}}
	if loops {
		trace.Loop = []ts.Block{blockOf(1e6, ts.Valuation{gap: neg(one)}, at(1e15)), blockOf(1e6, ts.Valuation{gap: one}, at(1e15-1e6))}
	}
	return trace
}

func TestLiftSimulatesWhatIsMissing(t *testing.T) {
	for _, c := range []struct {
		missing, last string
		most          int
	}{
		{"", "2000000000000003 1000000000000004", 3},
		{"VAR t : 0..9; ASSIGN init(t) := 0; next(t) := (t + 1) mod 10;", "2000000000000003 1000000000000004 9", 30},
		{"VAR t : 0..99; ASSIGN init(t) := 1; next(t) := (t + 1) mod 100;", "2000000000000003 1000000000000004 0", 150},
		{"VAR t : 0..5000000; ASSIGN init(t) := 0; next(t) := min(t + 1, 5000000);", "2000000000000003 1000000000000004 5000000", 6},
		{"VAR w : unsigned word[3]; f : {a, b}; ASSIGN init(w) := 0ud3_0; next(w) := w + 0ud3_1;", "2000000000000003 1000000000000004 0ud3_7 a", 20},
		{"VAR t : integer; INIT t > 3 TRANS next(t) > t + 1", "2000000000000003 1000000000000004 2000000000000002", 3},
	} {
		s := system(t, window+c.missing)
		for _, loops := range []bool{false, true} {
			trace, err := Lift(nil, s, gapRun(s, loops), LiftOptions{})
			if err != nil {
				t.Errorf("%s, %t: %v", c.missing, loops, err)
				continue
			}
			r := newRun(nil, s, trace)
			last := spell(s, ts.Step{State: r.At(big.NewInt(1e15 - 1)).State})
			if last != c.last || written(trace) > 4*c.most || !loops && written(trace) > c.most || r.IsFinite() == loops {
				t.Errorf("%s, %t: got %s, and %d steps", c.missing, loops, last, written(trace))
			}
		}
	}
}

func TestLiftClosesALoopAroundALongCycle(t *testing.T) {
	s := system(t, `VAR on : boolean; t : 0..999999; n : integer;
		ASSIGN init(t) := 5; next(t) := (t + 1) mod 1000000; init(n) := 0; next(n) := n + 1;`)
	trace, err := Lift(nil, s, &ts.Trace{Loop: []ts.Block{blockOf(1, nil, values(s, 1))}}, LiftOptions{})
	if err != nil || written(trace) > 6 || trace.LoopGain[s.Variables[2]].Int64() != 1e6 {
		t.Errorf("got %v and %v", trace, err)
	}
}

func TestLiftRefusesWhatNeverSettles(t *testing.T) {
	s := system(t, window+"VAR d : integer; ASSIGN init(d) := 1; next(d) := 1000000000000000000 * d;")
	if _, err := Lift(nil, s, gapRun(s, false), LiftOptions{}); !errors.Is(err, ErrTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestLiftReadsBitsAndStaleVariables(t *testing.T) {
	s := system(t, "VAR w : signed word[32]; v : unsigned word[32]; k : 0..9; ASSIGN next(k) := (k + 1) mod 10;")
	b, state := ts.NewBuilder(nil, s.Main), ts.Valuation{s.Variables[2]: number(4)}
	for i := range 32 {
		state[&ts.Variable{Type: ts.Boolean, Role: ts.Bit, Meaning: b.BitOf(s.Variables[0], i)}] = one
	}
	state[&ts.Variable{Type: ts.Boolean, Role: ts.Bit, Meaning: b.BitOf(s.Variables[1], 31)}] = one
	stale := func(v *ts.Variable) bool { return v == s.Variables[2] }
	trace, err := Lift(nil, s, &ts.Trace{Prefix: []ts.Block{blockOf(2, nil, state)}}, LiftOptions{Stale: stale})
	if err != nil {
		t.Fatal(err)
	}
	if got := spell(s, newRun(nil, s, trace).At(one)); got != "-0sd32_1 0ud32_2147483648 5" {
		t.Errorf("got %s", got)
	}
}

func TestLiftEndsAsItIsAsked(t *testing.T) {
	s := system(t, `IVAR by : 0..3; VAR x : 0..9; ASSIGN init(x) := 0; next(x) := x + by; TRANS x != 8 INVARSPEC next(x) = x + 2`)
	upTo := func(n int64) []ts.Block { return []ts.Block{blockOf(n+1, values(s, 1), values(s, 0))} }
	for want, c := range map[string]struct {
		partial ts.Trace
		opts    LiftOptions
	}{
		"7 3":        {ts.Trace{Prefix: upTo(7)}, LiftOptions{Options: Options{EndsInFault: true}}},
		"7 2":        {ts.Trace{Prefix: upTo(7)}, LiftOptions{Finally: s.Specs[0].Atoms[0].Condition}},
		"8 0":        {ts.Trace{Prefix: upTo(7), Loop: []ts.Block{blockOf(1, nil, values(s, 8))}}, LiftOptions{Options: Options{Stutter: true}}},
		"5 1":        {ts.Trace{Prefix: []ts.Block{blockOf(2, values(s, 1), values(s, 5))}}, LiftOptions{Options: Options{AnyStart: true}}},
		"needs a st": {ts.Trace{Prefix: upTo(9)}, LiftOptions{}},
	} {
		trace, err := Lift(nil, s, &c.partial, c.opts)
		if err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
			continue
		}
		r := newRun(nil, s, trace)
		if got := spell(s, r.At(add(sub(r.prefixLength, number(2)), mul(r.loopLength, number(2))))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFoldingKeepsTheSteps(t *testing.T) {
	s, d, before, after := system(t, "VAR x : integer; y : integer; b : boolean;"), rand.New(rand.NewPCG(5, 5)), 0, 0
	for range 100 {
		var blocks []ts.Block
		for range 4 {
			states := []ts.Valuation{values(s, d.Int64N(3), 0, d.Int64N(2)), values(s, 1, d.Int64N(3), 0), values(s, 0, 0, 1)}
			blocks = append(blocks, blockOf(1+d.Int64N(30), values(s, d.Int64N(3), d.Int64N(2)), states[d.IntN(3):]...))
		}
		steps := slices.Collect(newRun(nil, s, &ts.Trace{Prefix: blocks}).Steps())
		folded := &ts.Trace{Prefix: Folded(s, []ts.Block{once(steps...)})}
		if !slices.EqualFunc(steps, slices.Collect(newRun(nil, s, folded).Steps()), func(x, y ts.Step) bool { return same(x.State, y.State) }) {
			t.Fatalf("%v became %v", blocks, folded)
		}
		before, after = before+len(steps), after+written(folded)
	}
	if after*4 > before {
		t.Errorf("%d steps became %d", before, after)
	}
}
