package certify

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/solver"
)

var randomModels = flag.Int("random-models", 12, "how many random models of each format are certified")

func flags(words string) check.Options {
	has := func(word string) bool { return strings.Contains(words, word) }
	return check.Options{Options: solver.Options{Stutter: has("stutter"), Prune: has("prune"), Timeout: patience}, Signed: has("signed")}
}

func loadSMV(t *testing.T, text string, opts check.Options) (*Model, error) {
	if !strings.Contains(text, "MODULE") {
		text = "MODULE main\n" + text
	}
	source, err := load.SMV(t.Context(), "test.smv", []byte(text), load.Options{})
	if err != nil {
		return nil, err
	}
	return NewModel(source, opts), nil
}

// verdict returns that of solve on spec i, which is unknown if the model has an error.
func verdict(t *testing.T, m *Model, i int) solver.Verdict {
	opts := m.opts
	opts.Brief = true
	result, err := must(check.New(t.Context(), m.source, opts)).Check(t.Context(), i)
	if err != nil {
		return solver.Unknown
	}
	return result.Verdict
}

const (
	climb   = "VAR n : integer; ASSIGN init(n) := 0; next(n) := n + 1;\n"
	unbound = "VAR n : integer; ASSIGN next(n) := n + 1;\n"
	stops   = "VAR x : 0..3; INIT x = 0 TRANS next(x) = x + 1\n"
	coin    = "VAR x : boolean; lost : boolean; ASSIGN init(lost) := FALSE; next(lost) := lost | x;\n"
	pair    = "VAR a : integer; b : integer; IVAR go : boolean; ASSIGN init(a) := 0; init(b) := 0;\n"
	// wide has too many states to list.
	wide = "IVAR i : unsigned word[12]; VAR w : unsigned word[12]; v : 0..29; u : 0..29; ASSIGN init(w) := 0ud12_0; next(w) := (i << 1) + 0ud12_6; init(u) := v; next(u) := next(v);\n"
)

