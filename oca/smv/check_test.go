package smv_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

const twoQueues = `MODULE main
IVAR moves : boolean;
VAR waiting : integer; delay : integer;
ASSIGN
  init(waiting) := 0; next(waiting) := moves & waiting > 0 ? waiting - 1 : waiting + 1;
  init(delay) := 0; next(delay) := delay + waiting;
CTLSPEC NAME drains := AG EF waiting = 0
INVARSPEC NAME counted := delay + 1 >= waiting
`

func ExampleCheck() {
	results, err := smv.Check(context.Background(), "queues.smv", []byte(twoQueues), smv.CheckOptions{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, r := range results {
		fmt.Println(r.Name, r.Verdict, r.Engine)
	}
	_ = smv.WriteText(os.Stdout, results[0])
	// Output:
	// drains holds direct
	// counted holds smt
	// drains: holds
	//   AG EF waiting = 0
	//   it holds for every value
}

func TestFormulasAreReadForTheModel(t *testing.T) {
	f, err := smv.ParseFormula(t.Context(), "m.smv", []byte(twoQueues), smv.Formula{Text: "G (moves -> F delay > 0)", Logic: oca.LTL})
	if err != nil || f.Op != formula.Globally || f.String() != "G (moves -> F delay > 0)" {
		t.Errorf("got %v and %v", f, err)
	}
	_, err = smv.ParseFormula(t.Context(), "m.smv", []byte(twoQueues), smv.Formula{Text: "EF waitng = 1"})
	if faults := oca.Errors(err); len(faults) != 1 || faults[0].Column != 4 || !strings.Contains(faults[0].Message, "did you mean waiting?") {
		t.Errorf("got %v", err)
	}
}

func TestCheckGivesTheOtherSpecsTheirResults(t *testing.T) {
	opts := smv.CheckOptions{Formulas: []smv.Formula{{Text: "AG 2 / x > 0"}, {Text: "x < 2", Logic: oca.Invariant}}}
	results, err := smv.Check(t.Context(), "m.smv", []byte("MODULE main VAR x : 0..2;"), opts)
	var text strings.Builder
	if err := smv.WriteJSON(&text, results...); err != nil {
		t.Fatal(err)
	}
	if faults := oca.Errors(err); len(faults) != 1 || faults[0].File != "f1" || !strings.Contains(text.String(), `"fails_at": {"state": "x=0"`) {
		t.Errorf("got %v and %s", err, &text)
	}
}

func TestDefinesReplaceThoseOfMain(t *testing.T) {
	model := []byte("MODULE main DEFINE N := 2; VAR n : 0..N; INVARSPEC n < 3")
	m, err := smv.Parse(t.Context(), "m.smv", model, smv.Options{Defines: []string{"N=4"}})
	if err != nil || len(m.States) != 5 {
		t.Errorf("got %v and %v", m, err)
	}
	results, err := smv.Check(t.Context(), "m.smv", model, smv.CheckOptions{Defines: []string{"N=3"}})
	if err != nil || results[0].Verdict != "fails" {
		t.Errorf("got %v and %v", results, err)
	}
}
