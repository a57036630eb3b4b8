package circuit

import (
	"fmt"
	"strings"
	"testing"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts/tstest"
)

// The rules of the puzzle are long enough to be joined in batches, and a column has codes that stand for no value.
func TestLongJunctionsCountTheQueens(t *testing.T) {
	const n, solutions = 9, 352
	var text strings.Builder
	var safe, attacked []string
	text.WriteString("MODULE main\n")
	for i := range n {
		fmt.Fprintf(&text, "VAR q%d : 1..%d;\n", i, n)
		for j := range i {
			for _, distance := range []int{0, i - j, j - i} {
				safe = append(safe, fmt.Sprintf("q%d - q%d != %d", i, j, distance))
				attacked = append(attacked, fmt.Sprintf("q%d - q%d = %d", i, j, distance))
			}
		}
	}
	for _, rule := range []string{strings.Join(safe, " & "), "!(" + strings.Join(attacked, " | ") + ")"} {
		c := compileCircuit(nil, tstest.Slots(t, text.String()+"INIT q0 > 0 <-> ("+rule+")"), 0)
		if got := c.Initial.Count(len(c.Current)).Int64(); got != solutions {
			t.Errorf("%d placements, want %d", got, solutions)
		}
	}
}

func TestBitsAreInterleavedOnlyWhereThatPays(t *testing.T) {
	for _, test := range []struct {
		count       int
		kind        string
		interleaved bool
	}{{3, "0..30", true}, {9, "0..30", false}, {20, "0..1000", true}, {3, "0..7", false}} {
		text := fmt.Sprintf("MODULE main\nVAR x0 : %s;\n", test.kind)
		for i := 1; i < test.count; i++ {
			text += fmt.Sprintf("VAR x%d : %s; ASSIGN next(x%d) := x%d;\n", i, test.kind, i, i-1)
		}
		order, _ := encode(nil, tstest.Slots(t, text), 0).order()
		if got := order[0].field != order[1].field; got != test.interleaved {
			t.Errorf("%d variables in %s: interleaved is %v", test.count, test.kind, got)
		}
	}
}

func TestStutteringSetsTheHistoryBits(t *testing.T) {
	c := compileCircuit(nil, tstest.Slots(t, "MODULE main IVAR go : boolean; VAR x : boolean; INIT x TRANS FALSE FAIRNESS go"), 0)
	space, bad := c.Explore(c.Initial, true)
	if bad != bdd.False || space.Machine.Post(space.Machine.States) != space.Machine.States || space.Dead.Count(len(c.Current)).Int64() != 2 {
		t.Errorf("%v dead ends are reached, want one for each value of the input", space.Dead.Count(len(c.Current)))
	}
}