// examples have one spec each. The proof is an invariant, a trace, or else by sets and ranks. A certificate must be
// rejected under the other flags, and for the model with the first of two texts replaced by the second.
var examples = []struct {
	name, model, flags string
	want               string
	otherFlags         string
	change             [2]string
}{
	{name: "periodic", model: climb + "VAR m : 0..2; ASSIGN init(m) := 0; next(m) := (m + 1) mod 3; INVARSPEC n != 1000 | m = 1", want: "holds invariant", change: [2]string{"init(m) := 0", "init(m) := 1"}},
	{name: "below 0", model: "VAR n : integer; ASSIGN init(n) := 4; next(n) := n - 2; CTLSPEC AG n != -1001", want: "holds invariant", change: [2]string{"4", "5"}},
	{name: "a difference", model: pair + "next(a) := a + 1; next(b) := go ? b + 1 : b; LTLSPEC G b <= a", want: "holds invariant", change: [2]string{"b + 1", "b + 2"}},
	{name: "a remainder", model: pair + "next(a) := a + 1; next(b) := a mod 4 = 3 ? 0 : b + 1; INVARSPEC b < 4", want: "holds invariant", change: [2]string{"= 3", "= 4"}},
	{name: "diagrams", model: wide + "INVARSPEC w != 0ud12_7 & u = v", want: "holds invariant", change: [2]string{"12_6", "12_5"}},
	{name: "diagrams and a counter", model: wide + "VAR n : integer; ASSIGN init(n) := 0; next(n) := u = v ? n - 3 : 1; INVARSPEC n != -100 & w != 0ud12_7", want: "holds invariant", change: [2]string{"n - 3", "n - 4"}},
	{name: "many cases", model: climb + "DEFINE d := case n < 3 : 1; n < 9 : 2; TRUE : 3; esac; INVARSPEC d > 0" + strings.Repeat(" & (n > 7 ? d : n) != (n mod 2 = 0 ? -1 : -2)", 3), want: "holds invariant", change: [2]string{"TRUE : 3", "TRUE : 0"}},
	{name: "many choices", model: "VAR x : 0..40; ASSIGN init(x) := 0; next(x) := case " + strings.Repeat("x mod 7 = 6 : 0; ", 12) + "TRUE : x + 1; esac; INVARSPEC x < 5", want: "fails trace", change: [2]string{"7 = 6", "7 = 3"}},
	{name: "on steps", model: stops + "INVARSPEC next(x) > x", flags: "prune", want: "holds invariant", otherFlags: "stutter"},
	{name: "an error outside the cone", model: climb + "VAR x : 0..5; ASSIGN init(x) := 0; next(x) := x = 4 ? 0 : x + 2; INVARSPEC n >= 0", want: "holds invariant", change: [2]string{"x = 4", "x = 5"}},
	{name: "an error in the spec", model: climb + "INVARSPEC 6 / (n mod 3 + 1) >= 0", want: "holds invariant", change: [2]string{"3 + 1", "3 - 1"}},
	{name: "no initial state", model: climb + "INIT n < 7 INVARSPEC n >= 0", want: "holds invariant", change: [2]string{"n < 7", "n > 7"}},
	{name: "negative starts left out", model: unbound + "INIT n mod 3 = 0 INVARSPEC n >= 0", want: "holds invariant", otherFlags: "signed", change: [2]string{"INIT", "INIT n > -1000000000000000000 &"}},
	{name: "no natural start", model: unbound + "INIT n < 9 INVARSPEC n >= 0", want: "holds invariant", change: [2]string{"n < 9", "n < 0"}},
	{name: "a second integer", model: unbound + "INVARSPEC n >= 0", want: "holds invariant", change: [2]string{"VAR", "IVAR i : integer; VAR"}},

	{name: "a negative start", model: unbound + "INVARSPEC n >= 0", flags: "signed", want: "fails trace", otherFlags: "error"},
	{name: "a start with a floor", model: unbound + "INIT n >= -3 INVARSPEC n >= 0", want: "fails trace", change: [2]string{"INIT n >= -3", ""}},
	{name: "a long block", model: climb + "INVARSPEC n < 1000000000000", want: "fails trace", change: [2]string{"n + 1", "n = 77777 ? 0 : n + 1"}},
	{name: "a gaining loop", model: climb + "LTLSPEC G F (n < 5000 & n mod 3 = 0)", want: "fails trace", change: [2]string{"n + 1", "n = 123456789 ? 0 : n + 1"}},
	{name: "the past", model: climb + "LTLSPEC G (n = 900 -> O [2, 4] n = 895)", want: "fails trace", change: [2]string{"2, 4", "2, 5"}},
	{name: "a word", model: "VAR w : signed word[8]; ASSIGN init(w) := -0sd8_100; next(w) := w + 0sd8_1; INVARSPEC w != 0sd8_100", want: "fails trace", change: [2]string{"+ 0sd8_1", "+ 0sd8_3 * 0sd8_0"}},
	{name: "an input", model: pair + "next(a) := a + 1; next(b) := b; INVARSPEC a < 50 | !go", want: "fails trace", change: [2]string{"!go", "!go | go"}},
	{name: "a dead end", model: stops + "CTLSPEC AG x < 2", flags: "stutter", want: "fails trace", otherFlags: "prune"},
	{name: "stuttering", model: stops + "LTLSPEC G F x = 0", flags: "stutter", want: "fails trace", otherFlags: "prune", change: [2]string{"x + 1", "(x + 1) mod 4"}},
	{name: "a fair run", model: coin + "FAIRNESS x CTLSPEC AG !lost", want: "fails trace", change: [2]string{"FAIRNESS x", "FAIRNESS !lost"}},
	{name: "a fair run with two counters", model: pair + "next(a) := go ? a + 1 : a; next(b) := b + a; FAIRNESS !go CTLSPEC AG (b < 1 | a > 5)", want: "fails trace"},
	{name: "compassion", model: coin + "COMPASSION (lost, x) LTLSPEC F lost", want: "fails trace", change: [2]string{"(lost, x)", "(!lost, x)"}},

	{name: "only on fair paths", model: coin + "FAIRNESS !lost CTLSPEC AG !lost", want: "holds ", change: [2]string{"FAIRNESS !lost", "FAIRNESS !x"}},
	{name: "only on endless paths", model: coin + "TRANS !lost LTLSPEC G !lost", flags: "prune", want: "holds ", otherFlags: "stutter"},
	{name: "a fair descent", model: "VAR n : integer; IVAR go : boolean; ASSIGN next(n) := go & n > 0 ? n - 1 : n; FAIRNESS go LTLSPEC F n = 0", want: "holds ", change: [2]string{"FAIRNESS go", "FAIRNESS !go"}},
}

func TestExamples(t *testing.T) {
	pool := newPool(t)
	for _, e := range examples {
		m := must(loadSMV(t, e.model, flags(e.flags)))
		text, err := m.Find(t.Context(), 0)
		if err != nil {
			t.Errorf("%s: %v", e.name, err)
			continue
		}
		if got, err := m.Verify(t.Context(), pool, 0, text); fmt.Sprint(got.Verdict, " ", got.Method) != e.want {
			t.Errorf("%s: got %s %s (%v), want %s", e.name, got.Verdict, got.Method, err, e.want)
		}
		var others []*Model
		if e.otherFlags != "" {
			others = append(others, must(loadSMV(t, e.model, flags(e.otherFlags))))
		}
		if e.change[0] != "" {
			others = append(others, must(loadSMV(t, strings.Replace(e.model, e.change[0], e.change[1], 1), m.opts)))
		}
		for i, other := range others {
			if got, err := other.Verify(t.Context(), pool, 0, text); !errors.Is(err, ErrRejected) {
				t.Errorf("%s, change %d: got %s (%v)", e.name, i+1, got.Verdict, err)
			}
		}
	}
}

