package output

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/internal/ts/tstest"
	"ocasmt/solver"
)

// table returns the valuations of p in 1..last and a Boolean b, with their answers.
func table(last int, answer func(p int, b bool) string) []valuation {
	var all []valuation
	for p := last; p > 0; p-- {
		for _, b := range []bool{false, true} {
			all = append(all, valuation{[]string{strconv.Itoa(p), strings.ToUpper(fmt.Sprint(b))}, answer(p, b)})
		}
	}
	return all
}

func TestGroup(t *testing.T) {
	for _, c := range []struct {
		answer func(p int, b bool) string
		want   string
	}{
		{func(p int, _ bool) string { return fmt.Sprint(p <= 120) }, "p in 1..120: true; p in 121..200: false"},
		{func(_ int, b bool) string { return fmt.Sprint(b) }, "b = FALSE: false; b = TRUE: true"},
		{func(p int, _ bool) string { return fmt.Sprint(p == 7) }, "p != 7: false; p = 7: true"},
		{func(p int, b bool) string { return fmt.Sprint(p > 9 && b) }, "p in 1..9: false; p in 10..200, b = FALSE: false; p in 10..200, b = TRUE: true"},
		{func(p int, _ bool) string { return fmt.Sprint(p%2 == 0) }, "p in 1..199, p mod 2 = 1: false; p in 2..200, p mod 2 = 0: true"},
		{func(p int, _ bool) string { return fmt.Sprint(p > 2 && p < 199) }, "p in {1..2, 199..200}: false; p in 3..198: true"},
		{func(p int, _ bool) string { return fmt.Sprintf("n1 <= %d", min(p-1, 99)) }, "p in 1..99: n1 <= p - 1; p in 100..200: n1 <= 99"},
		{func(p int, _ bool) string { return strings.Replace(fmt.Sprint("n <= ", p), "<= 99", "< 100", 1) }, "p in 1..200: n <= p"},
		{func(p int, _ bool) string { return fmt.Sprintf("n >= %d & n %% %d = 1", 5-p, 2*p) }, "p in 1..200: n >= 5 - p & n % (2 * p) = 1"},
	} {
		var rows []string
		for _, row := range group(nil, []string{"p", "b"}, table(200, c.answer)) {
			rows = append(rows, row.Where[0]+": "+row.Holds)
		}
		if got := strings.Join(rows, "; "); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestAnswersThatAreNotLinearStayApart(t *testing.T) {
	rows := group(nil, []string{"p", "b"}, table(30, func(p int, _ bool) string { return fmt.Sprint("n <= ", p*p) }))
	if len(rows) != 30 || rows[29].Holds != "n <= 900" {
		t.Errorf("got %v", rows)
	}
}

// The conditions are expressions of SMV, once their commas are conjunctions. So the checker can say whether they are right.
func TestEachValuationSatisfiesItsOwnRowAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		cut, step := random.IntN(12), 1+random.IntN(4)
		all := table(12, func(p int, b bool) string { return fmt.Sprint(p > cut && b, p%step == 0, random.IntN(12) == 0) })
		all = slices.DeleteFunc(all, func(valuation) bool { return random.IntN(8) == 0 })
		model := "MODULE main VAR p : 1..12; b : boolean;\n"
		rows := group(nil, []string{"p", "b"}, all)
		for _, c := range all {
			var satisfied []string
			for _, row := range rows {
				condition := strings.NewReplacer(", p", " & p", ", b", " & b").Replace(row.Where[0])
				if row.Holds != c.holds {
					model += fmt.Sprintf("SPEC p = %s & b = %s -> !(%s)\n", c.values[0], c.values[1], condition)
				} else {
					satisfied = append(satisfied, "toint("+condition+")")
				}
			}
			model += fmt.Sprintf("SPEC p = %s & b = %s -> %s = 1\n", c.values[0], c.values[1], strings.Join(satisfied, " + "))
		}
		m, err := load.Automaton(t.Context(), check.Model{System: tstest.System(t, model)}, check.Options{Representation: check.Listed})
		if err != nil {
			t.Fatal(err)
		}
		results, err := solver.Check(t.Context(), m, solver.Options{Brief: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range results {
			if r.Verdict != solver.Holds {
				t.Errorf("%v %s, with the rows %v", r.Formula, r.Verdict, rows)
			}
		}
	}
}

func TestFinishedRowsAreJoinedForOneVariableAtATime(t *testing.T) {
	var rows []Row
	for i, where := range []string{"q = 0", "p = 1", "p = 2", "p = 3", "p = 4", "q = 5", "q = 6, b = TRUE"} {
		rows = append(rows, Row{Where: []string{where}, Holds: fmt.Sprint("n >= ", 2*i)})
	}
	var got []string
	for _, row := range joinLinearRows(rows) {
		got = append(got, row.Where[0]+": "+row.Holds)
	}
	if want := []string{"q = 0: n >= 0", "p in 1..4: n >= 2 * p", "q = 5: n >= 10", "q = 6, b = TRUE: n >= 12"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
