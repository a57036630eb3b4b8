package logic

// This file writes total terms as SMT-LIB. Numbers and symbolic constants are Ints, and words are bit-vectors.

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"ocasmt/internal/ts"
)

// Text returns a total term as one expression, in which name gives the symbol for each Var.
// A part that occurs twice is bound by let. The bound symbols start with "t!".
func Text(t *ts.Term, name func(read *ts.Term) string) string {
	p := printer{name: name, uses: map[*ts.Term]int{}, bound: map[*ts.Term]string{}}
	p.count(t)
	layers := p.layers()
	for _, layer := range layers {
		p.write("(let (")
		for _, part := range layer {
			symbol := "t!" + strconv.Itoa(len(p.bound))
			p.write("(", symbol, " ")
			p.term(part)
			p.write(")")
			p.bound[part] = symbol
		}
		p.write(") ")
	}
	p.term(t)
	p.write(strings.Repeat(")", len(layers)))
	return p.text.String()
}

// layers groups the parts that occur twice, so that each has only those of earlier groups in it. One let binds a whole group.
func (p *printer) layers() (layers [][]*ts.Term) {
	needed := map[*ts.Term]int{}
	for _, part := range p.order {
		layer := 0
		for _, arg := range part.Args {
			layer = max(layer, needed[arg])
		}
		if p.uses[part] > 1 {
			if layer == len(layers) {
				layers = append(layers, nil)
			}
			layers[layer] = append(layers[layer], part)
			layer++
		}
		needed[part] = layer
	}
	return layers
}

type printer struct {
	text  strings.Builder
	name  func(*ts.Term) string
	uses  map[*ts.Term]int
	bound map[*ts.Term]string
	// order has the operators, each after its operands.
	order []*ts.Term
}

func (p *printer) count(t *ts.Term) {
	if len(t.Args) == 0 {
		return
	}
	if p.uses[t]++; p.uses[t] > 1 {
		return
	}
	for _, arg := range t.Args {
		p.count(arg)
	}
	p.order = append(p.order, t)
}

func (p *printer) write(pieces ...string) {
	for _, piece := range pieces {
		p.text.WriteString(piece)
	}
}

func (p *printer) apply(operator string, args ...*ts.Term) {
	p.write("(", operator)
	for _, arg := range args {
		p.write(" ")
		p.term(arg)
	}
	p.write(")")
}

// operators has the name of each plain operator: on what is no word, on unsigned words, and on signed ones.
var operators = map[ts.Op][3]string{
	ts.Not: {"not"}, ts.And: {"and"}, ts.Or: {"or"}, ts.Equal: {"=", "=", "="}, ts.Less: {"<", "bvult", "bvslt"},
	ts.Add: {"+", "bvadd", "bvadd"}, ts.Sub: {"-", "bvsub", "bvsub"}, ts.Mul: {"*", "bvmul", "bvmul"},
	ts.Div: {"div", "bvudiv", "bvsdiv"}, ts.Mod: {"mod", "bvurem", "bvsrem"},
	ts.BitNot: {1: "bvnot", "bvnot"}, ts.BitAnd: {1: "bvand", "bvand"}, ts.BitOr: {1: "bvor", "bvor"}, ts.BitXor: {1: "bvxor", "bvxor"},
	ts.Concat: {1: "concat", "concat"}, ts.ShiftLeft: {1: "bvshl", "bvshl"}, ts.ShiftRight: {1: "bvlshr", "bvashr"},
}

func operator(t *ts.Term) string {
	switch first := t.Args[0]; {
	case first.Type != ts.Word:
		return operators[t.Op][0]
	case first.Word.Signed:
		return operators[t.Op][2]
	}
	return operators[t.Op][1]
}

