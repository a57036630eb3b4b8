package flat

import (
	"fmt"
	"slices"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/oca/smv/internal/syntax"
)

// This file turns specs into formulas, one for each instance of the module that has them.

func (f *flattener) specs(formulas []*syntax.Spec) {
	for i, spec := range formulas {
		f.log.Try(func() { f.spec("f"+strconv.Itoa(i+1), spec, f.instances[0]) })
	}
	if len(formulas) > 0 {
		return
	}
	noted := map[*syntax.Spec]bool{}
	for _, s := range f.specsInOrder() {
		if s.Body == nil {
			f.passOver(s.Spec, noted)
		} else {
			f.log.Try(func() { f.spec(s.name, s.Spec, s.scope) })
		}
	}
}

// specInstance is a spec in one instance of its module.
type specInstance struct {
	*syntax.Spec
	scope *entity
	name  string
}

// specsInOrder returns the specs in the order of the file, and the instances of each in that of their declarations.
func (f *flattener) specsInOrder() (all []specInstance) {
	taken := f.specNames()
	for _, scope := range f.instances {
		number := 0
		for _, spec := range scope.module.Specs {
			if spec.Body != nil {
				number++
			}
			name := scope.memberName("spec" + strconv.Itoa(number))
			for taken[name] {
				name += "_"
			}
			if spec.Name != nil {
				name = scope.memberName(spec.Name.String())
			}
			all = append(all, specInstance{spec, scope, name})
		}
	}
	slices.SortStableFunc(all, func(a, b specInstance) int { return a.Pos.Offset - b.Pos.Offset })
	return all
}

// specNames returns the names that the model gives to its specs.
func (f *flattener) specNames() map[string]bool {
	taken := map[string]bool{}
	for _, scope := range f.instances {
		for _, spec := range scope.module.Specs {
			if spec.Name == nil || spec.Body == nil {
				continue
			}
			name := scope.memberName(spec.Name.String())
			if taken[name] {
				f.log.Try(func() { spec.Name.Start().Stopf("two specs are named %s", name) })
			}
			taken[name] = true
		}
	}
	return taken
}

func (f *flattener) passOver(spec *syntax.Spec, noted map[*syntax.Spec]bool) {
	if noted[spec] {
		return
	}
	noted[spec] = true
	what := spec.Section
	if spec.Name != nil {
		what += " " + spec.Name.String()
	}
	f.model.Notes = append(f.model.Notes, fmt.Sprintf("%v: %s is not checked", spec.Pos, what))
}

// specWriter translates one spec.
type specWriter struct {
	*flattener
	scope *entity
	atoms []Atom
	// size counts the operators that bounded ones have been unrolled to.
	size int64
}

func (f *flattener) spec(name string, spec *syntax.Spec, scope *entity) {
	if spec.Context != nil {
		if scope = f.resolve(spec.Context, scope).entity; scope == nil || scope.module == nil {
			spec.Context.Start().Stopf("%s is not an instance of a module", spec.Context)
		}
	}
	w := &specWriter{flattener: f, scope: scope}
	var root *formula.Formula
	if spec.Section != "INVARSPEC" {
		root = w.formula(spec.Body)
	} else if spec.Body.HasTemporal {
		spec.Body.Start().Stopf("an INVARSPEC cannot have temporal operators; use CTLSPEC")
	} else {
		root = node(formula.AG, w.atom(spec.Body, true), nil)
	}
	f.model.Specs = append(f.model.Specs, Spec{Name: name, Formula: root, Atoms: w.atoms})
}

func node(op formula.Op, left, right *formula.Formula) *formula.Formula {
	return &formula.Formula{Op: op, Left: left, Right: right}
}

func (w *specWriter) atom(e *syntax.Expr, onSteps bool) *formula.Formula {
	atom := Atom{Alias: &formula.Formula{Op: formula.Alias, Name: e.String()}, Condition: w.operand(e, w.scope, Boolean)}
	atom.Origin = Origin{w.scope.name, atom.Alias.Name}
	if !onSteps {
		w.forbid(atom.Condition, UsesNext|UsesInput, "a CTL spec", e.Start())
	} else if atom.Condition.Uses&(UsesNext|UsesInput) != 0 {
		atom.Violation = w.not(e.Pos, atom.Condition)
	}
	if _, isConnective := connectives[e.Text]; e.Kind == syntax.Case || e.Kind == syntax.Operator && isConnective && e.Text != "!" {
		atom.Alias.Name = "(" + atom.Alias.Name + ")"
	}
	w.atoms = append(w.atoms, atom)
	return atom.Alias
}

var connectives = map[string]formula.Op{
	"!": formula.Not, "&": formula.And, "|": formula.Or, "->": formula.Implies,
	"<->": formula.Iff, "xnor": formula.Iff, "xor": formula.Iff,
}

func (w *specWriter) formula(e *syntax.Expr) *formula.Formula {
	op, isConnective := connectives[e.Text]
	if e.Kind == syntax.Temporal || e.Kind == syntax.Bounded {
		op = e.Op
	} else if !e.HasTemporal || e.Kind != syntax.Operator || !isConnective {
		return w.atom(e, false)
	}
	before := w.size
	args := make([]*formula.Formula, len(e.Args))
	for i, arg := range e.Args {
		args[i] = w.formula(arg)
	}
	switch {
	case e.Kind == syntax.Bounded:
		if inner := w.size - before + 1; e.Last >= (limits.Nesting-before)/inner {
			e.Pos.Stopf("written out step by step, this has more operators than the limit of %d", limits.Nesting)
		} else {
			w.size = before + inner*(e.Last+1)
		}
		return unroll(e, args)
	case len(args) == 1:
		return node(op, args[0], nil)
	case e.Text == "xor":
		return node(formula.Not, node(op, args[0], args[1]), nil)
	case len(args) > limits.Nesting:
		e.Pos.Stopf("this has more operands than the limit of %d", limits.Nesting)
	}
	joined := args[0]
	for _, arg := range args[1:] {
		joined = node(op, joined, arg)
	}
	return joined
}

// unroll writes a bounded operator, such as EBF 1..3 p, with EX or AX.
func unroll(e *syntax.Expr, args []*formula.Formula) *formula.Formula {
	step, join := formula.AX, formula.Or
	if e.Op == formula.EF || e.Op == formula.EG || e.Op == formula.EU {
		step = formula.EX
	}
	if e.Op == formula.EG || e.Op == formula.AG {
		join = formula.And
	}
	goal := args[len(args)-1]
	rest := goal
	for k := e.Last; k > 0; k-- {
		if rest = node(step, rest, nil); len(args) == 2 {
			rest = node(formula.And, args[0], rest)
		}
		if k > e.Value {
			rest = node(join, goal, rest)
		}
	}
	return rest
}
