package pass_test

import (
	"fmt"
	"math/big"
	"testing"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/tstest"
)

func number(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// word is a type of words.
type word struct {
	width  int
	signed bool
}

// wrap returns the value of the word that has the low bits of n.
func (w word) wrap(n int64) int64 {
	if w.signed {
		return n << (64 - w.width) >> (64 - w.width)
	}
	return n & (1<<w.width - 1)
}

const undefined = 1 << 40

// results returns what each expression over the words x and y should be, as a number.
func (w word) results(x, y int64) map[string]int64 {
	bits := word{width: w.width}.wrap
	want := map[string]int64{
		"x + y": w.wrap(x + y), "x - y": w.wrap(x - y), "x * y": w.wrap(x * y), "-x": w.wrap(-x), "!x": w.wrap(^x),
		"x & y": x & y, "x | y": x | y, "x xor y": x ^ y, "x <-> y": w.wrap(^(x ^ y)), "x -> y": w.wrap(^x | y),
		"x = y": number(x == y), "x < y": number(x < y), "x >= y": number(x >= y), "bool(x)": number(x != 0),
		"min(x, y)": min(x, y), "abs(x)": w.wrap(max(x, -x)), "x > y ? y : x": min(x, y),
		"x :: y": bits(x)<<w.width | bits(y), "(x :: y)[1:0]": (bits(x)<<w.width | bits(y)) & 3,
		"extend(x, 2)": x, "resize(x, 6)": x, "resize(x, 2)": x & 3,
		"unsigned(x)": bits(x), "signed(x)": word{w.width, true}.wrap(x),
		"x / y": undefined, "x mod y": undefined,
		"x << y": undefined, "x >> y": undefined, "x << toint(y)": undefined, "x >> toint(y)": undefined,
	}
	if w.signed {
		want["resize(x, 2)"] = x&1 - 2*number(x < 0)
	}
	if y != 0 {
		want["x / y"], want["x mod y"] = w.wrap(x/y), x%y
	}
	if y >= 0 && y <= int64(w.width) {
		want["x << y"], want["x << toint(y)"], want["x >> y"], want["x >> toint(y)"] = w.wrap(x<<y), w.wrap(x<<y), x>>y, x>>y
	}
	return want
}

// TestWordOperators compares the evaluator and each circuit with Go's arithmetic, on all operands. Since gates fold constants,
// y is tried both as a variable and as each constant.
func TestWordOperators(t *testing.T) {
	for _, w := range []word{{1, false}, {1, true}, {3, false}, {3, true}, {4, false}, {4, true}} {
		sign := map[bool]string{false: "unsigned", true: "signed"}[w.signed]
		for y := range int64(1) << w.width {
			w.check(t, sign, fmt.Sprintf("VAR y : %s word[%d];", sign, w.width), y)
			w.check(t, sign, fmt.Sprintf("DEFINE y := 0%cb%d_%b;", sign[0], w.width, y), y)
		}
	}
}

func (w word) check(t *testing.T, sign, declaration string, y int64) {
	t.Helper()
	text := fmt.Sprintf("MODULE main VAR result : integer; x : %s word[%d]; %s", sign, w.width, declaration)
	var expressions []string
	for e := range w.results(0, 0) {
		expressions, text = append(expressions, e), text+" SPEC result = toint("+e+")"
	}
	whole := tstest.System(t, text)
	blasted := pass.Words(nil, whole)
	for x := range int64(1) << w.width {
		state := ts.NewValuation(whole.Variables, []int64{0, w.wrap(x), w.wrap(y)})
		for _, v := range blasted.Variables[1:] {
			state[v], _ = (&ts.Evaluator{State: state}).Value(v.Meaning)
		}
		want := w.results(w.wrap(x), w.wrap(y))
		for i, e := range expressions {
			for _, s := range []*ts.System{whole, blasted} {
				state[whole.Variables[0]] = big.NewInt(want[e])
				equal, fault := (&ts.Evaluator{State: state}).Value(s.Specs[i].Atoms[0].Condition)
				if (fault != nil) != (want[e] == undefined) || fault == nil && equal.Sign() == 0 {
					t.Fatalf("%s with x = %d, y = %d, %s word[%d] is not %d; the fault is %v", e, w.wrap(x), w.wrap(y), sign, w.width, want[e], fault)
				}
			}
		}
	}
}

func TestWideWordsTakeLinearSpace(t *testing.T) {
	const width = 10_000
	s := pass.Words(nil, tstest.System(t, fmt.Sprintf(`MODULE main VAR a : word[%d]; b : word[%[1]d];
		ASSIGN next(a) := a + b; next(b) := next(a) < b ? b * 0ud%[1]d_5 : b / 0ud%[1]d_3;`, width)))
	terms := 0
	count := ts.Walker(func(*ts.Term) bool {
		terms++
		return true
	})
	for _, term := range s.Terms() {
		count(term)
	}
	if len(s.Step.Assignments) != 2*width || terms > 100*width {
		t.Errorf("got %d assignments with %d terms", len(s.Step.Assignments), terms)
	}
}
