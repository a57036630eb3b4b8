package bdd

import (
	"context"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
)

// A truth table of six variables has a bit for each valuation.
const tableVars = 6

type tabled struct {
	node  Node
	table uint64
}

func tabulate(value func(row int) bool) (table uint64) {
	for row := range 1 << tableVars {
		if value(row) {
			table |= 1 << row
		}
	}
	return table
}

func tableOf(f Node) uint64 {
	return tabulate(func(row int) bool { return f.Eval(func(v Var) bool { return row>>v&1 == 1 }) })
}

func existsTable(table uint64, vars []Var) uint64 {
	for _, v := range vars {
		old := table
		table = tabulate(func(row int) bool { return (old>>row|old>>(row^1<<v))&1 == 1 })
	}
	return table
}

func TestOperationsAgreeWithTruthTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	m := New(nil)
	vars := slices.Concat(m.NewVars(2), m.NewVars(1), m.NewVarsAt(2, 1), m.NewVarsAt(1, 0))
	pool := []tabled{{False, 0}, {True, 1<<64 - 1}}
	for _, v := range vars {
		pool = append(pool, tabled{m.Var(v), tabulate(func(row int) bool { return row>>v&1 == 1 })})
	}
	fixed := len(pool)
	pool = slices.Repeat(pool, 5)
	for round := range 20_000 {
		f, g, h := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
		shuffled := slices.Clone(vars)
		random.Shuffle(len(vars), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		some := shuffled[:random.IntN(3)]
		var got tabled
		switch random.IntN(9) {
		case 0:
			got = tabled{f.node.Minus(g.node), f.table &^ g.table}
		case 1:
			got = tabled{Any(f.node, g.node, h.node), f.table | g.table | h.table}
		case 2:
			got = tabled{f.node.Xor(g.node), f.table ^ g.table}
		case 3:
			got = tabled{f.node.Ite(g.node, h.node), f.table&g.table | h.table&^f.table}
		case 4:
			got = tabled{f.node.AndExists(g.node, m.Cube(some)), existsTable(f.table&g.table, some)}
		case 5:
			got = tabled{f.node.Restrict(g.node).And(g.node), f.table & g.table}
		case 6:
			values := []bool{random.IntN(2) == 0, random.IntN(2) == 0}
			minterm := m.Minterm(some, values)
			got = tabled{f.node.Cofactor(minterm), existsTable(f.table&tableOf(minterm), some)}
		case 7:
			got = tabled{f.node.Rename(m.NewRenaming(vars, shuffled)), tabulate(func(row int) bool {
				return f.node.Eval(func(v Var) bool { return row>>shuffled[v]&1 == 1 })
			})}
		case 8:
			from, to := shuffled[0], shuffled[1]
			got = tabled{f.node.Rename(m.NewRenaming([]Var{from}, []Var{to})), tabulate(func(row int) bool {
				return f.table>>(row&^(1<<from)|(row>>to&1)<<from)&1 == 1
			})}
		}
		if round%500 == 0 {
			m.collect(true)
		}
		checkFunction(t, vars, got)
		if (got.node == f.node) != (got.table == f.table) || got.node.Intersects(g.node) != (got.table&g.table != 0) {
			t.Fatalf("round %d: %x is compared wrongly with %x or %x", round, got.table, f.table, g.table)
		}
		pool[fixed+random.IntN(len(pool)-fixed)] = got
	}
	if m.levels[vars[1]] != m.levels[vars[0]]+1 || m.levels[vars[4]] != m.levels[vars[3]]+1 {
		t.Errorf("the order %v splits a group", m.order)
	}
}

func checkFunction(t *testing.T, vars []Var, f tabled) {
	t.Helper()
	if got := tableOf(f.node); got != f.table {
		t.Fatalf("the table is %x, want %x", got, f.table)
	}
	if got := f.node.Count(tableVars).Int64(); got != int64(bits.OnesCount64(f.table)) {
		t.Fatalf("%x has the count %d", f.table, got)
	}
	support := slices.DeleteFunc(slices.Clone(vars), func(v Var) bool { return existsTable(f.table, []Var{v}) == f.table })
	if got := f.node.Support(); !slices.Equal(got, support) {
		t.Fatalf("%x has the support %v, want %v", f.table, got, support)
	}
	if values := f.node.Pick(vars); f.table != 0 && !f.node.Eval(func(v Var) bool { return values[v] }) {
		t.Fatalf("%x is false at the picked %v", f.table, values)
	}
}

