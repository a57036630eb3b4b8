package certificate

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/oca"
)

// The transitions of models with the one state s.
const (
	stay   = "s -> s\n"
	up     = "s -> s +1\n"
	drain  = "s -> s -1\n"
	down   = drain + "s -> s [=0]\n"
	seesaw = "s -> s [c % 2 = 0] +1\ns -> s [c % 2 = 1] -1\n"
	// fork has the paths 0, 10, 11, 30 and 0, 20, 21, 30.
	fork = "s -> s [c = 0] := 10\ns -> s [c = 0] := 20\ns -> s [c = 10 | c = 20] +1\ns -> s [c = 11 | c = 21] := 30\n"
)

const (
	acrossPaths = "(c = 0 | c = 10 | c = 21) UE c = 30"
	forkMaybe   = "(or (distinct j 0) (= v 0) (= v 10) (= v 21))"
	forkSure    = `(or (and (= k 0) (= v 30) (distinct j 0)) (and (= k 1) (distinct j 1) (or (= v 21) (and (= v 11) (distinct j 0))))
		(and (= k 2) (or (and (= v 10) (<= j 0)) (and (= v 20) (= j 1)))) (and (= k 3) (= v 0) (<= 0 j) (< j 3)))`
)

// bodies gives the functions of a witness. The others are false or 0, but for the claim, which is the answer.
type bodies map[*Role]string

// proof is a witness for a spec with one part, on a model that starts at 0.
type proof struct {
	name, model, spec string
	// answer is the set to be reported, which is the part's too unless bodies has that.
	answer string
	bodies bodies
	// failsAt, if it is set, is reported as an initial value at which the spec fails.
	failsAt *big.Int
	// noStutter asks for the proof that no dead end can be reached.
	noStutter bool
	// broken is part of the first obligation that fails, or "" if the proof is right.
	broken string
}

