package crosscheck

// How each judge but brute force is asked.

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/app/certify"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

// Answer is a judge's result. It is the zero value if the judge was not asked.
type Answer struct {
	solver.Result
	// covers, if it is not nil, says for which states Result.States has a set.
	covers []bool
	// points has what the evaluator knows of single initial states.
	points []point
	// fault says what went wrong, if the judge found an error in itself or refused a valid model.
	fault string
	// raced says that the direct engine had several methods to choose from.
	raced bool
}

func unknown(reason string) Answer {
	return Answer{Result: solver.Result{Verdict: solver.Unknown, Reason: reason}}
}

func faulty(reason string) Answer {
	a := unknown(reason)
	a.fault = reason
	return a
}

// answerOf looks for a failed self-check in a result and in its evidence.
func answerOf(r solver.Result) Answer {
	reasons := []string{r.Reason}
	for pending := []*solver.Evidence{r.Evidence}; len(pending) > 0 && pending[0] != nil; pending = pending[1:] {
		reasons, pending = append(reasons, pending[0].Missing), append(pending, pending[0].Because...)
	}
	a := Answer{Result: r}
	if i := slices.IndexFunc(reasons, func(text string) bool { return strings.Contains(text, budget.ErrInternal.Error()) }); i >= 0 {
		a.fault = reasons[i]
	}
	return a
}

func (a Answer) asked() bool { return a.Verdict != "" }

func (a Answer) decided() bool { return a.asked() && a.Verdict != solver.Unknown }

// set returns the set of a state, if the judge gave one.
func (a Answer) set(state int) (periodic.Set, bool) {
	if a.States == nil || a.covers != nil && !a.covers[state] {
		return periodic.Set{}, false
	}
	return a.States[state], true
}

// shape returns the greatest threshold and the greatest period over the states.
func (a Answer) shape() (threshold, period int64) {
	for _, set := range a.States {
		threshold, period = max(threshold, set.Threshold()), max(period, set.Period())
	}
	return threshold, period
}

// An asker puts a question to one judge, or returns the zero Answer if it is not one for that judge.
type asker func(question) Answer

func notAsked(question) Answer { return Answer{} }

// guarded makes a fault of a panic, so that the campaign goes on and the model is shrunk and saved.
func (ask asker) guarded(q question) (a Answer) {
	defer func() {
		if r := recover(); r != nil {
			a = faulty(fmt.Sprintf("%v: %v\n%s", budget.ErrInternal, r, debug.Stack()))
		}
	}()
	return ask(q)
}

// prepare sets a judge up. It fails if the judge refuses the model.
func (p Panel) prepare(ctx context.Context, judge Judge, s Subject, opts solver.Options) (asker, error) {
	opts.NoVacuity = true
	switch judge {
	case Direct, Reversed:
		return prepareDirect(ctx, s, opts, judge == Reversed)
	case Symbolic:
		return prepareSymbolic(ctx, s, opts)
	case Cone, Prover:
		return prepareChecker(ctx, s, opts, judge == Prover)
	case Evaluator:
		return prepareEvaluator(ctx, s, opts), nil
	case Certificate:
		return func(q question) Answer { return p.certified(ctx, s.Model, q, opts) }, nil
	}
	opts.Engine, opts.Brief = solver.SMT, s.brief
	checker, err := solver.New(ctx, s.Model, opts)
	return func(q question) Answer {
		if !q.Formula.Op.IsSync() {
			return Answer{}
		}
		return answerOf(checker.Check(ctx, q.Spec))
	}, err
}

// withEvidence returns options for the direct engine. Evidence is replayed against the model, so asking for it checks
// the code that finds it.
func withEvidence(opts solver.Options) solver.Options {
	opts.Engine, opts.Literal, opts.Explain, opts.Nested = solver.Direct, false, true, true
	return opts
}

// headStart is enough for most methods that will answer at all, even on a busy machine.
const headStart = 250 * time.Millisecond

// prepareDirect favours the first or the last method of each race, since solve may give the answer of either.
func prepareDirect(ctx context.Context, s Subject, opts solver.Options, last bool) (asker, error) {
	checker, err := solver.New(ctx, s.Model, withEvidence(opts))
	return func(q question) Answer {
		favourite := &budget.Favourite{Last: last, HeadStart: headStart}
		a := answerOf(checker.Check(budget.WithFavourite(ctx, favourite), q.Spec))
		a.raced = favourite.Raced.Load()
		return a
	}, err
}

// refusal stands for a judge that would not take a model. That is a fault if the model was generated, since all judges
// should read those. The symbolic representation has limits that a user's model may pass.
func refusal(err error, generated bool) asker {
	if errors.Is(err, budget.ErrMemory) || errors.Is(err, errUnread) || !generated && !errors.Is(err, budget.ErrInternal) {
		return func(question) Answer { return unknown(err.Error()) }
	}
	return func(question) Answer { return faulty("the model is refused: " + err.Error()) }
}

var errUnread = errors.New("timed out while the model was read")

// prepareSymbolic compares whole specs alone, and in the initial states: the symbolic representation lists no others.
func prepareSymbolic(ctx context.Context, s Subject, opts solver.Options) (asker, error) {
	if s.ReadSymbolic == nil {
		return notAsked, nil
	}
	reading, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	m, err := s.ReadSymbolic(reading)
	if err != nil && reading.Err() != nil {
		err = errUnread
	}
	if err != nil || !m.IsExcerpt() {
		return notAsked, err
	}
	checker, err := solver.New(ctx, m, withEvidence(opts))
	listed, initial := map[string]int{}, len(m.States)
	for i, state := range s.Model.States {
		listed[state.Name] = i
	}
	return func(q question) Answer {
		i := slices.IndexFunc(m.Specs, func(spec oca.Spec) bool { return spec.Name == q.Name })
		if !q.whole {
			return Answer{}
		} else if i < 0 {
			return faulty("there is no such spec")
		}
		a := answerOf(checker.Check(ctx, m.Specs[i]))
		found := a.States[:min(initial, len(a.States))]
		if a.States = nil; len(found) == 0 || s.Model.Partial {
			return a // The sets of a partial model are of no use beyond the verdict.
		}
		a.States, a.covers = make([]periodic.Set, len(s.Model.States)), make([]bool, len(s.Model.States))
		for state, set := range found {
			at, known := listed[m.States[state].Name]
			if !known {
				return faulty(fmt.Sprintf("it has the initial state %q, which the listed model lacks", m.States[state].Name))
			}
			a.States[at], a.covers[at] = set, true
		}
		return a
	}, err
}

// certified is asked about whole specs alone, since the certificate of one proves the sets of its subformulas on the way.
func (p Panel) certified(ctx context.Context, m *oca.Model, q question, opts solver.Options) Answer {
	if !q.whole {
		return Answer{}
	}
	r, err := p.pool.Judge(ctx, m, q.Spec, opts)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return Answer{}
	case errors.Is(err, certify.ErrRejected):
		return faulty(err.Error())
	}
	return answerOf(r)
}
