package replay

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

// shuttle has one state, and the transitions +1, -1, +0 and := 0.
var shuttle = &oca.Model{
	States:      []oca.State{{Name: "a"}},
	Transitions: []oca.Transition{{Update: 1}, {Update: -1}, {}, {Reset: true}},
}

func counterSets(f *formula.Formula) []sets.Set { return []sets.Set{guard.Set(f)} }

// onCounter replaces each name in f by a counter test, and cuts each bound down to a few steps.
func onCounter(f *formula.Formula, rng *rand.Rand) *formula.Formula {
	if f == nil {
		return nil
	}
	if f.Op.Arity() == 0 {
		if rng.IntN(2) == 0 {
			return &formula.Formula{Op: formula.Test, Modulus: 2 + rng.Int64N(2)}
		}
		return &formula.Formula{Op: formula.Test, Relation: []formula.Relation{formula.Less, formula.Equal}[rng.IntN(2)], Value: rng.Int64N(40)}
	}
	return &formula.Formula{Op: f.Op, Left: onCounter(f.Left, rng), Right: onCounter(f.Right, rng), From: f.From % 4, To: f.From%4 + f.To%5}
}

// byDefinition evaluates f at the positions of a long prefix of a run, which repeats with a period that divides turn.
func byDefinition(f *formula.Formula, counters []int64, turn int) []bool {
	n, values := len(counters), make([]bool, len(counters))
	if f.Op == formula.Test {
		for i, v := range counters {
			values[i] = satisfies(big.NewInt(v), f)
		}
		return values
	}
	a, b := slices.Repeat([]bool{true}, n), byDefinition(f.Left, counters, turn)
	if f.Right != nil {
		a, b = b, byDefinition(f.Right, counters, turn)
	}
	from, to := 0, n
	if f.Op.IsBounded() {
		from, to = int(f.From), int(f.To)
	}
	move := func(i int) int {
		if f.Op.IsPast() {
			return i - 1
		} else if i+1 == n {
			return n - turn
		}
		return i + 1
	}
	until := func(i int, a, b func(int) bool) bool {
		for k := 0; k <= to && i >= 0; k, i = k+1, move(i) {
			if k >= from && b(i) {
				return true
			} else if !a(i) {
				break
			}
		}
		return false
	}
	is := func(values []bool, want bool) func(int) bool { return func(i int) bool { return values[i] == want } }
	for i := range values {
		switch f.Op {
		case formula.Not:
			values[i] = !b[i]
		case formula.And:
			values[i] = a[i] && b[i]
		case formula.Or:
			values[i] = a[i] || b[i]
		case formula.Implies:
			values[i] = !a[i] || b[i]
		case formula.Iff:
			values[i] = a[i] == b[i]
		case formula.Next, formula.Yesterday, formula.WeakYesterday:
			values[i] = move(i) < 0 && f.Op == formula.WeakYesterday || move(i) >= 0 && b[move(i)]
		case formula.Globally, formula.BoundedGlobally, formula.Historically, formula.BoundedHistorically:
			values[i] = !until(i, is(a, true), is(b, false))
		case formula.Release, formula.Triggered:
			values[i] = !until(i, is(a, false), is(b, false))
		case formula.WeakUntil:
			values[i] = !until(i, is(b, false), func(i int) bool { return !a[i] && !b[i] })
		default:
			values[i] = until(i, is(a, true), is(b, true))
		}
	}
	return values
}

func TestSatisfiesFollowsTheDefinitions(t *testing.T) {
	rng, satisfied := rand.New(rand.NewPCG(1, 2)), 0
	const trials = 1500
	for i := range uint64(trials) {
		f := onCounter(random.New(3, i, random.Options{}).Formula(3, slices.Concat(random.Boolean, random.Future, random.Past)...), rng)
		up, down := 1+rng.Int64N(60), 1+rng.Int64N(4)
		run := Run{Counter: big.NewInt(4), Path: []Block{block(up, 0), block(down, 1, 2)}, Loop: [][]Block{
			{block(1, 0)}, {block(2, 0), block(1, 2, 1)}, {block(1, 2)}, {block(1, 3), block(up, 0)}, {block(up, 0), block(up, 1)},
		}[i%5]}
		counters := []int64{4}
		take := func(blocks []Block) int {
			steps, _ := unroll(blocks)
			for _, index := range steps {
				counters = append(counters, updated(shuttle.Transitions[index], big.NewInt(counters[len(counters)-1])).Int64())
			}
			return len(steps)
		}
		take(run.Path)
		turn := take(run.Loop)
		for turns := 1; turns < 12 || len(counters) < 350; turns++ {
			take(run.Loop)
		}
		want := byDefinition(f, counters, 6*turn)[0]
		if got := Satisfies(nil, shuttle, run, f, counterSets); got != want {
			t.Fatalf("%v on %v then %v: got %t", f, run.Path, run.Loop, got)
		} else if got {
			satisfied++
		}
	}
	if satisfied < trials/4 || satisfied > trials*3/4 {
		t.Errorf("the test is too weak: %d are satisfied", satisfied)
	}
}

func TestLongRunsAndBoundsAreExact(t *testing.T) {
	drain := Run{Counter: big.NewInt(1e15), Path: []Block{block(1e15, 1)}, Loop: []Block{block(1, 2)}}
	for text, want := range map[string]bool{
		"F [0, 1000000000000000] c = 0":                        true,
		"F [0, 999999999999999] c = 0":                         false,
		"G [1000000000, 1000000000] c % 7 = 0":                 true,
		"G [1000000001, 1000000001] c % 7 = 0":                 false,
		"G (c = 1 -> O [0, 999999999999] c = 1000000000000)":   true,
		"G (c = 1 -> O [0, 999999999998] c = 1000000000000)":   false,
		"G F O c = 77 & F G !O [0, 100000000000000000] c = 77": true,
	} {
		f, err := formula.ParseLTL(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := Satisfies(nil, shuttle, drain, f, counterSets); got != want {
			t.Errorf("%s: got %t", text, got)
		}
	}
}

func TestCheckFair(t *testing.T) {
	only := func(values sets.Set) []sets.Set { return []sets.Set{values} }
	timer := Run{Counter: new(big.Int), Loop: []Block{block(1e12, 0), block(1, 3)}}
	climb := Run{Counter: new(big.Int), Loop: []Block{block(2, 0)}}
	for name, test := range map[string]struct {
		run        Run
		constraint Constraint
		// round is that of the place, -1 if the constraint asks nothing, and -2 if it is not met.
		round int64
	}{
		"met deep in a block":      {timer, Constraint{Often: only(sets.Single(5e11))}, 5e11},
		"just out of reach":        {timer, Constraint{Often: only(sets.Single(1e12 + 1))}, -2},
		"met in each turn":         {climb, Constraint{Often: only(sets.Progression(1, sets.Infinity, 2))}, 1},
		"met only at first":        {climb, Constraint{Often: only(sets.Range(0, 1e9))}, -2},
		"never asked":              {timer, Constraint{only(sets.Set{}), only(sets.Single(2e12))}, -1},
		"asked, though much later": {climb, Constraint{only(sets.Set{}), only(sets.Range(2e12, sets.Infinity))}, -2},
	} {
		places, err := CheckFair(nil, shuttle, test.run, []Constraint{test.constraint})
		got := int64(-2)
		if err == nil {
			if got = -1; places[0] != nil {
				got = places[0].Round.Int64()
			}
		}
		if got != test.round {
			t.Errorf("%s: got %d, want %d", name, got, test.round)
		}
	}
}
