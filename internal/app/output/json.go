package output

// The JSON is written piece by piece: a result at a time, a state to a line, and the states in the model's order.

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver"
)

// JSON prints {"results": […]}.
type JSON struct {
	// Evidence, if set, returns the value of a result's key "evidence", or nil if it has none.
	Evidence func(solver.Result) json.RawMessage

	out     *bufio.Writer
	note    func(string)
	model   *oca.Model
	shown   []int
	results int
}

// NewJSON returns a printer that calls note when it leaves something out.
func NewJSON(w io.Writer, m *oca.Model, allStates bool, note func(string)) *JSON {
	p := &JSON{out: bufio.NewWriterSize(w, 1<<16), note: note, model: m, shown: shownStates(m, allStates)}
	p.printf(`{"results": [`)
	return p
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
	if p.Evidence != nil {
		if evidence := p.Evidence(r); evidence != nil {
			p.field("evidence", evidence)
		}
	}
	if r.States != nil {
		if err := p.states(r); err != nil {
			return err
		}
	}
	p.printf("}")
	return p.out.Flush()
}

func (p *JSON) states(r solver.Result) error {
	if !hasExactSets(p.model, p.shown) {
		p.field("states_omitted", quote(partialSets))
		return nil
	}
	var numbers int64
	for _, s := range p.shown {
		set := sets.Set(r.States[s])
		if numbers += set.Count(set.Threshold() + set.Period()); numbers > limits.ListedNumbers {
			why := fmt.Sprintf("the lists would hold more than %d numbers; the text output gives the same sets as guards", limits.ListedNumbers)
			p.field("states_omitted", quote(why))
			p.note(fmt.Sprintf(`%s: "states" is left out: %s`, r.Name, why))
			return nil
		}
	}
	p.field("states", []byte("{"))
	separator := ""
	for _, s := range p.shown {
		set, err := r.States[s].MarshalJSON()
		if err != nil {
			return err
		}
		p.printf("%s\n     %s: ", separator, quote(p.model.States[s].Name))
		if _, err := p.out.Write(set); err != nil {
			return err
		}
		separator = ","
	}
	p.printf("}")
	return nil
}

// Close ends the list of results.
func (p *JSON) Close() error {
	p.printf("\n]}\n")
	return p.out.Flush()
}
