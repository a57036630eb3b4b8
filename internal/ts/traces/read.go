package traces

// This file reads the JSON of a trace, which may come from anywhere. Each error has its place in the file.

import (
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// maxDigits bounds the length of a value.
const maxDigits = 100_000

type reader struct {
	meter     *budget.Meter
	system    *ts.System
	file      *source.File
	decoder   *json.Decoder
	variables map[string]*ts.Variable
	symbols   map[string]int64
	// start is the offset of the last token.
	start int
	// lacking is the error of the last step, should it turn out to need its inputs.
	lacking error
}

// Read returns the trace in a file: the object that JSON writes, or one that has that as its "trace". The values of DEFINEs are
// not read. It stops the computation with a located error if the file is not a trace over the variables of s.
func Read(meter *budget.Meter, s *ts.System, file *source.File) *ts.Trace {
	r := &reader{
		meter: meter, system: s, file: file, decoder: json.NewDecoder(strings.NewReader(file.Text)),
		variables: map[string]*ts.Variable{}, symbols: map[string]int64{},
	}
	r.decoder.UseNumber()
	for _, v := range slices.Concat(s.Variables, s.Inputs) {
		r.variables[v.Name] = v
	}
	for i, name := range s.Symbols {
		r.symbols[name] = ts.FirstSymbol + int64(i)
	}
	trace := &ts.Trace{}
	r.trace(trace, "trace", "stopped")
	if rest := strings.TrimLeft(file.Text[r.decoder.InputOffset():], " \t\r\n"); rest != "" {
		r.stopf(len(file.Text)-len(rest), "expected the end of the file, after the trace")
	}
	if len(trace.Prefix)+len(trace.Loop) == 0 {
		r.stopf(0, "the trace has no step")
	}
	if len(trace.Loop) > 0 {
		r.needInputs()
	}
	return trace
}

func (r *reader) stopf(offset int, format string, args ...any) {
	budget.Stop(r.file.Errorf(offset, format, args...))
}

func (r *reader) token() json.Token {
	r.meter.Check()
	rest := r.file.Text[r.decoder.InputOffset():]
	r.start = len(r.file.Text) - len(strings.TrimLeft(rest, " \t\r\n,:"))
	token, err := r.decoder.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.stopf(r.start, "the file ends before the trace does")
	} else if err != nil {
		r.stopf(r.start, "this is not JSON: %v", err)
	}
	return token
}

// open reads a bracket, and returns its offset.
func (r *reader) open(bracket json.Delim, what string) int {
	if r.token() != bracket {
		r.stopf(r.start, "expected %s, which starts with %v", what, bracket)
	}
	return r.start
}

// list calls item for each member of a list.
func (r *reader) list(what string, item func()) {
	r.open('[', "a list of "+what)
	for r.decoder.More() {
		item()
	}
	r.token()
}

// object calls member after each name in an object, and returns the object's offset. Unless names is empty, it has all that may occur.
func (r *reader) object(what string, names []string, member func(name string)) int {
	start, seen := r.open('{', what), map[string]bool{}
	for r.decoder.More() {
		name, _ := r.token().(string)
		if seen[name] {
			r.stopf(r.start, "%.80q is given twice", name)
		}
		if len(names) > 0 && !slices.Contains(names, name) {
			r.stopf(r.start, "%s has no key %.80q%s", what, name, source.Suggest(name, names, strconv.Quote))
		}
		seen[name] = true
		member(name)
	}
	r.token()
	return start
}

func (r *reader) text() string {
	text, ok := r.token().(string)
	if !ok {
		r.stopf(r.start, "expected a string: values stand in double quotes")
	}
	return text
}

// trace reads an object that has the keys of a trace, and perhaps some others.
func (r *reader) trace(trace *ts.Trace, others ...string) {
	r.object("a trace", append(others, "prefix", "loop", "loop_gain"), func(name string) {
		if name == "prefix" && trace.Prefix != nil || name == "loop" && trace.Loop != nil {
			r.stopf(r.start, "%q is given twice", name)
		}
		switch name {
		case "trace":
			r.trace(trace)
		case "stopped":
			r.text()
		case "prefix":
			trace.Prefix = r.blocks()
		case "loop":
			trace.Loop = r.blocks()
		default:
			trace.LoopGain = r.gain()
		}
	})
}

// needInputs stops if the last step lacks an input.
func (r *reader) needInputs() {
	if r.lacking != nil {
		budget.Stop(r.lacking)
	}
}

func (r *reader) blocks() (blocks []ts.Block) {
	r.list("blocks", func() {
		b := ts.Block{Times: one}
		start := r.object("a block", []string{"steps", "times", "gain"}, func(name string) {
			switch name {
			case "steps":
				r.list("steps", func() { b.Steps = append(b.Steps, r.step()) })
			case "gain":
				b.Gain = r.gain()
			default:
				b.Times = r.number()
				if b.Times.Sign() <= 0 {
					r.stopf(r.start, "a block is taken at least once")
				}
			}
		})
		if len(b.Steps) == 0 {
			r.stopf(start, "this block has no step")
		}
		if b.Times.Cmp(one) > 0 {
			r.needInputs()
		}
		blocks = append(blocks, b)
	})
	return blocks
}

func (r *reader) step() ts.Step {
	r.needInputs()
	step := ts.Step{State: ts.Valuation{}, Inputs: ts.Valuation{}}
	start := r.object("a step", []string{"state", "inputs", "defines"}, func(part string) {
		r.object("an object of names and values", nil, func(name string) {
			if part == "defines" {
				r.text()
				return
			}
			v, values, home := r.variable(name), step.State, "state"
			if v.IsInput {
				values, home = step.Inputs, "inputs"
			}
			if part != home {
				r.stopf(r.start, "%s belongs in %q", name, home)
			}
			values[v] = r.value(v)
		})
	})
	if i := slices.IndexFunc(r.system.Variables, func(v *ts.Variable) bool { return step.State[v] == nil }); i >= 0 {
		r.stopf(start, "this state gives no value to %s", r.system.Variables[i].Name)
	}
	if i := slices.IndexFunc(r.system.Inputs, func(v *ts.Variable) bool { return step.Inputs[v] == nil }); i >= 0 {
		r.lacking = r.file.Errorf(start, "this step gives no value to the input %s", r.system.Inputs[i].Name)
	}
	return step
}

func (r *reader) variable(name string) *ts.Variable {
	v := r.variables[name]
	if v == nil {
		r.stopf(r.start, "the model has no variable %.80q%s", name, source.Suggest(name, slices.Sorted(maps.Keys(r.variables)), strconv.Quote))
	}
	return v
}

func (r *reader) gain() ts.Valuation {
	gain := ts.Valuation{}
	r.object("an object of names and numbers", nil, func(name string) {
		v := r.variable(name)
		if v.Type != ts.Number {
			r.stopf(r.start, "%s is not a number, so it cannot gain", name)
		}
		if by := r.number(); by.Sign() != 0 {
			gain[v] = by
		}
	})
	return gain
}
