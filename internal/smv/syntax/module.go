package syntax

import "strings"

// This file reads the sections of a module.

const aSection = "a section such as VAR, ASSIGN or SPEC"

func (p *parser) section(m *Module) {
	pos := p.pos()
	switch keyword := p.take().text; keyword {
	case "MODULE":
		m.Name = p.name()
		m.Parameters = p.arguments(p.declaration)
	case "VAR", "IVAR", "FROZENVAR":
		p.items(func() {
			name := p.declaration()
			p.expect(":")
			m.Variables = append(m.Variables, Variable{keyword, name, p.typ()})
		})
	case "DEFINE", "MDEFINE":
		p.items(func() {
			name := p.declaration()
			p.expect(":=")
			m.Defines = append(m.Defines, Definition{Target: name, Value: p.expression()})
		})
	case "CONSTANTS":
		if !p.accept(";") {
			p.accept(",") // NuSMV's grammar allows one before the first name.
			m.Constants = append(m.Constants, p.list(p.declaration, ";")...)
		}
	case "ASSIGN":
		p.items(func() { m.Assignments = append(m.Assignments, p.assignment()) })
	case "INIT", "INVAR", "TRANS":
		m.Constraints = append(m.Constraints, Constraint{keyword, p.expression()})
		p.accept(";")
	case "SPEC", "CTLSPEC", "INVARSPEC", "LTLSPEC", "PSLSPEC", "COMPUTE":
		m.Specs = append(m.Specs, p.specHead(keyword, pos))
	case "FAIRNESS", "JUSTICE":
		m.Fairness = append(m.Fairness, Fairness{Often: p.expression()})
		p.accept(";")
	case "COMPASSION":
		m.Fairness = append(m.Fairness, p.compassion())
		p.accept(";")
	case "ISA":
		m.Includes = append(m.Includes, Include{p.name(), len(m.Variables), len(m.Specs)})
		p.accept(";")
	default:
		pos.Stopf("%s is not supported", keyword)
	}
	if !p.atSection() {
		p.expected(aSection)
	}
}

func (p *parser) compassion() (f Fairness) {
	p.expect("(")
	f.If = p.expression()
	p.expect(",")
	f.Often = p.expression()
	p.expect(")")
	return f
}

// items reads declarations, each ended by a semicolon, up to the next section.
func (p *parser) items(item func()) {
	for !p.atSection() {
		first, done := p.at, false
		p.log.Try(func() {
			item()
			p.expect(";")
			done = true
		})
		if !done {
			p.skipItem(first)
		}
	}
}

// skipItem moves past the declaration that starts at the token first and has an error at the current one.
func (p *parser) skipItem(first int) {
	failed, open := p.at, 0
	for p.at, p.depth = first, 0; !p.atSection(); {
		switch p.take().text {
		case "case":
			open++
		case "esac":
			open--
		case ";":
			if open <= 0 && p.at > failed {
				return
			}
		}
	}
}

// declaration reads a name that is being declared.
func (p *parser) declaration() *Expr {
	name := p.reference()
	last := name
	for last.Kind == Index {
		last = last.Args[0]
	}
	p.declared[last.Text] = true
	return name
}

func (p *parser) reference() *Expr {
	first := p.at
	return p.selectors(first, p.name())
}

func (p *parser) assignment() Definition {
	var a Definition
	if p.is("init") || p.is("next") {
		a.Time = p.take().text
		p.expect("(")
		a.Target = p.reference()
		p.expect(")")
	} else {
		a.Target = p.reference()
	}
	p.expect(":=")
	a.Value = p.expression()
	return a
}

