package census

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// This file finds the values that one of the user's variables has in a set.

// MostListed is how many values are listed at most.
const MostListed = 256

// Values are those of one variable.
type Values struct {
	// Count is nil if they are infinitely many.
	Count *big.Int
	// Condition holds for just these. It is empty if it would be too long.
	Condition string
	// List has them all, in order, unless they are more than MostListed.
	List []string
	// Least and Greatest are set for a number or a word that has such a value.
	Least, Greatest string
}

// Values returns those of v, a variable of the system before any pass. It reports false if the passes have lost them.
func (s Set) Values(v *ts.Variable) (values Values, ok bool) {
	if i := slices.IndexFunc(s.fields, func(f *field) bool { return origin(f.Variable) == v }); i >= 0 {
		return s.finiteValues(v, s.fields[i]), true
	}
	counter := s.system.Counter
	if counter == nil || !v.Unbounded {
		return Values{}, false
	}
	var all integers
	if origin(counter) == v {
		ok = attempt(func() {
			for _, class := range s.Classes {
				all = all.union(s.integers(class))
			}
		})
	}
	for _, f := range s.fields {
		// If f is ±v + k·counter, then v is ±(f - k·counter).
		factors := factorsOf(f.Variable)
		sign, k := factors[v], factors[origin(counter)]
		if !ok && len(factors) == 2 && arith.Abs(sign) == 1 && k != 0 && origin(counter) != v {
			ok = attempt(func() { all = s.combination(f, sign, -sign*k) })
		}
	}
	return s.integerValues(v, all), ok
}

// origin returns the variable that v is a copy of, or else v.
func origin(v *ts.Variable) *ts.Variable {
	for v.Meaning != nil && v.Meaning.Op == ts.Var {
		v = v.Meaning.Variable
	}
	return v
}

// factorsOf returns the factor of each integer in the sum that v stands for, or nil if it stands for none.
func factorsOf(v *ts.Variable) map[*ts.Variable]int64 {
	sum := origin(v).Meaning
	if sum == nil || sum.Op != ts.Add && sum.Op != ts.Sub {
		return nil
	}
	factors, reads := map[*ts.Variable]int64{}, sum.Reads(0)
	for _, read := range reads {
		unit := ts.Valuation{}
		for _, other := range reads {
			unit[other.Variable] = new(big.Int)
		}
		unit[read.Variable] = big.NewInt(1)
		factor, _ := (&ts.Evaluator{State: unit}).Value(sum)
		factors[origin(read.Variable)] = factor.Int64()
	}
	return factors
}

// combination returns the values of a·f + b·counter.
func (s Set) combination(f *field, a, b int64) (all integers) {
	for _, class := range s.Classes {
		counter := s.integers(class)
		for _, r := range f.runs(s.only(f, class.States), mostRuns) {
			for value := r.low.Int64(); value <= r.high.Int64(); value++ {
				for sign, half := range map[int64]sets.Set{1: counter.natural, -1: counter.negative} {
					for p := range half.Progressions() {
						s.manager.Meter().Check()
						count := int64(sets.Infinity)
						if p.Last != sets.Infinity {
							count = (p.Last-p.First)/max(p.Step, 1) + 1
						}
						all = all.union(progression(arith.Add(a*value, arith.Mul(sign*b, p.First)), arith.Mul(sign*b, max(p.Step, 1)), count))
					}
				}
			}
		}
	}
	return all
}

// only returns the values that f has in some states.
func (l *Layout) only(f *field, states bdd.Node) bdd.Node {
	return states.Exists(l.manager.Cube(l.bits).Exists(l.manager.Cube(f.bits)))
}

func (s Set) finiteValues(v *ts.Variable, f *field) Values {
	var taken bdd.Node
	for _, class := range s.Classes {
		taken = taken.Or(s.only(f, class.States))
	}
	values := Values{Count: taken.Count(len(f.bits))}
	attempt(func() { values.Condition = s.test(f, taken).text })
	if values.Count.Cmp(big.NewInt(MostListed)) <= 0 {
		values.List = s.list(f, taken)
	}
	if taken != bdd.False && (v.Type == ts.Number || v.Type == ts.Word) {
		least, _ := f.number.Min(taken)
		greatest, _ := bdd.Constant(0).Sub(f.number).Min(taken)
		values.Least, values.Greatest = s.spell(f, least), s.spell(f, greatest.Neg(greatest))
	}
	return values
}

func (l *Layout) list(f *field, taken bdd.Node) []string {
	list := []string{}
	for taken != bdd.False {
		number, one := f.number.Min(taken)
		list, taken = append(list, l.spell(f, number)), taken.Minus(one)
	}
	return list
}

func (l *Layout) spell(f *field, number *big.Int) string {
	if f.values != nil {
		number = big.NewInt(f.values[number.Int64()])
	}
	return l.system.SpellValue(f.Variable, number)
}

func (l *Layout) integerValues(v *ts.Variable, all integers) (values Values) {
	values.Condition = l.integerTest(v.Name, all).text
	up, down := size(all.natural), size(all.negative)
	if up != nil && down != nil {
		values.Count = new(big.Int).Add(up, down)
	}
	if values.Count != nil && values.Count.Cmp(big.NewInt(MostListed)) <= 0 {
		values.List = []string{}
		for magnitude := range all.negative.Members(0, all.negative.Threshold()) {
			values.List = slices.Insert(values.List, 0, big.NewInt(-magnitude).String())
		}
		for value := range all.natural.Members(0, all.natural.Threshold()) {
			values.List = append(values.List, big.NewInt(value).String())
		}
	}
	values.Least, values.Greatest = end(all.negative, all.natural, -1), end(all.natural, all.negative, 1)
	return values
}

// end returns the last value in one direction, if there is one, given the magnitudes on that side of 0 and on the other.
func end(side, other sets.Set, sign int64) string {
	switch {
	case !side.IsFinite() || side.IsEmpty() && other.IsEmpty():
		return ""
	case side.IsEmpty():
		return big.NewInt(-sign * other.Next(0)).String()
	}
	return big.NewInt(sign * (side.Threshold() - 1)).String()
}

// integers is a set of them: those from 0 up, and the magnitudes of the negative ones.
type integers struct{ natural, negative sets.Set }

func (z integers) union(other integers) integers {
	return integers{z.natural.Union(other.natural), z.negative.Union(other.negative).Minus(sets.Single(0))}
}

// progression returns first, first + step and so on: so many integers, which may be sets.Infinity. Its negative may have 0.
func progression(first, step, count int64) integers {
	if step < 0 {
		mirrored := progression(-first, -step, count)
		return integers{mirrored.negative, mirrored.natural}
	}
	end := int64(sets.Infinity)
	if count != sets.Infinity {
		end = arith.Add(first, arith.Mul(step, count-1)) + 1
	}
	var z integers
	if from := first + max(arith.CeilDiv(max(-first, 0), step), 0)*step; from < end {
		z.natural = sets.Progression(from, end, step)
	}
	if first <= 0 {
		z.negative = sets.Progression(-first-(min(end-1, 0)-first)/step*step, 1-first, step)
	}
	return z
}

// attempt calls f, and reports false if that finds something too long to write.
func attempt(f func()) bool {
	err := budget.Catch(f)
	if err != nil && !isTooLong(err) {
		budget.Stop(err)
	}
	return err == nil
}
