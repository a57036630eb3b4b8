package output

// The table of a result says where its formula holds. The states with the same set of counter values form a class.
// A class of a .oca model lists its states, and one of an SMV model is described by conditions on its variables.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	// namesWidth is the width from which the states of a row go on to another line.
	namesWidth = 44
	// listedStates is the size above which the largest class of a .oca model is only counted.
	listedStates = 16
	// listedValuations is the number of initial states of an SMV model above which they are grouped by conditions.
	listedValuations = 4
	// maxConditions bounds the rows of conditions.
	maxConditions = 40
)

// Row says that in the states Where, which may take several lines, a formula holds for the counter values Holds.
type Row struct {
	Where []string
	Holds string
	// Set has the values of Holds from 0 up. It is nil unless they are all that there is to draw.
	Set *sets.Set
}

// Scope says which states a table speaks of.
type Scope int

// The scopes.
const (
	// Usual is all the states of a .oca model, and the initial ones of an SMV model.
	Usual Scope = iota
	// Grouped is all the states that are listed.
	Grouped
	// EachState is Grouped with each state named.
	EachState
)

// Table makes the rows of the results for one model.
type Table struct {
	model *oca.Model
	scope Scope
	shown []int
	// variables are those that a row gives. The constants are the same in all shown states, and would make it too wide.
	variables, constants []int
}

// NewTable returns the table for m.
func NewTable(m *oca.Model, scope Scope) *Table {
	if m.IsExcerpt() {
		scope = Usual
	}
	t := &Table{model: m, scope: scope, shown: shownStates(m, scope != Usual)}
	for v := range m.Variables {
		t.variables = append(t.variables, v)
	}
	if len(t.shown) == 0 || unlisted(m, false) != "" || len(t.valuation(t.shown[0], t.variables)) <= lineWidth {
		return t
	}
	t.variables = slices.DeleteFunc(t.variables, func(v int) bool {
		varies := slices.ContainsFunc(t.shown, func(s int) bool { return m.States[s].Values[v] != m.States[t.shown[0]].Values[v] })
		if !varies {
			t.constants = append(t.constants, v)
		}
		return !varies
	})
	return t
}

// kind says what the shown states are.
func (t *Table) kind() string {
	if trace.HasVariables(t.model) && t.scope == Usual {
		return "initial state"
	}
	return "state"
}

// Heading returns the row that goes above the others.
func (t *Table) Heading() Row {
	if t.model.Counter == "" {
		return Row{Where: []string{"in " + t.kind()}, Holds: "it holds"}
	}
	return Row{Where: []string{"in " + t.kind()}, Holds: "it holds for"}
}

// Rows returns no rows if r has no sets, or if its verdict says it all.
func (t *Table) Rows(meter *budget.Meter, r solver.Result) []Row {
	if r.States == nil || !hasExactSets(t.model, t.shown) {
		return nil
	}
	var classes []*class
	var rows []Row
	if unlisted(t.model, false) != "" {
		classes = t.classes(meter, r, representatives(r.Groups))
		rows = t.byGroups(r.Groups, classes)
	} else {
		classes = t.classes(meter, r, t.shown)
		rows = t.rows(meter, classes)
	}
	if t.model.Counter == "" || t.model.IsSigned() {
		return rows
	}
	drawn := map[string]*sets.Set{}
	for _, c := range classes {
		if c.far == nil {
			drawn[c.holds] = &c.natural
		}
	}
	for i := range rows {
		rows[i].Set = drawn[rows[i].Holds]
	}
	return rows
}

func (t *Table) rows(meter *budget.Meter, classes []*class) []Row {
	switch {
	case t.model.Counter == "" && len(classes) == 1 && t.scope == Usual:
		return nil
	case !trace.HasVariables(t.model):
		return t.byNames(classes)
	case len(t.shown) > listedValuations && t.scope != EachState:
		return t.byConditions(meter, classes)
	}
	var rows []Row
	for _, c := range classes {
		for _, s := range c.states {
			meter.Check()
			rows = append(rows, Row{Where: []string{cmp.Or(t.stateName(s), "the only one")}, Holds: c.holds})
		}
	}
	return rows
}

