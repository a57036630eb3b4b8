package symbolic_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

var (
	models = flag.Int("models", 60, "how many random models to check")
	first  = flag.Int("first", 0, "the seed of the first one")
)

// generator writes models with a few control states, in which each configuration is initial.
type generator struct {
	*rand.Rand
	states    int
	constants []int
	counts    bool
}

func (g generator) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) constant() int { return g.constants[g.IntN(len(g.constants))] + g.IntN(3) }

func (g generator) test() string {
	switch {
	case !g.counts:
		return g.oneOf("b", "!b")
	case g.IntN(3) == 0:
		m := 2 + g.IntN(3)
		return fmt.Sprintf("n mod %d %s %d", m, g.oneOf("=", "!="), g.IntN(m))
	}
	return fmt.Sprintf("n %s %d", g.oneOf("<", ">", "=", "!=", ">=", "<="), g.constant())
}

func (g generator) condition() string {
	state := fmt.Sprintf("s %s %d", g.oneOf("=", "=", "!=", "<"), g.IntN(g.states))
	return "(" + g.oneOf(state, state, g.test(), state+" & "+g.test(), state+" | "+g.test()) + ")"
}

func (g generator) step(from int) string {
	text := fmt.Sprintf("s = %d & next(s) = %d & next(b) = %s", from, g.IntN(g.states), g.oneOf("b", "b", "!b", "i"))
	if g.IntN(3) == 0 {
		text += " & " + g.test()
	}
	switch kind := g.IntN(24); {
	case !g.counts:
		return text
	case kind == 0:
		return text + fmt.Sprintf(" & next(n) >= 0 & next(n) <= %d", 30+g.IntN(9))
	case kind < 3:
		return text + fmt.Sprintf(" & next(n) = %d", g.constant())
	}
	return text + fmt.Sprintf(" & next(n) = n + %s & next(n) >= 0", g.oneOf("0", "1", "1", "-1", "-1", "-1", "2", "-2", "3", "-3", "-5"))
}

func (g generator) formula(depth int, unary, binary []string) string {
	switch {
	case depth == 0:
		return g.condition()
	case g.IntN(3) > 0:
		return fmt.Sprintf("(%s %s)", g.oneOf(unary...), g.formula(depth-1, unary, binary))
	}
	return fmt.Sprintf(g.oneOf(binary...), g.formula(g.IntN(depth), unary, binary), g.formula(depth-1, unary, binary))
}

func randomModel(seed int) string {
	g := generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), counts: seed%6 > 0}
	g.states = 1 + g.IntN(4)
	g.constants = [][]int{{0, 3}, {0, 9}, {0, 40, 90}, {0, 1000, 1_000_000_000}}[g.IntN(4)]
	text := fmt.Sprintf("MODULE main\nIVAR i : boolean;\nVAR s : 0..%d; b : boolean;\n", g.states-1)
	if g.counts {
		text += "n : integer;\nINIT n >= 0\n"
	}
	var steps []string
	for from := range g.states {
		for range 1 + g.IntN(3) {
			steps = append(steps, g.step(from))
		}
	}
	text += "TRANS " + strings.Join(steps, "\n  | ") + "\n"
	for range max(0, g.IntN(5)-1) {
		text += g.oneOf("FAIRNESS "+g.condition(), "FAIRNESS "+g.condition(), "COMPASSION ("+g.condition()+", "+g.condition()+")") + "\n"
	}
	if g.IntN(8) == 0 {
		text += "FAIRNESS " + g.oneOf("i", "!i") + "\n"
	}
	text += "INVARSPEC " + g.condition() + " | " + g.oneOf("i", "next(b) != b", "next"+g.condition()) + "\n"
	ctl := []string{"!", "EX", "AX", "EF", "AF", "EG", "AG", "EBF 2..5"}
	for depth := range 3 {
		text += "CTLSPEC " + g.formula(1+depth, ctl, []string{"(%s & %s)", "E[%s U %s]", "A[%s U %s]"}) + "\n"
		text += "LTLSPEC " + g.formula(1+depth, []string{"!", "X", "F", "G", "G F", "O"}, []string{"(%s | %s)", "(%s U %s)"}) + "\n"
		if g.constants[1] < 1000 {
			text += "CTLSPEC " + g.formula(1+depth/2, []string{"FA", "GFA"}, []string{"(%s UA %s)", "(%s UE %s)"}) + "\n"
		}
	}
	return text
}

// check returns the model's results, or else the error that it has.
func check(t *testing.T, text string, representation smv.Representation, opts solver.Options) (*oca.Model, []solver.Result, error) {
	opts.Engine, opts.Timeout = solver.Direct, time.Minute
	m, err := smv.Parse(t.Context(), "m.smv", []byte(text), smv.Options{Representation: representation, Stutter: opts.Stutter, Prune: opts.Prune})
	if err != nil {
		return nil, nil, err
	}
	results, err := solver.Check(t.Context(), m, opts)
	return m, results, err
}

func TestBothRepresentationsGiveTheSameSets(t *testing.T) {
	compared := 0
	for seed := *first; seed < *first+*models; seed++ {
		text, opts := randomModel(seed), solver.Options{Stutter: seed%2 == 0, Prune: seed%2 == 1, Explain: true}
		listed, want, listedErr := check(t, text, smv.Listed, opts)
		held, got, err := check(t, text, smv.Symbolic, opts)
		if (err == nil) != (listedErr == nil) {
			t.Fatalf("seed %d: the errors are %v and %v\n%s", seed, listedErr, err, text)
		}
		for i := range want {
			if problem := difference(listed, held, want[i], got[i]); problem != "" {
				t.Fatalf("seed %d, %+v, %v: %s\n%s", seed, opts, want[i].Formula, problem, text)
			}
			compared++
		}
	}
	if compared < 3**models {
		t.Errorf("only %d specs were compared", compared)
	}
}

func difference(listed, held *oca.Model, want, got solver.Result) string {
	if got.Verdict != want.Verdict || got.Verdict == solver.Unknown {
		return fmt.Sprintf("it is %s %s when listed, but %s %s", want.Verdict, want.Reason, got.Verdict, got.Reason)
	}
	byName := map[string]sets.Set{}
	for s, values := range got.States {
		byName[held.States[s].Name] = sets.Set(values)
	}
	for _, init := range listed.Inits {
		name := listed.States[init.State].Name
		if values, ok := byName[name]; !ok || !values.Equal(sets.Set(want.States[init.State])) {
			return fmt.Sprintf("in %s the set should be %v", name, want.States[init.State])
		}
	}
	// Evidence is replayed against the listed steps before it is given.
	if lacks := missing(got.Evidence); lacks != "" && missing(want.Evidence) == "" {
		return "evidence is missing: " + lacks
	}
	return ""
}

func missing(e *solver.Evidence) string {
	if e == nil {
		return ""
	}
	lacks := e.Missing
	for _, part := range e.Because {
		lacks += missing(part)
	}
	return lacks
}
