package syntax

// This file turns a PSLSPEC into the formula of LTL or CTL that means the same, by the definitions of the operators in
// the PSL standard (IEEE 1850, Annex B). Every path is infinite, so a strong and a weak next are the same.
// It takes the operators that NuSMV checks, and stops at any other. Sequences are in psl_sequence.go.

import (
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
)

type translator struct {
	meter *budget.Meter
	// bound has the value of each name that a forall or a forany around the current expression binds.
	bound map[string]*Expr
	// linear and branching are an operator of each logic, once one has been met.
	linear, branching *Expr
}

// translatePSL returns a formula and its section. It stops the computation at an operator that is not checked.
func translatePSL(meter *budget.Meter, written *Expr) (body *Expr, section string) {
	t := &translator{meter: meter, bound: map[string]*Expr{}}
	body = t.property(written)
	switch {
	case t.branching == nil:
		return body, "LTLSPEC"
	case t.linear != nil:
		t.branching.Pos.Stopf("%s is an operator of CTL, and cannot stand in one PSLSPEC with %s", t.branching.Text, t.linear.Text)
	}
	return body, "CTLSPEC"
}

func notChecked(e *Expr, what string) { e.Pos.Stopf("PSL's %s is not supported", what) }

// build is like derive, and stops if the formula has grown too large.
func (t *translator) build(e *Expr) *Expr {
	t.meter.Check()
	t.checkSize(e, int64(derive(e).size))
	return e
}

func (t *translator) checkSize(at *Expr, size int64) {
	if size > limits.PSLSize {
		at.Pos.Stopf("written out, this has more names and operators than the limit of %d", limits.PSLSize)
	}
}

// connect joins operands with a Boolean operator. Like temporal, it takes its position from at.
func (t *translator) connect(at *Expr, operator string, args ...*Expr) *Expr {
	if len(args) == 1 && operator != "!" {
		return args[0]
	}
	return t.build(&Expr{Kind: Operator, Text: operator, Pos: at.Pos, Args: args})
}

func (t *translator) temporal(at *Expr, operator string, args ...*Expr) *Expr {
	op := max(linearPrefix[operator], linearInfix[operator], prefixOperators[operator], pathOperators[operator+"U"])
	if op.IsLTL() {
		t.linear = at
	} else {
		t.branching = at
	}
	return t.build(&Expr{Kind: Temporal, Op: op, Text: operator, Pos: at.Pos, Args: args})
}

// smvSpelling has the operators of PSL that the other specs spell differently.
var smvSpelling = map[string]string{"&&": "&", "||": "|", "^": "xor", "always": "G", "eventually!": "F"}

func respell(operator string) string {
	if spelling, ok := smvSpelling[operator]; ok {
		return spelling
	}
	return operator
}

func (t *translator) property(e *Expr) *Expr {
	switch {
	case e.Kind == pslOperator:
		return t.operator(e)
	case e.Kind == Name && t.bound[e.Text] != nil:
		return t.bound[e.Text]
	case len(e.Args) == 0:
		return e
	}
	copied := *e
	if copied.Args = t.properties(e.Args); e.Kind == Operator {
		copied.Text = respell(e.Text)
	}
	t.build(&copied)
	if copied.HasTemporal {
		return t.overFormulas(&copied)
	}
	return &copied
}

func (t *translator) properties(list []*Expr) []*Expr {
	translated := make([]*Expr, len(list))
	for i, e := range list {
		translated[i] = t.property(e)
	}
	return translated
}

// overFormulas rewrites e, an operator of SMV that has a temporal operand, with the Boolean connectives.
func (t *translator) overFormulas(e *Expr) *Expr {
	switch {
	case e.Kind == Case:
		return t.choice(e, e.Args)
	case e.Kind != Operator:
	case e.Text == "=":
		return t.connect(e, "<->", e.Args...)
	case e.Text == "!=":
		return t.connect(e, "xor", e.Args...)
	case e.Text == "!" || e.IsLogical():
		return e
	}
	e.Pos.Stopf("a temporal operator is supported only under the Boolean operators, = and !=")
	return nil
}

