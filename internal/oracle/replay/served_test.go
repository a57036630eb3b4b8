package replay

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

func numbers(list ...int64) (converted []*big.Int) {
	for _, n := range list {
		converted = append(converted, big.NewInt(n))
	}
	return converted
}

func TestFirstMissingAgreesWithCounting(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		var depths Depths
		has := map[int64]bool{}
		for range r.IntN(9) {
			first, step, count := r.Int64N(20), 1+r.Int64N(4), 1+r.Int64N(20)
			depths = append(depths, Progression{big.NewInt(first), big.NewInt(step), big.NewInt(first + (count-1)*step)})
			for i := range count {
				has[first+i*step] = true
			}
		}
		from, step := r.Int64N(25), 1+r.Int64N(3)
		want := from
		for has[want] {
			want += step
		}
		if got := depths.FirstMissing(nil, big.NewInt(from), big.NewInt(step)); got.Int64() != want {
			t.Fatalf("%v from %d by %d: got %v, want %d", depths, from, step, got, want)
		}
	}
}

const relay = `
wait -> wait [c != 2000] -1   # 0
wait -> flash                 # 1
flash -> rest                 # 2
rest -> rest -1               # 3
rest -> rest := 7             # 4
`

func TestServedDepths(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(relay))
	if err != nil {
		t.Fatal(err)
	}
	u := Until{A: []sets.Set{sets.Progression(0, 95, 3), sets.All(), sets.Single(7)}, B: []sets.Set{{}, {}, sets.Single(6)}}
	run := Run{Counter: big.NewInt(100), Path: []Block{block(20, 0), block(1, 1, 2), block(4, 4, 3)}}
	served, err := Served(nil, m, run, u, big.NewInt(30))
	if err != nil {
		t.Fatal(err)
	}
	want := sets.Of([]int64{7, 10, 13, 16, 19, 21, 23, 25, 27, 29})
	for j := range int64(40) {
		if got := served.FirstMissing(nil, big.NewInt(j), one).Int64() > j; got != want.Has(j) {
			t.Errorf("depth %d is served: %v", j, got)
		}
	}
	if _, err := Served(nil, m, run, u, big.NewInt(31)); err == nil {
		t.Error("a run that is too short is accepted")
	}
}

func TestTamperedFamiliesAreRejected(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(relay))
	if err != nil {
		t.Fatal(err)
	}
	check := func(change func(*Family, *Until)) (Progression, error) {
		u := Until{A: []sets.Set{{}, sets.All(), {}}, B: []sets.Set{{}, {}, sets.Single(0)}}
		f := Family{Run{Counter: big.NewInt(1000), Path: []Block{block(1, 0), block(1, 1), block(1, 2), block(999, 3)}}, numbers(1, 0, 0, -1), big.NewInt(999), 2}
		change(&f, &u)
		return ServedByFamily(nil, m, f, u, add(f.Run.Counter, big.NewInt(2)))
	}
	if p, err := check(func(*Family, *Until) {}); err != nil || p.First.Int64() != 2 || p.Step.Int64() != 1 || p.Last.Int64() != 1000 {
		t.Errorf("got %v, %v", p, err)
	}
	for name, change := range map[string]func(*Family, *Until){
		"one run too many":     func(f *Family, _ *Until) { f.Count = big.NewInt(1000) },
		"the runs grow longer": func(f *Family, u *Until) { f.Growth, f.Count, u.B[2] = numbers(2, 0, 0, -1), big.NewInt(1), sets.All() },
		"the depth stays":      func(f *Family, _ *Until) { f.Growth = numbers(0, 0, 0, 0) },
		"a step is repeated":   func(f *Family, u *Until) { f.Growth, u.B[2] = numbers(0, 1, 0, -1), sets.All() },
		"another pivot":        func(f *Family, _ *Until) { f.Pivot = 1 },
		"one run misses a":     func(_ *Family, u *Until) { u.A[1] = sets.Single(500).Complement() },
		"the runs miss b":      func(_ *Family, u *Until) { u.B[2] = sets.Single(1) },
		"a guard stops the later runs": func(f *Family, _ *Until) {
			f.Run.Counter, f.Run.Path[3] = big.NewInt(2500), block(2499, 3)
		},
	} {
		if _, err := check(change); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