// class is the shown states in which a formula holds for the same counter values.
type class struct {
	values
	holds  string
	states []int
}

func (t *Table) classes(meter *budget.Meter, r solver.Result, states []int) []*class {
	var classes []*class
	byKey, byText := map[string]*class{}, map[string]*class{}
	for _, s := range states {
		meter.Check()
		s = t.model.Principal(s)
		var key string
		for _, set := range r.States[s : s+max(1, len(t.model.Segments))] {
			key += strconv.Quote(sets.Set(set).Key())
		}
		if byKey[key] == nil { // Equal sets may differ in their keys.
			v := valuesIn(t.model, s, r.States)
			text := v.describe(meter, t.model)
			if byText[text] == nil {
				byText[text] = &class{values: v, holds: v.shorten(text)}
				classes = append(classes, byText[text])
			}
			byKey[key] = byText[text]
		}
		byKey[key].states = append(byKey[key].states, s)
	}
	return classes
}

// byNames returns a row for each class, with as many states on a line as fit.
func (t *Table) byNames(classes []*class) []Row {
	largest := slices.MaxFunc(classes, func(a, b *class) int { return len(a.states) - len(b.states) })
	var rows, last []Row
	for _, c := range classes {
		if c == largest && len(c.states) > listedStates && t.scope != EachState {
			last = []Row{{Where: []string{t.count(len(c.states))}, Holds: c.holds}}
			continue
		}
		lines := []string{t.stateName(c.states[0])}
		for _, s := range c.states[1:] {
			if name, end := t.stateName(s), len(lines)-1; source.Width(lines[end]+name)+3 <= namesWidth {
				lines[end] += ", " + name
			} else {
				lines = append(lines[:end], lines[end]+",", "  "+name)
			}
		}
		rows = append(rows, Row{Where: lines, Holds: c.holds})
	}
	return append(rows, last...)
}

func (t *Table) count(states int) string {
	if states == len(t.shown) {
		return fmt.Sprintf("all %d %ss", states, t.kind())
	}
	return fmt.Sprintf("the other %d %ss", states, t.kind())
}

func (t *Table) byConditions(meter *budget.Meter, classes []*class) []Row {
	if len(classes) == 1 {
		return []Row{{Where: []string{t.count(len(t.shown))}, Holds: classes[0].holds}}
	}
	var cases []valuation
	for _, c := range classes {
		for _, s := range c.states {
			cases = append(cases, valuation{t.model.States[s].Values, c.holds})
		}
	}
	rows := group(meter, t.model.Variables, cases)
	if more := len(rows) - maxConditions; more > 1 {
		rows = append(rows[:maxConditions], Row{Where: []string{fmt.Sprintf("… and %d more rows; --json has each initial state", more)}})
	}
	return rows
}

// representatives returns the states that have the sets of the groups.
func representatives(groups []solver.Group) []int {
	var states []int
	for _, g := range groups {
		if g.State >= 0 {
			states = append(states, g.State)
		}
	}
	return states
}

// byGroups returns a row for each group of a model whose initial states are too many to list.
func (t *Table) byGroups(groups []solver.Group, classes []*class) []Row {
	var rows []Row
	for _, g := range groups {
		if g.Where == "" && t.model.Counter == "" {
			return nil
		}
		row := Row{Where: []string{cmp.Or(g.Where, "all initial states")}, Holds: "(too many different sets to show)"}
		for _, c := range classes {
			if g.State >= 0 && slices.Contains(c.states, t.model.Principal(g.State)) {
				row.Holds = c.holds
			}
		}
		rows = append(rows, row)
	}
	return joinLinearRows(rows)
}

func (t *Table) stateName(s int) string {
	if !trace.HasVariables(t.model) {
		return lexer.Name(t.model.States[s].Name)
	}
	return t.valuation(s, t.variables)
}

func (t *Table) valuation(s int, variables []int) string {
	parts := make([]string, len(variables))
	for i, v := range variables {
		parts[i] = t.model.Variables[v] + " = " + t.model.States[s].Values[v]
	}
	return strings.Join(parts, ", ")
}
