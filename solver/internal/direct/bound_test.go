package direct

import (
	"errors"
	"fmt"
	"math/big"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// Which method answers depends on the clock, so each is tested alone.
func TestTheMethodsAgreeOnTheLeastBound(t *testing.T) {
	answered := map[string]int{}
	for stream := range uint64(12) {
		q := randomQuestion(21, stream)
		for op, holds := range map[formula.Op]system.Region{formula.UA: UA(nil, q.sys, q.a, q.b), formula.UE: UE(nil, q.sys, q.a, q.b)} {
			state := int(stream%2*stream) % len(q.sys)
			bounds := NewBounds(nil, op, q.sys, q.a, q.b, state)
			for _, counter := range []int64{1, 6, 25, 1e18, 1e18 + 1} {
				from := system.Config{Counter: big.NewInt(counter)}
				if !holds[state].Has(counter) || q.b[state].Has(counter) {
					continue
				}
				want := bounds.relation(nil).least(nil, from.Counter)
				methods := bounds.methodsOfUA(from)
				if op == formula.UE {
					methods = bounds.methodsOfUE(from)
				}
				for i, try := range methods {
					var got *big.Int
					if err := budget.Catch(func() { got = try(nil) }); errors.Is(err, errNoBound) || err == nil && got.Cmp(want) != 0 {
						t.Fatalf("stream %d at %d: method %d of operator %d gives %v, %v, not %v", stream, counter, i, op, got, err, want)
					} else if err == nil {
						answered[fmt.Sprint(op, "/", i)]++
					}
				}
			}
		}
	}
	if t.Log(answered); len(answered) != 6 {
		t.Error("a method never answered")
	}
}

func TestBoundsWithLargeConstants(t *testing.T) {
	const lanes = `
fill -> fill [c < %d] +1
fill -> quick [c >= %[1]d]
fill -> slow [c >= %[1]d]
quick -> quick [c >= 7] -7
quick -> end [c < 7]
slow -> slow [>0] -1
slow -> end [=0]
end -> end
state end: mark
`
	for _, n := range []int64{70, 7e4, 7e14} {
		q := parse(t, fmt.Sprintf(lanes, n))
		for op, want := range map[formula.Op]int64{formula.UA: 2*n + 2, formula.UE: n + n/7 + 2} {
			if got := NewBounds(nil, op, q.sys, q.a, q.b, 0).Least(nil, new(big.Int)); got.Int64() != want {
				t.Errorf("operator %d with the constant %d: got %v, want %d", op, n, got, want)
			}
		}
	}
}
