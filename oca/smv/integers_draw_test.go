package smv_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// This file draws models with a negative or a second integer. Each part is drawn as text together with
// its meaning as a Go function, so the meaning owes nothing to the reader.

// point is a configuration, with the input of a step from it.
type point struct{ mode, phase, x, y, input int64 }

type number struct {
	text string
	at   func(point) int64
}

type condition struct {
	text string
	at   func(point) bool
}

// rule is an arm of a case: where its condition is the first to hold, mode, x and y each take one of some values.
type rule struct {
	when       condition
	mode, x, y []number
}

type drawnModel struct {
	kind   string
	rules  []rule
	starts []point
	text   string
	// at is set if the starts are not the model's own.
	at []string
}

type drawer struct {
	*rand.Rand
	kind string
}

var modelKinds = []string{
	"signed", "signed", "negated", "floor", "constant", "bounded", "timed", "difference", "sum", "unread", "conserved", "lagging", "clock", "ring",
}

func (d drawer) hasY() bool { return d.kind != "signed" && d.kind != "negated" && d.kind != "floor" }

func pick[T any](d drawer, options ...T) T { return options[d.IntN(len(options))] }

func (d drawer) small() int64 { return d.Int64N(9) - 4 }

func constant(k int64) number { return number{fmt.Sprintf("(%d)", k), func(point) int64 { return k }} }

var (
	modeValue  = number{"mode", func(p point) int64 { return p.mode }}
	inputValue = number{"input", func(p point) int64 { return p.input }}
	xValue     = number{"x", func(p point) int64 { return p.x }}
	yValue     = number{"y", func(p point) int64 { return p.y }}
)

func binary(a number, op string, b number) number {
	text := "(" + a.text + " " + op + " " + b.text + ")"
	if op == "min" || op == "max" {
		text = op + "(" + a.text + ", " + b.text + ")"
	}
	return number{text, func(p point) int64 {
		switch v, w := a.at(p), b.at(p); op {
		case "+":
			return v + w
		case "-":
			return v - w
		case "*":
			return v * w
		case "/":
			return v / w
		case "mod":
			return v % w
		case "min":
			return min(v, w)
		default:
			return max(v, w)
		}
	}}
}

func comparison(a number, op string, b number) condition {
	return condition{a.text + " " + op + " " + b.text, func(p point) bool {
		v, w := a.at(p), b.at(p)
		return v < w && strings.Contains("<= !=", op) && op != "=" || v == w && strings.HasSuffix(op, "=") && op != "!=" || v > w && (op[0] == '>' || op == "!=")
	}}
}

// tested returns a number that the model may test.
func (d drawer) tested() number {
	switch d.kind {
	case "difference":
		return pick(d, binary(xValue, "-", yValue), binary(yValue, "-", xValue))
	case "sum":
		return binary(xValue, "+", yValue)
	case "clock":
		return pick(d, xValue, xValue, binary(yValue, "mod", constant(3)), binary(binary(yValue, "+", modeValue), "mod", constant(2)))
	case "ring":
		return pick(d, binary(xValue, "-", yValue), binary(xValue, "mod", constant(3)), binary(binary(yValue, "+", constant(1)), "mod", constant(2)))
	case "conserved", "lagging":
		return pick(d, xValue, yValue)
	case "constant", "bounded", "timed":
		return pick(d, xValue, yValue, binary(xValue, "+", yValue), binary(xValue, "-", binary(yValue, "*", constant(2))))
	}
	return xValue
}

func (d drawer) test() condition {
	op, n := pick(d, "<", "<=", "=", "!=", ">", ">="), d.tested()
	switch d.IntN(11) {
	case 0, 1:
		return comparison(modeValue, pick(d, "=", "!="), constant(d.Int64N(3)))
	case 2:
		return comparison(binary(n, "mod", constant(2+d.Int64N(2))), op, constant(d.Int64N(3)-1))
	case 3:
		return comparison(binary(n, "*", constant(pick[int64](d, 2, -3))), op, pick(d, constant(d.small()), modeValue))
	case 4:
		return comparison(binary(n, "/", constant(2+d.Int64N(2))), op, pick(d, constant(d.small()), binary(modeValue, "-", constant(1))))
	case 5:
		return comparison(constant(d.small()), op, binary(modeValue, "-", binary(binary(n, "/", constant(2)), "min", constant(2))))
	case 6:
		return comparison(binary(n, "max", binary(constant(0), "-", n)), op, binary(modeValue, "+", constant(d.Int64N(3))))
	}
	return comparison(n, op, constant(d.small()))
}

func (d drawer) stepOf(v number) number {
	return pick(d, v, binary(v, "+", constant(d.small())), binary(v, pick(d, "+", "-"), pick(d, inputValue, modeValue, constant(1))))
}

