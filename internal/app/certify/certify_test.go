package certify

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// patience turns a stalled solver into a failure.
const patience = time.Minute

var stutter = solver.Options{Stutter: true, Timeout: patience}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(text string) *oca.Model { return must(oca.Parse("test.oca", []byte(text))) }

func newPool(t *testing.T) *Pool {
	pool := new(Pool)
	t.Cleanup(pool.Close)
	return pool
}

func solve(t *testing.T, m *oca.Model, spec oca.Spec) solver.Result {
	return must(solver.New(t.Context(), m, stutter)).Check(t.Context(), spec)
}

func sameSets(a, b solver.Result) bool {
	return slices.EqualFunc(a.States, b.States, periodic.Set.Equal)
}

// expectCertified checks that each spec gets a certificate, which proves what the direct engine says.
func expectCertified(t *testing.T, pool *Pool, m *oca.Model, opts solver.Options) {
	t.Helper()
	opts.Timeout = patience
	for _, spec := range m.Specs {
		text, err := Find(t.Context(), m, spec, opts)
		if err != nil {
			t.Errorf("%s: %v: %v", m.File, spec.Formula, err)
			continue
		}
		got, err := pool.Verify(t.Context(), m, spec, text, opts)
		if want := solve(t, m, spec); err != nil || got.Verdict != want.Verdict || !sameSets(got, want) {
			t.Errorf("%s: %v: got %s %v (%v), want %s %v", m.File, spec.Formula, got.Verdict, got.States, err, want.Verdict, want.States)
		}
	}
}

const cases = "../../../solver/testdata/cases/"

func readModels(t *testing.T, pattern string) (models []*oca.Model) {
	for _, path := range must(filepath.Glob(pattern)) {
		models = append(models, must(oca.Parse(path, must(os.ReadFile(path)))))
	}
	if models == nil {
		t.Fatalf("no file matches %s", pattern)
	}
	return models
}

func TestCases(t *testing.T) {
	for _, c := range [][2]string{{"z3", "semantics/*.oca"}, {"z3", "*/00[13].oca"}, {"cvc5", "*/002.oca"}} {
		pool := newPool(t)
		for _, m := range readModels(t, cases+c[1]) {
			expectCertified(t, pool, m, solver.Options{Solver: c[0]})
		}
	}
}

// lanes has guards, a reset and a dead end.
const lanes = `
state fast: p
state wait: p, q
state done: q
init start 6
start -> fast
start -> slow [c % 3 != 1] +1
fast -> fast -2
fast -> done [c < 2]
slow -> wait -1
wait -> slow
wait -> start [c = 4] := 9
slow -> done [=0]
`

func TestEveryOperator(t *testing.T) {
	text := lanes
	const a, b = "(p | start | c % 2 = 1)", "(q & c < 3)"
	for i, f := range []string{
		"EX b", "AX b", "EF b", "AF b", "EG a", "AG a", "E[a U b]", "A[a U b]", "E[a W b]", "A[a W b]", "E[b R a]", "A[b R a]",
		"a UA b", "a UE b", "FA b", "FE b", "GA a", "GE a", "GFA b", "GFE a", "FGA b", "FGE a",
		"EBF 2..4 b", "ABF 2..4 b", "EBG 1..3 a", "ABG 1..3 a", "E[a BU 2..4 b]", "A[a BU 1..4 b]",
		"(EX a <-> FA b) -> !GFA (a UE AX b)",
	} {
		text += fmt.Sprintf("spec f%d: %s\n", i, strings.NewReplacer("a", a, "b", b).Replace(f))
	}
	expectCertified(t, newPool(t), parse(text), stutter)
}

func TestSMV(t *testing.T) {
	const text = `MODULE main
VAR n : integer; mode : {up, down};
ASSIGN
  init(n) := -5;
  next(mode) := case n >= 3 : down; n <= -7 : up; TRUE : {mode, up}; esac;
  next(n) := case mode = up : n + 2; TRUE : n - 1; esac;
CTLSPEC AG EF n < 0
CTLSPEC FA n mod 2 = 0
CTLSPEC n < 0 UE n = 1
INVARSPEC n < 4
INVARSPEC next(n) != n
`
	expectCertified(t, newPool(t), must(smv.Parse(t.Context(), "test.smv", []byte(text), smv.Options{})), solver.Options{})
}

