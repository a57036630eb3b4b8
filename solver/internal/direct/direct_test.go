package direct

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

// question is a system with two operands.
type question struct {
	sys  system.System
	a, b system.Region
}

func randomQuestion(seed, stream uint64) question {
	model := random.Mixed(seed, stream).Model()
	sys, _ := system.Compile(nil, model)
	q := question{sys.Merged(), make(system.Region, len(sys)), make(system.Region, len(sys))}
	for s := range sys {
		pick := int(stream) + s*s
		q.a[s] = []sets.Set{sets.All(), sets.All(), sets.Progression(0, sets.Infinity, 2), sets.All(), sets.Range(2, sets.Infinity)}[pick%5]
		q.b[s] = []sets.Set{{}, sets.Single(0), sets.All(), sets.Single(0)}[pick/3%4]
	}
	return q
}

// parse returns the system of a model, with b in the states labelled mark and a everywhere. State 0 is the first named.
func parse(t *testing.T, text string) question {
	t.Helper()
	model, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sys, _ := system.Compile(nil, model)
	q := question{sys, system.Uniform(len(sys), sets.All()), make(system.Region, len(sys))}
	for s, state := range model.States {
		q.b[s] = sets.If(len(state.Labels) > 0)
	}
	return q
}

// withEntries puts two states in front of q, with guards, updates and a reset.
func (q question) withEntries() question {
	n := len(q.sys)
	q.sys = append(q.sys,
		[]system.Edge{{Guard: sets.All(), To: 0, Update: 1}, {Guard: sets.Range(2, sets.Infinity), To: n - 1, Update: -2}},
		[]system.Edge{{Guard: sets.All(), To: n}, {Guard: sets.Progression(1, sets.Infinity, 3), To: n / 2, Update: 2, Reset: true}})
	q.a, q.b = append(q.a, sets.All(), sets.Single(4).Complement()), append(q.b, sets.Single(3), sets.Set{})
	return q
}

func TestSplittingAgreesWithOneDiagram(t *testing.T) {
	interesting := 0
	for trial := range uint64(150) {
		q := randomQuestion(1, trial).withEntries()
		if trial%2 == 0 {
			q.b = q.b.Complement()
		}
		rule, entry := levels(q.sys, q.a, q.b), len(q.sys)-1
		for _, recurring := range []bool{false, true} {
			want := readOff(nil, rule, len(rule.Sys), recurring)
			if got := searchEntry(nil, diagram.NewParts(rule), entry, sets.All(), recurring); !got.Equal(want[entry]) {
				t.Fatalf("trial %d: the search differs in the entry; recurring: %v", trial, recurring)
			}
			if !sweepByParts(nil, rule, system.Uniform(len(want), sets.All()), recurring).Equal(want) {
				t.Fatalf("trial %d: the parts differ; recurring: %v", trial, recurring)
			}
			if want[entry].Period() > 1 {
				interesting++
			}
		}
	}
	if interesting < 10 {
		t.Errorf("only %d answers had a period", interesting)
	}
}

func TestShortcutsAgreeWithTheDiagram(t *testing.T) {
	for trial := range uint64(300) {
		q := randomQuestion(2, trial)
		if !UA(nil, q.sys, q.a, q.b).Equal(readOff(nil, levels(q.sys, q.a, q.b), len(q.sys), false)) {
			t.Fatalf("trial %d: UA differs", trial)
		}
		all := system.Uniform(len(q.sys), sets.All())
		if !GFA(nil, q.sys, q.a).Equal(readOff(nil, levels(q.sys, all, q.a), len(q.sys), true)) {
			t.Fatalf("trial %d: GFA differs", trial)
		}
	}
}

// primeCycles returns a root that forks into cycles, which are first all marked at the product of their lengths.
func primeCycles(lengths ...int) (text string, product *big.Int) {
	var model strings.Builder
	product = big.NewInt(1)
	for _, p := range lengths {
		fmt.Fprintf(&model, "root -> p%d_0\nstate p%d_%d: mark\n", p, p, p-1)
		for i := range p {
			fmt.Fprintf(&model, "p%d_%d -> p%d_%d\n", p, i, p, (i+1)%p)
		}
		product.Mul(product, big.NewInt(int64(p)))
	}
	return model.String(), product
}

