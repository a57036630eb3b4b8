// Package unfold judges the specs of a ts.System by the evaluator alone. It owes nothing to a pass or an engine.
//
// It follows the system from its initial states, one concrete state at a time, as far as its effort goes, and hands the graph
// to package brute. Whatever it has not followed is one more state, in which every atom is open and which may or may not have a step.
// So an answer that is not open is certain.
package unfold

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// Options say how a system is read.
type Options struct {
	// Prune makes a path that ends unfair. Without it, a dead end steps to itself.
	Prune bool
	// Signed says that every negative initial value counts. Without it, a model's only integer may be taken to start from 0 up.
	Signed bool
}

// Unfolding is the part of a system that has been followed.
type Unfolding struct {
	// Initial has some of the initial states.
	Initial []ts.Valuation
	// Fault is an error of the model that can be reached, if one was met, and HasDeadEnd says that a dead end was.
	Fault      *ts.Fault
	HasDeadEnd bool
	// Complete says that all the states that can be reached have been followed.
	Complete bool

	system *ts.System
	opts   Options
	// effort is how many more moves may be tried.
	effort int
	// atoms has the distinct conditions of the atoms.
	atoms []*ts.Term
	// graph has a state for each of states, after the one for the rest. numbers finds them, and initial has those of Initial.
	graph         *oca.Model
	states        []ts.Valuation
	numbers       map[string]int
	initial       []int
	hasAllInitial bool
	judge         *brute.Evaluator
}

// The most states and moves that are tried. Half the moves may go to the initial states.
const mostStates, mostMoves = 600, 12_000

// The state for the rest is entered with the counter at far. Brute force keeps only smaller values apart,
// so it takes a test of this one as open.
const (
	rest = 0
	far  = 1000
)

var open = &formula.Formula{Op: formula.Test, Relation: formula.Equal, Value: far}

// New unfolds s, which must have no Starts.
func New(s *ts.System, opts Options) *Unfolding {
	u := &Unfolding{system: s, opts: opts, numbers: map[string]int{}, states: []ts.Valuation{nil}, effort: mostMoves / 2}
	u.graph = &oca.Model{States: []oca.State{{Name: "rest"}}, Transitions: []oca.Transition{{Guard: open}}}
	for _, atom := range s.Atoms() {
		if !slices.Contains(u.atoms, atom.Condition) {
			u.atoms = append(u.atoms, atom.Condition)
		}
	}
	u.start()
	u.effort += mostMoves / 2
	steps, idle := u.newMover(s.Step, s.Inputs), u.newMover(u.idle(), s.Inputs)
	for from := 1; from < len(u.states); from++ {
		u.expand(from, steps, idle)
	}
	for _, f := range s.Fairness {
		constraint := oca.Fairness{Often: u.label(f.Often.Condition)}
		if f.If != nil {
			constraint.If = u.label(f.If.Condition)
		}
		u.graph.Fairness = append(u.graph.Fairness, constraint)
	}
	u.judge = brute.New(u.graph, brute.Options{Prune: opts.Prune, Window: 1})
	return u
}

func (u *Unfolding) start() {
	moves, complete := u.newMover(u.system.Init, nil).from(nil)
	isNegative := func(m move) bool {
		return slices.ContainsFunc(u.system.Integers(), func(v *ts.Variable) bool { return m.next[v].Sign() < 0 })
	}
	if !u.opts.Signed && !complete {
		moves = slices.DeleteFunc(moves, isNegative)
	}
	for _, m := range moves {
		if len(u.states) > mostStates/2 {
			complete = false
			break
		}
		s := u.number(m.next, nil)
		u.Initial, u.initial = append(u.Initial, m.next), append(u.initial, s)
	}
	u.Complete, u.hasAllInitial = complete, complete
}

func (u *Unfolding) idle() (r ts.Relation) {
	b := ts.NewBuilder(nil, u.system.Main)
	for _, v := range u.system.Variables {
		r.Assignments = append(r.Assignments, ts.Assignment{Variable: v, Value: b.Read(v, 0)})
	}
	return r
}

// number returns that of a state, with the atoms that hold in it. An atom on steps speaks of the step that led there,
// and holds if there is none. Past the limit on states, it returns rest.
func (u *Unfolding) number(state ts.Valuation, step *ts.Evaluator) int {
	var labels []string
	here := &ts.Evaluator{State: state}
	for i, atom := range u.atoms {
		at := here
		if atom.IsOnSteps() {
			at = step
		}
		if at == nil {
			labels = append(labels, name(i))
		} else if value, fault := at.Value(atom); fault != nil {
			u.Fault = fault
		} else if value.Sign() != 0 {
			labels = append(labels, name(i))
		}
	}
	var key strings.Builder
	for _, v := range u.system.Variables {
		key.WriteString(state[v].String() + " ")
	}
	key.WriteString(strings.Join(labels, " "))
	s, known := u.numbers[key.String()]
	if !known && len(u.states) <= mostStates {
		s = len(u.states)
		u.numbers[key.String()], u.states = s, append(u.states, state)
		u.graph.States = append(u.graph.States, oca.State{Name: fmt.Sprint("s", s), Labels: labels})
	}
	return s
}

func name(atom int) string { return fmt.Sprint("p", atom) }

func (u *Unfolding) expand(from int, steps, idle *mover) {
	state := u.states[from]
	moves, complete := steps.from(state)
	if complete && len(moves) == 0 {
		if u.HasDeadEnd = true; !u.opts.Prune {
			moves, complete = idle.from(state)
		}
	}
	targets := map[int]bool{}
	for _, m := range moves {
		targets[u.number(m.next, &ts.Evaluator{State: state, Inputs: m.inputs, Next: m.next})] = true
	}
	targets[rest] = targets[rest] || !complete
	for to := range len(u.states) {
		if targets[to] && to == rest {
			u.Complete = false
			u.graph.Transitions = append(u.graph.Transitions, oca.Transition{From: from, To: rest, Update: far, Reset: true})
		} else if targets[to] {
			u.graph.Transitions = append(u.graph.Transitions, oca.Transition{From: from, To: to})
		}
	}
}

// label returns the formula for where the label of an atom holds.
func (u *Unfolding) label(condition *ts.Term) *formula.Formula {
	isRest := &formula.Formula{Op: formula.And, Left: &formula.Formula{Op: formula.Name, Name: "rest"}, Right: open}
	own := name(slices.Index(u.atoms, condition))
	for _, state := range u.graph.States {
		if slices.Contains(state.Labels, own) {
			return &formula.Formula{Op: formula.Or, Left: &formula.Formula{Op: formula.Name, Name: own}, Right: isRest}
		}
	}
	return isRest
}

// Judge returns the truth of a spec in each of the Initial states, and its verdict.
func (u *Unfolding) Judge(ctx context.Context, spec ts.Spec) (each []brute.Truth, verdict brute.Truth) {
	f := ts.Substituted(spec.Formula, func(alias *formula.Formula) *formula.Formula {
		condition := spec.Condition(alias)
		if condition.IsOnSteps() && spec.Logic != oca.Invariant {
			return &formula.Formula{Op: formula.Next, Left: u.label(condition)}
		}
		return u.label(condition)
	})
	table := u.judge.EvalSpec(ctx, oca.Spec{Formula: f, Logic: spec.Logic})
	if verdict = brute.Open; u.hasAllInitial {
		verdict = brute.True
	}
	for _, s := range u.initial {
		each, verdict = append(each, table.At(s, 0)), min(verdict, table.At(s, 0))
	}
	return each, verdict
}
