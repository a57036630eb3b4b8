package bench

// NuSMV needs a finite model, and lacks some of our operators. It gets the first of these that there is: a family's
// own variant with a bounded counter, an SMV file that it can read as it is, or the export of the automaton.
// It checks the specs in an order of its own, so it is told to print their names.

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ocasmt/internal/check"
	"ocasmt/oca"
)

// nusmvScript has the commands of NuSMV's batch mode, for the specs that have a verdict.
const nusmvScript = `set on_failure_script_quits
set prop_print_method name
go
check_ctlspec
check_ltlspec
check_invar
quit
`

var (
	nusmvAnswer = regexp.MustCompile(`(?m)^-- (?:specification|invariant) (.*?) +is (true|false)\r?$`)
	// notFinite matches the SMV files that may have an integer.
	notFinite = regexp.MustCompile(`\b[iI]nteger\b`)
)

// question is a model for NuSMV.
type question struct {
	text []byte
	// names maps NuSMV's names of specs to ours. An unnamed spec in a file that is given as it is has none.
	names map[string]string
	// asked counts the specs in text that get a verdict, and total those of the case.
	asked, total int
	// bounded says that some reachable values of the counter are cut off.
	bounded bool
}

// nusmvPeer does not ask for counterexamples.
func nusmvPeer(ctx context.Context, command []string, c *benchCase, r *run) error {
	q, err := c.forNuSMV(ctx)
	if err != nil {
		return err
	}
	if q.asked == 0 {
		return outcome{unsupported, "NuSMV can check none of the specs"}
	}
	if r.partial, r.bounded = q.asked < q.total, q.bounded; r.partial {
		r.Note = fmt.Sprintf("only the %d of %d specs that NuSMV can check", q.asked, q.total)
	}
	model, script := filepath.Join(c.scratch, "peer.smv"), filepath.Join(c.scratch, "commands")
	if err := os.WriteFile(model, q.text, 0o600); err != nil {
		return err
	}
	if err := os.WriteFile(script, []byte(nusmvScript), 0o600); err != nil {
		return err
	}
	e, err := r.execute(ctx, c.opts, append(slices.Clone(command), "-dcx", "-source", script, model)...)
	if err != nil {
		return err
	}
	answers := nusmvAnswer.FindAllSubmatch(e.stdout, -1)
	if e.exit != 0 || len(answers) != q.asked {
		return e.failure()
	}
	for _, answer := range answers {
		verdict := verdictOf(string(answer[2]) == "true")
		if name, ok := q.names[string(answer[1])]; ok {
			r.Verdicts[name] = verdict
		} else {
			r.unnamed = append(r.unnamed, verdict)
		}
	}
	return nil
}

func (c *benchCase) forNuSMV(ctx context.Context) (question, error) {
	if c.finite != nil {
		q := question{text: []byte(c.finite.text.String()), names: map[string]string{}, asked: len(c.finite.known), total: len(c.known), bounded: true}
		for name := range c.finite.known {
			q.names[name] = name
		}
		return q, nil
	}
	if q, ok := c.asItIs(ctx); ok {
		return q, nil
	}
	m, err := c.load(ctx)
	if err != nil {
		return question{}, err
	}
	return c.export(ctx, m)
}

// asItIs returns the case's own file, if NuSMV reads it as we do.
func (c *benchCase) asItIs(ctx context.Context) (q question, ok bool) {
	text, err := os.ReadFile(c.path)
	if err != nil || !strings.EqualFold(filepath.Ext(c.path), ".smv") || notFinite.Match(text) || c.opts.Stutter {
		return q, false
	}
	m, err := c.read(ctx, check.Auto)
	if err != nil || slices.ContainsFunc(m.Specs, hasSync) || len(comparableSpecs(m)) < len(m.Specs) {
		return q, false
	}
	q = question{text: text, names: map[string]string{}, asked: len(m.Specs), total: len(m.Specs)}
	for _, spec := range m.Specs {
		q.names[spec.Name] = spec.Name
	}
	return q, true
}

// comparableSpecs leaves out the kinds of specs that we do not check, and CTL under strong fairness, which NuSMV ignores there.
func comparableSpecs(m *oca.Model) []oca.Spec {
	strong := slices.ContainsFunc(m.Fairness, func(f oca.Fairness) bool { return f.If != nil })
	return slices.DeleteFunc(slices.Clone(m.Specs), func(spec oca.Spec) bool {
		isCTL := spec.Logic == "" || spec.Logic == oca.CTL
		return isCTL && strong || !isCTL && spec.Logic != oca.LTL && spec.Logic != oca.Invariant
	})
}

func (c *benchCase) export(ctx context.Context, m *oca.Model) (question, error) {
	q := question{names: map[string]string{}, total: len(m.Specs)}
	specs, renamed := slices.DeleteFunc(comparableSpecs(m), hasSync), *m
	if renamed.Specs = slices.Clone(specs); len(specs) == 0 {
		return q, nil
	}
	for i := range specs {
		renamed.Specs[i].Name = fmt.Sprint(i)
	}
	bits, enough := width(ctx, c.opts, &renamed)
	write := renamed.WriteSMV
	if c.opts.Prune {
		write = renamed.WritePrunedSMV
	}
	var text bytes.Buffer
	if err := write(&text, bits); err != nil {
		return q, outcome{unsupported, err.Error()}
	}
	// The export has made comments of the specs that NuSMV cannot read.
	for i, spec := range specs {
		if name := fmt.Sprint("spec_", i); bytes.Contains(text.Bytes(), []byte("SPEC NAME "+name+" := ")) {
			q.names[name] = spec.Name
		}
	}
	q.text, q.asked, q.bounded = text.Bytes(), len(q.names), !enough
	return q, nil
}
