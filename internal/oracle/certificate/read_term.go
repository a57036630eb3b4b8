package certificate

// This file reads the constants and the invariant of a witness. The invariant must be a well-sorted term over its
// parameters, with no quantifier, so it is a condition on one state and nothing more.

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// termReader checks terms. Its scope has the sort of each symbol that is bound.
type termReader struct {
	*reader
	scope map[string]string
	terms int
}

// tokensSince returns the tokens that have been read since an offset, without what stood between them.
func (r *termReader) tokensSince(from int) string {
	var text strings.Builder
	for again := (reader{meter: r.meter, text: r.text[:r.at], at: from}); again.at < r.at; {
		text.WriteString(" " + again.next())
	}
	return text.String()
}

func (r *termReader) numeral() *big.Int {
	token := r.next()
	r.require(isNumeral(token), "expected a numeral, not %.40q", token)
	n, _ := new(big.Int).SetString(token, 10)
	return n
}

// index reads a width, or the number of a bit.
func (r *termReader) index(least int) int {
	const widest = 1 << 20
	n := r.numeral()
	r.require(n.IsInt64() && n.Int64() >= int64(least) && n.Int64() <= widest, "expected a number from %d to %d", least, widest)
	return int(n.Int64())
}

func bitVector(width int) string { return "(_ BitVec " + strconv.Itoa(width) + ")" }

// widthOf returns that of a sort, or 0 if it is no bit-vector.
func widthOf(sort string) int {
	width, _ := strconv.Atoi(strings.Trim(sort, "(_ BitVec)"))
	return width
}

func (r *termReader) sort() string {
	if r.peek() == boolean || r.peek() == integer {
		return r.next()
	}
	r.expect("(_ BitVec")
	width := r.index(1)
	r.expect(")")
	return bitVector(width)
}

// constant reads a sort, and a value of it.
func (r *termReader) constant() *constant {
	c := &constant{sort: r.sort(), value: new(big.Int)}
	switch {
	case c.sort == boolean && r.peek() == "true":
		r.next()
		c.value.SetInt64(1)
	case c.sort == boolean:
		r.expect("false")
	case c.sort == integer && r.peek() == "(":
		r.expect("(-")
		c.value.Neg(r.numeral())
		r.expect(")")
	case c.sort == integer:
		c.value = r.numeral()
	default:
		r.expect("(_")
		value, sort := r.bits()
		r.require(sort == c.sort, "expected a value of sort %s", c.sort)
		c.value = value
	}
	return c
}

// bits reads the rest of (_ bv5 8).
func (r *termReader) bits() (value *big.Int, sort string) {
	digits, ok := strings.CutPrefix(r.next(), "bv")
	r.require(ok && isNumeral(digits), "expected a bit-vector")
	value, _ = new(big.Int).SetString(digits, 10)
	width := r.index(1)
	r.require(value.BitLen() <= width, "%.40s does not fit in %d bits", digits, width)
	r.expect(")")
	return value, bitVector(width)
}

// parameters reads some of the variables, each with its sort, and binds them.
func (r *termReader) parameters(variables []*ts.Variable) (reads []*ts.Term) {
	named := map[string]*ts.Variable{}
	for _, v := range variables {
		named[Name(Now, v)] = v
	}
	for r.expect("("); r.peek() != ")"; r.expect(")") {
		r.expect("(")
		name := r.next()
		v := named[name]
		r.require(v != nil && r.scope[name] == "", "%.200q is no variable of this model, or stands twice", name)
		r.require(r.sort() == logic.Sort(v), "%.200s must be of sort %s", name, logic.Sort(v))
		r.scope[name], reads = logic.Sort(v), append(reads, &ts.Term{Op: ts.Var, Variable: v})
	}
	r.next()
	return reads
}

// term reads one, and returns its sort.
func (r *termReader) term(nesting int) string {
	r.terms++
	r.require(r.terms <= mostTerms && nesting <= limits.FormulaDepth, "%w", ErrTooLarge)
	switch token := r.next(); {
	case token == "true" || token == "false":
		return boolean
	case isNumeral(token):
		return integer
	case token != "(":
		r.require(r.scope[token] != "", "expected a term, not %.40q", token)
		return r.scope[token]
	}
	head := r.next()
	switch head {
	case "let":
		return r.let(nesting)
	case "_":
		_, sort := r.bits()
		return sort
	case "(":
		return r.resized(nesting)
	}
	var args []string
	for r.peek() != ")" {
		args = append(args, r.term(nesting+1))
	}
	sort := resultSort(head, args)
	r.require(sort != "", "%.40q is no operator, or does not take these arguments", head)
	r.next()
	return sort
}

// let reads the rest of one. Its symbols are t! and then letters and digits.
func (r *termReader) let(nesting int) string {
	bound := map[string]string{}
	swap := func() {
		for name, sort := range bound {
			bound[name], r.scope[name] = r.scope[name], sort
		}
	}
	for r.expect("("); len(bound) == 0 || r.peek() != ")"; r.expect(")") {
		r.expect("(")
		name := r.next()
		rest, ok := strings.CutPrefix(name, "t!")
		r.require(ok && strings.Trim(rest, "0123456789abcdefghijklmnopqrstuvwxyz") == "" && bound[name] == "", "let cannot bind %.40q", name)
		bound[name] = r.term(nesting + 1)
	}
	r.next()
	swap()
	sort := r.term(nesting + 1)
	swap()
	r.expect(")")
	return sort
}

// resized reads the rest of ((_ extract 7 4) x), or of an extension.
func (r *termReader) resized(nesting int) string {
	r.expect("_")
	operator, first, last := r.next(), r.index(0), 0
	if operator == "extract" {
		last = r.index(0)
	}
	r.expect(")")
	width := widthOf(r.term(nesting + 1))
	r.expect(")")
	if operator == "extract" && last <= first && first < width {
		return bitVector(first - last + 1)
	}
	r.require((operator == "zero_extend" || operator == "sign_extend") && width > 0, "%.40q is no operator, or does not take this argument", operator)
	return bitVector(width + first)
}

// resultSort returns "" if the operator does not take arguments of these sorts.
func resultSort(operator string, args []string) string {
	n := len(args)
	if n == 0 {
		return ""
	}
	sort, width := args[n-1], widthOf(args[n-1])
	same, ok := !slices.ContainsFunc(args, func(arg string) bool { return arg != sort }), false
	switch operator {
	case "not":
		ok = n == 1 && sort == boolean
	case "and", "or":
		ok = n >= 2 && same && sort == boolean
	case "ite":
		ok = n == 3 && args[0] == boolean && args[1] == sort
	case "=":
		sort, ok = boolean, n == 2 && same
	case "<", "<=", ">", ">=":
		sort, ok = boolean, n == 2 && same && sort == integer
	case "+", "-", "*", "div", "mod":
		ok = (n == 2 || n == 1 && operator == "-") && same && sort == integer
	case "bvult", "bvslt":
		sort, ok = boolean, n == 2 && same && width > 0
	case "bvadd", "bvsub", "bvmul", "bvudiv", "bvsdiv", "bvurem", "bvsrem", "bvand", "bvor", "bvxor", "bvshl", "bvlshr", "bvashr":
		ok = n == 2 && same && width > 0
	case "bvnot":
		ok = n == 1 && width > 0
	case "bv2nat":
		sort, ok = integer, n == 1 && width > 0
	case "concat":
		sort, ok = bitVector(widthOf(args[0])+width), n == 2 && width > 0 && widthOf(args[0]) > 0
	}
	if !ok {
		return ""
	}
	return sort
}
