package random

// The conditions of SMV models, and the terms in them. None can divide by zero.

import (
	"fmt"
	"slices"
	"strings"
)

// condition speaks of the variables, of the integer and of the given inputs.
func (b *smvBuilder) condition(inputs []variable) string {
	if b.terms != nil {
		b.integer = pick(b.Generator, b.terms...)
	}
	switch v := pick(b.Generator, slices.Concat(b.variables, inputs)...); {
	case b.oneIn(4):
		return fmt.Sprintf("(%s %s %s)", b.condition(inputs), pick(b.Generator, "&", "&", "|", "|", "xor", "->"), b.condition(inputs))
	case len(b.defines) > 0 && b.oneIn(6):
		return pick(b.Generator, b.defines...)
	case b.integer == "" || !b.oneIn(3):
		return b.comparison(v)
	case v.numeric && b.oneIn(3):
		return fmt.Sprint(b.integer, " ", pick(b.Generator, "=", "<", ">"), " ", v.name)
	case b.oneIn(8):
		form := pick(b.Generator, "(N / 2) mod 3 = 1", "(N / 3) * 3 < N", "(2 * N - 1) mod 3 = 1", "N / -2 < -1", "N / 2 + N / 3 > 4", "(N - 4) / 3 = -1")
		return strings.ReplaceAll(form, "N", b.integer)
	case b.oneIn(3):
		return b.integer + pick(b.Generator, " = 0", " > 0")
	}
	return strings.NewReplacer("c", b.integer, "%", "mod").Replace(b.test().String())
}

func (b *smvBuilder) comparison(v variable) string {
	left, relation, value := v.name, pick(b.Generator, "=", "=", "!="), pick(b.Generator, v.values...)
	if v.numeric || v.word {
		relation = pick(b.Generator, relation, "<=", ">=")
	}
	switch {
	case !b.oneIn(4):
	case v.numeric:
		left = b.numericTerm(v)
	case v.word && b.oneIn(3):
		return fmt.Sprintf("toint(%s) %s %d", b.wordTerm(v), relation, b.rand.IntN(3))
	case v.word:
		left = b.wordTerm(v)
	default:
		return fmt.Sprintf("%s in {%s, %s}", left, value, pick(b.Generator, v.values...))
	}
	return fmt.Sprint(left, " ", relation, " ", value)
}

// partner returns the name of a variable that is like v, which may be v itself.
func (b *smvBuilder) partner(v variable) string {
	names := []string{v.name}
	for _, other := range b.variables {
		if other.declaration == v.declaration || other.numeric && v.numeric {
			names = append(names, other.name)
		}
	}
	return pick(b.Generator, names...)
}

func (b *smvBuilder) numericTerm(v variable) string {
	form := pick(b.Generator, "(X + Y)", "(X * Y)", "abs(X - Y)", "min(X, Y)", "max(X, Y)", "((X - K) / (Y + 1))", "((X - K) mod (Y + 1))",
		"count(X > 0, Y = K)", "(X < K ? Y : K - X)")
	return strings.NewReplacer("X", v.name, "Y", b.partner(v), "K", pick(b.Generator, v.values...)).Replace(form)
}

// wordTerm has the type of v.
func (b *smvBuilder) wordTerm(v variable) string {
	form := pick(b.Generator, "(X + K)", "(X + K)", "(X - Y)", "(X * Y)", "(X / K)", "(X mod K)", "(X & Y)", "(X | K)", "(X xor Y)", "(!X)", "(-X)",
		"(X << 1)", "(X >> 1)", "resize(extend(X, 2) * extend(K, 2), sizeof(X))", "(bool(X[0:0]) ? Y : K)")
	return strings.NewReplacer("X", v.name, "Y", b.partner(v), "K", pick(b.Generator, v.values[1:]...)).Replace(form)
}
