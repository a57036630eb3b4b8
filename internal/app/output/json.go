package output

// The JSON is written piece by piece: a result at a time, a state to a line, and the states in the model's order.

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"ocasmt/internal/app/explain"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

// JSON prints {"results": […], "notes": […]}, with "errors" if some input was bad.
type JSON struct {
	out     *bufio.Writer
	opts    Options
	model   *oca.Model
	shown   []int
	results int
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

// Begin opens the results for a model.
func (p *JSON) Begin(m *oca.Model) {
	p.model, p.shown = m, shownStates(m, p.opts.AllStates)
	for _, text := range Notes(m) {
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
	if p.opts.Files && !strings.HasPrefix(text, p.model.File+":") {
		text = p.model.File + ": " + text
	}
	p.notes, p.untold = append(p.notes, quote(text)), append(p.untold, text)
}

// Reject adds the faults in err to the list of errors. Line and column are 0 where a fault has no place.
func (p *JSON) Reject(file string, err error) {
	faults := oca.Errors(err)
	if len(faults) == 0 {
		faults = []*oca.Error{{File: file, Message: err.Error()}}
	}
	for _, e := range faults {
		p.errors = append(p.errors, fmt.Appendf(nil, `{"file": %s, "line": %d, "column": %d, "message": %s}`,
			quote(e.File), e.Line, e.Column, quote(e.Message)))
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

func (p *JSON) field(key string, value []byte) { p.printf(",\n   \"%s\": %s", key, value) }

// Print writes one result.
func (p *JSON) Print(r solver.Result) error {
	if p.results++; p.results > 1 {
		p.printf(",")
	}
	p.printf("\n  {\"name\": %s", quote(r.Name))
	if p.opts.Files {
		p.field("file", quote(p.model.File))
	}
	p.field("logic", quote(string(cmp.Or(r.Logic, oca.CTL))))
	p.field("formula", quote(r.Formula.String()))
	p.field("verdict", quote(string(r.Verdict)))
	if r.Verdict == solver.Unknown {
		p.field("reason", quote(r.Reason))
	} else {
		p.field("engine", quote(string(r.Engine)))
	}
	if state, counter, ok := failure(p.model, r); ok {
		p.field("fails_at", fmt.Appendf(nil, `{"state": %s, "counter": "%v"}`, quote(p.model.States[state].Name), counter))
	}
	p.evidence(r)
	var notes [][]byte
	for _, text := range r.Notes {
		notes = append(notes, quote(text))
		p.note(r.Name + ": " + text)
	}
	if len(notes) > 0 {
		p.field("notes", fmt.Appendf(nil, "[%s]", bytes.Join(notes, []byte(", "))))
	}
	if r.States != nil {
		if err := p.states(r); err != nil {
			return err
		}
	}
	p.printf("}")
	return p.out.Flush()
}

func (p *JSON) evidence(r solver.Result) {
	if r.Evidence == nil {
		return
	}
	evidence, missing := explain.JSON(p.model, r.Evidence)
	if missing != "" {
		p.note(r.Name + ": " + explain.Missing(missing))
	}
	if evidence != nil {
		p.field("evidence", evidence)
	}
}

func (p *JSON) states(r solver.Result) error {
	if why := unlisted(p.model, p.opts.AllStates); why != "" {
		p.field("states_omitted", quote(why))
		return p.groups(r)
	}
	if !hasExactSets(p.model, p.shown) {
		p.field("states_omitted", quote(partialSets))
		return nil
	}
	natural, negative, why := p.listable(r, p.shown)
	if why != "" {
		p.field("states_omitted", quote(why))
		p.note(fmt.Sprintf(`%s: "states" is left out: %s`, r.Name, why))
		return nil
	}
	if err := p.sets("states", natural); err != nil || !p.model.IsSigned() {
		return err
	}
	return p.sets("states_negative", negative)
}

// listable returns the sets that r has in some states, or else why JSON cannot hold them.
func (p *JSON) listable(r solver.Result, states []int) (natural, negative []sets.Set, why string) {
	var numbers int64
	for _, s := range states {
		v := valuesIn(p.model, p.model.Principal(s), r.States)
		if v.far != nil {
			return nil, nil, "a set changes at a value too large for a threshold; the text output describes it"
		}
		natural, negative = append(natural, v.natural), append(negative, v.negative)
		for _, set := range []sets.Set{v.natural, v.negative} {
			numbers += min(set.Count(set.Threshold()+set.Period()), limits.ListedNumbers+1)
		}
		if numbers > limits.ListedNumbers {
			return nil, nil, fmt.Sprintf("the lists would hold more than %d numbers; the text output gives the same sets as guards", limits.ListedNumbers)
		}
	}
	return natural, negative, ""
}

// groups writes the groups of initial states, if r has any. Only the last one can be without a set.
func (p *JSON) groups(r solver.Result) error {
	natural, negative, why := p.listable(r, representatives(r.Groups))
	if why != "" {
		p.note(fmt.Sprintf(`%s: "groups" is left out: %s`, r.Name, why))
	}
	if why != "" || len(r.Groups) == 0 {
		return nil
	}
	p.field("groups", []byte("["))
	separator := ""
	for i, g := range r.Groups {
		p.printf("%s\n     {\"where\": %s", separator, quote(g.Where))
		var err error
		if g.State >= 0 {
			err = p.set(`, "set": `, natural[i])
		}
		if g.State >= 0 && p.model.IsSigned() && err == nil {
			err = p.set(`, "set_negative": `, negative[i])
		}
		if err != nil {
			return err
		}
		p.printf("}")
		separator = ","
	}
	p.printf("]")
	return nil
}

// set writes a set after some text.
func (p *JSON) set(before string, set sets.Set) error {
	encoded, err := periodic.Set(set).MarshalJSON()
	if err == nil {
		p.printf("%s", before)
		_, err = p.out.Write(encoded)
	}
	return err
}

// sets writes an object with a set for each shown state.
func (p *JSON) sets(key string, list []sets.Set) error {
	p.field(key, []byte("{"))
	separator := ""
	for i, s := range p.shown {
		if err := p.set(fmt.Sprintf("%s\n     %s: ", separator, quote(p.model.States[s].Name)), list[i]); err != nil {
			return err
		}
		separator = ","
	}
	p.printf("}")
	return nil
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
