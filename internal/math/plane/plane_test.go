package plane

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/math/sets"
)

func randomCell(r *rand.Rand) Cell {
	constraints := []Constraint{{V: r.Int64N(7), K: r.Int64N(7), Constant: r.Int64N(6), Modulus: 1 + r.Int64N(6)}}
	for range r.IntN(3) {
		constraints = append(constraints, Constraint{V: r.Int64N(7) - 3, K: r.Int64N(7) - 3, Constant: r.Int64N(31) - 10})
	}
	return NewCell(constraints...)
}

func TestPatchesMatchTheirPoints(t *testing.T) {
	const columns, depths = 40, 400 // no first point of these columns is deeper
	r := rand.New(rand.NewPCG(13, 14))
	inhabited := 0
	for trial := range 600 {
		a, b := randomCell(r), randomCell(r)
		meet := func(start Patch) (Patch, bool) {
			if p, ok := start.Intersect(a); ok {
				return p.Intersect(b)
			}
			return start, false
		}
		var counters sets.Set
		both := Cell{{Constant: -1}}
		if patch, ok := meet(Quadrant()); ok {
			counters, both = patch.Counters(), patch.Cell()
			inhabited++
		}
		for v := range int64(columns) {
			var want, got []int64
			for k := range int64(depths) {
				in := a.Has(v, k) && b.Has(v, k)
				if in {
					want = append(want, k)
				}
				if k < columns && both.Has(v, k) != in {
					t.Fatalf("trial %d: the cell %v is wrong at v = %d, k = %d", trial, both, v, k)
				}
			}
			if column, ok := meet(Column(big.NewInt(v))); ok {
				first, step, last := column.Depths()
				for k := first.Int64(); k < depths && (last == nil || k <= last.Int64()); k += step.Int64() {
					got = append(got, k)
				}
				if column.IsEndless() != (last == nil) {
					t.Fatalf("trial %d: IsEndless disagrees with Depths", trial)
				}
			}
			if !slices.Equal(got, want) || counters.Has(v) != (want != nil) {
				t.Fatalf("trial %d: %v and %v at v = %d: depths %v, want %v; projected: %v", trial, a, b, v, got, want, counters.Has(v))
			}
		}
	}
	if inhabited < 200 {
		t.Errorf("only %d patches had points", inhabited)
	}
}

func TestPeriodsBeyond64Bits(t *testing.T) {
	patch, product := Column(big.NewInt(0)), big.NewInt(1)
	for _, p := range []int64{1000003, 1000033, 1000037, 1000039} {
		patch, _ = patch.Intersect(NewCell(Constraint{K: 1, Constant: 1, Modulus: p}))
		product.Mul(product, big.NewInt(p))
	}
	if first, step, _ := patch.Depths(); step.Cmp(product) != 0 || first.Cmp(sub(product, one)) != 0 {
		t.Errorf("depths %v + %v·i, want period %v", first, step, product)
	}
}

func TestColumnsCoverExactlyTheSet(t *testing.T) {
	values := sets.Progression(3, 500, 4).Union(sets.Progression(700, sets.Infinity, 6)).Union(sets.Progression(701, sets.Infinity, 2)).Minus(sets.Single(7))
	cells := Columns(values)
	for v := range int64(1000) {
		if slices.ContainsFunc(cells, func(c Cell) bool { return c.Has(v, 0) }) != values.Has(v) {
			t.Fatalf("wrong at %d", v)
		}
	}
	if len(cells) > 6 {
		t.Errorf("%d cells", len(cells))
	}
}

func TestRaysStayInTheirPatch(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	for trial := range 600 {
		cell := randomCell(r)
		patch, ok := Quadrant().Intersect(cell)
		if !ok {
			continue
		}
		values, endless := patch.Counters(), false
		v := values.Next(0)
		for _, ray := range patch.Rays(v, values.Next(v+1)) {
			endless = endless || ray.End == sets.Infinity
			for n := int64(0); n < 50 && v+n*ray.DV < ray.End; n++ {
				if k := ray.K.Int64() + n*ray.DK.Int64(); k < 0 || !cell.Has(v+n*ray.DV, k) {
					t.Fatalf("trial %d: %v leaves %v", trial, ray, cell)
				}
			}
		}
		if endless == values.IsFinite() {
			t.Fatalf("trial %d: %v has an endless ray: %v", trial, cell, endless)
		}
	}
}

func TestFurthestIsTheLastPointOfALine(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 18))
	for trial := range 2000 {
		cell, v, k, dv, dk, most := randomCell(r), r.Int64N(30), r.Int64N(30), r.Int64N(7)-3, r.Int64N(7)-3, r.Int64N(30)
		want := most
		for want >= 0 && !cell.Has(v+want*dv, k+want*dk) {
			want--
		}
		got := cell.Furthest(big.NewInt(v), big.NewInt(k), dv, dk, big.NewInt(most))
		if (got == nil) != (want < 0) || got != nil && got.Int64() != want || cell.HasBig(big.NewInt(v), big.NewInt(k)) != cell.Has(v, k) {
			t.Fatalf("trial %d: got %v, want %d", trial, got, want)
		}
	}
}
