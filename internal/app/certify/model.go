package certify

// This file chooses the kind of certificate. A spec of an SMV model gets an invariant or a trace over the model's own
// variables if one can show its verdict. Any other gets sets and ranks, on the model's automaton.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Model finds and verifies the certificates of one model, in either format. It is not safe for concurrent use.
type Model struct {
	source check.Model
	opts   check.Options
	// These are made when they are first needed. unlisted says why there is no automaton, and refusal why it has no verdicts.
	checker           *check.Checker
	automaton         *oca.Model
	unlisted, refusal error
	isExamined        bool
	// isLarge says that the states are too many, or too slow to list, for sets that are only an addition.
	isLarge bool
	// told has the notes that Notes has returned, and pending those that it may not have.
	told    map[string]bool
	pending []string
}

// NewModel does no work yet.
func NewModel(source check.Model, opts check.Options) *Model {
	return &Model{source: source, opts: opts, automaton: source.Automaton, told: map[string]bool{}, pending: source.Notes()}
}

// Notes returns what has been found, since the last call, that bears on how to read the verdicts.
func (m *Model) Notes() (notes []string) {
	for _, text := range m.pending {
		if !m.told[text] {
			m.told[text], notes = true, append(notes, text)
		}
	}
	m.pending = nil
	return notes
}

// Invalid is an error of the model, which is bad input here as it is for solve.
type Invalid struct{ error }

// Unwrap returns the located error.
func (e Invalid) Unwrap() error { return e.error }

var errNeedsSets = errors.New("only sets and ranks can show this verdict")

// Find returns the text of a certificate for spec i.
func (m *Model) Find(ctx context.Context, i int) (string, error) {
	text, reason := "", errNeedsSets
	if m.source.System != nil {
		text, reason = m.findOnSystem(ctx, i)
	}
	if reason == nil || errors.As(reason, new(Invalid)) || errors.As(reason, new(undecided)) || ctx.Err() != nil {
		return text, reason
	}
	err := m.list(ctx)
	if err == nil && !m.isExamined {
		_, m.refusal = solver.New(ctx, m.automaton, m.opts.Options)
		m.isExamined = true
	}
	if m.refusal != nil {
		return "", Invalid{m.refusal}
	}
	if err == nil {
		text, err = Find(ctx, m.automaton, m.automaton.Specs[i], m.opts.Options)
	}
	if err != nil && !errors.Is(reason, errNeedsSets) && !errors.Is(reason, errors.ErrUnsupported) {
		err = fmt.Errorf("%w; and %w", reason, err)
	}
	return text, err
}

// list makes the automaton, if there is none yet.
func (m *Model) list(ctx context.Context) error {
	if m.automaton != nil || m.unlisted != nil {
		return m.unlisted
	}
	opts := m.opts
	opts.Representation = check.Listed
	if opts.Timeout > 0 {
		opts.Timeout = max(opts.Timeout, check.LeastReadingTime)
	}
	ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	m.automaton, m.unlisted = load.Automaton(ctx, m.source, opts)
	if ts.IsOfModel(m.unlisted) {
		m.unlisted = Invalid{m.unlisted}
	} else if m.unlisted != nil {
		m.unlisted = fmt.Errorf("sets and ranks need a model with one counter, whose states can be listed: %w", m.unlisted)
	} else {
		m.pending = slices.Concat(m.pending, m.automaton.Notes)
	}
	return m.unlisted
}

// undecided is the error for a spec that has no verdict to certify.
type undecided struct{ error }

// onSystem calls work with the problem of spec i, within the time and the memory that one spec may take.
func (m *Model) onSystem(ctx context.Context, i int, work func(*budget.Meter, *certificate.System)) error {
	s, flags := m.source.System, certificate.Flags{Stutter: m.opts.Stutter, Prune: m.opts.Prune, Signed: m.opts.Signed}
	return within(ctx, m.opts.Options, func(meter *budget.Meter) { work(meter, certificate.NewSystem(meter, s, s.Specs[i], flags)) })
}

