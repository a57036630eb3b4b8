// Package report writes the results for a model as one HTML page that needs no network and has no script.
//
// The page is page.html, filled in with plain data: text from the model reaches it only through
// html/template, which escapes it. Pictures tell things apart by shape, not by colour. Every list has
// a bound, so the page of a large model stays small, and says what it leaves out.
package report

import (
	"context"
	_ "embed"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

const (
	// maxSubformulas bounds the subformulas of a spec that are shown. The outermost are.
	maxSubformulas = 40
	// pictureTime is allowed for each picture.
	pictureTime = 5 * time.Second
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"phrases": phrases}).Parse(pageSource))
})

// Page is a report that is ready to be written.
type Page struct {
	Title, Counter string
	// Summary says how large the model is and where it starts.
	Summary string
	// Notes bear on all the verdicts, and Fairness has the constraints in words.
	Notes, Fairness []string
	Specs           []*spec
	// Automaton is nil if the states are not listed. That of an SMV model comes after the specs.
	Automaton *automaton
	IsSMV     bool
	// NoSets says that the model was read only as far as it can be reached, so its sets are not known.
	NoSets bool
}

type spec struct {
	Number        int
	Name, Formula string
	Verdict       solver.Verdict
	// Reason is why the verdict is unknown, and Meaning is the outermost operator in words.
	Reason, Meaning string
	Notes           []string
	// Answer says for which counter values the formula holds in the initial state that the evidence is about.
	Answer      string
	Whole       *table
	Evidence    []paragraph
	Diagrams    []*figure
	Subformulas []*table
	// Deeper says that there are more subformulas than are shown.
	Deeper bool
}

type builder struct {
	allowance output.Allowance
	// began is when the work on the current spec did, and ctx ends when its time is up.
	began   time.Time
	ctx     context.Context
	model   *oca.Model
	checker *solver.Checker
	sys     system.System
	// results has the subformulas of the current spec that were checked.
	results map[*formula.Formula]solver.Result
	// initial and everywhere make the rows of an SMV model: for its initial states, and for all that are listed.
	initial, everywhere *output.Table
	// room is how many more bytes may go to long lists.
	room int
	// numbered says that all states go by their numbers, as those of SMV do if one has to.
	numbered bool
}

