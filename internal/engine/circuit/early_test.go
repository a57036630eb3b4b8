package circuit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts/tstest"
)

// flagged returns a random model with a flag that may stay down for good, and invariants that hold while it is down.
func flagged(w *rand.Rand) string {
	one := func(options ...string) string { return options[w.IntN(len(options))] }
	text := "MODULE main VAR b : boolean; r : -2..2; e : {1, 2, 5}; s : {on, 0, off}; k : 1..3; IVAR i : 0..2;\n"
	text += "VAR valid : boolean; INIT r = 0 & k = 2 & s = on & " + one("valid", "!valid", "TRUE") + "\n"
	for range 1 + w.IntN(2) {
		text += fmt.Sprintf("INVARSPEC !valid | r != %d | %s\n", w.IntN(5)-2, one("b", "k = 2", "s = on", "e = 1"))
	}
	text += fmt.Sprintf("ASSIGN next(valid) := %s & %s;\n", one("valid", "valid", "(valid | b)", "b"), one("i < k", "i != r", "e > r"))
	text += "next(r) := " + one("r < 2 ? r + 1 : -2", "r < 2 & i = 1 ? r + 1 : r", "r > -2 ? r - 1 : r", "b ? r : r + 1") + ";\n"
	text += "next(k) := " + one("k", "r = 2 ? 1 : k") + "; next(s) := " + one("s", "r = 1 ? off : s") + ";\n"
	return text + "next(b) := " + one("b", "!b", "FALSE", "TRUE") + ";\nTRANS " + one("TRUE", "TRUE", "TRUE", "r != 2 | b")
}

func TestShortcutsAgreeWithTheWholeSearch(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range uint64(400) {
		w := rand.New(rand.NewPCG(seed, 2))
		text := flagged(w)
		m := tstest.Slots(t, text)
		var c *Circuit
		if err := budget.Catch(func() { c = compileCircuit(nil, m, 0) }); err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		s := shortcut{Circuit: c, violations: (&Model{system: m, circuit: c}).violations(), brief: w.IntN(2) == 0}
		s.credit = []int64{math.MinInt32, 0, 300, backwardWork}[w.IntN(4)]
		s.findErrors(true)
		states, failed := s.run()
		reachable, targets := c.Reach(c.Initial, nil), bdd.Any(s.violations...).Or(s.errors)
		right := c.Initial.Implies(states)
		switch {
		case failed:
			outcomes[fmt.Sprint("failed, and found backwards: ", !states.Implies(reachable))]++
			for _, v := range s.violations {
				failing := c.Cut(states).Until(states, v.And(states)).And(c.Initial)
				right = right && failing.Implies(c.Until(c.States, v)) && (failing == c.Initial || s.brief && failing != bdd.False)
			}
		case states.Intersects(s.fatal):
			outcomes["fault"]++
			right = right && states.And(targets).Implies(reachable)
		default:
			outcomes[fmt.Sprint("closed, with traps: ", states != s.reached && states == s.reached.Or(s.traps(targets)))]++
			right = right && c.Post(states).Implies(states) && states.And(targets) == reachable.And(targets)
		}
		if !right {
			t.Fatalf("the states are wrong, with failed = %v and brief = %v, for\n%s", failed, s.brief, text)
		}
	}
	if len(outcomes) != 5 {
		t.Errorf("some outcome is missing: %v", outcomes)
	}
}