// Each wrong proof breaks just one obligation, so that without it a wrong answer would be accepted.
var proofs = []proof{
	{name: "EX", model: down, spec: "EX c = 0", answer: "c <= 1"},
	{name: "EX too small", model: down, spec: "EX c = 0", answer: "c = 0", broken: "exactly the values with a step"},
	{name: "EX too large", model: down, spec: "EX c = 0", answer: "c <= 2", broken: "exactly the values with a step"},
	{name: "no step goes below 0", model: "s -> s -2\n", spec: "EX c < 1", answer: "c = 0 | c = 2"},
	{name: "a reset", model: "s -> s := 100\n", spec: "EX c = 100", answer: "true"},

	{name: "EU", model: down + stay, spec: "E[c < 9 U c = 0]", answer: "c < 9", bodies: bodies{Rank: "v"}},
	{name: "EU by stages", model: down, spec: "EF c = 0", answer: "true", bodies: bodies{Stage: "v", Rank: "(- v)"}},
	{name: "EU not closed", model: down, spec: "EF c = 0", answer: "c < 9", bodies: bodies{Rank: "v"}, broken: "leads into it"},
	{name: "EU without a", model: down, spec: "E[c < 9 U c = 0]", answer: "true", bodies: bodies{Rank: "v"}, broken: "lowers the rank"},
	{name: "a rank that stays", model: stay, spec: "EF c = 0", answer: "true", broken: "lowers the rank"},
	{name: "a rank with no floor", model: up, spec: "EF c = 0", answer: "true", bodies: bodies{Rank: "(- v)"}, broken: "lowers the rank"},
	{name: "a stage with no floor", model: up, spec: "EF c = 0", answer: "true", bodies: bodies{Stage: "(- v)"}, broken: "lowers the rank"},
	{name: "a stage that rises", model: seesaw, spec: "EF false", answer: "true", bodies: bodies{Stage: "(mod v 2)", Rank: "(mod (+ v 1) 2)"}, broken: "lowers the rank"},
	{name: "a step out of the set", model: "s -> s -2\n", spec: "EF c = 0", answer: "c != 1", bodies: bodies{Rank: "v"}, broken: "lowers the rank"},
	{name: "AU", model: down + "s -> s -2\n", spec: "AF c = 0", answer: "true", bodies: bodies{Rank: "v"}},
	{name: "AU by one step", model: down + stay, spec: "AF c = 0", answer: "true", bodies: bodies{Rank: "v"}, broken: "every step stays"},
	{name: "AU by no step", model: "s -> s [=0]\n", spec: "AF c = 0", answer: "true", broken: "every step stays"},

	{name: "UA", model: down, spec: "c < 9 UA c = 0", answer: "c < 9", bodies: bodies{Row: "(and (<= v k) (< v 9))", Bound: "v"}},
	{name: "UA without a", model: down, spec: "c < 9 UA c = 0", answer: "true", bodies: bodies{Row: "(<= v k)", Bound: "v"}, broken: "in row k+1"},
	{name: "a wrong row 0", model: stay, spec: "FA c = 0", answer: "true", bodies: bodies{Row: "true"}, broken: "row 0"},
	{name: "a large row", model: down + stay, spec: "FA c = 0", answer: "true", bodies: bodies{Row: "(<= v k)", Bound: "v"}, broken: "in row k+1"},
	{name: "a small row", model: down, spec: "FA c = 0", answer: "c = 0", bodies: bodies{Row: "(= v 0)"}, broken: "row k+1 has all"},
	{name: "UA too small", model: down, spec: "FA c = 0", answer: "c = 0", bodies: bodies{Row: "(<= v k)"}, broken: "contains every row"},
	{name: "UA too large", model: stay, spec: "FA c = 0", answer: "true", bodies: bodies{Row: "(= v 0)"}, broken: "row of its bound"},
	{name: "a negative bound", model: stay, spec: "FA c = 0", answer: "true", bodies: bodies{Row: "(or (= v 0) (< k 0))", Bound: "(- 1)"}, broken: "row of its bound"},

	{name: "GFA", model: seesaw, spec: "GFA c = 0", answer: "c < 2", bodies: bodies{Row: "(= v (mod k 2))", Bound: "v", Period: "2"}},
	{name: "GFA too small", model: down, spec: "GFA c = 0", answer: "c = 0", bodies: bodies{Row: "(<= v k)", Period: "1"}, broken: "settled row"},
	{name: "a period of 0", model: up, spec: "GFA c = 0", answer: "c = 0", bodies: bodies{Row: "(= (+ v k) 0)"}, broken: "settled row"},
	{name: "a row that does not recur", model: up, spec: "GFA c = 0", answer: "c = 0", bodies: bodies{Row: "(= (+ v k) 0)", Period: "1"}, broken: "settled row"},
	{name: "an unsettled bound", model: up, spec: "GFA c = 0", answer: "c = 0", bodies: bodies{Row: "(= (+ v k) 0)", Settled: "1"}, broken: "row of its bound"},
	{name: "a negative settled bound", model: stay, spec: "GFA c = 0", answer: "true",
		bodies: bodies{Row: "(or (= v 0) (< k 0))", Bound: "(- 1)", Settled: "(- 1)", Period: "1"}, broken: "row of its bound"},

	{name: "UE on one path", model: down, spec: "c != 2 UE c = 0", answer: "c < 2", bodies: bodies{Rank: "v", Maybe: "(or (distinct j 0) (distinct v 2))"}},
	{name: "UE on two paths", model: fork, spec: acrossPaths, answer: "c = 0 | c = 21 | c = 30",
		bodies: bodies{Sure: forkSure, Maybe: forkMaybe, Bound: "3", Rank: "(ite (= v 30) 0 1)"}},
	{name: "a fork taken for one path", model: fork, spec: acrossPaths, answer: "c = 21 | c = 30", failsAt: new(big.Int),
		bodies: bodies{Maybe: forkMaybe, Rank: "(ite (= v 30) 0 1)"}, broken: "outside the set"},
	{name: "too sure", model: stay, spec: "true UE c = 0", answer: "true", bodies: bodies{Sure: "true", Maybe: "true", Bound: "1"}, broken: "what is sure"},
	{name: "sure without a", model: down, spec: "c != 2 UE c = 0", answer: "true", bodies: bodies{Sure: "(= v k)", Maybe: "true", Bound: "v"}, broken: "what is sure"},
	{name: "a j that is not sure", model: down, spec: "c != 1 UE c = 0", answer: "true",
		bodies: bodies{Sure: "(and (= v k) (distinct j (- v 1)))", Maybe: "true", Bound: "v"}, broken: "in the set"},
	{name: "a bound of 0", model: stay, spec: "true UE c = 0", answer: "true", bodies: bodies{Maybe: "true"}, broken: "in the set"},
	{name: "too little is maybe", model: down, spec: "true UE c = 0", answer: "c = 0", broken: "is maybe"},
	{name: "UE too small", model: down, spec: "true UE c = 0", answer: "c = 0", bodies: bodies{Maybe: "true"}, broken: "outside the set"},
	{name: "UE without b", model: stay, spec: "true UE c = 0", answer: "false", failsAt: new(big.Int), bodies: bodies{Maybe: "true"}, broken: "outside the set"},
	{name: "a gap at k", model: down, spec: "c > 0 UE c = 0", answer: "c = 0", bodies: bodies{Maybe: "(distinct j k)", Gap: "k"}, broken: "outside the set"},

	{name: "no dead end", model: "s -> s [c % 2 = 0] +2\n", spec: "true", answer: "true", noStutter: true, bodies: bodies{Live: "(= (mod v 2) 0)"}},
	{name: "a live dead end", model: drain, spec: "true", answer: "true", noStutter: true, bodies: bodies{Live: "true"}, broken: "dead end"},
	{name: "a start that is not live", model: drain, spec: "true", answer: "true", noStutter: true, broken: "dead end"},
	{name: "a step out of live", model: "s -> s [=0] +1\n", spec: "true", answer: "true", noStutter: true, bodies: bodies{Live: "(= v 0)"}, broken: "dead end"},

	{name: "a failure", model: stay, spec: "c > 0", answer: "c > 0", failsAt: new(big.Int)},
	{name: "another answer", model: stay, spec: "c < 5", answer: "c < 6", bodies: bodies{Claim: "(< v 5)"}, broken: "claimed values"},
	{name: "another claim", model: stay, spec: "c < 5", answer: "c < 5", bodies: bodies{Claim: "(< v 6)"}, broken: "claimed values"},
	{name: "a hidden failure", model: stay, spec: "c > 0", answer: "c > 0", broken: "all initial values"},
	{name: "a false failure", model: stay, spec: "c = 0", answer: "c = 0", failsAt: new(big.Int), broken: "it fails for"},
	{name: "a failure that is not initial", model: stay, spec: "c = 0", answer: "c = 0", failsAt: big.NewInt(1), broken: "it fails for"},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// write returns the problem, the text of the witness and the answer.
func (p proof) write(meter *budget.Meter) (*Problem, string, Answer) {
	m := must(oca.Parse("test.oca", []byte("init s 0\n"+p.model+"spec test: "+p.spec+"\n")))
	problem, answer := New(meter, m, m.Specs[0], Flags{Stutter: !p.noStutter}), must(formula.Parse(p.answer))
	text := Logic
	define := func(part *formula.Formula, roles ...*Role) {
		for _, role := range roles {
			body := map[string]string{boolean: "false", integer: "0"}[role.sort]
			if role == Set || role == Claim {
				body = problem.Guard(answer)
			}
			text += problem.Define(Function{Role: role, Part: part}, 0, cmp.Or(p.bodies[role], body))
		}
	}
	for _, part := range problem.Parts {
		define(part, roles[part.Op]...)
	}
	define(nil, Claim, Live)
	return problem, text, Answer{Sets: []*formula.Formula{answer}, Counter: p.failsAt}
}

func (p proof) check(ctx context.Context, solver string) error {
	return budget.Run(ctx, 0, func(meter *budget.Meter) {
		problem, text, answer := p.write(meter)
		s := Open(must(smt.Find(solver)))
		defer s.Close()
		problem.Read(text).Proof(answer).Check(s, true)
	})
}

func TestObligations(t *testing.T) {
	for _, p := range proofs {
		t.Run(p.name, func(t *testing.T) {
			err := p.check(t.Context(), "cvc5")
			if p.broken == "" && err != nil || p.broken != "" && (!errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), p.broken)) {
				t.Errorf("got %v, and the obligation that should fail is %q", err, p.broken)
			}
		})
	}
}

func TestAnswerMustFitTheModel(t *testing.T) {
	problem, text, right := proofs[0].write(nil)
	for _, answer := range []Answer{{}, {Sets: right.Sets, Counter: big.NewInt(-1)}, {Sets: right.Sets, Counter: new(big.Int), State: 1}} {
		if budget.Catch(func() { problem.Read(text).Proof(answer) }) == nil {
			t.Errorf("there are obligations for %+v", answer)
		}
	}
}
