package smt

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
)

func find(t testing.TB, name string) *Solver {
	t.Helper()
	solver, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func open(t testing.TB, name string, config Config) *Session {
	t.Helper()
	session := find(t, name).Open(config)
	t.Cleanup(session.Close)
	return session
}

func expect(t testing.TB, s *Session, want Answer, assumptions ...string) {
	t.Helper()
	if got, err := s.Check(nil, assumptions...); got != want || err != nil {
		t.Fatalf("%s: got %v and %v, want %v", s.solver.Name(), got, err, want)
	}
}

func TestValuesCoresAndReset(t *testing.T) {
	for _, name := range []string{"z3", "cvc5"} {
		s := open(t, name, Config{Logic: "ALL", Models: true, Cores: true})
		s.Send("(declare-const x Int) (declare-const w (_ BitVec 8)) (declare-const p Bool) (declare-const |q r| Bool)")
		s.Sendf("(assert (= (+ x %s) 0)) (assert (= (bvadd w #x01) #x00))", "100000000000000000000")
		s.Send("(assert (! (=> p (> x 0)) :named positive))")
		expect(t, s, Sat)
		values, err := s.Values(nil, "x", "w", "p")
		if err != nil || describe(values[0]) != "int -100000000000000000000" || describe(values[1]) != "word 255 8" || describe(values[2]) != "bool false" {
			t.Errorf("%s: got %v and %v", name, values, err)
		}
		expect(t, s, Unsat, "(not |q r|)", "p")
		if core, err := s.Core(nil); err != nil || !strings.Contains(fmt.Sprint(core), "p") || strings.Contains(fmt.Sprint(core), "q r") {
			t.Errorf("%s: got %v and %v", name, core, err)
		}
		s.Send("(push 1) (assert p)")
		expect(t, s, Unsat)
		if core, err := s.Core(nil); err != nil || fmt.Sprint(core) != "[positive]" {
			t.Errorf("%s: got %v and %v", name, core, err)
		}
		s.Reset()
		s.Send("(declare-const x Bool) (push 1) (assert x)")
		expect(t, s, Sat)
		if model, err := s.Model(nil); err != nil || fmt.Sprint(model) != "[(define-fun x () Bool true)]" || s.Questions() != 4 {
			t.Errorf("%s: got %v and %v after %d questions", name, model, err, s.Questions())
		}
	}
}

func TestHornClausesHaveAModel(t *testing.T) {
	s := open(t, "z3", Config{Logic: "HORN", Models: true, Options: map[Family][]string{Z3: {":fp.engine spacer"}, CVC5: {":no-such-option 1"}}})
	s.Limit = time.Minute
	s.Send(`(declare-fun inv (Int) Bool) (assert (inv 0))
		(assert (forall ((x Int)) (=> (inv x) (inv (+ x 1)))))
		(assert (forall ((x Int)) (=> (and (inv x) (< x 0)) false)))`)
	expect(t, s, Sat)
	if model, err := s.Model(nil); err != nil || len(model) != 1 || model[0].Head() != "define-fun" || model[0].List[1].Symbol() != "inv" {
		t.Errorf("got %v and %v", model, err)
	}
}

func TestAnErrorLastsUntilReset(t *testing.T) {
	for _, name := range []string{"z3", "cvc5"} {
		s := open(t, name, Config{Logic: "QF_BV"})
		s.Send("(assert undeclared)")
		for range 2 {
			if got, err := s.Check(nil); got != Unknown || err == nil || !strings.Contains(err.Error(), "reported an error") {
				t.Errorf("%s: got %v and %v", name, got, err)
			}
		}
		s.Reset()
		expect(t, s, Sat)
	}
}

func TestTheSessionOutlivesALimit(t *testing.T) {
	// Fourteen pigeons in thirteen holes take a solver hours.
	var pigeons strings.Builder
	for i := range 14 {
		fmt.Fprintf(&pigeons, "(declare-const p%d (_ BitVec 4)) (assert (bvult p%[1]d #xd))", i)
		for j := range i {
			fmt.Fprintf(&pigeons, "(assert (=> hard (distinct p%d p%d)))", i, j)
		}
	}
	for _, name := range []string{"z3", "cvc5"} {
		s := open(t, name, Config{Logic: "QF_BV"})
		s.Send("(declare-const hard Bool)" + pigeons.String())
		expect(t, s, Sat, "(not hard)")
		s.Limit = 50 * time.Millisecond
		expect(t, s, Unknown, "hard")
		s.Limit = 0
		expect(t, s, Sat, "(not hard)")
	}
}

func TestRunAndBatchCountTheirQuestions(t *testing.T) {
	const commands = "(declare-const x Int) (assert (= x 2)) (check-sat) (push 1) (assert (> x 2)) (check-sat) (pop 1)"
	ctx, counted := budget.WithCounts(t.Context())
	err := budget.Run(ctx, 0, func(meter *budget.Meter) {
		for _, name := range []string{"z3", "cvc5"} {
			replies, err := find(t, name).Run(meter, "(set-option :produce-models true) (set-logic QF_LIA)"+commands+"(check-sat) (get-value (x))")
			if fmt.Sprint(replies) != "[sat unsat sat ((x 2))]" || err != nil {
				t.Errorf("%s: got %v and %v", name, replies, err)
			}
			s := open(t, name, Config{Logic: "QF_LIA"})
			var answers []Answer
			err = s.Batch(meter, commands, 2, false, func(_ int, answer Answer) bool {
				answers = append(answers, answer)
				return true
			})
			if fmt.Sprint(answers) != "[sat unsat]" || err != nil {
				t.Errorf("%s: got %v and %v", name, answers, err)
			}
			expect(t, s, Sat)
		}
	})
	if got := counted()["solver_questions"]; got != 10 || err != nil {
		t.Errorf("got %d and %v", got, err)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	for _, limit := range []time.Duration{0, time.Minute} {
		b.Run(fmt.Sprint("limit=", limit), func(b *testing.B) {
			s := open(b, "z3", Config{Logic: "QF_LIA"})
			s.Limit = limit
			s.Send("(declare-const x Int) (declare-const p Bool) (assert (= p (> x 0)))")
			for b.Loop() {
				expect(b, s, Sat, "p")
			}
		})
	}
}