func TestInvariantsNeedNoSolver(t *testing.T) {
	texts := map[int]string{}
	t.Run("find", func(t *testing.T) {
		t.Setenv("PATH", "")
		for i, e := range examples {
			if e.want == "holds invariant" {
				texts[i] = must(must(loadSMV(t, e.model, flags(e.flags))).Find(t.Context(), 0))
			}
		}
	})
	pool := newPool(t)
	for i, text := range texts {
		e := examples[i]
		if got, err := must(loadSMV(t, e.model, flags(e.flags))).Verify(t.Context(), pool, 0, text); got.Method != "invariant" {
			t.Errorf("%s: %v", e.name, err)
		}
	}
}

func TestRandomFairnessAndLTL(t *testing.T) {
	pool := newPool(t)
	for stream := range uint64(*randomModels) {
		q := random.NewQuestion(8, 5*(stream/2)+3+stream%2)
		opts := solver.Options{Stutter: !q.Prune, Prune: q.Prune, Timeout: patience}
		for _, spec := range q.Model.Specs {
			if spec.Formula.Contains(func(op formula.Op) bool { return op == formula.UE || op.IsBounded() }) {
				continue
			}
			got, err := pool.Judge(t.Context(), q.Model, spec, opts)
			want := must(solver.New(t.Context(), q.Model, opts)).Check(t.Context(), spec)
			if err != nil || got.Verdict != want.Verdict || !sameSets(got, want) {
				t.Errorf("model %d: %v: got %s %v (%v), want %s %v", stream, spec.Formula, got.Verdict, got.States, err, want.Verdict, want.States)
			}
		}
	}
}

// found is a spec of a random SMV model, with a certificate that is accepted.
type found struct {
	source  string
	model   *Model
	spec    int
	text    string
	verdict solver.Verdict
}

// certifyRandomSMV checks that the invariants and LTL specs of random models get certificates for the verdicts of solve.
func certifyRandomSMV(t *testing.T, pool *Pool) (all []found) {
	for stream := range uint64(*randomModels) {
		source := random.New(3, stream, random.Options{}).SMV(stream%2 == 0)
		m := must(loadSMV(t, source, flags([]string{"prune", "stutter", "stutter signed"}[stream%3])))
		for i, spec := range m.source.Specs() {
			want := verdict(t, m, i)
			if want == solver.Unknown || spec.Logic == oca.CTL {
				continue
			}
			text, err := m.Find(t.Context(), i)
			if errors.Is(err, errors.ErrUnsupported) {
				continue
			}
			if got, rejected := m.Verify(t.Context(), pool, i, text); got.Verdict != want {
				t.Fatalf("model %d, %s: got %s (%v, %v), want %s\n%s", stream, spec.Name, got.Verdict, err, rejected, want, source)
			}
			all = append(all, found{source, m, i, text, want})
		}
	}
	return all
}

var token = regexp.MustCompile(`\b(\d+|TRUE|FALSE|true|false|and|or)\b|&| \| | < | > | = `)

// mutated changes one constant or operator of a text.
func mutated(r *rand.Rand, text string) string {
	places := token.FindAllStringIndex(text, -1)
	at := places[r.IntN(len(places))]
	other := map[string]string{
		"TRUE": "FALSE", "FALSE": "TRUE", "true": "false", "false": "true", "and": "or", "or": "and", "&": "|", " | ": " & ", " < ": " > ", " > ": " < ", " = ": " != ",
	}[text[at[0]:at[1]]]
	if n, err := strconv.Atoi(text[at[0]:at[1]]); err == nil {
		other = strconv.Itoa(n ^ (1 + r.IntN(3)))
	}
	return text[:at[0]] + other + text[at[1]:]
}

// A changed witness may still be a proof. So each is tried where it cannot be one: on a model that has the other verdict.
func TestNoCertificateOutlivesItsVerdict(t *testing.T) {
	pool, r := newPool(t), rand.New(rand.NewPCG(3, 4))
	all, kinds := certifyRandomSMV(t, pool), map[string]int{}
	for changed := 0; changed < *changes/2; {
		c := all[r.IntN(len(all))]
		m, err := loadSMV(t, mutated(r, c.source), c.model.opts)
		if err != nil {
			continue
		}
		want := verdict(t, m, c.spec)
		if want == solver.Unknown || want == c.verdict {
			continue
		}
		changed++
		witness, _, _ := strings.Cut(c.text[strings.Index(c.text, certificate.Logic):], "(push 1)")
		for _, text := range []string{witness, mutated(r, witness), mutated(r, witness), mutated(r, mutated(r, witness))} {
			got, err := m.Verify(t.Context(), pool, c.spec, text)
			// Sets and ranks prove where the spec holds, so they may prove the new verdict for new initial states.
			if kinds[fmt.Sprint(c.verdict, " ", certificate.IsForSystem(witness), " ", got.Verdict)]++; !errors.Is(err, ErrRejected) && got.Verdict != want {
				t.Fatalf("got %s (%v), want %s\n%s\n%s", got.Verdict, err, want, m.source.System.Main.File.Text, text)
			}
		}
	}
	t.Log(len(all), "certificates; by their verdict, whether they are invariants or traces, and the outcome:", kinds)
}