func singles(m *Manager, n int) (vars []Var) {
	for range n {
		vars = append(vars, m.NewVars(1)...)
	}
	return vars
}

func TestVectorsAgreeWithIntegers(t *testing.T) {
	m := New(nil)
	x, y := m.Unsigned(singles(m, 5)).Sub(Constant(16)), m.Unsigned(singles(m, 4)).Sub(Constant(8))
	quotient, remainder := x.DivMod(y)
	sum, product, less, within := x.Add(y), x.Mul(y), x.Less(y), x.Within(-3, 8)
	for a := int64(-16); a < 16; a++ {
		for b := int64(-8); b < 8; b++ {
			at := x.Equal(Constant(a)).And(y.Equal(Constant(b)))
			value := func(z Vector) int64 {
				least, _ := z.Min(at)
				return least.Int64()
			}
			if value(sum) != a+b || value(product) != a*b || at.Implies(less) != (a < b) || at.Implies(within) != (a >= -3 && a <= 8) ||
				b != 0 && (value(quotient) != a/b || value(remainder) != a%b) {
				t.Fatalf("wrong arithmetic on %d and %d", a, b)
			}
		}
	}
	if least, where := product.Min(True); least.Int64() != -120 || where.Count(9).Int64() != 1 {
		t.Errorf("the least product is %v", least)
	}
}

func TestReorderingRescuesABadOrder(t *testing.T) {
	const width = 24
	m := New(nil)
	top := m.NewVars(1)[0]
	m.Pin()
	x, y := m.Unsigned(singles(m, width)), m.Unsigned(singles(m, width))
	equal := x.Equal(y).Xor(m.Var(top))
	if got := equal.Cofactor(m.Var(top).Not()).Count(2 * width).Int64(); got != 1<<width || m.levels[top] != 0 {
		t.Errorf("%d pairs are equal, and the pinned variable is at level %d", got, m.levels[top])
	}
}

func TestAStoppedOperationLeavesTheManagerUsable(t *testing.T) {
	m := New(nil)
	x, y := m.Unsigned(singles(m, 32)), m.Unsigned(singles(m, 32))
	m.Pin()
	if m.Try(1000, func() { m.Try(1<<40, func() { x.Mul(y) }); t.Error("the inner attempt outlasted the outer") }) {
		t.Error("a multiplier took no work")
	}
	err := budget.Run(context.Background(), 32<<20, func(meter *budget.Meter) {
		m.SetMeter(meter)
		x.Mul(y)
	})
	if !errors.Is(err, budget.ErrMemory) {
		t.Errorf("a multiplier ended with %v", err)
	}
	m.SetMeter(nil)
	if got := x.Less(Constant(1000)).Count(32).Int64(); got != 1000 {
		t.Errorf("%d values are below 1000", got)
	}
}

func TestCopiesStayBelowTheirOriginals(t *testing.T) {
	m := New(nil)
	vars := singles(m, 2)
	m.Pin()
	vars = append(vars, singles(m, 10)...)
	equal := m.Unsigned(vars[:6]).Equal(m.Unsigned(vars[6:]))
	copies := m.NewCopies(vars)
	copied := equal.Rename(m.NewRenaming(vars, copies))
	before := equal.Size()
	m.collect(true)
	for i, v := range vars {
		if m.levels[copies[i]] != m.levels[v]+1 || i < 2 && int(m.levels[v]) != 2*i {
			t.Errorf("the order %v misplaces variable %d or its copy", m.order, v)
		}
	}
	if equal.Size() >= before || copied != m.Unsigned(copies[:6]).Equal(m.Unsigned(copies[6:])) {
		t.Errorf("reordering took %d nodes to %d, or changed a function", before, equal.Size())
	}
}

func TestALongOperationReportsAndCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := budget.Run(ctx, 0, func(meter *budget.Meter) {
		go func() {
			for !strings.HasPrefix(meter.Status(), "diagrams: ") && ctx.Err() == nil {
				time.Sleep(time.Millisecond)
			}
			cancel()
		}()
		// One conjunction makes a node for each value of the upper half of the variables.
		m := New(meter)
		x := m.Unsigned(singles(m, 56))
		m.Pin()
		x[:15].Equal(x[28:43]).And(x[14:28].Equal(x[42:56]))
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the operation ended with %v", err)
	}
}