// One diagram for these would pass the effort that Levels allows.
func TestLevelsOfCyclesWhosePeriodsMultiply(t *testing.T) {
	text, product := primeCycles(2, 3, 5, 7, 11, 13, 17, 19, 23)
	q := parse(t, "start -> root [c > 4]\nstart -> drain\ndrain -> drain -2\ndrain -> end [c < 2]\nend -> end\nstate end: mark\n"+text)
	levels := encode.New(nil, q.sys, nil).Levels(q.a, q.b)(0).Call(v.Term(), k.Term())
	period := product.Int64()
	for _, counter := range []int64{0, 3, 4, 5, 2*period - 1, 2 * period} {
		for _, depth := range []int64{0, 1, 2, 3, 4, period, period + 1, period + 2, 2*period + 1, period/23 + 1} {
			want := depth >= counter/2+2 && (counter <= 4 || depth%period == 1)
			if (pa.Assignment{v: big.NewInt(counter), k: big.NewInt(depth)}).Satisfies(levels) != want {
				t.Errorf("at %d, level %d should be all marked: %v", counter, depth, want)
			}
		}
	}
}

func TestPeriodsThatMultiplyBeyond64Bits(t *testing.T) {
	text, product := primeCycles(2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59)
	q := parse(t, text)
	if !UA(nil, q.sys, q.a, q.b)[0].IsAll() || !GFA(nil, q.sys, q.b)[0].IsAll() {
		t.Error("the cycles do meet")
	}
	if got := NewBounds(nil, formula.UA, q.sys, q.a, q.b, 0).Least(nil, big.NewInt(5)); got.Cmp(product) != 0 {
		t.Errorf("least bound %v, want %v", got, product)
	}
	q = parse(t, text+"root -> odd\nstate odd: mark\nodd -> even\neven -> odd\n")
	if !UA(nil, q.sys, q.a, q.b)[0].IsEmpty() {
		t.Error("one cycle is marked at odd depths only, and another at even ones")
	}
}

const race = `go -> fast
go -> slow
fast -> fast -1
fast -> t0 [=0]
slow -> wait -1
wait -> slow
slow -> t0 [=0]
state t0: mark
t0 -> t1
t1 -> t2
t2 -> t0
`

func TestBoundsAtHugeCounters(t *testing.T) {
	q := parse(t, race)
	counter, _ := new(big.Int).SetString("3000000000000000000000000000000", 10)
	for op, want := range map[formula.Op]Line{
		formula.UA: {sets.Progression(0, sets.Infinity, 3), 2, 2, 1},
		formula.UE: {sets.All(), 1, 2, 1},
	} {
		bounds := NewBounds(nil, op, q.sys, q.a, q.b, 0)
		least := new(big.Int).Mul(counter, big.NewInt(want.Slope))
		if got := bounds.Least(nil, counter); got.Cmp(least.Add(least, big.NewInt(want.Offset))) != 0 {
			t.Errorf("operator %d: least bound %v, want %v", op, got, least)
		}
		lines, ok := bounds.Function(nil, want.Values, 2)
		if !ok || len(lines) != 1 || lines[0].Slope != want.Slope || lines[0].Offset != want.Offset || lines[0].Divisor != 1 {
			t.Errorf("operator %d: lines %+v", op, lines)
		}
	}
}

func TestUEWithALargeGuard(t *testing.T) {
	q := parse(t, `idle -> idle [c < 1000] +1
idle -> busy -1
idle -> idle
busy -> work
work -> idle
work -> flush [c >= 1000]
flush -> flush -2
flush -> done [c < 2]
state done: mark
done -> idle
`)
	q.a = system.Uniform(len(q.sys), sets.Progression(1, sets.Infinity, 2).Complement())
	if !fixpoint.EU(nil, q.sys, q.a, q.b)[0].IsEmpty() {
		t.Fatal("no single path stays even")
	}
	if got := UE(nil, q.sys, q.a, q.b)[0]; !got.Equal(sets.Progression(1002, sets.Infinity, 2)) {
		t.Errorf("got a set that starts at %d, with threshold %d and period %d", got.Next(0), got.Threshold(), got.Period())
	}
}

