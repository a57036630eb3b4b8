package depths

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// progression has no end if last is negative.
func progression(first, step, last int64) Progression {
	p := Progression{First: big.NewInt(first), Step: big.NewInt(step)}
	if last >= 0 {
		p.Last = big.NewInt(last)
	}
	return p
}

func TestMeetAgreesWithCounting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func() Progression {
		first, step := r.Int64N(20), 1+r.Int64N(9)
		return progression(first, step, []int64{-1, first + step*r.Int64N(12)}[r.IntN(2)])
	}
	for range 2000 {
		p, q := draw(), draw()
		both, ok := meet(p, q)
		for k := range int64(250) {
			if k := big.NewInt(k); (ok && Set{both}.Has(k)) != (Set{p}.Has(k) && Set{q}.Has(k)) {
				t.Fatalf("%v and %v meet in %v, which is wrong at %v", p, q, both, k)
			}
		}
	}
}

func TestDisjointKeepsOnlyTheSetsItNeeds(t *testing.T) {
	residue := func(r, m int64) Progression { return progression(r, m, -1) }
	all, not0, not1, not2 := Set{residue(0, 1)}, Set{residue(1, 3), residue(2, 3)}, Set{residue(0, 3), residue(2, 3)}, Set{residue(0, 3), residue(1, 3)}
	if got := Disjoint(nil, []Set{all, {residue(0, 2)}, {residue(1, 4)}}); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("a pair: got %v", got)
	}
	if got := Disjoint(nil, []Set{not0, all, not1, not2}); !slices.Equal(got, []int{0, 2, 3}) {
		t.Errorf("three that meet in pairs: got %v", got)
	}
}

func TestString(t *testing.T) {
	for want, set := range map[string]Set{
		"no depth":                          nil,
		"depth 4":                           {progression(4, 1, 4)},
		"depths 3i+1 (1, 4, 7, …)":          {progression(1, 6, -1), progression(4, 6, -1)},
		"depths 5 and up":                   {progression(5, 1, 9), progression(8, 1, -1)},
		"depths 2 to 2000000 in steps of 2": {progression(2, 2, 2e6)},
		"depths 3i+1000000000000000000":     {progression(1e18, 3, -1)},
	} {
		if got := set.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