func (d drawer) rule() rule {
	r := rule{when: pick(d, d.test(), d.test(), comparison(inputValue, "=", constant(d.Int64N(3)))), y: []number{yValue}}
	for range 1 + d.IntN(2) {
		r.mode, r.x = append(r.mode, pick(d, modeValue, constant(d.Int64N(3)))), append(r.x, d.stepOf(xValue))
	}
	if d.IntN(10) == 0 {
		r.mode[0] = binary(binary(binary(d.tested(), "/", constant(2)), "min", constant(2)), "max", constant(0))
	}
	rare := d.IntN(4) == 0
	climb := func(v number) number { return binary(v, "+", pick(d, inputValue, modeValue, constant(1))) }
	switch d.kind {
	case "conserved":
		amount := pick(d, inputValue, modeValue, constant(d.small()))
		r.x, r.y = []number{binary(xValue, "+", amount)}, []number{binary(yValue, "-", amount)}
		return r
	case "lagging":
		r.y = []number{d.stepOf(xValue)}
		return r
	case "clock":
		r.y = []number{climb(yValue)}
		return r
	case "ring":
		r.x, r.y = []number{climb(xValue), xValue}, []number{climb(yValue)}
		return r
	case "difference", "sum":
		if r.y = []number{d.stepOf(yValue), d.stepOf(yValue)}[d.IntN(2):]; rare && d.IntN(2) == 0 {
			r.x, r.y = []number{constant(d.small())}, []number{constant(d.small())}
		} else if rare && d.kind == "difference" {
			r.y = []number{xValue}
		}
		return r
	case "floor":
		r.x = []number{binary(binary(xValue, "+", binary(constant(300), "*", constant(d.Int64N(3)-1))), "max", constant(-7)), binary(r.x[0], "max", constant(-9))}
		return r
	case "negated":
		r.x[0] = pick(d, r.x[0], binary(constant(d.small()), "-", xValue))
	case "bounded":
		r.y = []number{pick(d, binary(binary(d.stepOf(yValue), "min", constant(3)), "max", constant(-2)), binary(d.stepOf(pick(d, xValue, yValue)), "mod", constant(3)))}
	case "timed":
		// Only the phase keeps y small.
		step := d.stepOf(yValue)
		r.y = []number{{"(phase = 2 ? 0 : " + step.text + ")", func(p point) int64 { return step.at(p) * min(2-p.phase, 1) }}}
	case "unread":
		r.y = []number{d.stepOf(yValue)}
	}
	if rare {
		r.x[0] = pick(d, constant(d.small()), binary(xValue, "mod", constant(3)), binary(xValue, "min", constant(d.small())))
	}
	if d.hasY() && d.kind != "unread" && d.IntN(3) == 0 {
		r.x[0] = binary(xValue, pick(d, "+", "-"), yValue)
	}
	return r
}

func set(values []number) string {
	var texts []string
	for _, v := range values {
		texts = append(texts, v.text)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

func (d drawer) model() drawnModel {
	m := drawnModel{kind: d.kind}
	for range 2 + d.IntN(3) {
		m.rules = append(m.rules, d.rule())
	}
	m.rules[len(m.rules)-1].when = condition{"TRUE", func(point) bool { return true }}
	text, names := "MODULE main\nIVAR input : 0..2;\nVAR mode : 0..2; x : integer;\n", []string{"mode", "x"}
	if d.hasY() {
		text, names = text+"VAR y : integer;\n", append(names, "y")
	}
	if d.kind == "timed" {
		text += "VAR phase : 0..2;\nASSIGN init(phase) := 0; next(phase) := (phase + 1) mod 3;\n"
	}
	var starts []string
	for i := range int64(1 + d.IntN(2)) {
		start, condition := d.start()
		start.mode = i
		m.starts, starts = append(m.starts, start), append(starts, fmt.Sprintf("mode = %d & %s", i, condition))
	}
	m.text = text + "INIT " + strings.Join(starts, " | ") + "\n" + d.steps(m.rules, names)
	if d.IntN(4) == 0 {
		moved, at := d.start()
		for i := range m.starts {
			m.starts[i].x, m.starts[i].y = moved.x, moved.y
		}
		m.at = []string{at}
	}
	return m
}

// start returns values of the integers, and a condition that says so.
func (d drawer) start() (point, string) {
	start := point{x: d.small()}
	if !d.hasY() {
		return start, fmt.Sprintf("x = %d", start.x)
	}
	if start.y = d.Int64N(5) - 2; d.kind == "clock" || d.kind == "ring" {
		start.x, start.y = start.x+4, start.y+2
	}
	return start, fmt.Sprintf("x = %d & y = %d", start.x, start.y)
}

// steps writes the rules as assignments, as implications or as a disjunction.
func (d drawer) steps(rules []rule, names []string) (text string) {
	style, earlier := d.IntN(3), "TRUE"
	if d.kind == "clock" || d.kind == "ring" {
		// Intervals must show that the operand of a remainder has a floor, and they cannot tell that implications cover all cases.
		style = max(style, 1)
	}
	var alternatives []string
	arms := make([]string, len(names))
	for _, r := range rules {
		var effects []string
		for i, name := range names {
			values := set([][]number{r.mode, r.x, r.y}[i])
			arms[i], effects = arms[i]+"\n  "+r.when.text+" : "+values+";", append(effects, "next("+name+") in "+values)
		}
		first, effect := "("+earlier+" & "+r.when.text+")", strings.Join(effects, " & ")
		text += "TRANS " + first + " -> " + effect + "\n"
		alternatives, earlier = append(alternatives, first+" & "+effect), earlier+" & !("+r.when.text+")"
	}
	switch style {
	case 0:
		return text
	case 1:
		return "TRANS " + strings.Join(alternatives, "\n  | ") + "\n"
	}
	text = ""
	for i, name := range names {
		text += "ASSIGN next(" + name + ") := case" + arms[i] + " esac;\n"
	}
	return text
}

func (m drawnModel) successors(p point) (next []point) {
	for p.input = range 3 {
		for _, r := range m.rules {
			if !r.when.at(p) {
				continue
			}
			for _, mode := range r.mode {
				for _, x := range r.x {
					for _, y := range r.y {
						q := point{mode: mode.at(p), x: x.at(p), y: y.at(p)}
						if m.kind == "timed" {
							q.phase = (p.phase + 1) % 3
						}
						next = append(next, q)
					}
				}
			}
			break
		}
	}
	return next
}
