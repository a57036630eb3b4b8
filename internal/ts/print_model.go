package ts

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca"
)

// This file writes a whole system as an SMV model of one module, and gives everything in it a name that SMV can read.

// SMV returns a model that is read back with the variables, relations, fairness constraints and checked specs of s.
// Its size is linear in that of s. A fault keeps its effect but not its message. Idle, Starts and Segments are left out.
func (s *System) SMV(meter *budget.Meter) string {
	p, b := newPrinter(meter, s), NewBuilder(meter, s.Main)
	s = s.Clone()
	for _, r := range []*Relation{&s.Init, &s.Always} {
		for i, a := range r.Assignments {
			r.Assignments[i].Value = b.Unprime(a.Value)
		}
		for i, c := range r.Constraints {
			r.Constraints[i].Condition = b.Unprime(c.Condition)
		}
	}
	p.shared = sharedParts(s.Terms())
	var head, body strings.Builder
	p.relation(&body, s.Init, "init(%s)", "INIT")
	p.relation(&body, s.Always, "%s", "INVAR")
	p.relation(&body, s.Step, "next(%s)", "TRANS")
	for _, f := range s.Fairness {
		if often := p.phrase(f.Often.Condition).text; f.If == nil {
			fmt.Fprintf(&body, "FAIRNESS %s\n", often)
		} else {
			fmt.Fprintf(&body, "COMPASSION (%s, %s)\n", p.phrase(f.If.Condition).text, often)
		}
	}
	specNames := &spellings{taken: map[string]bool{}}
	for _, spec := range s.Specs {
		p.spec(&body, spec, specNames.unique(spec.Name))
	}
	head.WriteString("MODULE main\n")
	if len(p.symbols) > 0 {
		fmt.Fprintf(&head, "CONSTANTS %s;\n", strings.Join(p.symbols, ", "))
	}
	section(&head, "IVAR", p.declarations(s.Inputs))
	section(&head, "VAR", p.declarations(s.Variables))
	section(&head, "DEFINE", p.defines)
	return head.String() + body.String()
}

// sharedParts returns the terms that are used more than once. The operands of a negated comparison count for it too,
// since it is written from those.
func sharedParts(roots []*Term) map[*Term]bool {
	shared := map[*Term]bool{}
	var use func(*Term)
	use = func(t *Term) {
		_, seen := shared[t]
		shared[t] = seen && t.Op != Var && t.Op != Const
		if seen {
			return
		}
		for _, arg := range t.Args {
			use(arg)
			if arg.Op == Not || t.Op == Not {
				for _, inner := range arg.Args {
					use(inner)
				}
			}
		}
	}
	for _, root := range roots {
		use(root)
	}
	return shared
}

func section(text *strings.Builder, keyword string, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(text, "%s\n  %s;\n", keyword, strings.Join(lines, ";\n  "))
	}
}

func (p *printer) declarations(variables []*Variable) (lines []string) {
	for _, v := range variables {
		lines = append(lines, p.variable(v)+" : "+p.typeOf(v))
	}
	return lines
}

func (p *printer) typeOf(v *Variable) string {
	switch {
	case v.Unbounded:
		return "integer"
	case v.Type == Word:
		return v.Word.String()
	case v.Values == nil && v.Type == Boolean:
		return "boolean"
	case v.Values == nil:
		return fmt.Sprintf("%d..%d", v.Low, v.High)
	}
	values := make([]string, len(v.Values))
	for i, value := range v.Values {
		member := Term{Op: Const, Type: v.Type &^ Symbol, Value: value}
		if value >= FirstSymbol {
			member.Type = Symbol
		}
		values[i] = p.constant(&member).text
	}
	return "{" + strings.Join(values, ", ") + "}"
}

func (p *printer) relation(text *strings.Builder, r Relation, target, keyword string) {
	var lines []string
	for _, a := range r.Assignments {
		value := p.phrase(a.Value).text
		if a.Value.Type != 0 && a.Value.Type&a.Variable.Type == 0 {
			value = p.mixed(a.Value)
		}
		lines = append(lines, fmt.Sprintf(target, p.variable(a.Variable))+" := "+value)
	}
	section(text, "ASSIGN", lines)
	for _, c := range r.Constraints {
		fmt.Fprintf(text, "%s %s\n", keyword, p.phrase(c.Condition).text)
	}
}

func (p *printer) spec(text *strings.Builder, spec Spec, name string) {
	f := Substituted(spec.Formula, func(alias *formula.Formula) *formula.Formula {
		return &formula.Formula{Op: formula.Alias, Name: p.phrase(spec.Condition(alias)).within(comparison)}
	})
	switch {
	case f.Op == formula.Unchecked:
		fmt.Fprintf(text, "-- %s is not checked\n", name)
	case spec.Logic == oca.Invariant:
		fmt.Fprintf(text, "INVARSPEC NAME %s := %v\n", name, f.Left)
	case spec.Logic == oca.Compute:
		fmt.Fprintf(text, "COMPUTE NAME %s := %v\n", name, f)
	case spec.Logic == oca.LTL:
		fmt.Fprintf(text, "LTLSPEC NAME %s := %v\n", name, f)
	default:
		fmt.Fprintf(text, "CTLSPEC NAME %s := %v\n", name, f)
	}
}

// spellings has distinct names that SMV can read. The user's own stay as they are, and others are put in quotes.
type spellings struct {
	symbols   []string
	variables map[*Variable]string
	taken     map[string]bool
}

func spell(s *System) *spellings {
	names := &spellings{variables: map[*Variable]string{}, taken: map[string]bool{}}
	for _, symbol := range s.Symbols {
		names.symbols = append(names.symbols, names.unique(symbol))
	}
	for _, v := range slices.Concat(s.Variables, s.Inputs) {
		names.variable(v)
	}
	return names
}

func (n *spellings) variable(v *Variable) string {
	if n.variables[v] == "" {
		name := v.Name
		if slices.Contains(n.symbols, name) {
			name = "self." + name
		}
		n.variables[v] = n.unique(name)
	}
	return n.variables[v]
}

const namePart = `(?:[\pL_][\pL\pN\pM_$#-]*|"[^"\n]*")`

// legalName is compiled when it is first needed, since its classes of letters take milliseconds.
var legalName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^` + namePart + `(?:\.` + namePart + `|\.\d+|\[-?\d+\])*$`)
})

// unique returns a legal name that is like the given one, and that it has not returned before.
func (n *spellings) unique(name string) string {
	bare := strings.NewReplacer(`"`, "'", "\n", " ").Replace(name)
	if !legalName().MatchString(name) || syntax.IsKeyword(name) {
		name = `"` + bare + `"`
	}
	for i := 2; n.taken[name]; i++ {
		name = `"` + bare + " " + strconv.Itoa(i) + `"`
	}
	n.taken[name] = true
	return name
}
