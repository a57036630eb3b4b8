package syntax

import "ocasmt/internal/base/limits"

// This file works out the counts and ranges of PSL, and writes out forall and forany, with a copy for each value.

func number(at *Expr, value int64) *Expr { return &Expr{Kind: Number, Value: value, Pos: at.Pos} }

// numbers returns the ends of the range of e, which must be numerals from least up.
func (t *translator) numbers(e *Expr, least int64) (from, to int64) {
	if e.Steps.To == nil {
		notChecked(e, e.Text+" with inf")
	}
	from, to = t.numeral(e.Steps.From), t.numeral(e.Steps.To)
	if from < least {
		e.Pos.Stopf("%s counts from %d", e.Text, least)
	}
	if to < from {
		e.Pos.Stopf("the range %d:%d is empty", from, to)
	}
	return from, to
}

func (t *translator) numeral(end *Expr) int64 {
	value, sign := t.property(end), int64(1)
	if value.Kind == Operator && value.Text == "-" && len(value.Args) == 1 {
		value, sign = value.Args[0], -1
	}
	if value.Kind != Number || value.Big != nil {
		end.Start().Stopf("a count or a range of PSL is supported only if it is written with numerals")
	}
	return sign * value.Value
}

// replicated writes out a forall or a forany.
func (t *translator) replicated(e *Expr) *Expr {
	name, body := e.Args[0].Text, e.Args[1]
	if e.Steps != nil {
		notChecked(e, e.Text+" over an array")
	}
	var values []*Expr
	for _, item := range e.Args[2:] {
		values = append(values, t.values(item)...)
		t.checkSize(e, int64(len(values)))
	}
	outer := t.bound[name]
	copies, size := make([]*Expr, len(values)), 0
	for i, value := range values {
		t.bound[name] = value
		copies[i] = t.property(body)
		size += copies[i].size + 1
		t.checkSize(e, int64(size))
	}
	t.bound[name] = outer
	if e.Text == "forany" {
		return t.connect(e, "|", copies...)
	}
	return t.connect(e, "&", copies...)
}

// values returns those that one item in the braces of a forall stands for.
func (t *translator) values(item *Expr) (values []*Expr) {
	switch {
	case item.Steps == nil:
		return []*Expr{item}
	case item.Steps.From == item.Steps.To:
		return []*Expr{t.property(item.Steps.From)}
	}
	from, to := t.numbers(item, -limits.Constant)
	t.checkSize(item, to-from)
	for value := from; value <= to; value++ {
		values = append(values, number(item, value))
	}
	return values
}
