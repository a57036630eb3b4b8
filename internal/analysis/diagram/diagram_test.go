package diagram

import (
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// randomRule returns cycles of different slopes with a few edges between them.
// Its constants are about scale.
func randomRule(r *rand.Rand, scale int64) Rule {
	values := func() sets.Set {
		c := scale + r.Int64N(4)
		return []sets.Set{sets.All(), sets.All(), sets.Single(0), sets.Range(0, c), sets.Range(c, sets.Infinity),
			sets.Progression(r.Int64N(3), sets.Infinity, 2+r.Int64N(2))}[r.IntN(6)]
	}
	var rule Rule
	connect := func(from, to int, guard sets.Set) {
		e := system.Edge{To: to, Update: []int64{-1, -1, -1, 0, 0, 1, -2}[r.IntN(7)]}
		if r.IntN(25) == 0 {
			e.Update, e.Reset = r.Int64N(3), true
		}
		if e.Guard = guard.Intersect(sets.Range(-e.Update, sets.Infinity)); !e.Guard.IsEmpty() {
			rule.Sys[from] = append(rule.Sys[from], e)
		}
	}
	for range 2 + r.IntN(2) {
		first, length := len(rule.Sys), 1+r.IntN(4)
		rule.Sys = append(rule.Sys, make(system.System, length)...)
		for i := range length {
			connect(first+i, first+(i+1)%length, sets.All())
		}
	}
	n := len(rule.Sys)
	for range 1 + r.IntN(4) {
		connect(r.IntN(n), r.IntN(n), values())
	}
	rule.First = make(system.Region, n)
	for range 1 + r.IntN(3) {
		rule.First[r.IntN(n)] = values()
	}
	if r.IntN(2) == 0 {
		rule.Always = system.Uniform(n, sets.All())
		rule.Always[r.IntN(n)] = values()
	}
	return rule
}

// nextRow is the definition of a rule, on sets.
func nextRow(rule Rule, row system.Region) system.Region {
	if rule.Always == nil {
		return rule.Sys.Pre(nil, row)
	}
	return rule.Always.Minus(rule.Sys.Pre(nil, row.Complement()))
}

func TestCellsMatchRowsFarBeyondThePicture(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	moving := 0
	for trial := range 400 {
		rule := randomRule(r, 1+r.Int64N(6))
		d := Sweep(nil, rule, Options{})
		cells, s := d.Cells(nil), d.stages[0]
		if len(s.shape.cuts) > 1 {
			moving++
		}
		row := rule.First
		for k := range min(3*(s.lead+2*s.shape.period)+20, 500) {
			for state := range row {
				for range 12 {
					v := r.Int64N(2*k + 20)
					if slices.ContainsFunc(cells[state], func(c plane.Cell) bool { return c.Has(v, k) }) != row[state].Has(v) {
						t.Fatalf("trial %d: the cells of state %d are wrong at v = %d, k = %d", trial, state, v, k)
					}
				}
			}
			row = nextRow(rule, row)
		}
	}
	if moving < 40 {
		t.Errorf("only %d diagrams had two moving cores", moving)
	}
}

func TestUnionAndRecurringMatchTheRows(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	window := sets.Range(0, 40)
	for trial := range 200 {
		rule := randomRule(r, 1+r.Int64N(6))
		d := Sweep(nil, rule, Options{})
		row, union, late := rule.First, rule.First, make(system.Region, len(rule.Sys))
		for k := range 700 {
			if row = nextRow(rule, row); k > 400 {
				late = late.Union(row)
			}
			union = union.Union(row)
		}
		gotUnion, gotLate := d.Union(nil), d.Recurring(nil)
		for s := range union {
			if !union[s].SubsetOf(gotUnion[s]) || !gotUnion[s].Intersect(window).SubsetOf(union[s]) {
				t.Fatalf("trial %d: wrong union in state %d", trial, s)
			}
			if !gotLate[s].Intersect(window).Equal(late[s].Intersect(window)) {
				t.Fatalf("trial %d: wrong recurring set in state %d", trial, s)
			}
		}
	}
}

func TestJumpsChangeNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	jumped := 0
	for trial := range 120 {
		rule := randomRule(r, 900+r.Int64N(300))
		fast, slow := Sweep(nil, rule, Options{Jump: true}), Sweep(nil, rule, Options{})
		if len(fast.stages) > 1 {
			jumped++
		}
		if !fast.Union(nil).Equal(slow.Union(nil)) || !fast.Recurring(nil).Equal(slow.Recurring(nil)) {
			t.Fatalf("trial %d: jumping changed the answer", trial)
		}
	}
	if jumped < 20 {
		t.Errorf("only %d sweeps jumped", jumped)
	}
}

// drain has row k = {k}, until the front meets the end of the guard.
func drain(guard sets.Set) Rule {
	return Rule{Sys: system.System{{{Guard: guard, Update: -1}}}, First: system.Region{sets.Single(0)}}
}

func TestWrongShapesAreRejected(t *testing.T) {
	right := []cut{{position: 10, growth: 1}}
	for _, test := range []struct {
		name   string
		guard  sets.Set
		cuts   []cut
		period int64
		want   int64
	}{
		{"the right shape", sets.Range(1, sets.Infinity), right, 1, sets.Infinity},
		{"no cut", sets.Range(1, sets.Infinity), nil, 1, 0},
		{"too much growth", sets.Range(1, sets.Infinity), []cut{{position: 10, growth: 2}}, 1, 0},
		{"wrong period", sets.Range(1, sets.Infinity), right, 2, 0},
		{"a cut at the core", sets.Range(1, sets.Infinity), []cut{{position: 19, growth: 1}}, 1, 0},
		{"a cut at the wall", sets.Range(1, sets.Infinity), []cut{{position: 1, growth: 1}}, 1, 0},
		{"fits a thousand rows, then breaks", sets.Range(1, 1100), right, 1, 0},
	} {
		m, x := newMachine(nil, drain(test.guard))
		for range 20 {
			x = m.step(nil, x, nil)
		}
		if got := m.prove(nil, x, test.cuts, test.period, 1); got != test.want {
			t.Errorf("%s: proved for %d periods, want %d", test.name, got, test.want)
		}
	}
}

func TestAFrontStopsAtAFarGuard(t *testing.T) {
	for _, opts := range []Options{{}, {Jump: true}} {
		if got := Sweep(nil, drain(sets.Range(1, 5000)), opts).Union(nil); !got[0].Equal(sets.Range(0, 5000)) {
			t.Errorf("with %+v, the union ends at %d", opts, got[0].Threshold())
		}
	}
}

func TestRowsThatAreWideEnoughForSeveralCores(t *testing.T) {
	const far = 2 * 64 * wideRow
	rule := drain(sets.Range(1, far))
	rule.Sys = append(rule.Sys, []system.Edge{{Guard: sets.All(), To: 0, Update: 3}})
	rule.First = append(rule.First, sets.Set{})
	if got := Sweep(nil, rule, Options{Jump: true}).Union(nil); !got.Equal(system.Region{sets.Range(0, far), sets.Range(0, far-3)}) {
		t.Errorf("the unions end at %d and %d", got[0].Threshold(), got[1].Threshold())
	}
}

func BenchmarkSweep(b *testing.B) {
	r := rand.New(rand.NewPCG(9, 10))
	rules := make([]Rule, 50)
	for i := range rules {
		rules[i] = randomRule(r, 3)
	}
	for b.Loop() {
		for _, rule := range rules {
			Sweep(nil, rule, Options{}).Cells(nil)
		}
	}
}
