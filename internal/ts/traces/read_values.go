package traces

// This file reads the values in a trace, which are spelled as in SMV.

import (
	"math/big"
	"regexp"
	"strconv"

	"ocasmt/internal/ts"
)

func (r *reader) number() *big.Int {
	text := r.text()
	n := parseNumber(text, 10)
	if n == nil {
		r.stopf(r.start, "expected a decimal number of at most %d digits, not %.80q", maxDigits, text)
	}
	return n
}

func parseNumber(text string, base int) *big.Int {
	if len(text) > maxDigits {
		return nil
	}
	n, _ := new(big.Int).SetString(text, base)
	return n
}

// value reads one of the kind that v has. Whether it is in the range of v is for the replay to say.
func (r *reader) value(v *ts.Variable) *big.Int {
	text, wanted := r.text(), v.Type.String()
	code, isSymbol := r.symbols[text]
	var value *big.Int
	switch {
	case v.Type == ts.Boolean:
		value, wanted = map[string]*big.Int{"FALSE": new(big.Int), "TRUE": one}[text], "TRUE or FALSE"
	case v.Type == ts.Word:
		value, wanted = parseWord(text, v.Word), "a word such as "+r.system.SpellValue(v, new(big.Int))
	case v.Type&ts.Symbol != 0 && isSymbol:
		value = big.NewInt(code)
	case v.Type&ts.Number != 0:
		value = parseNumber(text, 10)
		if value != nil && v.Type&ts.Symbol != 0 && value.Cmp(big.NewInt(ts.FirstSymbol)) >= 0 {
			value = nil
		}
	default:
		wanted += " of the model"
	}
	if value == nil {
		r.stopf(r.start, "%s needs %s, not %.80q", v.Name, wanted, text)
	}
	return value
}

var wordConstant = regexp.MustCompile(`^(-?)0([us])([bodh])(\d+)_([[:xdigit:]]+)$`)

// parseWord returns nil unless text is a constant of type w.
func parseWord(text string, w ts.WordType) *big.Int {
	parts := wordConstant.FindStringSubmatch(text)
	if parts == nil || (parts[2] == "s") != w.Signed || parts[4] != strconv.Itoa(w.Width) {
		return nil
	}
	value := parseNumber(parts[1]+parts[5], map[string]int{"b": 2, "o": 8, "d": 10, "h": 16}[parts[3]])
	switch {
	case value == nil || value.BitLen() > w.Width:
		return nil
	case parts[3] == "d" && w.Wrap(value).Cmp(value) != 0:
		return nil
	}
	return w.Wrap(value)
}
