package syntax

// This file reads the sections of a module. What is not supported is refused by name.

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
			m.Constants = append(m.Constants, p.list(p.declaration, ";")...)
		}
	case "ASSIGN":
		p.items(func() { m.Assignments = append(m.Assignments, p.assignment()) })
	case "INIT", "INVAR", "TRANS":
		m.Constraints = append(m.Constraints, Constraint{keyword, p.expression()})
		p.accept(";")
	case "SPEC", "CTLSPEC", "INVARSPEC", "LTLSPEC", "PSLSPEC", "COMPUTE":
		m.Specs = append(m.Specs, p.specHead(keyword, pos))
	case "FAIRNESS", "JUSTICE", "COMPASSION":
		pos.Stopf("%s is not supported: specs are checked over all paths, with no fairness", keyword)
	case "ISA":
		pos.Stopf("ISA is not supported: declare an instance of the module, or copy its body here")
	default:
		pos.Stopf("%s is not supported", keyword)
	}
	if !p.atSection() {
		p.expected(aSection)
	}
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
	word, isBound := p.peek().text, p.ahead(1).text == ".."
	switch {
	case p.accept("boolean"):
		t.Kind = BooleanType
	case !isBound && (p.accept("integer") || p.accept("Integer")):
		t.Kind = IntegerType
	case word == "process":
		t.Pos.Stopf("process is not supported: modules run in step with each other")
	case !isBound && (word == "unsigned" || word == "signed") || (word == "word" || word == "Word") && p.ahead(1).text == "[":
		t.Pos.Stopf("words are not supported: use a range, such as 0..255")
	case !isBound && (word == "real" || word == "clock"):
		t.Pos.Stopf("the type %s is not supported", word)
	case p.accept("{"):
		t.Kind, t.Args = EnumType, p.list(p.enumValue, "}")
	case p.accept("array"):
		if p.is("word") || p.is("of") || p.is("integer") {
			t.Pos.Stopf("arrays over words or all integers are not supported: give a range of indexes")
		}
		t.Kind, t.Args = ArrayType, p.bounds(p.sum())
		p.expect("of")
		t.Element = nested(p, p.typ)
	default:
		p.rangeOrModule(t)
	}
	return t
}

func (p *parser) rangeOrModule(t *Type) {
	if p.atSection() || p.is(";") {
		p.expected("a type")
	}
	e := p.sum()
	if !p.is("..") && (e.Kind == Name || e.Kind == Call) {
		t.Kind, t.Module, t.Args = ModuleType, e.Text, e.Args
	} else {
		t.Kind, t.Args = RangeType, p.bounds(e)
	}
}

func (p *parser) bounds(low *Expr) []*Expr {
	p.expect("..")
	return []*Expr{low, p.sum()}
}

func (p *parser) enumValue() *Expr {
	if p.peek().kind == nameToken {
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
	if keyword == "SPEC" || keyword == "CTLSPEC" || keyword == "INVARSPEC" {
		spec.first = p.at
	}
	p.skipSection()
	return spec
}

func (p *parser) specBody(spec *Spec) {
	spec.Body = p.expression()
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
