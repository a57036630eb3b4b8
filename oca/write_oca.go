package oca

// The export to the .oca format.

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// WriteOCA writes m in the .oca format. Parse reads it back as a model with the same answers; a spec that is not checked
// becomes a comment. It fails if m is Partial, Reduced or Symbolic, if the format cannot hold a name, or if two states share one.
func (m *Model) WriteOCA(w io.Writer) error {
	names := m.stateNames()
	taken, err := m.checkWritable(names)
	if err = cmp.Or(m.checkComplete(), err); err != nil {
		return err
	}
	var specs []string
	if err := budget.Catch(func() { specs = m.specLines(budget.MeterOf(w), taken) }); err != nil {
		return err
	}
	out := writer{bufio.NewWriter(w)}
	if meaning := m.counterMeaning(); meaning != "" {
		out.printf("# %s.\n", oneLine(meaning))
	}
	for _, note := range m.Notes {
		out.printf("# %s\n", oneLine(note))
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
	for _, fair := range m.Fairness {
		plain := Fairness{Often: unfold(fair.Often, taken), If: unfold(fair.If, taken)}
		out.printf("%sfair %v\n", original(fair.String(), plain.String()), plain)
	}
	for _, text := range specs {
		out.printf("\n%s\n", text)
	}
	return out.Flush()
}

// original returns a comment line with the text that the source had, if what is written differs from it.
func original(text, written string) string {
	if text == written {
		return ""
	}
	return "# " + oneLine(text) + "\n"
}

// specLines returns the text of each spec.
func (m *Model) specLines(meter *budget.Meter, taken map[string]bool) []string {
	// Unless a path can be unfair or end, an invariant is the same as its formula of CTL.
	allPathsCount := sync.OnceValue(func() bool {
		return len(m.Fairness) == 0 && !slices.ContainsFunc(m.deadEnds(meter), func(dead sets.Set) bool { return !dead.IsEmpty() })
	})
	var lines []string
	for _, spec := range m.Specs {
		meter.Check()
		f := unfold(spec.Formula, taken)
		keyword, text := "spec", f.String()
		switch {
		case f.Op == formula.Unchecked:
			lines = append(lines, fmt.Sprintf("# Left out, since a %s is not checked: %s", spec.Logic, oneLine(spec.Name+": "+text)))
			continue
		case spec.Logic == LTL:
			keyword, text = "ltl", f.LTLString()
		case spec.Logic == Invariant && !allPathsCount():
			if f.Op != formula.AG || f.Left.Contains(formula.Op.IsTemporal) {
				budget.Stop(fmt.Errorf("the invariant %q cannot be written in the .oca format", spec.Name))
			}
			keyword, text = "invariant", f.Left.String()
		}
		comment := original(spec.Formula.String(), unfold(spec.Formula, nil).String())
		lines = append(lines, fmt.Sprintf("%s%s %s: %s", comment, keyword, lexer.Name(spec.Name), text))
	}
	return lines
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
