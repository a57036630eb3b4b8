package ts_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

func readBack(t *testing.T, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() { s = elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{}) })
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

func TestExpressionsAreWrittenAsAUserWould(t *testing.T) {
	for _, text := range []string{
		"x <= y", "x >= 1 & y != 2", "x <= 0 | y < x", "(p | q) & !p", "x - (y - 1) = -x", "2 * x + y mod 3 <= 7", "!(p & q)",
		"m = a -> next(m) != b", "x + toint(p) = case q : 1; m = b : y; esac", "w[2:1] = 0ud2_3", "toint(signed(w)) < x",
	} {
		s := readBack(t, "MODULE main VAR x : integer; y : integer; p : boolean; q : boolean; m : {a, b}; w : word[4]; LTLSPEC "+text)
		if got := s.Expression(nil, s.Specs[0].Atoms[0].Condition); got != text {
			t.Errorf("got %s, want %s", got, text)
		}
	}
}

// draw returns values for variables that are a function of the seed, even if the symbolic constants have other codes.
func draw(s *ts.System, variables []*ts.Variable, r *rand.Rand) ts.Valuation {
	values := ts.Valuation{}
	for _, v := range variables {
		switch {
		case v.Unbounded:
			values[v] = big.NewInt(r.Int64N(8) - 2)
		case v.Type == ts.Word:
			values[v] = v.Word.Wrap(big.NewInt(r.Int64()))
		case v.Values == nil:
			values[v] = big.NewInt(v.Low + r.Int64N(v.High-v.Low+1))
		default:
			byName := slices.SortedFunc(slices.Values(v.Values), func(a, b int64) int {
				return strings.Compare(s.SpellValue(v, big.NewInt(a)), s.SpellValue(v, big.NewInt(b)))
			})
			values[v] = big.NewInt(byName[r.IntN(len(byName))])
		}
	}
	return values
}

// behaviour describes what each part of s makes of a random step.
func behaviour(s *ts.System, seed uint64) (lines []string) {
	r := rand.New(rand.NewPCG(seed, 0))
	e := &ts.Evaluator{State: draw(s, s.Variables, r), Inputs: draw(s, s.Inputs, r), Next: draw(s, s.Variables, r)}
	for _, relation := range []ts.Relation{s.Init, s.Always, s.Step} {
		for _, a := range relation.Assignments {
			ok, fault := e.Allows(s, ts.Relation{Assignments: []ts.Assignment{a}})
			lines = append(lines, fmt.Sprint(ok, fault != nil))
		}
		ok, fault := e.Allows(s, ts.Relation{Constraints: relation.Constraints})
		lines = append(lines, fmt.Sprint(ok, fault != nil))
	}
	for _, f := range s.Fairness {
		lines = append(lines, fmt.Sprint(e.Holds(f.Often.Condition), f.If != nil && e.Holds(f.If.Condition)))
	}
	return lines
}

func TestModelsAreReadBackWithTheSameMeaning(t *testing.T) {
	for _, c := range smvtest.Cases(t, "../../oca/smv/testdata/verdicts*.txt") {
		t.Run(c.Name, func(t *testing.T) {
			s := readBack(t, c.Text)
			s.Specs = slices.DeleteFunc(s.Specs, func(spec ts.Spec) bool { return spec.Atoms == nil })
			back := readBack(t, s.SMV(nil))
			if len(back.Specs) != len(s.Specs) {
				t.Fatalf("specs are lost in\n%s", s.SMV(nil))
			}
			for seed := range uint64(30) {
				if want, got := behaviour(s, seed), behaviour(back, seed); !slices.Equal(got, want) {
					t.Fatalf("got %v, want %v, in\n%s", got, want, s.SMV(nil))
				}
			}
		})
	}
}

func TestAddedVariablesGetDistinctLegalNames(t *testing.T) {
	s := readBack(t, "MODULE main VAR x : {red, green};")
	for _, name := range []string{"(sent - acked)", "w[3:3]", "after(p)", "after(p)", "x", "red", "case", `say "a"`} {
		s.Variables = append(s.Variables, &ts.Variable{Name: name, Type: ts.Boolean, High: 1})
	}
	if back := readBack(t, s.SMV(nil)); len(back.Variables) != len(s.Variables) {
		t.Errorf("variables are lost in\n%s", s.SMV(nil))
	}
}

func TestSharedTermsAreWrittenOnce(t *testing.T) {
	text := "MODULE main VAR x : integer; DEFINE d0 := x > 0;"
	for i := range 60 {
		text += fmt.Sprintf("d%d := (!d%d | x = %[2]d) != (d%[2]d & x > 1);", i+1, i)
	}
	if printed := readBack(t, text+"INVAR d60").SMV(nil); len(printed) > 4*len(text) {
		t.Errorf("%d bytes became %d", len(text), len(printed))
	}
}
