package output

// Many valuations are grouped by conditions on their variables, with a decision tree.
//
// First the variables that the answer does not depend on are dropped. Then the valuations are split by the first
// variable that is left, and its values share a branch if what remains below them is the same. A branch ends where
// one answer is left. So each valuation satisfies exactly one row, and has that row's answer. A row says nothing
// about valuations that were not given.

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
)

// valuation is the values of the variables in a state, and the answer there.
type valuation struct {
	values []string
	holds  string
}

// branch is some values of a variable, and the rows for the later variables under each of them.
type branch struct {
	values []string
	rows   []Row
}

// group returns rows that give each of the valuations, which are distinct, its answer.
func group(meter *budget.Meter, names []string, all []valuation) []Row {
	return split(meter, names, decisive(meter, len(names), all), all)
}

// decisive returns variables that suffice to tell the answer, and of which none can be spared.
func decisive(meter *budget.Meter, count int, all []valuation) []int {
	// A valuation's hash is a sum over its variables, so that one is taken out by a subtraction.
	// Should two hashes collide, a variable is kept that could have been spared.
	type assignment struct {
		variable int
		value    string
	}
	seed, sums := maphash.MakeSeed(), make([]uint64, len(all))
	hash := func(i, v int) uint64 { return maphash.Comparable(seed, assignment{v, all[i].values[v]}) }
	for i := range all {
		meter.Check()
		for v := range count {
			sums[i] += hash(i, v)
		}
	}
	needed := func(v int) bool {
		answers := map[uint64]string{}
		for i, c := range all {
			rest := sums[i] - hash(i, v)
			if holds, seen := answers[rest]; seen && holds != c.holds {
				return true
			}
			answers[rest] = c.holds
		}
		return false
	}
	var kept []int
	for v := count - 1; v >= 0; v-- {
		meter.Check()
		if needed(v) {
			kept = append(kept, v)
			continue
		}
		for i := range all {
			sums[i] -= hash(i, v)
		}
	}
	slices.Reverse(kept)
	return kept
}

// split returns the rows for some valuations, with conditions on the given variables. An empty condition is true.
func split(meter *budget.Meter, names []string, variables []int, all []valuation) []Row {
	if len(variables) == 0 || !slices.ContainsFunc(all, func(c valuation) bool { return c.holds != all[0].holds }) {
		return []Row{{Where: []string{""}, Holds: all[0].holds}}
	}
	meter.Check()
	v := variables[0]
	var values []string
	with := map[string][]valuation{}
	for _, c := range all {
		if with[c.values[v]] == nil {
			values = append(values, c.values[v])
		}
		with[c.values[v]] = append(with[c.values[v]], c)
	}
	slices.SortFunc(values, compareValues)
	var branches []*branch
	alike := map[string]*branch{}
	for _, value := range values {
		rows := split(meter, names, variables[1:], with[value])
		key := fmt.Sprintf("%#v", rows)
		if alike[key] == nil {
			alike[key] = &branch{rows: rows}
			branches = append(branches, alike[key])
		}
		alike[key].values = append(alike[key].values, value)
	}
	if len(branches) == 1 {
		return branches[0].rows
	}
	var rows []Row
	for _, b := range joinLinear(names[v], branches) {
		test := condition(names[v], b.values, values)
		for _, row := range b.rows {
			rows = append(rows, Row{Where: []string{strings.TrimSuffix(test+", "+row.Where[0], ", ")}, Holds: row.Holds})
		}
	}
	return rows
}

// compareValues puts numbers first, in their order.
func compareValues(a, b string) int {
	x, errX := strconv.ParseInt(a, 10, 64)
	y, errY := strconv.ParseInt(b, 10, 64)
	switch {
	case errX == nil && errY == nil:
		return cmp.Compare(x, y)
	case errX == nil:
		return -1
	case errY == nil:
		return 1
	}
	return strings.Compare(a, b)
}

// condition says that a variable, which takes all the values, has one of some of them. Both lists are sorted.
func condition(name string, some, all []string) string {
	if len(some) == 1 {
		return name + " = " + some[0]
	}
	items := ranges(some)
	if len(items) == 1 {
		return name + " in " + items[0]
	}
	if len(some) == len(all)-1 && len(some) > 2 {
		at := 0
		for at < len(some) && some[at] == all[at] {
			at++
		}
		return name + " != " + all[at]
	}
	if first, last, step := progression(some); step > 0 && first >= 0 && len(some) > 3 {
		return fmt.Sprintf("%[1]s in %[2]d..%[3]d, %[1]s mod %[4]d = %[5]d", name, first, last, step, first%step)
	}
	return name + " in {" + strings.Join(items, ", ") + "}"
}

// ranges writes each stretch of consecutive numbers among the values as first..last.
func ranges(values []string) []string {
	var items []string
	for from := 0; from < len(values); {
		to := from + 1
		for ; to < len(values); to++ {
			if _, _, step := progression(values[to-1 : to+1]); step != 1 {
				break
			}
		}
		if items = append(items, values[from]); to-from > 1 {
			items[len(items)-1] += ".." + values[to-1]
		}
		from = to
	}
	return items
}

// progression returns the ends and the step of two or more numbers that are evenly spaced, or else a step of 0.
func progression(values []string) (first, last, step int64) {
	for i, value := range values {
		n, err := strconv.ParseInt(value, 10, 62)
		switch {
		case err != nil || i > 1 && n-last != step:
			return 0, 0, 0
		case i == 0:
			first = n
		case i == 1:
			step = n - first
		}
		last = n
	}
	return first, last, step
}
