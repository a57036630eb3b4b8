package oca

// Every name in a formula must be a state or a label, so that a typo cannot make a spec vacuous.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// ParseFormula reads a formula about m. A name that is neither a state nor a label of m is an error.
func (m *Model) ParseFormula(text string) (*formula.Formula, error) { return m.parse(text, lexer.CTL) }

// ParseLTL is ParseFormula for a formula of LTL. It is checked as a Spec whose Logic is LTL.
func (m *Model) ParseLTL(text string) (*formula.Formula, error) { return m.parse(text, lexer.LTL) }

func (m *Model) parse(text string, dialect lexer.Dialect) (*formula.Formula, error) {
	if m.Reduced || m.IsExcerpt() {
		return nil, fmt.Errorf("%s was read for its own specs alone; give other formulas in smv.Options", m.File)
	}
	s := lexer.ForFormula(text, dialect)
	var f *formula.Formula
	if err := s.Try(0, len(s.File.Text), func() { f = formula.Scan(s, false) }); err != nil {
		return nil, err
	}
	if errs := m.checkNames(s.File, s.Atoms); len(errs) > 0 {
		return nil, errs
	}
	return f, nil
}

// isKeyword reports whether a name of one word needs quotes in a formula.
func isKeyword(word string) bool {
	return (&formula.Formula{Op: formula.Name, Name: word}).String() != word
}

func isConstant(t lexer.Token) bool { return t.Is("true") || t.Is("false") }

// checkNames finds the atoms that name nothing, and the constants that are spelled like a state.
func (m *Model) checkNames(file *source.File, atoms []lexer.Token) source.Errors {
	exists := map[string]bool{}
	for _, t := range atoms {
		exists[t.Text] = false
	}
	for name := range m.names {
		if _, used := exists[name]; used {
			exists[name] = true
		}
	}
	var errs source.Errors
	for _, t := range atoms {
		switch {
		case len(errs) == maxErrors:
			return errs
		case isConstant(t) && exists[t.Text]:
			errs = append(errs, file.Errorf(t.Offset,
				"%s is both a constant and a name in the model; write %v for the name, or the constant in another letter case", t.Text, t))
		case !isConstant(t) && !exists[t.Text]:
			errs = append(errs, file.Errorf(t.Offset, "%v is neither a state nor a label%s", t, m.suggestion(t.Text)))
		}
	}
	return errs
}

// names yields the name and the labels of each state.
func (m *Model) names(yield func(string) bool) {
	for _, state := range m.States {
		if !yield(state.Name) {
			return
		}
		for _, label := range state.Labels {
			if !yield(label) {
				return
			}
		}
	}
}

func (m *Model) suggestion(name string) string {
	known := slices.Collect(m.names)
	switch {
	case name == "c":
		return "; a test of the counter needs a comparison, as in c > 0"
	case len(name) > 2 && isKeyword(name[:2]) && slices.Contains(known, name[2:]):
		return "; did you mean " + name[:2] + " " + name[2:] + "?"
	}
	for i := 1; i < min(len(name), 4) && strings.IndexByte("XFGYZOH", name[i-1]) >= 0; i++ {
		if slices.Contains(known, name[i:]) {
			return "; did you mean " + strings.Join(strings.Split(name[:i], ""), " ") + " " + name[i:] + "?"
		}
	}
	return source.Suggest(name, known, func(near string) string { return lexer.Token{Kind: lexer.Quoted, Text: near}.String() })
}
