package replay

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

const model = `
a -> a [c != 500000000001] -2   # 0
a -> b [=0]                     # 1
b -> b [c % 1000 != 999] +2     # 2
b -> b [c < 1000000000000] +1   # 3
b -> c := 4                     # 4
c -> b [c = 4] +3               # 5
c -> d                          # 6
d -> d [c < 4]                  # 7
a -> a -1                       # 8
`

func block(times int64, transitions ...int) Block { return Block{transitions, big.NewInt(times)} }

func TestTamperedRunsAreRejected(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(model))
	if err != nil {
		t.Fatal(err)
	}
	drain, leave := block(5e17, 0), block(1, 1)
	only := func(state int, values sets.Set) []sets.Set {
		region := []sets.Set{sets.All(), sets.All(), sets.All(), sets.All()}
		region[state] = values
		return region
	}
	for _, test := range []struct {
		name       string
		counter    int64
		path, loop []Block
		claim      Claim
		want       string
	}{
		{"a drain", 1e18, []Block{drain, leave}, nil, Claim{End: only(1, sets.Single(0))}, ""},
		{"a climb", 1e18, []Block{drain, leave}, []Block{block(3, 2)}, Claim{}, ""},
		{"a loop with a reset", 0, []Block{leave, block(1e18, 4, 5)}, []Block{block(9, 3), block(1, 4, 5)}, Claim{}, ""},
		{"a dead end", 0, []Block{leave, block(1, 4, 6)}, []Block{block(1, Stutter)}, Claim{}, ""},
		{"one turn too few", 1e18, []Block{block(5e17-1, 0), leave}, nil, Claim{}, "not always enabled"},
		{"one turn too many", 1e18, []Block{block(5e17+1, 0)}, nil, Claim{}, "not always enabled"},
		{"one bad value in the middle", 1e18 + 1, []Block{drain}, nil, Claim{}, "not always enabled"},
		{"a bad residue", 0, []Block{leave, block(1, 3), block(500, 2)}, nil, Claim{}, "not always enabled"},
		{"just short of a bad residue", 0, []Block{leave, block(1, 3), block(499, 2)}, nil, Claim{}, ""},
		{"a loop that ends late", 0, []Block{leave}, []Block{block(1, 3)}, Claim{}, "not always enabled"},
		{"a loop that loses", 1e18, nil, []Block{block(1, 8)}, Claim{}, "loses counter"},
		{"a loop that does not close", 0, nil, []Block{leave}, Claim{}, "another state"},
		{"a block that does not close", 0, []Block{block(2, 1)}, nil, Claim{}, "another state"},
		{"a step from elsewhere", 0, []Block{block(1, 2)}, nil, Claim{}, "does not start"},
		{"no such transition", 0, []Block{block(1, 99)}, nil, Claim{}, "does not start"},
		{"a stutter that is no dead end", 3, []Block{block(1, Stutter)}, nil, Claim{}, "not always enabled"},
		{"no turns", 0, []Block{block(0, 1)}, nil, Claim{}, "empty"},
		{"a negative start", -1, nil, nil, Claim{}, "no configuration"},
		{"the wrong end", 1e18, []Block{drain, leave}, nil, Claim{End: only(1, sets.Single(1))}, "not where it should"},
		{"a hole in the region", 1e18, []Block{drain}, nil, Claim{Along: only(0, sets.Single(123456789012).Complement())}, "leaves its region"},
		{"a hole that is stepped over", 1e18, []Block{drain}, nil, Claim{Along: only(0, sets.Single(123456789011).Complement())}, ""},
		{"a loop that outgrows the region", 0, []Block{leave}, []Block{block(1, 2)}, Claim{Along: only(1, sets.Range(0, 1e15))}, "leaves its region"},
	} {
		err := Check(nil, m, Run{0, big.NewInt(test.counter), test.path, test.loop}, test.claim)
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.name, err, test.want)
		}
	}
}

func TestProgressionsAgreeWithCounting(t *testing.T) {
	r, g := rand.New(rand.NewPCG(1, 2)), random.New(1, 2, random.Options{Guards: true})
	held := 0
	for range 20000 {
		transition := oca.Transition{Guard: g.Guard(), Update: r.Int64N(5) - 2}
		values := guard.Set(transition.Guard).Intersect(sets.Range(-transition.Update, sets.Infinity))
		first, step, count := r.Int64N(60), r.Int64N(13)-6, 1+r.Int64N(25)
		want := true
		for i := range count {
			want = want && values.Has(first+i*step)
		}
		if want {
			held++
		}
		p := progression{big.NewInt(first), big.NewInt(step), big.NewInt(count)}
		if enabled(transition).holdsOn(nil, p) != want || member(values).holdsOn(nil, p) != want {
			t.Fatalf("%v on %v: want %v", transition.Guard, p, want)
		}
	}
	if held < 1000 {
		t.Errorf("only %d progressions satisfied their guard", held)
	}
}

func TestTamperedBoundsAreRejected(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte("s -> quick\ns -> slow\nslow -> slow -1\nslow -> end [=0]\nquick -> end\nend -> end"))
	if err != nil {
		t.Fatal(err)
	}
	all := sets.All()
	anywhere, end := []sets.Set{all, all, all, all}, []sets.Set{{}, {}, {}, all}
	for _, test := range []struct {
		until Until
		least int64
	}{
		{Until{true, anywhere, end}, 7},
		{Until{false, anywhere, end}, 2},
		{Until{false, []sets.Set{all, {}, all, {}}, end}, 7},
	} {
		for _, k := range []int64{0, 2, 6, 7, 8, 1e18} {
			if err := CheckBound(nil, m, Root{State: 0, Counter: big.NewInt(5)}, test.until, big.NewInt(k)); (err == nil) != (k == test.least) {
				t.Errorf("the bound %d, where the least is %d: %v", k, test.least, err)
			}
		}
	}
	for _, first := range []int64{6, 7, 8} {
		err := CheckDepths(nil, m, Root{State: 0, Counter: big.NewInt(5)}, end, func(k *big.Int) bool { return k.Int64() >= first })
		if (err == nil) != (first == 7) {
			t.Errorf("the depths from %d on: %v", first, err)
		}
	}
}
