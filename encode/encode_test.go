package encode

// The relations are evaluated at small numbers, and compared with levels that are computed step by step.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"testing"

	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Each model has two states, and calls for another way to split its paths.
var models = map[string]string{
	"zero tests":      "a -> a +1\na -> b\nb -> b [>0] -1\nb -> a [=0]",
	"remainders":      "a -> a [c % 2 = 0] +2\na -> b [c >= 3] -1\nb -> b -2\nb -> a [c < 2] +1",
	"resets":          "a -> a -1\na -> b [c = 1] := 3\nb -> a\nb -> b +2",
	"a high bound":    "a -> a [c < 30] +1\na -> b [c % 2 = 0]\nb -> b -2",
	"up and down":     "a -> a [c < 30] +1\na -> a [c < 30] -1\na -> b [c >= 30]\nb -> b -1",
	"a change of row": "a -> a [c % 2 = 0 & c < 30] -2\na -> a [c % 2 = 1 & c < 30] +1\na -> b\nb -> b",
}

func compile(t *testing.T, text string) (*oca.Model, system.System) {
	t.Helper()
	model, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sys, _ := system.Compile(nil, model)
	return model, sys
}

type configuration struct {
	state int
	value int64
}

func (c configuration) in(r system.Region) bool { return r[c.state].Has(c.value) }

// level returns the configurations that are exactly depth steps from start.
func level(sys system.System, start configuration, depth int64) []configuration {
	now := map[configuration]bool{start: true}
	for range depth {
		next := map[configuration]bool{}
		for c := range now {
			for _, edge := range sys[c.state] {
				after := c.value + edge.Update
				if edge.Reset {
					after = edge.Update
				}
				if edge.Guard.Has(c.value) {
					next[configuration{edge.To, after}] = true
				}
			}
		}
		now = next
	}
	return slices.Collect(maps.Keys(now))
}

// The relations are tried at these counters, and at the depths below deepest. No counter on the way then passes highest.
var counters = []int64{0, 1, 2, 3, 4, 15, 16, 27, 30, 31}

const deepest, highest = 5, 44

// evaluator decides relations by trying each value up to highest for a counter, and up to deepest for a depth.
type evaluator map[call]bool

type call struct {
	relation *pa.Definition
	args     [3]int64
}

func (e evaluator) has(d *pa.Definition, args ...int64) bool {
	key := call{relation: d}
	copy(key.args[:], args)
	if _, known := e[key]; !known {
		values := pa.Assignment{}
		for at, x := range d.Params {
			values[x] = big.NewInt(args[at])
		}
		e[key] = e.holds(d.Body, values)
	}
	return e[key]
}

func (e evaluator) holds(f *pa.Formula, values pa.Assignment) bool {
	switch f.Kind {
	case pa.KindNot:
		return !e.holds(f.Operands[0], values)
	case pa.KindAnd, pa.KindOr:
		decisive := f.Kind == pa.KindOr
		return slices.ContainsFunc(f.Operands, func(g *pa.Formula) bool { return e.holds(g, values) == decisive }) == decisive
	case pa.KindExists, pa.KindForall:
		decisive := f.Kind == pa.KindExists
		return e.finds(f.Operands[0], decisive, f.Vars, maps.Clone(values)) == decisive
	case pa.KindCall:
		args := make([]int64, len(f.Args))
		for at, arg := range f.Args {
			args[at] = arg.Constant
			for _, monomial := range arg.Monomials {
				args[at] += monomial.Coefficient * values[monomial.Var].Int64()
			}
		}
		return e.has(f.Callee, args...)
	}
	return values.Satisfies(f)
}

// finds reports whether some values of vars give f the value want.
func (e evaluator) finds(f *pa.Formula, want bool, vars []pa.Var, values pa.Assignment) bool {
	if len(vars) == 0 {
		return e.holds(f, values) == want
	}
	last := int64(highest)
	if vars[0] == i || vars[0] == j {
		last = deepest
	}
	for value := range last + 1 {
		values[vars[0]] = big.NewInt(value)
		if e.finds(f, want, vars[1:], values) {
			return true
		}
	}
	return false
}

