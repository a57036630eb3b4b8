package certificate

// This file puts the obligations to a solver.

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
)

// Proof is a witness, with all that it must satisfy.
type Proof struct {
	// Notes has what bears on how to read its verdict.
	Notes []string

	meter *budget.Meter
	// definitions has the witness as it was understood, and declarations the other symbols of the obligations.
	definitions, declarations string
	obligations               iter.Seq[obligation]
}

// obligation is a term that must be valid, with what it says in words.
type obligation struct{ meaning, term string }

// Obligations returns the commands that follow the witness in a certificate, and what each check-sat means. Each must be unsat.
func (p Proof) Obligations() (commands string, meanings []string) {
	var text strings.Builder
	text.WriteString("(push 1)\n" + p.declarations)
	for o := range p.obligations {
		text.WriteString("; " + o.meaning + "\n" + question(Not(o.term)))
		meanings = append(meanings, o.meaning)
	}
	return text.String() + "(pop 1)\n", meanings
}

func declare(name, sort string) string { return "(declare-const " + name + " " + sort + ")\n" }

func question(term string) string { return "(push 1) (assert " + term + ") (check-sat) (pop 1)\n" }

// Open returns a session in which witnesses can be checked, one at a time. The caller must close it.
func Open(solver *smt.Solver) *smt.Session { return solver.Open(smt.Config{Logic: "ALL"}) }

// Check returns if the witness proves the answer, and otherwise stops: with ErrRejected if an obligation fails.
// The session can take another witness only if Check has returned, and last is not set.
func (p Proof) Check(session *smt.Session, last bool) {
	commands, obligations := p.Obligations()
	// The two questions with known answers expose a program that says the same to everything, or is out of step.
	commands = "(push 1)\n" + p.definitions + question("false") + commands + question("true") + "(pop 1)"
	meanings := slices.Concat([]string{"the assertion false"}, obligations, []string{"the assertion true"})
	var wrong error
	err := session.Batch(p.meter, commands, len(meanings), last, func(i int, got smt.Answer) bool {
		want := smt.Unsat
		if i == len(meanings)-1 {
			want = smt.Sat
		}
		switch {
		case got == want:
		case got == smt.Sat && i > 0:
			wrong = fmt.Errorf("%w: an obligation fails for %s", ErrRejected, meanings[i])
		default:
			wrong = fmt.Errorf("the solver says %q for %s", got, meanings[i])
		}
		return wrong == nil
	})
	if err != nil || wrong != nil {
		budget.Stop(cmp.Or(err, wrong))
	}
}