// choice returns the formula that the arms of a case select.
func (t *translator) choice(e *Expr, arms []*Expr) *Expr {
	rest := arms[len(arms)-1]
	if len(arms)%2 == 0 && !isTrue(arms[len(arms)-2]) {
		notChecked(e, "case over temporal operators, unless its last condition is TRUE,")
	}
	for i := (len(arms)-1)/2*2 - 2; i >= 0; i -= 2 {
		rest = t.connect(e, "|", t.connect(e, "&", arms[i], arms[i+1]), t.connect(e, "&", t.connect(e, "!", arms[i]), rest))
	}
	return rest
}

func isTrue(e *Expr) bool { return e.Kind == Boolean && e.Value == 1 }

func (t *translator) operator(e *Expr) *Expr {
	switch stem(e.Text) {
	case "forall", "forany":
		return t.replicated(e)
	case "{}":
		return t.match(e)
	case "|->", "|=>":
		return t.suffixImplication(e)
	case "always", "eventually", "G", "F", "U", "W", "A", "E", "EX", "EF", "EG", "AX", "AF", "AG":
		return t.temporal(e, respell(e.Text), t.properties(e.Args)...)
	case "never":
		return t.temporal(e, "G", t.connect(e, "!", t.property(e.Args[0])))
	case "until", "before":
		return t.until(e, t.property(e.Args[0]), t.property(e.Args[1]))
	case "X", "next", "next_a", "next_e":
		return t.next(e, t.property(e.Args[0]))
	case "next_event", "next_event_a", "next_event_e":
		return t.nextEvent(e, t.property(e.Args[0]), t.property(e.Args[1]))
	case "":
		notChecked(e, "! after a sequence that stands alone")
	}
	notChecked(e, e.Text)
	return nil
}

// wait returns "a U b" if the operator of e is strong, and "a W b" if not.
func (t *translator) wait(e, a, b *Expr) *Expr {
	if strings.Contains(e.Text, "!") {
		return t.temporal(e, "U", a, b)
	}
	return t.temporal(e, "W", a, b)
}

// until translates "a until b" and "a before b".
func (t *translator) until(e, a, b *Expr) *Expr {
	isInclusive := strings.HasSuffix(e.Text, "_")
	if stem(e.Text) == "before" {
		// "a before b" is "!b until_ a", and "a before_ b" is "!b until a".
		a, b, isInclusive = t.connect(e, "!", b), a, !isInclusive
	}
	if isInclusive {
		b = t.connect(e, "&", a, b)
	}
	return t.wait(e, a, b)
}

func (t *translator) next(e, f *Expr) *Expr {
	if e.Steps == nil {
		return t.temporal(e, "X", f)
	}
	from, to := t.numbers(e, 0)
	bounded := t.temporal(e, "F", f)
	if bounded.Op = formula.BoundedFinally; stem(e.Text) == "next_a" {
		bounded.Op, bounded.Text = formula.BoundedGlobally, "G"
	}
	bounded.Steps = &Steps{number(e, from), number(e, to)}
	return bounded
}

// nextEvent says f of the steps at which the event occurs for the from-th to the to-th time: of all, or of some.
func (t *translator) nextEvent(e, event, f *Expr) *Expr {
	from, to := int64(1), int64(1)
	if e.Steps != nil {
		from, to = t.numbers(e, 1)
	}
	connective := "&"
	if stem(e.Text) == "next_event_e" {
		connective = "|"
	}
	atEvent := func(f *Expr) *Expr { return t.wait(e, t.connect(e, "!", event), t.connect(e, "&", event, f)) }
	rest := atEvent(f)
	for range to - from {
		rest = atEvent(t.connect(e, connective, f, t.temporal(e, "X", rest)))
	}
	for range from - 1 {
		rest = atEvent(t.temporal(e, "X", rest))
	}
	return rest
}
