package output

// A result is its verdict, the formula as it was parsed, and a table with a row for each distinct set.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// namesWidth is the width from which the states of a row go on to another line.
	namesWidth = 44
	// listedStates is the size above which the largest group is only counted.
	listedStates = 16
	// longestGuard is the length in bytes at which the description of a set is cut.
	longestGuard = 4000
)

// Text prints results for people.
type Text struct {
	// Evidence, if set, writes the evidence for a result below its table.
	Evidence func(io.Writer, solver.Result)

	out       *bufio.Writer
	model     *oca.Model
	allStates bool
	shown     []int
	// variables are those that tell the shown states of an SMV model apart. The others are stated once.
	variables, constants []int
	verdicts             map[solver.Verdict]int
	// spaced says that the next result needs a blank line before it.
	spaced bool
}

// NewText returns a printer. With allStates it names every state, even in a large group or in an SMV model.
func NewText(w io.Writer, m *oca.Model, allStates bool) *Text {
	p := &Text{
		out: bufio.NewWriterSize(w, 1<<16), model: m, allStates: allStates,
		shown: shownStates(m, allStates), verdicts: map[solver.Verdict]int{},
	}
	p.splitVariables()
	if m.DefaultInit {
		p.printf("%s\n", DefaultInit(m))
		p.spaced = true
	}
	return p
}

// DefaultInit says where a model with no init line starts.
func DefaultInit(m *oca.Model) string {
	return fmt.Sprintf("The model has no init line, so it starts in its first state, %s, at c = 0.", lexer.Name(m.States[0].Name))
}

// printf leaves errors to the next Flush.
func (p *Text) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }

// Print writes one result.
func (p *Text) Print(r solver.Result) error {
	// Without a counter, the verdict says it all unless it tells states apart.
	namesStates := p.model.Counter != "" || p.allStates || len(p.shown) > 1 && r.Verdict == solver.Fails
	if len(p.constants) > 0 && r.States != nil && namesStates {
		p.printConstants()
	}
	if p.spaced {
		p.printf("\n")
	}
	p.spaced = true
	p.verdicts[r.Verdict]++
	name := r.Name
	if !isSMV(p.model) {
		name = lexer.Name(name)
	}
	p.printf("%s: %s", name, r.Verdict)
	if r.Engine == solver.SMT && r.Verdict != solver.Unknown {
		p.printf(" (by the smt engine)")
	}
	p.printf("\n  %v\n", r.Formula)
	if r.Verdict == solver.Unknown {
		p.printf("  reason: %s\n", strings.ReplaceAll(r.Reason, "\n", "\n  "))
	}
	if state, counter, ok := failure(p.model, r); ok {
		p.printf("  false at the start")
		if name := p.stateName(state); name != "" {
			p.printf(" in %s", name)
		}
		if p.model.Counter != "" {
			p.printf(" with %s = %v", p.model.Counter, counter)
		}
		p.printf("\n")
	}
	if r.States != nil && hasExactSets(p.model, p.shown) {
		p.table(p.groups(r))
	} else if r.States != nil {
		p.printf("  no sets: %s\n", partialSets)
	}
	if p.Evidence != nil {
		p.Evidence(p.out, r)
	}
	return p.out.Flush()
}

// Close sums up, if there were several results.
func (p *Text) Close() error {
	holds, fails, unknown := p.verdicts[solver.Holds], p.verdicts[solver.Fails], p.verdicts[solver.Unknown]
	if total := holds + fails + unknown; total > 1 {
		p.printf("\n%d specs: %d %s, %d %s", total, holds, agree(holds, "hold"), fails, agree(fails, "fail"))
		if unknown > 0 {
			p.printf(", %d unknown", unknown)
		}
		p.printf("\n")
	}
	return p.out.Flush()
}

func agree(count int, verb string) string {
	if count == 1 {
		return verb + "s"
	}
	return verb
}

// group is the shown states in which a formula holds on the same set.
type group struct {
	guard  string
	states []int
}

func (p *Text) groups(r solver.Result) []*group {
	var groups []*group
	byKey, byGuard := map[string]*group{}, map[string]*group{}
	for _, s := range p.shown {
		set := sets.Set(r.States[s])
		key := set.Key()
		if byKey[key] == nil {
			text := p.describe(set)
			if byGuard[text] == nil {
				byGuard[text] = &group{guard: text}
				groups = append(groups, byGuard[text])
			}
			byKey[key] = byGuard[text]
		}
		byKey[key].states = append(byKey[key].states, s)
	}
	for _, g := range groups {
		if len(g.guard) > longestGuard {
			set := r.States[g.states[0]]
			g.guard = fmt.Sprintf("%s … (cut short: the threshold is %d, the period is %d, and --json lists all of it)",
				g.guard[:strings.LastIndexAny(g.guard[:longestGuard], "&|")+1], set.Threshold(), set.Period())
		}
	}
	return groups
}

