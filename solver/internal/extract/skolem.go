package extract

import (
	"fmt"
	"maps"
	"slices"

	pa "ocasmt/internal/math/presburger"
	"ocasmt/solver/internal/cube"
)

// opener removes existential quantifiers from relations, by making their variables further parameters.
// So does the quotient of each divisibility that is not negated. The operands of a disjunction share
// these variables, so they are few, whereas a solver branches on a variable of its own for every mod.
type opener map[*pa.Definition]*pa.Definition

// open returns a relation without quantifiers, of which d is the projection on the first parameters.
func (o opener) open(d *pa.Definition) *pa.Definition {
	if o[d] == nil {
		o[d] = d
		if body, n := o.formula(d.Body, cube.Substitution{}, 0); n > 0 {
			o[d] = &pa.Definition{Name: d.Name, Params: slices.Concat(d.Params, numbered("x", 0, n)), Body: body}
		}
	}
	return o[d]
}

// formula opens f with the new variables from number first up to, and not including, end.
func (o opener) formula(f *pa.Formula, env cube.Substitution, first int) (opened *pa.Formula, end int) {
	end = first
	switch f.Kind {
	case pa.KindExists:
		env = maps.Clone(env)
		for i, x := range numbered("x", first, first+len(f.Vars)) {
			env[f.Vars[i]] = x.Term()
		}
		return o.formula(f.Operands[0], env, first+len(f.Vars))
	case pa.KindCall:
		callee := o.open(f.Callee)
		end += len(callee.Params) - len(f.Args)
		args := slices.Concat(f.Args, terms(numbered("x", first, end)))
		for i, arg := range f.Args {
			args[i] = env.Term(arg)
		}
		return callee.Call(args...), end
	case pa.KindAnd:
		operands := make([]*pa.Formula, len(f.Operands))
		for i, g := range f.Operands {
			operands[i], end = o.formula(g, env, end)
		}
		return pa.And(operands...), end
	case pa.KindOr:
		operands := make([]*pa.Formula, len(f.Operands))
		for i, g := range f.Operands {
			var used int
			operands[i], used = o.formula(g, env, first)
			end = max(end, used)
		}
		return pa.Or(operands...), end
	case pa.KindDivisible:
		return pa.Equal(env.Term(f.Term), numbered("x", first, first+1)[0].Times(f.Modulus)), first + 1
	default:
		return env.Formula(f), end
	}
}

// numbered returns the variables with the given prefix and the numbers in [from, to).
func numbered(prefix string, from, to int) []pa.Var {
	var vars []pa.Var
	for i := from; i < to; i++ {
		vars = append(vars, pa.Var(fmt.Sprint(prefix, ".", i)))
	}
	return vars
}

func terms(vars []pa.Var) []pa.Term {
	out := make([]pa.Term, len(vars))
	for i, x := range vars {
		out[i] = x.Term()
	}
	return out
}