// eachStart runs a check in each model, from each state with each of the counters.
func eachStart(t *testing.T, prepare func(*Encoder, evaluator) func(start configuration, depth int64) error) {
	for name, text := range models {
		_, sys := compile(t, text)
		check := prepare(New(nil, sys, nil), evaluator{})
		for s := range sys {
			for _, value := range counters {
				for depth := range int64(deepest) {
					if err := check(configuration{s, value}, depth); err != nil {
						t.Fatalf("%s, from state %d with %d, at depth %d: %v", name, s, value, depth, err)
					}
				}
			}
		}
	}
}

func TestPathIsTheStepsOfTheModel(t *testing.T) {
	eachStart(t, func(e *Encoder, eval evaluator) func(configuration, int64) error {
		return func(start configuration, depth int64) error {
			reached := level(e.sys, start, depth)
			for state := range e.sys {
				for _, value := range []int64{0, 1, 3, start.value - depth, start.value - 2, start.value, start.value + 1, start.value + depth} {
					want := slices.Contains(reached, configuration{state, value})
					if value >= 0 && eval.has(e.Path(start.state, state), start.value, value, depth) != want {
						return fmt.Errorf("Path to state %d with %d should be %v", state, value, want)
					}
				}
			}
			return nil
		}
	})
}

// The operands. Whether b is m steps ahead does not repeat with m, if it is nearZero.
var (
	left     = system.Region{sets.Single(2).Complement(), sets.Progression(0, sets.Infinity, 2)}
	nearZero = system.Region{{}, sets.Range(0, 2)}
	inB      = system.Region{{}, sets.All()}
)

func TestLevelsAndReaches(t *testing.T) {
	eachStart(t, func(e *Encoder, eval evaluator) func(configuration, int64) error {
		right := nearZero.Union(system.Region{sets.Range(3, 29), sets.Range(10, 31)})
		levels, reaches, ahead := e.Levels(left, right), e.Reaches(right), e.SomeOfLevel(Periodic("b", nil, right))
		return func(start configuration, depth int64) error {
			meets := func(r system.Region, depth int64) bool {
				return slices.ContainsFunc(level(e.sys, start, depth), func(c configuration) bool { return c.in(r) })
			}
			all := !meets(right.Complement(), depth)
			for before := range depth {
				all = all && !meets(left.Complement(), before)
			}
			has := func(p Predicate) bool { return eval.has(p(start.state), start.value, depth) }
			if some := meets(right, depth); has(levels) != all || has(reaches) != some || start.value < 4 && has(ahead) != some {
				return fmt.Errorf("Levels should be %v, and Reaches and SomeOfLevel %v", all, some)
			}
			return nil
		}
	})
}

func TestWitnessesAndBounds(t *testing.T) {
	for _, right := range []system.Region{nearZero, inB} {
		eachStart(t, func(e *Encoder, eval evaluator) func(configuration, int64) error {
			witness, printed := e.Witness(left, right), e.PrintedWitness(Periodic("a", nil, left), e.Reaches(right))
			bounds := e.Bounds(witness, right)
			return func(start configuration, bound int64) error {
				isBound := bound > 0 || start.in(right)
				for step := range bound {
					want := slices.ContainsFunc(level(e.sys, start, step), func(middle configuration) bool {
						return middle.in(left) && slices.ContainsFunc(level(e.sys, middle, bound-step), func(c configuration) bool { return c.in(right) })
					})
					has := func(p Predicate) bool { return eval.has(p(start.state), start.value, step, bound-step) }
					if has(witness) != want || start.value < 4 && has(printed) != want {
						return fmt.Errorf("the witnesses of step %d should be %v", step, want)
					}
					isBound = isBound && want
				}
				if eval.has(bounds(start.state), start.value, bound) != isBound {
					return fmt.Errorf("Bounds should be %v", isBound)
				}
				return nil
			}
		})
	}
}
