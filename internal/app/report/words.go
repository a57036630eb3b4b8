package report

// What the page says in words: the meaning of an operator, the start, and the answer.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// longestName is the width past which a state goes by its number, and longestGuard the bytes at which a guard is cut.
	longestName  = 64
	longestGuard = 300
	maxStarts    = 4
)

// meanings has each temporal operator in words, with {a} and {b} for its operands, and {m} and {n} for its bounds.
var meanings = map[formula.Op]string{
	formula.EX:  "some next step leads to {a}",
	formula.AX:  "every next step leads to {a}",
	formula.EF:  "some run comes to {a}",
	formula.AF:  "every run comes to {a}, each in its own time",
	formula.EG:  "some run has {a} for ever",
	formula.AG:  "every run has {a} for ever",
	formula.EU:  "some run has {a} until it comes to {b}",
	formula.AU:  "every run has {a} until it comes to {b}",
	formula.EW:  "some run has {a} until it comes to {b}, or for ever",
	formula.AW:  "every run has {a} until it comes to {b}, or for ever",
	formula.ER:  "some run has {b} up to and including when it comes to {a}, or for ever",
	formula.AR:  "every run has {b} up to and including when it comes to {a}, or for ever",
	formula.UA:  "after some number of steps all runs have {b} at once, and until then they all have {a}",
	formula.UE:  "some runs have {b} after the same number of steps, and at each step before, one of them has {a}",
	formula.FA:  "after some number of steps, all runs have {a} at once",
	formula.FE:  "after some number of steps, some run has {a}",
	formula.GA:  "after any number of steps, all runs have {a}",
	formula.GE:  "after any number of steps, at least one run has {a}",
	formula.GFA: "again and again, all runs have {a} at once",
	formula.GFE: "again and again, at least one run has {a}",
	formula.FGA: "from some number of steps on, all runs have {a}",
	formula.FGE: "from some number of steps on, at least one run has {a} at each step",

	formula.EBF: "some run has {a} at some step from {m} to {n}",
	formula.ABF: "every run has {a} at some step from {m} to {n}",
	formula.EBG: "some run has {a} at each step from {m} to {n}",
	formula.ABG: "every run has {a} at each step from {m} to {n}",
	formula.EBU: "some run has {b} at some step from {m} to {n}, and {a} until then",
	formula.ABU: "every run has {b} at some step from {m} to {n}, and {a} until then",

	formula.Next:            "on every run, {a} holds after one step",
	formula.Finally:         "every run comes to a step at which {a} holds",
	formula.Globally:        "on every run, {a} holds at every step",
	formula.Until:           "on every run, {a} holds until {b} does",
	formula.WeakUntil:       "on every run, {a} holds until {b} does, or for ever",
	formula.Release:         "on every run, {b} holds up to and including when {a} does, or for ever",
	formula.BoundedFinally:  "on every run, {a} holds at some step from {m} to {n}",
	formula.BoundedGlobally: "on every run, {a} holds at each step from {m} to {n}",
	formula.BoundedUntil:    "on every run, {b} holds at some step from {m} to {n}, and {a} until then",

	formula.Min: "the least number of steps from {a} to {b}",
	formula.Max: "the greatest number of steps from {a} to {b}",
}

// meaning returns the outermost operator of a spec in words, or "" if it has none that speaks of the future.
func meaning(s oca.Spec, fair bool) string {
	f := s.Formula
	if s.Logic == oca.Invariant {
		return fill("{a} holds wherever a run can come, fair or not", f.Left, nil)
	}
	sentence := strings.NewReplacer("{m}", fmt.Sprint(f.From), "{n}", fmt.Sprint(f.To)).Replace(meanings[f.Op])
	if fair {
		sentence = strings.Replace(sentence, " run", " fair run", 1)
	}
	return fill(sentence, f.Left, f.Right)
}

func constraintsOf(s *ts.System) (constraints []oca.Fairness) {
	for _, f := range s.Fairness {
		constraint := oca.Fairness{Often: f.Often.Alias}
		if f.If != nil {
			constraint.If = f.If.Alias
		}
		constraints = append(constraints, constraint)
	}
	return constraints
}

// fairness returns each constraint in words.
func fairness(constraints []oca.Fairness) []string {
	var sentences []string
	for _, constraint := range constraints {
		sentence := "{a} holds again and again"
		if constraint.If != nil {
			sentence += ", if {b} does"
		}
		sentences = append(sentences, fill(sentence, constraint.Often, constraint.If))
	}
	return sentences
}

