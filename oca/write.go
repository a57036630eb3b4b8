package oca

// The export to the .oca format, and what all exports share.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// longestValuation is the length up to which a state of an SMV model keeps its values as its name.
const longestValuation = 60

// writer leaves errors to its Flush.
type writer struct{ *bufio.Writer }

func (w writer) printf(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

// WriteOCA writes m in the .oca format. Parse reads it back as a model with the same answers.
// It fails if the format cannot hold a name, or if two states share one.
func (m *Model) WriteOCA(w io.Writer) error {
	names := m.stateNames()
	taken, err := m.checkWritable(names)
	if err != nil {
		return err
	}
	out := writer{bufio.NewWriter(w)}
	if m.Counter != "" && m.Counter != "c" {
		out.printf("# c stands for %s.\n", oneLine(m.Counter))
	}
	for s, state := range m.States {
		out.printf("state %s", lexer.Name(names[s]))
		separator := ":"
		for _, label := range state.Labels {
			out.printf("%s %v", separator, &formula.Formula{Op: formula.Name, Name: label})
			separator = ","
		}
		if names[s] != state.Name {
			out.printf("  # %s", oneLine(state.Name))
		}
		out.printf("\n")
	}
	out.printf("\n")
	for _, start := range m.Inits {
		if !m.DefaultInit {
			out.printf("init %s %s\n", lexer.Name(names[start.State]), start.values())
		}
	}
	for _, t := range m.Transitions {
		out.printf("%s\n", strings.TrimRight(lexer.Name(names[t.From])+" -> "+lexer.Name(names[t.To])+" "+t.effect(), " "))
	}
	for _, spec := range m.Specs {
		out.printf("\n")
		plain := unfold(spec.Formula, nil)
		if text := spec.Formula.String(); text != plain.String() {
			out.printf("# %s\n", oneLine(text))
		}
		out.printf("spec %s: %v\n", lexer.Name(spec.Name), unfold(plain, taken))
	}
	return out.Flush()
}

// stateNames returns the states' names, or numbers if they come from SMV and are too long to repeat in each transition.
func (m *Model) stateNames() []string {
	numbered := len(m.Variables) > 0 && slices.ContainsFunc(m.States, func(s State) bool { return len(s.Name) > longestValuation })
	names := make([]string, len(m.States))
	for s, state := range m.States {
		if names[s] = state.Name; numbered {
			names[s] = "s" + strconv.Itoa(s)
		}
	}
	return names
}

// checkWritable returns the names of the states and the labels, if Parse would read them and those of the specs back.
func (m *Model) checkWritable(states []string) (taken map[string]bool, err error) {
	check := func(kind, name string, seen map[string]bool) {
		switch {
		case !lexer.Writable(name) || source.Normalize(name) != name:
			err = fmt.Errorf("the %s name %q cannot be written in the .oca format", kind, name)
		case seen[name] && kind != "label":
			err = fmt.Errorf("two %ss have the name %q", kind, name)
		}
		seen[name] = true
	}
	taken, specs := map[string]bool{}, map[string]bool{}
	for _, name := range states {
		check("state", name, taken)
	}
	for _, state := range m.States {
		for _, label := range state.Labels {
			check("label", label, taken)
		}
	}
	for _, spec := range m.Specs {
		check("spec", spec.Name, specs)
	}
	return taken, err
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
	return &formula.Formula{Op: f.Op, Left: left, Right: right}
}

// oneLine makes text fit for a comment.
func oneLine(text string) string {
	if text == "" || lexer.Writable(text) && source.Normalize(text) == text {
		return text
	}
	return strconv.QuoteToASCII(text)
}
