package output

// The JSON is written piece by piece: a result at a time, a state to a line, and the states in the model's order.

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"ocasmt/internal/app/explain"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
	"ocasmt/solver"
)

// JSON prints {"results": […], "notes": […]}, with "errors" if some input was bad.
type JSON struct {
	out  *bufio.Writer
	opts Options
	file string
	// model is the automaton of the last result that had one, and shown has the states that results speak of.
	model   *oca.Model
	shown   []int
	results int
	// began is when the work on the next result did.
	began time.Time
	// notes and errors are the encoded items of those lists.
	notes, errors [][]byte
	// untold has the notes that opts.Note has not had yet. On a terminal they would land inside the JSON.
	untold []string
}

// NewJSON returns a printer of JSON.
func NewJSON(w io.Writer, opts Options) *JSON {
	p := &JSON{out: bufio.NewWriterSize(w, 1<<16), opts: opts}
	p.printf(`{"results": [`)
	return p
}

// Begin opens the results for a file.
func (p *JSON) Begin(file string, notes ...string) {
	p.file, p.began = file, time.Now()
	p.modelNotes(notes)
}

func (p *JSON) modelNotes(notes []string) {
	for _, text := range notes {
		p.note(text)
	}
	if p.results == 0 {
		p.tell()
	}
}

func (p *JSON) tell() {
	for _, text := range p.untold {
		p.opts.Note("note: " + text)
	}
	p.untold = nil
}

// note adds to the list at the top level.
func (p *JSON) note(text string) {
	if p.opts.Files && !strings.HasPrefix(text, p.file+":") {
		text = p.file + ": " + text
	}
	p.notes, p.untold = append(p.notes, quote(text)), append(p.untold, text)
}

// Reject adds the faults in err to the list of errors. Line and column are 0 where a fault has no place.
func (p *JSON) Reject(file string, err error) {
	faults := oca.Errors(err)
	if len(faults) == 0 {
		faults = []*oca.Error{{File: file, Message: err.Error()}}
	}
	traced, hasRun := errors.AsType[check.TracedError](err)
	for _, e := range faults {
		item := fmt.Appendf(nil, `{"file": %s, "line": %d, "column": %d, "message": %s`, quote(e.File), e.Line, e.Column, quote(e.Message))
		if hasRun && errors.Is(traced, e) {
			// The error stands without it.
			_ = p.opts.Allowance.Run(time.Now(), func(meter *budget.Meter) {
				item = fmt.Appendf(item, `, "trace": %s`, traces.JSON(traced.Run.Within(meter)))
			})
		}
		p.errors = append(p.errors, append(item, '}'))
	}
}

// printf leaves errors to the next Flush.
func (p *JSON) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }

// quote leaves &, < and >, of which formulas are full, as they are.
func quote(text string) []byte {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // A string always has an encoding.
	return bytes.TrimSpace(quoted.Bytes())
}

const fieldFormat = ",\n   \"%s\": %s"

func (p *JSON) field(key string, value []byte) { p.printf(fieldFormat, key, value) }

// Print writes one result.
func (p *JSON) Print(r check.Result) error {
	if m := r.Automaton; m != nil && m != p.model {
		p.model, p.shown = m, shownStates(m, p.opts.AllStates)
	}
	p.modelNotes(r.ModelNotes)
	if p.results++; p.results > 1 {
		p.printf(",")
	}
	p.printf("\n  {\"name\": %s", quote(r.Name))
	if p.opts.Files {
		p.field("file", quote(p.file))
	}
	logic, text := r.AsWritten()
	p.field("logic", quote(string(logic)))
	p.field("formula", quote(text))
	p.field("verdict", quote(string(r.Verdict)))
	if r.Value != "" {
		p.field("value", quote(r.Value))
	}
	if r.Verdict == solver.Unknown {
		p.field("reason", quote(r.Reason))
	} else {
		p.field("engine", quote(string(r.Engine)))
	}
	if state, counter, ok := p.opts.Allowance.failure(p.began, p.model, r.Result); ok {
		p.field("fails_at", fmt.Appendf(nil, `{"state": %s, "counter": "%v"}`, quote(p.model.States[state].Name), counter))
	}
	if p.opts.Stats {
		p.field("stats", statsJSON(r.Result))
	}
	p.evidence(r)
	p.trace(r)
	var notes [][]byte
	for _, text := range r.Notes {
		notes = append(notes, quote(text))
		p.note(r.Name + ": " + text)
	}
	if len(notes) > 0 {
		p.field("notes", fmt.Appendf(nil, "[%s]", bytes.Join(notes, []byte(", "))))
	}
	if r.Vacuous != nil {
		parts := make([][]byte, len(r.Vacuous))
		for i, text := range r.Vacuous {
			parts[i] = quote(text)
		}
		p.field("vacuous", fmt.Appendf(nil, "[%s]", bytes.Join(parts, []byte(", "))))
	}
	if r.States != nil {
		p.states(r.Result)
	}
	p.proof(r)
	p.printf("}")
	err := p.out.Flush()
	p.began = time.Now()
	return err
}

// proof writes how a solver has decided a spec, if one has.
func (p *JSON) proof(r check.Result) {
	if r.Method == "" {
		return
	}
	p.field("method", quote(r.Method))
	if r.States == nil {
		p.field("states_omitted", quote("a solver has decided this for the initial states alone"))
	}
	if r.Invariant != "" {
		p.field("invariant", quote(r.Invariant))
	}
	if r.Invariant != "" && r.Depth > 1 {
		p.field("induction_depth", fmt.Append(nil, r.Depth))
	}
}

func (p *JSON) evidence(r check.Result) {
	if r.Evidence == nil {
		return
	}
	evidence, missing := explain.JSON(r.Moving(), r.Evidence)
	if missing != "" {
		p.note(r.Name + ": " + explain.Missing(missing))
	}
	if evidence != nil {
		p.field("evidence", evidence)
	}
}

func (p *JSON) trace(r check.Result) {
	err := r.NoTrace
	if r.Trace != nil {
		err = p.opts.Allowance.Run(time.Now(), func(meter *budget.Meter) { p.field("trace", traces.JSON(r.Trace.Within(meter))) })
	}
	if err != nil {
		p.note(r.Name + ": there is no trace: " + err.Error())
	}
}

// Close ends the list of results, and writes the notes and the errors.
func (p *JSON) Close() error {
	if p.results > 0 {
		p.printf("\n ")
	}
	p.printf("]")
	if p.list("notes", p.notes); len(p.errors) > 0 {
		p.list("errors", p.errors)
	}
	p.printf("}\n")
	defer p.tell()
	return p.out.Flush()
}

func (p *JSON) list(key string, items [][]byte) {
	if p.printf(",\n \"%s\": [", key); len(items) > 0 {
		p.printf("\n  %s", bytes.Join(items, []byte(",\n  ")))
	}
	p.printf("]")
}
