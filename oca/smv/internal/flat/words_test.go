package flat_test

import (
	"fmt"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca/smv/internal/flat"
)

func flatten(t *testing.T, text string) (m *flat.Model) {
	t.Helper()
	err := budget.Run(t.Context(), 0, func(meter *budget.Meter) {
		m = flat.Flatten(meter, syntax.Parse(meter, &source.File{Name: "m.smv", Text: text}), nil)
	})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// evaluator gives the values of expressions in a state, and notes whether it met an error.
type evaluator struct {
	state  []int64
	known  map[*flat.Expr]int64
	failed bool
}

func number(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func (v *evaluator) value(e *flat.Expr) int64 {
	if _, ok := v.known[e]; !ok {
		v.known[e] = v.compute(e)
	}
	return v.known[e]
}

func (v *evaluator) compute(e *flat.Expr) int64 {
	switch e.Op {
	case flat.Const:
		return e.Value
	case flat.Var:
		return v.state[e.Value]
	case flat.Fail:
		v.failed = true
		return 0
	case flat.Not:
		return 1 - v.value(e.Args[0])
	case flat.And, flat.Or:
		for _, arg := range e.Args {
			if v.value(arg) == number(e.Op == flat.Or) {
				return number(e.Op == flat.Or)
			}
		}
		return number(e.Op == flat.And)
	case flat.Case:
		arms := e.Args
		for len(arms) > 1 && v.value(arms[0]) == 0 {
			arms = arms[2:]
		}
		return v.value(arms[min(1, len(arms)-1)])
	case flat.Equal:
		return number(v.value(e.Args[0]) == v.value(e.Args[1]))
	case flat.Less:
		return number(v.value(e.Args[0]) < v.value(e.Args[1]))
	}
	result, _ := flat.Apply(e.Op, v.value(e.Args[0]), v.value(e.Args[1]))
	return result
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

// TestWordOperators compares each circuit with Go's arithmetic, on all operands. Since gates fold constants,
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
	text := fmt.Sprintf("MODULE main VAR result : -999..999; x : %s word[%d]; %s", sign, w.width, declaration)
	var expressions []string
	for e := range w.results(0, 0) {
		expressions, text = append(expressions, e), text+" SPEC result = toint("+e+")"
	}
	m := flatten(t, text)
	for x := range int64(1) << w.width {
		state := []int64{0}
		for i := range 2 * w.width {
			state = append(state, (y<<w.width|x)>>i&1)
		}
		want := w.results(w.wrap(x), w.wrap(y))
		for i, e := range expressions {
			v := evaluator{state: state, known: map[*flat.Expr]int64{}}
			got := v.value(m.Specs[i].Atoms[0].Condition.Args[1])
			if v.failed {
				got = undefined
			}
			if got != want[e] {
				t.Fatalf("%s with x = %d, y = %d, %s word[%d]: got %d, want %d", e, w.wrap(x), w.wrap(y), sign, w.width, got, want[e])
			}
		}
	}
}

func TestWideWordsTakeLinearSpace(t *testing.T) {
	const width = 10_000
	m := flatten(t, fmt.Sprintf(`MODULE main VAR a : word[%d]; b : word[%[1]d];
		ASSIGN next(a) := a + b; next(b) := next(a) < b ? b * 0ud%[1]d_5 : b / 0ud%[1]d_3;`, width))
	if len(m.Step.Assignments) != 2*width || m.Expressions > 100*width {
		t.Errorf("got %d assignments with %d expressions", len(m.Step.Assignments), m.Expressions)
	}
}