func (m *Model) findOnSystem(ctx context.Context, i int) (text string, err error) {
	var isInvariant, needsLoop bool
	err = m.onSystem(ctx, i, func(_ *budget.Meter, p *certificate.System) {
		isInvariant, needsLoop = p.Condition != nil, p.NeedsLoop()
	})
	if err != nil {
		return "", err
	}
	result, err := m.decide(ctx, i, needsLoop)
	if err != nil {
		return "", err
	}
	if result.Verdict == solver.Holds && !isInvariant {
		return "", errNeedsSets
	}
	err = m.onSystem(ctx, i, func(meter *budget.Meter, p *certificate.System) {
		var witness string
		if result.Verdict == solver.Holds {
			witness = m.invariantWitness(meter, p, result.Method != "")
		} else {
			witness = traceWitness(meter, p, result)
		}
		var proof certificate.Proof
		if err := budget.Catch(func() { proof, _ = p.Read(witness) }); err != nil {
			budget.Stop(fmt.Errorf("the witness that was found would not do: %w", err))
		}
		text = written(m.source.Specs()[i], witness, proof)
	})
	return text, err
}

// decide returns the verdict on spec i, with its trace if it fails. With lasso, it asks again if that has no loop.
func (m *Model) decide(ctx context.Context, i int, lasso bool) (result check.Result, err error) {
	opts := m.opts
	opts.Brief, opts.Explain = true, true
	if m.checker == nil {
		m.checker, err = check.New(ctx, m.source, opts)
	}
	if err == nil {
		result, err = m.checker.Check(ctx, i)
	}
	if err == nil && lasso && result.Trace != nil && result.Trace.IsFinite() {
		for again := range check.All(ctx, check.Model{System: endless(m.source.System, i)}, opts) {
			result.Trace = cmp.Or(again.Trace, result.Trace)
		}
	}
	switch {
	case err != nil:
		return result, Invalid{err}
	case result.Verdict == solver.Unknown:
		return result, undecided{errors.New(result.Reason)}
	}
	return result, nil
}

// Verify checks a certificate against spec i, and returns the result that it proves. If it proves none, the verdict
// is unknown and there is an error, which wraps ErrRejected if the certificate is at fault. The pool may be nil.
func (m *Model) Verify(ctx context.Context, pool *Pool, i int, text string) (result check.Result, err error) {
	spec, start := m.source.Specs()[i], time.Now()
	if m.source.System == nil || !certificate.IsForSystem(text) {
		if err = m.list(ctx); err != nil {
			return check.Unknown(spec, err.Error()), err
		}
		result.Result, err = pool.Verify(ctx, m.automaton, m.automaton.Specs[i], text, m.opts.Options)
		result.Automaton = m.automaton
		return result, err
	}
	result = check.Unknown(spec, "")
	err = m.onSystem(ctx, i, func(meter *budget.Meter, p *certificate.System) {
		proof, holds := p.Read(text)
		pool.check(meter, m.opts.Solver, proof)
		result.Engine, result.Verdict, result.Method = engine, solver.Fails, "trace"
		if holds {
			result.Verdict, result.Method = solver.Holds, "invariant"
		}
		result.Notes = proof.Notes
	})
	if errors.Is(err, errors.ErrUnsupported) {
		err = fmt.Errorf("%w: %w", ErrRejected, err)
	}
	if result.Elapsed = time.Since(start); err != nil {
		result.Reason = err.Error()
	} else if !m.opts.Brief && spec.Logic != oca.LTL {
		m.addSets(ctx, pool, i, &result)
	}
	return result, err
}

// addSets gives a verdict that an invariant or a trace has proved its sets too, if the model is small. They get a proof of their own.
func (m *Model) addSets(ctx context.Context, pool *Pool, i int, result *check.Result) {
	const mostStates, listingTime, provingTime = 2000, 500 * time.Millisecond, 5 * time.Second
	if m.automaton == nil && m.unlisted == nil && !m.isLarge {
		brief, cancel := context.WithTimeout(ctx, listingTime)
		defer cancel()
		m.isLarge, m.unlisted = m.list(brief) != nil, nil
	}
	if m.automaton == nil || len(m.automaton.States) > mostStates {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, provingTime)
	defer cancel()
	if sets, err := pool.Judge(ctx, m.automaton, m.automaton.Specs[i], m.opts.Options); err == nil && sets.Verdict == result.Verdict {
		result.States, result.Automaton = sets.States, m.automaton
	}
}
