// Package elaborate turns the text of an SMV model into a ts.System.
//
// It instantiates the modules, resolves names and checks types. Arrays become their elements, and processes become
// an input that chooses one for each step. Everything else stays as the user wrote it: words are whole, and integers unbounded.
package elaborate

import (
	"fmt"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// Options say what is asked of a model. The zero value asks for its own specs, from its own initial states.
type Options struct {
	// Formulas replace the model's specs, and are named f1, f2, and so on.
	Formulas []Formula
	// At has the texts of the starts, as the flag --at takes them: "mode=idle, jobs <= 5".
	At []string
	// Defines replace definitions of main. Each is NAME=VALUE, as the flag -D takes it.
	Defines []string
}

// Formula is a spec that is given apart from the model, and is read as one of main.
type Formula struct {
	Text string
	// Logic is oca.LTL, oca.Invariant, or else CTL.
	Logic oca.Logic
}

type elaborator struct {
	ts.Builder
	meter  *budget.Meter
	tree   *syntax.File
	system *ts.System
	log    syntax.Log

	// overrides is Options.Defines.
	overrides []string
	modules   map[string]*syntax.Module
	// included has each module with those that it names under ISA copied in.
	included  map[*syntax.Module]*syntax.Module
	instances []*entity
	// turns counts those that are complete.
	turns int
	// processes has main and the instances that are declared with "process", and processNames their values in the selector.
	processes    []*entity
	processNames map[*entity]int64
	// constants has the code of each symbolic constant. dottedConstants says that the name of one has a dot.
	constants       map[string]int64
	dottedConstants bool
	defines         []*entity
	pending         []declaration
	frozen          map[*ts.Variable]bool
	written         map[*ts.Variable][]written
	hasInteger      bool

	// typed says that all variables have their types, so expressions may read them.
	typed bool
	// reads has the definitions that the text in hand has named so far.
	reads []*ts.Define
	// undeclared is the last name that was not found.
	undeclared string
	// These count towards the limits.
	entities, variables, depth int
}

// File returns the system of the model in text. It stops the computation with located errors if the model has any.
func File(meter *budget.Meter, text *source.File, opts Options) *ts.System {
	tree := syntax.Parse(meter, text)
	f := &elaborator{
		Builder: ts.NewBuilder(meter, syntax.Pos{File: text}), meter: meter, tree: tree, system: &ts.System{Notes: tree.Notes},
		modules: map[string]*syntax.Module{}, included: map[*syntax.Module]*syntax.Module{}, constants: map[string]int64{},
		frozen: map[*ts.Variable]bool{}, written: map[*ts.Variable][]written{}, overrides: opts.Defines,
	}
	formulas := f.parseFormulas(opts.Formulas)
	f.declareAll()
	f.defineRunning()
	f.noteClashes()
	f.definitions()
	f.relations()
	f.fairness()
	f.specs(formulas)
	f.log.Check()
	for _, start := range opts.At {
		f.addStart(start)
	}
	return f.system
}

func (f *elaborator) notef(format string, args ...any) {
	f.system.Notes = append(f.system.Notes, fmt.Sprintf(format, args...))
}

func (f *elaborator) parseFormulas(formulas []Formula) (specs []*syntax.Spec) {
	for i, given := range formulas {
		file := &source.File{Name: "f" + strconv.Itoa(i+1), Text: source.Normalize(given.Text)}
		section := "CTLSPEC"
		switch given.Logic {
		case oca.LTL:
			section = "LTLSPEC"
		case oca.Invariant:
			section = "INVARSPEC"
		}
		f.log.Try(func() { specs = append(specs, f.tree.ParseSpec(f.meter, file, section)) })
	}
	f.log.Check()
	return specs
}

// declareAll instantiates the modules, and gives each variable its type.
func (f *elaborator) declareAll() {
	f.log.Try(func() { f.instantiateMain(f.tree) })
	f.log.Check()
	for _, scope := range f.instances {
		for _, d := range scope.module.Defines {
			if d.Target.Kind != syntax.Name {
				f.log.Try(func() { f.define(f.declare(scope, d.Target), d.Value, scope) })
			}
		}
	}
	for _, d := range f.pending {
		f.log.Try(func() { f.variable(d) })
	}
	f.log.Try(f.declareSelector)
	f.log.Check()
	f.pending, f.typed = nil, true
}

// definitions translates each DEFINE, since one that nothing uses must be right too.
func (f *elaborator) definitions() {
	for _, d := range f.defines {
		f.log.Try(func() {
			meaning := f.follow(d, d.pos)
			if d.define != nil {
				d.define.Value = f.valueOf(meaning, d.body)
				f.system.Defines = append(f.system.Defines, d.define)
			}
		})
	}
}
