package smv_test

import (
	"flag"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

var (
	integerModels = flag.Int("integer-models", 28, "how many random models with integers to compare with brute force")
	firstSeed     = flag.Uint64("integer-seed", 0, "the seed of the first of them")
)

// window is the configurations that are first found from some roots. The last ones have no successors listed.
type window struct {
	points []point
	index  map[point]int
	next   [][]int
}

func newWindow(m drawnModel, roots []point) *window {
	const most = 1500
	w := &window{index: map[point]int{}}
	add := func(p point) int {
		if _, ok := w.index[p]; !ok {
			w.index[p], w.points = len(w.points), append(w.points, p)
		}
		return w.index[p]
	}
	for _, p := range roots {
		add(p)
	}
	for i := 0; i < len(w.points) && i < most; i++ {
		w.next = append(w.next, nil)
		for _, q := range m.successors(w.points[i]) {
			w.next[i] = append(w.next[i], add(q))
		}
	}
	return w
}

// property is a formula, and where in a window it surely holds, or with may set, where it may.
type property struct {
	text  string
	holds func(w *window, may bool) []bool
}

func (d drawer) property(depth int) property {
	if depth == 0 {
		c := d.test()
		return property{"(" + c.text + ")", func(w *window, _ bool) (truth []bool) {
			for _, p := range w.points {
				truth = append(truth, c.at(p))
			}
			return truth
		}}
	}
	f, op := d.property(depth-1), pick(d, "EX", "AX", "EX", "AX", "EF", "AF", "EG", "AG", "!")
	return property{"(" + op + " " + f.text + ")", func(w *window, may bool) []bool {
		operand := f.holds(w, may != (op == "!"))
		truth := slices.Clone(operand)
		step := func(i int, target []bool) bool {
			if i >= len(w.next) {
				return may
			}
			return slices.ContainsFunc(w.next[i], func(j int) bool { return target[j] == (op[0] == 'E') }) == (op[0] == 'E')
		}
		for changed := true; changed; {
			changed = false
			for i := len(truth) - 1; i >= 0; i-- {
				before := truth[i]
				switch op[len(op)-1] {
				case '!':
					truth[i] = !operand[i]
				case 'X':
					truth[i] = step(i, operand)
				case 'F':
					truth[i] = before || step(i, truth)
				case 'G':
					truth[i] = before && step(i, truth)
				}
				changed = changed || truth[i] != before
			}
		}
		return truth
	}}
}

// synchronized is FA c. It holds once a level is all in c, and fails once a level comes again.
func synchronized(c condition) property {
	return property{"FA (" + c.text + ")", func(w *window, may bool) []bool {
		const roots, deepest = 60, 12
		truth := slices.Repeat([]bool{may}, len(w.points))
		for root := range min(roots, len(truth)) {
			seen := map[string]bool{}
			for level := []int{root}; len(seen) < deepest && level[len(level)-1] < len(w.next); {
				key := fmt.Sprint(level)
				if all := !slices.ContainsFunc(level, func(i int) bool { return !c.at(w.points[i]) }); all || seen[key] {
					truth[root] = all
					break
				}
				next := map[int]bool{}
				for _, i := range level {
					for _, j := range w.next[i] {
						next[j] = true
					}
				}
				seen[key], level = true, slices.Sorted(maps.Keys(next))
			}
		}
		return truth
	}}
}

func TestIntegersAgreeWithBruteForce(t *testing.T) {
	var verdicts, members, unknown int
	for seed := *firstSeed; seed < *firstSeed+uint64(*integerModels); seed++ {
		d := drawer{rand.New(rand.NewPCG(seed, 14)), modelKinds[seed%uint64(len(modelKinds))]}
		drawn, properties := d.model(), []property{d.property(1), d.property(2), d.property(3), d.property(3)}
		if d.kind != "floor" {
			properties = append(properties, synchronized(d.test()))
		}
		for _, p := range properties {
			drawn.text += "SPEC " + p.text + "\n"
		}
		roots := slices.Clone(drawn.starts)
		for x := int64(-7); x <= 7; x++ {
			for _, p := range drawn.starts {
				p.x = x
				roots = append(roots, p)
			}
		}
		w := newWindow(drawn, roots)
		for _, opts := range readings {
			fail := func(format string, args ...any) {
				t.Helper()
				t.Errorf("seed %d, %+v: %s\n%s", seed, opts, fmt.Sprintf(format, args...), drawn.text)
			}
			opts.At = drawn.at
			m, err := smv.Parse(t.Context(), "m.smv", []byte(drawn.text), opts)
			if err != nil {
				fail("%v", err)
				break
			}
			results, err := solver.Check(t.Context(), m, solver.Options{Engine: solver.Direct, Timeout: time.Second})
			if err != nil {
				fail("%v", err)
			}
			for i, r := range results {
				if r.Verdict == solver.Unknown {
					t.Logf("seed %d, %+v: %s is unknown: %s", seed, opts, properties[i].text, r.Reason)
					unknown++
					continue
				}
				sure, may := properties[i].holds(w, false), properties[i].holds(w, true)
				everywhere := func(truth []bool) bool { return !slices.Contains(truth[:len(drawn.starts)], false) }
				if everywhere(sure) == everywhere(may) {
					if verdicts++; everywhere(sure) != (r.Verdict == solver.Holds) {
						fail("%s %s", r.Name, r.Verdict)
					}
				}
				for _, p := range roots {
					if has, ok := setHas(m, r, p); ok && sure[w.index[p]] == may[w.index[p]] {
						if members++; has != sure[w.index[p]] {
							fail("the set of %s is wrong at %+v", r.Name, p)
							break
						}
					}
				}
			}
		}
	}
	t.Logf("%d verdicts and %d members of sets agree; %d specs are unknown", verdicts, members, unknown)
	if verdicts < 3**integerModels || members < 20**integerModels {
		t.Error("brute force settled too little")
	}
}

var readings = []smv.Options{{}, {Representation: smv.Symbolic}}

// setHas reports whether the set of r has p, if the model shows that. Only a model that keeps every step below 0 says
// something of every value, and only one whose counter is x has it as p does.
func setHas(m *oca.Model, r solver.Result, p point) (has, ok bool) {
	if m.Counter != "x" || m.Partial || !m.IsSigned() || r.States == nil {
		return false, false
	}
	wanted := map[string]int64{
		"mode": p.mode, "phase": p.phase, "y": p.y, "(x - y)": p.x - p.y, "(y - x)": p.y - p.x, "(x + y)": p.x + p.y,
		"(y mod 2)": p.y % 2, "(y mod 3)": p.y % 3, "(y mod 6)": p.y % 6,
	}
	for s, state := range m.States {
		agrees := true
		for i, name := range m.Variables {
			agrees = agrees && state.Values[i] == fmt.Sprint(wanted[name])
		}
		if _, _, exists := m.Locate(s, big.NewInt(p.x)); !agrees || !exists || s >= len(r.States) {
			continue
		}
		natural, negative, ok := m.Integers(s, r.States)
		if p.x < 0 {
			return negative.Contains(big.NewInt(-p.x)), ok
		}
		return natural.Contains(big.NewInt(p.x)), ok
	}
	return false, false
}