// Build checks the model's specs and their subformulas. It fails as solver.New does, or if ctx ends.
func Build(ctx context.Context, m *oca.Model, opts solver.Options) (*Page, error) {
	opts.Brief, opts.Explain, opts.Nested = false, false, true
	checker, err := solver.New(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	b := &builder{model: m, checker: checker, room: listRoom, began: time.Now(), ctx: ctx}
	b.allowance = output.Allowance{Context: ctx, Timeout: opts.Timeout, Memory: opts.Memory}
	b.numbered = trace.HasVariables(m) && hasLongNames(m)
	b.initial, b.everywhere = output.NewTable(m, output.Usual), output.NewTable(m, output.Grouped)
	page := &Page{
		Title: filepath.Base(m.File), Counter: m.Counter, Summary: b.summary(), Notes: m.Notes, Fairness: fairness(m),
		IsSMV: trace.HasVariables(m), NoSets: m.Partial,
	}
	if m.Symbolic == nil {
		page.Automaton = b.automaton()
	}
	for i, s := range m.Specs {
		page.Specs = append(page.Specs, b.spec(i+1, s))
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	return page, nil
}

// Write writes the page as HTML.
func (p *Page) Write(w io.Writer) error { return pageTemplate().Execute(w, p) }

// spec checks a spec. Its evidence, subformulas, tables and pictures share the time that the verdict leaves.
func (b *builder) spec(number int, s oca.Spec) *spec {
	ctx, cancel := budget.WithTimeout(b.allowance.Context, b.allowance.Timeout, 0)
	defer cancel()
	b.ctx, b.began, b.results = ctx, time.Now(), map[*formula.Formula]solver.Result{}
	parts, deeper := b.parts(s)
	var result solver.Result
	if len(parts) > 0 && parts[0] == s.Formula {
		result = b.check(s.Name, s.Formula, parts)
	} else {
		result = b.checker.Check(b.ctx, s)
	}
	out := &spec{
		Number: number, Name: s.Name, Formula: s.Formula.String(), Verdict: result.Verdict,
		Reason: result.Reason, Meaning: meaning(s, len(b.model.Fairness) > 0), Notes: result.Notes, Deeper: deeper,
	}
	evidence := b.checker.Explain(b.ctx, result)
	focus := system.Config{State: b.model.Inits[0].State, Counter: b.model.Inits[0].Value}
	if evidence != nil && evidence.Counter != nil {
		focus = system.Config{State: evidence.State, Counter: evidence.Counter}
	}
	if evidence != nil {
		out.Evidence = b.paragraphs(evidence)
	}
	if b.model.Partial {
		return out
	}
	if result.States != nil {
		out.Whole = b.table(result, focus, b.initial)
	}
	if out.Whole != nil && out.Whole.Reason == "" {
		// The table has the answer too.
		_ = b.allowance.Run(b.began, func(meter *budget.Meter) { out.Answer = b.answer(meter, result, focus.State) })
	}
	for _, f := range parts {
		if ctx.Err() != nil && time.Since(b.began) > b.allowance.Timeout+output.Grace {
			out.Deeper = true
			break
		}
		if f != s.Formula {
			out.Subformulas = append(out.Subformulas, b.table(b.check(s.Name, f, parts), focus, b.everywhere))
		}
		if f.Op.IsSync() && b.model.Segments == nil && len(out.Diagrams) < maxDiagrams {
			if d := b.figure(s.Name, f, evidence, focus); d != nil {
				out.Diagrams = append(out.Diagrams, d)
			}
		}
	}
	return out
}

// parts returns the subformulas of a spec that are shown, from the outside in. Each is a formula of CTL+Sync.
// There are none where the model is exact only for its specs, or has too many states to show their sets.
func (b *builder) parts(s oca.Spec) (parts []*formula.Formula, deeper bool) {
	if m := b.model; m.Partial || m.Reduced || m.Symbolic != nil || s.Logic == oca.Invariant || s.Formula.Op == formula.Unchecked {
		return nil, false
	}
	parts, deeper = subformulas(s.Formula)
	return slices.DeleteFunc(parts, func(f *formula.Formula) bool { return f.Contains(formula.Op.IsLTL) }), deeper
}

// check decides f. It first decides the operands that are among parts, so that one that times out does so once.
func (b *builder) check(name string, f *formula.Formula, parts []*formula.Formula) solver.Result {
	result, ok := b.results[f]
	if ok {
		return result
	}
	for _, operand := range []*formula.Formula{f.Left, f.Right} {
		if !ok && slices.Contains(parts, operand) {
			result = b.check(name, operand, parts)
			result.Formula, ok = f, result.Verdict == solver.Unknown
		}
	}
	if !ok {
		result = b.checker.Check(b.ctx, oca.Spec{Name: name, Formula: f})
	}
	b.results[f] = result
	return result
}

// subformulas returns f and its distinct subformulas, other than constants, from the outside in.
func subformulas(f *formula.Formula) (parts []*formula.Formula, deeper bool) {
	parts = []*formula.Formula{f}
	seen := map[string]bool{}
	for i := 0; i < len(parts); i++ {
		for _, operand := range []*formula.Formula{parts[i].Left, parts[i].Right} {
			if operand == nil || parts[i].Op == formula.Alias || operand.Op == formula.True || operand.Op == formula.False {
				continue
			}
			if text := operand.String(); !seen[text] {
				if len(parts) > maxSubformulas {
					return parts, true
				}
				seen[text], parts = true, append(parts, operand)
			}
		}
	}
	return parts, false
}

// within calls f with the budget of a picture.
func (b *builder) within(f func(*budget.Meter)) error {
	picture := b.allowance
	if picture.Timeout > 0 && picture.Timeout-time.Since(b.began) < pictureTime {
		return picture.Run(b.began, f)
	}
	picture.Timeout = pictureTime
	return picture.Run(time.Now(), f)
}

func region(states []periodic.Set) system.Region {
	r := make(system.Region, len(states))
	for s := range states {
		r[s] = sets.Set(states[s])
	}
	return r
}

// phrase is a stretch of a sentence that is either words or a formula.
type phrase struct {
	Text string
	Code bool
}

// phrases splits a sentence at its backquotes, other than those within a quoted name.
func phrases(sentence string) []phrase {
	var split []phrase
	from, inName := 0, false
	for i := range len(sentence) {
		switch c := sentence[i]; {
		case c == '"':
			inName = !inName
		case c == '`' && (!inName || strings.HasSuffix(sentence[:i], "…")): // a formula may be cut short within a name
			split, from, inName = append(split, phrase{sentence[from:i], len(split)%2 == 1}), i+1, false
		}
	}
	return append(split, phrase{Text: sentence[from:]})
}
