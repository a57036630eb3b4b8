package oca

// What all exports share.

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// longestValuation is the length up to which a state of an SMV model keeps its values as its name.
const longestValuation = 60

// writer leaves errors to its Flush.
type writer struct{ *bufio.Writer }

func (w writer) printf(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

// omission says what m lacks of the model that it was read from, or is "" if it lacks nothing.
func (m *Model) omission() string {
	switch {
	case m.IsExcerpt():
		return "its states are not listed"
	case m.Partial:
		return "it has too many steps, so only those that can be reached from its initial configurations were read"
	case m.Reduced:
		return "it has too many transitions, so only those that matter to its specs were kept"
	}
	return ""
}

// checkComplete refuses a model whose export would give wrong answers to other questions than its own.
func (m *Model) checkComplete() error {
	if omission := m.omission(); omission != "" {
		return fmt.Errorf("%s cannot be written out as an automaton: %s; ask your questions of that file itself", m.File, omission)
	}
	return nil
}

// counterMeaning says how the c of an export relates to the integer of the source, or is "" if that goes without saying.
func (m *Model) counterMeaning() string {
	if m.Segments == nil {
		if m.Counter == "" || m.Counter == "c" {
			return ""
		}
		return "c stands for " + m.Counter
	}
	var values []string
	for _, segment := range m.Segments {
		switch {
		case segment.Downward:
			values = append(values, fmt.Sprint(segment.Origin, " - c"))
		case segment.Origin.Sign() != 0:
			values = append(values, fmt.Sprint(segment.Origin, " + c"))
		default:
			values = append(values, "c")
		}
	}
	if len(values) == 1 {
		return fmt.Sprintf("The source's %s is %s", m.Counter, values[0])
	}
	return fmt.Sprintf("The states come in groups of %d, in which the source's %s is %s", len(values), m.Counter, strings.Join(values, ", then "))
}

// deadEnds returns, for each state, the counter values at which no transition is enabled.
func (m *Model) deadEnds(meter *budget.Meter) []sets.Set {
	dead, known := slices.Repeat([]sets.Set{sets.All()}, len(m.States)), map[Transition]sets.Set{}
	for _, t := range m.Transitions {
		meter.Check()
		if _, ok := known[t.kind()]; !ok {
			known[t.kind()] = t.enabled()
		}
		dead[t.From] = dead[t.From].Minus(known[t.kind()])
	}
	return dead
}

// kind keeps only the guard and the update, which many transitions share.
func (t Transition) kind() Transition {
	return Transition{Guard: t.Guard, Update: t.Update, Reset: t.Reset}
}

func (t Transition) enabled() sets.Set {
	return guard.Set(t.Guard).Intersect(sets.Range(-t.Update, sets.Infinity))
}

// values returns the initial values as an init line has them.
func (start Init) values() string {
	switch {
	case start.Value != nil:
		return start.Value.String()
	case start.Guard == nil:
		return "[true]"
	}
	return "[" + unfold(start.Guard, nil).String() + "]"
}

// effect returns the guard and the update as a transition's line has them.
func (t Transition) effect() string {
	var parts []string
	if t.Guard = unfold(t.Guard, nil); t.decrementsZero() {
		parts = append(parts, "[false]")
	} else if t.Guard != nil {
		text := t.Guard.String()
		if text == "c = 0" || text == "c > 0" {
			text = text[2:3] + "0"
		}
		parts = append(parts, "["+text+"]")
	}
	if t.Reset {
		parts = append(parts, fmt.Sprintf(":= %d", t.Update))
	} else if t.Update != 0 {
		parts = append(parts, fmt.Sprintf("%+d", t.Update))
	}
	return strings.Join(parts, " ")
}

// unfold replaces each Alias by what it stands for. A constant whose word is a taken name becomes a test that means the same.
func unfold(f *formula.Formula, taken map[string]bool) *formula.Formula {
	switch {
	case f == nil:
		return nil
	case f.Op == formula.Alias:
		return unfold(f.Left, taken)
	case f.Op == formula.True && taken["true"]:
		return &formula.Formula{Op: formula.Test, Relation: formula.GreaterEqual}
	case f.Op == formula.False && taken["false"]:
		return &formula.Formula{Op: formula.Test, Relation: formula.Less}
	}
	left, right := unfold(f.Left, taken), unfold(f.Right, taken)
	if left == f.Left && right == f.Right {
		return f
	}
	return &formula.Formula{Op: f.Op, Left: left, Right: right, From: f.From, To: f.To}
}

// oneLine makes text fit for a comment, and for the XML that Graphviz makes of a label, which cannot hold U+FFFE or U+FFFF.
func oneLine(text string) string {
	if text == "" || lexer.Writable(text) && source.Normalize(text) == text && utf8.ValidString(text) && !strings.ContainsAny(text, "\ufffe\uffff") {
		return text
	}
	return strconv.QuoteToASCII(text)
}
