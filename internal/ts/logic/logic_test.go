package logic_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// grammar has the forms of conditions (B), numbers (N), sets (S), enumerations (E), and unsigned (U) and signed (W) words.
// The first of each is a list of leaves.
var grammar = map[string][]string{
	"B": {"p go", "!(<B>)", "(<B> & <B>)", "(<B> | <B>)", "(<B> <-> <B>)", "(<N> < <N>)", "(<N> = <N>)", "(<E> = <E>)", "(<U> <= <U>)", "(<W> < <W>)",
		"(<N> in <S>)", "case <B> : <B>; esac", "(<U> = <U>)", "(toint(long) > <N>)"},
	"N": {"n x y 0 2 -3", "(<N> + <N>)", "(<N> - <N>)", "(<N> * <N>)", "(<N> / <N>)", "(<N> mod <N>)", "case <B> : <N>; <B> : <N>; esac",
		"(<B> ? <N> : <N>)", "toint(<W>)", "toint(<U>)", "(y * 500000000000000000)"},
	"S": {"x 1 0..2", "<N>", "{<N>, <N>}", "case <B> : <S>; <B> : <S>; esac", "(<S> union <S>)"},
	"E": {"e a c 1", "(<B> ? <E> : <E>)", "case <B> : <E>; esac", "(<B> ? <E> : <N>)"},
	"U": {"u 0ud3_0 0ud3_7", "(<U> + <U>)", "(<U> / <U>)", "(<U> mod <U>)", "(<U> & <U>)", "(<U> | <U>)", "(<U> xor <U>)", "(<U> << x)", "(<U> >> <U>)",
		"unsigned(<W>)", "(<U> :: <W>)[4:2]", "case <B> : <U>; esac"},
	"W": {"w 0sd3_1", "(<W> * <W>)", "(<W> - <W>)", "(<W> / <W>)", "(<W> mod <W>)", "!(<W>)", "(<W> | <W>)", "(<W> >> x)", "signed(<U>)", "resize(extend(<W>, 2), 3)"},
}

func expand(r *rand.Rand, text string, depth int) string {
	for i := 0; i+2 < len(text); i++ {
		forms := grammar[text[i+1:i+2]]
		if text[i] != '<' || text[i+2] != '>' || forms == nil {
			continue
		}
		choices := strings.Fields(forms[0])
		if r.IntN(depth+1) > 0 {
			choices = forms[1:]
		}
		return text[:i] + expand(r, choices[r.IntN(len(choices))], max(depth-1, 0)) + expand(r, text[i+3:], depth)
	}
	return text
}

var sections = []string{"ASSIGN next(x) := <S>;", "ASSIGN next(e) := <E>;", "ASSIGN next(e) := {a, <N>};", "ASSIGN next(n) := <S>;", "ASSIGN next(u) := <U>;",
	"ASSIGN next(w) := {<W>, <W>};", "TRANS <B> | next(p)", "ASSIGN z := <S>;", "INIT <B>", "INVAR <B>", "ASSIGN init(z) := <S>;"}

// randomSystem returns nil if the text that it draws has an error.
func randomSystem(r *rand.Rand) (s *ts.System, text string) {
	text = "MODULE main IVAR go : boolean; VAR p : boolean; n : integer; x : 0..3; y : -3..3; z : {0, 1, 3}; e : {a, b, 1, 2}; f : {c};\n" +
		"u : unsigned word[3]; w : signed word[3]; long : signed word[62];\n"
	for range 2 {
		text += expand(r, sections[r.IntN(len(sections))], 3) + "\n"
	}
	text += expand(r, "INVARSPEC (<B>) = p", 4)
	_ = budget.Catch(func() { s = elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{}) })
	return s, text
}

func randomValues(r *rand.Rand, variables []*ts.Variable) ts.Valuation {
	values := ts.Valuation{}
	for _, v := range variables {
		switch {
		case v.Type == ts.Word:
			values[v] = v.Word.Wrap(big.NewInt(r.Int64()))
		case v.Unbounded:
			values[v] = big.NewInt([]int64{-7, -1, 0, 1, 2, 3, ts.FirstSymbol}[r.IntN(7)])
		case v.Values != nil:
			values[v] = big.NewInt(v.Values[r.IntN(len(v.Values))])
		default:
			values[v] = big.NewInt(v.Low + r.Int64N(v.High-v.Low+1))
		}
	}
	return values
}

