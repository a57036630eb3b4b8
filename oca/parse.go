package oca

// A .oca file has one declaration a line, so after a fault the parser goes on with the next line.
// Names in specs are checked at the end, since a spec may stand before the states that it mentions.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
)

// maxErrors is how many faults are reported in one run.
const maxErrors = 20

// Parse reads a model in the .oca format. The name of the file is used in errors,
// each of which reads "file:line:column: message", followed by the line and a caret. Errors lists them.
func Parse(file string, data []byte) (*Model, error) { return parse(nil, file, data) }

// ParseContext is Parse, but gives up when ctx ends, or when the heap would grow by more than memory bytes.
// A memory of 0 means 2 GiB.
func ParseContext(ctx context.Context, file string, data []byte, memory int64) (m *Model, err error) {
	stopped := budget.Run(ctx, memory, func(meter *budget.Meter) {
		meter.Reserve(int64(min(len(data), limits.FileSize)), 1)
		m, err = parse(meter, file, data)
	})
	if errors.Is(stopped, budget.ErrMemory) {
		return nil, fmt.Errorf("%s is too large to read: %w", file, stopped)
	}
	return m, cmp.Or(stopped, err)
}

func parse(meter *budget.Meter, file string, data []byte) (*Model, error) {
	text, err := source.DecodeWithin(meter, file, data)
	if err != nil {
		return nil, err
	}
	text.Text = strings.ReplaceAll(text.Text, "\r", "\n") // This format lets a file mix its line ends.
	size, fault := measure(meter, text)
	if fault != nil {
		return nil, source.Errors{fault}
	}
	if meter != nil {
		meter.Reserve(size.bytes(), 1)
	}
	p := &parser{
		Scanner:   lexer.Scanner{File: text},
		meter:     meter,
		model:     &Model{File: file, Counter: "c", States: make([]State, 0, size.states), Transitions: make([]Transition, 0, size.transitions)},
		states:    make(map[string]int, size.states),
		labelled:  map[labelling]bool{},
		guards:    map[string]*formula.Formula{},
		specLines: map[string]int{},
	}
	if errs := p.file(); len(errs) > 0 {
		return nil, errs
	}
	if len(p.model.Inits) == 0 {
		p.model.Inits, p.model.DefaultInit = []Init{{Value: new(big.Int)}}, true
	}
	return p.model, nil
}

// scannedLabels is how many of a state's labels are searched one by one for a repeat. Further ones go into a map.
const scannedLabels = 16

type labelling struct {
	state int
	label string
}

type parser struct {
	lexer.Scanner
	meter           *budget.Meter
	model           *Model
	line, lineStart int

	states   map[string]int
	labelled map[labelling]bool
	// guards lets transitions with the same text share one guard, which is then turned into a set once.
	guards    map[string]*formula.Formula
	specLines map[string]int
}

func (p *parser) file() source.Errors {
	var errs source.Errors
	// doubtful has the words of faulty lines, which may have been meant to declare a name.
	doubtful := map[string]bool{}
	for line := range strings.SplitSeq(p.File.Text, "\n") {
		p.meter.Check()
		p.line++
		known := len(p.Atoms)
		if err := p.Try(p.lineStart, p.lineStart+len(line), p.declaration); err != nil {
			p.Atoms = p.Atoms[:known]
			if errs = append(errs, err); len(errs) == maxErrors {
				return append(errs, &source.Error{File: p.File.Name, Message: "too many errors; the rest was not read"})
			}
			for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(" \t:,;->[", r) }) {
				doubtful[word] = true
			}
		}
		p.lineStart += len(line) + 1
	}
	if len(errs) == 0 && len(p.model.States) == 0 {
		return source.Errors{p.File.Errorf(0, "the model has no state; a transition is written like: idle -> busy [>0] -1")}
	}
	atoms := slices.DeleteFunc(p.Atoms, func(t lexer.Token) bool { return doubtful[t.Text] })
	errs = append(errs, p.model.checkNames(p.File, atoms)...)
	slices.SortStableFunc(errs, func(a, b *source.Error) int { return a.Line - b.Line })
	return errs
}
