package traces

// This file says where on a run the parts of a spec get the values that decide it, and where the fairness constraints are met.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// Mark is a remark on a state or, if OnStep is set, on the step that leads to it. One with no Position is on the whole run.
type Mark struct {
	Position *big.Int
	OnStep   bool
	// Its text has the place between these two.
	before, after string
}

func (m Mark) isBy(position *big.Int) bool { return m.Position != nil && m.Position.Cmp(position) <= 0 }

func (m Mark) compare(other Mark) int {
	switch {
	case m.Position != nil && other.Position != nil:
		return m.Position.Cmp(other.Position)
	case m.Position != nil:
		return -1
	case other.Position != nil:
		return 1
	}
	return 0
}

// text returns the remark, for a place just below the row of a position.
func (m Mark) text(s Story, below *big.Int) string {
	isHere := m.Position != nil && below != nil && m.Position.Cmp(below) == 0
	place := "here"
	switch {
	case m.Position == nil:
		return m.before
	case isHere && m.OnStep:
		place = "in this step"
	case m.OnStep:
		place = fmt.Sprint("in step ", s.number(m.Position))
	case !isHere:
		place = fmt.Sprint("after step ", s.number(m.Position))
	}
	if strings.HasSuffix(m.before, " from") {
		place = strings.TrimPrefix(strings.TrimPrefix(place, "in "), "after ")
	}
	return m.before + " " + place + m.after
}

// markOn returns a mark on a position or, if the condition is on steps, on the step that leaves it.
func markOn(position *big.Int, condition *ts.Term, before, after string) Mark {
	if condition != nil && condition.IsOnSteps() {
		return Mark{plus(position, 1), true, before, after}
	}
	return Mark{position, false, before, after}
}

// AtEnd returns a mark on the last state of a finite run. The text is followed by "here".
func AtEnd(r *run.Run, text string) []Mark { return []Mark{{Position: lastPosition(r), before: text}} }

// formulaWidth is the length past which a formula is cut short.
const formulaWidth = 80

// Quoted returns a formula between backquotes, cut short if it is long.
func Quoted(f *formula.Formula) string {
	text := []rune(unbracketed(f))
	if len(text) > formulaWidth {
		text = append(text[:formulaWidth-1], '…')
	}
	return "`" + string(text) + "`"
}

// unbracketed returns the text of f without the parentheses that an atom has for its place in a formula.
func unbracketed(f *formula.Formula) string {
	text, depth := f.String(), 0
	end := strings.IndexFunc(text, func(r rune) bool {
		depth += strings.Count(string(r), "(") - strings.Count(string(r), ")")
		return depth == 0
	})
	if f.Op == formula.Alias && end > 0 && end == len(text)-1 {
		return text[1:end]
	}
	return text
}

// Fairness returns a mark for each constraint, if the run is fair.
func Fairness(r *run.Run) (marks []Mark) {
	isFair, met, _ := r.Fair()
	for i := 0; isFair && i < len(met); i++ {
		f := r.System.Fairness[i]
		if met[i] == nil {
			marks = append(marks, Mark{before: "fair: " + Quoted(f.If.Alias) + " stops holding, so " + Quoted(f.Often.Alias) + " need not"})
		} else {
			marks = append(marks, markOn(met[i], f.Often.Condition, "fair: "+Quoted(f.Often.Alias)+" holds", ""))
		}
	}
	return marks
}

// maxCauses bounds the marks for one spec.
const maxCauses = 12

type tracer struct {
	run       *run.Run
	spec      ts.Spec
	timelines map[*formula.Formula]run.Timeline
	marks     []Mark
}

// Causes returns marks that say why a spec has its value on a run. There are none if the run does not decide it.
func Causes(r *run.Run, spec ts.Spec) []Mark {
	timelines, err := r.Timelines(spec)
	if err != nil {
		return nil
	}
	t := &tracer{run: r, spec: spec, timelines: timelines}
	t.follow(spec.Formula, new(big.Int))
	return t.marks
}

func (t *tracer) mark(f *formula.Formula, at *big.Int, value run.Truth, before, after string) {
	for f.Op == formula.Not {
		f, value = f.Left, run.True-value
	}
	t.marks = append(t.marks, markOn(at, t.spec.Condition(f), fmt.Sprintf("%s is %v%s", Quoted(f), value, before), after))
}

