// Package report writes the results for a model as one HTML page that needs no network and has no script.
//
// The page is page.html, filled in with plain data: text from the model reaches it only through
// html/template, which escapes it. Pictures tell things apart by shape, not by colour. Every list has
// a bound, so the page of a large model stays small, and says what it leaves out.
package report

import (
	"cmp"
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
	"ocasmt/internal/check"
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
	Title string
	// Summary says how large the model is and where it starts.
	Summary string
	// Notes bear on all the verdicts, and Fairness has the constraints in words.
	Notes, Fairness []string
	Specs           []*spec
	// Automaton is nil if the states are not listed. That of an SMV model comes after the specs.
	Automaton *automaton
	IsSMV     bool
	// Counter is what Automaton calls its counter.
	Counter string
}

// HasAnswers reports whether some spec has an Answer.
func (p *Page) HasAnswers() bool {
	return slices.ContainsFunc(p.Specs, func(s *spec) bool { return s.Answer != "" })
}

type spec struct {
	Number        int
	Name, Formula string
	Verdict       solver.Verdict
	// Reason is why the verdict is unknown, and Meaning is the outermost operator in words.
	Reason, Meaning string
	Notes           []string
	// Method names what decided the spec, if a solver did. Lemmas are the conjuncts of the invariant that proves it, if there is one,
	// which is inductive over Depth steps.
	Method string
	Lemmas []string
	Depth  int
	// Counter is the integer that the sets speak of. NoSets says that only the values of it that can be reached were followed.
	Counter string
	NoSets  bool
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
	began time.Time
	ctx   context.Context
	opts  solver.Options
	// model is the automaton of the current spec, and checker decides its subformulas. That is nil until one is asked for.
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

// Build checks the model's specs and their subformulas. It fails for an error of the model, or if ctx ends.
func Build(ctx context.Context, m check.Model, opts check.Options) (*Page, error) {
	opts.Brief, opts.Explain, opts.Nested = false, false, true
	b := &builder{opts: opts.Options, room: listRoom, began: time.Now(), ctx: ctx}
	b.allowance = output.Allowance{Context: ctx, Timeout: opts.Timeout, Memory: opts.Memory}
	page := &Page{Title: filepath.Base(m.File()), IsSMV: m.System != nil}
	var err error
	if page.IsSMV {
		opts.Explain = true
		err = b.addSystem(page, m, opts)
	} else {
		err = b.addAutomaton(page, m.Automaton)
	}
	err = cmp.Or(err, context.Cause(ctx))
	if err != nil {
		return nil, err
	}
	return page, nil
}

// Write writes the page as HTML.
func (p *Page) Write(w io.Writer) error { return pageTemplate().Execute(w, p) }

// use makes m the automaton that the sets and the pictures speak of.
func (b *builder) use(m *oca.Model) {
	if m != b.model {
		b.model, b.checker, b.sys, b.numbered = m, nil, nil, trace.HasVariables(m) && hasLongNames(m)
		b.initial, b.everywhere = output.NewTable(m, output.Usual), output.NewTable(m, output.Grouped)
	}
}

// begin starts the time of a spec. Its evidence, subformulas, tables and pictures share what the verdict leaves.
func (b *builder) begin(spent time.Duration) context.CancelFunc {
	ctx, cancel := budget.WithTimeout(b.allowance.Context, b.allowance.Timeout, spent)
	b.ctx, b.began, b.results = ctx, time.Now().Add(-spent), map[*formula.Formula]solver.Result{}
	return cancel
}

// addAutomaton fills the page of a .oca file. The operands of a spec are decided first, so that they are decided once.
func (b *builder) addAutomaton(page *Page, m *oca.Model) (err error) {
	b.use(m)
	b.checker, err = solver.New(b.ctx, m, b.opts)
	if err != nil {
		return err
	}
	page.Summary, page.Notes, page.Fairness = b.automatonSummary(), m.Notes, fairness(m.Fairness)
	page.Automaton, page.Counter = b.automaton(), m.Counter
	for _, s := range m.Specs {
		if b.allowance.Context.Err() != nil {
			break
		}
		end, result := b.begin(0), check.Result{Automaton: m}
		if parts, _ := b.parts(s); len(parts) > 0 && parts[0] == s.Formula {
			result.Result = b.check(s.Name, s.Formula, parts)
		} else {
			result.Result = b.checker.Check(b.ctx, s)
		}
		result.Evidence = b.checker.Explain(b.ctx, result.Result)
		b.addSpec(page, s, result)
		end()
	}
	return nil
}

// addSystem fills the page of an SMV model, whose specs are decided as solve decides them.
func (b *builder) addSystem(page *Page, m check.Model, opts check.Options) error {
	page.Summary, page.Fairness = systemSummary(m.System), fairness(constraintsOf(m.System))
	for result, err := range check.All(b.ctx, m, opts) {
		if err != nil {
			return err
		}
		page.Notes = append(page.Notes, result.ModelNotes...)
		end, a := b.begin(result.Elapsed), result.Automaton
		if a != nil {
			b.use(a)
		}
		if a != nil && !a.IsExcerpt() && page.Automaton == nil {
			page.Automaton, page.Counter = b.automaton(), a.Counter
		}
		b.addSpec(page, oca.Spec{Name: result.Name, Formula: result.Formula, Logic: result.Logic}, result)
		end()
	}
	return nil
}

func (b *builder) addSpec(page *Page, s oca.Spec, result check.Result) {
	out := &spec{
		Number: len(page.Specs) + 1, Name: s.Name, Formula: s.Formula.String(), Verdict: result.Verdict,
		Reason: result.Reason, Meaning: meaning(s, len(page.Fairness) > 0), Notes: result.Notes,
		Method: result.Method, Lemmas: abridge(result.Lemmas, func(text string) string { return text }), Depth: result.Depth,
		Evidence: b.paragraphs(result),
	}
	page.Specs = append(page.Specs, out)
	if result.Value != "" {
		out.Answer = "with the value " + result.Value
	}
	if result.Automaton == nil {
		return
	}
	out.Counter, out.NoSets = b.model.Counter, b.model.Partial
	if !out.NoSets {
		b.addSets(out, s, result.Result)
	}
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
