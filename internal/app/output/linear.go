package output

// A parameter often has another answer at each of its values: jobs <= 4 at limit = 5, jobs <= 5 at limit = 6, and so on.
// Such a stretch of rows becomes one, jobs <= limit - 1. Two neighbours suggest a linear term for each number in the
// answer, and the stretch goes on as far as putting the value into those terms gives exactly the answer that it had.

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// leastStretch is the number of rows from which they are joined.
const leastStretch = 4

// number matches a number that is no part of a name: it stands first, or after a space or a parenthesis.
var number = regexp.MustCompile(`(?:^|[ (])(-?\d+)\b`)

// template is an answer taken apart into its numbers and the words around them.
type template struct {
	words   []string
	numbers []*big.Int
}

// strictBound matches "< 1000" and "> 999", which a guard has where they are shorter than "<= 999" and ">= 1000".
var strictBound = regexp.MustCompile(` [<>] -?\d+\b`)

// inclusive writes every bound in an answer with <= or >=.
func inclusive(text string) string {
	return strictBound.ReplaceAllStringFunc(text, func(bound string) string {
		n, _ := new(big.Int).SetString(bound[3:], 10)
		if bound[1] == '<' {
			return fmt.Sprint(" <= ", n.Sub(n, big.NewInt(1)))
		}
		return fmt.Sprint(" >= ", n.Add(n, big.NewInt(1)))
	})
}

func parseTemplate(text string) template {
	var t template
	text, from := inclusive(text), 0
	for _, match := range number.FindAllStringSubmatchIndex(text, -1) {
		n, _ := new(big.Int).SetString(text[match[2]:match[3]], 10)
		t.words, t.numbers, from = append(t.words, text[from:match[2]]), append(t.numbers, n), match[3]
	}
	t.words = append(t.words, text[from:])
	return t
}

// fill returns the answer with its i-th number replaced by term(i).
func (t template) fill(term func(i int) string) string {
	var text strings.Builder
	for i := range t.numbers {
		text.WriteString(t.words[i] + term(i))
	}
	return text.String() + t.words[len(t.numbers)]
}

// joinLinear joins the stretches of branches whose answers are linear in the variable.
func joinLinear(name string, branches []*branch) []*branch {
	var joined []*branch
	for len(branches) > 0 {
		stretch, length := linearStretch(name, branches)
		if length < leastStretch {
			stretch, length = branches[0], 1
		}
		joined, branches = append(joined, stretch), branches[length:]
	}
	return joined
}

// equation matches a condition that only gives one variable a number.
var equation = regexp.MustCompile(`^(\S+) = (-?\d+)$`)

// joinLinearRows is joinLinear for finished rows. It joins those that give one variable ever larger numbers.
func joinLinearRows(rows []Row) []Row {
	var joined []Row
	for len(rows) > 0 {
		var name string
		var branches []*branch
		for i, row := range rows {
			match := equation.FindStringSubmatch(row.Where[0])
			if match == nil || i > 0 && (match[1] != name || compareValues(branches[i-1].values[0], match[2]) >= 0) {
				break
			}
			name, branches = match[1], append(branches, &branch{values: match[2:], rows: []Row{{Where: []string{""}, Holds: row.Holds}}})
		}
		if branches == nil {
			joined = append(joined, rows[0])
		}
		for _, b := range joinLinear(name, branches) {
			joined = append(joined, Row{Where: []string{condition(name, b.values, nil)}, Holds: b.rows[0].Holds})
		}
		rows = rows[max(len(branches), 1):]
	}
	return joined
}

// parameter returns the value of a branch that has one number and one row, or else nil.
func (b *branch) parameter() *big.Int {
	if len(b.values) > 1 || len(b.rows) > 1 {
		return nil
	}
	n, _ := new(big.Int).SetString(b.values[0], 10)
	return n
}

// linearStretch returns one branch for as many of the first branches as it can, and their number.
func linearStretch(name string, branches []*branch) (*branch, int) {
	if len(branches) < 2 || branches[0].parameter() == nil || branches[1].parameter() == nil {
		return nil, 0
	}
	first, second := parseTemplate(branches[0].rows[0].Holds), parseTemplate(branches[1].rows[0].Holds)
	if !slices.Equal(first.words, second.words) {
		return nil, 0
	}
	start := branches[0].parameter()
	step := new(big.Int).Sub(branches[1].parameter(), start)
	var slopes, offsets []*big.Int
	for i, n := range first.numbers {
		slope := new(big.Int).Sub(second.numbers[i], n)
		slope.Quo(slope, step)
		slopes, offsets = append(slopes, slope), append(offsets, new(big.Int).Sub(n, new(big.Int).Mul(slope, start)))
	}
	stretch := &branch{rows: []Row{{Where: branches[0].rows[0].Where}}}
	for _, b := range branches {
		value := b.parameter()
		at := func(i int) string { return new(big.Int).Add(offsets[i], new(big.Int).Mul(slopes[i], value)).String() }
		if value == nil || b.rows[0].Where[0] != stretch.rows[0].Where[0] || first.fill(at) != inclusive(b.rows[0].Holds) {
			break
		}
		stretch.values = append(stretch.values, b.values[0])
	}
	stretch.rows[0].Holds = first.fill(func(i int) string {
		term := linearTerm(slopes[i], name, offsets[i])
		if strings.HasSuffix(first.words[i], "% ") && strings.Contains(term, " ") {
			return "(" + term + ")"
		}
		return term
	})
	return stretch, len(stretch.values)
}

// linearTerm writes slope * name + offset.
func linearTerm(slope *big.Int, name string, offset *big.Int) string {
	size := new(big.Int).Abs(slope)
	if size.Cmp(big.NewInt(1)) > 0 {
		name = fmt.Sprintf("%v * %s", size, name)
	}
	switch {
	case slope.Sign() == 0:
		return offset.String()
	case slope.Sign() < 0 && offset.Sign() == 0:
		return "-" + name
	case slope.Sign() < 0:
		return fmt.Sprintf("%v - %s", offset, name)
	case offset.Sign() < 0:
		return fmt.Sprintf("%s - %v", name, new(big.Int).Neg(offset))
	case offset.Sign() > 0:
		return fmt.Sprintf("%s + %v", name, offset)
	}
	return name
}