// follow marks what gives f its value at a position.
func (t *tracer) follow(f *formula.Formula, at *big.Int) {
	value := t.timelines[f].At(at)
	if value == run.Unknown || len(t.marks) >= maxCauses || f.Op == formula.True || f.Op == formula.False {
		return
	}
	switch op := run.OnPath(f.Op); op {
	case formula.Not:
		t.follow(f.Left, at)
	case formula.And, formula.Or, formula.Implies, formula.Iff:
		t.connective(f, at)
	case formula.Next:
		t.follow(f.Left, plus(at, 1))
	case formula.Finally, formula.BoundedFinally:
		t.wait(f, at, nil, f.Left, run.True)
	case formula.Globally, formula.BoundedGlobally:
		t.wait(f, at, nil, f.Left, run.False)
	case formula.Until, formula.BoundedUntil, formula.WeakUntil:
		t.wait(f, at, f.Left, f.Right, run.True)
	case formula.Release:
		t.wait(f, at, f.Left, f.Right, run.False)
	default:
		t.mark(f, at, value, "", t.falseConjunct(f, at))
	}
}

// connective follows the one operand that decides f, or else both.
func (t *tracer) connective(f *formula.Formula, at *big.Int) {
	deciding, ok := map[formula.Op][2]run.Truth{
		formula.And: {run.False, run.False}, formula.Or: {run.True, run.True}, formula.Implies: {run.False, run.True},
	}[f.Op]
	for i, operand := range []*formula.Formula{f.Left, f.Right} {
		if ok && t.timelines[operand].At(at) == deciding[i] {
			t.follow(operand, at)
			return
		}
	}
	t.follow(f.Left, at)
	t.follow(f.Right, at)
}

// wait follows an operator that waits for goal to have a value, as long as meanwhile, if there is one, has it too.
func (t *tracer) wait(f *formula.Formula, at *big.Int, meanwhile, goal *formula.Formula, wanted run.Truth) {
	from := new(big.Int).Add(at, big.NewInt(f.From))
	first := func(g *formula.Formula, from *big.Int, value run.Truth) *big.Int {
		found := t.timelines[g].First(from, value)
		if found != nil && f.Op.IsBounded() && new(big.Int).Sub(found, at).Cmp(big.NewInt(f.To)) > 0 {
			return nil
		}
		return found
	}
	var broken *big.Int
	if meanwhile != nil {
		broken = first(meanwhile, at, run.True-wanted)
	}
	switch met := first(goal, from, wanted); {
	case met != nil && (broken == nil || met.Cmp(broken) <= 0):
		t.follow(goal, met)
	case broken != nil:
		t.follow(meanwhile, broken)
		if broken.Cmp(from) >= 0 {
			t.mark(goal, broken, run.True-wanted, "", ", and has been so far")
		}
	case f.Op.IsBounded():
		t.mark(goal, from, run.True-wanted, "", fmt.Sprintf(", and for %d steps more", f.To-f.From))
	default:
		t.mark(goal, from, run.True-wanted, " from", " on")
	}
}

// falseConjunct names the operand that makes an atom false, if that is a conjunction and the operand is short.
func (t *tracer) falseConjunct(f *formula.Formula, at *big.Int) string {
	condition := t.spec.Condition(f)
	if condition == nil || condition.Op != ts.And || !strings.Contains(f.Name, "&") {
		return ""
	}
	s, e := t.run.System, t.run.Evaluator(at)
	if condition.IsOnSteps() && e.Next == nil {
		return ""
	}
	for _, conjunct := range condition.Conjuncts() {
		if value, _ := e.Value(conjunct); value == nil || value.Sign() != 0 {
			continue
		}
		if i := slices.IndexFunc(s.Defines, func(d *ts.Define) bool { return d.Value == conjunct }); i >= 0 {
			return ", since `" + s.Defines[i].Name + "` is"
		}
		if isShort(conjunct) {
			return ", since `" + s.Expression(nil, conjunct) + "` is"
		}
	}
	return ""
}

// isShort reports whether a term has few operators, once it is written out.
func isShort(t *ts.Term) bool {
	const few = 16
	parts := []*ts.Term{t}
	for i := 0; i < len(parts) && len(parts) <= few; i++ {
		parts = append(parts, parts[i].Args...)
	}
	return len(parts) <= few
}
