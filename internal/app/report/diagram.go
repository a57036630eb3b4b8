package report

// The space-time diagram of a synchronization operator, for a few states: the counter goes across,
// and the depth down. A square is a depth that would do, and a dot one at which only some runs are there.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
	"ocasmt/solver"
)

const (
	maxDiagrams = 3
	maxPanels   = 3
	// A panel has at least these columns and rows, and up to twice as many to take in the evidence.
	leastColumns = 28
	leastRows    = 36
	// A point takes pitch pixels. The margins hold the labels.
	pitch     = 9
	panelLeft = 40
	panelTop  = 30
	// candidates bounds the states near the start among which the panels are chosen.
	candidates = 24
)

type figure struct {
	Formula string
	// Square and Dot say what those marks stand for, and Reading how the answer follows from them.
	Square, Dot, Reading string
	Panels               []panel
	// Failure, if set, is why there are no panels.
	Failure string
}

// HasBorders reports whether a panel shows a border.
func (f *figure) HasBorders() bool {
	return slices.ContainsFunc(f.Panels, func(p panel) bool { return p.Borders != "" })
}

type panel struct {
	Name           string
	Width, Height  int
	Frame          string
	Squares, Dots  string
	Columns, Rows  []label
	Full, Empty    string
	AnswerY        int
	Start          string
	BoundX, BoundY int
	Counter        string
	Borders        string
	Slopes         []slant
}

// view says what the diagram of an operator shows: the bounds of a UA b, or of a UE b.
type view struct {
	all, negated bool
	reading      string
}

var views = map[formula.Op]view{
	formula.UA:  {true, false, "a square"},
	formula.FA:  {true, false, "a square"},
	formula.GE:  {true, true, "no square"},
	formula.GFA: {true, false, "squares without end"},
	formula.FGE: {true, true, "only finitely many squares"},
	formula.UE:  {false, false, "a square"},
	formula.FE:  {false, false, "a square"},
	formula.GA:  {false, true, "no square"},
	formula.GFE: {false, false, "squares without end"},
	formula.FGA: {false, true, "only finitely many squares"},
}

// figure draws f, from where the evidence explains it or else from the state in focus. It returns nil if an operand is unknown.
func (b *builder) figure(name string, f *formula.Formula, evidence *solver.Evidence, focus system.Config) *figure {
	v, left, right := views[f.Op], f.Left, f.Right
	if right == nil {
		left, right = &formula.Formula{Op: formula.True}, f.Left
	}
	if v.negated && right.Op == formula.Not {
		right = right.Left
	} else if v.negated {
		right = &formula.Formula{Op: formula.Not, Left: right}
	}
	a, target := b.check(name, left, nil).States, b.check(name, right, nil).States
	if a == nil || target == nil {
		return nil
	}
	d := &figure{Formula: f.String(), Reading: v.reading}
	switch {
	case v.all && f.Right == nil:
		d.Square, d.Dot = "all runs have {b} at this depth", "some do, but not all"
	case v.all:
		d.Square, d.Dot = "all runs have {b} at this depth, and {a} until then", "some run has {b}, but that is not enough"
	case f.Right == nil:
		d.Square = "some run has {b} at this depth"
	default:
		d.Square, d.Dot = "some runs have {b} at this depth, and between them {a} at each one before", "some run has {b}, but that is not enough"
	}
	d.Square, d.Dot = fill(d.Square, left, right), fill(d.Dot, left, right)
	p := plot{builder: b, focus: focus, columns: leastColumns, rows: leastRows, bound: -1}
	// The formula false holds exactly where no fair path starts.
	unfair := b.check(name, &formula.Formula{Op: formula.False}, nil).States
	if unfair == nil {
		return nil
	}
	p.fair = region(unfair).Complement()
	if answer := b.check(name, f, nil).States; answer != nil {
		p.answer = region(answer)
	}
	p.takeIn(about(evidence, f))
	if err := b.within(func(meter *budget.Meter) { d.Panels = p.panels(meter, v.all, region(a), region(target)) }); err != nil {
		d.Failure = err.Error()
	}
	return d
}

// about returns the part of the evidence that explains f, or nil.
func about(e *solver.Evidence, f *formula.Formula) *solver.Evidence {
	if e == nil || e.Formula == f {
		return e
	}
	for _, because := range e.Because {
		if found := about(because, f); found != nil {
			return found
		}
	}
	return nil
}

type plot struct {
	*builder
	focus         system.Config
	columns, rows int
	// bound is the least bound in focus, or -1.
	bound        int
	answer, fair system.Region
}

// takeIn moves the focus to some evidence, and makes room for it.
func (p *plot) takeIn(e *solver.Evidence) {
	if e != nil && e.Counter != nil {
		p.focus = system.Config{State: e.State, Counter: e.Counter}
	}
	if c := p.focus.Counter; c == nil || !c.IsInt64() || c.Int64() >= 2*leastColumns {
		p.focus.Counter = nil
	} else {
		p.columns = max(p.columns, int(c.Int64())+3)
	}
	if p.model.Counter == "" {
		p.columns = 1
	}
	if e != nil && e.Bound != nil && e.Bound.IsInt64() && e.Bound.Int64() < 2*leastRows && p.focus.Counter != nil {
		p.bound = int(e.Bound.Int64())
		p.rows = max(p.rows, p.bound+3)
	}
}