func (p *parser) typ() *Type {
	t := &Type{Pos: p.pos()}
	switch next := p.ahead(1).text; {
	case p.accept("boolean"):
		t.Kind = BooleanType
	case tightness(next) == 0 && next != "(" && (p.accept("integer") || p.accept("Integer")):
		t.Kind = IntegerType
	case p.accept("process"):
		t = nested(p, p.typ)
		instance := t
		for instance.Kind == ArrayType {
			instance = instance.Element
		}
		if instance.IsProcess = true; instance.Kind != ModuleType {
			instance.Pos.Stopf("only an instance of a module can be a process")
		}
	case p.atWordType(0):
		t.Kind, t.Args = WordType, p.width()
	case (p.is("signed") || p.is("unsigned")) && p.atWordType(1):
		t.Kind, t.IsSigned = WordType, p.take().text == "signed"
		t.Args = p.width()
	case p.accept("{"):
		t.Kind, t.Args = EnumType, p.list(p.enumValue, "}")
	case p.accept("array"):
		p.arrayType(t)
	default:
		p.rangeOrModule(t)
	}
	return t
}

func (p *parser) atWordType(n int) bool {
	return (p.ahead(n).text == "word" || p.ahead(n).text == "Word") && p.ahead(n+1).text == "["
}

// width reads "word[N]".
func (p *parser) width() []*Expr {
	p.take()
	p.expect("[")
	width := p.expression()
	p.expect("]")
	return []*Expr{width}
}

func (p *parser) arrayType(t *Type) {
	switch {
	case p.is("of") || p.is("integer") && p.ahead(1).text == "of":
		t.Pos.Stopf("arrays over all integers are not supported: give a range of indexes")
	case p.atWordType(0):
		t.Kind, t.Args = WordArrayType, p.width()
	default:
		t.Kind, t.Args = ArrayType, p.bounds(p.shift())
	}
	p.expect("of")
	t.Element = nested(p, p.typ)
}

func (p *parser) rangeOrModule(t *Type) {
	if p.atSection() || p.is(";") {
		p.expected("a type")
	}
	e := p.shift()
	if !p.is("..") && (e.Kind == Name || e.Kind == Call) {
		t.Kind, t.Module, t.Args = ModuleType, e.Text, e.Args
	} else {
		t.Kind, t.Args = RangeType, p.bounds(e)
	}
}

func (p *parser) bounds(low *Expr) []*Expr {
	p.expect("..")
	return []*Expr{low, p.shift()}
}

func (p *parser) enumValue() *Expr {
	if p.peek().kind == nameToken && !p.is("TRUE") && !p.is("FALSE") {
		return p.declaration()
	}
	return p.unary()
}

// specHead reads a spec's name and passes over its body.
func (p *parser) specHead(keyword string, pos Pos) *Spec {
	spec := &Spec{Section: keyword, Pos: pos}
	if p.accept("NAME") {
		spec.Name = p.reference()
		p.expect(":=")
	}
	spec.first = p.at
	p.skipSection()
	spec.Text = strings.TrimRight(spell(p.file, p.tokens[spec.first:p.at], nil), "; ")
	return spec
}

func (p *parser) specBody(spec *Spec) {
	p.inLTL = spec.Section == "LTLSPEC"
	body := p.expression()
	p.specEnd(spec)
	spec.Body = body
}

// compute reads "MIN [a, b]" or "MAX [a, b]".
func (p *parser) compute(spec *Spec) {
	p.inLTL = false
	if !p.is("MIN") && !p.is("MAX") {
		p.expected("MIN or MAX")
	}
	distance := &Distance{IsMax: p.take().text == "MAX"}
	p.expect("[")
	distance.From = p.expression()
	p.expect(",")
	distance.To = p.expression()
	p.expect("]")
	p.specEnd(spec)
	spec.Distance = distance
}

// specEnd reads what may follow the body of a spec.
func (p *parser) specEnd(spec *Spec) {
	if p.accept("IN") {
		spec.Context = p.reference()
	}
	if !p.accept(";") && !p.atSection() {
		p.expected("an operator or the end of the spec")
	}
	if !p.atSection() {
		p.expected(aSection)
	}
}
