package explain

// This file tells the runs of an SMV model.

import (
	"fmt"
	"math/big"

	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
	"ocasmt/solver"
)

// story returns that of a run, with the definitions that the spec reads and the places where a loop is fair.
func (n *narrator) story(r *run.Run, after *big.Int) *traces.Story {
	r = r.Within(n.meter)
	return &traces.Story{Run: r, Defines: traces.ReadBy(r.System, *n.Spec), Marks: traces.Fairness(r), After: after}
}

// tellCounterexample tells a run that a solver has found, or one that refutes an invariant or a spec of LTL all by itself.
// It marks where the parts of the spec get their values, and reports whether there is such a run.
func (n *narrator) tellCounterexample() bool {
	if n.Runs == nil {
		return false
	}
	r := n.Runs.Of[n.Evidence].Run
	if r == nil || n.Evidence != nil && (n.Logic == oca.CTL || n.Verdict != solver.Fails) {
		return false
	}
	story := n.story(r, nil)
	causes := traces.Causes(story.Run, *n.Spec)
	if causes == nil && n.Evidence != nil {
		return false
	}
	text := fmt.Sprintf("%s %s %s.", traces.Quoted(n.Spec.Formula), n.Verdict, n.where(story, causes != nil))
	story.Marks = append(causes, story.Marks...)
	n.told = append(n.told, Paragraph{Text: text, Story: story})
	return true
}

// where says how a run bears on the verdict. A finite one may decide it, or only be the start of one that does.
func (n *narrator) where(story *traces.Story, decides bool) string {
	length, _ := story.Run.Lengths()
	switch steps := new(big.Int).Sub(length, big.NewInt(1)); {
	case !story.Run.IsFinite() && story.Marks != nil:
		return "on this infinite fair run"
	case !story.Run.IsFinite():
		return "on this infinite run"
	case !decides || n.Verdict == solver.Holds:
		return "on a run that starts like this"
	case steps.Sign() == 0:
		return "in this initial state"
	case steps.Cmp(big.NewInt(1)) == 0:
		return "after this step"
	default:
		return fmt.Sprintf("after these %v steps", steps)
	}
}
