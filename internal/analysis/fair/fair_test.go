package fair_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/replay"
	"ocasmt/oca"
)

// problem is a model with its system and its constraints.
type problem struct {
	model       *oca.Model
	sys         system.System
	constraints []fair.Constraint
}

func problemOf(m *oca.Model) problem {
	p := problem{model: m}
	p.sys, _ = system.Compile(nil, m)
	for _, f := range m.Fairness {
		p.constraints = append(p.constraints, fair.Constraint{Often: p.region(f.Often), If: p.region(f.If), Strong: f.If != nil})
	}
	return p
}

func load(t *testing.T, text string) problem {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(strings.ReplaceAll(text, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return problemOf(m)
}

// region evaluates a formula without temporal operators.
func (p problem) region(f *formula.Formula) (r system.Region) {
	switch {
	case f == nil:
	case f.Op == formula.Name:
		for _, s := range p.model.States {
			r = append(r, sets.If(strings.Contains(" "+s.Name+" "+strings.Join(s.Labels, " ")+" ", " "+f.Name+" ")))
		}
	case f.Op == formula.Not:
		r = p.region(f.Left).Complement()
	case f.Right != nil:
		r = p.region(f.Left).Combine(p.region(f.Right), func(a, b sets.Set) sets.Set { return guard.Connect(f.Op, a, b) })
	default:
		r = system.Uniform(len(p.sys), guard.Set(f))
	}
	return r
}

func (p problem) everywhere() system.Region { return system.Uniform(len(p.sys), sets.All()) }

// lasso returns a fair lasso, which the replay must accept.
func (p problem) lasso(t *testing.T, state int, counter int64) (path, loop pathfind.Run) {
	t.Helper()
	from := system.Config{State: state, Counter: big.NewInt(counter)}
	path, loop = fair.Lasso(nil, p.sys, from, p.everywhere(), p.constraints)
	run := replay.Run{State: state, Counter: from.Counter}
	for _, b := range path.Blocks {
		run.Path = append(run.Path, replay.Block(b))
	}
	for _, b := range loop.Blocks {
		run.Loop = append(run.Loop, replay.Block(b))
	}
	var constraints []replay.Constraint
	for _, c := range p.constraints {
		constraints = append(constraints, replay.Constraint{Often: c.Often, If: c.If})
	}
	err := replay.Check(nil, p.model, run, replay.Claim{})
	if err == nil {
		_, err = replay.CheckFair(nil, p.model, run, constraints)
	}
	if err != nil || len(run.Loop) == 0 {
		t.Fatalf("from %v: %v then %v: %v", from, run.Path, run.Loop, err)
	}
	return path, loop
}

// TestKnownSets names the set of the first state, and replays a lasso from its least value.
func TestKnownSets(t *testing.T) {
	var descent, chain strings.Builder
	for i := range 40 {
		fmt.Fprintf(&descent, "a -> s%d; s%[1]d -> a -1; a -> t%[1]d -1; t%[1]d -> a; fair t%[1]d if s%[1]d;", i)
		fmt.Fprintf(&chain, "a -> s%d; s%[1]d -> a; fair s%d if s%[1]d;", i, i+1)
	}
	for name, test := range map[string]struct{ model, want string }{
		"a descent is not fair":  {"a -> b -1; b -> a; a -> a; fair b", "false"},
		"a climb is fair":        {"a -> a +2; fair c % 4 = 1", "c % 2 = 1"},
		"a climb that must turn": {"a -> a [c < 1000000000] +1; a -> b [c = 1000000000]; b -> b -1; b -> a [=0]; fair b", "c <= 1000000000"},
		"level cycles in a band": {"a -> b [c >= 100 & c < 1000000000000] +5; b -> a [c < 1000000000000] -5; b -> a -6; a -> a; fair b", "c >= 100 & c < 999999999995 | c >= 999999999995 & c < 1000000000000"},
		"cycles up to a border":  {"a -> b [c >= 100] +5; b -> a [c < 1000000000000] -5; a -> a; b -> d; d -> d; fair b; fair a", "c >= 100 & c < 999999999995"},
		"a cycle over a border":  {"a -> b [c < 1000000] +7; b -> a [c >= 1000000] -7; b -> b; a -> a; fair a; fair b", "c >= 999993 & c < 1000000"},
		"a long way to a reset":  {"a -> a -1; a -> a [=0] := 1000000000000; fair c = 5; fair c = 999999999999", "true"},
		"strong, by keeping out": {"a -> a +1; a -> b -1; b -> a -1; fair c = 0 & b & a if b; fair c > 50", "true"},
		"strong, by coming back": {"a -> b [c < 70] +1; b -> a +1; b -> a -9; a -> d; d -> d; fair c < 2 if b; fair !d", "c < 70"},
		"strong, in a part only": {"a -> b -1; b -> a; a -> d; d -> a; a -> e [c = 30]; e -> a; fair b | e if d; fair d", "c >= 30"},
		// In the next two a descent keeps the nested fixpoint from settling the matter.
		"a wide cycle over a border":  {"a -> b [c < 1000000] +100; b -> a [c >= 1000000] -100; a -> d -1; d -> a; a -> a; b -> b; fair a; fair b | d", "c >= 999900"},
		"one strong met, one avoided": {"a -> x [c = 30]; x -> y; y -> a; a -> s; s -> a -1; a -> t -1; t -> a; a -> a; fair y if x; fair t if s; fair x | s", "c >= 30"},
		// Trying each subset of these would not end.
		"many strong ones on a descent": {"a -> a;" + descent.String() + "fair !a", "false"},
		"a chain of strong ones":        {"a -> a [c > 3];" + chain.String() + "s40 -> a", "c > 3"},
	} {
		t.Run(name, func(t *testing.T) {
			p := load(t, test.model)
			want, err := formula.Parse(test.want)
			if err != nil {
				t.Fatal(err)
			}
			got := fair.EG(nil, p.sys, p.everywhere(), p.constraints)[0]
			if !got.Equal(guard.Set(want)) {
				t.Fatalf("got %s, want %s", guard.Describe(got, "c"), test.want)
			}
			if !got.IsEmpty() {
				p.lasso(t, 0, got.Next(0))
			}
		})
	}
}

func TestLongLassosAreWrittenShort(t *testing.T) {
	for _, test := range []struct {
		model      string
		from       int64
		path, loop string
	}{
		{"a -> a -1; a -> a [=0]", 1e12, "[{[0] 1000000000000}]", "[{[1] 1}]"},
		{"a -> a -1", 1e6, "[{[0] 1000000}]", "[{[-1] 1}]"},
		{"a -> a [c < 1000000000000] +1; a -> b [c >= 1000000000000]; b -> b", 0, "[{[0] 1000000000000} {[1] 1}]", "[{[2] 1}]"},
		{"a -> a [c < 1000000000000] +1; a -> a [c = 1000000000000] := 0", 0, "[]", "[{[0] 1000000000000} {[1] 1}]"},
		{"a -> a [c < 1000000] +1; a -> b [c = 1000000]; b -> b -1; b -> a [=0]", 0, "[]", "[{[0] 1000000} {[1] 1} {[2] 1000000} {[3] 1}]"},
		{"a -> a -2; a -> a [=0] +2", 1e6, "[{[0] 500000}]", "[{[1 0] 1}]"},
		{"a -> a +1; a -> b -1; b -> a; fair b; fair c > 1000000", 0, "[{[0] 1000001}]", "[{[0 1 2] 1}]"},
	} {
		path, loop := load(t, test.model).lasso(t, 0, test.from)
		if fmt.Sprint(path.Blocks) != test.path || fmt.Sprint(loop.Blocks) != test.loop {
			t.Errorf("%s: got %v, then %v", test.model, path.Blocks, loop.Blocks)
		}
	}
}

func TestRandomSetsMatchBruteForceAndHaveLassos(t *testing.T) {
	var fairPoints, unfairPoints int
	for i := range uint64(200) {
		g := random.New(17, i, random.Options{
			Guards: true, Updates: i%2 == 0, Resets: i%5 == 0, Constant: []int{7, 60}[i/2%2], Shape: []random.Shape{random.Dense, random.Bands, random.Hill}[i%3],
		})
		m := g.Model()
		m.Fairness = g.Fairness(int(i % 7))
		p, oracle := problemOf(m), brute.New(m, brute.Options{})
		got, want := fair.EG(nil, p.sys, p.everywhere(), p.constraints), oracle.Fair(t.Context())
		for s := range got {
			for v := range oracle.Window() {
				switch known := want.At(s, v); {
				case brute.Of(got[s].Has(v))*known == brute.False:
					t.Fatalf("model %d: a fair path from %d:%d is %v", i, s, v, known)
				case known == brute.True:
					fairPoints++
				case known == brute.False:
					unfairPoints++
				}
			}
		}
		for _, from := range []int64{0, 1e15} {
			if s := int(i) % len(got); got[s].Next(from) != sets.Infinity {
				p.lasso(t, s, got[s].Next(from))
			}
		}
	}
	if min(fairPoints, unfairPoints) < 10000 {
		t.Errorf("the test is too weak: %d points are fair, and %d are not", fairPoints, unfairPoints)
	}
}