func TestSizeDoesNotFollowTheConstants(t *testing.T) {
	pool, terms := newPool(t), map[int]bool{}
	for _, zeros := range []string{"000", "000000", "000000000000"} {
		m := parse(strings.ReplaceAll(`
init fill 0
fill -> fill [c < 6N] +2
fill -> drain [c >= 6N]
drain -> pause -3
pause -> drain
drain -> fill [c = 3N] := 1N
drain -> stop [c < 3]
stop -> stop
spec test: AG (EF stop & (fill -> A[fill U c >= 6N])) | EG c > 2N
`, "N", zeros))
		expectCertified(t, pool, m, solver.Options{})
		terms[len(strings.Fields(must(Find(t.Context(), m, m.Specs[0], stutter))))] = true
	}
	if len(terms) != 1 {
		t.Errorf("the numbers of words are %v", terms)
	}
}

func TestCTLWithLargeConstants(t *testing.T) {
	pool := newPool(t)
	// In model 277, the rank of a low band also fits short stretches of a higher one.
	for stream := uint64(200); stream < 300; stream++ {
		g := random.Mixed(2, stream)
		g.Guards, g.Shape, g.Constant = true, random.Shape(stream%uint64(random.Shapes)), 1_000_000_000
		if g.Shape == random.LongSteps {
			g.Constant = 40
		}
		m := g.Model()
		m.Specs = []oca.Spec{{Name: "random", Formula: g.Formula(3, slices.Concat(random.Boolean, random.CTL)...)}}
		if text, err := Find(t.Context(), m, m.Specs[0], stutter); err != nil || len(text) > 30_000*len(m.Transitions) {
			t.Errorf("model %d: %d bytes, %v", stream, len(text), err)
		} else if stream%20 == 0 {
			expectCertified(t, pool, m, stutter)
		}
	}
}

func TestRefusals(t *testing.T) {
	thinned, partial := parse(lanes+"spec f: p"), parse(lanes+"spec f: p")
	thinned.Reduced, partial.Partial = true, true
	symbolic := must(smv.Parse(t.Context(), "test.smv", []byte("MODULE main VAR x : boolean; CTLSPEC x"), smv.Options{Representation: smv.Symbolic}))
	for _, c := range []struct {
		model *oca.Model
		opts  solver.Options
		name  string
	}{
		{parse(lanes + "ltl f: F [0, 10] p"), stutter, "tableaux"},
		{parse(lanes + "spec f: EBF 0..1001 p"), stutter, "bounded operators"},
		{thinned, stutter, "only some steps"},
		{partial, stutter, "only some steps"},
		{symbolic, stutter, "symbolic models"},
	} {
		_, err := Find(t.Context(), c.model, c.model.Specs[0], c.opts)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), c.name) {
			t.Errorf("got %v, want a refusal of %s", err, c.name)
		}
	}
}

func TestClaimMustBeAGuard(t *testing.T) {
	m := parse("s -> s\nspec f: c < 5")
	text := must(Find(t.Context(), m, m.Specs[0], stutter))
	for _, claim := range []string{"(< (+ v 1) 6)", "(> 5 v)", "(ite true (< v 5) false)", "(< v 99999999999999999999)", "(< (mod v 9999999999) 5)"} {
		_, err := newPool(t).Verify(t.Context(), m, m.Specs[0], redefine(text, "|claim s|", func(string) string { return claim }), stutter)
		if !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), "a claim") {
			t.Errorf("%s: got %v", claim, err)
		}
	}
}

func TestPoolKeepsOnlyASolverThatHasAccepted(t *testing.T) {
	m, pool := parse(lanes+"spec f: EF q"), newPool(t)
	expectCertified(t, pool, m, stutter)
	expectCertified(t, pool, m, stutter)
	if len(pool.idle) != 1 || pool.idle[0].checks != 2 {
		t.Errorf("after two checks the pool has %v", pool.idle)
	}
	if _, err := pool.Judge(t.Context(), m, m.Specs[0], solver.Options{}); !errors.Is(err, ErrRejected) || len(pool.idle) != 0 {
		t.Errorf("with a dead end: got %v, and the pool has %v", err, pool.idle)
	}
	expectCertified(t, pool, m, stutter)
}
