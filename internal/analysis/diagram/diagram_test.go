package diagram

import (
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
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
			e.Update, e.Reset = r.Int64N(3)+r.Int64N(2)*scale, true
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

// A timer makes stages repeat.
func withTimer(r *rand.Rand, rule Rule, scale int64) Rule {
	s, end := r.IntN(len(rule.Sys)), scale+r.Int64N(4)
	rule.Sys[s] = []system.Edge{{Guard: sets.Range(0, end), To: s, Update: 1}, {Guard: sets.Range(end, sets.Infinity), To: s, Update: r.Int64N(100), Reset: true}}
	rule.First[s] = sets.Range(100, 101+r.Int64N(3))
	return rule
}

func TestStagesMatchTheRows(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	var jumped, looped int
	for trial := range 60 {
		scale := []int64{150, 700, 900}[trial%3]
		rule := randomRule(r, scale)
		if trial%2 == 0 {
			rule = withTimer(r, rule, scale)
		}
		var d *Diagram
		if budget.Catch(func() { d = Sweep(nil, rule, Options{Effort: 1 << 21}) }) != nil {
			continue
		}
		jumped, looped = jumped+min(1, len(d.stages)-1), looped+min(1, d.loop+1)
		last := d.stages[len(d.stages)-1]
		depth := last.depth + last.lead + 2*last.shape.period + 3*scale
		state := r.IntN(len(rule.Sys))
		cells, exact := d.Cover(nil, state)
		var union, late sets.Set
		for k, row := range d.machine.rowsFrom(nil, d.stages[0].first, 2*depth) {
			values := row.set(state)
			if union = union.Union(values); k >= depth {
				late = late.Union(values)
			}
			from := r.Int64N(2 * scale)
			for _, v := range []int64{from, values.Next(from), values.Complement().Next(from), values.Next(0), values.Complement().Next(0)} {
				if v == sets.Infinity {
					continue
				}
				if in := slices.ContainsFunc(cells[0], func(c plane.Cell) bool { return c.Has(v, k) }); in != values.Has(v) && (in || exact) {
					t.Fatalf("trial %d: the cells are wrong at v = %d, k = %d", trial, v, k)
				}
			}
		}
		window := sets.Range(0, scale/8)
		if got := d.Union(nil, len(rule.Sys))[state]; !union.SubsetOf(got) || !got.Intersect(sets.Range(0, scale+9)).SubsetOf(union) {
			t.Fatalf("trial %d: wrong union", trial)
		}
		if !d.Recurring(nil, len(rule.Sys))[state].Intersect(window).Equal(late.Intersect(window)) {
			t.Fatalf("trial %d: wrong recurring set", trial)
		}
	}
	if jumped < 15 || looped < 3 {
		t.Errorf("only %d sweeps jumped, and %d had stages that repeat", jumped, looped)
	}
}

func TestStepsFollowTheRuleAtAnyScale(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for trial := range 30 {
		scale := []int64{70, 500, 1e12}[trial%3]
		rule := randomRule(r, scale)
		row := rule.First
		for k, got := range Rows(nil, rule, 300) {
			if !got.Equal(row) {
				t.Fatalf("trial %d: row %d is wrong", trial, k)
			}
			row = nextRow(rule, row)
		}
	}
}

// The union of an existential rule is EF, which package fixpoint computes in another way.
func TestUnionAndCellsWithHugeConstants(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	settled := 0
	for trial := range 75 {
		rule := randomRule(r, 1e12+r.Int64N(1000))
		rule.Always = nil
		var d *Diagram
		if budget.Catch(func() { d = Sweep(nil, rule, Options{Effort: 1 << 20}) }) != nil {
			continue
		}
		settled++
		want := fixpoint.EF(nil, rule.Sys, rule.First)
		if !d.Union(nil, len(rule.Sys)).Equal(want) {
			t.Fatalf("trial %d: wrong union", trial)
		}
		var values sets.Set
		cells, _ := d.Cover(nil, 0)
		for _, cell := range cells[0] {
			if patch, ok := plane.Quadrant().Intersect(cell); ok {
				values = values.Union(patch.Counters())
			}
		}
		if !values.Equal(want[0]) {
			t.Fatalf("trial %d: wrong cells", trial)
		}
	}
	if settled < 62 {
		t.Errorf("only %d diagrams settled", settled)
	}
}

func TestUnionAndRecurringMatchTheRows(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	window := sets.Range(0, 40)
	for trial := range 80 {
		rule := randomRule(r, 1+r.Int64N(6))
		d := Sweep(nil, rule, Options{Keep: trial % 2 * len(rule.Sys)})
		row, union, late := rule.First, rule.First, make(system.Region, len(rule.Sys))
		for k := range 700 {
			if row = nextRow(rule, row); k > 400 {
				late = late.Union(row)
			}
			union = union.Union(row)
		}
		gotUnion, gotLate := d.Union(nil, len(rule.Sys)), d.Recurring(nil, len(rule.Sys))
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
	for _, far := range []int64{50, 5000, 5e17} {
		if got := Sweep(nil, drain(sets.Range(1, far)), Options{}).Union(nil, 1); !got[0].Equal(sets.Range(0, far)) {
			t.Errorf("the union ends at %d, not at %d", got[0].Threshold(), far)
		}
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
