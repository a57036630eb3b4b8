package crosscheck

import (
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Summary counts models. A model counts by its worst comparison.
type Summary struct {
	Models   int `json:"models"`
	Agree    int `json:"agree"`
	Unknown  int `json:"unknown"`
	Disagree int `json:"disagree"`
	// Unconfirmed models agree, but have a verdict on which nothing independent of the engines was conclusive.
	Unconfirmed int `json:"unconfirmed"`
	// Periodic models have an answer with a period above 1, Fair ones have fairness constraints, and LTL ones such a spec.
	Periodic int `json:"periodic"`
	Fair     int `json:"fair"`
	LTL      int `json:"ltl"`
	// Decided counts, for each judge, the models of which it decided all that it was asked, which was something.
	// The SMT engine counts only if it needed the solver, and certificates only if every spec has one.
	Decided map[Judge]int `json:"decided"`
	// A certificate was verified for Certified of the Certifiable specs, which are those of a kind that certificates cover.
	Certified   int `json:"certified"`
	Certifiable int `json:"certifiable"`
	// Brute force was conclusive for Conclusive of all Points.
	Conclusive int `json:"conclusive"`
	Points     int `json:"points"`
}

// Add counts a report.
func (s *Summary) Add(r Report) {
	some := func(is func(Comparison) bool) bool { return slices.ContainsFunc(r.Comparisons, is) }
	count := func(total *int, condition bool) {
		if condition {
			*total++
		}
	}
	s.Models++
	count(&s.Agree, r.Outcome() == Agree)
	count(&s.Unknown, r.Outcome() == Unknown)
	count(&s.Disagree, r.Outcome() == Disagree)
	count(&s.Unconfirmed, r.Outcome() == Agree && some(Comparison.Unconfirmed))
	count(&s.Fair, len(r.Model.Fairness) > 0)
	count(&s.LTL, slices.ContainsFunc(r.Model.Specs, func(spec oca.Spec) bool { return spec.Formula.Contains(formula.Op.IsLTL) }))
	count(&s.Periodic, some(func(c Comparison) bool {
		_, direct := c.Answers[Direct].shape()
		_, smt := c.Answers[SMT].shape()
		return max(direct, smt) > 1
	}))
	if s.Decided == nil {
		s.Decided = map[Judge]int{}
	}
	for _, judge := range exactJudges {
		worked := some(func(c Comparison) bool {
			return c.Answers[judge].decided() && (judge != SMT || c.Answers[judge].Engine == solver.SMT)
		})
		missed := some(func(c Comparison) bool {
			return c.Answers[judge].Verdict == solver.Unknown || judge == Certificate && c.whole && !c.Answers[judge].asked()
		})
		if worked && !missed {
			s.Decided[judge]++
		}
	}
	for _, c := range r.Comparisons {
		s.Conclusive, s.Points = s.Conclusive+c.Conclusive, s.Points+c.Points
		count(&s.Certifiable, c.Answers[Certificate].asked())
		count(&s.Certified, c.Answers[Certificate].decided())
	}
}

func (s Summary) String() string {
	models := "models"
	if s.Models == 1 {
		models = "model"
	}
	text := fmt.Sprintf("%d %s: %d agree, %d unknown, %d disagree\n", s.Models, models, s.Agree, s.Unknown, s.Disagree)
	for _, line := range []struct {
		what   string
		count  int
		always bool
	}{
		{"agree, but with a verdict on which nothing independent was conclusive", s.Unconfirmed, false},
		{"with a period above 1", s.Periodic, true},
		{"with fairness", s.Fair, false},
		{"with LTL", s.LTL, false},
		{"decided by the direct engine", s.Decided[Direct], true},
		{"decided by the solver", s.Decided[SMT], true},
		{"decided by the symbolic representation", s.Decided[Symbolic], false},
		{"decided by the solver on the model's own variables", s.Decided[Prover], false},
		{"with a verdict that the evaluator confirms", s.Decided[Evaluator], false},
		{"with every spec certified", s.Decided[Certificate], true},
	} {
		if line.always || line.count > 0 {
			text += fmt.Sprintf("  %s: %d\n", line.what, line.count)
		}
	}
	if s.Certifiable > 0 {
		text += fmt.Sprintf("  specs certified: %d of the %d that certificates cover\n", s.Certified, s.Certifiable)
	}
	return text + fmt.Sprintf("  points where brute force was conclusive: %d of %d\n", s.Conclusive, s.Points)
}
