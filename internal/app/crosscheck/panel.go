package crosscheck

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/smt"
	"ocasmt/solver"
)

// NewPanel returns all judges but those that are named, several to a string with commas.
// If no solver is chosen and Z3 is not installed, it leaves out those that need one, and tells note.
func NewPanel(opts solver.Options, without []string, note func(string)) (Panel, error) {
	p := Panel{Options: opts}
	for name := range strings.FieldsFuncSeq(strings.Join(without, ","), func(r rune) bool { return r == ',' || r == ' ' }) {
		judge := Judge(name)
		if !slices.Contains(optionalJudges, judge) {
			return p, fmt.Errorf("--without takes smt, prover, certificate or symbolic, not %q", name)
		}
		if p.Without = append(p.Without, judge); judge == SMT {
			p.Without = append(p.Without, Prover)
		}
	}
	if _, err := smt.Find(opts.Solver); err != nil && opts.Solver != "" {
		return p, err
	} else if err != nil {
		note("z3 is not installed, nor is cvc5, so the SMT engine and certificates are left out")
		p.Without = append(p.Without, SMT, Certificate, Prover)
	}
	return p, nil
}
