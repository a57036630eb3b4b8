package report

// What the page says in words: the meaning of an operator, the start, and the answer.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// longestName is the width past which a state goes by its number, and longestGuard the bytes at which a guard is cut.
	longestName  = 64
	longestGuard = 300
	maxStarts    = 4
)

// meanings has each temporal operator in words, with {a} and {b} for its operands.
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
}

// meaning returns the outermost operator of f in words, or "" if it is not temporal.
func meaning(f *formula.Formula) string { return fill(meanings[f.Op], f.Left, f.Right) }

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

// name is a state's name or, if that is long, its number in the list of states.
func (b *builder) name(s int) string {
	if name := trace.State(b.model, s); !b.numbered && source.Width(name) <= longestName {
		return name
	}
	return fmt.Sprintf("#%d", s+1)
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
		return fmt.Sprintf("%s = %v", b.model.Counter, init.Value)
	case init.Guard == nil || init.Guard.Op == formula.True:
		return b.model.Counter + " >= 0"
	}
	return b.guardText(init.Guard)
}

// guardText returns a guard with the counter under the model's name for it.
func (b *builder) guardText(g *formula.Formula) string {
	return clip(strings.ReplaceAll(g.String(), "c ", b.model.Counter+" "), longestGuard)
}

// describe returns a set as a guard, cut short if it is long.
func (b *builder) describe(set sets.Set) (text string) {
	switch {
	case b.model.Counter == "":
		return map[bool]string{true: "yes", false: "no"}[set.Has(0)]
	case set.IsAll():
		return "for every value of " + b.model.Counter
	case set.IsEmpty():
		return "for no value of " + b.model.Counter
	}
	if err := budget.Catch(func() { text = guard.Describe(set, b.model.Counter) }); err != nil {
		return "(" + err.Error() + ")"
	}
	return clip(text, longestGuard)
}

func (b *builder) answer(r solver.Result, state int) string {
	switch set := sets.Set(r.States[state]); {
	case b.model.Counter == "":
		return ""
	case set.IsAll() || set.IsEmpty():
		return fmt.Sprintf("in `%s` %s", b.name(state), b.describe(set))
	default:
		return fmt.Sprintf("in `%s` exactly when `%s`", b.name(state), b.describe(set))
	}
}
