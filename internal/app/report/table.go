package report

// Where a formula holds: a row for each distinct set, with the states that have it.

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/solver"
)

const (
	// maxStrips bounds the rows of a table that have a picture. The others have only their guard.
	maxStrips = 16
	// namesShown bounds the states of a row that are named before it is unfolded.
	namesShown = 6
	// listRoom bounds the bytes, over the whole page, of the lists that are folded away.
	listRoom = 3 << 20
	// rowSize is about what the markup of a row takes.
	rowSize = 80
)

type table struct {
	Formula string
	// Reason, if set, is why the sets are not known.
	Reason       string
	Heading      output.Row
	Rows, Folded []row
	// Omitted counts the states that are in no row.
	Omitted int
}

// HasPeriod reports whether some strip marks its threshold and period.
func (t *table) HasPeriod() bool {
	return slices.ContainsFunc(t.Rows, func(r row) bool { return r.Strip != nil && r.Strip.Marks != "" })
}

type row struct {
	Names string
	// More counts the further states, which Others names if there was room.
	More   int
	Others string
	Guard  string
	Strip  *strip
}

// spend reports whether a list has room for size more bytes, and takes it.
func (b *builder) spend(size int) bool {
	if size > b.room {
		return false
	}
	b.room -= size
	return true
}

// table takes the rows of an SMV model from conditions.
func (b *builder) table(r solver.Result, focus system.Config, conditions *output.Table) *table {
	t := &table{Formula: r.Formula.String(), Reason: r.Reason, Heading: conditions.Heading()}
	if r.States == nil {
		return t
	}
	err := b.allowance.Run(b.began, func(meter *budget.Meter) {
		if trace.HasVariables(b.model) {
			t.Rows = conditionRows(conditions.Rows(meter, r))
		} else {
			b.fill(meter, t, r, focus)
		}
	})
	if err != nil {
		return &table{Formula: t.Formula, Reason: err.Error(), Heading: t.Heading}
	}
	return t
}

// fill gives t the rows of a .oca model.
func (b *builder) fill(meter *budget.Meter, t *table, r solver.Result, focus system.Config) {
	for i, g := range b.groups(meter, region(r.States), focus.State) {
		meter.Check()
		if i >= maxStrips && b.room < rowSize {
			t.Omitted += len(g.states)
			continue
		}
		names := make([]string, len(g.states))
		for j, s := range g.states {
			names[j] = b.name(s)
		}
		separator, shown := ", ", min(len(names), namesShown)
		if len(names) <= shown+2 {
			shown = len(names)
		}
		line := row{Names: strings.Join(names[:shown], separator), More: len(names) - shown, Guard: clip(output.Describe(meter, b.model, g.states[0], r.States), longestGuard)}
		if others := strings.Join(names[shown:], separator); b.spend(len(others)) {
			line.Others = others
		}
		if i >= maxStrips {
			b.room -= min(b.room, rowSize+len(line.Names)+len(line.Guard))
			t.Folded = append(t.Folded, line)
			continue
		}
		if b.model.Counter != "" {
			var start *big.Int
			if i == 0 {
				start = focus.Counter
			}
			line.Strip = newStrip(g.values, start)
		}
		t.Rows = append(t.Rows, line)
	}
}

// conditionRows returns the rows of an SMV model, which are those of solve.
func conditionRows(rows []output.Row) []row {
	converted := make([]row, len(rows))
	for i, r := range rows {
		converted[i] = row{Names: strings.ReplaceAll(strings.Join(r.Where, "\n"), " = ", "\u00a0=\u00a0"), Guard: clip(r.Holds, longestGuard)}
		if r.Set != nil && i < maxStrips {
			converted[i].Strip = newStrip(*r.Set, nil)
		}
	}
	return converted
}

type group struct {
	values sets.Set
	states []int
}

// groups gathers the states by their sets: first the state in focus alone, then the groups with an initial state.
func (b *builder) groups(meter *budget.Meter, r system.Region, focus int) []*group {
	type outline struct{ threshold, period, first int64 }
	groups := []*group{{r[focus], []int{focus}}}
	byKey, alike := map[string]*group{}, map[outline][]*group{}
	for s, values := range r {
		if s == focus {
			continue
		}
		meter.Check()
		key := values.Key()
		if byKey[key] == nil { // equal sets may differ in their keys
			o := outline{values.Threshold(), values.Period(), values.Next(0)}
			at := slices.IndexFunc(alike[o], func(g *group) bool { return g.values.Equal(values) })
			if at < 0 {
				at, alike[o] = len(alike[o]), append(alike[o], &group{values: values})
				groups = append(groups, alike[o][at])
			}
			byKey[key] = alike[o][at]
		}
		byKey[key].states = append(byKey[key].states, s)
	}
	rank := map[*group]int{}
	for _, init := range b.model.Inits {
		meter.Check()
		rank[byKey[r[init.State].Key()]] = -1
	}
	slices.SortStableFunc(groups[1:], func(g, h *group) int { return cmp.Compare(rank[g], rank[h]) })
	return groups
}
