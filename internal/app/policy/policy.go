// Package policy says what a build makes of the results: which specs it leaves out, and which verdicts it wants.
package policy

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/solver"
)

// Outcome is what a result means for a build.
type Outcome uint8

// The outcomes, from the best to the worst.
const (
	Passed Outcome = iota
	Failed
	Undecided
)

// Policy is that for all the models of one run.
type Policy struct {
	// Skip and ExpectFail name specs, as the user typed them.
	Skip, ExpectFail []string
	// Strict fails a spec that holds vacuously.
	Strict bool

	// names has those of the specs of the models so far, and expected those of the last model's that should fail.
	names    []string
	expected map[string]bool
}

// Select returns m without the specs that are skipped, and their names.
func (p *Policy) Select(m check.Model) (_ check.Model, skipped []string) {
	var names []string
	for _, spec := range m.Specs() {
		names = append(names, spec.Name)
	}
	named := func(given []string) map[string]bool {
		found := map[string]bool{}
		for _, name := range given {
			if i, err := load.Find(name, names, "spec"); err == nil {
				found[names[i]] = true
			}
		}
		return found
	}
	skip := named(p.Skip)
	p.names, p.expected = slices.Concat(p.names, names, m.Omitted), named(p.ExpectFail)
	return m.Without(skip), slices.DeleteFunc(names, func(name string) bool { return !skip[name] })
}

// Unmatched returns an error if a name matches no spec of the models so far.
func (p *Policy) Unmatched() error {
	for i, name := range slices.Concat(p.Skip, p.ExpectFail) {
		if _, err := load.Find(name, p.names, "spec"); err != nil && i < len(p.Skip) {
			return fmt.Errorf("--skip: %w", err)
		} else if err != nil {
			return fmt.Errorf("--expect-fail: %w", err)
		}
	}
	return nil
}

// Judge returns the outcome of a result for the last model, and why. Where its verdict does not tell, it adds that as a note.
func (p *Policy) Judge(r *check.Result) (outcome Outcome, why string) {
	switch expected := p.expected[r.Name]; {
	case r.Verdict == solver.Unknown:
		return Undecided, "unknown: " + r.Reason
	case r.Verdict == solver.Fails && !expected:
		return Failed, r.Name + " fails"
	case r.Verdict == solver.Fails:
		outcome, why = Passed, r.Name+" fails, as expected"
	case expected:
		outcome, why = Failed, r.Name+" holds, but is expected to fail"
	case p.Strict && len(r.Vacuous) > 0:
		return Failed, r.Name + " holds vacuously, whatever stands for `" + strings.Join(r.Vacuous, "`, or for `") + "`"
	case r.MayBeVacuous:
		return Undecided, r.Name + " holds, but it is not known whether it does so vacuously"
	default:
		return Passed, ""
	}
	r.Notes = append(slices.Clip(r.Notes), why)
	return outcome, why
}
