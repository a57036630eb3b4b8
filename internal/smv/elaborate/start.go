package elaborate

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file reads the texts of Options.At. Each is a list of conditions with commas between them, as "mode=idle, jobs <= 5".
// As for a .oca file, a colon may follow, and then a value of the integer or a guard in brackets.

// startText is one of the texts while it is read.
type startText struct {
	*elaborator
	integers []*ts.Variable
	text     string
	far      *big.Int
}

// addStart gives the system the start that text describes.
func (f *elaborator) addStart(text string) {
	t := &startText{elaborator: f, integers: f.system.Integers(), text: text}
	list := source.Normalize(text)
	var items []string
	if parts := splitOutsideBrackets(list, ':'); len(parts) == 2 && !strings.Contains(list, "?") && !strings.Contains(list, "esac") {
		list, items = parts[0], t.integerItems(parts[0], parts[1])
	} else if strings.TrimSpace(list) == "" {
		t.stopf("expected values of variables, or a condition on them")
	}
	items = slices.Concat(splitOutsideBrackets(list, ','), items)
	var conditions []*syntax.Expr
	problem := syntax.Attempt(func() {
		for _, item := range items {
			if item != "" && (item != "main" || len(f.system.Variables) > len(t.integers)) {
				conditions = append(conditions, t.parse(t.condition(item)))
			}
		}
		f.system.Starts = append(f.system.Starts, t.start(conditions))
	})
	if problem != nil {
		t.stopf("%s", t.explain(problem))
	}
}

func (t *startText) stopf(format string, args ...any) {
	ts.Start{Text: t.text}.Refuse(fmt.Sprintf(format, args...))
}

// start returns the start that has the given conditions, which are read in the module main.
func (t *startText) start(conditions []*syntax.Expr) ts.Start {
	start := ts.Start{Text: t.text, Far: t.far, Kept: map[*ts.Variable]bool{}}
	named := map[*ts.Variable]bool{}
	for _, e := range conditions {
		condition := t.operand(e, t.instances[0], ts.Boolean)
		t.forbid(condition, "a start", e.Start())
		start.Require(t.Prime(condition), e.Start())
		for _, read := range condition.Reads(0) {
			named[read.Variable] = true
			start.Reachable = start.Reachable || !read.Variable.Unbounded
		}
	}
	for _, v := range t.system.Variables {
		written := t.written[v]
		isAlways := len(written) > 0 && written[0].time == ""
		switch {
		case !v.Unbounded:
			start.Kept[v] = !isAlways || written[0].value.IsSet && written[0].value.Uses&ts.UsesInteger == 0
		case isAlways || named[v]:
			start.Named = append(start.Named, v)
		case len(t.integers) == 1:
			start.Named = append(start.Named, v)
			start.Require(t.At(v.Pos).Equal(t.Read(v, 1), t.Number(0)), v.Pos)
		}
	}
	return start
}

// splitOutsideBrackets returns the parts of text between the separators that no brackets enclose, without blanks around them.
func splitOutsideBrackets(text string, separator rune) (parts []string) {
	depth, from := 0, 0
	for i, r := range text {
		switch {
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == separator && depth == 0:
			parts, from = append(parts, strings.TrimSpace(text[from:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[from:]))
}

// equation splits an item of the form NAME=VALUE.
func equation(item string) (name, value string, ok bool) {
	name, value, ok = strings.Cut(item, "=")
	name = strings.TrimSpace(name)
	return name, strings.TrimSpace(value), ok && !strings.ContainsAny(name, "<>!&|(+ ")
}

// integerItems returns the item for what follows the colon after list.
func (t *startText) integerItems(list, value string) []string {
	switch integers := t.integers; {
	case len(integers) == 0 && value == "0":
		return nil
	case len(integers) == 0:
		t.stopf("the model has no integer to give a value to")
	case len(integers) > 1:
		t.stopf("the model has several integers, so name the one that you mean, as in %s=%s", integers[0].Name, value)
	}
	integer := t.integers[0].Name
	for _, item := range splitOutsideBrackets(list, ',') {
		if name, _, ok := equation(item); ok && name == integer {
			t.stopf("%s is given twice", integer)
		}
	}
	return []string{integer + "=" + value}
}

// condition returns an item in the language of SMV.
func (t *startText) condition(item string) string {
	name, value, ok := equation(item)
	isBoolean := func(v *ts.Variable) bool { return v.Name == name && v.Type == ts.Boolean }
	if ok && (strings.EqualFold(value, "true") || strings.EqualFold(value, "false")) && slices.ContainsFunc(t.system.Variables, isBoolean) {
		return name + "=" + strings.ToUpper(value)
	}
	if !ok || len(t.integers) != 1 || name != t.integers[0].Name {
		return item
	}
	if strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]") {
		return guardCondition(name, value)
	}
	if number, ok := new(big.Int).SetString(value, 10); ok && number.CmpAbs(big.NewInt(limits.Constant)) > 0 {
		if t.far != nil {
			t.stopf("%s is given twice", name)
		}
		if t.far = number; number.Sign() < 0 {
			return name + " < -" + strconv.Itoa(limits.Constant/2)
		}
		return name + " > " + strconv.Itoa(limits.Constant/2)
	}
	return item
}

// guardCondition returns the condition for a guard in brackets. One in the syntax of a .oca file is about
// the values from 0 up, and may call the integer c. Any other is taken to be in SMV already.
func guardCondition(integer, text string) string {
	// The name must not be part of a word, such as mod.
	word := regexp.MustCompile(`(^|[^\pL])` + regexp.QuoteMeta(integer) + `($|[^\pL])`)
	m, err := oca.Parse("", []byte("init s "+word.ReplaceAllString(text, "${1}c$2")))
	if err != nil && !errors.Is(err, budget.ErrInternal) {
		return text[1 : len(text)-1]
	} else if err != nil {
		budget.Stop(err)
	}
	condition := integer + " >= 0"
	if guard := m.Inits[0].Guard; guard != nil {
		condition += " & (" + strings.NewReplacer("c", integer, "true", "TRUE", "false", "FALSE").Replace(guard.String()) + ")"
	}
	return condition
}

func (t *startText) parse(condition string) *syntax.Expr {
	spec := t.tree.ParseSpec(t.meter, &source.File{Name: "--at", Text: condition}, "INVARSPEC")
	if spec.Body.HasTemporal || spec.Context != nil {
		t.stopf("expected a condition on one state, with no temporal operator and no IN")
	}
	return spec.Body
}

// explain returns the message for a problem, which is more to the point if an item is NAME=VALUE with a word misspelled.
func (t *startText) explain(problem *source.Error) string {
	var names []string
	for _, v := range t.system.Variables {
		names = append(names, v.Name)
	}
	for _, item := range splitOutsideBrackets(t.text, ',') {
		name, value, ok := equation(item)
		if ok && problem.Column == 1 && !slices.Contains(names, name) {
			return "the model has no variable " + lexer.Quote(name) + source.Suggest(name, names, lexer.Quote)
		}
		if value, _, _ = strings.Cut(value, ":"); ok && t.undeclared == value {
			return ts.NoReachableState + ": " + problem.Message
		}
	}
	return problem.Message
}