func fill(sentence string, a, b *formula.Formula) string {
	code := func(f *formula.Formula) string {
		if f == nil {
			return ""
		}
		return "`" + clip(f.String(), 100) + "`"
	}
	return strings.NewReplacer("{a}", code(a), "{b}", code(b)).Replace(sentence)
}

func clip(text string, length int) string {
	if runes := []rune(text); len(runes) > length {
		return string(runes[:length-1]) + "…"
	}
	return text
}

// hasLongNames reports whether some state of m goes by its number.
func hasLongNames(m *oca.Model) bool {
	return slices.ContainsFunc(m.States, func(s oca.State) bool { return source.Width(s.Name) > longestName })
}

// fullName tells apart even the states of an SMV model that differ only in the sign of its integer.
func (b *builder) fullName(s int) string {
	if trace.HasVariables(b.model) {
		return b.model.States[s].Name
	}
	return trace.State(b.model, s)
}

// name is a state's name or, if that is long, its number in the list of states.
func (b *builder) name(s int) string {
	if name := b.fullName(s); !b.numbered && source.Width(name) <= longestName {
		return name
	}
	return fmt.Sprintf("#%d", s+1)
}

func (b *builder) automatonSummary() string {
	size := counted(len(b.model.States), "state") + " and " + counted(len(b.model.Transitions), "transition")
	return "The automaton has " + size + ". It starts in " + b.starts() + "."
}

func systemSummary(s *ts.System) string {
	var integers []string
	for _, v := range s.Integers() {
		integers = append(integers, "`"+v.Name+"`")
	}
	finite, unbounded := counted(len(s.Finite()), "finite variable"), "the unbounded "+strings.Join(integers, ", ")
	switch {
	case len(integers) == 0:
		return "The model has " + finite + "."
	case len(integers) > maxStarts:
		return "The model has " + finite + " and " + counted(len(integers), "unbounded integer") + "."
	case len(s.Finite()) == 0:
		return "The model has only " + unbounded + "."
	}
	return "The model has " + finite + " and " + unbounded + "."
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (b *builder) starts() string {
	var starts []string
	for _, init := range b.model.Inits[:min(len(b.model.Inits), maxStarts)] {
		text := "`" + b.name(init.State) + "`"
		if b.model.Counter != "" {
			text += " with `" + b.initialValues(init) + "`"
		}
		starts = append(starts, text)
	}
	text := strings.Join(starts, " or in ")
	if more := len(b.model.Inits) - len(starts); more > 0 {
		text += fmt.Sprintf(" or in one of %d more", more)
	}
	if b.model.DefaultInit {
		text += ", as it has no init line"
	}
	return text
}

func (b *builder) initialValues(init oca.Init) string {
	switch {
	case b.model.Counter == "":
		return ""
	case init.Value != nil:
		return fmt.Sprintf("%s = %v", b.counter(), init.Value)
	case init.Guard == nil || init.Guard.Op == formula.True:
		return b.counter() + " >= 0"
	}
	return b.guardText(init.Guard)
}

// counter names the automaton's counter, which is not the model's integer if that has segments.
func (b *builder) counter() string {
	if b.model.Segments != nil {
		return "counter"
	}
	return b.model.Counter
}

// guardText returns a guard with the counter under the model's name for it.
func (b *builder) guardText(g *formula.Formula) string {
	return clip(strings.ReplaceAll(g.String(), "c ", b.counter()+" "), longestGuard)
}

// answer says for which values the formula holds: at all starts if they agree, and else in the given state.
func (b *builder) answer(meter *budget.Meter, r solver.Result, state int) string {
	if b.model.Counter == "" {
		return ""
	}
	values := output.Describe(meter, b.model, state, r.States)
	where := "in `" + trace.State(b.model, state) + "` "
	if rows := b.initial.Rows(meter, r); trace.HasVariables(b.model) && !slices.ContainsFunc(rows, func(row output.Row) bool { return row.Holds != values }) {
		where = ""
	} else if source.Width(where) > longestName {
		return "for values that depend on the initial state"
	}
	if values == output.EveryValue || values == output.NoValue {
		return where + "for " + values + " of `" + b.model.Counter + "`"
	}
	return where + "exactly when `" + clip(values, longestGuard) + "`"
}