func TestFormulasAndTheirTextAgreeWithTheEvaluator(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var script strings.Builder
	var texts []string
	seen := map[string]int{}
	for len(texts) < 400 {
		s, text := randomSystem(r)
		if s == nil {
			continue
		}
		b := ts.NewBuilder(nil, s.Main)
		f, z, u, atom := logic.Of(b, s), logic.NewTotaliser(b), logic.NewUnrolling(s.Variables, s.Inputs), s.Atoms()[0].Condition
		for round := range 30 {
			e := &ts.Evaluator{State: randomValues(r, s.Variables), Inputs: randomValues(r, s.Inputs), Next: randomValues(r, s.Variables)}
			initial, initFault := s.IsInitial(e.State)
			step, stepFault := s.IsStep(e.State, e.Inputs, e.Next)
			_, atomFault := e.Value(atom)
			var claims []*ts.Term
			for _, c := range []struct {
				name    string
				formula *ts.Term
				want    bool
			}{
				{"Init", b.And(f.Init, f.Invar), initial && initFault == nil},
				{"InitFault", f.InitFault, initial && initFault != nil},
				{"Trans", b.And(f.Trans, b.Prime(f.Invar)), step && stepFault == nil},
				{"StepFault", f.StepFault, step && stepFault != nil},
				{"IsTrue", z.IsTrue(atom), e.Holds(atom)},
				{"IsFalse", z.IsFalse(atom), e.Holds(b.Not(atom))},
				{"Fails", z.Fails(atom), atomFault != nil},
			} {
				if _, fault := e.Value(c.formula); fault != nil || e.Holds(c.formula) != c.want {
					t.Fatalf("%s is not %v (%v) in %v:\n%s", c.name, c.want, fault, e, text)
				}
				seen[fmt.Sprint(c.name, c.want)]++
				claims = append(claims, b.Equal(c.formula, b.Truth(c.want)))
			}
			if round == 0 {
				script.WriteString("(push 1)")
				for frame, values := range []ts.Valuation{e.State, e.Next} {
					for _, v := range slices.Concat(s.Variables, s.Inputs) {
						value := values[v]
						if v.IsInput {
							value = e.Inputs[v]
						}
						fmt.Fprintf(&script, "(define-fun %s () %s %s)", u.Symbol(v, frame), logic.Sort(v), logic.Constant(v.Type, v.Word, value))
					}
				}
				script.WriteString(u.Assert(b.Not(b.And(claims...)), 0) + "(check-sat)(pop 1)\n")
			}
		}
		texts = append(texts, text)
	}
	if len(seen) != 14 {
		t.Errorf("some formula always had the same truth: %v", seen)
	}
	for _, name := range []string{"z3", "cvc5"} {
		answers, err := find(t, name).Run(nil, "(set-logic ALL)"+script.String())
		if err != nil || len(answers) != len(texts) {
			t.Fatalf("%s gave %d answers: %v", name, len(answers), err)
		}
		for i, answer := range answers {
			if answer.Atom != "unsat" {
				t.Fatalf("%s says %v:\n%s", name, answer, texts[i])
			}
		}
	}
}

func find(t *testing.T, name string) *smt.Solver {
	t.Helper()
	solver, err := smt.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func TestSolversTakeTheLogicAndGiveBackAStep(t *testing.T) {
	for _, c := range []struct{ logic, text string }{
		{"QF_LIA", "IVAR i : -5..-4; VAR n : integer; e : {a, b}; INIT n = -7 & e = b ASSIGN next(n) := n / -2 + n mod 3 + -3 * i;"},
		{"QF_NIA", "VAR n : integer; INIT n < -2 ASSIGN next(n) := n * n;"},
		{"QF_BV", "VAR p : boolean; w : signed word[5]; INIT w < 0sd5_0 & p ASSIGN next(w) := w * w;"},
		{"ALL", "VAR n : integer; w : signed word[5]; INIT w < 0sd5_0 ASSIGN next(n) := toint(w);"},
	} {
		s := elaborate.File(nil, &source.File{Name: "m.smv", Text: "MODULE main " + c.text}, elaborate.Options{})
		b, u := ts.NewBuilder(nil, s.Main), logic.NewUnrolling(s.Variables, s.Inputs)
		f := logic.Of(b, s)
		run := b.And(f.Init, f.Invar, f.Trans, b.Prime(f.Invar))
		if got := logic.Logic(s.Variables, run); got != c.logic {
			t.Errorf("%s: the logic is %s", c.text, got)
		}
		for _, name := range []string{"z3", "cvc5"} {
			session := find(t, name).Open(smt.Config{Logic: c.logic, Models: true})
			t.Cleanup(session.Close)
			session.Send(u.Declare(0) + u.Declare(1) + u.Assert(run, 0))
			_, _ = session.Check(nil) // Steps repeats its error
			steps, err := u.Steps(nil, session, 0, 1)
			if err != nil {
				t.Fatalf("%s: %v", c.text, err)
			}
			initial, _ := s.IsInitial(steps[0].State)
			step, _ := s.IsStep(steps[0].State, steps[0].Inputs, steps[1].State)
			if !initial || !step {
				t.Errorf("%s: %s gave %v", c.text, name, steps)
			}
		}
	}
}