// panels draws the state in focus, and the nearest others whose pictures differ.
func (p *plot) panels(meter *budget.Meter, all bool, left, right system.Region) []panel {
	if p.sys == nil {
		sys, _ := system.Compile(meter, p.model)
		p.sys = sys.CutDown(meter, p.fair)
	}
	states := near(p.model, []int{p.focus.State}, p.rows, len(p.sys))
	sys := p.sys.Select(states)
	a, b := left.Select(states), right.Select(states)
	shown := min(len(states), candidates)
	squares, dots := make([]system.Region, p.rows), make([]system.Region, p.rows)
	for k, row := 0, b; k < p.rows; k, row = k+1, sys.Pre(meter, row) {
		dots[k] = row
	}
	if all {
		for k, row := 0, b; k < p.rows; k, row = k+1, a.Minus(sys.Pre(meter, row.Complement())) {
			squares[k] = row[:shown]
		}
	} else {
		copy(squares, dots)
		for m := 1; m < p.rows && !a.Complement().IsEmpty(); m++ { // a holds m steps before the end
			for k, row := m, a.Intersect(dots[m]); k < p.rows; k, row = k+1, sys.Pre(meter, row) {
				squares[k] = squares[k][:shown].Intersect(row)
			}
		}
	}
	var panels []panel
	var drawn []int
	for i, s := range states[:shown] {
		next := p.panel(s, func(v int64, k int) (square, dot bool) { return squares[k][i].Has(v), dots[k][i].Has(v) })
		same := func(other panel) bool { return other.Squares == next.Squares && other.Dots == next.Dots }
		if i == 0 || len(panels) < maxPanels && next.Squares+next.Dots != "" && !slices.ContainsFunc(panels, same) {
			panels, drawn = append(panels, next), append(drawn, s)
		}
	}
	for i, s := range drawn {
		if p.model.Counter != "" {
			p.drawBorders(&panels[i], p.borders(meter, s, all, left, right))
		}
	}
	return panels
}

// borders returns those of the dots of a state and, for UA, those of its squares.
func (p *plot) borders(meter *budget.Meter, s int, all bool, a, b system.Region) []border {
	states := p.sys.Closure([]int{s})
	sys, a, b := p.sys.Select(states), a.Select(states), b.Select(states)
	rules := []diagram.Rule{{Sys: sys, First: b}}
	if all {
		rules = append(rules, diagram.Rule{Sys: sys.Restrict(a), First: b, Always: a})
	}
	return p.bordersOf(meter, rules)
}

func (p *plot) panel(s int, at func(v int64, k int) (square, dot bool)) panel {
	x := func(v int) int { return panelLeft + v*pitch }
	y := func(k int) int { return panelTop + k*pitch }
	out := panel{
		Name: p.name(s), Counter: p.model.Counter, Width: max(x(p.columns)+pitch, 120), Height: y(p.rows) + 3*pitch, AnswerY: y(p.rows + 2),
		Frame: fmt.Sprintf("M%d %dH%dV%dH%[1]dz", x(0)-2, y(0)-2, x(p.columns)+1, y(p.rows)+1),
	}
	var squares, dots, full, empty strings.Builder
	for v := range p.columns {
		for k := range p.rows {
			if square, dot := at(int64(v), k); square {
				fmt.Fprintf(&squares, "M%d %dh8v8h-8z", x(v), y(k))
			} else if dot {
				fmt.Fprintf(&dots, "M%d %dh0", x(v)+4, y(k)+4)
			}
		}
		if v%5 == 0 && p.model.Counter != "" {
			out.Columns = append(out.Columns, label{x(v) + 4, y(0) - 6, fmt.Sprint(v)})
		}
		if p.answer != nil {
			path := map[bool]*strings.Builder{true: &full, false: &empty}[p.answer[s].Has(int64(v))]
			fmt.Fprintf(path, "M%d %dh7v7h-7z", x(v), y(p.rows+1))
		}
	}
	for k := 0; k < p.rows; k += 5 {
		out.Rows = append(out.Rows, label{x(0) - 6, y(k) + 8, fmt.Sprint(k)})
	}
	out.Squares, out.Dots, out.Full, out.Empty = squares.String(), dots.String(), full.String(), empty.String()
	if s == p.focus.State && p.focus.Counter != nil {
		v := int(p.focus.Counter.Int64())
		out.Start = fmt.Sprintf("M%d %dh10V%dh-10z", x(v)-1, y(0)-2, y(p.rows+2))
		if p.bound >= 0 {
			out.BoundX, out.BoundY = x(v)+4, y(p.bound)+4
		}
	}
	return out
}

// near returns at most limit states within some steps of the roots, the nearest first.
func near(m *oca.Model, roots []int, steps, limit int) []int {
	next := make([][]int, len(m.States))
	for _, t := range m.Transitions {
		next[t.From] = append(next[t.From], t.To)
	}
	var states []int
	depth := map[int]int{}
	visit := func(list []int, d int) {
		for _, s := range list {
			if _, seen := depth[s]; !seen && d <= steps && len(states) < limit {
				depth[s], states = d, append(states, s)
			}
		}
	}
	visit(roots, 0)
	for done := 0; done < len(states); {
		s := states[done]
		visit(next[s], depth[s]+1)
		done++
	}
	return states
}
