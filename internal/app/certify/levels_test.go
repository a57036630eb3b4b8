package certify

import (
	"fmt"
	"strings"
	"testing"

	"ocasmt/solver"
)

func expectCertifiedByBoth(t *testing.T, texts ...string) {
	t.Helper()
	for _, name := range []string{"z3", "cvc5"} {
		pool := newPool(t)
		for _, text := range texts {
			expectCertified(t, pool, parse(text), solver.Options{Solver: name})
		}
	}
}

func TestTimersOfAnyLength(t *testing.T) {
	var texts []string
	// The rows of the last repeat only after more than 2^64.
	for _, n := range []int64{6, 50, 43_200, 1_000_000_000_000} {
		texts = append(texts, fmt.Sprintf(`
			init start 0
			start -> even
			start -> odd
			even -> a := 4
			even -> b := 0
			odd -> a := 0
			odd -> b := 3
			a -> a [c < %d] +1
			a -> a [c >= %[1]d] := 0
			b -> b [c < %d] +1
			b -> b [c >= %[2]d] := 0
			spec meet: FA ((a | b) & c = 0)
			spec again: GFA ((a | b) & c = 0)
			spec until: c != 2 UA ((a | b) & c = 6)`, 2*n-1, 2*n+1))
	}
	expectCertifiedByBoth(t, texts...)
}

func TestAWideWindowOfATimer(t *testing.T) {
	expectCertifiedByBoth(t, `
		init a 0
		a -> a [c < 1000000000] +1
		a -> a [c >= 1000000000] := 0
		spec once: FA (c >= 5000 & c < 90000)
		spec again: GFA (c >= 5000 & c < 90000)`)
}

func TestCyclesWhosePeriodsMultiply(t *testing.T) {
	var text strings.Builder
	text.WriteString("init root 0\nspec meet: FA mark\nspec again: GFA mark\n")
	for _, length := range []int{3, 5, 7, 11, 13, 17} {
		fmt.Fprintf(&text, "root -> s%d_0\nstate s%[1]d_2: mark\n", length)
		for i := range length {
			fmt.Fprintf(&text, "s%d_%d -> s%[1]d_%[3]d\n", length, i, (i+1)%length)
		}
	}
	expectCertifiedByBoth(t, text.String())
}