func (p *printer) term(t *ts.Term) {
	switch symbol := p.bound[t]; {
	case symbol != "":
		p.write(symbol)
	case t.Op == ts.Var:
		p.write(p.name(t))
	case t.Op == ts.Const || t.Op == ts.Huge:
		p.write(Constant(t.Type, t.Word, t.Constant()))
	case t.Op == ts.Fail || t.IsSet:
		panic("logic: a term that is not total cannot be written")
	case t.Op == ts.Case:
		for i := 0; i+1 < len(t.Args); i += 2 {
			p.write("(ite ")
			p.term(t.Args[i])
			p.write(" ")
			p.term(t.Args[i+1])
			p.write(" ")
		}
		p.term(t.Args[len(t.Args)-1])
		p.write(strings.Repeat(")", len(t.Args)/2))
	case t.Op == ts.Slice:
		top := int(t.Value) + t.Word.Width
		p.write(fmt.Sprintf("((_ extract %d %d) ", top-1, t.Value))
		p.extended(t.Args[0], top)
		p.write(")")
	case t.Op == ts.ShiftLeft || t.Op == ts.ShiftRight:
		width := max(t.Word.Width, t.Args[1].Word.Width)
		p.write(fmt.Sprintf("((_ extract %d 0) (%s ", t.Word.Width-1, operator(t)))
		p.extended(t.Args[0], width)
		p.write(" ")
		p.extended(t.Args[1], width)
		p.write("))")
	case t.Op == ts.ToNumber && t.Args[0].Word.Signed:
		w := t.Args[0].Word
		p.write("(let (")
		p.apply("t!w", t.Args[0])
		p.write(fmt.Sprintf(") (- (bv2nat t!w) (ite (bvslt t!w (_ bv0 %d)) %v 0)))", w.Width, new(big.Int).Lsh(big.NewInt(1), uint(w.Width))))
	case t.Op == ts.ToNumber:
		p.apply("bv2nat", t.Args...)
	case (t.Op == ts.Div || t.Op == ts.Mod) && t.Type != ts.Word:
		// SMT-LIB's div and mod agree with ours on a dividend that is not negative.
		p.write("(let (")
		p.apply("t!n", t.Args[0])
		p.apply("t!d", t.Args[1])
		p.write(fmt.Sprintf(") (ite (>= t!n 0) (%s t!n t!d) (- (%[1]s (- t!n) t!d))))", operator(t)))
	default:
		p.apply(operator(t), t.Args...)
	}
}

// extended writes a word with at least the given width.
func (p *printer) extended(t *ts.Term, width int) {
	switch more := width - t.Word.Width; {
	case more <= 0:
		p.term(t)
	case t.Word.Signed:
		p.apply(fmt.Sprintf("(_ sign_extend %d)", more), t)
	default:
		p.apply(fmt.Sprintf("(_ zero_extend %d)", more), t)
	}
}

// Constant writes a value of the given type.
func Constant(t ts.Type, w ts.WordType, value *big.Int) string {
	switch {
	case t == ts.Boolean:
		return strconv.FormatBool(value.Sign() != 0)
	case t == ts.Word:
		return fmt.Sprintf("(_ bv%v %d)", ts.WordType{Width: w.Width}.Wrap(value), w.Width)
	case value.Sign() < 0:
		return "(- " + value.String()[1:] + ")"
	}
	return value.String()
}

// Sort returns that of a variable.
func Sort(v *ts.Variable) string {
	switch v.Type {
	case ts.Boolean:
		return "Bool"
	case ts.Word:
		return fmt.Sprintf("(_ BitVec %d)", v.Word.Width)
	}
	return "Int"
}

// Logic returns the name of a small logic that has the variables and the terms.
func Logic(variables []*ts.Variable, terms ...*ts.Term) string {
	var kinds ts.Type
	for _, v := range variables {
		kinds |= v.Type
	}
	linear := true
	walk := ts.Walker(func(t *ts.Term) bool {
		kinds |= t.Type
		if t.Type != ts.Word && t.Op >= ts.Mul && t.Op <= ts.Mod && t.Args[1].Constant() == nil {
			linear = linear && t.Op == ts.Mul && t.Args[0].Constant() != nil
		}
		return true
	})
	for _, t := range terms {
		walk(t)
	}
	switch {
	case kinds&(ts.Number|ts.Symbol) == 0:
		return "QF_BV"
	case kinds&ts.Word != 0:
		return "ALL"
	case linear:
		return "QF_LIA"
	}
	return "QF_NIA"
}