func (p *Text) describe(set sets.Set) (text string) {
	if p.model.Counter == "" {
		return fmt.Sprint(set.Has(0))
	}
	if err := budget.Catch(func() { text = guard.Describe(set, p.model.Counter) }); err != nil {
		return "(see --json: " + err.Error() + ")"
	}
	return text
}

func (p *Text) table(groups []*group) {
	if p.model.Counter == "" && len(groups) == 1 && !p.allStates {
		return // The verdict says it all.
	}
	largest := slices.MaxFunc(groups, func(a, b *group) int { return len(a.states) - len(b.states) })
	counted := len(largest.states) > listedStates && !p.allStates
	if counted {
		groups = append(slices.DeleteFunc(groups, func(g *group) bool { return g == largest }), largest)
	}
	rows, width := make([][]string, len(groups)), 0
	for i, g := range groups {
		if g == largest && counted {
			rows[i] = []string{p.count(len(g.states))}
		} else {
			rows[i] = p.names(g.states)
		}
		for _, line := range rows[i] {
			if w := source.Width(line); w <= 2*namesWidth {
				width = max(width, w)
			}
		}
	}
	for i, lines := range rows {
		for j, line := range lines {
			if j > 0 && !isSMV(p.model) {
				p.printf("    %s\n", line)
				continue
			}
			p.printf("    %s%s  %s\n", line, strings.Repeat(" ", max(0, width-source.Width(line))), groups[i].guard)
		}
	}
}

func (p *Text) count(states int) string {
	kind := "states"
	if isSMV(p.model) {
		kind = "initial states"
	}
	if states == len(p.shown) {
		return fmt.Sprintf("all %d %s", states, kind)
	}
	return fmt.Sprintf("the other %d %s", states, kind)
}

// names lists states on lines: those of SMV one to a line, and others as many as fit.
func (p *Text) names(states []int) []string {
	var lines []string
	for _, s := range states {
		name, last := p.stateName(s), len(lines)-1
		switch {
		case name == "":
			lines = append(lines, "initial state")
		case last < 0 || isSMV(p.model):
			lines = append(lines, name)
		case source.Width(lines[last]+name)+3 <= namesWidth:
			lines[last] += ", " + name
		default:
			lines[last] += ","
			lines = append(lines, "  "+name)
		}
	}
	return lines
}

func (p *Text) stateName(s int) string {
	if !isSMV(p.model) {
		return lexer.Name(p.model.States[s].Name)
	}
	return p.valuation(s, p.variables)
}

func (p *Text) valuation(s int, variables []int) string {
	state := p.model.States[s]
	if len(state.Values) < len(p.model.Variables) {
		return state.Name
	}
	parts := make([]string, len(variables))
	for i, v := range variables {
		parts[i] = p.model.Variables[v] + " = " + state.Values[v]
	}
	return strings.Join(parts, ", ")
}

// splitVariables sets aside the variables that all shown states agree on, if a row would be too wide with them.
func (p *Text) splitVariables() {
	for v := range p.model.Variables {
		p.variables = append(p.variables, v)
	}
	if len(p.valuation(p.shown[0], p.variables)) <= 2*namesWidth {
		return
	}
	p.variables = slices.DeleteFunc(p.variables, func(v int) bool {
		one := []int{v}
		first := p.valuation(p.shown[0], one)
		if slices.ContainsFunc(p.shown, func(s int) bool { return p.valuation(s, one) != first }) {
			return false
		}
		p.constants = append(p.constants, v)
		return true
	})
}

func (p *Text) printConstants() {
	line := "In every initial state:"
	if p.allStates {
		line = "In every state:"
	}
	for item := range strings.SplitAfterSeq(p.valuation(p.shown[0], p.constants), ", ") {
		if item = strings.TrimSpace(item); len(line)+len(item) > 2*namesWidth {
			p.printf("%s\n", line)
			line = " "
		}
		line += " " + item
	}
	p.printf("%s\n", line)
	p.constants, p.spaced = nil, true
}