func TestALoopWithoutChoicesMayLeadIntoCoprimeCycles(t *testing.T) {
	text, _ := primeCycles(2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
	q := parse(t, "drain -> drain -2\ndrain -> root [=0]\ndrain -> stuck [c = 1]\nstuck -> stuck\n"+text)
	even := sets.Progression(0, sets.Infinity, 2)
	if !UA(nil, q.sys, q.a, q.b)[0].Equal(even) || !GFA(nil, q.sys, q.b)[0].Equal(even) {
		t.Error("the cycles should meet exactly when the counter drains to 0")
	}
}

// drain fills to a constant, and then drains in steps of 7 or of 1 into a clock of period 5.
const drain = `
fill -> fill [c < %d] +1
fill -> quick [c >= %[1]d]
fill -> slow [c >= %[1]d]
quick -> quick -7
quick -> t0 [c < 7]
slow -> slow -1
slow -> t0 [=0]
state t0: mark
t0 -> t1
t1 -> t2
t2 -> t3
t3 -> t4
t4 -> t0
`

func TestTheSizeOfAConstantDoesNotMatter(t *testing.T) {
	for _, n := range []int64{35e12, 35e12 + 7} {
		q := parse(t, fmt.Sprintf(drain, n))
		if want := (n-n/7)%5 == 0; UA(nil, q.sys, q.a, q.b)[0].Has(0) != want || GFA(nil, q.sys, q.b)[0].Has(0) != want {
			t.Errorf("%d: the lanes should meet: %v", n, want)
		}
		// When the slow lane is at 0, only the quick one can serve, and only if it has come down to 0 too.
		q.a[1], q.a[2], q.b[3] = sets.Set{}, sets.Range(1, sets.Infinity), sets.Single(0)
		if want := n%35 == 0; UE(nil, q.sys, q.a, q.b)[0].Has(0) != want {
			t.Errorf("%d: UE should hold: %v", n, want)
		}
	}
}

func TestTimersWithLongPeriods(t *testing.T) {
	const timers = `
start -> a %s
start -> b %s
a -> a [c < 1999999999] +1
a -> a [c >= 1999999999] := 0
b -> b [c < 2000000001] +1
b -> b [c >= 2000000001] := 0
`
	for _, test := range []struct {
		a, b   string
		window int64
		meet   bool
	}{{":= 0", ":= 4", 1, true}, {":= 0", ":= 3", 1, false}, {"", "+4", 1, true}, {"", "+3", 1, false}, {":= 0", ":= 3", 2, true}, {":= 0", ":= 1000000000", 1e8, true}} {
		q := parse(t, fmt.Sprintf(timers, test.a, test.b))
		q.b[1], q.b[2] = sets.Range(0, test.window), sets.Range(0, test.window)
		// Beyond its end, a timer is reset at once.
		open := system.Region{sets.Range(0, 1e9), {}, {}}
		for _, recurring := range []bool{false, true} {
			if got := sweepFrom(nil, open, levels(q.sys, q.a, q.b), recurring).Intersect(open); !got[0].Equal(open[0].Intersect(sets.If(test.meet))) {
				t.Errorf("%+v is wrong; recurring: %v", test, recurring)
			}
		}
	}
}

// In the sweep, the target of a reset is not in the first word of a row.
func TestResetsToDifferentWords(t *testing.T) {
	for target, want := range map[int]bool{64: false, 65: true, 129: false, 100_001: true} {
		q := parse(t, strings.Replace(strings.Replace(race, "go -> fast", "go -> fast := 100", 1), "go -> slow", fmt.Sprint("go -> slow := ", target), 1))
		if got := UA(nil, q.sys, q.a, q.b)[0]; !got.Equal(sets.If(want)) {
			t.Errorf("%d: the lanes should meet: %v", target, want)
		}
	}
}
